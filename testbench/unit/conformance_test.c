/* The conformance runner must notice a difference in each thing that it claims to compare. */
#include "testbench/support/support.h"

typedef enum { NOTHING, REGISTER, PREFETCH, MEMORY, START, FC, ADDRESS, DATA, STROBE, LENGTH, FLAWS } Flaw;

typedef struct {
  uint8_t bytes[1024];
  size_t size;
} Buffer;

static void put(Buffer *buffer, uint32_t value, uint32_t size) {
  for (uint32_t i = 0; i < size; i++) buffer->bytes[buffer->size++] = (uint8_t)(value >> 8 * i);
}

static void put_longs(Buffer *buffer, const uint32_t *values, size_t count) {
  for (size_t i = 0; i < count; i++) put(buffer, values[i], 4);
}

#define PUT(buffer, ...)                                                                                     \
  put_longs(buffer, (const uint32_t[]){__VA_ARGS__}, DTACK_COUNT(((const uint32_t[]){__VA_ARGS__})))

/* MOVE.W D0,(A0)+ at $1000, in the file format of the public cases. */
static const char *case_file(Flaw flaw) {
  Buffer b = {.size = 0};
  PUT(&b, 0x1A3F5D71, 1, 0, 0xABC12367, 0, 0x89ABCDEF, 4, 0x65766F6D);
  for (uint32_t after = 0; after <= 1; after++) {
    PUT(&b, 0, 0x01234567, 0x1234, 0, 0, 0, 0, 0, 0, 0, 0x2000 + 2 * after, 0, 0, 0, 0, 0,
        after && flaw == REGISTER, 0, 0x8000);
    PUT(&b, 0x2700, 0x1004 + 2 * after, after ? 0x4E71 : 0x30C0,
        after ? 0x7001U + (flaw == PREFETCH) : 0x4E71, 2, 0x1004);
    put(&b, 0x7001, 2);
    put(&b, 0x2000, 4);
    put(&b, after ? 0x1234U + (flaw == MEMORY) : 0, 2);
  }
  PUT(&b, 0, 0x456789AB, flaw == LENGTH ? 9 : 8, 2);
  put(&b, 1, 1);
  PUT(&b, flaw == START ? 5 : 4, flaw == FC ? 1 : 5, flaw == ADDRESS ? 0x2002 : 0x2000,
      0x1234U + (flaw == DATA), 1, flaw != STROBE);
  put(&b, 2, 1);
  PUT(&b, 4, 6, 0x1004, 0x7001, 1, 1);
  write_bytes("cases/move.bin", b.bytes, b.size);
  return scratch("cases");
}

static void a_right_case_passes_and_every_flaw_fails(void **state) {
  for (Flaw flaw = NOTHING; flaw < FLAWS; flaw++) {
    const Result result = RUN(built("conformance"), case_file(flaw));
    assert_contains(result.out, flaw ? "\n0 passed, 1 failed\n" : "1 passed, 0 failed\n");
    assert_status(result, flaw != NOTHING);
  }
}

static void no_cases_is_no_pass(void **state) {
  write_file("empty/README", "");
  assert_refused(RUN(built("conformance"), scratch("empty")), "no .bin");
  assert_refused(RUN(built("conformance"), write_file("other.bin", "not cases")), "not a file of cases");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_right_case_passes_and_every_flaw_fails),
                                     cmocka_unit_test(no_cases_is_no_pass)};
  return cmocka_run_group_tests_name("conformance runner", tests, NULL, NULL);
}
