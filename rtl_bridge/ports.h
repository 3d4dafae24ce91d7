/* The top module's ports, and whether the wiring fits them. */
#ifndef DTACK_RTL_BRIDGE_PORTS_H
#define DTACK_RTL_BRIDGE_PORTS_H

#include "rtl_bridge/design.h"

typedef enum { DTACK_INPUT, DTACK_OUTPUT, DTACK_INOUT } dtack_direction;

enum { DTACK_MAX_PORTS = 512, DTACK_WIDEST_PORT = 256 };

typedef struct {
  char name[128];
  dtack_direction direction;
  uint32_t low; /* as declared */
  uint32_t width;
} dtack_port;

typedef struct {
  dtack_port port[DTACK_MAX_PORTS];
  uint32_t count;
  bool some_range_ascends; /* as in [0:7]; the header does not say which */
} dtack_ports;

/* Reads them from the C++ header that Verilator made for the top module. */
bool dtack_ports_read(dtack_ports *ports, const char *header, const dtack_design *design, dtack_error *error);

bool dtack_ports_check_wiring(const dtack_ports *ports, const dtack_design *design, dtack_error *error);

/* If `wire` joins that bit of the port, counted from 0, gives its place within the wire. */
bool dtack_wire_covers(const dtack_wire *wire, const dtack_port *port, uint32_t bit, uint32_t *place);

#endif
