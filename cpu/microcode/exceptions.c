/* Exception processing. */
#include "cpu/microcode/instructions.h"

/* Where the return address lies from FETCH. */
enum { NEXT_INSTRUCTION = -2, THIS_INSTRUCTION = -4 };

static void enter(Program *p, uint32_t vector) { emit(p, OP_ENTER, vector, 0, 0); }

static void start_handler(Program *p, Place vector) {
  read_value(p, AT, vector, LONG);
  emit(p, OP_HANDLER, AT, 0, 0);
  fetch(p);
  emit(p, OP_LATCH_VPA, 0, 0, 0);
  idle(p, 2);
  finish(p);
}

/* The vector's address goes through PC, and a fault from here on stacks that. */
static void go_through_vector(Program *p) {
  emit(p, OP_VECTOR_ADDRESS, PC, 0, 0);
  start_handler(p, (Place){PC, 0, ACCESS_VECTOR});
}

/* The three words are not written in order: PC low, SR, PC high. */
static void push_pc_low(Program *p) { transfer(p, OP_WRITE_WORD, PC, on_stack(0), -2); }

static void push_sr_and_pc_high(Program *p) {
  add_number(p, SP, -6);
  transfer(p, OP_WRITE_WORD, SAVED_SR, on_stack(0), 0);
  transfer(p, OP_WRITE_HIGH, PC, on_stack(0), 2);
}

void stack_and_go(Program *p) {
  push_pc_low(p);
  push_sr_and_pc_high(p);
  go_through_vector(p);
}

static void short_exception(Program *p, uint32_t vector, int32_t returns_to, uint32_t clocks) {
  emit(p, OP_OFFSET, PC, FETCH, returns_to);
  enter(p, vector);
  idle(p, clocks);
  stack_and_go(p);
}

void raise_trap(Program *p, uint32_t vector, uint32_t clocks) {
  short_exception(p, vector, NEXT_INSTRUCTION, clocks);
}

static void interrupt(Program *p) {
  emit(p, OP_OFFSET, PC, FETCH, THIS_INSTRUCTION);
  enter(p, DTACK_VECTOR_SPURIOUS);
  idle(p, 6);
  push_pc_low(p);
  emit(p, OP_ACKNOWLEDGE, 0, 0, 0);
  idle(p, 4);
  push_sr_and_pc_high(p);
  go_through_vector(p);
}

static void fault(Program *p) {
  enter(p, DTACK_VECTOR_BUS_ERROR);
  emit(p, OP_IDLE_DELAY, 6, 0, 0);
  push_pc_low(p);
  push_sr_and_pc_high(p);
  transfer(p, OP_WRITE_WORD, FAULT_IR, on_stack(0), -2);
  transfer(p, OP_WRITE_WORD, FAULT_ADDRESS, on_stack(0), -4);
  add_number(p, SP, -8);
  transfer(p, OP_WRITE_WORD, FAULT_STATUS, on_stack(0), 0);
  transfer(p, OP_WRITE_HIGH, FAULT_ADDRESS, on_stack(0), 2);
  go_through_vector(p);
}

static void reset_exception(Program *p) {
  enter(p, DTACK_VECTOR_RESET);
  idle(p, 11);
  read_value(p, SP, (Place){ZERO, 0, ACCESS_RESET_VECTOR}, LONG);
  emit(p, OP_VECTOR_ADDRESS, PC, 0, 0);
  start_handler(p, (Place){PC, 4, ACCESS_RESET_VECTOR});
}

void write_routine(Program *p, Routine which) {
  switch (which) {
  case ROUTINE_RESET: reset_exception(p); break;
  case ROUTINE_FAULT: fault(p); break;
  case ROUTINE_TRACE: short_exception(p, DTACK_VECTOR_TRACE, THIS_INSTRUCTION, 4); break;
  case ROUTINE_INTERRUPT: interrupt(p); break;
  case ROUTINE_PRIVILEGE: short_exception(p, DTACK_VECTOR_PRIVILEGE, THIS_INSTRUCTION, 4); break;
  case ROUTINE_ILLEGAL: short_exception(p, DTACK_VECTOR_ILLEGAL, THIS_INSTRUCTION, 4); break;
  case ROUTINE_LINE_A: short_exception(p, DTACK_VECTOR_LINE_A, THIS_INSTRUCTION, 4); break;
  case ROUTINE_LINE_F: short_exception(p, DTACK_VECTOR_LINE_F, THIS_INSTRUCTION, 4); break;
  case ROUTINE_DOUBLE_FAULT:
    idle(p, 4);
    emit(p, OP_HALT, 2, 0, 0);
    skip_back(p, OP_SKIP_IF, ALWAYS, p->length - 1);
    break;
  default: next_instruction(p); break;
  }
}
