/* Each function reads one key into the board or the device that is being read. */
#include "board/keys.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "bus/drive.h"
#include "pit/pit.h"

enum { MOST_CLOCKS = 100000000 };

typedef struct {
  dtack_config *config;
  dtack_device_config *device;
  const dtack_entry *entry;
  const char *key; /* as the manual spells it */
  const char *text;
  dtack_error *error;
} Setting;

static bool take_count(const Setting *s, const char *noun, uint64_t lowest, uint32_t *count) {
  uint64_t value = 0;
  if (!dtack_parse_count(s->text, noun, lowest, MOST_CLOCKS, &value, s->error)) return false;
  *count = (uint32_t)value;
  return true;
}

static bool read_later(const Setting *s) { return s->entry != NULL; }
static bool read_cpu(const Setting *s) { return dtack_check_cpu_name(s->text, s->error); }
static bool read_board_clock(const Setting *s) {
  return dtack_parse_frequency(s->text, &s->config->hertz, s->error);
}
static bool read_device_clock(const Setting *s) {
  return dtack_parse_frequency(s->text, &s->device->hertz, s->error);
}
static bool read_access(const Setting *s) {
  return dtack_parse_duration(s->text, &s->device->access, s->error);
}
static bool read_baud(const Setting *s) { return take_count(s, "baud", 1, &s->device->baud); }
static bool read_boot(const Setting *s) { return take_count(s, "cycle", 0, &s->device->boot_cycles); }

static bool read_glue_delay(const Setting *s) {
  return dtack_parse_duration(s->text, &s->config->glue_delay, s->error);
}

static bool read_space(const Setting *s) {
  static const char *const choices[] = {"any",
                                        "user",
                                        "supervisor",
                                        "data",
                                        "program",
                                        "user data",
                                        "user program",
                                        "supervisor data",
                                        "supervisor program",
                                        NULL};
  static const uint8_t codes[] = {DTACK_EVERY_SPACE, 0x06, 0x60, 0x22, 0x44, 0x02, 0x04, 0x20, 0x40};
  uint32_t index = 0;
  if (!dtack_parse_choice(s->text, choices, &index, s->error)) return false;
  s->device->function_codes = codes[index];
  return true;
}

static bool read_unmapped(const Setting *s) {
  static const char *const choices[] = {"berr", "dtack", "hang", NULL};
  uint32_t index = 0;
  if (!dtack_parse_choice(s->text, choices, &index, s->error)) return false;
  s->config->unmapped = (dtack_unmapped)index;
  return true;
}

static bool read_timeout(const Setting *s) {
  uint64_t picoseconds = 0;
  if (!dtack_parse_duration(s->text, &picoseconds, s->error))
    return take_count(s, "clock", 20, &s->config->timeout);
  const uint64_t clocks = picoseconds / (UINT64_C(1000000000000) / s->config->hertz);
  s->config->timeout = (uint32_t)clocks;
  return (clocks >= 20 && clocks <= MOST_CLOCKS) ||
         dtack_fail(s->error, "'%s' is not between 20 clocks, the longest VPA cycle, and %d", s->text,
                    MOST_CLOCKS);
}

static bool read_size(const Setting *s) {
  uint64_t bytes = 0;
  if (!dtack_parse_size(s->text, &bytes, s->error)) return false;
  s->device->size = (uint32_t)bytes;
  return bytes % 2 == 0 ||
         dtack_fail(s->error, "'%s' is an odd number of bytes, but memory is 16 bits wide", s->text);
}

/* Walks both series of copies upwards together. */
static bool overlap(dtack_range a, uint32_t a_ignored, dtack_range b, uint32_t b_ignored) {
  for (uint32_t a_copy = 0, b_copy = 0;;) {
    const bool a_is_lower = a.last + a_copy < b.first + b_copy;
    if (!a_is_lower && a.first + a_copy <= b.last + b_copy) return true;
    if (a_is_lower)
      a_copy = (a_copy - a_ignored) & a_ignored;
    else
      b_copy = (b_copy - b_ignored) & b_ignored;
    if (!(a_is_lower ? a_copy : b_copy)) return false;
  }
}

/* Two 8-bit chips of one type can have one and the same range, on different lanes. */
static bool share_by_lane(const Setting *s, dtack_device_config *other, dtack_range range) {
  dtack_device_config *device = s->device;
  if (dtack_is_memory(device) || device->type != other->type || device->lane == other->lane ||
      device->ignored != other->ignored || other->range_count != 1 || strchr(s->text, ',') ||
      other->at[0].first != range.first || other->at[0].last != range.last)
    return false;
  device->sharers = other->sharers |= device->sharers;
  return true;
}

