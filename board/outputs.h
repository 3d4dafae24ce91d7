/* Makes sure, before any output is opened, that none of them is going to destroy something. */
#ifndef DTACK_BOARD_OUTPUTS_H
#define DTACK_BOARD_OUTPUTS_H

#include "board/board.h"
#include "rtl_bridge/host.h"
#include "waves/output.h"

/* Each path that is not null can be written, and is neither one of the inputs nor another output. */
bool dtack_check_output_paths(const char *const *outputs, size_t count, char *const *inputs,
                              uint32_t input_count, dtack_error *error);

/* The same for the files of a recording. */
bool dtack_check_outputs(const dtack_recording *recording, char *const *inputs, uint32_t input_count,
                         dtack_error *error);

#endif
