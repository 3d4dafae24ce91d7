#include "pit/registers.h"

#include <string.h>

#include "bus/cycle.h"

/* Ports A and B and H1-H4 are not connected. They have pull-ups, so as inputs they read 1. */
enum { OPEN_PINS = 0xFF, OPEN_HANDSHAKES = 0xF0 };

/* How long TIN may rest before a timer that counts it is taken to have stopped. */
enum { TIN_PATIENCE_EDGES = 2000000 };

void dtack_pit_reset_registers(dtack_pit *pit) {
  memset(pit->registers, 0, PADR);
  pit->registers[PIVR] = pit->registers[TIVR] = DTACK_VECTOR_UNINITIALISED;
  dtack_pit_timer_set_tcr(&pit->timer, 0);
}

static uint8_t port_value(uint8_t latch, uint8_t direction, uint8_t pins) {
  return (uint8_t)((latch & direction) | (pins & ~direction));
}

uint8_t dtack_pit_read(const dtack_pit *pit, uint32_t rs) {
  const uint8_t *stored = pit->registers;
  switch (rs) {
  case PADR:
  case PAAR: return port_value(stored[PADR], stored[PADDR], OPEN_PINS);
  case PBDR:
  case PBAR: return port_value(stored[PBDR], stored[PBDDR], OPEN_PINS);
  case PCDR: return port_value(stored[PCDR], stored[PCDDR], pit->port_c);
  case PSR: return OPEN_HANDSHAKES;
  case TCR: return pit->timer.tcr;
  case CPRH:
  case CPRM:
  case CPRL: return (uint8_t)(pit->timer.preload >> 8 * (CPRL - rs));
  case CNTRH:
  case CNTRM:
  case CNTRL: return (uint8_t)(pit->timer.counter >> 8 * (CNTRL - rs));
  case TSR: return pit->timer.zds;
  default: return stored[rs];
  }
}

void dtack_pit_write(dtack_pit *pit, uint32_t rs, uint8_t value) {
  switch (rs) {
  case PSRR: pit->registers[rs] = value & 0x7F; break;
  case PIVR: pit->registers[rs] = value & 0xFC; break;
  case TCR: dtack_pit_timer_set_tcr(&pit->timer, value); break;
  case CPRH:
  case CPRM:
  case CPRL:
    pit->timer.preload &= ~(0xFFU << 8 * (CPRL - rs));
    pit->timer.preload |= (uint32_t)value << 8 * (CPRL - rs);
    break;
  case TSR:
    if (value & 1) pit->timer.zds = false;
    break;
  default:
    if (rs <= PBDR || rs == PCDR || rs == TIVR) pit->registers[rs] = value;
    break;
  }
}

bool dtack_pit_tout_will_change(const dtack_pit *pit) {
  const dtack_pit_timer *timer = &pit->timer;
  const dtack_tout_function tout = dtack_pit_timer_tout(timer);
  if (tout != DTACK_TOUT_SQUARE_WAVE && (tout != DTACK_TOUT_REQUEST || timer->zds)) return false;
  if (dtack_pit_timer_counts_tin(timer)) return pit->socket.edges - pit->last_tin_change < TIN_PATIENCE_EDGES;
  return dtack_pit_timer_falls_to_event(timer) != 0;
}

void dtack_pit_force_request(dtack_pit *pit, bool requesting, bool vectored, uint8_t vector) {
  enum { VECTORED = 0xA1, AUTOVECTORED = 0xE1 };
  pit->registers[TIVR] = vector;
  dtack_pit_timer_set_tcr(&pit->timer, requesting ? vectored ? VECTORED : AUTOVECTORED : 0);
  pit->timer.zds = requesting;
}
