/* A debounced button that requests an interrupt. A press sets a flip-flop, and the acknowledge of its level
 * clears it, so each press is taken once. Its clock is the CPU's. */
#ifndef DTACK_DEVICES_BUTTON_H
#define DTACK_DEVICES_BUTTON_H

#include "bus/socket.h"

typedef enum { DTACK_BUTTON_IRQ = 1 << 1 } dtack_button_pin;

enum { DTACK_MAX_PRESSES = 256 };

typedef struct {
  dtack_socket socket;
  uint32_t group;
  uint32_t level;
  bool requesting;
  bool held; /* so that no acknowledge ends the request */
  bool acknowledged;
  uint64_t presses[DTACK_MAX_PRESSES]; /* edges, the soonest last */
  uint32_t press_count;
} dtack_button;

/* Call it with DTACK_SETTLE afterwards. False if there is no room. */
bool dtack_button_press_at(dtack_button *button, uint64_t clock);

const dtack_drive *dtack_button_tick(void *self, dtack_edge edge, const dtack_pins *pins);

#endif
