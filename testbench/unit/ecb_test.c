/* The teaching board: its exercises, its ROM, and its keyboard. */
#include <string.h>

#include "testbench/support/support.h"

#define WITH_GLUE "examples/ecb/board.ini"

static const char *source(const char *code) {
  return write_file("p.asm",
                    text("CALL MACRO\n MOVE.B #\\1,D7\n TRAP #14\n ENDM\n ORG $1000\n%s\n CALL 228\n", code));
}

static Result run_typing(const char *keys, const char *code) {
  return RUN_WITH_INPUT(write_file("keys", keys), built("dtack"), "run", "ecb", source(code));
}
static Result run(const char *code) { return run_typing("", code); }

static void assert_prints(Result result, const char *output) {
  assert_string_equal(result.out, output);
  assert_status(result, 0);
}

/* By the timing tables: DBRA takes 10 clocks, and 14 at the end; MOVE.B #,abs.L takes 20, and the PI/T
 * adds 2. */
static uint32_t predicted_count(uint32_t passes) { return (10 * (passes - 1) + 14 + 20 + 2) / 32 - 1; }

static void lab_9_measures_what_the_tables_predict(void **state) {
  assert_prints(DTACK("run", "ecb", "examples/labs/lab9.asm"),
                text("%u\r\n%u\r\n", predicted_count(1000), predicted_count(2000)));
}

static void labs_10_and_11(void **state) {
  assert_prints(DTACK("run", "ecb", "examples/labs/lab10.asm"), "A");
  assert_prints(DTACK("run", "ecb", "examples/labs/lab11.asm"), "ABCFG");
}

static void lab_12_prints_a_d_for_each_abort(void **state) {
  const Result result = DTACK("run", "ecb", "examples/labs/lab12.asm", "--abort", "500000", "--abort",
                              "300 ms", "--abort", "1900000");
  assert_status(result, 0);
  assert_int_equal(strncmp(result.out, "ABC", 3), 0);
  assert_int_equal(strspn(result.out + 2, "CD"), 503);
  assert_int_equal(count_of(result.out, "CDC"), 3);
  assert_string_equal(result.out + 505, "EFG");
  assert_contains(DTACK("run", "ecb", "examples/labs/lab12.asm", "--abort", "40000").out,
                  "SOFTWARE ABORT\r\nPC=");
}

static void the_routines_of_the_book(void **state) {
  static const char *const cases[][3] = {{"count", ".D1", ".D1=0000000A"},
                                         {"largest", ".D0", ".D0=0000005A"},
                                         {"bcd", "MD SUM;L", "    63667724"},
                                         {"root", "MD 1000;W", "C350 00DF"},
                                         {"root", "MS 1000 FFFF\nGO START\nMD 1000;W", "FFFF 00FF"},
                                         {"root", "MS 1000 0001\nGO START\nMD 1000;W", "0001 0001"},
                                         {"copy", "MD 2000;W", "1111 2222 3333 0000  0000"}};
  for (size_t i = 0; i < DTACK_COUNT(cases); i++)
    assert_contains(RUN_WITH_INPUT(write_file("script", text("GO\n%s\n", cases[i][1])), built("dtack"),
                                   "monitor", "ecb", text("examples/labs/%s.asm", cases[i][0]))
                        .out,
                    cases[i][2]);
}

static void the_glue_passes_the_check_and_runs_the_same_cycles(void **state) {
  const Result check = DTACK("check", WITH_GLUE, "--out", scratch("waves"));
  assert_status(check, 0);
  assert_contains(check.out, "010040-01007F  acia1+acia2  acia1+acia2  both   by E   VPA        VPA         "
                             "again every 80 up to 01FFFF");
  const char *probe = source(" MOVE.L #.skip,8\n MOVE.L SP,A6\n MOVE.B D0,$30000\n TST.B $1FF81\n TST.W "
                             "$1234C\n CLR.B $8000\n.skip MOVE.L A6,SP");
  const char *programs[] = {"examples/labs/lab11.asm", probe};
  for (size_t i = 0; i < DTACK_COUNT(programs); i++) {
    const Result glued =
        DTACK("run", WITH_GLUE, programs[i], "--strict", "--abort", "90000", "--log", scratch("glued.log"));
    assert_prints(glued,
                  DTACK("run", "ecb", programs[i], "--abort", "90000", "--log", scratch("plain.log")).out);
    assert_true(!strcmp(read_file(scratch("glued.log")), read_file(scratch("plain.log"))));
  }
}

