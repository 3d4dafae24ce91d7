/* The signals of a board's waveform. */
#ifndef DTACK_BOARD_PROBES_H
#define DTACK_BOARD_PROBES_H

#include "board/parts.h"
#include "waves/waveform.h"

typedef struct {
  dtack_wave_bits nets[DTACK_GROUPS];
  const char *state;
  const char *instruction;
  const char *cycle; /* why it runs, and then how it ended if that was badly */
  const char *exception;
} dtack_probes;

void dtack_add_probes(dtack_waveform *wave, const dtack_board *board, const dtack_probes *probes);

/* Brings the nets, and the insides of devices, up to the present. */
void dtack_refresh_probes(dtack_board *board, dtack_probes *probes);

#endif
