/* A fault to inject, and when. */
#ifndef DTACK_DEVICES_FAULT_H
#define DTACK_DEVICES_FAULT_H

#include "devices/master.h"

typedef enum {
  /* These change how a cycle ends. */
  DTACK_FAULT_BERR,
  DTACK_FAULT_RETRY,
  DTACK_FAULT_WAIT,
  DTACK_FAULT_NO_ANSWER,
  /* These can begin at any time. */
  DTACK_FAULT_HALT,
  DTACK_FAULT_STEP,
  DTACK_FAULT_IRQ,
  DTACK_FAULT_RESET,
  DTACK_FAULT_MASTER
} dtack_fault_kind;

enum { DTACK_AUTOVECTOR = -1, DTACK_NO_VECTOR = -2 };

typedef struct {
  dtack_fault_kind kind;
  uint32_t amount; /* retries, clocks, cycles to step, or the level */
  int32_t vector;  /* of an interrupt */
  dtack_master_job job;

  uint64_t clock;  /* not before this */
  bool on_cycle;   /* otherwise it fires at `clock`, once */
  uint32_t lowest; /* address */
  uint32_t highest;
  uint8_t function_codes; /* a bit for each */
  bool reads;
  bool writes;
  uint64_t first_match; /* it fires on these matches, counted from 1 */
  uint64_t last_match;
} dtack_fault;

#endif
