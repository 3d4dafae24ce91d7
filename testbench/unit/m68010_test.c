/* The 68010 and the 68012 at their pins. continuation_test.c and timing_test.c have the rest. */
#include <stdlib.h>
#include <string.h>

#include "testbench/support/decoder.h"
#include "testbench/support/machine.h"

static Machine *run_68010(const char *source, uint32_t instructions) {
  Machine *m = begin_machine(DTACK_MC68010, source);
  run_instructions(m, instructions);
  return m;
}

static void vectors_are_found_through_vbr(void **state) {
  Machine *m = run_68010(" MOVEC A1,VBR\n MOVEC VBR,D3\n TRAP #1\n ORG $4100+33*4\n DC.L $3000", 3);
  assert_string_equal(cycles_text(m, 4), "w5:7FFC w5:7FF8 w5:7FFA w5:7FFE r5:4184 r5:4186 p6:3000 p6:3002");
  assert_int_equal(registers_of(m).d[3], 0x4100);
  assert_int_equal(get(m, 0x7FFA, 4), CODE + 10);
  assert_int_equal(get(m, 0x7FFE, 2), 33 * 4);
}

static void moves_puts_sfc_and_dfc_on_the_pins(void **state) {
  for (uint32_t fc = 0; fc < 7; fc++) {
    Machine *m = run_68010(text(" MOVEQ #%u+8,D0\n MOVEC D0,SFC\n MOVEQ #%u,D1\n MOVEC D1,DFC\n MOVES.W "
                                "(A0),A3\n MOVES.B D1,(A1)+\n ORG $4000\n DC.W $8000",
                                fc, 6 - fc),
                           6);
    assert_contains(cycles_text(m, 0), text("r%u:4000 p6:1012 p6:1014 w%u:4100", fc, 6 - fc));
    assert_int_equal(registers_of(m).sfc, fc);
    assert_int_equal(registers_of(m).a[3], 0xFFFF8000);
  }
}

static void what_is_privileged_and_what_is_illegal(void **state) {
  static const struct {
    const char *line;
    uint32_t in_user_mode;
    uint32_t in_supervisor_mode;
  } cases[] = {{"MOVE SR,D0", 8, 0},      {"MOVE CCR,D0", 0, 0},  {"MOVEC USP,D0", 8, 0},
               {"MOVES.L D0,(A0)", 8, 0}, {"DC.W $4E7A,2", 8, 4}, {"DC.W $49C0", 4, 4}};
  for (size_t i = 0; i < DTACK_COUNT(cases); i++)
    for (uint32_t user = 0; user < 2; user++) {
      const uint32_t pc =
          registers_of(run_68010(text(" MOVE #%u,SR\n %s", user ? 0 : 0x2000, cases[i].line), 2)).pc;
      assert_int_equal(pc < HANDLERS ? 0 : (pc - HANDLERS) / 16,
                       user ? cases[i].in_user_mode : cases[i].in_supervisor_mode);
    }
}

static void rtd_and_move_from_ccr(void **state) {
  const dtack_registers r = registers_of(run_68010(" MOVE #$271F,SR\n MOVE CCR,D0\n PEA $3000\n RTD #-6", 4));
  assert_int_equal(r.d[0], 0x1F);
  assert_int_equal(r.pc, 0x3000);
  assert_int_equal(r.ssp, SUPERVISOR_SP - 6);
}

static void nothing_is_read_before_it_is_overwritten(void **state) {
  static const char *const lines[] = {" CLR.W (A0)", " CLR.L 2(A0)", " ST (A0)", " MOVE SR,(A0)"};
  for (size_t i = 0; i < DTACK_COUNT(lines); i++) {
    assert_null(strchr(cycles_text(run_68010(lines[i], 1), 0), 'r'));
    Machine *m = begin_machine(DTACK_MC68000, lines[i]);
    run_instructions(m, 1);
    assert_non_null(strchr(cycles_text(m, 0), 'r'));
  }
}

static uint32_t answer_cpu_space(Machine *m, uint32_t usual) {
  return m->cpu.bus.cycle.fc == DTACK_FC_CPU ? m->setting : usual;
}

static void bkpt_runs_a_cycle_and_is_illegal_however_that_ends(void **state) {
  static const uint32_t answers[] = {DTACK_PIN_DTACK, DTACK_PIN_BERR, DTACK_PIN_VPA};
  for (size_t i = 0; i < DTACK_COUNT(answers); i++) {
    Machine *m = begin_machine(DTACK_MC68010, " BKPT #5");
    m->answer = answer_cpu_space;
    m->setting = answers[i];
    run_instructions(m, 1);
    assert_string_equal(cycles_text(m, 0),
                        "r7:0 w5:7FFC w5:7FF8 w5:7FFA w5:7FFE r5:10 r5:12 p6:2040 p6:2042");
    assert_int_equal(get(m, 0x7FFA, 4), CODE);
  }
}

