#include "waves/waveform.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "waves/writer.h"

typedef enum { BITS, NUMBER, TEXT } Kind;

enum { LONGEST_NAME = 512, BYTES_OF_WIDEST = DTACK_WIDEST_SIGNAL / 8 };

typedef struct {
  Kind kind;
  uint32_t handle;
  uint32_t shift;
  uint32_t width;
  const void *source;
  uint64_t last;      /* the value, or the pointer of a text */
  uint8_t *last_wide; /* for a number of more than 64 bits */
} Probe;

struct dtack_waveform {
  dtack_wave_writer *writer;
  dtack_gtkw *view;
  Probe *probes;
  size_t count;
  size_t capacity;
  char scope[LONGEST_NAME]; /* the one that is open */
  uint64_t unit;            /* of the file, in picoseconds */
  uint64_t view_unit; /* GTKWave counts in whole ps, ns or us, whatever the file's factor of 10 or 100 */
  uint64_t first_time;
  uint64_t time;
  bool sampled;
  bool time_written;
  bool out_of_memory;
};

dtack_waveform *dtack_waveform_open(const char *path, uint64_t resolution, dtack_error *error) {
  dtack_waveform *wave = calloc(1, sizeof *wave);
  if (wave) wave->view = dtack_gtkw_new(path);
  if (!wave || !wave->view) {
    free(wave);
    dtack_out_of_memory(error);
    return NULL;
  }
  uint32_t exponent = 0;
  for (wave->unit = 1; exponent < 6 && resolution % (10 * wave->unit) == 0; wave->unit *= 10) exponent++;
  for (wave->view_unit = 1; 1000 * wave->view_unit <= wave->unit;) wave->view_unit *= 1000;
  const char *suffix = strrchr(path, '.');
  wave->writer =
      (suffix && !strcasecmp(suffix, ".fst") ? dtack_fst_open : dtack_vcd_open)(path, exponent, error);
  if (wave->writer) return wave;
  dtack_gtkw_free(wave->view);
  free(wave);
  return NULL;
}

/* Neither format can take a space or a control character in a name. */
static void copy_name(char *to, const char *from) {
  snprintf(to, LONGEST_NAME, "%s", from);
  for (; *to; to++)
    if (!isgraph((unsigned char)*to)) *to = '_';
}

static bool is_within(const char *scope, const char *outer) {
  const size_t length = strlen(outer);
  return length == 0 || (!strncmp(scope, outer, length) && (scope[length] == '.' || !scope[length]));
}

static void move_to_scope(dtack_waveform *wave, const char *scope) {
  while (!is_within(scope, wave->scope)) {
    char *dot = strrchr(wave->scope, '.');
    *(dot ? dot : wave->scope) = '\0';
    wave->writer->format->close_scope(wave->writer);
  }
  for (size_t length = strlen(wave->scope); scope[length];) {
    const size_t start = length ? length + 1 : 0;
    length = start + strcspn(scope + start, ".");
    snprintf(wave->scope, sizeof wave->scope, "%.*s", (int)length, scope);
    wave->writer->format->open_scope(wave->writer, wave->scope + start);
  }
}

static void add(dtack_waveform *wave, dtack_wave_name name, Probe probe, int32_t left, int32_t right) {
  if (wave->count == wave->capacity) {
    Probe *grown = realloc(wave->probes, (2 * wave->capacity + 64) * sizeof *grown);
    if (!grown) {
      wave->out_of_memory = true;
      free(probe.last_wide);
      return;
    }
    wave->probes = grown;
    wave->capacity = 2 * wave->capacity + 64;
  }
  char scope[LONGEST_NAME];
  char own[LONGEST_NAME];
  char range[32] = "";
  char full[2 * LONGEST_NAME + sizeof range];
  copy_name(scope, name.scope);
  copy_name(own, name.name);
  if (probe.width > 1) snprintf(range, sizeof range, "[%" PRId32 ":%" PRId32 "]", left, right);
  move_to_scope(wave, scope);
  snprintf(full, sizeof full, "%s%s%s", own, *range ? " " : "", range);
  probe.handle = wave->writer->format->declare(wave->writer, full, probe.width);
  wave->probes[wave->count++] = probe;
  snprintf(full, sizeof full, "%s.%s%s", scope, own, range);
  if (name.heading && !dtack_gtkw_add(wave->view, name.heading, full, probe.width, name.colour))
    wave->out_of_memory = true;
}

void dtack_waveform_add_bits(dtack_waveform *wave, dtack_wave_name name, const dtack_wave_bits *source,
                             uint32_t shift, uint32_t width) {
  add(wave, name, (Probe){.kind = BITS, .source = source, .shift = shift, .width = width}, (int32_t)width - 1,
      0);
}

