/* Each rule gives a title, what was expected and the likely cause. What happened is the sighting, unless the
 * rule has more to say. */
#include "check/wording.h"

#include <inttypes.h>

#include "board/net_names.h"
#include "check/phrases.h"
#include "check/timing.h"

#define TITLE(...) dtack_explain(&s->words->title, __VA_ARGS__)
#define EXPECTED(...) dtack_explain(&s->words->expected, __VA_ARGS__)
#define HAPPENED(...) dtack_explain(&s->words->happened, __VA_ARGS__)
#define CAUSE(...) dtack_explain(&s->words->cause, __VA_ARGS__)

enum { NANOSECOND = 1000, PROGRAM_SPACES = 0x44 };

typedef struct {
  const dtack_evidence *evidence;
  const dtack_config *config;
  const dtack_finding *finding;
  const dtack_sighting *seen;
  const dtack_device_config *device;   /* null if the violation has none */
  const dtack_request_config *request; /* likewise */
  const char *name;
  const char *other;
  const char *ranges;
  const char *at; /* " at RANGES" and any limit to kinds of cycle, or empty */
  dtack_words *words;
} Subject;

static void say_sighting(const Subject *s) {
  dtack_explain_sighting(s->evidence->board, s->seen, &s->words->happened);
}

static dtack_phrase own_ranges(const Subject *s) {
  return dtack_ranges_phrase(s->device->at, s->device->range_count);
}

static uint32_t acknowledged_level(const Subject *s) { return s->seen->cycle.address >> 1 & 7; }

static const char *strobe_name(uint32_t lanes) { return lanes & 1 ? "LDS" : "UDS"; }

/* ---- Reset ---- */

static void clock_stops(const Subject *s) {
  TITLE("CLK stops during reset");
  EXPECTED("at least %" PRId32 " clocks with RESET and HALT asserted", s->evidence->facts.wanted);
  HAPPENED("the CPU got %" PRId32, s->evidence->facts.actual);
  CAUSE("RESET holds the divider that makes CLK. Let it run free: the 68000 resets only while it is clocked");
}

static void overlay_length(const Subject *s) {
  const dtack_facts facts = s->evidence->facts;
  const bool too_short = facts.actual >= 0 && facts.actual < facts.wanted;
  const dtack_phrase actual =
      facts.actual < 0 ? dtack_phrase_of("every cycle") : dtack_counted((uint64_t)facts.actual, "cycle");
  const char *rom = s->device ? s->name : "a ROM";
  if (!facts.wanted)
    TITLE("there is a boot overlay that the board file does not declare");
  else if (facts.actual <= 0)
    TITLE("the boot overlay %s", facts.actual ? "does not end" : "never starts");
  else
    TITLE("the boot overlay is too %s", too_short ? "short" : "long");
  EXPECTED("%s answers %s at address 0 after reset", rom,
           dtack_counted((uint64_t)facts.wanted, "cycle").text);
  HAPPENED("it answered %s", actual.text);
  if (!facts.wanted)
    CAUSE("if the overlay is meant, add a line such as boot = 4 cycles to the ROM's section");
  else if (facts.actual <= 0)
    CAUSE("the boot flag is %s: check its polarity, its reset and what clocks it",
          facts.actual ? "never cleared" : "not set by reset");
  else
    CAUSE("the boot counter stops at the wrong count, or counts the wrong edge. It should count the ends of "
          "cycles, which are rising edges of AS");
}

static void overlay_rearm(const Subject *s) {
  TITLE("the boot overlay is not re-armed by a warm reset");
  EXPECTED("%s answers %s again, as after power-on", s->name,
           dtack_counted((uint64_t)s->evidence->facts.wanted, "cycle").text);
  HAPPENED("it answered %s", dtack_counted((uint64_t)s->evidence->facts.actual, "cycle").text);
  CAUSE("RESET does not clear the boot counter, which works once through its initial value. If AS clocks it, "
        "the reset must be asynchronous: AS does not move during reset");
}

/* ---- The map ---- */

static bool answers_in_own_range(const Subject *s) {
  const dtack_results *results = s->evidence->results;
  const int32_t device = s->finding->violation.device;
  bool covered = false;
  for (const dtack_map_row *row = results->rows; row < results->rows + results->row_count; row++) {
    if (!(row->behaviour.meant >> device & 1)) continue;
    if (row->behaviour.devices >> device & 1) return true;
    covered = true;
  }
  return !covered;
}