static void the_check_tells_a_pit_s_two_requests_apart(void **state) {
  write_file("ecb/glue.v", replaced(read_file("examples/ecb/glue.v"), "a[3:1] == 3'd3", "a[3:1] == 3'd1"));
  const Result result =
      DTACK("check", write_file("ecb/b.ini", replaced(read_file(WITH_GLUE), "image =", ";")), "--out",
            scratch("waves"));
  assert_contains(result.out, "[acknowledge]: pit.PIRQ does not get to give its vector");
  assert_contains(result.out, ": 1 error\n");
}

static void records_with_no_start_address_begin_above_the_vectors(void **state) {
  assert_status(
      DTACK("asm",
            write_file("v.asm",
                       " ORG $80\n DC.L T\n ORG $1000\n TRAP #0\nT MOVE.B #'t',$10042\n SIMHALT\n END 0")),
      0);
  assert_contains(read_file(scratch("v.s19")), "S9030000FC");
  assert_prints(DTACK("run", "ecb", scratch("v.s19")), "t");
}

static void the_map(void **state) {
  static const char *const answering[] = {"TST.W $7FFE",  "TST.W $BFFE",  "TST.W $10000",
                                          "TST.B $1FF81", "TST.W $1FFFC", "TST.B $30000"};
  static const char *const failing[] = {"CLR.B 4",      "CLR.B $8000",  "TST.B $C000",  "TST.B $10000",
                                        "TST.B $20000", "TST.B $40000", "TST.B $FFFFF0"};
  for (size_t i = 0; i < DTACK_COUNT(answering); i++) assert_prints(run(text(" %s", answering[i])), "");
  for (size_t i = 0; i < DTACK_COUNT(failing); i++)
    assert_contains(run(text(" %s", failing[i])).out, "BUS  TRAP ERROR");
  assert_prints(run(" MOVE.B #'x',$1AB7E\n MOVE.B #'y',$10043"), "x");
}

static void the_output_functions(void **state) {
  assert_prints(run(" MOVE.B #'x',D0\n CALL 248\n CALL 248"), "xx");
  assert_prints(run(" BRA.S .go\n.t DC.B 'hi'\n.go LEA .t,A5\n LEA 2(A5),A6\n CALL 243\n CALL 243\n SUBQ "
                    "#1,A5\n CALL 227"),
                "hii\r\n");
  static const char *const numbers[][3] = {{"230", "$89ABCDEF", "89ABCDEF"},
                                           {"231", "$89ABCDEF", "ABCDEF"},
                                           {"232", "$89ABCDEF", "CDEF"},
                                           {"233", "$89ABCDEF", "EF"},
                                           {"234", "$89ABCDEF", "F"},
                                           {"236", "0", "0"},
                                           {"236", "-120", "-120"},
                                           {"236", "2147483647", "2147483647"},
                                           {"236", "$80000000", "-2147483648"}};
  for (size_t i = 0; i < DTACK_COUNT(numbers); i++)
    assert_prints(run(text(" LEA $2000,A5\n MOVE.L A5,A6\n MOVE.L #%s,D0\n CALL %s\n CALL 243", numbers[i][1],
                           numbers[i][0])),
                  numbers[i][2]);
}

#define BUFFER " LEA $2000,A5\n MOVE.L A5,A6\n"
#define SHOW_D0 BUFFER " CALL 230\n CALL 243\n"

static void the_input_functions(void **state) {
  assert_prints(run_typing("\xC1", " MOVEQ #0,D0\n CALL 247\n" SHOW_D0), "00000041");
  assert_prints(run_typing("no\x18"
                           "ab\bc\r",
                           BUFFER " CALL 241\n CALL 243"),
                "no\r\nab\b \bc\r\nac");
  assert_prints(run_typing("a\r\nb\n", BUFFER " CALL 224\n CALL 224\n CALL 243"), "a\rb\rab");
  assert_prints(run(" MOVE.L #-256+'C',D0\n CALL 235\n" SHOW_D0), "0000000C");
  assert_prints(run_typing("FEDCBA98\r", BUFFER " CALL 224\n CALL 226\n" SHOW_D0), "FEDCBA98\rFEDCBA98");
  assert_prints(run_typing("100000+1\r", BUFFER " CALL 224\n CALL 225\n MOVE.B (A5),D0\n" SHOW_D0),
                "100000+1\r0001862B");
  assert_prints(run_typing("%101\r", BUFFER " CALL 224\n CALL 225\n" SHOW_D0), "%101\r00000005");
  const Result bad = run_typing("1A\r", BUFFER " CALL 224\n CALL 225\n" SHOW_D0);
  assert_string_equal(bad.out, "1A\rERROR \r\n");
  assert_status(bad, 1);
  assert_string_equal(run(" MOVEQ #'G',D0\n CALL 235").out, "G IS NOT A HEX DIGIT\r\n");
}

