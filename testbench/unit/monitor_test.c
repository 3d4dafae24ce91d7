/* Each command of the monitor, from a script. The layouts are TUTOR 1.3's. */
#include <string.h>

#include "testbench/support/support.h"

#define PROMPT "\nTUTOR  1.3 > "

static const char loop[] = " ORG $1000\nSTART MOVE.L #$12345678,D0\n MOVEQ #5,D1\n LEA $2000,A5\nLOOP SUBQ.W "
                           "#1,D1\n BNE LOOP\n MOVE.W D0,(A5)\n MOVE.B #228,D7\n TRAP #14\n";

static Result script_on(const char *board, const char *program, const char *commands) {
  return RUN_WITH_INPUT(write_file("script", commands), built("dtack"), "monitor", board,
                        write_file("p.asm", program), "--clocks", "3000000");
}

static const char *session(const char *commands) {
  const Result result = script_on("ecb", loop, commands);
  assert_status(result, 0);
  return result.out;
}

#define assert_says(commands, output) assert_contains(session(commands), output)

static void df_and_the_register_commands(void **state) {
  assert_string_equal(
      session(".d1 4\n.A5 2000\n.PC 100E\n.SR 2704\n.US &16\n.SS 800\ndf"), PROMPT
      ".d1 4\n" PROMPT ".A5 2000\n" PROMPT ".PC 100E\n" PROMPT ".SR 2704\n" PROMPT ".US &16\n" PROMPT
      ".SS 800\n" PROMPT "df\n"
      "PC=0000100E SR=2704=.S7..Z.. US=00000010 SS=00000800 \nD0=00000000 D1=00000004 D2=00000000 "
      "D3=00000000 \nD4=00000000 D5=00000000 D6=00000000 D7=00000000 \n"
      "A0=00000000 A1=00000000 A2=00000000 A3=00000000 \nA4=00000000 A5=00002000 A6=00000000 A7=00000800 "
      "\n--------------------00100E    66FC                 BNE.S   $00100C \n" PROMPT "\n");
  assert_says(".A3 12AB\n.A3", "\n.A3=000012AB\n");
  assert_says(".SR 0\n.A7 44\n.US\n.SS\n.SR",
              ".US=00000044\n" PROMPT ".SS\n.SS=00000786\n" PROMPT ".SR\n.SR=0000\n");
  assert_says(".D7 -1\n.D", "D6=00000000 D7=FFFFFFFF \n" PROMPT);
}

static void md_and_ms(void **state) {
  assert_says("MS 2000 41 'BC' 44FFFFFF 0FF\nMD 2000",
              "\n002000    41 42 43 44 FF FF FF 00  FF 00 00 00 00 00 00 00  ABCD............\n" PROMPT);
  assert_says("ms 2000, ABCD\nmd 2000;w", "002000    ABCD 0000 0000 0000  0000 0000 0000 0000  +M..");
  assert_says("MS 2000, 'ABCD'\nMD1 2000 11;L",
              "002000    41424344 00000000  00000000 00000000  ABCD............\n002010 ");
  assert_int_equal(count_of(session("MD 2001;B\n\n"), "  ................\n"), 17);
  assert_says(
      "MD START 10;DI",
      "001000    203C12345678         MOVE.L  #305419896,D0 \n001006    7205                 MOVEQ.L #5,D1 \n"
      "001008    4BF82000             LEA.L   $00002000,A5 \n00100C    5341                 SUBQ.W  #1,D1 "
      "\n00100E    66FC                 BNE.S   $00100C \n" PROMPT);
  assert_says("MD 10000", "\nBUS  TRAP ERROR\n");
}

static void md_di_has_tutor_s_forms(void **state) {
  static const char *const lines[] = {"MOVE.B  #161,$00010021",
                                      "MOVE.W  #-2,D0",
                                      "OR.W    #1792,SR",
                                      "STOP    #$2000",
                                      "ADD.W   #10,D0",
                                      "CMP.L   A0,A1",
                                      "MOVE.L  D0,A0",
                                      "JSR.S   $00002000",
                                      "BSR.L   $00302A",
                                      "DBF.L   D1,$003026",
                                      "MOVE.W  4(A0,D1.W),-2(A1)",
                                      "MOVEP.L D0,$0025(A0)",
                                      "PEA.L   $00003034(PC)",
                                      "MOVEM.L D0-D2/A5,-(A7)",
                                      "SWAP.W  D0",
                                      "BTST    #0,(A0)",
                                      "LINK    A6,#-4",
                                      "DC.W    $4AFC"};
  const char *typed = "";
  for (size_t i = 0; i < DTACK_COUNT(lines); i++) typed = text("%s %s\n", typed, lines[i]);
  const char *listing = strstr(session(text("MM 3000;DI\n%s.\nMD 3000 50;DI", typed)), "MD 3000");
  for (size_t i = 0; i < DTACK_COUNT(lines); i++) assert_contains(listing, text("  %s \n", lines[i]));
}