/* Why a device answers where it should not. */
static void explain_stray(const Subject *s) {
  const dtack_finding *finding = s->finding;
  const uint32_t lines = finding->lone_lines ? finding->lone_lines : finding->lines;
  const uint32_t unwired = lines & ~s->evidence->board->seen_by_glue.level[DTACK_ADDRESS];
  const char *verb = lines & (lines - 1) ? "are" : "is";
  if (!lines)
    CAUSE("the select of %s is active when it should not be", s->name);
  else if (s->evidence->results && !answers_in_own_range(s))
    CAUSE("%s %s compared with the wrong value: %s answers at %s instead of %s",
          dtack_lines_phrase(lines).text, verb, s->name, s->ranges, own_ranges(s).text);
  else if (finding->lone_lines)
    CAUSE("%s %s not decoded: %s also answers at %s", dtack_lines_phrase(lines).text, verb, s->name,
          s->ranges);
  else
    CAUSE("the select of %s has a term that matches %s, which differs from its own range in %s", s->name,
          s->ranges, dtack_lines_phrase(lines).text);
  if (unwired) CAUSE(". The glue is not given %s", dtack_lines_phrase(unwired).text);
}

static void wrong_device(const Subject *s) {
  TITLE("%s answers instead of %s%s", s->name, s->other, s->at);
  EXPECTED("%s is selected there", s->other);
  say_sighting(s);
  explain_stray(s);
}

static void two_devices(const Subject *s) {
  TITLE("%s is selected together with %s%s", s->name, s->other, s->at);
  EXPECTED("only %s is selected there", s->other);
  say_sighting(s);
  if (s->evidence->facts.in_overlay)
    CAUSE("the boot overlay selects %s, but does not turn %s off", s->other, s->name);
  else
    explain_stray(s);
}

static void mirror(const Subject *s) {
  TITLE("%s also answers%s", s->name, s->at);
  EXPECTED("%s answers only at %s", s->name, own_ranges(s).text);
  say_sighting(s);
  explain_stray(s);
  if (!s->evidence->results || answers_in_own_range(s)) CAUSE(". If the mirror is meant, add it to `at`");
}

/* The lines that had one level in every failing cycle, though they take both within the device. */
static bool explain_fixed_lines(const Subject *s) {
  uint32_t within = 0;
  for (const dtack_range *range = s->device->at; range < s->device->at + s->device->range_count; range++)
    within |= dtack_varying_lines(*range) | (uint32_t)(range->first ^ s->device->at[0].first);
  const uint32_t fixed =
      (s->finding->ones ^ s->finding->zeros) & within & s->evidence->board->seen_by_glue.level[DTACK_ADDRESS];
  const uint32_t ones = fixed & s->finding->ones;
  if (!fixed || !s->evidence->results) return false;
  CAUSE("the select of %s depends on %s, which should be left to the device: it fails with", s->name,
        dtack_lines_phrase(fixed).text);
  if (ones) CAUSE(" %s high%s", dtack_lines_phrase(ones).text, ones == fixed ? "" : " and");
  if (ones != fixed) CAUSE(" %s low", dtack_lines_phrase(fixed ^ ones).text);
  return true;
}

static void hole(const Subject *s) {
  const uint32_t kinds = s->finding->kinds;
  TITLE("%s is not selected%s", s->name, s->at);
  EXPECTED("%s answers at %s", s->name, own_ranges(s).text);
  say_sighting(s);
  if (s->device->type == DTACK_MC6850 && !(s->seen->answers & DTACK_PIN_VPA))
    CAUSE("VPA is not asserted there, so the CPU never gives the VMA that selects %s", s->name);
  else if (s->evidence->results && !answers_in_own_range(s))
    CAUSE("the select of %s is never asserted in its range: check the address that it is compared with, and "
          "its polarity",
          s->name);
  else if (s->evidence->results && s->finding->range_count &&
           (!(kinds & DTACK_IN_READS) || !(kinds & DTACK_IN_WRITES)))
    CAUSE("the select of %s depends on R/W", s->name);
  else if (!explain_fixed_lines(s))
    CAUSE("the select of %s leaves out these cycles", s->name);
}

