/* The user's Verilog and how its ports are wired, as the board file gives them. */
#ifndef DTACK_RTL_BRIDGE_DESIGN_H
#define DTACK_RTL_BRIDGE_DESIGN_H

#include "bus/error.h"

/* Neighbouring nets of one group, or a constant. */
typedef struct {
  uint32_t group;
  uint32_t shift;
  uint32_t width; /* 0 for a constant, which fits any port that can hold it */
  uint32_t constant;
  bool drivable; /* by glue */
} dtack_net_range;

typedef struct {
  dtack_origin origin;
  char *port;
  bool sliced; /* only bits `high` to `low` of the port */
  uint32_t high;
  uint32_t low;
  bool inverted;
  char *net_name;
  dtack_net_range nets;
} dtack_wire;

enum { DTACK_MAX_SOURCES = 256 };

typedef struct {
  dtack_origin origin;
  const char *name;
  const char *folder; /* what the file names are relative to */
  char *files[DTACK_MAX_SOURCES];
  uint32_t file_count;
  char *top;
  dtack_wire *wires;
  uint32_t wire_count;
} dtack_design;

/* Receives what a person waiting for the build would want to know. `say` may be null. */
typedef struct {
  void (*say)(void *context, const char *text);
  void *context;
} dtack_notifier;

static inline void dtack_notify(const dtack_notifier *notifier, const char *text) {
  if (notifier->say) notifier->say(notifier->context, text);
}

#endif
