/* The run loop. */
#include "board/ending.h"
#include "board/observer.h"
#include "board/stall.h"
#include "cpu/direct.h"
#include "cpu/edges.h"

enum { LONGEST_DIRECT_RUN = 1 << 30 };

/* The loop is compiled once for each of these, so that a run pays only for what it uses. */
typedef enum { PLAIN, WITH_GLUE, OBSERVED } Variant;

DTACK_INLINE void settle(dtack_board *board, uint32_t chips) {
  if (chips && DTACK_RARELY(!dtack_nets_settle(&board->nets, chips))) dtack_end_with_loop(board);
}

static void take_cpu(dtack_board *board) {
  settle(board, dtack_nets_take_cpu(&board->nets, &board->cpu.drive, ALL_CHANGED));
}

/* The power-on reset is the last chip. The glue first sees the board at rest, and so gets reset as an edge.
 */
static void power_on(dtack_board *board) {
  board->started = true;
  dtack_supply_missing_vectors(board);
  take_cpu(board);
  for (uint32_t chip = 0; chip < board->nets.chip_count; chip++) settle(board, 1U << chip);
}

/* Edges of other clocks that come before the CPU's next. Returns whether any comes together with it. */
static bool run_other_clocks(dtack_board *board, bool observed) {
  dtack_nets *nets = &board->nets;
  const uint64_t cpu_edge = nets->edges * nets->half_period;
  uint64_t time = dtack_nets_find_next_wake(nets);
  for (; time < cpu_edge && !board->outcome; time = dtack_nets_find_next_wake(nets)) {
    nets->between = time + nets->half_period - cpu_edge;
    settle(board, dtack_nets_take(nets, dtack_nets_clock_due_chips(nets)));
    if (observed) dtack_observe_between_edges(board);
  }
  nets->between = 0;
  return time == cpu_edge;
}

/* Every chip is clocked before any net moves, so each samples the levels from before the edge. */
DTACK_INLINE void run_edge(dtack_board *board, dtack_edge edge, Variant variant) {
  dtack_nets *nets = &board->nets;
  const bool chips_due =
      DTACK_RARELY(nets->next_wake <= nets->edges) && run_other_clocks(board, variant == OBSERVED);
  if (variant == OBSERVED) dtack_observe_before_edge(board, edge);
  nets->edges++;
  if (variant != PLAIN) nets->pins.level[DTACK_CONTROL] ^= DTACK_PIN_CLK;
  uint32_t clocked = DTACK_RARELY(chips_due) ? dtack_nets_clock_due_chips(nets) : 0;
  for (dtack_glue_chip *const *chip = board->clocked; variant != PLAIN && *chip; chip++)
    if ((*chip)->glue.abi->tick((*chip)->glue.model, edge, &nets->pins)->changed)
      clocked |= 1U << (*chip)->chip;
  const uint32_t groups =
      edge == DTACK_RISE ? dtack_cpu_rise(&board->cpu) : dtack_cpu_fall(&board->cpu, &nets->pins);
  if (groups || clocked) {
    const uint32_t woken = dtack_nets_take_cpu(nets, &board->cpu.drive, groups);
    settle(board, DTACK_RARELY(clocked) ? woken | dtack_nets_take(nets, clocked) : woken);
  }
  if (variant == OBSERVED) dtack_observe_edge(board, edge);
}

static uint64_t least(uint64_t a, uint64_t b) { return a < b ? a : b; }

/* The fast path runs only while no pin but the CPU's own can change: up to the next edge that a chip has
 * asked for, and not for cycles that a chip needs to see. Everything else is left to the pins. */
static void run_direct(dtack_board *board, uint64_t clocks, uint64_t last_cycle) {
  dtack_nets *nets = &board->nets;
  dtack_cpu *cpu = &board->cpu;
  if (!cpu->bus.cycles || board->decoder.boot_cycles_left || dtack_injector_watching(&board->injector))
    return;
  if (dtack_sequencer_asleep(&cpu->sequencer) && !dtack_wake_expected(board)) return;
  dtack_nets_find_next_wake(nets);
  clocks = least(least(clocks, LONGEST_DIRECT_RUN), (nets->next_wake - nets->edges) / 2);
  if (last_cycle != DTACK_NEVER) clocks = least(clocks, 4 * (last_cycle - cpu->bus.cycles));
  if (clocks == 0) return;
  const uint32_t passed = dtack_cpu_run_direct(cpu, board->direct, (uint32_t)clocks);
  nets->edges += 2 * (uint64_t)passed;
  take_cpu(board);
}

DTACK_INLINE bool cycle_has_ended(const dtack_bus68000 *bus, uint64_t number) {
  return bus->cycles >= number && !bus->locked && (bus->state == DTACK_S7 || bus->state >= DTACK_NO_CYCLE);
}

DTACK_INLINE void run_clocks(dtack_board *board, uint64_t end, uint64_t last_cycle, Variant variant) {
  const dtack_bus68000 *bus = &board->cpu.bus;
  while (bus->clock < end && !board->outcome && !DTACK_RARELY(cycle_has_ended(bus, last_cycle))) {
    run_edge(board, DTACK_RISE, variant);
    run_edge(board, DTACK_FALL, variant);
    if (DTACK_RARELY(bus->clock - bus->last_as > DTACK_QUIET_CLOCKS)) dtack_examine_stall(board);
    for (uint32_t i = 0; variant != PLAIN && i < board->config.glue_count; i++)
      if (DTACK_RARELY(board->glue[i].glue.end.ended)) dtack_end_with_glue(board, &board->glue[i]);
    if (variant == PLAIN && board->direct &&
        dtack_cpu_can_run_direct(&board->cpu, board->nets.pins.level[DTACK_CONTROL]) && !board->outcome)
      run_direct(board, end - bus->clock, last_cycle);
  }
}

dtack_outcome dtack_board_run_until(dtack_board *board, uint64_t clocks, uint64_t last_cycle) {
  const dtack_bus68000 *bus = &board->cpu.bus;
  const uint64_t end = bus->clock + least(clocks, DTACK_NEVER - bus->clock);
  if (!board->started) power_on(board);
  while (bus->clock < end && !board->outcome && !cycle_has_ended(bus, last_cycle)) {
    uint64_t until = end;
    if (dtack_observer_active(board, &until))
      run_clocks(board, until, last_cycle, OBSERVED);
    else if (board->config.glue_count)
      run_clocks(board, until, last_cycle, WITH_GLUE);
    else
      run_clocks(board, until, last_cycle, PLAIN);
  }
  return board->outcome;
}

dtack_outcome dtack_board_run(dtack_board *board, uint64_t clocks) {
  return dtack_board_run_until(board, clocks, DTACK_NEVER);
}
