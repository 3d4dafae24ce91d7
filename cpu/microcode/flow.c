/* Branches, jumps, subroutines and stack frames. */
#include "cpu/microcode/instructions.h"

static uint32_t condition_of(const Form *f) { return f->opcode >> 8 & 15; }

static bool has_word_displacement(const Form *f) { return (f->opcode & 0xFF) == 0; }

static void branch_target(Program *p, const Form *f, Slot to) {
  if (has_word_displacement(f))
    emit(p, OP_DISPLACE, to, PC, 0);
  else
    emit(p, OP_OFFSET, to, PC, (int8_t)f->opcode);
}

void bcc(Program *p, const Form *f) {
  if (condition_of(f) != ALWAYS) {
    const uint32_t taken = skip(p, OP_SKIP_IF, condition_of(f));
    idle(p, 4);
    if (has_word_displacement(f)) fetch(p);
    finish(p);
    land(p, taken);
  }
  idle(p, 2);
  branch_target(p, f, FETCH);
  finish_jump(p);
}

void bsr(Program *p, const Form *f) {
  idle(p, 2);
  add_number(p, SP, -4);
  write_value(p, has_word_displacement(f) ? FETCH : PC, on_stack(0), LONG);
  branch_target(p, f, FETCH);
  update_pc(p);
  finish_jump(p);
}

/* The target is fetched before the counter is known to have run out. */
void dbcc(Program *p, const Form *f) {
  const Slot counter = data_register(f->y);
  const uint32_t holds = skip(p, OP_SKIP_IF, condition_of(f));
  idle(p, 2);
  emit(p, OP_DISPLACE, FETCH, PC, 0);
  fetch(p);
  in_second_half(p);
  add_number(p, PC, 2);
  const uint32_t run_out = skip(p, OP_SKIP_IF_ZERO, counter);
  emit(p, OP_OFFSET, RESULT, counter, -1);
  copy(p, counter, RESULT, WORD);
  finish(p);
  land(p, run_out);
  copy(p, counter, ONES, WORD);
  copy(p, FETCH, PC, LONG);
  finish_jump(p);
  land(p, holds);
  idle(p, 4);
  finish_jump(p);
}

/* The queue is about to be emptied, so the last extension word is not replaced. */
static void jump_target(Program *p, Operand ea) {
  if (ea.mode == INDIRECT) {
    copy(p, AT, ea.reg, LONG);
  } else if (ea.mode == ABSOLUTE_LONG) {
    take_long_extension(p, AT);
  } else {
    idle(p, ea.mode == INDEXED || ea.mode == PC_INDEXED ? 6 : 2);
    add_extension(p, ea, AT);
  }
}

void jmp(Program *p, const Form *f) {
  jump_target(p, f->ea);
  copy(p, FETCH, AT, LONG);
  finish_jump(p);
}

void jsr(Program *p, const Form *f) {
  jump_target(p, f->ea);
  const bool absolute = f->ea.mode == ABSOLUTE_SHORT || f->ea.mode == ABSOLUTE_LONG;
  if (absolute) update_pc(p);
  copy(p, FETCH, AT, LONG);
  fetch(p);
  if (!absolute && f->ea.mode != INDIRECT) {
    in_second_half(p);
    add_number(p, PC, 2);
  }
  add_number(p, SP, -4);
  write_value(p, PC, on_stack(0), LONG);
  finish(p);
}

void rts(Program *p, const Form *f) {
  read_value(p, FETCH, on_stack(0), f->size);
  add_number(p, SP, 4);
  finish_jump(p);
}

/* RTE if the size is a word, RTR if it is a byte. */
void return_with_status(Program *p, const Form *f) {
  if (f->size == WORD) emit(p, OP_PRIVILEGED, 0, 0, 0);
  copy(p, AT, SP, LONG);
  const Place frame = {AT, 0, ACCESS_STACK};
  transfer(p, OP_READ_WORD, SOURCE, frame, 0);
  transfer(p, OP_READ_HIGH, FETCH, frame, 2);
  add_number(p, SP, 6);
  transfer(p, OP_READ_WORD, FETCH, frame, 4);
  in_second_half(p);
  emit(p, f->size == WORD ? OP_TO_SR : OP_TO_CCR, SOURCE, 0, 0);
  finish_jump(p);
}

void link_frame(Program *p, const Form *f) {
  const Slot reg = address_register(f->y);
  emit(p, OP_EXTEND, SOURCE, IRC, WORD);
  emit(p, OP_OFFSET, PC, FETCH, 2);
  fetch(p);
  copy(p, RESULT, reg, LONG);
  emit(p, OP_OFFSET, AT, SP, -4);
  copy(p, reg, AT, LONG);
  write_value(p, RESULT, (Place){AT, 0, ACCESS_STACK}, LONG);
  emit(p, OP_SUM, SP, AT, SOURCE);
  finish(p);
}

void unlk(Program *p, const Form *f) {
  const Slot reg = address_register(f->y);
  update_pc(p);
  read_value(p, RESULT, (Place){reg, 0, ACCESS_STACK}, LONG);
  emit(p, OP_OFFSET, SP, reg, 4);
  copy(p, reg, RESULT, LONG);
  finish(p);
}

void nop(Program *p, const Form *f) {
  (void)f;
  finish(p);
}
