/* Makes each device from its part of the board file. */
#include <stdlib.h>
#include <string.h>

#include "board/keyboard.h"

enum { BITS_PER_CHARACTER = 10, LANE_SELECTS = DTACK_MEMORY_CS_UPPER | DTACK_MEMORY_CS_LOWER };

/* A chip of 2^n bytes takes the low address lines. Only one that straddles such a block needs an offset. */
static uint32_t base_of(const dtack_device_config *config) {
  const uint32_t first = (uint32_t)config->at[0].first;
  const uint32_t block = first - first % config->size;
  const bool power_of_two = (config->size & (config->size - 1)) == 0;
  return power_of_two && config->at[0].last - block < config->size ? block : first;
}

static bool make_memory(dtack_board *board, dtack_device *device, dtack_error *error) {
  const dtack_device_config *config = device->config;
  const uint32_t wired = board->by_glue.level[config->group];
  if (wired & LANE_SELECTS && (wired & LANE_SELECTS) != LANE_SELECTS)
    return dtack_fail_at(error, config->section->origin,
                         "the glue drives only one of %s.CS_UPPER and %s.CS_LOWER: wire both, or %s.CS",
                         config->name, config->name, config->name);
  device->memory =
      (dtack_memory){.bytes = calloc(1, config->size),
                     .size = config->size,
                     .base = base_of(config),
                     .group = config->group,
                     .wired = wired ? wired : board->decoder.duties[device - board->devices].select,
                     .steady = !wired,
                     .writable = config->type == DTACK_RAM};
  if (!device->memory.bytes) return dtack_out_of_memory(error);
  if (config->type == DTACK_ROM) memset(device->memory.bytes, 0xFF, config->size);
  dtack_memory_init(&device->memory);
  return true;
}

static const dtack_drive *tick_pit(void *pit, dtack_edge edge, const dtack_pins *pins) {
  return dtack_pit_tick(pit, edge, pins);
}

bool dtack_add_device(dtack_board *board, dtack_device *device, dtack_error *error) {
  const dtack_device_config *config = device->config;

  dtack_chip chip;
  if (!config->range_count && dtack_select_pins(config->type) &&
      !(board->by_glue.level[config->group] &
        (config->type == DTACK_MC68230 ? DTACK_PIT_CS : dtack_select_pins(config->type))))
    return dtack_fail_at(error, config->section->origin,
                         "[%s] has no address: add a line such as at = 0xF00000-0xF0FFFF", config->name);
  if (config->type == DTACK_MC68230) {
    dtack_pit_init(&device->pit, config->group, config->lane);
    chip = (dtack_chip){config->name,
                        &device->pit,
                        tick_pit,
                        &device->pit.socket,
                        config->hertz ? dtack_half_period_of(config->hertz) : DTACK_CPU_CLOCK,
                        false};
  } else if (config->type == DTACK_MC6850) {
    dtack_acia_init(&device->acia, config->group, config->lane,
                    config->baud ? 2 * (BITS_PER_CHARACTER * board->config.hertz / config->baud) : 0);
    if (config->on_terminal) device->acia.terminal = dtack_watched_terminal(board);
    device->acia.paced = config->paced;
    chip = (dtack_chip){config->name,         &device->acia,   dtack_acia_tick,
                        &device->acia.socket, DTACK_CPU_CLOCK, false};
  } else if (config->type == DTACK_OSCILLATOR) {
    device->oscillator.group = config->group;
    chip = (dtack_chip){config->name,
                        &device->oscillator,
                        dtack_oscillator_tick,
                        &device->oscillator.socket,
                        dtack_half_period_of(config->hertz),
                        false};
  } else if (config->type == DTACK_BUTTON) {
    device->button.group = config->group;
    chip = (dtack_chip){config->name,           &device->button, dtack_button_tick,
                        &device->button.socket, DTACK_CPU_CLOCK, false};
  } else {
    if (!make_memory(board, device, error)) return false;
    chip = (dtack_chip){config->name, &device->memory, dtack_memory_tick, &device->memory.socket, 0, false};
  }
  device->chip = dtack_nets_attach(&board->nets, chip);
  board->real_chips |= 1U << device->chip;
  /* A PI/T's acknowledge pins may be in use as port C. */
  board->injector.selects[config->group] =
      config->type == DTACK_MC68230 ? DTACK_PIT_CS : dtack_select_pins(config->type);
  for (const dtack_request_config *request = board->config.requests;
       request < board->config.requests + board->config.request_count; request++) {
    if (request->device != config) continue;
    board->injector.selects[config->group] |= request->acknowledge;
    if (config->type == DTACK_BUTTON) device->button.level = request->level;
  }
  return true;
}
