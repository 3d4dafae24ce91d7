#include "bus/error.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void append(dtack_error *error, const char *format, va_list arguments) {
  static const char cut[] = " [...]";
  const size_t used = strlen(error->message);
  const size_t room = sizeof error->message - used;
  if ((size_t)vsnprintf(error->message + used, room, format, arguments) >= room)
    memcpy(error->message + sizeof error->message - sizeof cut, cut, sizeof cut);
}

void dtack_explain(dtack_error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  append(error, format, arguments);
  va_end(arguments);
}

bool dtack_fail(dtack_error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  error->message[0] = '\0';
  append(error, format, arguments);
  va_end(arguments);
  return false;
}

bool dtack_fail_at(dtack_error *error, dtack_origin origin, const char *format, ...) {
  if (origin.line)
    dtack_fail(error, "%s:%" PRIu32 ": ", origin.file, origin.line);
  else
    dtack_fail(error, "%s: ", origin.file);
  va_list arguments;
  va_start(arguments, format);
  append(error, format, arguments);
  va_end(arguments);
  return false;
}

bool dtack_out_of_memory(dtack_error *error) { return dtack_fail(error, "out of memory"); }

enum { LONGEST_COMPARED = 127 };

static uint32_t least(uint32_t a, uint32_t b) { return a < b ? a : b; }

static uint32_t edit_distance(const char *a, const char *b) {
  uint32_t row[LONGEST_COMPARED + 1];
  uint32_t length = 0;
  for (row[0] = 0; b[length] && length < LONGEST_COMPARED; length++) row[length + 1] = length + 1;
  for (uint32_t i = 0; a[i] && i < LONGEST_COMPARED; i++) {
    uint32_t diagonal = row[0]++;
    for (uint32_t k = 0; k < length; k++) {
      const uint32_t replaced = diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[k]));
      diagonal = row[k + 1];
      row[k + 1] = least(replaced, least(row[k], row[k + 1]) + 1);
    }
  }
  return row[length];
}

void dtack_suggestion_offer(dtack_suggestion *suggestion, const char *name) {
  const uint32_t distance = edit_distance(suggestion->given, name);
  if (suggestion->best[0] && distance >= suggestion->distance) return;
  snprintf(suggestion->best, sizeof suggestion->best, "%s", name);
  suggestion->distance = distance;
}

void dtack_suggestion_explain(const dtack_suggestion *suggestion, dtack_error *error) {
  if (suggestion->best[0]) dtack_explain(error, "; the nearest is '%s'", suggestion->best);
}