static void function_code(const Subject *s) {
  const uint32_t failing = s->finding->function_codes;
  const dtack_phrase spaces = dtack_spaces_phrase(failing);
  say_sighting(s);
  if (!(s->device->function_codes >> s->seen->cycle.fc & 1)) {
    TITLE("%s answers%s, outside its space", s->name, s->at);
    EXPECTED("%s answers only %s cycles", s->name, dtack_spaces_phrase(s->device->function_codes).text);
    CAUSE("the select of %s does not decode FC", s->name);
    return;
  }
  const bool by_privilege = !(failing & 0x06) || !(failing & 0x60);
  const bool by_kind = !(failing & PROGRAM_SPACES) || !(failing & ~(uint32_t)PROGRAM_SPACES);
  TITLE("%s does not answer%s", s->name, s->at);
  EXPECTED("%s answers %s cycles as it does the others", s->name, *spaces.text ? spaces.text : "these");
  CAUSE("its select or its DTACK depends on %s. Only FC = 7, an interrupt acknowledge, should be kept from "
        "it. If the limit is meant, declare it with `space`",
        by_privilege == by_kind ? "FC" : (by_privilege ? "FC2" : "FC1 or FC0"));
}

/* ---- Lanes and strobes ---- */

static void byte_lane(const Subject *s) {
  const uint32_t strobed = dtack_strobed_lanes(&s->seen->cycle);
  const uint32_t used = s->seen->lanes;
  say_sighting(s);
  if (!dtack_is_memory(s->device)) {
    const uint32_t lane = 0xFFU << s->device->lane;
    TITLE("%s is selected by the wrong data strobe", s->name);
    EXPECTED("%s is on the %s lane, so %s selects it", s->name, dtack_lanes_word(lane), strobe_name(lane));
    CAUSE("its select needs %s. UDS is for even addresses and D15-D8, and LDS for odd ones and D7-D0",
          strobe_name(~lane));
    return;
  }
  EXPECTED("%s uses %s", s->name,
           strobed == DTACK_DATA_LINES ? "both lanes"
                                       : dtack_phrase_of("only the %s lane", dtack_lanes_word(strobed)).text);
  if (s->seen->touched) HAPPENED("; lanes used: %s", dtack_lanes_word(used));
  if ((used & strobed) == strobed) {
    TITLE("a byte write to %s also changes the other byte", s->name);
    CAUSE("the select of its %s lane does not include %s", dtack_lanes_word(~strobed), strobe_name(~strobed));
  } else {
    TITLE("%s uses the wrong byte lane%s", s->name, s->at);
    CAUSE("the select of its %s lane does not follow %s%s", dtack_lanes_word(strobed & ~used),
          strobe_name(strobed & ~used), used & ~strobed ? ": are UDS and LDS swapped?" : "");
  }
}

static void other_lane(const Subject *s) {
  const uint32_t lane = 0xFFU << s->device->lane;
  TITLE("a byte write to the unused lane beside %s reaches it", s->name);
  EXPECTED("only %s selects %s", strobe_name(lane), s->name);
  say_sighting(s);
  CAUSE("its select does not need %s. The 68000 puts a byte on both lanes, so its registers repeat at the %s "
        "addresses. That is harmless unless firmware writes there",
        strobe_name(lane), lane & 1 ? "even" : "odd");
}

static void rom_write(const Subject *s) {
  TITLE("%s drives the data bus in a write%s%s", s->name, *s->ranges ? " at " : "", s->ranges);
  EXPECTED("%s is selected only in reads", s->name);
  say_sighting(s);
  CAUSE("its select does not include R/W, so it fights the CPU. If the chip's OE pin does that job, wire OE "
        "here in place of CE");
}

static void no_vma(const Subject *s) {
  TITLE("%s is selected without VMA", s->name);
  EXPECTED("a 6800 device is selected only while VMA is asserted");
  say_sighting(s);
  CAUSE("its select does not include VMA, so it can take a pulse of E that the CPU is not waiting for, and "
        "be read or written twice");
}

static void no_strobe(const Subject *s) {
  TITLE("%s is selected without its data strobe", s->name);
  EXPECTED("CS falls only once %s is asserted", strobe_name(0xFFU << s->device->lane));
  say_sighting(s);
  CAUSE("its select includes no data strobe. The PI/T latches data as CS falls, and in a write AS falls "
        "before the data is valid");
}

/* ---- Interrupts ---- */

static void select_in_acknowledge(const Subject *s) {
  TITLE("%s is selected in an interrupt acknowledge", s->name);
  EXPECTED("no memory or register is selected when FC is 7");
  say_sighting(s);
  CAUSE("its select does not exclude FC = 7. An acknowledge looks like a read at FFFFF2-FFFFFE");
}

