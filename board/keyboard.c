#include "board/keyboard.h"

#include "board/stall.h"
#include "bus/hash.h"
#include "cpu/steps.h"

enum { SLOWEST_POLLING = 256, STILL_CLOCKS = 500000 };

/* A loop that only waits comes to each of its polls with the same registers. */
static void note_registers(dtack_board *board) {
  dtack_key_wait *wait = &board->key_wait;
  const uint64_t hash = dtack_hash(DTACK_HASH_START, &board->cpu.sequencer.slot[D0], 16 * sizeof(uint32_t));
  for (size_t i = 0; i < DTACK_COUNT(wait->hashes); i++)
    if (wait->hashes[i] == hash) return;
  wait->hashes[wait->next_hash++ % DTACK_COUNT(wait->hashes)] = hash;
  wait->still_since = board->cpu.bus.clock;
}

static int32_t receive(void *context) {
  dtack_board *board = context;
  const int32_t key = board->options.terminal.receive(board->options.terminal.context);
  if (key >= 0) board->key_wait.still_since = board->cpu.bus.clock;
  note_registers(board);
  return key;
}

static void send(void *context, uint8_t byte) {
  dtack_board *board = context;
  board->key_wait.still_since = board->cpu.bus.clock;
  board->options.terminal.send(board->options.terminal.context, byte);
}

dtack_terminal dtack_watched_terminal(dtack_board *board) {
  return (dtack_terminal){board->options.terminal.send ? send : NULL,
                          board->options.terminal.receive ? receive : NULL, board};
}

dtack_acia *dtack_terminal_acia(dtack_board *board) {
  for (dtack_device *device = board->devices; device < board->devices + board->config.device_count; device++)
    if (device->config->on_terminal) return &device->acia;
  return NULL;
}

static bool timer_runs(const dtack_board *board) {
  for (const dtack_device *device = board->devices; device < board->devices + board->config.device_count;
       device++)
    if (device->config->type == DTACK_MC68230 && dtack_pit_timer_falls_to_event(&device->pit.timer))
      return true;
  return false;
}

dtack_idleness dtack_board_idleness(dtack_board *board) {
  if (dtack_board_waits_for_key(board)) return DTACK_ONLY_WAITING;
  dtack_key_wait *wait = &board->key_wait;
  const dtack_acia *acia = dtack_terminal_acia(board);
  if (!acia) return DTACK_BUSY;
  const uint64_t clock = board->cpu.bus.clock;
  const bool polling = !acia->receiver_full && acia->idle_polls > wait->polls &&
                       (acia->idle_polls - wait->polls) * SLOWEST_POLLING >= clock - wait->clock;
  wait->polls = acia->idle_polls;
  wait->clock = clock;
  if (!polling) {
    wait->still_since = clock;
    return DTACK_BUSY;
  }
  return acia->paced && clock - wait->still_since >= STILL_CLOCKS && !timer_runs(board) &&
                 !dtack_wake_expected_without_key(board)
             ? DTACK_ONLY_WAITING
             : DTACK_POLLING;
}
