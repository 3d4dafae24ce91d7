#include "testbench/conformance/errata.h"

#include "bus/drive.h"

enum { POSTINCREMENT_MODE = 3, CMPM_MASK = 0xF138, CMPM = 0xB108, SUPERVISOR = 0x2000 };

static uint32_t *address_register(dtack_registers *registers, uint32_t number, bool supervisor) {
  if (number < 7) return &registers->a[number];
  return supervisor ? &registers->ssp : &registers->usp;
}

bool correct_postincrement(Case *test) {
  const uint32_t opcode = test->initial.registers.prefetch[0];
  if ((opcode >> 3 & 7) != POSTINCREMENT_MODE && (opcode & CMPM_MASK) != CMPM) return false;
  const bool supervisor = test->initial.registers.sr & SUPERVISOR;
  const uint32_t before = *address_register(&test->initial.registers, opcode & 7, supervisor);
  uint32_t *after = address_register(&test->final.registers, opcode & 7, supervisor);
  if (!(before & 1) || *after != before + 2) return false;
  for (const Cycle *cycle = test->cycles; cycle < test->cycles + test->cycle_count; cycle++)
    if (!cycle->strobes && !cycle->write && cycle->address == (before & DTACK_ADDRESS_LINES)) {
      *after = before;
      return true;
    }
  return false;
}
