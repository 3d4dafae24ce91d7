/* Guesses the devices of a board, and the net of each port, from the ports of its glue. */
#ifndef DTACK_BOARD_GUESS_H
#define DTACK_BOARD_GUESS_H

#include "board/ini.h"
#include "rtl_bridge/ports.h"

/* Besides [board], [glue] and an oscillator. */
enum { DTACK_MOST_GUESSED_DEVICES = DTACK_MAX_SECTIONS - 3 };

typedef struct {
  char name[48];
  const char *kind; /* rom, ram, pit, acia, or null for one that dtack does not have */
} dtack_guessed_device;

/* One line of the glue's section. */
typedef struct {
  const dtack_port *port;
  char slice[32];
  char net[64]; /* empty if it is left unwired */
  const char *reason;
} dtack_guessed_wire;

typedef struct {
  dtack_guessed_device devices[DTACK_MOST_GUESSED_DEVICES];
  uint32_t device_count;
  bool has_oscillator;
  dtack_guessed_wire wires[3 * DTACK_MAX_PORTS];
  uint32_t wire_count;
} dtack_guess;

/* `guess` must be zeroed. Every input is wired, if only to a constant. */
void dtack_guess_board(const dtack_ports *ports, dtack_guess *guess);

#endif
