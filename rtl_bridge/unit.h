/* Writes unit.cpp: the Verilated wrapper and the shim as one translation unit, so that the compiler can
 * inline the first into the second. */
#ifndef DTACK_RTL_BRIDGE_UNIT_H
#define DTACK_RTL_BRIDGE_UNIT_H

#include "rtl_bridge/wrapper.h"

/* Verilator's output must be in the folder `model` under `work`. */
bool dtack_write_unit(const char *work, const dtack_wrapper *wrapper, dtack_error *error);

#endif
