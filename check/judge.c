/* One sentence, then one small rule. Where a fault brings others with it, only the first is named. */
#include "check/judge.h"

#include "check/timing.h"

typedef struct {
  const dtack_config *config;
  const dtack_sighting *seen;
  dtack_verdicts *verdicts;
} Case;

static void violate(const Case *c, dtack_rule rule, int32_t device, int32_t other) {
  if (c->verdicts->count < DTACK_MOST_PER_CYCLE)
    c->verdicts->violation[c->verdicts->count++] = (dtack_violation){rule, device, other};
}

static int32_t first_of(uint32_t devices) {
  return devices ? (int32_t)dtack_lowest_bit(devices) : DTACK_NO_DEVICE;
}

static void violate_each(const Case *c, dtack_rule rule, uint32_t devices, int32_t other) {
  for (; devices; devices &= devices - 1) violate(c, rule, first_of(devices), other);
}

int32_t dtack_meant_device(const dtack_config *config, uint32_t address) {
  const dtack_device_config *device = dtack_device_at(config, address);
  return device ? (int32_t)(device - config->devices) : DTACK_NO_DEVICE;
}

int32_t dtack_boot_device(const dtack_config *config) {
  for (uint32_t i = 0; i < config->device_count; i++)
    if (config->devices[i].boot_cycles) return (int32_t)i;
  return DTACK_NO_DEVICE;
}

const dtack_device_config *dtack_device_without_intent(const dtack_config *config) {
  for (const dtack_device_config *device = config->devices; device < config->devices + config->device_count;
       device++)
    if (!device->range_count && dtack_select_pins(device->type)) return device;
  return NULL;
}

static bool hung(const Case *c) { return c->seen->cycle.ending == DTACK_ENDED_NOT_YET; }

/* BERR with HALT in TAS is a bus error, but all that the glue asked for was a retry. */
static bool bus_error(const Case *c) {
  return c->seen->cycle.ending == DTACK_ENDED_BERR && !(c->seen->answers & DTACK_PIN_HALT);
}

static bool acknowledged(const Case *c) { return c->seen->cycle.ending <= DTACK_ENDED_VPA; }

/* DTACK and VPA are never asserted together. */
static void one_answer(const Case *c, int32_t device) {
  const uint32_t both = DTACK_PIN_DTACK | DTACK_PIN_VPA;
  if ((c->seen->answers & both) == both) violate(c, DTACK_RULE_DTACK_WITH_VPA, device, DTACK_NO_DEVICE);
}

/* A cycle that no device has to answer still ends, unless the board file says that it need not. */
static void ends_somehow(const Case *c) {
  if (hung(c) && c->config->unmapped != DTACK_UNMAPPED_HANG)
    violate(c, DTACK_RULE_NEVER_ENDS, DTACK_NO_DEVICE, DTACK_NO_DEVICE);
}

/* Unmapped space ends as `unmapped` says. */
static void judge_unmapped(const Case *c) {
  ends_somehow(c);
  if (c->config->unmapped == DTACK_UNMAPPED_BERR
          ? acknowledged(c)
          : c->config->unmapped == DTACK_UNMAPPED_DTACK && bus_error(c))
    violate(c, DTACK_RULE_UNMAPPED, DTACK_NO_DEVICE, DTACK_NO_DEVICE);
}

/* Memory uses the strobed lanes: at least those in a read, and only those in a write. */
static bool right_lanes(const Case *c) {
  const uint32_t strobed = dtack_strobed_lanes(&c->seen->cycle);
  return (c->seen->cycle.write ? c->seen->lanes : c->seen->lanes & strobed) == strobed;
}

/* A device that is rightly selected is acknowledged, drives what is read, and is given its time. */
static void judge_transfer(const Case *c, int32_t number, uint64_t half_period) {
  const dtack_device_config *device = &c->config->devices[number];
  const dtack_sighting *seen = c->seen;
  const uint32_t needed = dtack_is_memory(device) ? dtack_strobed_lanes(&seen->cycle) : 0xFFU << device->lane;
  /* TAS holds AS through two periods of E, and no watchdog need allow for that. */
  const bool slow_tas = seen->cycle.locked && seen->cycle.write && device->type == DTACK_MC6850;
  if (hung(c) || (bus_error(c) && !slow_tas))
    violate(c, hung(c) ? DTACK_RULE_NEVER_ENDS : DTACK_RULE_WATCHDOG, number, DTACK_NO_DEVICE);
  if (!acknowledged(c)) return;
  if (dtack_is_memory(device) && !right_lanes(c))
    violate(c, DTACK_RULE_BYTE_LANE, number, DTACK_NO_DEVICE);
  else if (!seen->cycle.write && (seen->driven & needed) != needed)
    violate(c, DTACK_RULE_FLOATING_READ, number, DTACK_NO_DEVICE);
  else if (seen->unready ||
           (device->access && dtack_time_for_access(c->config, half_period, seen) < (int64_t)device->access))
    violate(c, DTACK_RULE_ACCESS_TIME, number, DTACK_NO_DEVICE);
}

/* ROM is not selected in a write. Returns the other devices. */
static uint32_t without_written_rom(const Case *c) {
  uint32_t touched = c->seen->touched;
  for (uint32_t left = touched; left && c->seen->cycle.write; left &= left - 1) {
    if (c->config->devices[first_of(left)].type != DTACK_ROM) continue;
    violate(c, DTACK_RULE_ROM_WRITE, first_of(left), DTACK_NO_DEVICE);
    touched ^= left & -left;
  }
  return touched;
}