static void functions_run_in_user_mode_and_229_sets_the_board_up_again(void **state) {
  assert_prints(run(" LEA $3000,A0\n MOVE A0,USP\n MOVE #0,SR\n MOVEQ #'u',D0\n CALL 248\n MOVE SR,D0\n "
                    "CLR.B D0\n SWAP D0\n MOVE.W SP,D0\n" SHOW_D0),
                "u00003000");
  assert_string_equal(
      DTACK("run", "ecb", source(" CLR.L $10\n CALL 229\n MOVEQ #'x',D0\n CALL 248"), "--peek", "0x10:1").out,
      "000010: 04\n");
  assert_prints(
      DTACK("run", "ecb",
            write_file("v.asm", " ORG $80\n DC.L T\n ORG $1000\n TRAP #0\nT MOVE.B #'t',$10042\n SIMHALT")),
      "t");
}

static void an_exception_is_reported_with_the_registers(void **state) {
  const Result result = run(" MOVEQ #-2,D3\n LEA $2001,A5\n TST.W (A5)");
  assert_status(result, 1);
  assert_string_equal(
      result.out,
      "\r\n4A55 00002001 4A55\r\nADDR TRAP ERROR\r\nPC=00001008 SR=2708=.S7.N... US=00000000 SS=00000786 \r\n"
      "D0=00000000 D1=00000000 D2=00000000 D3=FFFFFFFE \r\nD4=00000000 D5=00000000 D6=00000000 D7=00000000 "
      "\r\n"
      "A0=00000000 A1=00000000 A2=00000000 A3=00000000 \r\nA4=00000000 A5=00002001 A6=00000000 A7=00000786 "
      "\r\n");
  static const char *const cases[][2] = {
      {" ILLEGAL", "\r\nILLEGAL INSTRUCTION\r\nPC=00001000"},
      {" DIVU #0,D0", "DIV0 TRAP"},
      {" CHK #-1,D0", "CHCK TRAP"},
      {" MOVE #2,CCR\n TRAPV", "TP V TRAP"},
      {" MOVE #0,SR\n RESET", "PRIV TRAP"},
      {" NOP\n DC.W $A000", "1010 TRAP"},
      {" NOP\n DC.W $F000", "1111 TRAP"},
      {" TRAP #15", "UT F TRAP"},
      {" CALL 1", "UNDEFINED TRAP 14\r\nPC=00001006"},
      {" MOVE.B #$35,$10041\n STOP #$2000", "AV#6 TRAP"},
      {" MOVE.B #9,$1002B\n MOVE.B #$E1,$10021\n STOP #$2000", "SPUR TRAP"},
      {" MOVE.B #9,$1002B\n MOVE.B #$A1,$10021\n STOP #$2000", "?? TRAP"}};
  for (size_t i = 0; i < DTACK_COUNT(cases); i++) assert_contains(run(cases[i][0]).out, cases[i][1]);
  assert_refused(DTACK("run", "ecb", write_file("zero.asm", " NOP")), "ORG $1000");
}

/* Like TUTOR, it looks for a break as it works, and throws away a key that has come while it printed. */
static const char discarding_rom[] =
    " ORG $8000\n DC.L $444,GO\nGO LEA $10040,A0\n MOVE.B #3,(A0)\n MOVE.B #$15,(A0)\n"
    "LINE MOVE.W #999,D2\nWORK TST.B (A0)\n DBRA D2,WORK\n MOVEQ #'>',D0\n BSR OUT\n"
    "KEY BTST #0,(A0)\n BEQ KEY\n MOVE.B 2(A0),D0\n BSR OUT\n CMP.B #13,D0\n BNE KEY\n BRA LINE\n"
    "OUT BTST #1,(A0)\n BEQ OUT\n MOVE.B D0,2(A0)\n BTST #0,(A0)\n BEQ DONE\n TST.B 2(A0)\nDONE RTS\n";

