#include "bus/nets.h"

#include <string.h>

void dtack_nets_init(dtack_nets *nets, uint64_t half_period) {
  memset(nets, 0, sizeof *nets);
  memset(&nets->pins, 0xFF, sizeof nets->pins);
  nets->half_period = half_period;
  nets->chip_count = 1;
  nets->group[DTACK_CONTROL].keeps = DTACK_PIN_CLK; /* the run loop moves it, and no chip drives it */
  nets->pins.level[DTACK_CONTROL] &= ~(uint32_t)DTACK_PIN_CLK;
}

void dtack_nets_attach_cpu(dtack_nets *nets, const dtack_drive *drive) {
  nets->chip[0].name = "the CPU";
  nets->drive[0] = drive;
}

uint32_t dtack_nets_attach(dtack_nets *nets, dtack_chip chip) {
  const uint32_t number = nets->chip_count++;
  nets->chip[number] = chip;
  nets->drive[number] = &chip.socket->drive;
  if (chip.overrides) nets->overriding |= 1U << number;
  return number;
}

static uint64_t wake_time(const dtack_chip *chip) {
  return chip->socket->wake == DTACK_NEVER ? DTACK_NEVER : chip->socket->wake * chip->half_period;
}

DTACK_INLINE uint32_t tick(dtack_nets *nets, uint32_t number, dtack_edge edge) {
  const dtack_chip *chip = &nets->chip[number];
  dtack_socket *socket = chip->socket;
  chip->tick(chip->self, edge, &nets->pins);
  for (; socket->watch_changed; socket->watch_changed &= socket->watch_changed - 1) {
    const uint32_t g = dtack_lowest_bit(socket->watch_changed);
    nets->group[g].watchers = (nets->group[g].watchers & ~(1U << number)) | (uint32_t)(socket->watch[g] != 0)
                                                                                << number;
  }
  if (chip->half_period && wake_time(chip) < nets->next_wake) nets->next_wake = wake_time(chip);
  return dtack_nets_take(nets, number, &socket->drive);
}

DTACK_INLINE uint32_t call(dtack_nets *nets, uint32_t number) {
  const dtack_chip *chip = &nets->chip[number];
  if (chip->half_period == nets->half_period)
    chip->socket->edges = nets->edges;
  else if (chip->half_period && nets->edges)
    chip->socket->edges = nets->now / chip->half_period + 1;
  return tick(nets, number, DTACK_SETTLE);
}

uint32_t dtack_nets_call(dtack_nets *nets, uint32_t number) { return call(nets, number); }

void dtack_nets_find_next_wake(dtack_nets *nets) {
  nets->next_wake = DTACK_NEVER;
  for (const dtack_chip *chip = nets->chip; chip < nets->chip + nets->chip_count; chip++)
    if (chip->half_period && wake_time(chip) < nets->next_wake) nets->next_wake = wake_time(chip);
}

uint32_t dtack_nets_clock_due_chips(dtack_nets *nets) {
  uint32_t groups = 0;
  for (uint32_t number = 0; number < nets->chip_count; number++) {
    const dtack_chip *chip = &nets->chip[number];
    if (!chip->half_period || wake_time(chip) > nets->now) continue;
    chip->socket->edges = chip->socket->wake;
    groups |= tick(nets, number, chip->socket->edges % 2 ? DTACK_FALL : DTACK_RISE);
  }
  dtack_nets_find_next_wake(nets);
  return groups;
}

typedef struct {
  uint32_t low;
  uint32_t high;
} Pull;

DTACK_INLINE Pull pull_of(const dtack_nets *nets, uint32_t g, uint32_t chips) {
  Pull pull = {0, 0};
  for (; chips; chips &= chips - 1) {
    const dtack_drive *drive = nets->drive[dtack_lowest_bit(chips)];
    pull.high |= drive->level[g];
    pull.low |= drive->level[g] ^ drive->enable[g];
  }
  return pull;
}

/* Returns the nets of the group that changed. */
DTACK_INLINE uint32_t resolve(dtack_nets *nets, uint32_t g) {
  dtack_net_group *group = &nets->group[g];
  const uint32_t before = nets->pins.level[g];
  const Pull pull = pull_of(nets, g, group->drivers & ~nets->overriding);
  uint32_t level = ~pull.low & (pull.high | before | ~group->keeps);
  group->beneath = level;
  group->driven = pull.low | pull.high;
  group->contended = pull.low & pull.high;
  if (DTACK_RARELY(group->drivers & nets->overriding)) {
    const Pull forced = pull_of(nets, g, group->drivers & nets->overriding);
    level = ~forced.low & (forced.high | level);
    group->driven |= forced.low | forced.high;
    group->contended &= ~(forced.low | forced.high);
  }
  nets->pins.level[g] = level;
  return level ^ before;
}

/* One round. Returns the groups that need another. */
DTACK_INLINE uint32_t settle_once(dtack_nets *nets, uint32_t groups, dtack_pins *changes) {
  uint32_t woken = 0;
  for (; groups; groups &= groups - 1) {
    const uint32_t g = dtack_lowest_bit(groups);
    const uint32_t changed = resolve(nets, g);
    if (changes) changes->level[g] |= changed;
    for (uint32_t chips = nets->group[g].watchers; chips; chips &= chips - 1)
      if (nets->chip[dtack_lowest_bit(chips)].socket->watch[g] & changed) woken |= chips & -chips;
  }
  for (; woken; woken &= woken - 1) groups |= call(nets, dtack_lowest_bit(woken));
  return groups;
}

static bool name_the_loop(dtack_nets *nets, uint32_t groups) {
  for (uint32_t round = 0; round < DTACK_MAX_CHIPS; round++)
    groups = settle_once(nets, groups, &nets->restless);
  return false;
}

bool dtack_nets_settle(dtack_nets *nets, uint32_t groups) {
  for (uint32_t round = 0; groups; round++) {
    if (DTACK_RARELY(round == DTACK_SETTLING_ROUNDS)) return name_the_loop(nets, groups);
    groups = settle_once(nets, groups, NULL);
  }
  return true;
}
