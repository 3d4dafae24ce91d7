#include "board/wiring.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "board/net_names.h"
#include "rtl_bridge/host.h"

static bool add_file(dtack_design *design, const char *name, size_t length, dtack_error *error) {
  if (design->file_count == DTACK_MAX_SOURCES)
    return dtack_fail(error, "there can be at most %d", DTACK_MAX_SOURCES);
  char *copy = strndup(name, length);
  if (!copy) return dtack_out_of_memory(error);
  design->files[design->file_count++] = copy;
  return true;
}

/* Blanks or commas separate names. One with a blank in it is quoted, unless it stands alone. */
static bool read_files(dtack_design *design, const char *list, dtack_error *error) {
  if (access(dtack_path_in(design->folder, list).text, F_OK) == 0)
    return add_file(design, list, strlen(list), error);
  for (; *list; list += strspn(list, " \t,")) {
    const bool quoted = *list == '"';
    const size_t length = strcspn(list + quoted, quoted ? "\"" : " \t,");
    if (quoted && !list[length + 1]) return dtack_fail(error, "a quote is not closed");
    if (length && !add_file(design, list + quoted, length, error)) return false;
    list += length + (quoted ? 2 : 0);
  }
  return true;
}

static bool add_wire(const dtack_config *config, dtack_design *design, const dtack_entry *entry,
                     const char *net, size_t length, dtack_error *error) {
  dtack_wire *grown = realloc(design->wires, (design->wire_count + 1) * sizeof *grown);
  if (!grown) return dtack_out_of_memory(error);
  design->wires = grown;
  dtack_wire *wire = &grown[design->wire_count++];
  const bool inverted = *net == '!' || *net == '~';
  const size_t lead = inverted ? 1 + strspn(net + 1, " \t") : 0;
  while (length > lead && isblank((unsigned char)net[length - 1])) length--;
  *wire = (dtack_wire){.origin = entry->origin,
                       .port = strdup(entry->key),
                       .inverted = inverted,
                       .net_name = strndup(net + lead, length - lead)};
  if (!wire->port || !wire->net_name) return dtack_out_of_memory(error);
  return dtack_cut_slice(wire->port, &wire->sliced, &wire->high, &wire->low, error) &&
         dtack_parse_net(config, wire->net_name, &wire->nets, error);
}

static bool read_wires(const dtack_config *config, dtack_design *design, const dtack_entry *entry,
                       dtack_error *error) {
  for (const char *net = entry->value; *net; net += strspn(net, " \t,")) {
    const size_t length = strcspn(net, ",");
    if (!add_wire(config, design, entry, net, length, error)) return false;
    net += length;
  }
  return true;
}

static bool read_top(dtack_design *design, const char *name, size_t length, dtack_error *error) {
  if (design->top) return dtack_fail(error, "it is already set");
  design->top = strndup(name, length);
  if (!design->top) return dtack_out_of_memory(error);
  for (size_t i = 0; i < length; i++)
    if (!isalnum((unsigned char)name[i]) && name[i] != '_')
      return dtack_fail(error, "'%s' is not the name of a module: set top to the one that holds the others",
                        design->top);
  return true;
}

static bool read_entry(const dtack_config *config, dtack_design *design, const dtack_entry *entry,
                       dtack_error *error) {
  if (!strcasecmp(entry->key, "type")) return true;
  if (!strcasecmp(entry->key, "files")) return read_files(design, entry->value, error);
  if (!strcasecmp(entry->key, "top")) return read_top(design, entry->value, strlen(entry->value), error);
  return read_wires(config, design, entry, error);
}

bool dtack_read_design(const dtack_config *config, const dtack_section *section, dtack_design *design,
                       dtack_error *error) {
  const dtack_entry *files = dtack_ini_find(section, "files");
  design->origin = section->origin;
  design->name = section->name;
  design->folder = config->folder;
  for (const dtack_entry *entry = section->entries; files && entry < section->entries + section->count;
       entry++)
    if (!read_entry(config, design, entry, error))
      return dtack_locate_error(error, entry->origin, entry->key);
  if (!files || !design->file_count)
    return dtack_fail_at(error, section->origin, "[%s] names no Verilog: add a line such as files = glue.v",
                         section->name);
  if (design->top) return true;
  const char *slash = strrchr(design->files[0], '/');
  const char *stem = slash ? slash + 1 : design->files[0];
  return read_top(design, stem, strcspn(stem, "."), error) ||
         dtack_locate_error(error, files->origin, "files");
}

void dtack_free_design(dtack_design *design) {
  for (uint32_t i = 0; i < design->file_count; i++) free(design->files[i]);
  for (uint32_t i = 0; i < design->wire_count; i++) {
    free(design->wires[i].port);
    free(design->wires[i].net_name);
  }
  free(design->wires);
  free(design->top);
}
