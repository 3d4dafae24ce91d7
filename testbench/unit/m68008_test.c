/* The 68008 at its pins. */
#include "testbench/support/machine.h"

static void a_word_is_two_byte_cycles_with_the_even_one_first(void **state) {
  Machine *m = begin_machine(DTACK_MC68008, " MOVE.L (A0),-(A2)\n MOVE.B 1(A0),(A1)");
  put(m, DATA, 4, 0x11223344);
  assert_int_equal(run_instructions(m, 1), 40);
  assert_string_equal(cycles_text(m, 0),
                      "r5:4000 r5:4001 r5:4002 r5:4003 p6:1004 p6:1005 w5:41FE w5:41FF w5:41FC w5:41FD");
  assert_int_equal(get(m, 0x41FC, 4), 0x11223344);
  run_instructions(m, 1);
  assert_string_equal(cycles_text(m, 10), "p6:1006 p6:1007 r5:4001 w5:4100 p6:1008 p6:1009");
  assert_int_equal(get(m, 0x4100, 2), 0x2200);
}

static void each_package_drives_only_its_own_pins(void **state) {
  static const struct {
    dtack_model model;
    uint32_t address;
  } packages[] = {{DTACK_MC68008, 0xFFFFF}, {DTACK_MC68008_52, 0x3FFFFF}};
  for (size_t i = 0; i < DTACK_COUNT(packages); i++) {
    Machine *m = begin_machine(packages[i].model, " MOVE.B #$FF,-1");
    uint32_t driven[DTACK_OWN] = {0};
    for (uint32_t edge = 0; edge < 80; edge++) {
      const dtack_drive *out = machine_edge(m);
      for (uint32_t group = 0; group < DTACK_OWN; group++) driven[group] |= out->enable[group];
    }
    assert_int_equal(driven[DTACK_ADDRESS], packages[i].address);
    assert_int_equal(driven[DTACK_DATA], 0xFF);
    assert_int_equal(driven[DTACK_CONTROL],
                     DTACK_PIN_FC | DTACK_PIN_AS | DTACK_PIN_DS | DTACK_PIN_RW | DTACK_PIN_E | DTACK_PIN_BG);
    assert_int_equal(get(m, packages[i].address, 1), 0xFF);
  }
}

static uint32_t wait_three(Machine *m, uint32_t usual) {
  return m->cycle_count == m->setting && m->cpu.bus.cycle.waits < 3 ? 0 : usual;
}
static uint32_t fail_once(Machine *m, uint32_t usual) {
  return m->cycle_count == m->setting ? DTACK_PIN_BERR : usual;
}

static uint32_t retry_once(Machine *m, uint32_t usual) {
  if (m->cycle_count != m->setting) return usual;
  m->asserted = DTACK_PIN_HALT;
  return DTACK_PIN_BERR;
}

static Machine *word_read(uint32_t (*answer)(Machine *, uint32_t), uint32_t byte) {
  Machine *m = begin_machine(DTACK_MC68008, " MOVE.W (A0),D0");
  put(m, DATA, 2, 0x1234);
  m->answer = answer;
  m->setting = byte;
  return m;
}

static void either_byte_can_wait(void **state) {
  for (uint32_t byte = 0; byte < 2; byte++) {
    Machine *m = word_read(wait_three, byte);
    assert_int_equal(run_instructions(m, 1), 16 + 3);
    assert_int_equal(m->cycles[byte].waits, 3);
    assert_int_equal(m->cycles[!byte].waits, 0);
    assert_int_equal(registers_of(m).d[0], 0x1234);
  }
}

static void either_byte_can_be_retried_alone(void **state) {
  for (uint32_t byte = 0; byte < 2; byte++) {
    Machine *m = word_read(retry_once, byte);
    for (uint32_t clock = 0; clock < 30; clock++) machine_clock(m);
    assert_int_equal(m->cycle_count, byte + 1);
    m->asserted = 0;
    run_instructions(m, 1);
    assert_string_equal(cycles_text(m, 0), text("r5:4000 r5:400%u r5:4001 p6:1004 p6:1005", byte));
    assert_int_equal(registers_of(m).d[0], 0x1234);
  }
}

static void either_byte_can_fail(void **state) {
  for (uint32_t byte = 0; byte < 2; byte++) {
    Machine *m = word_read(fail_once, byte);
    run_instructions(m, 1);
    assert_true(m->cycles[byte + 1].write);
    assert_int_equal(registers_of(m).pc, handler_of(DTACK_VECTOR_BUS_ERROR));
    assert_int_equal(get(m, SUPERVISOR_SP - 12, 4), DATA);
    assert_int_equal(registers_of(m).d[0], 2);
  }
}

static void two_wires_arbitrate_even_in_the_middle_of_a_word(void **state) {
  Machine *m = word_read(NULL, 0);
  machine_clock(m);
  m->asserted = DTACK_PIN_BR;
  for (uint32_t clock = 0; clock < 20; clock++) machine_clock(m);
  assert_int_equal(m->cycle_count, 1);
  assert_true(dtack_asserted(m->cpu.drive.level[DTACK_CONTROL], DTACK_PIN_BG));
  assert_int_equal(m->cpu.drive.enable[DTACK_ADDRESS] | (m->cpu.drive.enable[DTACK_CONTROL] & DTACK_PIN_AS),
                   0);
  m->asserted = DTACK_PIN_BGACK; /* which this package has no pin for */
  run_instructions(m, 1);
  assert_int_equal(registers_of(m).d[0], 0x1234);

  m = begin_machine(DTACK_MC68008_52, " NOP");
  m->asserted = DTACK_PIN_BGACK;
  for (uint32_t clock = 0; clock < 20; clock++) machine_clock(m);
  assert_int_equal(m->cycle_count, 1);
}

static void the_48_pin_part_sees_levels_2_5_and_7(void **state) {
  static const uint8_t seen[] = {0, 5, 2, 7, 5, 5, 7, 7};
  for (uint32_t level = 1; level < 8; level++)
    for (dtack_model model = DTACK_MC68008; model <= DTACK_MC68008_52; model++) {
      Machine *m = begin_machine(model, " NOP");
      m->asserted = level << DTACK_IPL_SHIFT;
      run_instructions(m, 3);
      assert_int_equal(registers_of(m).sr >> 8 & 7, model == DTACK_MC68008 ? seen[level] : level);
    }
}

static void the_workload_gives_the_68000s_checksum(void **state) {
  assert_contains(
      DTACK("run", "testbench/bench/mix.s19", "--cpu", "68008", "--stats", "--peek", "0x400:4").out,
      "000400: 39F3DB9F\nclocks 453054656\nbus cycles 97102320\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_word_is_two_byte_cycles_with_the_even_one_first),
      cmocka_unit_test(each_package_drives_only_its_own_pins),
      cmocka_unit_test(either_byte_can_wait),
      cmocka_unit_test(either_byte_can_be_retried_alone),
      cmocka_unit_test(either_byte_can_fail),
      cmocka_unit_test(two_wires_arbitrate_even_in_the_middle_of_a_word),
      cmocka_unit_test(the_48_pin_part_sees_levels_2_5_and_7),
      cmocka_unit_test(the_workload_gives_the_68000s_checksum),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