/* An address selects the device that is meant, and no other. */
static void judge_access(const Case *c, int32_t meant, uint64_t half_period) {
  const dtack_cycle *cycle = &c->seen->cycle;
  const uint32_t touched = without_written_rom(c);
  const dtack_device_config *device = meant == DTACK_NO_DEVICE ? NULL : &c->config->devices[meant];
  const uint32_t own = device ? touched & 1U << meant : 0;
  one_answer(c, meant);
  if (!device || !(device->function_codes >> cycle->fc & 1)) {
    violate_each(c, DTACK_RULE_FUNCTION_CODE, own, DTACK_NO_DEVICE);
    violate_each(c, DTACK_RULE_MIRROR, touched ^ own, DTACK_NO_DEVICE);
    if (!c->seen->touched) judge_unmapped(c);
    return;
  }
  const bool other_lane = !dtack_is_memory(device) && !(dtack_strobed_lanes(cycle) & 1U << device->lane);
  if (touched != own) {
    violate_each(c, own ? DTACK_RULE_TWO_DEVICES : DTACK_RULE_WRONG_DEVICE, touched ^ own, meant);
  } else if (other_lane || (device->type == DTACK_ROM && cycle->write)) {
    if (own && cycle->write && !c->seen->unqualified)
      violate(c, DTACK_RULE_OTHER_LANE, meant, DTACK_NO_DEVICE);
    ends_somehow(c);
  } else if (own) {
    judge_transfer(c, meant, half_period);
  } else if (cycle->ending != DTACK_ENDED_BERR || bus_error(c)) {
    violate(c, DTACK_RULE_HOLE, meant, DTACK_NO_DEVICE);
  }
}

/* An acknowledge selects no memory or register, and is answered for the device that requests its level. */
static void judge_acknowledge(const Case *c) {
  const dtack_sighting *seen = c->seen;
  const uint32_t level = seen->cycle.address >> 1 & 7;
  uint32_t entitled = 0;
  for (uint32_t left = seen->requesting; left; left &= left - 1)
    if (c->config->devices[first_of(left)].level == level) entitled |= left & -left;
  violate_each(c, DTACK_RULE_SELECT_IN_ACKNOWLEDGE, seen->touched, DTACK_NO_DEVICE);
  if (!entitled) {
    ends_somehow(c);
    return;
  }
  /* A PI/T that is not requesting ignores TIACK. */
  const uint32_t answering = seen->acknowledged & seen->requesting;
  const int32_t source = first_of(answering & entitled ? answering & entitled : entitled);
  uint32_t vectored = 0;
  for (uint32_t left = entitled; left; left &= left - 1)
    if (c->config->devices[first_of(left)].vectored) vectored |= left & -left;
  one_answer(c, source);
  if (answering & ~entitled)
    violate_each(c, DTACK_RULE_ACKNOWLEDGE, answering & ~entitled, source);
  else if (answering & vectored && (hung(c) || bus_error(c)))
    violate(c, hung(c) ? DTACK_RULE_NEVER_ENDS : DTACK_RULE_WATCHDOG, source, DTACK_NO_DEVICE);
  else if (answering & vectored && seen->cycle.ending == DTACK_ENDED_DTACK && seen->unready)
    violate(c, (seen->driven & 0xFF) == 0xFF ? DTACK_RULE_ACCESS_TIME : DTACK_RULE_FLOATING_READ, source,
            DTACK_NO_DEVICE);
  else if (vectored == entitled &&
           (!answering || seen->cycle.ending != DTACK_ENDED_DTACK || (seen->driven & 0xFF) != 0xFF))
    violate(c, DTACK_RULE_ACKNOWLEDGE, source, DTACK_NO_DEVICE);
  else if (!(answering & vectored) && seen->cycle.ending != DTACK_ENDED_VPA)
    violate(c, DTACK_RULE_AUTOVECTOR, first_of(entitled & ~vectored), DTACK_NO_DEVICE);
}

void dtack_judge_pins(const dtack_config *config, const dtack_sighting *sighting, dtack_verdicts *verdicts) {
  const Case c = {config, sighting, verdicts};
  /* No net has two drivers at odds. On D, a wrong select has already said as much. */
  if (sighting->fought_nets && (sighting->fought_group != DTACK_DATA || verdicts->count == 0))
    violate(&c, DTACK_RULE_CONTENTION, first_of(sighting->touched | sighting->acknowledged),
            (int32_t)sighting->fought_group);
  /* A 6800 device is selected only with VMA, and a PI/T only with a data strobe. */
  for (uint32_t left = sighting->unqualified; left; left &= left - 1)
    violate(&c,
            config->devices[first_of(left)].type == DTACK_MC6850 ? DTACK_RULE_NO_VMA : DTACK_RULE_NO_STROBE,
            first_of(left), DTACK_NO_DEVICE);
  /* After a retry, HALT outlasts BERR. */
  if (sighting->bad_retry) violate(&c, DTACK_RULE_RETRY_ORDER, DTACK_NO_DEVICE, DTACK_NO_DEVICE);
}

void dtack_judge(const dtack_config *config, uint64_t half_period, const dtack_sighting *sighting,
                 int32_t meant, dtack_verdicts *verdicts) {
  const Case c = {config, sighting, verdicts};
  verdicts->count = 0;
  if (sighting->endless_retry)
    violate(&c, DTACK_RULE_NEVER_ENDS, meant, DTACK_NO_DEVICE);
  else if (sighting->cycle.fc == DTACK_FC_CPU)
    judge_acknowledge(&c);
  else
    judge_access(&c, meant, half_period);
  dtack_judge_pins(config, sighting, verdicts);
}