static void mm_in_each_size(void **state) {
  assert_says("MM 2000\n41\n\n43^\n^\n42=\n.", "002000    00 ?41\n002001    00 ?\n002002    00 ?43^\n002001  "
                                               "  00 ?^\n002000    41 ?42=\n002000    42 ?.\n" PROMPT);
  assert_says("M 2000;L\n12345678\n^\n9.\nMM 2002;W\n.",
              "002000    12345678 ?9.\n" PROMPT "MM 2002;W\n002002    0009 ?");
  assert_says("MM 10022;O\n40\n^\n.", "010023    0F ?40\n010025    00 ?^\n010023    40 ?");
  assert_says("MM 2001;V;N\n1\n.", "002000     ?1\n002002     ?.");
  assert_says("MM 10025;B\n1.", "\n\nDATA DID NOT STORE\n\n");
  assert_says("MM START;DI\n BRA LOOP\n.\nTR", "001000    600A                 BRA LOOP\n");
  assert_says("TR\nMM 1006;DI\nmoveq #7,d1\n.\nTR\n.D1", ".D1=00000007");
}

static void the_block_commands(void **state) {
  assert_says("BF 2000 2006 FFFF\nMD 2000;W",
              "PHYSICAL ADDRESS=00002000 00002006\n" PROMPT "MD 2000;W\n002000    FFFF FFFF FFFF FFFF  0000");
  assert_says("MS 2000 'ABCD'\nBM 2000 2003 2002\nBM 2002 2005 2001\nMD 2000",
              "PHYSICAL ADDRESS=00002001\n" PROMPT "MD 2000\n002000    41 41 42 43 44 44 00");
  assert_says("BF 2000 2010 1\nBT 2000 200C\nMD 2000;W",
              "0000200C\n" PROMPT "MD 2000;W\n002000    0000 0000 0000 0000  0000 0000 0000 0001");
  assert_contains(
      script_on(write_file("b.ini", "[ram]\ntype=ram\nsize=8K\nat=0-0xFFFF"), loop, "BT 0 2000").out,
      "FAILED AT 000000  WROTE=FFFF   READ=EFFF\n");
  assert_says("MS 2000 'ABCD'\nBS 1000 2003 'ABCD'",
              "PHYSICAL ADDRESS=00001000 00002003\n002000 'ABCD'\n" PROMPT);
  assert_says("BS 1000 1010 1200 FF00;W", "00001010\n001002 1234\n" PROMPT);
  assert_says("BS 1000 1010 12345678;L\nBS 1000 1010 56",
              "001002 12345678\n" PROMPT "BS 1000 1010 56\nPHYSICAL ADDRESS=00001000 00001010\n001004 56\n");
}

static void dc(void **state) {
  static const char *const cases[][2] = {{"&120", "$78=&120"},
                                         {"$15 + &12 - $A", "$17=&23"},
                                         {"%101+@10", "$D=&13"},
                                         {"-1", "$FFFFFFFF=-$1=-&1"},
                                         {"loop", "$100C=&4108"}};
  for (size_t i = 0; i < DTACK_COUNT(cases); i++)
    assert_says(text("DC %s", cases[i][0]), text("\n%s\n", cases[i][1]));
}

static void breakpoints(void **state) {
  assert_says("BR 100E 100C;2", "\n\nBREAKPOINTS\n00100E    00100E\n00100C    00100C;2\n" PROMPT);
  assert_says("BR 100E 100C\nNOBR 100E", "NOBR 100E\n\nBREAKPOINTS\n00100C    00100C\n" PROMPT);
  const char *out = session("BR LOOP;3\nGO 1000\nG\nNOBR\nGO\nMD 2000;W");
  assert_contains(out, "PHYSICAL ADDRESS=00001000\n\nAT BREAKPOINT\nPC=0000100C SR=2700=.S7..... US=00000000 "
                       "SS=00000786 \nD0=12345678 D1=00000003");
  assert_contains(out, "D1=00000002");
  assert_int_equal(count_of(out, "AT BREAKPOINT"), 2);
  assert_contains(out, "002000    5678");
  assert_says("BR LOOP\nGD", "GD\nPHYSICAL ADDRESS=00001000\n" PROMPT);
  assert_says("GT 1010",
              "PHYSICAL ADDRESS=00001010\nPHYSICAL ADDRESS=00001000\n\nAT BREAKPOINT\nPC=00001010");
}

