#include "cpu/microcode/program.h"

#include <assert.h>

void emit(Program *p, Op op, uint32_t a, uint32_t b, int32_t c) {
  assert(p->length < MAX_STEPS && a <= UINT8_MAX && b <= UINT8_MAX && c >= INT8_MIN && c <= INT8_MAX);
  p->steps[p->length++] = (Step){(uint8_t)op, (uint8_t)a, (uint8_t)b, (int8_t)c};
}

void idle(Program *p, uint32_t clocks) {
  if (clocks) emit(p, OP_IDLE, clocks, 0, 0);
}

void copy(Program *p, Slot to, Slot from, Size size) {
  if (size == LONG)
    emit(p, OP_OFFSET, to, from, 0);
  else
    emit(p, OP_COPY, to, from, (int32_t)size);
}

void add_number(Program *p, Slot slot, int32_t number) { emit(p, OP_OFFSET, slot, slot, number); }

void alu(Program *p, Op op, Slot to, Slot from, Size size) { emit(p, op, to, from, (int32_t)size); }

void alu_high(Program *p, Op op, Slot to, Slot from) {
  static const Op high[] = {
      [OP_TEST] = OP_TEST_HIGH, [OP_AND] = OP_AND_HIGH,  [OP_OR] = OP_OR_HIGH,   [OP_EOR] = OP_EOR_HIGH,
      [OP_ADD] = OP_ADD_HIGH,   [OP_ADDX] = OP_ADD_HIGH, [OP_SUB] = OP_SUB_HIGH, [OP_SUBX] = OP_SUB_HIGH,
      [OP_NEG] = OP_NEG_HIGH,   [OP_NEGX] = OP_NEG_HIGH,
  };
  assert(op <= OP_NEGX && high[op] >= OP_TEST_HIGH);
  emit(p, high[op], to, from, 0);
}

void fetch(Program *p) { emit(p, OP_FETCH, 0, 0, 0); }
void fetch_and_update_pc(Program *p) { emit(p, OP_FETCH_PC, 0, 0, 0); }
void update_pc(Program *p) { copy(p, PC, FETCH, LONG); }
void prefetch(Program *p) { emit(p, OP_PREFETCH, 0, 0, 0); }

void next_instruction(Program *p) {
  if (p->length && p->steps[p->length - 1].op == OP_PREFETCH) p->steps[p->length - 1].op = OP_PREFETCH_NEXT;
  emit(p, OP_NEXT, 0, 0, 0);
}

void finish(Program *p) {
  prefetch(p);
  next_instruction(p);
}

void finish_jump(Program *p) {
  fetch(p);
  finish(p);
}

void in_second_half(Program *p) {
  Step *last = &p->steps[p->length - 1];
  assert(last->op < OP_ACKNOWLEDGE && last->op != OP_SAMPLE);
  last->c = (int8_t)(last->c | SECOND_HALF);
}

void transfer(Program *p, Op op, Slot data, Place place, int32_t offset) {
  if (op >= OP_WRITE_BYTE && place.access == ACCESS_PROGRAM) place.access = ACCESS_DATA;
  emit(p, op, data, place.base, (place.offset + offset) * (1 << OFFSET_SHIFT) + (int32_t)place.access);
}

void read_value(Program *p, Slot to, Place place, Size size) {
  if (size == LONG) transfer(p, OP_READ_HIGH, to, place, 0);
  transfer(p, size == BYTE ? OP_READ_BYTE : OP_READ_WORD, to, place, size == LONG ? 2 : 0);
}

void write_value(Program *p, Slot from, Place place, Size size) {
  if (size == LONG) transfer(p, OP_WRITE_HIGH, from, place, 0);
  transfer(p, size == BYTE ? OP_WRITE_BYTE : OP_WRITE_WORD, from, place, size == LONG ? 2 : 0);
}

Place on_stack(int32_t offset) { return (Place){SP, offset, ACCESS_STACK}; }

uint32_t skip(Program *p, Op op, uint32_t a) {
  emit(p, op, a, 0, 0);
  return p->length - 1;
}

void land(Program *p, uint32_t skip_step) { p->steps[skip_step].c = (int8_t)(p->length - skip_step - 1); }

void skip_back(Program *p, Op op, uint32_t a, uint32_t target) {
  emit(p, op, a, 0, (int32_t)target - (int32_t)p->length - 1);
}
