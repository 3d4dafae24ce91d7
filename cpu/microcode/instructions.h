/* The writers of microprograms, one for each kind of instruction. opcodes.c says which serves what. */
#ifndef DTACK_CPU_MICROCODE_INSTRUCTIONS_H
#define DTACK_CPU_MICROCODE_INSTRUCTIONS_H

#include "bus/cycle.h"
#include "cpu/microcode/operand.h"

/* An opcode taken apart. */
typedef struct {
  uint32_t opcode;
  Op op; /* the table's ALU step */
  Size size;
  Operand ea; /* bits 5-0 */
  uint32_t x; /* bits 11-9 */
  uint32_t y; /* bits 2-0 */
} Form;

typedef void Writer(Program *p, const Form *f);

static inline Slot data_register(uint32_t number) { return (Slot)(D0 + number); }
static inline Slot address_register(uint32_t number) { return (Slot)(A0 + number); }

/* The slot that holds a quick operand, for which 0 means 8. */
static inline Slot quick_constant(uint32_t field) { return (Slot)(ZERO + (field ? field : 8)); }

/* opcodes.c */
void write_opcode(Program *p, uint32_t opcode);

/* move.c */
Writer move, movea, moveq, exg, swap, ext, lea, pea, movep_to_register, movep_to_memory;

/* movem.c */
Writer movem_to_registers, movem_to_memory;

/* arithmetic.c */
Writer to_data_register, from_data_register, immediate, quick, to_address_register, cmpa, cmpm,
    extended_register, extended_memory, negate, complement, clear, tst, multiply, divide;

/* bits.c */
Writer shift_register, shift_memory, bit_by_register, bit_by_number, scc, tas;

/* flow.c */
Writer bcc, bsr, dbcc, jmp, jsr, rts, return_with_status, link_frame, unlk, nop;

/* system.c */
Writer move_from_sr, move_to_status, logic_to_status, move_to_usp, move_from_usp, reset, stop, trap, trapv,
    chk;

/* arithmetic.c: the end of a read-modify-write instruction, whose operand is in RESULT. */
void modify_and_write_back(Program *p, Op op, Slot source, Place place, Size size);

/* exceptions.c */
void write_routine(Program *p, Routine which);

/* What follows OP_ENTER in a trap: the frame, the vector and the first fetches. */
void stack_and_go(Program *p);

/* A trap after `clocks` of idling, which returns to FETCH - 2. */
void raise_trap(Program *p, uint32_t vector, uint32_t clocks);

#endif
