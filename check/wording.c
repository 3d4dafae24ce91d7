#include "check/subject.h"

/* The kinds of cycle that a finding is limited to, where that says something about the glue. */
static dtack_phrase limits(const dtack_evidence *evidence) {
  const dtack_finding *finding = evidence->finding;
  const dtack_violation violation = finding->violation;
  const bool by_phase_of_e = violation.rule == DTACK_RULE_WATCHDOG && evidence->seen->answers & DTACK_PIN_VPA;
  const bool never_written =
      violation.rule == DTACK_RULE_FLOATING_READ ||
      (violation.device >= 0 && evidence->board->config.devices[violation.device].type == DTACK_ROM);
  if (!finding->range_count || by_phase_of_e) return (dtack_phrase){""};
  return dtack_kinds_phrase(finding->kinds | (never_written ? DTACK_IN_WRITES : 0U), finding->function_codes);
}

static dtack_phrase name_of(const dtack_config *config, int32_t device, uint32_t request) {
  return request ? dtack_request_name(config, request - 1)
                 : dtack_phrase_of("%s", dtack_name_of(config, device));
}

void dtack_word_finding(const dtack_evidence *evidence, dtack_words *words) {
  const dtack_config *config = &evidence->board->config;
  const dtack_finding *finding = evidence->finding;
  const dtack_violation violation = finding->violation;
  const dtack_cycle *cycle = &evidence->seen->cycle;
  const bool has_address = cycle->size && cycle->fc != DTACK_FC_CPU;
  const dtack_phrase ranges =
      finding->range_count ? dtack_ranges_phrase(finding->ranges, finding->range_count)
                           : dtack_ranges_phrase(&(dtack_range){cycle->address, cycle->address}, has_address);
  const dtack_phrase at =
      dtack_phrase_of("%s%s%s", *ranges.text ? " at " : "", ranges.text, limits(evidence).text);
  const dtack_phrase name = name_of(config, violation.device, violation.requests[0]);
  const dtack_phrase other = name_of(config, dtack_other_device(violation), violation.requests[1]);
  const Subject subject = {.evidence = evidence,
                           .config = config,
                           .finding = finding,
                           .seen = evidence->seen,
                           .device = violation.device < 0 ? NULL : &config->devices[violation.device],
                           .request =
                               violation.requests[0] ? &config->requests[violation.requests[0] - 1] : NULL,
                           .name = name.text,
                           .other = other.text,
                           .ranges = ranges.text,
                           .at = at.text,
                           .words = words};
  *words->title.message = *words->expected.message = *words->happened.message = *words->cause.message = '\0';
  if (evidence->facts.occasion) dtack_fail(&words->happened, "%s, ", evidence->facts.occasion);
  const dtack_rule rule = violation.other == DTACK_STOPPAGE ? DTACK_RULE_GLUE_FAULT : violation.rule;
  (dtack_select_wordings[rule] ? dtack_select_wordings : dtack_protocol_wordings)[rule](&subject);
}