static bool add_range(const Setting *s, const char *text) {
  dtack_device_config *device = s->device;
  dtack_range range;
  if (!dtack_parse_range(text, DTACK_ADDRESS_SPACE - 1, &range, s->error)) return false;
  if (range.first == range.last) {
    if (!device->size)
      return dtack_fail(s->error, "give a range such as 0xF00000-0xF0FFFF%s",
                        dtack_is_memory(device) ? ", or a size" : "");
    range.last += device->size - 1;
    if (range.last >= DTACK_ADDRESS_SPACE)
      return dtack_fail(s->error, "with its size, the device runs past $FFFFFF");
  }
  /* There is no A0: a range is whole words. */
  if (dtack_is_memory(device) && (range.first & 1 || !(range.last & 1)))
    return dtack_fail(s->error, "'%s' must start at an even address and end at an odd one, as in 0x0-0xFFFF",
                      text);
  range.first &= ~UINT64_C(1);
  range.last |= 1;
  if ((range.first | range.last | dtack_varying_lines(range)) & device->ignored)
    return dtack_fail(s->error, "'%s' must have every ignored line at 0", text);
  for (dtack_device_config *other = s->config->devices; other <= device; other++)
    for (const dtack_range *taken = other->at; taken < other->at + other->range_count; taken++)
      if (overlap(range, device->ignored, *taken, other->ignored) && !share_by_lane(s, other, range))
        return dtack_fail(s->error, "the range overlaps [%s] at $%06" PRIX64 "-$%06" PRIX64, other->name,
                          taken->first, taken->last);
  if (device->range_count == DTACK_MAX_RANGES)
    return dtack_fail(s->error, "a device can have at most %d ranges", DTACK_MAX_RANGES);
  device->at[device->range_count++] = range;
  return true;
}

static bool read_at(const Setting *s) {
  for (const char *text = s->text; *text; text += *text == ',') {
    char *piece = strndup(text, strcspn(text, ","));
    const bool ok = piece ? add_range(s, piece) : dtack_out_of_memory(s->error);
    free(piece);
    if (!ok) return false;
    text += strcspn(text, ",");
  }
  return true;
}

/* As in A15-A7, A5. */
static bool read_ignored(const Setting *s) {
  for (const char *text = s->text; *text; text += strspn(text, ", \t")) {
    unsigned long ends[2] = {0, 0};
    for (uint32_t i = 0; i < 2 && (!i || *text == '-'); i++) {
      char *end = NULL;
      text += i;
      ends[i] = ends[1] = *text == 'A' || *text == 'a' ? strtoul(text + 1, &end, 10) : 0;
      if (!end || ends[i] < 1 || ends[i] > 23)
        return dtack_fail(s->error, "expected address lines, such as A15-A7, A5");
      text = end;
    }
    s->device->ignored |= ((2U << ends[0]) - 1) ^ ((2U << ends[1]) - 1);
    s->device->ignored |= 1U << ends[0] | 1U << ends[1];
  }
  return true;
}

static bool read_vpa(const Setting *s) {
  return dtack_parse_range(s->text, DTACK_ADDRESS_SPACE - 1, &s->config->vpa, s->error);
}

static bool read_wait(const Setting *s) {
  s->device->glue_gives_dtack = strcasecmp(s->text, "glue") == 0;
  return s->device->glue_gives_dtack || take_count(s, "clock", 0, &s->device->waits);
}

static bool read_image(const Setting *s) {
  s->device->image = s->entry;
  return true;
}

static bool read_lane(const Setting *s) {
  static const char *const choices[] = {"lower", "upper", NULL};
  uint32_t index = 0;
  if (!dtack_parse_choice(s->text, choices, &index, s->error)) return false;
  s->device->lane = index ? DTACK_LANE_UPPER : DTACK_LANE_LOWER;
  return true;
}

static bool take_flag(const Setting *s, bool *flag) {
  static const char *const choices[] = {"no", "yes", NULL};
  uint32_t index = 0;
  if (!dtack_parse_choice(s->text, choices, &index, s->error)) return false;
  *flag = index;
  return true;
}

static bool read_terminal(const Setting *s) { return take_flag(s, &s->device->on_terminal); }
static bool read_pace(const Setting *s) { return take_flag(s, &s->device->paced); }

