/* The run loop. */
#include "board/ending.h"
#include "board/observer.h"
#include "board/parts.h"
#include "cpu/direct.h"

enum { LONGEST_DIRECT_RUN = 1 << 30 };

DTACK_INLINE void settle(dtack_board *board, uint32_t groups) {
  if (groups && DTACK_RARELY(!dtack_nets_settle(&board->nets, groups))) dtack_end_with_loop(board);
}

/* The glue first sees the board at rest, so that reset comes to it as an edge. */
static void power_on(dtack_board *board) {
  dtack_nets *nets = &board->nets;
  board->started = true;
  dtack_supply_missing_vectors(board);
  settle(board, dtack_nets_take(nets, 0, &board->cpu.drive));
  for (uint32_t chip = 1; chip < nets->chip_count; chip++) settle(board, dtack_nets_call(nets, chip));
}

/* Edges of other clocks that come before the CPU's next. */
static void run_other_clocks(dtack_board *board, uint64_t time, bool observed) {
  dtack_nets *nets = &board->nets;
  for (dtack_nets_find_next_wake(nets); nets->next_wake < time && !board->outcome;
       dtack_nets_find_next_wake(nets)) {
    nets->now = nets->next_wake;
    settle(board, dtack_nets_clock_due_chips(nets));
    if (observed) dtack_observe_between_edges(board);
  }
}

/* Every chip is clocked before any net moves, so each samples the levels from before the edge. */
DTACK_INLINE void run_edge(dtack_board *board, dtack_edge edge, bool observed) {
  dtack_nets *nets = &board->nets;
  const uint64_t time = nets->edges * nets->half_period;
  if (DTACK_RARELY(nets->next_wake < time)) run_other_clocks(board, time, observed);
  if (observed) dtack_observe_before_edge(board, edge);
  nets->now = time;
  nets->edges++;
  nets->pins.level[DTACK_CONTROL] ^= DTACK_PIN_CLK;
  uint32_t groups = dtack_nets_take(nets, 0, dtack_cpu_tick(&board->cpu, edge, &nets->pins));
  for (dtack_glue_chip *const *chip = board->clocked; *chip; chip++)
    groups |=
        dtack_nets_take(nets, (*chip)->chip, (*chip)->glue.abi->tick((*chip)->glue.model, edge, &nets->pins));
  if (DTACK_RARELY(nets->next_wake == time)) groups |= dtack_nets_clock_due_chips(nets);
  settle(board, groups);
  if (observed) dtack_observe_edge(board, edge);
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
  clocks = least(least(clocks, LONGEST_DIRECT_RUN), (nets->next_wake / nets->half_period - nets->edges) / 2);
  if (last_cycle != DTACK_NEVER) clocks = least(clocks, 4 * (last_cycle - cpu->bus.cycles));
  if (clocks == 0) return;
  const uint32_t passed = dtack_cpu_run_direct(cpu, board->direct, (uint32_t)clocks);
  nets->edges += 2 * (uint64_t)passed;
  nets->now += 2 * (uint64_t)passed * nets->half_period;
  settle(board, dtack_nets_take(nets, 0, &cpu->drive));
}

DTACK_INLINE bool cycle_has_ended(const dtack_bus68000 *bus, uint64_t number) {
  return bus->cycles >= number && !bus->locked && (bus->state == DTACK_S7 || bus->state >= DTACK_NO_CYCLE);
}

DTACK_INLINE void run_clocks(dtack_board *board, uint64_t end, uint64_t last_cycle, bool observed) {
  const dtack_bus68000 *bus = &board->cpu.bus;
  while (bus->clock < end && !board->outcome && !DTACK_RARELY(cycle_has_ended(bus, last_cycle))) {
    run_edge(board, DTACK_RISE, observed);
    run_edge(board, DTACK_FALL, observed);
    if (DTACK_RARELY(bus->clock - bus->last_as > DTACK_QUIET_CLOCKS)) dtack_examine_stall(board);
    for (uint32_t i = 0; i < board->config.glue_count; i++)
      if (DTACK_RARELY(board->glue[i].glue.end.ended)) dtack_end_with_glue(board, &board->glue[i]);
    if (!observed && board->direct &&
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
      run_clocks(board, until, last_cycle, true);
    else
      run_clocks(board, until, last_cycle, false);
  }
  return board->outcome;
}

dtack_outcome dtack_board_run(dtack_board *board, uint64_t clocks) {
  return dtack_board_run_until(board, clocks, DTACK_NEVER);
}
