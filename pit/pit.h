/* The MC68230 parallel interface/timer: its bus interface, its timer and port C.
 *
 *        D7-D0 <->+-------+<-- CS TIACK
 *      RS5-RS1 -->| 68230 |<-- TIN
 *    R/W RESET -->|       |--> TOUT
 *          CLK -->+-------+--> DTACK
 *
 * RS5-RS1 are A5-A1 and D7-D0 are the chosen byte lane. DTACK, R/W and RESET are the bus's. The pins on the
 * right are bits of the chip's own group.
 *
 *   dtack_pit pit;
 *   dtack_pit_init(&pit, DTACK_OWN, DTACK_LANE_LOWER);
 *   for (uint64_t edge = 0;; edge++) {
 *     dtack_pit_tick(&pit, edge % 2 ? DTACK_FALL : DTACK_RISE, &pins);
 *     pins.level[DTACK_OWN] = my_decoder_selects_it(&pins) ? ~(uint32_t)DTACK_PIT_CS : UINT32_MAX;
 *     const dtack_drive *out = dtack_pit_tick(&pit, DTACK_SETTLE, &pins);
 *     my_timer_request = out->enable[DTACK_OWN] & ~out->level[DTACK_OWN] & DTACK_PIT_TOUT;
 *   }
 *
 * The struct is plain data, so a copy of it is a snapshot. Its members are private. */
#ifndef DTACK_PIT_PIT_H
#define DTACK_PIT_PIT_H

#include "bus/socket.h"
#include "pit/timer.h"

typedef enum {
  DTACK_PIT_CS = 1 << 0,
  DTACK_PIT_TIN = 1 << 10,  /* PC2 */
  DTACK_PIT_TOUT = 1 << 11, /* PC3 */
  DTACK_PIT_TIACK = 1 << 15 /* PC7 */
} dtack_pit_pin;

typedef enum { DTACK_PIT_NO_ACCESS, DTACK_PIT_READ, DTACK_PIT_WRITE, DTACK_PIT_ACKNOWLEDGE } dtack_pit_access;

typedef struct {
  dtack_socket socket;
  dtack_pit_timer timer;
  uint32_t group;
  dtack_lane lane;
  uint64_t edges_done;
  uint64_t last_tin_change;
  bool tin_sampled;
  uint8_t port_c; /* pin levels */
  uint8_t registers[32];

  dtack_pit_access access;
  bool selected;
  bool dtack;
  uint8_t falls; /* since the access was recognised, counting that edge */
  uint8_t rs;
  uint8_t data;
  uint64_t answered_at; /* the edge that last asserted DTACK */
  uint64_t ready_at;    /* the first edge that can recognise an access */
} dtack_pit;

void dtack_pit_init(dtack_pit *pit, uint32_t own_group, dtack_lane lane);

/* Edges are those of the PI/T's CLK. They must alternate, starting with DTACK_RISE. */
const dtack_drive *dtack_pit_tick(dtack_pit *pit, dtack_edge edge, const dtack_pins *pins);

#endif
