/* The directed pin traces, and the command that plays them. */
#include <string.h>

#include "testbench/support/support.h"

#define PINS(name) "testbench/pins/" name ".pins.xz"

static const char *recorded_trace(void) {
  const char *path = scratch("run.pins");
  assert_status(DTACK("run", program("move.w #0x1234,0x2000\n stop #0x2700"), "--pins", path), 0);
  return read_file(path);
}

static void every_directed_trace_passes(void **state) {
  const Result result =
      DTACK("replay", PINS("arbitration"), PINS("berr"), PINS("cycles"), PINS("exceptions"), PINS("halt"),
            PINS("interrupts"), PINS("reset"), PINS("retry"), PINS("tas"), PINS("vpa"));
  assert_string_equal(result.out, "490 passed, 0 failed\n");
  assert_status(result, 0);
}

static void a_changed_output_fails_at_its_edge(void **state) {
  const char *trace = recorded_trace();
  const char *row = "R 1101111 7 1234 0000 5 002000 1234";
  const uint32_t line = count_of(text("%.*s", (int)(strstr(trace, row) - trace), trace), "\n") + 1;
  const char *path = write_file("bad.pins", replaced(trace, row, "R 1101111 7 1234 0010 5 002000 1234"));
  const Result result = DTACK("replay", path, "--vcd", scratch("bad.vcd"));
  assert_status(result, 1);
  assert_contains(result.out,
                  text("%s:%u: trace run: clock %u, rising edge, state S4: LDS: wanted 1, actual 0\n", path,
                       line, (line - 3) / 2));
  assert_contains(result.out, "S3     F ");
  assert_contains(result.out, "\n0 passed, 1 failed\n");
  assert_contains(read_file(scratch("bad.vcd")), " LDS_wanted ");
  assert_contains(read_file(scratch("bad.gtkw")), "[markername] ALDS");
}

static void floating_and_driven_do_not_match(void **state) {
  const char *trace = recorded_trace();
  assert_contains(DTACK("replay", write_file("z.pins", replaced(trace, "002000 1234", "002000 zzzz"))).out,
                  "D: wanted zzzz, actual 1234");
  assert_contains(DTACK("replay", write_file("z.pins", replaced(trace, "002000 zzzz", "002000 0000"))).out,
                  "D: wanted 0000, actual zzzz");
  assert_status(DTACK("replay", write_file("x.pins", replaced(trace, "002000 1234", "002000 12xx"))), 0);
}

static void emit_keeps_the_inputs_and_ignores_the_outputs(void **state) {
  const char *trace = recorded_trace();
  const Result clean = DTACK("replay", "--emit", write_file("good.pins", trace));
  const Result mended = RUN_WITH_INPUT(write_file("bad.pins", replaced(trace, "002000 1234", "777776 4321")),
                                       built("dtack"), "replay", "--emit", "-");
  assert_status(mended, 0);
  assert_string_equal(mended.out, clean.out);
  assert_int_equal(strlen(clean.out), strlen(trace));
  for (size_t i = 0; trace[i]; i++)
    if (trace[i] != 'x') assert_int_equal(clean.out[i], trace[i]);
  assert_int_equal(count_of(clean.out, "x"), 0);
}

static void a_recording_with_glue_and_faults_replays(void **state) {
  const char *path = scratch("demo.pins");
  assert_status(DTACK("run", "examples/demo/board.ini", "--rom", "examples/demo/firmware.asm", "--pins", path,
                      "--fault", "master=9 clock=500", "--fault", "reset clock=900", "--fault",
                      "halt=7 clock=2000"),
                0);
  assert_string_equal(DTACK("replay", path).out, "1 passed, 0 failed\n");
}

static void bad_traces_are_refused_by_line(void **state) {
  static const char *const cases[][2] = {
      {"", "t.pins: there is no trace"},
      {"trace a\n", "t.pins:1: trace a has no rows"},
      {"R 1111111 7 ffff 0001 6 000002 zzzz 11111\n", "t.pins:1: a row comes before any 'trace"},
      {"trace a\nF 1111111 7 ffff 0001 6 000002 zzzz 11111\n", "t.pins:2: edges must alternate"},
      {"trace a\nR 1111111 7 ffff 0001 6 000002 zzzz\n", "t.pins:2: expected 'trace NAME'"},
      {"trace a\nR 1111111 8 ffff 0001 6 000002 zzzz 11111\n", "t.pins:2: input IPL is '8'"},
      {"trace a\nR 11x1111 7 ffff 0001 6 000002 zzzz 11111\n", "t.pins:2: input DTACK is 'x'"},
  };
  for (size_t i = 0; i < DTACK_COUNT(cases); i++)
    assert_refused(DTACK("replay", write_file("t.pins", cases[i][0])), cases[i][1]);
  assert_refused(DTACK("replay", write_bytes("cut.pins.xz", read_file(PINS("tas")), 500)),
                 "damaged or cut short");
  assert_refused(DTACK("replay"), "needs a file");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_directed_trace_passes),
                                     cmocka_unit_test(a_changed_output_fails_at_its_edge),
                                     cmocka_unit_test(floating_and_driven_do_not_match),
                                     cmocka_unit_test(emit_keeps_the_inputs_and_ignores_the_outputs),
                                     cmocka_unit_test(a_recording_with_glue_and_faults_replays),
                                     cmocka_unit_test(bad_traces_are_refused_by_line)};
  return cmocka_run_group_tests_name("replay", tests, NULL, NULL);
}
