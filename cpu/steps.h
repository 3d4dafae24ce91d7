/* The microcode's vocabulary.
 *
 * Every opcode has a microprogram: a list of steps with its registers and constants already filled in.
 * The programs are written in microcode/ and turned into the tables below by the build. Only bus and
 * idle steps take time. A faulted cycle abandons the program, so the order of the steps is all that
 * decides what a bus error frame shows. */
#ifndef DTACK_CPU_STEPS_H
#define DTACK_CPU_STEPS_H

#include <stdint.h>

typedef enum {
  D0 = 0,
  A0 = 8,
  SP = 15,  /* the active stack pointer */
  OTHER_SP, /* USP in supervisor mode, SSP in user mode */
  PC,       /* what a fault stacks; opcode + 2 as an instruction begins, and only some steps move it on */
  FETCH,    /* the address of the next program word; opcode + 4 as an instruction begins */
  IRC,      /* the last program word fetched */
  AT,       /* an operand's address */
  SOURCE,
  RESULT,
  DELAY,  /* idle clocks that depend on the data */
  LIST,   /* MOVEM: the registers still to move */
  PICKED, /* MOVEM: the one being moved */
  SAVED_SR,
  FAULT_ADDRESS,
  FAULT_STATUS,
  FAULT_IR,
  ONES,
  ZERO, /* ZERO + n holds n, up to 8 */
  SLOT_COUNT = ZERO + 9
} Slot;

/* The value is the shift that brings an operand's sign to bit 31. */
typedef enum { BYTE = 24, WORD = 16, LONG = 0 } Size;

typedef enum { CCR_C = 1, CCR_V = 2, CCR_Z = 4, CCR_N = 8, CCR_X = 16, CCR_ALL = 31 } CcrBit;
typedef enum { SR_MASK_SHIFT = 8, SR_MASK = 0x0700, SR_S = 0x2000, SR_T = 0x8000 } SystemBit;

typedef enum { ALWAYS = 0, NEVER = 1, IF_NO_OVERFLOW = 8, IF_OVERFLOW = 9, IF_PLUS = 10 } Condition;

/* In the order of the opcode's type and direction bits. */
typedef enum { ASR, ASL, LSR, LSL, ROXR, ROXL, ROR, ROL } Shift;

/* Operand c of a bus step is its Access, plus its offset shifted up, plus SECOND_HALF if the step behind it
 * takes place while the cycle is still running, and so may happen in spite of a fault. */
enum { SECOND_HALF = 8, OFFSET_SHIFT = 4 };

typedef enum {
  ACCESS_DATA,
  ACCESS_PROGRAM,
  ACCESS_STACK,
  ACCESS_VECTOR,
  ACCESS_RESET_VECTOR,
  ACCESS_LOCKED,
  ACCESS_KINDS = 8
} Access;

