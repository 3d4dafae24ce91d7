#include "board/config.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "board/keys.h"
#include "bus/drive.h"

enum { DEFAULT_HERTZ = 8000000, DEFAULT_TIMEOUT = 64 };

static const char bare_board[] = "[ram]\ntype = ram\nat = 0-0xFFFFFF\n";

static bool covers(const dtack_device_config *device, uint32_t address) {
  for (uint32_t i = 0; i < device->range_count; i++)
    if (dtack_in_range(device->at[i], address & ~device->ignored)) return true;
  return false;
}

const dtack_device_config *dtack_device_at(const dtack_config *config, uint32_t address) {
  for (const dtack_device_config *device = config->devices; device < config->devices + config->device_count;
       device++) {
    const bool alone = !(device->sharers & (device->sharers - 1));
    if (covers(device, address) && (alone || (device->lane == DTACK_LANE_LOWER) == (address & 1)))
      return device;
  }
  return NULL;
}

bool dtack_check_cpu_name(const char *name, dtack_error *error) {
  static const char *const names[] = {"68000", "mc68000", "68hc000", "mc68hc000", NULL};
  uint32_t index = 0;
  return dtack_parse_choice(name, names, &index, error) ||
         dtack_fail(error, "'%s' is not a CPU that dtack has: use 68000", name);
}

static bool read_type(const dtack_section *section, dtack_device_type *type, dtack_error *error) {
  static const char *const names[] = {"ram",        "rom",    "mc68230", "mc6850",
                                      "oscillator", "button", "verilog", NULL};
  const dtack_entry *entry = dtack_ini_find(section, "type");
  uint32_t index = 0;
  if (!entry)
    return dtack_fail_at(error, section->origin,
                         "[%s] has no type: every section but [board] needs type = ram, rom, mc68230, "
                         "mc6850, oscillator, button or verilog",
                         section->name);
  if (!dtack_parse_choice(entry->value, names, &index, error))
    return dtack_locate_error(error, entry->origin, "type");
  *type = (dtack_device_type)index;
  return true;
}

static bool read_device(dtack_config *config, const dtack_section *section, dtack_device_type type,
                        dtack_error *error) {
  dtack_device_config *device = &config->devices[config->device_count];
  *device = (dtack_device_config){.section = section,
                                  .name = section->name,
                                  .type = type,
                                  .sharers = 1U << config->device_count,
                                  .function_codes = DTACK_EVERY_SPACE,
                                  .group = DTACK_OWN + config->device_count};
  device->on_terminal = type == DTACK_MC6850;
  for (const dtack_device_config *other = config->devices; other < device; other++)
    if (other->on_terminal) device->on_terminal = false;
  config->device_count++;
  if (!dtack_read_keys(config, device, section, error)) return false;
  if (type == DTACK_OSCILLATOR && !device->hertz)
    return dtack_fail_at(error, section->origin, "[%s] has no frequency: add a line such as clock = 16 MHz",
                         section->name);
  if (type == DTACK_BUTTON && !dtack_ini_find(section, "IRQ"))
    return dtack_fail_at(error, section->origin,
                         "[%s] has no level: add a line such as IRQ = level 7 autovector", section->name);
  if (dtack_is_memory(device) && !device->size)
    device->size =
        device->range_count ? (uint32_t)(device->at[0].last - device->at[0].first + 1) : DTACK_ADDRESS_SPACE;
  for (const dtack_device_config *other = config->devices; other < device; other++)
    if (other->boot_cycles && device->boot_cycles)
      return dtack_fail_at(error, section->origin, "[%s] and [%s] both have a boot overlay; only one can",
                           other->name, device->name);
  return true;
}

static bool read_section(dtack_config *config, const dtack_section *section, dtack_error *error) {
  dtack_device_type type = DTACK_RAM;
  if (strcasecmp(section->name, "board") == 0) {
    config->board = section;
    return dtack_read_keys(config, NULL, section, error);
  }
  if (!read_type(section, &type, error)) return false;
  if (type != DTACK_VERILOG) return read_device(config, section, type, error);
  config->glue[config->glue_count++] = section;
  return true;
}

static bool read_sections(dtack_config *config, dtack_error *error) {
  for (uint32_t i = 0; i < config->ini.count; i++)
    if (!read_section(config, &config->ini.sections[i], error)) return false;
  return config->device_count || config->glue_count ||
         dtack_fail(error, "%s: the board has no devices: add a section such as [ram], with type and at",
                    config->path);
}

bool dtack_config_read(dtack_config *config, const char *path, const char *text, dtack_error *error) {
  const char *slash = path ? strrchr(path, '/') : NULL;
  config->vpa = (dtack_range){1, 0};
  config->hertz = DEFAULT_HERTZ;
  config->timeout = DEFAULT_TIMEOUT;
  config->path = path ? strdup(path) : NULL;
  config->folder = slash ? strndup(path, slash == path ? 1 : (size_t)(slash - path)) : strdup(".");
  if (!config->folder || (path && !config->path)) return dtack_out_of_memory(error);
  if (!path) text = bare_board;
  dtack_input *in = text ? dtack_input_from_memory(path ? config->path : "the bare board",
                                                   (const uint8_t *)text, strlen(text), error)
                         : dtack_input_open(config->path, error);
  const bool ok = in && dtack_ini_read(&config->ini, in, error);
  dtack_input_close(in);
  return ok && read_sections(config, error);
}

void dtack_config_free(dtack_config *config) {
  dtack_ini_free(&config->ini);
  free(config->path);
  free(config->folder);
}
