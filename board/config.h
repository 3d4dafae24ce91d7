/* What a board file says, checked and typed. See docs/board-file.md. */
#ifndef DTACK_BOARD_CONFIG_H
#define DTACK_BOARD_CONFIG_H

#include "board/ini.h"
#include "board/units.h"
#include "bus/pins.h"
#include "waves/words.h"

typedef enum {
  DTACK_RAM,
  DTACK_ROM,
  DTACK_MC68230,
  DTACK_MC6850,
  DTACK_OSCILLATOR,
  DTACK_BUTTON,
  DTACK_VERILOG
} dtack_device_type;
typedef enum { DTACK_UNMAPPED_BERR, DTACK_UNMAPPED_DTACK, DTACK_UNMAPPED_HANG } dtack_unmapped;

enum { DTACK_MAX_RANGES = 8, DTACK_MAX_REQUESTS = 32, DTACK_EVERY_SPACE = 0x7F };

typedef struct {
  const char *name;
  uint32_t pin; /* in the device's own group; a port has several */
  bool selects;
  bool glue_may_drive;
} dtack_pin_name;

typedef struct {
  const dtack_section *section;
  const char *name;
  dtack_device_type type;
  uint32_t group; /* of its own pins */
  dtack_range at[DTACK_MAX_RANGES];
  uint32_t range_count;    /* 0 if only the glue says where it is */
  uint32_t ignored;        /* address lines; `at` repeats for each of their combinations */
  uint32_t sharers;        /* a bit for this device, and for any that is in its range on the other lane */
  uint32_t function_codes; /* a bit for each that it answers */
  uint32_t size;
  uint32_t boot_cycles;
  uint32_t waits;
  bool glue_gives_dtack; /* wait = glue */
  uint64_t access;       /* picoseconds, or 0 */
  const dtack_entry *image;
  dtack_lane lane;
  uint64_t hertz; /* 0: the CPU's clock */
  uint32_t baud;
  bool on_terminal;
  bool paced;
} dtack_device_config;

/* A pin that requests an interrupt. */
typedef struct {
  const dtack_device_config *device;
  const char *pin_name;
  uint32_t pin;
  uint32_t level;
  uint32_t acknowledge; /* the pin that asks for its vector, or 0 for an autovector */
} dtack_request_config;

typedef struct {
  dtack_ini ini;
  char *path;   /* null for the bare board */
  char *folder; /* what names in the file are relative to */
  const dtack_section *board;
  uint64_t hertz;
  dtack_unmapped unmapped;
  dtack_range vpa;     /* unmapped, but answered with VPA; empty if it ends before it starts */
  uint64_t glue_delay; /* picoseconds */
  uint32_t timeout;    /* clocks */
  dtack_device_config devices[DTACK_MAX_SECTIONS];
  uint32_t device_count;
  dtack_request_config requests[DTACK_MAX_REQUESTS];
  uint32_t request_count;
  const dtack_section *glue[DTACK_MAX_SECTIONS];
  uint32_t glue_count;
} dtack_config;

/* With `text`, that is the board file and `path` only names it. A null path gives the bare board. `config`
 * must be zeroed, and freed whatever the result. */
bool dtack_config_read(dtack_config *config, const char *path, const char *text, dtack_error *error);
void dtack_config_free(dtack_config *config);

bool dtack_check_cpu_name(const char *name, dtack_error *error);

/* Ends with a null name. */
const dtack_pin_name *dtack_pins_of(dtack_device_type type);
uint32_t dtack_pin_named(dtack_device_type type, const char *name); /* or 0 */

/* That of its device, with the pin if the device has two requests. */
dtack_phrase dtack_request_name(const dtack_config *config, uint32_t number);

static inline bool dtack_is_requesting(const dtack_request_config *request, const dtack_pins *pins) {
  return !(pins->level[request->device->group] & request->pin);
}

static inline bool dtack_in_range(dtack_range range, uint64_t address) {
  return address >= range.first && address <= range.last;
}

/* The address lines that take both levels within the range. */
static inline uint32_t dtack_varying_lines(dtack_range range) {
  uint32_t lines = 0;
  while ((range.first ^ range.last) & ~(uint64_t)lines) lines = lines << 1 | 1;
  return lines & ~1U;
}

static inline bool dtack_is_memory(const dtack_device_config *device) { return device->type <= DTACK_ROM; }

/* The device that the file means to be at this address, or null. Of two that share it, the one on its lane.
 */
const dtack_device_config *dtack_device_at(const dtack_config *config, uint32_t address);

#endif
