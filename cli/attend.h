/* Stands between a running board and the person or the pipe at the keyboard. */
#ifndef DTACK_CLI_ATTEND_H
#define DTACK_CLI_ATTEND_H

#include "board/parts.h"

/* Before the board runs. */
void attend_begin(dtack_board *board);

typedef enum {
  BOARD_IS_BUSY,
  BOARD_IS_IDLE,
  BOARD_IS_STARVED /* it waits for a key, and the input has ended */
} Attendance;

/* Call it after each slice. It passes on the ABORT key, and may sleep while the firmware waits. */
Attendance attend(dtack_board *board, bool may_sleep);

#endif
