/* Decides that a run is over, and says why. */
#ifndef DTACK_BOARD_ENDING_H
#define DTACK_BOARD_ENDING_H

#include "board/parts.h"

/* With no fall of AS for this long, the CPU may be stuck. */
enum { DTACK_QUIET_CLOCKS = 32 };

/* Call at every clock from then on. */
void dtack_examine_stall(dtack_board *board);

/* For a CPU in STOP: whether a device or a fault is set to wake it. */
bool dtack_wake_expected(const dtack_board *board);

/* Whether the CPU is in STOP and only a key can wake it. */
bool dtack_board_waits_for_key(const dtack_board *board);

void dtack_end_with_loop(dtack_board *board);
void dtack_end_with_glue(dtack_board *board, const dtack_glue_chip *chip);

/* The clocks that the program took. If it has stopped, that is from the first fall of AS to the last, which
 * leaves out the reset and the time spent making sure that nothing wakes it. */
uint64_t dtack_board_program_clocks(const dtack_board *board);

#endif