static void tracing(void **state) {
  const char *out = session("TR 2\n\nT\n.PC");
  assert_int_equal(count_of(out, "\nPC="), 4);
  assert_contains(out, "\nTUTOR  1.3 :> .PC\n.PC=0000100E\n" PROMPT);
  out = session("TT 100E");
  assert_int_equal(count_of(out, "\nPC="), 4);
  assert_contains(out, "\nAT BREAKPOINT\nPC=0000100E");
  out = script_on("ecb", " ORG $1000\n MOVEQ #'x',D0\n MOVE.B #248,D7\n TRAP #14\n NOP", "TR 3").out;
  assert_contains(out, "\nxPC=00001008");
}

static void du_and_lo(void **state) {
  const char *records = "S0050000484969\nS105200041425"
                        "7\nS9030000FC\n";
  assert_says("MS 2000 'AB'\nDU 2000 2001 HI", text("PHYSICAL ADDRESS=00002000 00002001\n%s", records));
  assert_says("LO1\nnoise S10520004142"
              "57\nS9032000DC\nMD 2000\n.PC",
              "41 42 00 00 00 00 00 00  00 00 00 00 00 00 00 00  AB..............\n" PROMPT
              ".PC\n.PC=00002000");
  assert_says(text("LO %s\nTR\nDC THERE", write_file("my prog.asm", " ORG $3000\n MOVEQ #9,D4\nTHERE NOP")),
              "D4=00000009");
  assert_refused(script_on("ecb", loop, "LO\nS1052000414200\nS9030000FC"), "checksum");
}

static void he_lists_every_command_and_the_manual_has_each(void **state) {
  const char *manual = read_file("docs/monitor.md");
  const char *out = session("HE");
  assert_contains(out, ".PC .SR .US .SS\n.D0 .D1");
  uint32_t count = 0;
  for (const char *line = strstr(out, "\nMD ") + 1; *line != '\n'; line = strchr(line, '\n') + 1, count++)
    assert_contains(manual, text("`%.*s", (int)strcspn(line, " "), line));
  assert_int_equal(count, 31);
  assert_null(strstr(session("QUIT\nDF"), "PC="));
}

static void stepping_and_listing_bus_cycles(void **state) {
  const char *out = session("SC 2\nMM 10023\n.\n\nSC\nLC 2\nDF");
  assert_contains(out, "6  001004   read.w   5678      0  DTACK          prefetch     ram\n");
  assert_int_equal(count_of(out, "001008   read.w   4BF8"), 2);
  assert_contains(out, "PC=00001006");
  assert_says("SC\nDF", "(under way)");
  assert_says("SC\nMM 10023\n.\n.D1 1\nDF", "D0=12345678 D1=00000001");
}

static void stopping_on_an_address_or_a_bus_error(void **state) {
  const char *out = session("WA 2001;W\nWA 1000 1FFF;W\nGO");
  assert_contains(out, "\nAT WATCHPOINT\n");
  assert_contains(out, "5  002000   write.w  5678");
  assert_contains(out, "PC=00001012");
  assert_null(strstr(session("WA 2000;R\nGO\nWA 2000\nNOWA\nGO 1000"), "AT WATCH"));
  const char *handled = " ORG 8\n DC.L OWN\n ORG $1000\n TST.B $20000\nOWN MOVE.B #228,D7\n TRAP #14";
  assert_contains(script_on("ecb", handled, "BE\nGO").out, "BERR           operand      -\nPC=00001006");
  assert_null(strstr(script_on("ecb", handled, "BE\nNOBE\nGO").out, "PC="));
}

static void faults_abort_and_a_waveform(void **state) {
  assert_says("FAULT berr at=0x2000 write\nGO", " 00002000 3A80\nBUS  TRAP ERROR\nPC=");
  assert_says("FAULT retry=2 at=0x2000\nGT 1012\nLC 4", "retry");
  assert_null(strstr(session("FAULT berr at=0x2000\nNOFAULT\nGO"), "TRAP"));
  assert_says("AB &30\nGO", "\n\n\nSOFTWARE ABORT\nPC=0000100");
  session(text("TR\nWAVE %s\nGT 100C\nNOWAVE\nGO", scratch("w.vcd")));
  const char *vcd = read_file(scratch("w.vcd"));
  assert_contains(vcd, "moveq");
  assert_null(strstr(vcd, "subq"));
}

