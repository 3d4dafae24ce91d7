/* The instruction set as it is written, for the assembler and the disassembler alike. */
#ifndef DTACK_MONITOR_ASM_INSTRUCTIONS_H
#define DTACK_MONITOR_ASM_INSTRUCTIONS_H

#include <stdbool.h>
#include <stdint.h>

/* Up to IMMEDIATE they are in the order of their encoding. */
typedef enum {
  MODE_DATA_REGISTER,
  MODE_ADDRESS_REGISTER,
  MODE_INDIRECT,
  MODE_POSTINCREMENT,
  MODE_PREDECREMENT,
  MODE_DISPLACEMENT,
  MODE_INDEX,
  MODE_ABSOLUTE_SHORT,
  MODE_ABSOLUTE_LONG,
  MODE_PC_DISPLACEMENT,
  MODE_PC_INDEX,
  MODE_IMMEDIATE,
  MODE_CCR,
  MODE_SR,
  MODE_USP,
  MODE_LIST
} Mode;

/* Where an operand goes. Whatever its mode needs follows the opcode. */
typedef enum {
  FIELD_ABSENT,
  FIELD_EA,          /* bits 5-0 */
  FIELD_DESTINATION, /* bits 11-6, as MOVE has them */
  FIELD_LOW,         /* a register in bits 2-0 */
  FIELD_HIGH,        /* in bits 11-9 */
  FIELD_IMPLIED,
  FIELD_QUICK,      /* 1-8 in bits 11-9 */
  FIELD_BYTE,       /* bits 7-0 */
  FIELD_VECTOR,     /* bits 3-0 */
  FIELD_BIT_NUMBER, /* the next word */
  FIELD_BRANCH,     /* bits 7-0, or else the next word */
  FIELD_LOOP,       /* the next word */
  FIELD_LIST        /* the next word, before those of the other operand */
} Field;

typedef struct {
  Field field;
  uint32_t modes; /* a bit for each */
} OperandForm;

/* They are byte counts, and also bits of a set. */
typedef enum { SIZE_NONE = 0, SIZE_BYTE = 1, SIZE_WORD = 2, SIZE_LONG = 4 } Size;

typedef enum {
  SIZED_BY_ENTRY,
  SIZED_SILENTLY, /* likewise, and TUTOR does not show it */
  SIZED_AT_6,     /* bits 7-6: byte, word, long */
  LONG_AT_6,
  LONG_AT_8,
  SIZED_BY_TARGET /* the suffix is that of the displacement or the address */
} Sizing;

typedef enum { CPU_68000 = 1 } Cpu;

typedef struct {
  const char *name;    /* one that ends in * takes a condition there, which goes in bits 11-8 */
  const char *generic; /* that may be written in its place, or null */
  uint16_t bits;
  Size size;         /* with no suffix */
  uint32_t suffixes; /* that it may have */
  Sizing sizing;
  OperandForm operands[2];
  uint32_t cpus;
} Instruction;

/* Where several fit, the first is the best. It ends with a null name. */
extern const Instruction dtack_instructions[];
extern const char *const dtack_condition_names[16];

enum { DTACK_LONGEST_INSTRUCTION = 10, FIRST_TRUE_BRANCH_CONDITION = 2 };

static inline bool dtack_fits_signed(uint32_t value, uint32_t bits) {
  return value + (1U << (bits - 1)) < 1U << bits;
}

static inline bool dtack_mode_allowed(const OperandForm *form, Mode mode, Size size) {
  return form->modes >> mode & 1 && !(mode == MODE_ADDRESS_REGISTER && size == SIZE_BYTE);
}

/* MOVEM counts its registers from the other end with -(An). */
static inline uint32_t dtack_reversed_list(uint32_t list) {
  uint32_t reversed = 0;
  for (uint32_t i = 0; i < 16; i++) reversed |= (list >> i & 1) << (15 - i);
  return reversed;
}

#endif
