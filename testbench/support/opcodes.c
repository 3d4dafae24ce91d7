#include "cpu/steps.h"
#include "testbench/support/support.h"

bool cpu_runs(uint32_t opcode) { return dtack_microcode[dtack_microcode_entry[opcode]].op != OP_UNDEFINED; }