static bool read_interrupt(const Setting *s) {
  static const char *const choices[] = {"vectored", "autovector", "autovectored", NULL};
  const char *level = strncasecmp(s->text, "level", 5) ? "" : s->text + 5 + strspn(s->text + 5, " \t");
  uint32_t index = 0;
  if (*level < '1' || *level > '7' ||
      !dtack_parse_choice(level + 1 + strspn(level + 1, " \t,"), choices, &index, s->error))
    return dtack_fail(s->error, "expected 'level N vectored' or 'level N autovector', with N from 1 to 7");
  if (s->config->request_count == DTACK_MAX_REQUESTS)
    return dtack_fail(s->error, "a board can have at most %d interrupt sources", DTACK_MAX_REQUESTS);
  const uint32_t pin = dtack_pin_named(s->device->type, s->key);
  const uint32_t acknowledge = pin == DTACK_PIT_TOUT ? DTACK_PIT_TIACK : DTACK_PIT_PIACK;
  s->config->requests[s->config->request_count++] =
      (dtack_request_config){s->device, s->key, pin, (uint32_t)(*level - '0'), index ? 0 : acknowledge};
  return index || s->device->type == DTACK_MC68230 ||
         dtack_fail(s->error, "%s cannot supply a vector: use autovector",
                    s->device->type == DTACK_BUTTON ? "a button" : "an MC6850");
}

enum {
  RAM = 1 << DTACK_RAM,
  ROM = 1 << DTACK_ROM,
  PIT = 1 << DTACK_MC68230,
  ACIA = 1 << DTACK_MC6850,
  DEVICE = RAM | ROM | PIT | ACIA,
  OSCILLATOR = 1 << DTACK_OSCILLATOR,
  BUTTON = 1 << DTACK_BUTTON,
  BOARD = 1 << 8
};

/* They are read in this order, so a key may depend on one above it. */
static const struct {
  const char *name;
  uint32_t sections;
  bool (*read)(const Setting *);
} keys[] = {
    {"cpu", BOARD, read_cpu},
    {"clock", BOARD, read_board_clock},
    {"unmapped", BOARD, read_unmapped},
    {"timeout", BOARD, read_timeout},
    {"fault", BOARD, read_later},
    {"waive", BOARD, read_later},
    {"glue_delay", BOARD, read_glue_delay},
    {"vpa", BOARD, read_vpa},
    {"type", DEVICE | OSCILLATOR | BUTTON, read_later},
    {"space", DEVICE, read_space},
    {"size", RAM | ROM, read_size},
    {"lane", PIT | ACIA, read_lane},
    {"ignore", PIT | ACIA, read_ignored},
    {"at", DEVICE, read_at},
    {"access", DEVICE, read_access},
    {"wait", RAM | ROM, read_wait},
    {"image", RAM | ROM, read_image},
    {"boot", ROM, read_boot},
    {"TOUT", PIT, read_interrupt},
    {"PIRQ", PIT, read_interrupt},
    {"drive", PIT, read_later},
    {"clock", PIT | OSCILLATOR, read_device_clock},
    {"IRQ", ACIA | BUTTON, read_interrupt},
    {"press", BUTTON, read_later},
    {"pace", ACIA, read_pace},
    {"baud", ACIA, read_baud},
    {"terminal", ACIA, read_terminal},
};

static bool check_key(const dtack_section *section, uint32_t kind, const dtack_entry *entry,
                      dtack_error *error) {
  static const char *const repeatable[] = {"fault", "waive", "drive", "press", NULL};
  uint32_t index = 0;
  const dtack_entry *first = dtack_ini_find(section, entry->key);
  if (first != entry && !dtack_parse_choice(entry->key, repeatable, &index, error))
    return dtack_fail_at(error, entry->origin, "'%s' is already set on line %" PRIu32, entry->key,
                         first->origin.line);
  dtack_suggestion suggestion = {.given = entry->key};
  for (size_t i = 0; i < DTACK_COUNT(keys); i++) {
    if (!(keys[i].sections & kind)) continue;
    if (strcasecmp(keys[i].name, entry->key) == 0) return true;
    dtack_suggestion_offer(&suggestion, keys[i].name);
  }
  dtack_fail_at(error, entry->origin, "[%s] takes no key '%s'", section->name, entry->key);
  dtack_suggestion_explain(&suggestion, error);
  return false;
}

bool dtack_read_keys(dtack_config *config, dtack_device_config *device, const dtack_section *section,
                     dtack_error *error) {
  Setting setting = {.config = config, .device = device, .error = error};
  const uint32_t kind = device ? 1U << device->type : BOARD;
  for (uint32_t i = 0; i < section->count; i++)
    if (!check_key(section, kind, &section->entries[i], setting.error)) return false;
  for (size_t i = 0; i < DTACK_COUNT(keys); i++) {
    setting.entry = keys[i].sections & kind ? dtack_ini_find(section, keys[i].name) : NULL;
    if (!setting.entry) continue;
    setting.key = keys[i].name;
    setting.text = setting.entry->value;
    if (!keys[i].read(&setting))
      return dtack_locate_error(setting.error, setting.entry->origin, keys[i].name);
  }
  return true;
}