void dtack_waveform_add_number(dtack_waveform *wave, dtack_wave_name name, const void *source, int32_t left,
                               int32_t right) {
  Probe probe = {.kind = NUMBER, .source = source, .width = (uint32_t)abs(left - right) + 1};
  if (probe.width > DTACK_WIDEST_SIGNAL) return;
  if (probe.width > 64 && !(probe.last_wide = calloc(1, BYTES_OF_WIDEST)))
    wave->out_of_memory = true;
  else
    add(wave, name, probe, left, right);
}

void dtack_waveform_add_text(dtack_waveform *wave, dtack_wave_name name, const char *const *source) {
  add(wave, name, (Probe){.kind = TEXT, .source = source}, 0, 0);
}

static void write_time(dtack_waveform *wave) {
  if (!wave->time_written) wave->writer->format->time(wave->writer, wave->time / wave->unit);
  wave->time_written = true;
}

/* For bits, the levels are in the lower half and the unknowns in the upper. */
static uint64_t read_narrow(const Probe *probe) {
  if (probe->kind == BITS) {
    const dtack_wave_bits *bits = probe->source;
    const uint32_t mask = UINT32_MAX >> (32 - probe->width);
    return (uint64_t)(bits->unknown >> probe->shift & mask) << 32 | (bits->level >> probe->shift & mask);
  }
  if (probe->kind == TEXT) return (uintptr_t) * (const char *const *)probe->source;
  if (probe->width <= 8) return *(const uint8_t *)probe->source;
  if (probe->width <= 16) return *(const uint16_t *)probe->source;
  return probe->width <= 32 ? *(const uint32_t *)probe->source : *(const uint64_t *)probe->source;
}

static void write_probe(dtack_waveform *wave, const Probe *probe) {
  write_time(wave);
  if (probe->kind == TEXT) {
    wave->writer->format->text(wave->writer, probe->handle, *(const char *const *)probe->source);
    return;
  }
  char digits[DTACK_WIDEST_SIGNAL];
  const uint64_t unknown = probe->kind == BITS ? probe->last >> 32 : 0;
  char *digit = digits;
  for (uint32_t bit = probe->width; bit--;) {
    if (probe->last_wide)
      *digit++ = (char)('0' + (probe->last_wide[bit / 8] >> bit % 8 & 1));
    else
      *digit++ = "01zx"[(probe->last >> bit & 1) | (unknown >> bit & 1) << 1];
  }
  wave->writer->format->bits(wave->writer, probe->handle, digits, probe->width);
}

static bool refresh(Probe *probe) {
  if (probe->last_wide) {
    const size_t bytes = (probe->width + 7) / 8;
    const bool changed = memcmp(probe->last_wide, probe->source, bytes) != 0;
    memcpy(probe->last_wide, probe->source, bytes);
    return changed;
  }
  const uint64_t before = probe->last;
  probe->last = read_narrow(probe);
  return probe->last != before;
}

void dtack_waveform_sample(dtack_waveform *wave, uint64_t time) {
  const bool first = !wave->sampled;
  if (first) {
    move_to_scope(wave, "");
    wave->first_time = time;
    wave->sampled = true;
  }
  if (first || time != wave->time) wave->time_written = false;
  wave->time = time;
  for (Probe *probe = wave->probes, *end = probe + wave->count; probe < end; probe++)
    if (refresh(probe) || first) write_probe(wave, probe);
}

void dtack_waveform_mark(dtack_waveform *wave, uint64_t time, const char *label, bool trouble) {
  dtack_gtkw_mark(wave->view, time / wave->view_unit, label, trouble);
}

bool dtack_waveform_failed(const dtack_waveform *wave) { return wave->writer->format->failed(wave->writer); }

bool dtack_waveform_close(dtack_waveform *wave, uint64_t span, dtack_error *error) {
  if (!wave) return true;
  move_to_scope(wave, "");
  const dtack_gtkw_times times = {wave->first_time / wave->view_unit, wave->time / wave->view_unit,
                                  span / wave->view_unit};
  const bool ok = wave->writer->format->close(wave->writer, error) &&
                  dtack_gtkw_write(wave->view, times, error) &&
                  (!wave->out_of_memory || dtack_out_of_memory(error));
  for (size_t i = 0; i < wave->count; i++) free(wave->probes[i].last_wide);
  dtack_gtkw_free(wave->view);
  free(wave->probes);
  free(wave);
  return ok;
}
