/* What the board file has happen at given times: its `drive` and `press` lines. */
#ifndef DTACK_BOARD_TIMETABLE_H
#define DTACK_BOARD_TIMETABLE_H

#include "board/parts.h"

/* The devices must be there already. */
bool dtack_read_timetable(dtack_board *board, dtack_error *error);

/* For a board that is to run no firmware. */
void dtack_clear_timetable(dtack_board *board);

bool dtack_timetable_has_more(const dtack_board *board);

/* The board's first button, or null. */
dtack_device *dtack_abort_button(dtack_board *board);

/* `when` is a clock or a time from power-on, or null for now. */
bool dtack_press(dtack_board *board, dtack_device *button, const char *when, dtack_error *error);

#endif
