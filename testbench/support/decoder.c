#include "testbench/support/decoder.h"

#include <string.h>

const char *decoder_with(const char *const *edits) {
  const char *glue = read_file("examples/decoder/glue.v");
  const char *board = read_file("examples/decoder/board.ini");
  for (; *edits; edits += 2) {
    const char **file = strstr(glue, edits[0]) ? &glue : &board;
    *file = replaced(*file, edits[0], edits[1]);
  }
  write_file("variant/glue.v", glue);
  return write_file("variant/board.ini", board);
}

void assert_finds_at(Result result, const char *finding, const char *detail, const char *file, int line) {
  assert_contains_at(result.out, text("error %s", finding), file, line);
  assert_contains_at(result.out, detail, file, line);
  assert_contains_at(result.out, "board.ini: 1 error\n", file, line);
  assert_status_at(result, 1, file, line);
}

void assert_sound_at(Result result, const char *file, int line) {
  assert_contains_at(result.out, ": 0 errors\n", file, line);
  assert_status_at(result, 0, file, line);
}
