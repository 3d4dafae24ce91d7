/* What a board file says, checked and typed. See docs/board-file.md. */
#ifndef DTACK_BOARD_CONFIG_H
#define DTACK_BOARD_CONFIG_H

#include "board/ini.h"
#include "board/units.h"
#include "bus/pins.h"

typedef enum {
  DTACK_RAM,
  DTACK_ROM,
  DTACK_MC68230,
  DTACK_MC6850,
  DTACK_OSCILLATOR,
  DTACK_VERILOG
} dtack_device_type;
typedef enum { DTACK_UNMAPPED_BERR, DTACK_UNMAPPED_DTACK, DTACK_UNMAPPED_HANG } dtack_unmapped;

enum { DTACK_MAX_RANGES = 8, DTACK_EVERY_SPACE = 0x7F };

typedef struct {
  const char *name;
  uint32_t pin; /* in the device's own group */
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
  uint32_t function_codes; /* a bit for each that it answers */
  uint32_t size;
  uint32_t boot_cycles;
  uint32_t waits;
  bool glue_gives_dtack; /* wait = glue */
  uint64_t access;       /* picoseconds, or 0 */
  const dtack_entry *image;
  dtack_lane lane;
  uint32_t level; /* of its interrupt, or 0 */
  bool vectored;
  uint64_t hertz; /* 0: the CPU's clock */
  uint32_t baud;
  bool on_terminal;
} dtack_device_config;

typedef struct {
  dtack_ini ini;
  char *path;   /* null for the bare board */
  char *folder; /* what names in the file are relative to */
  const dtack_section *board;
  uint64_t hertz;
  dtack_unmapped unmapped;
  uint64_t glue_delay; /* picoseconds */
  uint32_t timeout;    /* clocks */
  dtack_device_config devices[DTACK_MAX_SECTIONS];
  uint32_t device_count;
  const dtack_section *glue[DTACK_MAX_SECTIONS];
  uint32_t glue_count;
} dtack_config;

/* A null path gives the bare board. `config` must be zeroed, and freed whatever the result. */
bool dtack_config_read(dtack_config *config, const char *path, dtack_error *error);
void dtack_config_free(dtack_config *config);

bool dtack_check_cpu_name(const char *name, dtack_error *error);

/* Ends with a null name. */
const dtack_pin_name *dtack_pins_of(dtack_device_type type);

/* The pin of that type's interrupt request, or 0. */
uint32_t dtack_request_pin(dtack_device_type type);

static inline bool dtack_is_memory(const dtack_device_config *device) { return device->type <= DTACK_ROM; }

/* The device that the file means to be at this address, or null. */
const dtack_device_config *dtack_device_at(const dtack_config *config, uint32_t address);

#endif
