/* Joins the sequencer to the bus unit. */
#include "cpu/cpu.h"

#include <string.h>

#include "cpu/bus68000_edges.h"
#include "cpu/direct.h"
#include "cpu/steps.h"

void dtack_cpu_init(dtack_cpu *cpu) {
  memset(cpu, 0, sizeof *cpu);
  bus_init(&cpu->bus);
  dtack_sequencer_init(&cpu->sequencer);
  drive_control(&cpu->bus, &cpu->drive);
}

static void abandon_cycle(dtack_cpu *cpu) {
  dtack_bus68000 *bus = &cpu->bus;
  bus->state = DTACK_NO_CYCLE;
  bus->pending = bus->locked = false;
  bus->idle_clocks = 0;
  negate_pins(bus, DTACK_PIN_AS | DTACK_STROBES | DTACK_PIN_RW | DTACK_PIN_VMA);
  pull_open_drain(bus, OPEN_DRAIN_PINS, false);
  float_buses(&cpu->drive);
}

DTACK_INLINE void resume_sequencer(dtack_cpu *cpu) {
  dtack_sequencer *seq = &cpu->sequencer;
  if (DTACK_RARELY(seq->request.kind >= DTACK_REQUEST_RESET))
    pull_open_drain(&cpu->bus, pin_held_by(&seq->request), false);
  dtack_sequencer_resume(seq);
  accept_request(&cpu->bus, &seq->request);
}

/* A rising edge with no cycle running. */
DTACK_INLINE void rise_between_cycles(dtack_cpu *cpu) {
  dtack_bus68000 *bus = &cpu->bus;
  if (DTACK_RARELY(bus->troubled) && (bus->in_reset || stalled_by_berr(bus))) return;
  if (!bus->pending && bus->idle_clocks == 0) resume_sequencer(cpu);
  if (!bus->pending)
    bus->idle_clocks--;
  else if (may_begin_cycle(bus))
    begin_cycle(bus, &cpu->sequencer.request);
  else
    cpu->sequencer.request.held_up = true;
}

/* When DTACK and BERR come together the bus unit is already back in S0, for the next microinstruction, by
 * the time the error gets through. That cycle shows the old address and never asserts AS. */
static bool starts_falsely(const dtack_cpu *cpu) {
  const dtack_bus68000 *bus = &cpu->bus;
  return bus->cycle.ending == DTACK_ENDED_BERR && bus->berr_seen && !bus->locked && !bus_given_up(bus) &&
         !dtack_asserted(bus->valid, DTACK_PIN_HALT) && dtack_sequencer_cycle_follows(&cpu->sequencer);
}

DTACK_INLINE void rise(dtack_cpu *cpu) {
  dtack_bus68000 *bus = &cpu->bus;
  bus->clock++;
  if (bus->e_phase == 0) negate_pins(bus, DTACK_PIN_VMA);
  if (bus->state == DTACK_S7) {
    end_cycle(bus, &cpu->sequencer.request, &cpu->drive);
    if (DTACK_RARELY(bus->troubled) && starts_falsely(cpu))
      bus->state = DTACK_FALSE_START;
    else
      rise_between_cycles(cpu);
  } else if (bus->state < DTACK_NO_CYCLE) {
    advance_cycle(bus);
  } else {
    if (DTACK_RARELY(bus->state == DTACK_FALSE_START)) {
      bus->state = DTACK_NO_CYCLE;
      float_buses(&cpu->drive);
    }
    rise_between_cycles(cpu);
  }
  if (DTACK_RARELY(bus->troubled)) {
    bus->control = granting(bus) ? bus->control & ~(uint32_t)DTACK_PIN_BG : bus->control | DTACK_PIN_BG;
    float_if_given_up(bus, THREE_STATE_PINS);
  }
}

/* Reset and arbitration. `troubled` stays set until they have both run their course. */
static void fall_in_trouble(dtack_cpu *cpu) {
  dtack_bus68000 *bus = &cpu->bus;
  bus->in_reset = dtack_asserted(bus->valid, DTACK_PIN_RESET | DTACK_PIN_HALT) &&
                  !dtack_asserted(bus->control, DTACK_PIN_RESET);
  if (bus->in_reset) {
    abandon_cycle(cpu);
    dtack_sequencer_reset(&cpu->sequencer);
  }
  bus->troubled = ~(bus->seen & bus->valid) & TROUBLE_PINS || bus->arbiter != DTACK_ARBITER_IDLE ||
                  bus->floating & THREE_STATE_PINS;
  bus->arbiter = arbiter_next(bus);
  float_if_given_up(bus, EARLY_PINS);
}

DTACK_INLINE void fall(dtack_cpu *cpu, const dtack_pins *pins) {
  dtack_bus68000 *bus = &cpu->bus;
  const uint32_t earlier = bus->valid;
  bus->valid = bus->seen;
  bus->seen = pins->level[DTACK_CONTROL] & (bus->control | ~(uint32_t)OPEN_DRAIN_PINS);
  if (DTACK_RARELY(((bus->seen ^ bus->valid) | (bus->valid ^ earlier)) & DTACK_PIN_IPL))
    dtack_sequencer_see_level(&cpu->sequencer, dtack_level_of(bus->seen), dtack_level_of(bus->valid));
  bus_fall(bus, pins, &cpu->drive);
  if (DTACK_RARELY(bus->troubled || ~bus->seen & TROUBLE_PINS)) fall_in_trouble(cpu);
}

