/* The nets of a board and the chips on them: who drives what, settling, and whose clock is due. */
#ifndef DTACK_BUS_NETS_H
#define DTACK_BUS_NETS_H

#include "bus/drive.h"
#include "bus/socket.h"

enum { DTACK_MAX_CHIPS = 32, DTACK_SETTLING_ROUNDS = 200 };

typedef const dtack_drive *dtack_tick(void *self, dtack_edge edge, const dtack_pins *pins);

typedef struct {
  const char *name;
  void *self;
  dtack_tick *tick;
  dtack_socket *socket;
  uint64_t half_period; /* of its clock, in picoseconds; 0 if it asks for no edges by `wake` */
  bool overrides;       /* what it drives wins over every other chip */
} dtack_chip;

/* Up to 32 nets. Where drivers disagree, low wins. */
typedef struct {
  uint32_t driven;
  uint32_t contended;
  uint32_t beneath;  /* the levels as they would be with no overriding chip */
  uint32_t keeps;    /* undriven nets that hold their last level; the others are pulled up */
  uint32_t drivers;  /* bit n: chip n drives at least one of them */
  uint32_t watchers; /* bit n: chip n watches at least one */
} dtack_net_group;

typedef struct {
  dtack_pins pins;
  dtack_net_group group[DTACK_GROUPS];
  const dtack_drive *drive[DTACK_MAX_CHIPS];
  dtack_chip chip[DTACK_MAX_CHIPS];
  uint32_t chip_count;
  uint32_t overriding;  /* chips */
  uint64_t half_period; /* of CLK */
  uint64_t edges;       /* of CLK so far; edge n is at n half periods */
  uint64_t now;         /* picoseconds */
  uint64_t next_wake;   /* no chip is due before this time */
  dtack_pins restless;  /* after a failure to settle, the nets that were still changing */
} dtack_nets;

void dtack_nets_init(dtack_nets *nets, uint64_t half_period);

/* The CPU is chip 0. The run loop clocks it, and passes what it changed to dtack_nets_take. */
void dtack_nets_attach_cpu(dtack_nets *nets, const dtack_drive *drive);

/* Returns the chip's number. */
uint32_t dtack_nets_attach(dtack_nets *nets, dtack_chip chip);

/* Notes what a chip has just changed. Returns those groups, for dtack_nets_settle. */
DTACK_INLINE uint32_t dtack_nets_take(dtack_nets *nets, uint32_t number, const dtack_drive *drive) {
  for (uint32_t left = drive->changed; left; left &= left - 1) {
    const uint32_t g = dtack_lowest_bit(left);
    nets->group[g].drivers = (nets->group[g].drivers & ~(1U << number)) | (uint32_t)(drive->enable[g] != 0)
                                                                              << number;
  }
  return drive->changed;
}

/* Calls a chip with DTACK_SETTLE, which also brings it up to the present. Returns the groups it changed. */
uint32_t dtack_nets_call(dtack_nets *nets, uint32_t number);

/* Delivers the edges that chips have asked for at `now`. Returns the groups they changed. */
uint32_t dtack_nets_clock_due_chips(dtack_nets *nets);

/* Makes next_wake exact. */
void dtack_nets_find_next_wake(dtack_nets *nets);

/* Resolves the groups and calls their watchers until nothing changes. False if that never happens. */
bool dtack_nets_settle(dtack_nets *nets, uint32_t groups);

#endif