static void whatever_stops_a_program_the_monitor_goes_on(void **state) {
  static const char *const cases[][2] = {
      {" ILLEGAL", "\nILLEGAL INSTRUCTION\nPC=00001000 SR=2700=.S7..... US=00000000 SS=00000786"},
      {" TRAP #3", "\nUT 3 TRAP ERROR\nPC=00001002"},
      {" STOP #$2000", "nothing is set to wake the CPU\nPC=00001004"},
      {" BRA *", "AT CLOCK LIMIT\nPC=00001000"},
      {" LEA $28000,SP\n TRAP #0", "The CPU has halted"},
      {" MOVE.B #247,D7\n TRAP #14\n TRAP #14\n MOVEQ #1,D7\n TRAP #14",
       "UNDEFINED TRAP 14\nPC=0000100C SR=2700=.S7..... US=00000000 SS=00000786 \nD0=0000000D"}};
  for (size_t i = 0; i < DTACK_COUNT(cases); i++) {
    const Result result = script_on("ecb", text(" ORG $1000\n%s\n ORG $3000\n MOVEQ #9,D4", cases[i][0]),
                                    i == 5 ? "GO\nk\n.PC 3000\nTR" : "GO\n.PC 3000\n.SS 700\nTR");
    assert_contains(result.out, cases[i][1]);
    assert_contains(result.out, "D4=00000009");
    assert_status(result, 0);
  }
  const Result hung = script_on(write_file("b.ini", "[board]\nunmapped=hang\n[ram]\ntype=ram\nat=0-0xFFFF"),
                                loop, "MD 20000\nTR");
  assert_contains(hung.out, "nothing ends the byte read");
  assert_contains(hung.out, "D0=12345678");
}

static void it_works_through_glue_and_with_no_board(void **state) {
  const Result glued = RUN_WITH_INPUT(
      write_file("script", "DF\nMS 400 1234\nMD 400;W\nMD 600000\nBR resume\nGO\n"), built("dtack"),
      "monitor", "examples/demo/board.ini", "--rom", "examples/demo/firmware.asm");
  assert_contains(glued.out, "PC=00F80008 SR=2700=.S7..... US=00000000 SS=00040000");
  assert_contains(glued.out, "000400    1234 0000");
  assert_contains(glued.out, "00600000 0000\nBUS  TRAP ERROR");
  assert_contains(glued.out, "Timer interrupt 3.");
  assert_contains(glued.out, "AT BREAKPOINT\nPC=00F8007E");
  assert_contains(
      RUN_WITH_INPUT(write_file("script", "MS 1000 7007\n.PC 1000\nTR\r\n"), built("dtack"), "monitor").out,
      "D0=00000007");
}

static void a_refused_command_names_its_line_and_fails_the_script(void **state) {
  static const char *const cases[][2] = {{"XY", "WHAT"},
                                         {".Q", "WHAT"},
                                         {"MD", "SYNTAX ERROR "},
                                         {"MD 0;X", "SYNTAX ERROR "},
                                         {"BF 4 2 0", "SYNTAX ERROR "},
                                         {"MD 1G", "ERROR "},
                                         {"BF 2001 2004 0", "INVALID ADDRESS=00002001"},
                                         {"GO 1001", "INVALID ADDRESS=00001001"},
                                         {"BR 2 4 6 8 A C E 10 12", "ERROR "},
                                         {"FAULT bear", "SYNTAX ERROR "},
                                         {"LO none.s19", "ERROR "},
                                         {"WAVE /none/w.vcd", "ERROR "}};
  for (size_t i = 0; i < DTACK_COUNT(cases); i++) {
    const Result result = script_on("ecb", loop, text("* a comment\n%s\nDC 1", cases[i][0]));
    assert_refused(result, "standard input:2: ");
    assert_contains(result.out, text("%s\n%s\n", cases[i][0], cases[i][1]));
    assert_contains(result.out, "$1=&1");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(df_and_the_register_commands),
      cmocka_unit_test(md_and_ms),
      cmocka_unit_test(md_di_has_tutor_s_forms),
      cmocka_unit_test(mm_in_each_size),
      cmocka_unit_test(the_block_commands),
      cmocka_unit_test(dc),
      cmocka_unit_test(breakpoints),
      cmocka_unit_test(tracing),
      cmocka_unit_test(du_and_lo),
      cmocka_unit_test(he_lists_every_command_and_the_manual_has_each),
      cmocka_unit_test(stepping_and_listing_bus_cycles),
      cmocka_unit_test(stopping_on_an_address_or_a_bus_error),
      cmocka_unit_test(faults_abort_and_a_waveform),
      cmocka_unit_test(whatever_stops_a_program_the_monitor_goes_on),
      cmocka_unit_test(it_works_through_glue_and_with_no_board),
      cmocka_unit_test(a_refused_command_names_its_line_and_fails_the_script),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
