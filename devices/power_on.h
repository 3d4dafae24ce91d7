/* The power-on circuit: it holds RESET and HALT low for the ten clocks that the CPU needs. */
#ifndef DTACK_DEVICES_POWER_ON_H
#define DTACK_DEVICES_POWER_ON_H

#include "bus/socket.h"

/* `self` is a zeroed dtack_socket. The pins fall at its first call, so that glue with an asynchronous reset
 * can be shown an edge. */
const dtack_drive *dtack_power_on_tick(void *self, dtack_edge edge, const dtack_pins *pins);

#endif
