/* What a chip shows the board. Besides what it drives, it says when it next has to be called, so that an
 * idle chip costs nothing. A caller that simply delivers every edge and every change can ignore that. */
#ifndef DTACK_BUS_SOCKET_H
#define DTACK_BUS_SOCKET_H

#include <stdbool.h>

#include "bus/pins.h"

#define DTACK_NEVER UINT64_MAX

typedef struct {
  dtack_drive drive;
  uint64_t edges; /* of the chip's clock before this call, delivered or not; even ones rise */
  uint64_t wake;  /* the next edge that must be delivered, or DTACK_NEVER */

  /* A change on any of these pins calls for DTACK_SETTLE. */
  uint32_t watch[DTACK_GROUPS]; /* always; fixed before the chip is attached */
  uint32_t listen[DTACK_OWN];   /* while `listening` */
  bool listening;
} dtack_socket;

/* The first thing that a chip's tick does. */
static inline void dtack_begin_tick(dtack_socket *socket, dtack_edge edge) {
  socket->drive.changed = 0;
  if (edge != DTACK_SETTLE) socket->edges++;
}

#endif
