#include "board/decoder.h"

#include "bus/cycle.h"
#include "bus/drive.h"
#include "devices/memory.h"
#include "pit/pit.h"

/* Every device's CS is the lowest of its own pins. */
enum { CS = 1, ANY_MEMORY_SELECT = DTACK_MEMORY_CS | DTACK_MEMORY_CS_UPPER | DTACK_MEMORY_CS_LOWER };

static dtack_duty duty_for(const dtack_device_config *device, const dtack_pins *by_glue) {
  const uint32_t control = by_glue->level[DTACK_CONTROL];
  const uint32_t own = by_glue->level[device->group];
  dtack_duty duty = {.device = device,
                     .select = own & (dtack_is_memory(device) ? ANY_MEMORY_SELECT : CS) ? 0 : CS};
  if (!dtack_is_memory(device)) duty.needs = dtack_lane_strobe(device->lane);
  if (device->type == DTACK_MC6850) duty.needs |= DTACK_PIN_VMA;
  if (device->type != DTACK_MC68230 && !device->glue_gives_dtack) {
    const uint32_t answer = dtack_is_memory(device) ? DTACK_PIN_DTACK : DTACK_PIN_VPA;
    if (duty.select || !(control & answer)) duty.answer = answer;
  }
  if (device->level && device->vectored && !(own & DTACK_PIT_TIACK)) duty.tiack = DTACK_PIT_TIACK;
  duty.autovectors =
      device->level && !device->vectored && (!(control & DTACK_PIN_VPA) || !(control & DTACK_PIN_IPL));
  return duty;
}

bool dtack_decoder_init(dtack_decoder *decoder, const dtack_config *config, const dtack_pins *by_glue) {
  const uint32_t control = by_glue->level[DTACK_CONTROL];
  *decoder = (dtack_decoder){.config = config,
                             .control = UINT32_MAX,
                             .last_range = {1, 0},
                             .group = DTACK_OWN,
                             .answer_at = DTACK_NEVER,
                             .timeout_at = DTACK_NEVER,
                             .socket.wake = DTACK_NEVER};
  bool decodes = !(control & DTACK_PIN_DTACK);
  bool needed = false;
  for (uint32_t i = 0; i < config->device_count; i++) {
    const dtack_device_config *device = &config->devices[i];
    const dtack_duty *duty = &decoder->duties[i];
    decoder->duties[i] = duty_for(device, by_glue);
    decodes = decodes || duty->select;
    needed = needed || duty->answer || duty->tiack || duty->autovectors;
    if (device->boot_cycles) decoder->boot = duty;
    if (!device->level || control & DTACK_PIN_IPL) continue;
    decoder->encodes = true;
    dtack_watch(&decoder->socket, device->group, dtack_request_pin(device->type));
  }
  decoder->times_out = decodes && !(control & DTACK_PIN_BERR) && config->unmapped != DTACK_UNMAPPED_HANG;
  decoder->acknowledges_unmapped = config->unmapped == DTACK_UNMAPPED_DTACK && !(control & DTACK_PIN_DTACK);
  dtack_watch(&decoder->socket, DTACK_CONTROL,
              DTACK_PIN_AS | DTACK_STROBES | DTACK_PIN_RW | DTACK_PIN_VMA | DTACK_PIN_RESET | DTACK_PIN_HALT);
  return decodes || needed || decoder->encodes;
}

static bool requests(const dtack_device_config *device, const dtack_pins *pins) {
  return device->level && dtack_asserted(pins->level[device->group], dtack_request_pin(device->type));
}

static void encode_requests(dtack_decoder *decoder, const dtack_pins *pins) {
  uint32_t level = 0;
  for (uint32_t i = 0; i < decoder->config->device_count; i++) {
    const dtack_device_config *device = &decoder->config->devices[i];
    if (device->level > level && requests(device, pins)) level = device->level;
  }
  decoder->ipl = level << DTACK_IPL_SHIFT;
}

/* Devices that share a level are daisy-chained in the order of the board file. */
static void begin_acknowledge(dtack_decoder *decoder, uint32_t level, const dtack_pins *pins) {
  for (const dtack_duty *duty = decoder->duties; duty < decoder->duties + decoder->config->device_count;
       duty++) {
    if (duty->device->level != level || !requests(duty->device, pins)) continue;
    decoder->group = duty->device->group;
    decoder->select = duty->tiack;
    decoder->answer = duty->autovectors ? DTACK_PIN_VPA : 0;
    return;
  }
}

static const dtack_duty *duty_at(dtack_decoder *decoder, uint32_t address) {
  if (address >= decoder->last_range.first && address <= decoder->last_range.last) return decoder->last_duty;
  for (const dtack_duty *duty = decoder->duties; duty < decoder->duties + decoder->config->device_count;
       duty++)
    for (const dtack_range *range = duty->device->at; range < duty->device->at + duty->device->range_count;
         range++)
      if (address >= range->first && address <= range->last) {
        decoder->last_range = *range;
        return decoder->last_duty = duty;
      }
  return NULL;
}

