#include "devices/power_on.h"

#include "bus/drive.h"

enum { RELEASE_EDGE = 20 };

const dtack_drive *dtack_power_on_tick(void *self, dtack_edge edge, const dtack_pins *pins) {
  dtack_socket *socket = self;
  (void)pins;
  dtack_begin_tick(socket, edge);
  const bool holding = socket->edges <= RELEASE_EDGE;
  dtack_pull_low(&socket->drive, DTACK_CONTROL, holding ? DTACK_PIN_RESET | DTACK_PIN_HALT : 0);
  socket->wake = holding ? RELEASE_EDGE : DTACK_NEVER;
  return &socket->drive;
}
