/* The pins of each type of device, by the names that board files give them. */
#include <strings.h>

#include "board/config.h"
#include "devices/acia.h"
#include "devices/button.h"
#include "devices/memory.h"
#include "devices/oscillator.h"
#include "pit/pit.h"

const dtack_pin_name *dtack_pins_of(dtack_device_type type) {
  static const dtack_pin_name memory[] = {{"CS", DTACK_MEMORY_CS, true, true},
                                          {"CS_UPPER", DTACK_MEMORY_CS_UPPER, true, true},
                                          {"CS_LOWER", DTACK_MEMORY_CS_LOWER, true, true},
                                          {0}};
  static const dtack_pin_name pit[] = {{"CS", DTACK_PIT_CS, true, true},
                                       {"TIACK", DTACK_PIT_TIACK, true, true},
                                       {"PIACK", DTACK_PIT_PIACK, true, true},
                                       {"TIN", DTACK_PIT_TIN, false, true},
                                       {"TOUT", DTACK_PIT_TOUT, false, false},
                                       {"PIRQ", DTACK_PIT_PIRQ, false, false},
                                       {"DMAREQ", DTACK_PIT_DMAREQ, false, false},
                                       {"PA", 0xFFU << DTACK_PIT_PA_SHIFT, false, true},
                                       {"H1", DTACK_PIT_H1, false, true},
                                       {"H2", DTACK_PIT_H2, false, true},
                                       {"PB", 0xFFU << DTACK_PIT_PB_SHIFT, false, true},
                                       {"H3", DTACK_PIT_H3, false, true},
                                       {"H4", DTACK_PIT_H4, false, true},
                                       {"PC", 0xFFU << DTACK_PIT_PC_SHIFT, false, true},
                                       {0}};
  static const dtack_pin_name acia[] = {
      {"CS", DTACK_ACIA_CS, true, true}, {"IRQ", DTACK_ACIA_IRQ, false, false}, {0}};
  static const dtack_pin_name oscillator[] = {{"OUT", DTACK_OSCILLATOR_OUT, false, false}, {0}};
  static const dtack_pin_name button[] = {{"IRQ", DTACK_BUTTON_IRQ, false, false}, {0}};
  switch (type) {
  case DTACK_MC68230: return pit;
  case DTACK_MC6850: return acia;
  case DTACK_OSCILLATOR: return oscillator;
  case DTACK_BUTTON: return button;
  default: return memory;
  }
}

uint32_t dtack_pin_named(dtack_device_type type, const char *name) {
  const dtack_pin_name *pin = dtack_pins_of(type);
  while (pin->name && strcasecmp(pin->name, name) != 0) pin++;
  return pin->pin;
}

dtack_phrase dtack_request_name(const dtack_config *config, uint32_t number) {
  const dtack_request_config *request = &config->requests[number];
  for (const dtack_request_config *other = config->requests; other < config->requests + config->request_count;
       other++)
    if (other != request && other->device == request->device)
      return dtack_phrase_of("%s.%s", request->device->name, request->pin_name);
  return dtack_phrase_of("%s", request->device->name);
}