static void begin_cycle(dtack_decoder *decoder, const dtack_pins *pins) {
  const uint32_t control = pins->level[DTACK_CONTROL];
  const uint32_t address = pins->level[DTACK_ADDRESS] & DTACK_ADDRESS_LINES;
  decoder->select = decoder->needs = decoder->answer = 0;
  decoder->answer_at = decoder->socket.edges;
  if (DTACK_RARELY(dtack_fc_of(control) == DTACK_FC_CPU)) {
    begin_acknowledge(decoder, address >> 1 & 7, pins);
  } else {
    const dtack_duty *duty = decoder->boot_cycles_left ? decoder->boot : duty_at(decoder, address);
    if (DTACK_RARELY(!duty || (duty->device->type == DTACK_ROM && !(control & DTACK_PIN_RW)))) {
      if (decoder->acknowledges_unmapped) decoder->answer = DTACK_PIN_DTACK;
    } else {
      decoder->group = duty->device->group;
      decoder->select = duty->select;
      decoder->needs = duty->needs;
      decoder->answer = duty->answer;
      /* Each wait is a clock, and DTACK comes on the rising edge before the sample that is to see it. */
      if (duty->device->waits) decoder->answer_at += 2 + 2 * (uint64_t)duty->device->waits;
    }
  }
  decoder->timeout_at =
      decoder->times_out ? decoder->answer_at + 2 * (uint64_t)decoder->config->timeout : DTACK_NEVER;
}

static void end_cycle(dtack_decoder *decoder) {
  dtack_pull_low(&decoder->socket.drive, decoder->group, 0);
  decoder->select = decoder->answer = 0;
  decoder->answer_at = decoder->timeout_at = DTACK_NEVER;
}

const dtack_drive *dtack_decoder_tick(void *self, dtack_edge edge, const dtack_pins *pins) {
  dtack_decoder *decoder = self;
  dtack_socket *socket = &decoder->socket;
  const uint32_t control = pins->level[DTACK_CONTROL];
  const uint32_t fell = decoder->control & ~control;
  const uint32_t rose = ~decoder->control & control;
  decoder->control = control;
  dtack_begin_tick(socket, edge);

  /* Each half of TAS is a cycle of its own: the first ends with its strobe, and the second starts with R/W.
   */
  if (rose & (DTACK_PIN_AS | DTACK_STROBES))
    end_cycle(decoder);
  else if (fell & (DTACK_PIN_AS | DTACK_PIN_RW) && dtack_asserted(control, DTACK_PIN_AS))
    begin_cycle(decoder, pins);
  if (DTACK_RARELY(decoder->boot_cycles_left) && rose & DTACK_PIN_AS && control & DTACK_PIN_BERR)
    decoder->boot_cycles_left--;
  if (DTACK_RARELY(dtack_asserted(control, DTACK_PIN_RESET | DTACK_PIN_HALT)) && decoder->boot)
    decoder->boot_cycles_left = decoder->boot->device->boot_cycles;
  if (decoder->encodes) encode_requests(decoder, pins);

  const uint64_t now = socket->edges;
  dtack_pull_low(&socket->drive, decoder->group,
                 dtack_asserted(control, decoder->needs) ? decoder->select : 0);
  dtack_pull_low(&socket->drive, DTACK_CONTROL,
                 decoder->ipl | (now >= decoder->answer_at ? decoder->answer : 0) |
                     (now >= decoder->timeout_at ? DTACK_PIN_BERR : 0U));
  const uint64_t next = now < decoder->answer_at ? decoder->answer_at : decoder->timeout_at;
  socket->wake = next > now && next != DTACK_NEVER ? next - 1 : DTACK_NEVER;
  return &socket->drive;
}

static void list(dtack_error *text, const char **separator, const char *what, const char *name) {
  dtack_explain(text, "%s%s%s", *separator, what, name);
  *separator = ", ";
}

void dtack_decoder_explain(const dtack_decoder *decoder, dtack_error *text) {
  const char *separator = "";
  for (const dtack_duty *duty = decoder->duties; duty < decoder->duties + decoder->config->device_count;
       duty++) {
    const char *name = duty->device->name;
    if (duty->select) list(text, &separator, "the select of ", name);
    if (duty->answer) list(text, &separator, duty->answer == DTACK_PIN_VPA ? "VPA for " : "DTACK for ", name);
    if (duty->tiack || duty->autovectors) list(text, &separator, "the interrupt acknowledge of ", name);
  }
  if (decoder->encodes) list(text, &separator, "IPL", "");
  if (decoder->times_out) list(text, &separator, "the time-out", "");
}
