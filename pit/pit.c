/* The MC68230's pins and bus interface. */
#include "pit/pit.h"

#include <string.h>

#include "bus/drive.h"
#include "pit/registers.h"

enum { RECOVERY_EDGES = 6, PORT_C_PINS = 0xFF << PORT_C_SHIFT };

void dtack_pit_init(dtack_pit *pit, uint32_t own_group, dtack_lane lane) {
  memset(pit, 0, sizeof *pit);
  pit->group = own_group;
  pit->lane = lane;
  pit->tin_sampled = pit->timer.tin = true;
  dtack_pit_reset_registers(pit);
  pit->socket.watch[own_group] = DTACK_PIT_CS | PORT_C_PINS;
  pit->socket.watch[DTACK_CONTROL] = DTACK_PIN_RESET;
}

static void latch_inputs(dtack_pit *pit, const dtack_pins *pins) {
  pit->access = pins->level[DTACK_CONTROL] & DTACK_PIN_RW ? DTACK_PIT_READ : DTACK_PIT_WRITE;
  pit->rs = pins->level[DTACK_ADDRESS] >> 1 & 31;
  pit->data = (uint8_t)(pins->level[DTACK_DATA] >> pit->lane);
}

/* The selects act at once, with no clock. A write's data is latched as CS falls, which is why CS must be
 * made from a data strobe. */
static void follow_selects(dtack_pit *pit, const dtack_pins *pins) {
  const uint32_t own = pins->level[pit->group];
  const bool cs = dtack_asserted(own, DTACK_PIT_CS);
  const bool acknowledging = pit->selected && pit->access == DTACK_PIT_ACKNOWLEDGE;
  const bool tiack =
      dtack_asserted(own, DTACK_PIT_TIACK) && (acknowledging || dtack_pit_timer_answers_tiack(&pit->timer));
  if (!cs && !tiack) {
    /* An access that was recognised runs to its end even so. */
    if (pit->dtack || pit->falls == 0) pit->access = DTACK_PIT_NO_ACCESS;
    pit->selected = pit->dtack = false;
  } else if (pit->access == DTACK_PIT_NO_ACCESS) {
    latch_inputs(pit, pins);
    if (!cs) pit->access = DTACK_PIT_ACKNOWLEDGE;
    pit->selected = true;
    pit->falls = 0;
  }
}

static void clock_bus_interface(dtack_pit *pit, uint64_t edge, const dtack_pins *pins) {
  if (pit->access == DTACK_PIT_NO_ACCESS || pit->dtack) return;
  if (edge < pit->ready_at) {
    if (pit->access != DTACK_PIT_ACKNOWLEDGE) latch_inputs(pit, pins);
    return;
  }
  if (++pit->falls < (pit->access == DTACK_PIT_ACKNOWLEDGE ? 3 : 2)) return;
  if (pit->access == DTACK_PIT_WRITE) dtack_pit_write(pit, pit->rs, pit->data);
  if (pit->access == DTACK_PIT_READ) pit->data = dtack_pit_read(pit, pit->rs);
  pit->answered_at = edge;
  pit->ready_at = edge + RECOVERY_EDGES;
  pit->dtack = pit->selected;
  if (!pit->selected) pit->access = DTACK_PIT_NO_ACCESS;
}

static void drive_port_c(dtack_pit *pit) {
  const dtack_pit_timer *timer = &pit->timer;
  const dtack_tout_function tout = dtack_pit_timer_tout(timer);
  uint32_t level = (uint32_t)pit->registers[PCDR] << PORT_C_SHIFT;
  uint32_t enable = (uint32_t)pit->registers[PCDDR] << PORT_C_SHIFT;
  if (dtack_pit_timer_uses_tin(timer)) enable &= ~(uint32_t)DTACK_PIT_TIN;
  if (dtack_pit_timer_uses_tiack(timer)) enable &= ~(uint32_t)DTACK_PIT_TIACK;
  if (tout != DTACK_TOUT_PORT) {
    level &= ~(uint32_t)DTACK_PIT_TOUT;
    enable &= ~(uint32_t)DTACK_PIT_TOUT;
    if (tout == DTACK_TOUT_SQUARE_WAVE && timer->square_wave) level |= DTACK_PIT_TOUT;
    if (tout == DTACK_TOUT_SQUARE_WAVE || (tout == DTACK_TOUT_REQUEST && timer->zds))
      enable |= DTACK_PIT_TOUT;
  }
  dtack_drive_group(&pit->socket.drive, pit->group, level, enable);
}

static void drive_bus(dtack_pit *pit) {
  const bool reading = pit->selected && pit->access == DTACK_PIT_READ;
  const bool vector = pit->selected && pit->access == DTACK_PIT_ACKNOWLEDGE && pit->falls >= 2;
  uint32_t value = pit->registers[TIVR];
  if (reading) value = pit->dtack ? pit->data : dtack_pit_read(pit, pit->rs);
  dtack_drive_group(&pit->socket.drive, DTACK_DATA, value << pit->lane,
                    reading || vector ? 0xFFU << pit->lane : 0);
  dtack_pull_low(&pit->socket.drive, DTACK_CONTROL, pit->dtack ? DTACK_PIN_DTACK : 0);
}

static uint64_t next_edge_needed(const dtack_pit *pit, bool tin) {
  const uint64_t next = pit->socket.edges;
  if (tin != pit->tin_sampled || tin != pit->timer.tin) return next;
  if (pit->access != DTACK_PIT_NO_ACCESS && !pit->dtack) return next | 1;
  const uint64_t falls = dtack_pit_timer_falls_to_event(&pit->timer);
  return falls ? (next | 1) + 2 * (falls - 1) : DTACK_NEVER;
}

const dtack_drive *dtack_pit_tick(dtack_pit *pit, dtack_edge edge, const dtack_pins *pins) {
  const uint64_t now = pit->socket.edges;
  const bool tin = pins->level[pit->group] & DTACK_PIT_TIN;
  dtack_pit_timer_pass(&pit->timer, now / 2 - pit->edges_done / 2);
  dtack_begin_tick(&pit->socket, edge);
  pit->edges_done = pit->socket.edges;
  pit->port_c = (uint8_t)(pins->level[pit->group] >> PORT_C_SHIFT);

  follow_selects(pit, pins);
  if (edge == DTACK_RISE && tin != pit->tin_sampled) {
    pit->tin_sampled = tin;
    pit->last_tin_change = now;
  } else if (edge == DTACK_FALL) {
    const bool zero_detect = dtack_pit_timer_fall(&pit->timer, pit->tin_sampled);
    clock_bus_interface(pit, now, pins);
    /* Setting ZDS wins over a write to TSR on the same edge, but not over one that halts the timer. */
    if (zero_detect && pit->timer.loaded) pit->timer.zds = true;
  }
  if (dtack_asserted(pins->level[DTACK_CONTROL], DTACK_PIN_RESET)) dtack_pit_reset_registers(pit);

  drive_port_c(pit);
  drive_bus(pit);
  pit->socket.wake = next_edge_needed(pit, tin);
  return &pit->socket.drive;
}
