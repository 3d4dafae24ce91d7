/* A finding in the designer's own terms. */
#ifndef DTACK_CHECK_WORDING_H
#define DTACK_CHECK_WORDING_H

#include "check/results.h"

typedef struct {
  const dtack_board *board;
  uint64_t half_period;
  const dtack_finding *finding;
  const dtack_sighting *seen;
  dtack_facts facts;
  const dtack_results *results; /* null if the one cycle is all that is known */
} dtack_evidence;

/* A dtack_error is the library's buffer for text. */
typedef struct {
  dtack_error title;
  dtack_error expected;
  dtack_error happened;
  dtack_error cause;
} dtack_words;

void dtack_word_finding(const dtack_evidence *evidence, dtack_words *words);

#endif