static uint32_t answer_late(Machine *m, uint32_t usual) {
  if (m->cycle_count || m->cpu.bus.state != DTACK_S6) return usual;
  m->asserted = m->setting & DTACK_PIN_HALT;
  return usual | DTACK_PIN_BERR;
}

static Machine *with_late(dtack_model model, uint32_t pins) {
  Machine *m = begin_machine(model, " MOVE.W (A0),D0");
  m->answer = answer_late;
  m->setting = pins;
  for (uint32_t clock = 0; clock < 7; clock++) machine_clock(m);
  m->asserted = 0;
  run_instructions(m, 1);
  return m;
}

static void berr_and_retry_may_come_a_clock_after_dtack(void **state) {
  assert_int_equal(registers_of(with_late(DTACK_MC68010, DTACK_PIN_BERR)).pc, handler_of(2));
  assert_string_equal(cycles_text(with_late(DTACK_MC68010, DTACK_PIN_HALT), 0), "r5:4000 r5:4000 p6:1004");
  assert_int_equal(with_late(DTACK_MC68000, DTACK_PIN_BERR)->cycles[0].ending, DTACK_ENDED_DTACK);
}

static void the_long_frame_is_the_manuals(void **state) {
  static const struct {
    const char *line;
    uint32_t ssw;
    uint32_t address;
  } cases[] = {{" MOVE.W D0,(A0)", 0x0005, DATA},          {" MOVE.W (A0),D0", 0x1105, DATA},
               {" MOVE.B D0,(A0)", 0x0205, DATA},          {" JMP (A0)", 0x2106, DATA},
               {" TAS 1(A0)", 0x1B05, DATA + 1},           {" MOVEP.W D0,0(A0)", 0x0605, DATA},
               {" TST.W 1(A7)", 0x1105, SUPERVISOR_SP + 1}};
  for (size_t i = 0; i < DTACK_COUNT(cases); i++) {
    const uint32_t frame = SUPERVISOR_SP - 58;
    Machine *m = begin_machine(DTACK_MC68010, cases[i].line);
    m->answer = refuse_data;
    for (uint32_t offset = 0x0E; offset <= 0x16; offset += 4) put(m, frame + offset, 2, 0xABCD);
    run_instructions(m, 1);
    assert_int_equal(registers_of(m).ssp, frame);
    assert_int_equal(get(m, frame + 6, 2), cases[i].address > SUPERVISOR_SP ? 0x800C : 0x8008);
    assert_int_equal(get(m, frame + 8, 2), cases[i].ssw);
    assert_int_equal(get(m, frame + 0x0A, 4), cases[i].address);
    for (uint32_t offset = 0x0E; offset <= 0x16; offset += 4)
      assert_int_equal(get(m, frame + offset, 2), 0xABCD);
  }
}

static void a_handler_may_do_the_whole_of_a_tas(void **state) {
  Machine *m = begin_machine(DTACK_MC68010, " TAS (A0)+\n ORG $2020\n BSET #7,8(SP)\n MOVE.B #8,1(SP)\n RTE");
  m->answer = refuse_data;
  run_instructions(m, 1);
  const uint32_t first = m->cycle_count;
  run_instructions(m, 3);
  assert_null(strstr(cycles_text(m, first), ":4000"));
  assert_int_equal(registers_of(m).pc, CODE + 2);
  assert_int_equal(registers_of(m).a[0], DATA + 1);
  assert_int_equal(registers_of(m).sr & 0xFF, 8);
  assert_int_equal(registers_of(m).ssp, SUPERVISOR_SP);
}

static void a_bad_format_or_version_leaves_the_frame_alone(void **state) {
  for (uint32_t format = 1; format < 16; format++) {
    Machine *m = run_68010(text(" RTE\n ORG $8000\n DC.W $2000,0,$3000,$%X000", format), 1);
    assert_int_equal(registers_of(m).pc, handler_of(DTACK_VECTOR_FORMAT_ERROR));
    assert_int_equal(registers_of(m).ssp, SUPERVISOR_SP - 8);
    assert_int_equal(get(m, SUPERVISOR_SP - 6, 4), CODE);
  }
}