static void acknowledge(const Subject *s) {
  const char *pin = s->request->pin == DTACK_PIT_TOUT ? "TIACK" : "PIACK";
  say_sighting(s);
  if (s->request->level != acknowledged_level(s)) {
    TITLE("the acknowledge of level %" PRIu32 " goes to %s, which is on level %" PRIu32,
          acknowledged_level(s), s->name, s->request->level);
    EXPECTED("it is answered for %s", s->other);
    CAUSE("%s of %s does not decode the whole level, which is on A3-A1", pin, s->device->name);
    return;
  }
  TITLE("%s does not get to give its vector", s->name);
  EXPECTED("the acknowledge of level %" PRIu32 " asserts %s of %s, which answers with DTACK",
           s->request->level, pin, s->device->name);
  if (s->seen->answers & DTACK_PIN_VPA)
    CAUSE(
        "VPA is asserted for this level, so the CPU can take the autovector. If that is meant, declare it as "
        "autovector");
  else
    CAUSE("%s should be asserted when FC is 7 and A3-A1 are %" PRIu32 ", and %s", pin, s->request->level,
          s->seen->acknowledged ? "held until the cycle ends" : "it is not");
}

static void autovector(const Subject *s) {
  TITLE("level %" PRIu32 ", of %s, gets no autovector", acknowledged_level(s), s->name);
  EXPECTED("its acknowledge ends with VPA");
  say_sighting(s);
  CAUSE("VPA should be asserted when FC is 7 and A3-A1 are %" PRIu32 "%s", acknowledged_level(s),
        s->seen->cycle.ending == DTACK_ENDED_DTACK ? ", and DTACK should not" : "");
}

static void interrupt_level(const Subject *s) {
  const dtack_facts facts = s->evidence->facts;
  const bool pair = s->finding->violation.other != DTACK_NO_DEVICE;
  TITLE("with %s%s%s requesting, IPL shows level %" PRId32, s->name, pair ? " and " : "",
        pair ? s->other : "", facts.actual);
  EXPECTED("level %" PRId32 ", which is IPL2-IPL0 = %d%d%d", facts.wanted, !(facts.wanted & 4),
           !(facts.wanted & 2), !(facts.wanted & 1));
  HAPPENED("IPL2-IPL0 = %d%d%d", !(facts.actual & 4), !(facts.actual & 2), !(facts.actual & 1));
  if (pair)
    CAUSE("the encoder's priority is wrong: the higher level must win, and two codes must not be merged");
  else if (facts.actual == 7 - facts.wanted)
    CAUSE("IPL is inverted. Its lines are active low");
  else if (!s->device)
    CAUSE("a request input has the wrong polarity, or is tied to its active level");
  else if (facts.actual == 0)
    CAUSE(
        "the request of %s does not reach IPL. If firmware must first enable it in the glue, waive this rule",
        s->name);
  else
    CAUSE("the encoder gives the wrong code for %s, or its bits are in the wrong order", s->name);
}

/* ---- How cycles end ---- */

static void stoppage(const Subject *s) {
  const bool hung = s->finding->violation.rule == DTACK_RULE_NEVER_ENDS;
  TITLE("%s, so the check could not be finished",
        hung ? "the CPU is kept from running" : "the glue stopped the simulation");
  EXPECTED("the CPU can always start its next cycle");
  HAPPENED("%s", s->evidence->results->stoppage.message);
  CAUSE(hung ? "check the polarity of that signal, and what releases it"
             : "a loop with no register in it, or the glue's own $stop, $fatal or $finish");
}

static void never_ends(const Subject *s) {
  const bool in_acknowledge = s->seen->cycle.fc == DTACK_FC_CPU;
  const int32_t beside = s->finding->violation.other;
  if (beside == DTACK_NO_DEVICE)
    TITLE("%s%s%s never ends%s", in_acknowledge ? "an interrupt acknowledge" : "a cycle",
          s->device ? " to " : "", s->device ? s->name : "", s->at);
  else
    TITLE("%s %s never ends at %s",
          s->config->devices[beside].type == DTACK_ROM ? "a write to"
                                                       : "a byte cycle on the unused lane beside",
          s->other, s->ranges);
  EXPECTED("DTACK, VPA or BERR ends every cycle");
  say_sighting(s);
  if (s->seen->endless_retry)
    CAUSE("the condition that asserts BERR with HALT never clears");
  else if (s->device)
    CAUSE("no %s reaches the CPU for %s", s->device->type == DTACK_MC6850 ? "VPA" : "DTACK", s->name);
  else
    CAUSE("no watchdog asserts BERR%s. If a hang is acceptable, set unmapped = hang",
          in_acknowledge ? " for an acknowledge that nothing answers" : " here");
}

