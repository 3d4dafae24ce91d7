/* A crystal oscillator: OUT follows the chip's own clock. */
#ifndef DTACK_DEVICES_OSCILLATOR_H
#define DTACK_DEVICES_OSCILLATOR_H

#include "bus/socket.h"

typedef enum { DTACK_OSCILLATOR_OUT = 1 << 1 } dtack_oscillator_pin;

typedef struct {
  dtack_socket socket;
  uint32_t group;
} dtack_oscillator;

const dtack_drive *dtack_oscillator_tick(void *self, dtack_edge edge, const dtack_pins *pins);

#endif