static void a_rom_that_discards_type_ahead_loses_no_piped_key(void **state) {
  assert_status(DTACK("asm", write_file("rom.asm", discarding_rom)), 0);
  assert_status(
      RUN("m68k-linux-gnu-objcopy", "-I", "srec", "-O", "binary", scratch("rom.s19"), scratch("rom.bin")), 0);
  const char *keys = write_file("keys", "DF\rMD 1000\nGO\r\n");
  const char *runs[][2] = {
      {"ecb", scratch("rom.s19")}, {"ecb", scratch("rom.bin")}, {WITH_GLUE, scratch("rom.s19")}};
  for (size_t i = 0; i < DTACK_COUNT(runs); i++) {
    const Result result =
        RUN_WITH_INPUT(keys, built("dtack"), "run", runs[i][0], "--rom", runs[i][1], "--load", source(" NOP"),
                       "--peek", "0x1000:2", "--peek", "0x8100:2");
    assert_prints(result, ">DF\r>MD 1000\r>GO\r>\n001000: 4E71\n008100: FFFF\n");
    assert_contains(result.err, "the input has ended");
  }
}

static void the_board_file_drives_the_pit_s_pins_and_the_waveform_shows_them(void **state) {
  const char *lines = "[pit]\ndrive = PA = 0x41 at 30000\ndrive = H1=0 at 7.6 ms\ndrive = PA7 = 1 at 40000 "
                      "clocks\ndrive = H1 = z at 39000\ndrive = H1 = 0 at 41000";
  const char *board = replaced(read_file("monitor/ecb.ini"), "[pit]", lines);
  const char *code = source(" MOVE.L #GOT,64*4\n LEA $10001,A1\n MOVE.B #$40,10(A1)\n CLR.B 4(A1)\n MOVE.B "
                            "#$32,12(A1)\n MOVE.B #$18,2(A1)\n LEA $2000,A2\n"
                            " STOP #$2000\n STOP #$2000\n BRA.S DONE\nGOT MOVE.B 16(A1),(A2)+\n RTE\nDONE");
  const char *path = write_file("b.ini", board);
  assert_prints(DTACK("run", path, "--rom", "monitor/ecb_rom.asm", code, "--peek", "0x2000:3"),
                "002000: 41C100\n");
  assert_status(DTACK("run", path, "--rom", "monitor/ecb_rom.asm", code, "--vcd", scratch("p.vcd")), 0);
  assert_contains(read_file(scratch("p.gtkw")), "pit_PA[7:0]");
  assert_contains(read_file(scratch("p.vcd")), "\nb11000001 ");
  assert_refused(DTACK("run", write_file("b.ini", replaced(board, "0x41", "0x141")), code), "drive");
  assert_refused(DTACK("run", write_file("b.ini", replaced(board, "PA7", "PA8")), code), "[7:0]");
  assert_refused(DTACK("run", write_file("b.ini", replaced(board, "lane = lower", "lane = upper")), code),
                 "overlaps [acia1]");
}

static void glue_can_be_the_pit_s_peripheral(void **state) {
  write_file("echo.v",
             "module echo(input [7:0] pa, input h2, clk, output reg [7:0] pb = 0, output reg strobe = 1);\n"
             "always @(posedge clk) begin strobe <= h2; if (!h2) pb <= ~pa; end endmodule");
  const char *board = text("%s[echo]\ntype = verilog\nfiles = echo.v\nclk = CLK\npa = pit.PA\nh2 = "
                           "pit.H2\npb = pit.PB[7:0]\nstrobe = pit.H1\n",
                           read_file("monitor/ecb.ini"));
  const char *code = source(" LEA $10001,A1\n MOVE.B #$71,12(A1)\n MOVE.B #$0F,16(A1)\nW BTST #0,26(A1)\n "
                            "BEQ W\n MOVE.B 18(A1),$2000");
  assert_prints(
      DTACK("run", write_file("b.ini", board), "--rom", "monitor/ecb_rom.asm", code, "--peek", "0x2000:1"),
      "002000: F0\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(lab_9_measures_what_the_tables_predict),
      cmocka_unit_test(labs_10_and_11),
      cmocka_unit_test(lab_12_prints_a_d_for_each_abort),
      cmocka_unit_test(the_routines_of_the_book),
      cmocka_unit_test(the_glue_passes_the_check_and_runs_the_same_cycles),
      cmocka_unit_test(the_check_tells_a_pit_s_two_requests_apart),
      cmocka_unit_test(records_with_no_start_address_begin_above_the_vectors),
      cmocka_unit_test(the_map),
      cmocka_unit_test(the_output_functions),
      cmocka_unit_test(the_input_functions),
      cmocka_unit_test(functions_run_in_user_mode_and_229_sets_the_board_up_again),
      cmocka_unit_test(an_exception_is_reported_with_the_registers),
      cmocka_unit_test(a_rom_that_discards_type_ahead_loses_no_piped_key),
      cmocka_unit_test(the_board_file_drives_the_pit_s_pins_and_the_waveform_shows_them),
      cmocka_unit_test(glue_can_be_the_pit_s_peripheral),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
