#include "waves/words.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "bus/drive.h"

dtack_phrase dtack_phrase_of(const char *format, ...) {
  dtack_phrase result;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(result.text, sizeof result.text, format, arguments);
  va_end(arguments);
  return result;
}

const char *dtack_purpose_name(dtack_purpose purpose) {
  static const char *const names[] = {"prefetch", "operand", "stack", "vector", "acknowledge"};
  return names[purpose];
}

const char *dtack_ending_name(dtack_ending ending) {
  static const char *const names[] = {"DTACK", "VPA", "BERR", "retry", "address error", "unfinished"};
  return names[ending];
}

const char *dtack_access_name(const dtack_cycle *cycle) {
  static const char *const names[2][2] = {{"read.b", "read.w"}, {"write.b", "write.w"}};
  return names[cycle->write][cycle->size != 1];
}

const char *dtack_space_name(uint32_t fc) {
  static const char *const names[] = {"space 0", "user data",       "user program",       "space 3",
                                      "space 4", "supervisor data", "supervisor program", "CPU space"};
  return names[fc & 7];
}

dtack_phrase dtack_exception_name(const dtack_exception *exception) {
  static const char *const names[] = {
      "reset", "",      "bus error",           "address error", "illegal instruction", "zero divide",
      "CHK",   "TRAPV", "privilege violation", "trace",         "line A opcode",       "line F opcode"};
  const uint32_t vector = exception->vector;
  const int level = exception->level;
  if (exception->long_frame && vector == DTACK_VECTOR_RESET)
    return dtack_phrase_of("bad retry (HALT did not outlast BERR)");
  if (level && vector == DTACK_VECTOR_SPURIOUS)
    return dtack_phrase_of("spurious interrupt at level %d", level);
  if (level && vector == DTACK_VECTOR_UNINITIALISED)
    return dtack_phrase_of("uninitialised interrupt at level %d", level);
  if (level) return dtack_phrase_of("level %d interrupt", level);
  if (vector < DTACK_COUNT(names)) return dtack_phrase_of("%s", names[vector]);
  if (vector >= DTACK_VECTOR_TRAP) return dtack_phrase_of("TRAP #%" PRIu32, vector - DTACK_VECTOR_TRAP);
  return dtack_phrase_of("trap sent to an autovector, as VPA ended the first fetch of the last handler");
}

dtack_phrase dtack_fault_phrase(const dtack_exception *fault) {
  return dtack_phrase_of("%s %s %s at $%06" PRIX32, dtack_exception_name(fault).text,
                         fault->status & DTACK_STATUS_READ ? "reading" : "writing",
                         dtack_space_name(fault->status), fault->address % DTACK_ADDRESS_SPACE);
}

dtack_phrase dtack_double_fault_phrase(const dtack_exception *first, const dtack_exception *second) {
  if (!first->long_frame)
    return dtack_phrase_of("double fault: %s, during reset", dtack_fault_phrase(second).text);
  return dtack_phrase_of("double fault: %s, while taking the %s", dtack_fault_phrase(second).text,
                         dtack_fault_phrase(first).text);
}

dtack_phrase dtack_cycle_phrase(const dtack_cycle *cycle) {
  if (cycle->purpose == DTACK_FOR_ACKNOWLEDGE)
    return dtack_phrase_of("acknowledge of interrupt level %" PRIu32, cycle->address >> 1 & 7);
  return dtack_phrase_of("%s %s of %s at $%06" PRIX32, cycle->size == 1 ? "byte" : "word",
                         cycle->write ? "write" : "read", dtack_space_name(cycle->fc), cycle->address);
}

const char dtack_cycle_heading[] =
    "#    clock  fc  address  access   data  waits  ended          why          device";

dtack_phrase dtack_cycle_line(const dtack_cycle *cycle, const char *devices) {
  const bool moved_data = cycle->write || cycle->ending == DTACK_ENDED_DTACK ||
                          (cycle->ending == DTACK_ENDED_VPA && cycle->purpose != DTACK_FOR_ACKNOWLEDGE);
  char data[8] = "-";
  if (moved_data && (cycle->size == 1 || cycle->purpose == DTACK_FOR_ACKNOWLEDGE))
    snprintf(data, sizeof data, "%02" PRIX32,
             cycle->data >> (cycle->size == 1 && !(cycle->address & 1) ? 8 : 0) & 0xFF);
  else if (moved_data)
    snprintf(data, sizeof data, "%04" PRIX32, cycle->data & 0xFFFF);
  return dtack_phrase_of("%10" PRIu64 "  %2d  %06" PRIX32 "   %-7s  %4s  %5" PRIu32 "  %-13s  %-11s  %s",
                         cycle->clock, cycle->fc, cycle->address, dtack_access_name(cycle), data,
                         cycle->waits, dtack_ending_name(cycle->ending), dtack_purpose_name(cycle->purpose),
                         *devices ? devices : "-");
}
