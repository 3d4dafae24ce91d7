#include "devices/memory.h"

#include "bus/drive.h"

enum { LANE_SELECTS = DTACK_MEMORY_CS_UPPER | DTACK_MEMORY_CS_LOWER, UPPER = 0xFF00, LOWER = 0x00FF };

void dtack_memory_init(dtack_memory *memory) { dtack_watch(&memory->socket, memory->group, memory->wired); }

static uint32_t lanes_where_low(uint32_t levels, uint32_t upper_pin, uint32_t lower_pin) {
  return (levels & upper_pin ? 0U : UPPER) | (levels & lower_pin ? 0U : LOWER);
}

const dtack_drive *dtack_memory_tick(void *self, dtack_edge edge, const dtack_pins *pins) {
  dtack_memory *memory = self;
  dtack_socket *socket = &memory->socket;
  const uint32_t own = pins->level[memory->group];
  const uint32_t control = pins->level[DTACK_CONTROL];
  dtack_begin_tick(socket, edge);

  uint32_t lanes = own & memory->wired & DTACK_MEMORY_CS ? 0 : UPPER | LOWER;
  if (memory->wired & LANE_SELECTS)
    lanes &= lanes_where_low(own, DTACK_MEMORY_CS_UPPER, DTACK_MEMORY_CS_LOWER);
  const bool selected = lanes != 0;
  if (memory->writable && !(memory->wired & LANE_SELECTS))
    lanes &= lanes_where_low(control, DTACK_PIN_UDS, DTACK_PIN_LDS);
  const bool writing = selected && memory->writable && dtack_asserted(control, DTACK_PIN_RW);

  uint32_t word = 0;
  if (lanes) {
    uint8_t *bytes =
        memory->bytes + dtack_memory_offset(memory, pins->level[DTACK_ADDRESS] & DTACK_ADDRESS_LINES);
    if (writing && lanes & UPPER) bytes[0] = (uint8_t)(pins->level[DTACK_DATA] >> 8);
    if (writing && lanes & LOWER) bytes[1] = (uint8_t)pins->level[DTACK_DATA];
    word = (uint32_t)bytes[0] << 8 | bytes[1];
  }
  dtack_drive_group(&socket->drive, DTACK_DATA, word, writing ? 0 : lanes);
  dtack_watch(socket, DTACK_ADDRESS, selected ? DTACK_ADDRESS_LINES : 0);
  dtack_watch(socket, DTACK_CONTROL, selected ? DTACK_STROBES | DTACK_PIN_RW : 0);
  dtack_watch(socket, DTACK_DATA, writing ? DTACK_DATA_LINES : 0);
  return &socket->drive;
}
