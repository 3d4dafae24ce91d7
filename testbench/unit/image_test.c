/* Firmware files, as GNU objcopy and ld write them. */
#include "testbench/support/support.h"

static const char rom_board[] =
    "[rom]\ntype=rom\nsize=4K\nat=0xE00000\nboot=4\n[ram]\ntype=ram\nat=0-0xFFFF\n";
static const char rom_source[] = ".long 0x8000, 0xE00008\nstart: move.l #0xC0FFEE,0x400\n stop #0x2700";

static const char *converted(const char *elf, const char *format, const char *name) {
  assert_status(RUN("m68k-linux-gnu-objcopy", "-O", format, elf, scratch(name)), 0);
  return scratch(name);
}

static void assert_runs(Result result) {
  assert_status(result, 0);
  assert_string_equal(result.out, "000400: 00C0FFEE\n");
}

static void every_format_goes_in_rom_linked_for_the_bus_or_for_zero(void **state) {
  const char *board = write_file("b.ini", rom_board);
  for (uint32_t origin = 0; origin <= 0xE00000; origin += 0xE00000) {
    const char *elf = assemble(origin, rom_source);
    const char *const images[] = {elf, converted(elf, "srec", "a.s28"), converted(elf, "ihex", "a.hex"),
                                  converted(elf, "binary", "a.bin"), converted(elf, "srec", "nameless")};
    for (size_t i = 0; i < DTACK_COUNT(images); i++) {
      assert_runs(DTACK("run", board, "--rom", images[i], "--peek", "0x400:4"));
      if (origin)
        assert_runs(
            DTACK("run", board, i == 3 ? text("%s@0xE00000", images[i]) : images[i], "--peek", "0x400:4"));
    }
  }
  assert_runs(DTACK("run", write_file("c.ini", replaced(rom_board, "boot=4", "boot=4\nimage=a.hex")),
                    "--peek", "0x400:4"));
}

static void vectors_at_zero_go_in_rom_with_code_on_the_bus(void **state) {
  const char *code = read_file(
      converted(assemble(0xE00008, "start: move.l #0xC0FFEE,0x400\n stop #0x2700"), "srec", "code.s28"));
  const char *image = write_file("both.s28", text("S10B00000000800000E000088C\n%s", code));
  assert_runs(DTACK("run", write_file("b.ini", rom_board), "--rom", image, "--peek", "0x400:4"));
}

static void a_program_with_no_vectors_starts_at_its_entry(void **state) {
  const char *elf = assemble(0x1000, "illegal\nstart: pea 0xC0FFEE\n move.l (sp)+,0x400\n stop #0x2700");
  assert_runs(DTACK("run", elf, "--peek", "0x400:4"));
  assert_runs(DTACK("run", "--load", converted(elf, "srec", "a.s19"), "--peek", "0x400:4"));
}

static void elf_data_is_loaded_where_the_linker_stores_it(void **state) {
  const char *elf = assemble(0, ".long 0x8000, start\nstart: stop #0x2700\n.data\n.long 0xC0FFEE");
  assert_status(
      RUN("m68k-linux-gnu-objcopy", "--change-section-lma", ".data=0x400", elf, scratch("moved.elf")), 0);
  assert_runs(DTACK("run", scratch("moved.elf"), "--peek", "0x400:4"));
}

static void records_may_be_saved_in_any_way(void **state) {
  assert_runs(DTACK("run", write_file("a.s19", "\xEF\xBB\xBF* note\r\n\r\n  s107040000c0ffee47 \r\x1A\x1A"),
                    "--clocks", "0", "--peek", "0x400:4"));
  assert_runs(DTACK("run", write_file("a.hex", ":020000020040bc\r:0400000000c0ffee4f\r:00000001ff"),
                    "--clocks", "0", "--peek", "0x400:4"));
}

static void bad_images_are_refused(void **state) {
  static const char *const cases[][3] = {
      {"a.s19", "S0030000FC\nS107040000C0FFEE48\n", "a.s19:2: the checksum is 48 but should be 47"},
      {"a.s19", "S107040000C0FF", "a.s19:1: the record should have 16 hex digits but has 12"},
      {"a.s19", "S107040000C0FFEG47", "a.s19:1: 'G' is not a hex digit"},
      {"a.s19", "S107040000C0FFEE47\nhello", "a.s19:2: expected an S-record"},
      {"a.s19", "S20850000000C0FFEEFA", "a.s19:1: it does not fit: the board has no RAM or ROM at $500000"},
      {"a.hex", ":0400000000C0FFEE4F\n", "a.hex:1: the end record :00000001FF is missing"},
      {"a.hex", ":00000007F9\n", "a.hex:1: Intel HEX has no record of type 07"},
      {"a.elf", "\177ELF and no more", "a.elf: the ELF file is damaged"},
      {"a.bin", "", "a.bin: there is nothing in it"},
      {"a.c", "int main;\n", "a.c: this is not a firmware image"},
  };
  const char *board = write_file("b.ini", rom_board);
  for (size_t i = 0; i < DTACK_COUNT(cases); i++)
    assert_refused(DTACK("run", board, write_file(cases[i][0], cases[i][1])), cases[i][2]);
  assert_refused(DTACK("run", board, "--rom", write_file("big.bin", text("%04097d", 0))),
                 "do not fit in [rom], which is 4096 bytes");
  assert_refused(DTACK("run", board, "--rom", assemble(0x20000, rom_source)), "do not fit in [rom]");
  assert_refused(DTACK("run", built("dtack")), "not for the 68000 family");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_format_goes_in_rom_linked_for_the_bus_or_for_zero),
      cmocka_unit_test(vectors_at_zero_go_in_rom_with_code_on_the_bus),
      cmocka_unit_test(a_program_with_no_vectors_starts_at_its_entry),
      cmocka_unit_test(elf_data_is_loaded_where_the_linker_stores_it),
      cmocka_unit_test(records_may_be_saved_in_any_way),
      cmocka_unit_test(bad_images_are_refused)};
  return cmocka_run_group_tests_name("images", tests, NULL, NULL);
}
