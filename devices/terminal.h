/* The far end of a serial line. */
#ifndef DTACK_DEVICES_TERMINAL_H
#define DTACK_DEVICES_TERMINAL_H

#include <stdint.h>

enum { DTACK_NO_KEY_YET = -1, DTACK_NO_MORE_KEYS = -2 };

/* Either function may be null. */
typedef struct {
  void (*send)(void *context, uint8_t byte);
  int32_t (*receive)(void *context); /* a byte, or one of the two above; it must not block */
  void *context;
} dtack_terminal;

#endif