const dtack_drive *dtack_cpu_tick(dtack_cpu *cpu, dtack_edge edge, const dtack_pins *pins) {
  cpu->drive.changed = 0;
  if (edge == DTACK_RISE)
    rise(cpu);
  else if (edge == DTACK_FALL)
    fall(cpu, pins);
  drive_control(&cpu->bus, &cpu->drive);
  return &cpu->drive;
}

uint32_t dtack_cpu_run_direct(dtack_cpu *cpu, const dtack_direct_map *map, uint32_t clocks) {
  dtack_bus68000 *bus = &cpu->bus;
  dtack_sequencer *seq = &cpu->sequencer;
  cpu->drive.changed = 0;
  if (bus->state == DTACK_S7) end_cycle(bus, &seq->request, &cpu->drive);

  dtack_direct_run run = {.map = map, .clocks = clocks};
  if (dtack_sequencer_asleep(seq)) {
    run.clocks %= STOP_LOOP_CLOCKS;
  } else {
    dtack_sequencer_resume_direct(seq, &run);
    accept_request(bus, &seq->request);
  }

  const uint32_t passed = clocks - run.clocks;
  if (run.cycles) {
    bus->cycles += run.cycles;
    bus->last_as = bus->clock + (clocks - run.last_cycle) + 2;
  }
  bus->clock += passed;
  bus->e_phase = (bus->e_phase + passed % E_PERIOD) % E_PERIOD;
  bus->control = (bus->control & ~(uint32_t)DTACK_PIN_E) | (bus->e_phase >= E_RISE_PHASE ? DTACK_PIN_E : 0U);
  drive_control(bus, &cpu->drive);
  return passed;
}

const char *dtack_cpu_state_name(const dtack_cpu *cpu, dtack_edge edge) {
  static const char *const names[] = {"S0",  "S1",  "S2",  "S3",  "S4",  "S5",  "S6",  "S7",  "S8",  "S9",
                                      "S10", "S11", "S12", "S13", "S14", "S15", "S16", "S17", "S18", "S19"};
  const dtack_bus68000 *bus = &cpu->bus;
  if (bus->state == DTACK_WAIT) return "Sw";
  if (bus->state < DTACK_WAIT) return names[bus->state + (bus->cycle.locked && bus->cycle.write ? 12 : 0)];
  return bus->locked ? names[(bus->idle_clocks ? 8 : 10) + (edge == DTACK_FALL)] : "-";
}

/* The sequencer as it will be once it has the outcome of a cycle that is just ending. */
static dtack_sequencer with_outcome(const dtack_cpu *cpu) {
  dtack_cpu copy = *cpu;
  if (copy.bus.state == DTACK_S7 && copy.bus.cycle.ending != DTACK_ENDED_RETRY) {
    end_cycle(&copy.bus, &copy.sequencer.request, &copy.drive);
    dtack_sequencer_take_outcome(&copy.sequencer);
  }
  return copy.sequencer;
}

bool dtack_cpu_at_boundary(const dtack_cpu *cpu) {
  if (!dtack_cpu_sequencer_due(cpu)) return false;
  const dtack_sequencer seq = with_outcome(cpu);
  return dtack_microcode[seq.step].op == OP_NEXT || dtack_microcode[seq.step].op == OP_STOP;
}

dtack_registers dtack_cpu_registers(const dtack_cpu *cpu) {
  const dtack_sequencer current = with_outcome(cpu);
  const dtack_sequencer *seq = &current;
  const bool supervisor = seq->system & SR_S;
  dtack_registers registers = {.usp = seq->slot[supervisor ? OTHER_SP : SP],
                               .ssp = seq->slot[supervisor ? SP : OTHER_SP],
                               .pc = seq->slot[FETCH] - 4,
                               .sr = dtack_sequencer_sr(seq),
                               .prefetch = {(uint16_t)seq->ir, (uint16_t)seq->slot[IRC]}};
  memcpy(registers.d, &seq->slot[D0], sizeof registers.d);
  memcpy(registers.a, &seq->slot[A0], sizeof registers.a);
  return registers;
}

void dtack_cpu_set_registers(dtack_cpu *cpu, const dtack_registers *registers) {
  dtack_sequencer *seq = &cpu->sequencer;
  const bool supervisor = registers->sr & SR_S;
  abandon_cycle(cpu);
  dtack_sequencer_set_sr(seq, registers->sr);
  memcpy(&seq->slot[D0], registers->d, sizeof registers->d);
  memcpy(&seq->slot[A0], registers->a, sizeof registers->a);
  seq->slot[SP] = supervisor ? registers->ssp : registers->usp;
  seq->slot[OTHER_SP] = supervisor ? registers->usp : registers->ssp;
  dtack_sequencer_begin(seq, registers->pc, registers->prefetch[0], registers->prefetch[1]);
}
