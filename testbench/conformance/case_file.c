#include "testbench/conformance/case_file.h"

typedef enum { IDLE, WRITE, READ, READ_MODIFY_WRITE, READ_ADDRESS_ERROR, WRITE_ADDRESS_ERROR } Kind;

static uint32_t take(CaseFile *file, uint32_t bytes) {
  uint32_t value = 0;
  if (file->size - file->at < bytes) file->damaged = true;
  for (uint32_t i = 0; i < bytes && !file->damaged; i++) value |= (uint32_t)file->bytes[file->at++] << 8 * i;
  return value;
}

static uint32_t take_count(CaseFile *file, uint32_t limit) {
  const uint32_t count = take(file, 4);
  if (count > limit) file->damaged = true;
  return file->damaged ? 0 : count;
}

static void expect_part(CaseFile *file, uint32_t magic) {
  take(file, 4);
  if (take(file, 4) != magic) file->damaged = true;
}

uint32_t read_header(CaseFile *file) {
  if (take(file, 4) != 0x1A3F5D71) file->damaged = true;
  return take(file, 4);
}

uint32_t lanes_of(uint32_t strobes) {
  return (strobes & DTACK_PIN_UDS ? 0xFF00U : 0) | (strobes & DTACK_PIN_LDS ? 0x00FFU : 0);
}

static void read_state(CaseFile *file, State *state) {
  dtack_registers *registers = &state->registers;
  expect_part(file, 0x01234567);
  for (uint32_t i = 0; i < 8; i++) registers->d[i] = take(file, 4);
  for (uint32_t i = 0; i < 7; i++) registers->a[i] = take(file, 4);
  registers->usp = take(file, 4);
  registers->ssp = take(file, 4);
  registers->sr = (uint16_t)take(file, 4);
  registers->pc = take(file, 4) - 4;
  for (uint32_t i = 0; i < 2; i++) registers->prefetch[i] = (uint16_t)take(file, 4);
  state->word_count = take_count(file, MAX_WORDS);
  for (uint32_t i = 0; i < state->word_count; i++) {
    state->address[i] = take(file, 4);
    state->value[i] = (uint16_t)take(file, 2);
  }
}

static void read_cycles(CaseFile *file, Case *test) {
  expect_part(file, 0x456789AB);
  test->clocks = take(file, 4);
  test->cycle_count = 0;
  uint32_t clock = 0;
  for (uint32_t entries = take(file, 4); entries && !file->damaged; entries--) {
    const Kind kind = (Kind)take(file, 1);
    Cycle cycle = {.start = clock, .write = kind == WRITE || kind == WRITE_ADDRESS_ERROR};
    clock += take(file, 4);
    if (kind == IDLE) continue;
    cycle.fc = take(file, 4);
    cycle.address = take(file, 4) & 0xFFFFFE;
    cycle.data = take(file, 4);
    cycle.strobes = take(file, 4) ? DTACK_PIN_UDS : 0;
    cycle.strobes |= take(file, 4) ? DTACK_PIN_LDS : 0U;
    if (kind >= READ_ADDRESS_ERROR) cycle.strobes = 0;
    cycle.data &= lanes_of(cycle.strobes);
    if (test->cycle_count == MAX_CYCLES || kind > WRITE_ADDRESS_ERROR)
      file->damaged = true;
    else
      test->cycles[test->cycle_count++] = cycle;
  }
}

bool read_case(CaseFile *file, Case *test) {
  expect_part(file, 0xABC12367);
  expect_part(file, 0x89ABCDEF);
  const uint32_t length = take_count(file, sizeof test->name - 1);
  for (uint32_t i = 0; i < length; i++) test->name[i] = (char)take(file, 1);
  test->name[length] = '\0';
  read_state(file, &test->initial);
  read_state(file, &test->final);
  read_cycles(file, test);
  return !file->damaged;
}
