/* Reads a `type = verilog` section. */
#ifndef DTACK_BOARD_WIRING_H
#define DTACK_BOARD_WIRING_H

#include "board/config.h"
#include "rtl_bridge/design.h"

/* `design` must be zeroed, and freed whatever the result. */
bool dtack_read_design(const dtack_config *config, const dtack_section *section, dtack_design *design,
                       dtack_error *error);
void dtack_free_design(dtack_design *design);

#endif
