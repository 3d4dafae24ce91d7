/* The one point on which the cases contradict the pin traces, which outrank them. */
#ifndef DTACK_TESTBENCH_ERRATA_H
#define DTACK_TESTBENCH_ERRATA_H

#include "testbench/conformance/case_file.h"

/* When a read through (An)+ takes an address error, the cases have An moved on by a word and both models
 * of the die leave it alone. For such a case this sets the wanted An to its initial value, and returns
 * true. It looks only at the case, never at our result. */
bool correct_postincrement(Case *test);

#endif
