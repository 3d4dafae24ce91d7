#include "devices/oscillator.h"

#include "bus/drive.h"

const dtack_drive *dtack_oscillator_tick(void *self, dtack_edge edge, const dtack_pins *pins) {
  dtack_oscillator *oscillator = self;
  dtack_socket *socket = &oscillator->socket;
  (void)pins;
  dtack_begin_tick(socket, edge);
  dtack_drive_group(&socket->drive, oscillator->group, socket->edges % 2 ? DTACK_OSCILLATOR_OUT : 0,
                    DTACK_OSCILLATOR_OUT);
  socket->wake = socket->edges;
  return &socket->drive;
}
