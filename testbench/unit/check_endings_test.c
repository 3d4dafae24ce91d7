/* One mistake at a time in how the glue ends cycles and handles interrupts. */
#include "testbench/support/decoder.h"

static void memory_is_selected_in_an_acknowledge(void **state) {
  assert_finds(CHECK_WITH("wire ram  = mem && !boot && a_hi[23:20] == 4'h0",
                          "wire ram = cycle && !boot && (a_hi[23:20] == 4'h0 || a_hi == 8'hFF)", "0x0FFFFF",
                          "0x0FFFFF, 0xFF0000-0xFFFFFF"),
               "[select-in-acknowledge]: ram", "FC = 7");
}

static void tiack_decodes_the_wrong_level(void **state) {
  assert_finds(CHECK_WITH("a_lo == 3'd5", "a_lo == 3'd4"), "[acknowledge]", "A3-A1 are 5");
}

static void tiack_decodes_no_level(void **state) {
  assert_finds(CHECK_WITH("iack && a_lo == 3'd5", "iack"), "[acknowledge]",
               "the acknowledge of level 2 goes to pit");
}

static void ipl_has_the_wrong_code(void **state) {
  assert_finds(CHECK_WITH("? 3'd5 :", "? 3'd4 :"), "[interrupt-level]",
               "with pit requesting, IPL shows level 4");
}

static void ipl_has_the_wrong_priority(void **state) {
  assert_finds(
      CHECK_WITH("!timer_irq_n ? 3'd5 : !acia_irq_n ? 3'd2", "!acia_irq_n ? 3'd2 : !timer_irq_n ? 3'd5"),
      "[interrupt-level]", "priority");
}

static void an_autovector_is_missing(void **state) {
  assert_finds(CHECK_WITH("acia || (iack && a_lo == 3'd2)", "acia"), "[autovector]", "level 2");
}

static void with_no_watchdog_a_cycle_never_ends_unless_that_is_declared(void **state) {
  assert_finds(CHECK_WITH("= !age[6];", "= 1'b1;"), "[never-ends]",
               "100000-DFFFFF, E10000-EFFFFF and F20000-FFFFFF");
  assert_sound(CHECK_WITH("= !age[6];", "= 1'b1;", "unmapped = berr", "unmapped = hang"));
}

static void unmapped_space_does_not_end_as_declared(void **state) {
  assert_finds(CHECK_WITH("(ram || (rom", "(ram || (mem && a_hi[23:20] == 4'h1) || (rom"), "[unmapped]",
               "ends with DTACK at 100000-1FFFFF");
  assert_finds(CHECK_WITH("unmapped = berr", "unmapped = dtack"), "[unmapped]", "ends with BERR");
}

static void a_watchdog_is_too_short_for_the_worst_phase_of_e(void **state) {
  assert_finds(CHECK_WITH("berr_n  = !age[6]", "berr_n = !age[4]"), "[watchdog]", "phase of E");
}

static void a_device_gets_no_dtack(void **state) {
  assert_finds(CHECK_WITH("(ram || (rom && age >= 7'd3))", "ram"), "[watchdog]", "no DTACK comes for rom");
}

static void a_shared_net_is_driven_high(void **state) {
  assert_finds(CHECK_WITH("1'b0 : 1'bz", "1'b0 : 1'b1"), "[contention]", "on DTACK between glue and pit");
}

static void a_register_in_the_glue_fights_for_the_data_bus(void **state) {
  assert_finds(CHECK_WITH("vpa_n, berr_n,", "vpa_n, berr_n, inout [7:0] d,", "wire cycle",
                          "assign d = a_hi == 8'h03 && !as_n && rw ? 8'h00 : 8'hzz;\n wire cycle",
                          "ipl_n = IPL", "ipl_n = IPL\nd = D[7:0]"),
               "[contention]", "on D between glue and ram");
}

/* 2.5 clocks of 125 ns and one for each wait, less 60 ns for AS and 10 ns of setup. */
static void dtack_comes_before_the_access_time_is_up(void **state) {
  assert_finds(CHECK_WITH("age >= 7'd3", "age >= 7'd2"), "[access-time]",
               "rom: slack -83 ns, 2 wait states needed");
  assert_sound(CHECK_WITH("cpu = 68000", "glue_delay = 42 ns"));
  assert_finds(CHECK_WITH("cpu = 68000", "glue_delay = 45 ns"), "[access-time]",
               "slack -3 ns, 3 wait states needed");
  assert_finds(CHECK_WITH("clock = 8 MHz", "clock = 10 MHz"), "[access-time]",
               "slack -60 ns, 3 wait states needed");
}

static void dtack_lingers_into_the_next_cycle(void **state) {
  assert_finds(CHECK_WITH(LINGERING_DTACK), "[lingering]", "after a cycle to ram");
  assert_finds(CHECK_WITH("assign vpa_n    = !(acia ||",
                          "reg [3:0] late = 0; always @(posedge clk) late <= "
                          "{late[2:0], acia};\n assign vpa_n = !(acia || |late ||"),
               "[lingering]", "VPA lingers");
}

static void dtack_comes_with_vpa(void **state) {
  assert_finds(CHECK_WITH("(ram || (rom", "(ram || acia || (rom"), "[dtack-with-vpa]", "F10000-F1FFFF");
}

static void halt_goes_with_berr_after_a_retry(void **state) {
  assert_finds(CHECK_WITH(RETRY_AT_PIT("busy")), "[retry-order]", "HALT");
}

static void the_glue_stops_the_simulation(void **state) {
  assert_finds(
      CHECK_WITH("wire iack", "always @(posedge clk) if (cycle && a_hi == 8'h80) $stop;\n wire iack"),
      "[glue-fault]", "glue.v:");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(memory_is_selected_in_an_acknowledge),
      cmocka_unit_test(tiack_decodes_the_wrong_level),
      cmocka_unit_test(tiack_decodes_no_level),
      cmocka_unit_test(ipl_has_the_wrong_code),
      cmocka_unit_test(ipl_has_the_wrong_priority),
      cmocka_unit_test(an_autovector_is_missing),
      cmocka_unit_test(with_no_watchdog_a_cycle_never_ends_unless_that_is_declared),
      cmocka_unit_test(unmapped_space_does_not_end_as_declared),
      cmocka_unit_test(a_watchdog_is_too_short_for_the_worst_phase_of_e),
      cmocka_unit_test(a_device_gets_no_dtack),
      cmocka_unit_test(a_shared_net_is_driven_high),
      cmocka_unit_test(a_register_in_the_glue_fights_for_the_data_bus),
      cmocka_unit_test(dtack_comes_before_the_access_time_is_up),
      cmocka_unit_test(dtack_lingers_into_the_next_cycle),
      cmocka_unit_test(dtack_comes_with_vpa),
      cmocka_unit_test(halt_goes_with_berr_after_a_retry),
      cmocka_unit_test(the_glue_stops_the_simulation),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
