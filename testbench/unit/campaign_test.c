/* Fault campaigns. */
#include <stdlib.h>
#include <string.h>

#include "testbench/support/support.h"

static const char *sum_program(void) {
  return program("moveq #4,d1\n1: add.w d1,0x2000\n dbra d1,1b\n tas 0x2002\n stop #0x2700");
}

static const char *next_line(const char *line) { return strchr(line, '\n') + 1; }

/* Each row is checked against a whole run of its own, with the fault at the clock that the row gives. */
static void every_row_agrees_with_a_run_from_power_on(void **state) {
  const char *image = sum_program();
  const Result table = DTACK("campaign", image);
  assert_status(table, 0);
  uint32_t rows = 0;
  for (const char *line = table.out; *line; line = next_line(line)) {
    if (*line == '#') continue;
    const char *row = text("%.*s", (int)strcspn(line, "\n"), line);
    char *rest = NULL;
    assert_int_equal(strtoul(row, &rest, 10), rows++ / 2 + 1);
    const Result run = DTACK("run", image, "--peek", "0x2000:4", "--fault",
                             text("%s clock=%lu", rows % 2 ? "berr" : "retry", strtoul(rest, NULL, 10)));
    if (run.status == 1) {
      assert_contains(row, "double fault");
    } else if (strstr(run.err, "(unexpected)")) {
      assert_contains(row, "handler reached: $000412 unexpected");
    } else {
      assert_contains(row, "retry  same result");
      assert_string_equal(run.out, "002000: 000A8000\n");
    }
  }
  assert_contains(table.out, text("# %u runs; the undisturbed one has %u bus cycles\n", rows, rows / 2));
  assert_contains(table.out, "# double fault            5        0\n");
  assert_int_equal(count_of(table.out, "retry  handler reached"), 1); /* TAS */
}

static void shards_and_jobs_give_the_same_rows(void **state) {
  const char *image = sum_program();
  const char *whole = DTACK("campaign", image, "--cycles", "3-22", "--inject", "retry", "--jobs", "1").out;
  assert_int_equal(count_of(whole, "retry  same result"), 20);
  assert_string_equal(
      DTACK("campaign", image, "--cycles", "3-22", "--inject", "retry", "--jobs", "5", "--no-fast-path").out,
      whole);
  for (uint32_t shard = 1; shard <= 3; shard++) {
    uint32_t number = 2 + shard;
    for (const char *line =
             DTACK("campaign", image, "--cycles", "3-22", "--inject", "retry", "--shard", text("%u/3", shard))
                 .out;
         *line; line = next_line(line)) {
      if (*line == '#') continue;
      assert_int_equal(strtoul(line, NULL, 10), number);
      assert_contains(whole, text("%.*s", (int)(next_line(line) - line), line));
      number += 3;
    }
    assert_in_range(number, 23, 25);
  }
}

/* The program reads the timer's count, which a retry delays, and loops for ever if it has moved. */
static void timing_makes_a_different_result_or_a_hang(void **state) {
  const char *board =
      write_file("b.ini", "[ram]\ntype=ram\nat=0-0xFFFF\n[pit]\ntype=mc68230\nat=0x20000-0x2003F\n");
  const char *timed =
      "move.b #99,0x2002B\n move.b #1,0x20021\n .rept 3\n nop\n .endr\n move.b 0x20033,0x2000\n";
  const char *stores = program(text("%s stop #0x2700", timed));
  assert_true(
      count_of(DTACK("campaign", board, stores, "--inject", "retry").out, "retry  different result") >= 4);
  assert_int_equal(count_of(DTACK("campaign", board, stores, "--inject", "retry", "--peek", "0x3000:2").out,
                            "retry  different result"),
                   0);
  assert_true(
      count_of(
          DTACK("campaign", board, program(text("%s bne .\n stop #0x2700", timed)), "--inject", "retry").out,
          "retry  hang") >= 4);
}

static void firmware_that_never_stops_is_compared_after_the_same_work(void **state) {
  const Result result = DTACK("campaign", program("1: addq.l #1,0x2000\n bra.s 1b"), "--clocks", "501",
                              "--inject", "retry", "--cycles", "1-80");
  assert_contains(result.out, "# same result            80\n");
}

/* The demo's overlay counts a retried cycle as a cycle, and so ends too soon. */
static void the_glues_state_is_part_of_the_snapshot(void **state) {
  const Result result = DTACK("campaign", "examples/demo/board.ini", "examples/demo/firmware.asm", "--cycles",
                              "1-12", "--inject", "retry", "--peek", "0x400000:2");
  assert_status(result, 0);
  assert_contains(result.out, "# same result             8\n");
}

static void a_campaign_needs_a_working_run_and_a_range_within_it(void **state) {
  const Result broken = DTACK("campaign", program("lea 1,sp\n trap #0"));
  assert_status(broken, 1);
  assert_contains(broken.err, "fails with no fault injected: double fault");
  assert_refused(DTACK("campaign", sum_program(), "--cycles", "9000-"), "the range is empty");
  assert_refused(DTACK("campaign", sum_program(), "--shard", "4/3"), "K from 1 to N");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_row_agrees_with_a_run_from_power_on),
      cmocka_unit_test(shards_and_jobs_give_the_same_rows),
      cmocka_unit_test(timing_makes_a_different_result_or_a_hang),
      cmocka_unit_test(firmware_that_never_stops_is_compared_after_the_same_work),
      cmocka_unit_test(the_glues_state_is_part_of_the_snapshot),
      cmocka_unit_test(a_campaign_needs_a_working_run_and_a_range_within_it)};
  return cmocka_run_group_tests_name("campaign", tests, NULL, NULL);
}
