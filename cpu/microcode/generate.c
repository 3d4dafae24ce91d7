/* Prints the microcode as C. The build runs this; see cpu/steps.h. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "cpu/microcode/instructions.h"

/* Appends a program to the table being printed, and returns where it starts. */
static uint32_t print_program(const Program *p, uint32_t *steps_so_far) {
  for (uint32_t i = 0; i < p->length; i++)
    printf("{%d,%d,%d,%d},", p->steps[i].op, p->steps[i].a, p->steps[i].b, p->steps[i].c);
  printf("\n");
  *steps_so_far += p->length;
  return *steps_so_far - p->length;
}

static void print_entries(const char *declaration, const uint32_t *entries, uint32_t count) {
  printf("const uint32_t %s = {", declaration);
  for (uint32_t i = 0; i < count; i++) printf("%s%" PRIu32 ",", i % 16 ? "" : "\n", entries[i]);
  printf("\n};\n");
}

int main(void) {
  static uint32_t entries[OPCODES];
  uint32_t routines[ROUTINE_COUNT];
  uint32_t steps = 0;

  printf(
      "/* Generated from cpu/microcode/. */\n#include \"cpu/steps.h\"\nconst Step dtack_microcode[] = {\n");
  for (uint32_t which = 0; which < ROUTINE_COUNT; which++) {
    Program program = {.length = 0};
    write_routine(&program, (Routine)which);
    routines[which] = print_program(&program, &steps);
  }
  for (uint32_t opcode = 0; opcode < OPCODES; opcode++) {
    Program program = {.length = 0};
    write_opcode(&program, opcode);
    entries[opcode] = print_program(&program, &steps);
  }
  printf("};\n");
  print_entries("dtack_microcode_routine[ROUTINE_COUNT]", routines, ROUTINE_COUNT);
  print_entries("dtack_microcode_entry[OPCODES]", entries, OPCODES);
  return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_SUCCESS : EXIT_FAILURE;
}
