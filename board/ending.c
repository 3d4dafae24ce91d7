/* Our own devices can say whether they are going to act. Glue cannot, so it is watched: if the state of the
 * whole board repeats, nothing will ever happen; if it keeps changing, as with a free-running counter, we
 * wait for a fixed time. */
#include "board/ending.h"

#include <inttypes.h>

#include "board/net_names.h"
#include "bus/hash.h"
#include "pit/registers.h"

enum {
  LOOK_EVERY = 20, /* a multiple of the period of E and of STOP's loop */
  PATIENCE_WITH_CYCLE = 250000,
  PATIENCE_WITH_STOP = 1000000,
  PATIENCE_WITH_MASKED_STOP = 10000
};

static uint32_t mask_of(const dtack_board *board) {
  return dtack_sequencer_sr(&board->cpu.sequencer) >> 8 & 7;
}

static bool glue_reads_request(const dtack_board *board, const dtack_device *device) {
  return board->seen_by_glue.level[device->config->group] & dtack_request_pin(device->config->type);
}

static bool request_would_wake(const dtack_board *board, const dtack_device *device) {
  const uint32_t level = device->config->level;
  return level ? level == 7 || level > mask_of(board) : glue_reads_request(board, device);
}

static bool will_request(const dtack_device *device, bool count_keys) {
  if (device->config->type == DTACK_MC68230) return dtack_pit_tout_will_change(&device->pit);
  return device->config->type == DTACK_MC6850 && (dtack_acia_awaits_transmitter(&device->acia) ||
                                                  (count_keys && dtack_acia_awaits_key(&device->acia)));
}

static bool wake_expected(const dtack_board *board, bool count_keys) {
  for (const dtack_device *device = board->devices; device < board->devices + board->config.device_count;
       device++)
    if (will_request(device, count_keys) && request_would_wake(board, device)) return true;
  return dtack_injector_will_act(&board->injector);
}

bool dtack_wake_expected(const dtack_board *board) { return wake_expected(board, true); }

bool dtack_board_waits_for_key(const dtack_board *board) {
  return dtack_sequencer_asleep(&board->cpu.sequencer) && wake_expected(board, true) &&
         !wake_expected(board, false);
}

/* For a CPU that waits for the bus. A PI/T may be slow to answer, or be the glue's watchdog. */
static bool release_expected(const dtack_board *board) {
  for (const dtack_device *device = board->devices; device < board->devices + board->config.device_count;
       device++) {
    if (device->config->type != DTACK_MC68230) continue;
    if (device->pit.selected && !device->pit.dtack) return true;
    if (dtack_pit_timer_tout(&device->pit.timer) == DTACK_TOUT_REQUEST && !device->config->level &&
        will_request(device, false) && glue_reads_request(board, device))
      return true;
  }
  return board->decoder.socket.wake != DTACK_NEVER || dtack_injector_will_act(&board->injector);
}

/* Brent's method: the state at each power of two is compared with those that follow. */
static bool state_repeats(dtack_board *board) {
  dtack_stall *stall = &board->stall;
  uint64_t hash = dtack_hash(DTACK_HASH_START, &board->nets.pins, sizeof board->nets.pins);
  for (uint32_t i = 0; i < board->config.glue_count; i++)
    hash = dtack_glue_hash_state(&board->glue[i].glue, hash);
  if (stall->looks && hash == stall->hash) return true;
  stall->looks++;
  if ((stall->looks & (stall->looks - 1)) == 0) stall->hash = hash;
  return false;
}

static void explain_place(dtack_board *board) {
  const uint32_t address = board->cpu.sequencer.instruction_address % DTACK_ADDRESS_SPACE;
  const dtack_phrase symbol = dtack_symbol_at(&board->symbols, address);
  dtack_explain(&board->explanation, "$%06" PRIX32 "%s%s%s", address, *symbol.text ? " (" : "", symbol.text,
                *symbol.text ? ")" : "");
}

static void end_at_stop(dtack_board *board) {
  board->outcome = DTACK_STOPPED;
  dtack_fail(&board->explanation, "STOP at ");
  explain_place(board);
  dtack_explain(&board->explanation, ", and nothing is set to wake the CPU");
  for (const dtack_device *device = board->devices; device < board->devices + board->config.device_count;
       device++) {
    const dtack_device_config *config = device->config;
    if (config->level > mask_of(board) &&
        dtack_asserted(board->nets.pins.level[config->group], dtack_request_pin(config->type)))
      dtack_explain(&board->explanation,
                    ". [%s] is requesting level %" PRIu32 ", but IPL shows level %" PRIu32, config->name,
                    config->level, dtack_level_of(board->nets.pins.level[DTACK_CONTROL]));
  }
}

static void end_at_halt(dtack_board *board) {
  const dtack_sequencer *seq = &board->cpu.sequencer;
  dtack_error *text = &board->explanation;
  board->outcome = DTACK_DOUBLE_FAULT;
  if (seq->halt == DTACK_HALT_JAMMED) {
    dtack_fail(text, "the CPU has jammed on the opcode $%04" PRIX32 " at ", seq->ird);
    explain_place(board);
    dtack_explain(text, ". It did not trap because VPA ended the first fetch of the last exception handler");
    return;
  }
  dtack_fail(text, "%s. The CPU has halted. ",
             dtack_double_fault_phrase(&seq->exception, &seq->second_fault).text);
  if (!(seq->second_fault.status & DTACK_STATUS_READ))
    dtack_explain(text, "The supervisor stack pointer must be even and point into RAM");
  else if (dtack_has_long_frame(&seq->exception))
    dtack_explain(text, "Vector %d must be readable and hold the even address of a handler",
                  seq->exception.vector);
  else
    dtack_explain(
        text,
        "The long word at address 4 must be readable and hold the even address of the first instruction");
}

