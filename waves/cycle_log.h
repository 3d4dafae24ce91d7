/* The log: a line for each bus cycle. Every other line starts with #. */
#ifndef DTACK_WAVES_CYCLE_LOG_H
#define DTACK_WAVES_CYCLE_LOG_H

#include <stddef.h>

#include "bus/cycle.h"
#include "waves/output.h"

void dtack_log_heading(dtack_output *log);

/* `devices` are those that were selected. `instruction` is given with its first cycle, and is else empty. */
void dtack_log_cycle(dtack_output *log, const dtack_cycle *cycle, const char *devices,
                     const char *instruction);

/* `handler` is the symbol there, or empty. */
void dtack_log_exception(dtack_output *log, const dtack_exception *exception, const char *handler);

void dtack_log_note(dtack_output *log, uint64_t clock, const char *text);

#endif
