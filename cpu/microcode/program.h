/* A microprogram under construction, and the phrases that every instruction is made of. */
#ifndef DTACK_CPU_MICROCODE_PROGRAM_H
#define DTACK_CPU_MICROCODE_PROGRAM_H

#include <stdbool.h>

#include "cpu/steps.h"

enum { MAX_STEPS = 64 };

typedef struct {
  Step steps[MAX_STEPS];
  uint32_t length;
} Program;

/* Where an operand in memory is. */
typedef struct {
  Slot base;
  int32_t offset;
  Access access;
} Place;

void emit(Program *p, Op op, uint32_t a, uint32_t b, int32_t c);
void idle(Program *p, uint32_t clocks);
void copy(Program *p, Slot to, Slot from, Size size);
void add_number(Program *p, Slot slot, int32_t number);
void alu(Program *p, Op op, Slot to, Slot from, Size size);

/* The upper-half step that completes `op` on a long operand. */
void alu_high(Program *p, Op op, Slot to, Slot from);

void fetch(Program *p);
void fetch_and_update_pc(Program *p);
void update_pc(Program *p);
void prefetch(Program *p);
void next_instruction(Program *p);

/* The prefetch that ends most instructions. */
void finish(Program *p);

/* Fills the queue anew from FETCH, and ends the instruction. */
void finish_jump(Program *p);

/* The next step belongs to the second half of the bus step just written. */
void in_second_half(Program *p);

/* One bus cycle, `offset` bytes on from the place. */
void transfer(Program *p, Op op, Slot data, Place place, int32_t offset);
void read_value(Program *p, Slot to, Place place, Size size);
void write_value(Program *p, Slot from, Place place, Size size);
Place on_stack(int32_t offset);

/* A step that skips forward to a later land(). */
uint32_t skip(Program *p, Op op, uint32_t a);
void land(Program *p, uint32_t skip_step);
void skip_back(Program *p, Op op, uint32_t a, uint32_t target);

#endif
