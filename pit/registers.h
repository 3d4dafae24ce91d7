/* The MC68230's register file. */
#ifndef DTACK_PIT_REGISTERS_H
#define DTACK_PIT_REGISTERS_H

#include "pit/pit.h"

typedef enum {
  PGCR,
  PSRR,
  PADDR,
  PBDDR,
  PCDDR,
  PIVR,
  PACR,
  PBCR,
  PADR,
  PBDR,
  PAAR,
  PBAR,
  PCDR,
  PSR,
  TCR = 0x10,
  TIVR,
  CPRH = 0x13,
  CPRM,
  CPRL,
  CNTRH = 0x17,
  CNTRM,
  CNTRL,
  TSR
} PitRegister;

enum { PORT_C_SHIFT = 8 }; /* of PC7-PC0 in the chip's own group */

void dtack_pit_reset_registers(dtack_pit *pit);
uint8_t dtack_pit_read(const dtack_pit *pit, uint32_t rs);
void dtack_pit_write(dtack_pit *pit, uint32_t rs, uint8_t value);

/* Whether the timer is going to move TOUT with no further access. */
bool dtack_pit_tout_will_change(const dtack_pit *pit);

/* Makes the timer request its interrupt, or stop, as software would but with no bus cycle. */
void dtack_pit_force_request(dtack_pit *pit, bool requesting, bool vectored, uint8_t vector);

#endif
