/* The user's terminal: the far end of the serial line, the progress line, and Ctrl-C. */
#ifndef DTACK_CLI_CONSOLE_H
#define DTACK_CLI_CONSOLE_H

#include <stddef.h>

#include "bus/error.h"
#include "devices/terminal.h"

dtack_terminal console_terminal(void);

/* From here on a signal only sets what console_interrupted returns. */
void console_catch_signals(void);
void console_let_signals_end_reads(bool may);
bool console_interrupted(void);

/* If that was Ctrl-C, forgets it and returns true. */
bool console_forgive_ctrl_c(void);

double console_seconds(void);

/* Shown on a terminal only, from the second second on, and never in the middle of the firmware's own line. */
void console_progress(const char *format, ...) DTACK_PRINTF(1);
void console_clear_progress(void);

bool console_is_interactive(void);

/* With `lines`, any line end reaches the firmware as CR. `special` is a key that never does, or -1. */
void console_treat_keys(bool lines, int32_t special);

/* Whether that key has been typed or, from a pipe, is next. */
bool console_take_special_key(void);
bool console_has_lone_typed_key(void);
bool console_input_ended(void);
void console_wait_for_key(uint32_t milliseconds);

/* For the monitor, which shares the input with the firmware. A key below 0 is none. */
void console_put_back(int32_t key);
void console_drop_keys(void);
bool console_read_line(char *line, size_t size); /* false at the end; a longer line is cut */
void console_release_keyboard(void);

/* Puts the terminal back as it was. If `more_follows`, it ends a line that the firmware left open. */
void console_finish(bool more_follows);

#endif
