/* DF, and the commands that begin with a dot. */
#include <inttypes.h>
#include <strings.h>

#include "monitor/asm/disassembler.h"
#include "monitor/session.h"

enum { SR_BITS = 0xA71F, WORDS = DTACK_LONGEST_INSTRUCTION / 2 };

static uint32_t *general_register(dtack_registers *registers, char bank, uint32_t number) {
  if (bank == 'D') return &registers->d[number];
  if (number < 7) return &registers->a[number];
  return registers->sr & SUPERVISOR_BIT ? &registers->ssp : &registers->usp;
}

static void show_bank(Session *s, char bank) {
  for (uint32_t i = 0; i < 8; i++)
    dtack_say(s, "%c%" PRIu32 "=%08" PRIX32 " %s", bank, i, *general_register(&s->registers, bank, i),
              i % 4 == 3 ? "\n" : "");
}

uint32_t dtack_instruction_line(const uint16_t *words, uint32_t address, dtack_phrase *line) {
  dtack_phrase text;
  dtack_phrase code = {""};
  const uint32_t count = dtack_disassemble_words(words, address, &text);
  for (uint32_t i = 0; i < count; i++) code = dtack_phrase_of("%s%04X", code.text, words[i]);
  *line = dtack_phrase_of("%06" PRIX32 "    %-21s%s ", address & ADDRESS_MASK, code.text, text.text);
  return 2 * count;
}

/* It runs no bus cycle, so that looking changes nothing. */
static void show_next_instruction(Session *s) {
  const uint32_t pc = s->registers.pc;
  uint16_t words[WORDS] = {0};
  uint32_t known = 0;
  for (; known < WORDS && !(pc & 1); known++) {
    const uint8_t *bytes = dtack_byte_at(s->board, (pc + 2 * known) & ADDRESS_MASK);
    const bool prefetched = known < 2 && !s->altered && !s->mid_instruction;
    if (!bytes && !prefetched) break;
    words[known] = (uint16_t)(prefetched ? s->registers.prefetch[known] : bytes[0] << 8 | bytes[1]);
  }
  dtack_phrase line;
  if (dtack_instruction_line(words, pc, &line) > 2 * known)
    line = dtack_phrase_of("%06" PRIX32, pc & ADDRESS_MASK);
  dtack_say(s, "--------------------%s%s\n", line.text, s->mid_instruction ? " (under way)" : "");
}

void dtack_show_registers(Session *s) {
  static const uint8_t bits[] = {15, 13, 0, 4, 3, 2, 1, 0};
  const dtack_registers *r = &s->registers;
  char picture[] = "TS0XNZVC";
  for (uint32_t i = 0; i < sizeof bits; i++)
    if (!(r->sr >> bits[i] & 1)) picture[i] = '.';
  picture[2] = (char)('0' + (r->sr >> 8 & 7));
  dtack_say(s, "PC=%08" PRIX32 " SR=%04X=%s US=%08" PRIX32 " SS=%08" PRIX32 " \n", r->pc, r->sr, picture,
            r->usp, r->ssp);
  show_bank(s, 'D');
  show_bank(s, 'A');
  show_next_instruction(s);
}

/* Null for SR too. */
static uint32_t *register_named(dtack_registers *registers, const char *name) {
  if (!strcmp(name, "PC")) return &registers->pc;
  if (!strcmp(name, "US")) return &registers->usp;
  if (!strcmp(name, "SS")) return &registers->ssp;
  return (*name == 'D' || *name == 'A') && name[1] >= '0' && name[1] <= '7' && !name[2]
             ? general_register(registers, *name, (uint32_t)(name[1] - '0'))
             : NULL;
}

static void set_register(Session *s, const char *name) {
  uint32_t value = 0;
  if (!dtack_take_number(s, "the value", &value) || !dtack_take_end(s) || !dtack_finish_instruction(s))
    return;
  uint32_t *place = register_named(&s->registers, name);
  if (place)
    *place = value;
  else if (value <= UINT16_MAX || dtack_refuse(s, BAD_VALUE, "SR has 16 bits"))
    s->registers.sr = (uint16_t)(value & SR_BITS);
  s->altered = true;
}

void dtack_register_command(Session *s) {
  char name[4] = "";
  s->at++;
  for (uint32_t i = 0; i < 3 && isalnum((unsigned char)*s->at); i++)
    name[i] = (char)toupper((unsigned char)*s->at++);
  s->at += strspn(s->at, " \t=");
  const uint32_t *place = register_named(&s->registers, name);
  if (!strcmp(name, "D") || !strcmp(name, "A")) {
    if (dtack_take_end(s)) show_bank(s, *name);
  } else if (!place && strcmp(name, "SR") != 0) {
    dtack_refuse(s, "WHAT", "the registers are .D0-.D7, .A0-.A7, .PC, .SR, .SS and .US");
  } else if (*s->at) {
    set_register(s, name);
  } else {
    dtack_say(s, ".%s=%0*" PRIX32 "\n", name, place ? 8 : 4, place ? *place : s->registers.sr);
  }
}
