/* What a chip shows the board. Besides what it drives, it says when it next has to be called, so that an
 * idle chip costs nothing. A caller that simply delivers every edge and every change can ignore that. */
#ifndef DTACK_BUS_SOCKET_H
#define DTACK_BUS_SOCKET_H

#include "bus/pins.h"

#define DTACK_NEVER UINT64_MAX

typedef struct {
  dtack_drive drive;
  uint32_t watch[DTACK_GROUPS]; /* a change on one of these pins calls for DTACK_SETTLE */
  uint32_t watch_changed;       /* bit g: watch[g] has been altered; the board clears it */
  uint64_t edges;               /* of the chip's clock before this call, delivered or not; even ones rise */
  uint64_t wake;                /* the next edge that must be delivered, or DTACK_NEVER */
} dtack_socket;

static inline void dtack_watch(dtack_socket *socket, uint32_t group, uint32_t pins) {
  if (socket->watch[group] == pins) return;
  socket->watch[group] = pins;
  socket->watch_changed |= 1U << group;
}

/* The first thing that a chip's tick does. */
static inline void dtack_begin_tick(dtack_socket *socket, dtack_edge edge) {
  socket->drive.changed = 0;
  if (edge != DTACK_SETTLE) socket->edges++;
}

#endif