/* a, b and c are slots unless the comment says otherwise. */
typedef enum {
  /* Program words: IRC = (FETCH)+ */
  OP_FETCH,
  OP_FETCH_PC,      /* first PC = FETCH */
  OP_PREFETCH,      /* first IR = IRC, which is when interrupts are sampled, and PC = FETCH */
  OP_PREFETCH_NEXT, /* OP_PREFETCH with OP_NEXT behind it, fused for speed */
  OP_PREFETCH_KEEP_PC,
  OP_SAMPLE, /* the interrupt sample alone */

  /* Operands: part of a, from or to address b + offset */
  OP_READ_BYTE,
  OP_READ_WORD,
  OP_READ_HIGH,
  OP_READ_LOCKED,
  OP_WRITE_BYTE,
  OP_WRITE_WORD,
  OP_WRITE_HIGH,
  OP_ACKNOWLEDGE, /* learns the vector of the interrupt being taken */

  /* Time */
  OP_IDLE,       /* for the number a */
  OP_IDLE_DELAY, /* for the number a, plus DELAY */
  OP_RESET_PIN,  /* for the number a */
  OP_HALT,       /* for the number a */

  /* Moves and address arithmetic: no flags */
  OP_COPY,        /* a = b, in size c */
  OP_COPY_HIGH,   /* upper half of a = upper half of b */
  OP_LOAD_HIGH,   /* upper half of a = lower half of b */
  OP_ROTATE,      /* a = b rotated left by the number c */
  OP_EXTEND,      /* a = b, sign-extended from size c */
  OP_OFFSET,      /* a = b + the number c */
  OP_SUM,         /* a = b + c */
  OP_DIFFERENCE,  /* a = b - c */
  OP_DISPLACE,    /* a = b + the number c + IRC as a displacement */
  OP_INDEX,       /* a = b + the number c + IRC as an index word */
  OP_FROM_PICKED, /* a = the PICKED register */
  OP_TO_PICKED,   /* the PICKED register = a */

  /* The ALU: a = a op b in size c, with flags. The real one is 16 bits wide, so a long operation is a
   * WORD step and then a _HIGH step, which carries on from its flags. */
  OP_MOVE,
  OP_TEST,
  OP_AND,
  OP_OR,
  OP_EOR,
  OP_ADD,
  OP_ADDX,
  OP_SUB,
  OP_SUBX,
  OP_CMP,
  OP_NEG,
  OP_NEGX,
  OP_TEST_HIGH, /* leaves V and C */
  OP_AND_HIGH,
  OP_OR_HIGH,
  OP_EOR_HIGH,
  OP_ADD_HIGH,
  OP_SUB_HIGH,
  OP_NEG_HIGH,
  OP_ABCD,
  OP_SBCD,
  OP_NBCD,
  OP_SHIFT, /* a by b places; c is size + Shift; sets DELAY */
  OP_BTST,  /* bit b of a, in size c; the next three also set DELAY */
  OP_BCHG,
  OP_BCLR,
  OP_BSET,
  OP_MULU, /* this and the next three set DELAY */
  OP_MULS,
  OP_DIVU,
  OP_DIVS,

  /* The status register */
  OP_FROM_SR,
  OP_TO_CCR,
  OP_TO_SR,

  /* Sequence. A skip counts from the following step. */
  OP_SKIP_IF,      /* on Condition a, skip c steps */
  OP_SKIP_IF_ZERO, /* if the word in a is 0, skip c steps */
  OP_PICK,         /* take a register off LIST, counted from A7 down if a is 15; with none, skip c steps */
  OP_PRIVILEGED,
  OP_UNDEFINED, /* not an instruction: go to Routine a */
  OP_STOP,      /* skip c steps unless a trace or an interrupt is due */
  OP_NEXT,      /* the next instruction, or the exception that comes first */

  /* Exceptions */
  OP_ENTER,          /* through vector number a: SAVED_SR = SR, supervisor mode, no trace */
  OP_VECTOR_ADDRESS, /* the frame is complete; a = the address of the vector */
  OP_HANDLER,        /* FETCH = a */
  OP_LATCH_VPA
} Op;

typedef struct {
  uint8_t op;
  uint8_t a;
  uint8_t b;
  int8_t c;
} Step;

/* Programs that belong to no opcode. They lie at the start of the microcode in this order, so a step's
 * place tells which exception group it is in. */
typedef enum {
  ROUTINE_RESET, /* group 0: a fault in these is a double fault */
  ROUTINE_FAULT,
  ROUTINE_TRACE, /* group 1: a fault in these is marked "not an instruction" */
  ROUTINE_INTERRUPT,
  ROUTINE_PRIVILEGE,
  ROUTINE_ILLEGAL,
  ROUTINE_LINE_A,
  ROUTINE_LINE_F,
  ROUTINE_DOUBLE_FAULT,
  ROUTINE_NEXT,
  ROUTINE_COUNT
} Routine;

enum { OPCODES = 1 << 16, STOP_LOOP_CLOCKS = 4 };

extern const Step dtack_microcode[];
extern const uint32_t dtack_microcode_entry[OPCODES];
extern const uint32_t dtack_microcode_routine[ROUTINE_COUNT];

#endif
