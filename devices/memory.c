#include "devices/memory.h"

#include "bus/drive.h"

enum { LANE_SELECTS = DTACK_MEMORY_CS_UPPER | DTACK_MEMORY_CS_LOWER, UPPER = 0xFF00, LOWER = 0x00FF };

void dtack_memory_init(dtack_memory *memory) {
  memory->socket.watch[memory->group] = memory->wired;
  memory->socket.listen[DTACK_ADDRESS] = DTACK_ADDRESS_LINES;
  memory->socket.listen[DTACK_CONTROL] = DTACK_PIN_RW | (memory->wired & LANE_SELECTS ? 0U : DTACK_STROBES);
}

static uint32_t strobed_lanes(uint32_t control) {
  return (control & DTACK_PIN_UDS ? 0U : UPPER) | (control & DTACK_PIN_LDS ? 0U : LOWER);
}

static uint32_t selected_lanes(const dtack_memory *memory, uint32_t own) {
  static const uint16_t lanes[8] = {UPPER | LOWER, 0, LOWER, 0,
                                    UPPER,         0, 0,     0}; /* by the selects that are high */
  return lanes[own & memory->wired];
}

const dtack_drive *dtack_memory_tick(void *self, dtack_edge edge, const dtack_pins *pins) {
  dtack_memory *memory = self;
  dtack_socket *socket = &memory->socket;
  uint32_t lanes = selected_lanes(memory, pins->level[memory->group]);
  (void)edge;
  socket->drive.changed = 0;
  memory->selected = lanes != 0;
  memory->lanes = lanes;
  socket->listening = memory->selected && !memory->steady;
  if (!lanes) {
    dtack_drive_group(&socket->drive, DTACK_DATA, 0, 0);
    return &socket->drive;
  }

  const uint32_t control = pins->level[DTACK_CONTROL];
  const bool writing = memory->writable && dtack_asserted(control, DTACK_PIN_RW);
  uint8_t *bytes =
      memory->bytes + dtack_memory_offset(memory, pins->level[DTACK_ADDRESS] & DTACK_ADDRESS_LINES);
  if (memory->writable && !(memory->wired & LANE_SELECTS)) memory->lanes = lanes = strobed_lanes(control);
  if (writing) {
    if (lanes & UPPER) bytes[0] = (uint8_t)(pins->level[DTACK_DATA] >> 8);
    if (lanes & LOWER) bytes[1] = (uint8_t)pins->level[DTACK_DATA];
    lanes = 0;
  }
  dtack_drive_group(&socket->drive, DTACK_DATA, (uint32_t)bytes[0] << 8 | bytes[1], lanes);
  socket->listen[DTACK_DATA] = writing ? DTACK_DATA_LINES : 0;
  return &socket->drive;
}
