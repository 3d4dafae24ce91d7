/* Reads commands, and hands them on. */
#include <stdlib.h>
#include <strings.h>

#include "monitor/session.h"

static void help(Session *s);

static void quit(Session *s) { s->finished = dtack_take_end(s); }

static const Command own_commands[] = {
    {"HE", help, "", "this list"}, {"HELP", help, NULL, NULL}, {"QUIT", quit, "", "leave; so does Ctrl-D"},
    {"Q", quit, NULL, NULL},       {"EXIT", quit, NULL, NULL}, {0}};

static const Command *const tables[] = {dtack_memory_commands,   dtack_block_commands, dtack_run_commands,
                                        dtack_transfer_commands, dtack_bus_commands,   own_commands};

static void help(Session *s) {
  dtack_say(s, ".PC .SR .US .SS\n.D0 .D1 .D2 .D3 .D4 .D5 .D6 .D7\n.A0 .A1 .A2 .A3 .A4 .A5 .A6 .A7\n\n");
  for (size_t i = 0; i < DTACK_COUNT(tables); i++)
    for (const Command *command = tables[i]; command->name; command++)
      if (command->usage) dtack_say(s, "%-8s%-38s%s\n", command->name, command->usage, command->meaning);
  dtack_say(s, "\nNumbers are hex; &10 is decimal. Labels can be used too.\n");
}

/* TUTOR's port numbers, as in LO1, all mean the terminal here. */
static void dispatch(Session *s) {
  size_t length = 0;
  while (isalpha((unsigned char)s->at[length])) length++;
  const dtack_phrase name = dtack_phrase_of("%.*s", (int)length, s->at);
  dtack_suggestion suggestion = {.given = name.text};
  const bool has_port = length == 2 && strcasestr("MD LO DU", name.text) && s->at[2] >= '1' &&
                        s->at[2] <= '4' && dtack_field_length(s->at) == 3;
  s->at += length + has_port;
  for (size_t i = 0; i < DTACK_COUNT(tables); i++)
    for (const Command *command = tables[i]; command->name; command++) {
      dtack_suggestion_offer(&suggestion, command->name);
      if (strcasecmp(name.text, command->name) != 0) continue;
      command->run(s);
      return;
    }
  dtack_error why;
  dtack_fail(&why, "there is no such command");
  if (length > 2) dtack_suggestion_explain(&suggestion, &why);
  dtack_refuse(s, "WHAT", "%s. HE lists them", why.message);
}

static void repeat(Session *s, Repeat what) {
  switch (what) {
  case REPEAT_DISPLAY: dtack_display_more(s); break;
  case REPEAT_TRACE: dtack_trace(s, 1); break;
  case REPEAT_CYCLE: dtack_step_cycles(s, 1); break;
  default: dtack_say(s, "WHAT\n"); break;
  }
}

static void obey(Session *s, const char *line) {
  const Repeat last = s->repeat;
  size_t length = strlen(line);
  while (length && isblank((unsigned char)line[length - 1])) length--;
  if (length >= sizeof s->line) {
    dtack_refuse(s, SYNTAX_ERROR, "a command can have at most %d characters", LONGEST_COMMAND - 1);
    return;
  }
  memcpy(s->line, line, length);
  s->line[length] = '\0';
  s->at = dtack_skip_blanks(s->line);
  s->repeat = REPEAT_NOTHING;
  if (!*s->at)
    repeat(s, last);
  else if (*s->at == '.')
    dtack_register_command(s);
  else if (!strchr("*;#", *s->at))
    dispatch(s);
}

bool dtack_run_monitor(dtack_board *board, const dtack_monitor_host *host, dtack_error *error) {
  Session *s = calloc(1, sizeof *s);
  if (!s) return dtack_out_of_memory(error);
  s->board = board;
  s->host = host;
  dtack_boot(s);
  while (!s->finished) {
    dtack_say(s, "\n");
    const char *line = host->read_line(s->repeat >= REPEAT_TRACE ? "TUTOR  1.3 :> " : "TUTOR  1.3 > ");
    if (!line) break;
    obey(s, line);
  }
  free(s);
  return true;
}