static void unmapped(const Subject *s) {
  const bool in_vpa = dtack_in_range(s->config->vpa, s->seen->cycle.address);
  const char *wanted = in_vpa ? "VPA" : (s->config->unmapped == DTACK_UNMAPPED_BERR ? "BERR" : "DTACK");
  const char *actual = dtack_ending_name(s->seen->cycle.ending);
  TITLE("unmapped space ends with %s%s", actual, s->at);
  EXPECTED("%s, as `%s` says", wanted, in_vpa ? "vpa" : "unmapped");
  say_sighting(s);
  if (s->seen->cycle.ending == DTACK_ENDED_BERR)
    CAUSE("nothing asserts %s there before the watchdog fires", wanted);
  else
    CAUSE("%s is decoded from fewer lines than the selects are. If that is meant, set unmapped = dtack, or "
          "waive the rule for this range",
          actual);
}

static void watchdog(const Subject *s) {
  enum { MORE_THAN_ANY_DEVICE_NEEDS = 16 };
  const bool six_eight_hundred = s->seen->answers & DTACK_PIN_VPA;
  const char *answer = six_eight_hundred || s->device->type == DTACK_MC6850 ? "VPA" : "DTACK";
  TITLE("BERR %s a legal cycle to %s%s", s->seen->late_berr ? "comes in" : "ends", s->name, s->at);
  EXPECTED("it ends with %s, and BERR stays negated", answer);
  say_sighting(s);
  if (s->seen->late_berr) HAPPENED("; BERR came in S6, a clock short of being taken");
  if (six_eight_hundred)
    CAUSE("the watchdog is too short. By the phase of E, a VPA cycle can take 19 clocks");
  else if (s->seen->cycle.waits >= MORE_THAN_ANY_DEVICE_NEEDS)
    CAUSE("no %s comes for %s, so the watchdog runs out", answer, s->name);
  else
    CAUSE(
        "the watchdog fires before %s is acknowledged: it is too short, or it is not cleared between cycles",
        s->name);
}

static void contention(const Subject *s) {
  const dtack_board *board = s->evidence->board;
  dtack_pins nets = {{0}};
  nets.level[s->seen->fought_group] = s->seen->fought_nets;
  TITLE("contention on ");
  dtack_explain_nets(s->config, &nets, &s->words->title);
  TITLE(" between %s", s->seen->cpu_fights ? "the CPU and " : "");
  for (uint32_t left = s->seen->fighters; left; left &= left - 1)
    TITLE("%s%s", left == s->seen->fighters ? "" : " and ", board->nets.chip[dtack_lowest_bit(left)].name);
  EXPECTED("one driver at a time");
  if (s->seen->cycle.size)
    say_sighting(s);
  else
    HAPPENED("they drove it with no cycle running");
  if (s->seen->fought_group == DTACK_DATA)
    CAUSE("an output enable is too wide: it needs the address, AS and R/W");
  else
    CAUSE("a shared net is driven high. Make the output open drain, as in `assign out = asserted ? 1'b0 : "
          "1'bz;`");
}

static void floating_read(const Subject *s) {
  TITLE("a read of %s takes a floating bus%s", s->name, s->at);
  EXPECTED("%s drives the data when the CPU latches it, at the end of S6", s->name);
  say_sighting(s);
  CAUSE(s->seen->unready ? "something else ends the cycle before %s has answered"
                         : "the select of %s ends before the cycle does",
        s->name);
}

