/* 16-bit static RAM and ROM. They have no clock and give no DTACK.
 *
 * CS selects the whole device. CS_UPPER and CS_LOWER select its byte lanes; where they are not wired, RAM
 * takes UDS and LDS instead. ROM has no write pin, so it drives the bus whenever it is selected. */
#ifndef DTACK_DEVICES_MEMORY_H
#define DTACK_DEVICES_MEMORY_H

#include <stdbool.h>

#include "bus/socket.h"

typedef enum {
  DTACK_MEMORY_CS = 1 << 0,
  DTACK_MEMORY_CS_UPPER = 1 << 1,
  DTACK_MEMORY_CS_LOWER = 1 << 2
} dtack_memory_pin;

typedef struct {
  dtack_socket socket;
  uint8_t *bytes; /* the caller's */
  uint32_t size;
  uint32_t base; /* the address of bytes[0] */
  uint32_t group;
  uint32_t wired; /* the selects that are in use */
  bool writable;
  bool steady; /* the bus is known to stand still while it is selected */
  bool selected;
  uint32_t lanes; /* the data lines that it is reading or writing */
} dtack_memory;

/* Set every member but the socket first. */
void dtack_memory_init(dtack_memory *memory);

const dtack_drive *dtack_memory_tick(void *self, dtack_edge edge, const dtack_pins *pins);

/* Outside its own range the device sees only the low address lines, as the chip would. */
static inline uint32_t dtack_memory_offset(const dtack_memory *memory, uint32_t address) {
  const uint32_t offset = address - memory->base;
  return offset <= memory->size - 1 ? offset : address % memory->size;
}

#endif