static void explain_unanswered(dtack_board *board) {
  const dtack_cycle *cycle = &board->cpu.bus.cycle;
  const dtack_device_config *meant = dtack_device_at(&board->config, cycle->address);
  const uint32_t selected = dtack_selected_devices(board);
  dtack_error *text = &board->explanation;
  dtack_fail(text, "nothing ends the %s, which began at clock %" PRIu64, dtack_cycle_phrase(cycle).text,
             cycle->clock);
  if (!board->cpu.sequencer.in_exception) {
    dtack_explain(text, " in the instruction at ");
    explain_place(board);
  }
  dtack_explain(text, ": there is no DTACK, VPA or BERR. ");
  if (board->injector.in_cycle && board->injector.plan.no_answer)
    dtack_explain(text, "An injected fault withholds the answer, and the board has no time-out");
  else if (selected)
    dtack_explain(text, "[%s] is selected", dtack_device_names(board, selected).text);
  else if (cycle->purpose == DTACK_FOR_ACKNOWLEDGE)
    dtack_explain(text, "An acknowledge needs a vector with DTACK, or VPA for an autovector");
  else if (meant)
    dtack_explain(text, "The board file puts [%s] there, but it is not selected", meant->name);
  else
    dtack_explain(text, "No device is mapped there, and no time-out asserts BERR");
}

static void explain_held(dtack_board *board) {
  static const uint32_t holding =
      DTACK_PIN_RESET | DTACK_PIN_HALT | DTACK_PIN_BERR | DTACK_PIN_BR | DTACK_PIN_BGACK;
  const dtack_nets *nets = &board->nets;
  const dtack_pins low = {.level[DTACK_CONTROL] = ~nets->pins.level[DTACK_CONTROL] & holding};
  dtack_fail(&board->explanation, "the CPU has run no bus cycle since clock %" PRIu64 ": ",
             board->cpu.bus.last_as);
  dtack_explain_nets(&board->config, &low, &board->explanation);
  const char *separator = " stays asserted by ";
  for (uint32_t chip = 0; chip < nets->chip_count; chip++) {
    const dtack_drive *drive = &nets->chip[chip].socket->drive;
    if (!(drive->enable[DTACK_CONTROL] & ~drive->level[DTACK_CONTROL] & holding)) continue;
    dtack_explain(&board->explanation, "%s%s", separator, nets->chip[chip].name);
    separator = " and ";
  }
}

static uint64_t patience(const dtack_board *board, bool asleep) {
  if (!asleep) return PATIENCE_WITH_CYCLE;
  if (!(board->by_glue.level[DTACK_CONTROL] & (DTACK_PIN_IPL | DTACK_PIN_RESET))) return 0;
  return mask_of(board) == 7 ? PATIENCE_WITH_MASKED_STOP : PATIENCE_WITH_STOP;
}

void dtack_examine_stall(dtack_board *board) {
  const dtack_bus68000 *bus = &board->cpu.bus;
  const dtack_sequencer *seq = &board->cpu.sequencer;
  dtack_stall *stall = &board->stall;
  if (board->outcome || (stall->cycles == bus->cycles && bus->clock < stall->next_look)) return;
  if (seq->halt && !dtack_injector_will_reset(&board->injector)) {
    end_at_halt(board);
    return;
  }
  const bool asleep = dtack_sequencer_asleep(seq);
  const bool held =
      bus->state == DTACK_WAIT || bus->pending || bus->in_reset || dtack_asserted(bus->valid, DTACK_PIN_BERR);
  const bool hopeful = asleep ? dtack_wake_expected(board) : !held || release_expected(board);
  if (hopeful || stall->cycles != bus->cycles)
    *stall = (dtack_stall){.cycles = bus->cycles, .since = bus->clock};
  stall->next_look = bus->clock + LOOK_EVERY;
  if (hopeful || (!state_repeats(board) && bus->clock - stall->since < patience(board, asleep) + LOOK_EVERY))
    return;

  board->outcome = DTACK_HUNG;
  if (asleep)
    end_at_stop(board);
  else if (bus->state == DTACK_WAIT)
    explain_unanswered(board);
  else
    explain_held(board);
}

void dtack_end_with_loop(dtack_board *board) {
  if (board->outcome) return;
  board->outcome = DTACK_GLUE_FAULT;
  dtack_fail(&board->explanation, "at clock %" PRIu64 " a loop of logic never settles, through the nets ",
             board->cpu.bus.clock);
  dtack_explain_nets(&board->config, &board->nets.restless, &board->explanation);
}

void dtack_end_with_glue(dtack_board *board, const dtack_glue_chip *chip) {
  if (board->outcome) return;
  board->outcome = chip->glue.end.failed ? DTACK_GLUE_FAULT : DTACK_STOPPED;
  dtack_fail(&board->explanation, "%s, in [%s] at clock %" PRIu64, chip->glue.end.message, chip->name,
             board->cpu.bus.clock - 1);
}

uint64_t dtack_board_program_clocks(const dtack_board *board) {
  const dtack_bus68000 *bus = &board->cpu.bus;
  return board->outcome == DTACK_STOPPED && board->cpu.sequencer.stopped ? bus->last_as - bus->first_as
                                                                         : bus->clock;
}