static void access_time(const Subject *s) {
  const int64_t period = 2 * (int64_t)s->evidence->half_period;
  const int64_t given = dtack_time_for_access(s->config, s->evidence->half_period, s->seen);
  const int64_t lack = (int64_t)s->device->access - given;
  say_sighting(s);
  if (s->seen->unready) {
    TITLE("the cycle ends before %s has answered", s->name);
    EXPECTED("the PI/T's own DTACK ends its cycles");
    CAUSE("the glue asserts DTACK or VPA for %s. Leave it to the PI/T", s->name);
    return;
  }
  const uint64_t more = (uint64_t)((lack + period - 1) / period);
  TITLE("DTACK comes too soon for %s: slack -%" PRId64 " ns, %s needed", s->name,
        (lack + NANOSECOND - 1) / NANOSECOND, dtack_counted(s->seen->cycle.waits + more, "wait state").text);
  EXPECTED("%s gets its access time of %" PRIu64 " ns", s->name, s->device->access / NANOSECOND);
  HAPPENED(", which leaves it %" PRId64 " ns at worst", given / NANOSECOND);
  CAUSE("too few wait states. Delay its DTACK by %s, or use a faster chip",
        dtack_counted(more, "clock").text);
}

static void lingering(const Subject *s) {
  const uint32_t stale = s->seen->stale ? s->seen->stale : s->seen->answers;
  const char *signal = stale & DTACK_PIN_BERR ? "BERR" : (stale & DTACK_PIN_VPA ? "VPA" : "DTACK");
  TITLE("%s lingers after a cycle to %s, and cuts the next one short", signal,
        s->device ? s->name : "unmapped space");
  EXPECTED("%s is negated before the next cycle samples it", signal);
  say_sighting(s);
  if (s->evidence->results)
    HAPPENED("; on its own it has %s", dtack_counted((uint64_t)s->evidence->facts.wanted, "wait state").text);
  CAUSE("%s comes from a register that outlasts AS. Clear it with AS, or gate it with AS", signal);
}

static void dtack_with_vpa(const Subject *s) {
  TITLE("DTACK and VPA are asserted together%s", s->at);
  EXPECTED("one or the other, as the manual demands");
  say_sighting(s);
  CAUSE("DTACK does not leave out %s",
        s->seen->cycle.fc == DTACK_FC_CPU ? "an autovectored acknowledge" : "the range that asserts VPA");
}

static void retry_order(const Subject *s) {
  TITLE("HALT is released with or before BERR after a retry");
  EXPECTED("HALT outlasts BERR by at least a clock");
  say_sighting(s);
  HAPPENED("; the CPU then takes a bus error through vector 0");
  CAUSE("HALT and BERR come from one signal. Delay the release of HALT with a flip-flop");
}

static void (*const wordings[DTACK_RULES])(const Subject *) = {
    [DTACK_RULE_CLOCK_STOPS] = clock_stops,
    [DTACK_RULE_OVERLAY_LENGTH] = overlay_length,
    [DTACK_RULE_OVERLAY_REARM] = overlay_rearm,
    [DTACK_RULE_WRONG_DEVICE] = wrong_device,
    [DTACK_RULE_TWO_DEVICES] = two_devices,
    [DTACK_RULE_HOLE] = hole,
    [DTACK_RULE_MIRROR] = mirror,
    [DTACK_RULE_FUNCTION_CODE] = function_code,
    [DTACK_RULE_BYTE_LANE] = byte_lane,
    [DTACK_RULE_OTHER_LANE] = other_lane,
    [DTACK_RULE_ROM_WRITE] = rom_write,
    [DTACK_RULE_NO_VMA] = no_vma,
    [DTACK_RULE_NO_STROBE] = no_strobe,
    [DTACK_RULE_SELECT_IN_ACKNOWLEDGE] = select_in_acknowledge,
    [DTACK_RULE_ACKNOWLEDGE] = acknowledge,
    [DTACK_RULE_AUTOVECTOR] = autovector,
    [DTACK_RULE_INTERRUPT_LEVEL] = interrupt_level,
    [DTACK_RULE_NEVER_ENDS] = never_ends,
    [DTACK_RULE_UNMAPPED] = unmapped,
    [DTACK_RULE_WATCHDOG] = watchdog,
    [DTACK_RULE_CONTENTION] = contention,
    [DTACK_RULE_FLOATING_READ] = floating_read,
    [DTACK_RULE_ACCESS_TIME] = access_time,
    [DTACK_RULE_LINGERING] = lingering,
    [DTACK_RULE_DTACK_WITH_VPA] = dtack_with_vpa,
    [DTACK_RULE_RETRY_ORDER] = retry_order,
    [DTACK_RULE_GLUE_FAULT] = stoppage,
};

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
  (violation.other == DTACK_STOPPAGE ? stoppage : wordings[violation.rule])(&subject);
}
