/* The sequencer's side of the status register, interrupts and faults: the steps that are seldom run. */
#ifndef DTACK_CPU_STATUS_H
#define DTACK_CPU_STATUS_H

#include "cpu/sequencer.h"
#include "cpu/steps.h"

typedef enum {
  ATTEND_INTERRUPT = 1,  /* sampled by the last prefetch */
  ATTEND_TRACE = 2,      /* T was set when this instruction began */
  ATTEND_OTHER = 4,      /* T is set now, or `in_exception` is to be cleared */
  ATTEND_LEVEL_SHIFT = 4 /* the level of that interrupt */
} Attention;

static inline const Step *routine(Routine which) { return &dtack_microcode[dtack_microcode_routine[which]]; }

/* OP_NEXT when `attention` is set. Returns the exception's routine, or null to run the next instruction. */
const Step *dtack_sequencer_attend(dtack_sequencer *seq);

/* Returns where to go on after `faulted` met a bus or address error. */
const Step *dtack_sequencer_fault(dtack_sequencer *seq, const Step *faulted);

void dtack_sequencer_enter(dtack_sequencer *seq, const Step *step);
void dtack_sequencer_acknowledged(dtack_sequencer *seq);

#endif