static void an_interrupt_leaves_a_loop_only_after_the_dbcc(void **state) {
  for (uint32_t wait = 30; wait < 60; wait++) {
    Machine *m = begin_machine(DTACK_MC68010, " MOVEQ #20,D0\nloop MOVE.W (A0)+,(A1)+\n DBRA D0,loop");
    for (uint32_t clock = 0; clock < wait; clock++) machine_clock(m);
    m->asserted = 3 << DTACK_IPL_SHIFT;
    while (registers_of(m).ssp == SUPERVISOR_SP) run_instructions(m, 1);
    assert_int_equal(get(m, SUPERVISOR_SP - 6, 4), CODE + 2);
    assert_int_equal(registers_of(m).a[0], DATA + 2 * (20 - registers_of(m).d[0]));
  }
}

static const char *change_suffix(const char *vcd, const char *name) {
  return text("%c\n", strstr(vcd, text(" %s ", name))[-1]);
}

/* FC at each fall of AS in the waveform, from the first write of the copy to its last. */
static const char *copy_loop_spaces(const char *cpu) {
  assert_status(DTACK("run", "ecb", "examples/labs/copy.asm", "--cpu", cpu, "--vcd", scratch("copy.vcd")), 0);
  const char *vcd = read_file(scratch("copy.vcd"));
  const char *const ids[] = {change_suffix(vcd, "FC"), change_suffix(vcd, "A"), change_suffix(vcd, "AS")};
  const char *spaces = "";
  unsigned long levels[2] = {0, 0};
  for (const char *line = strstr(vcd, "$enddefinitions"); *line; line = strchr(line, '\n') + 1) {
    for (size_t i = 0; i < 2 && *line == 'b'; i++)
      if (!strncmp(strchr(line, ' ') + 1, ids[i], 2)) levels[i] = strtoul(line + 1, NULL, 2);
    if (*line != '0' || strncmp(line + 1, ids[2], 2) != 0 || (!*spaces && levels[1] != 0x2000)) continue;
    spaces = text("%s%lu", spaces, levels[0]);
    if (levels[1] == 0x2006) break;
  }
  return spaces;
}

static void the_books_copy_loop_fetches_nothing(void **state) {
  assert_string_equal(copy_loop_spaces("68010"), "5666555555");
  assert_string_equal(copy_loop_spaces("68000"), "5666556665566655");
}

static void a_program_runs_in_paged_memory(void **state) {
  const Result result = DTACK("run", "examples/paging/board.ini", "examples/paging/firmware.asm", "--peek",
                              "0x400:8", "--strict");
  assert_status(result, 0);
  assert_contains(result.out, text("000400: %08X 00000", 1000 * 1001 / 2));
  assert_null(strstr(result.out, "00000000"));
  assert_status(CHECK("examples/paging/board.ini"), 0);
}

static void the_68012_has_more_address_lines_and_rmc(void **state) {
  Machine *m = begin_machine(DTACK_MC68012, " TAS $FF123456\n MOVE.B D0,$FF123456");
  uint32_t locked_edges = 0;
  while (m->cycle_count < 8) {
    const dtack_drive *out = machine_edge(m);
    const bool rmc = dtack_asserted(out->level[DTACK_CONTROL], DTACK_PIN_RMC);
    if (dtack_asserted(out->level[DTACK_CONTROL], DTACK_PIN_AS))
      assert_int_equal(rmc, m->cpu.bus.cycle.locked);
    assert_int_equal(out->enable[DTACK_ADDRESS] & 1U << 30, 0);
    locked_edges += rmc;
  }
  assert_int_equal(locked_edges, 20);
  assert_contains(cycles_text(m, 0), "r5:BF123456 w5:BF123456");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(vectors_are_found_through_vbr),
      cmocka_unit_test(moves_puts_sfc_and_dfc_on_the_pins),
      cmocka_unit_test(what_is_privileged_and_what_is_illegal),
      cmocka_unit_test(rtd_and_move_from_ccr),
      cmocka_unit_test(nothing_is_read_before_it_is_overwritten),
      cmocka_unit_test(bkpt_runs_a_cycle_and_is_illegal_however_that_ends),
      cmocka_unit_test(berr_and_retry_may_come_a_clock_after_dtack),
      cmocka_unit_test(the_long_frame_is_the_manuals),
      cmocka_unit_test(a_handler_may_do_the_whole_of_a_tas),
      cmocka_unit_test(a_bad_format_or_version_leaves_the_frame_alone),
      cmocka_unit_test(an_interrupt_leaves_a_loop_only_after_the_dbcc),
      cmocka_unit_test(the_books_copy_loop_fetches_nothing),
      cmocka_unit_test(a_program_runs_in_paged_memory),
      cmocka_unit_test(the_68012_has_more_address_lines_and_rmc),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
