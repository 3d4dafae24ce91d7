/* The monitor and a run, on a pseudo-terminal. */
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "testbench/support/support.h"

enum { PATIENCE_MS = 30000 };

typedef struct {
  int descriptor;
  pid_t process;
  char seen[1 << 16];
  size_t length;
} Terminal;

static const char echoing[] = " ORG $1000\n MOVEQ #'?',D0\nLOOP MOVE.B #248,D7\n TRAP #14\n MOVE.B #247,D7\n "
                              "TRAP #14\n ADDQ.B #1,D0\n BRA LOOP\n";

static Terminal *start(const char *command, const char *program) {
  static Terminal terminal;
  const char *dtack = built("dtack");
  const char *path = write_file("p.asm", program);
  terminal.length = 0;
  terminal.process = forkpty(&terminal.descriptor, NULL, NULL, &(struct winsize){.ws_row = 24, .ws_col = 80});
  assert_true(terminal.process >= 0);
  if (terminal.process) return &terminal;
  setenv("TERM", "xterm", 1);
  alarm(PATIENCE_MS / 500);
  execl(dtack, dtack, command, "ecb", path, (char *)NULL);
  _exit(EXIT_FAILURE);
}

/* Reads up to and including `wanted`, and forgets that much. */
static void expect(Terminal *terminal, const char *wanted) {
  terminal->seen[terminal->length] = '\0';
  const char *found = strstr(terminal->seen, wanted);
  for (; !found; found = strstr(terminal->seen, wanted)) {
    const bool ready = poll(&(struct pollfd){terminal->descriptor, POLLIN, 0}, 1, PATIENCE_MS) > 0;
    const ssize_t count = ready ? read(terminal->descriptor, terminal->seen + terminal->length,
                                       sizeof terminal->seen - 1 - terminal->length)
                                : 0;
    if (count <= 0) fail_msg("no \"%s\" in: %.800s", wanted, terminal->seen);
    terminal->length += (size_t)count;
    terminal->seen[terminal->length] = '\0';
  }
  terminal->length -= (size_t)(found - terminal->seen) + strlen(wanted);
  memmove(terminal->seen, found + strlen(wanted), terminal->length);
}

static bool is_raw(const Terminal *terminal) {
  struct termios settings;
  assert_int_equal(tcgetattr(terminal->descriptor, &settings), 0);
  return !(settings.c_lflag & (ICANON | ECHO));
}

/* As a person would, it waits until the program is listening. */
static void type(Terminal *terminal, const char *keys, const char *answer) {
  for (int waited = 0; !is_raw(terminal) && waited < PATIENCE_MS; waited++) usleep(1000);
  assert_int_equal(write(terminal->descriptor, keys, strlen(keys)), strlen(keys));
  expect(terminal, answer);
}

static int finish(Terminal *terminal) {
  int status = 0;
  assert_int_equal(waitpid(terminal->process, &status, 0), terminal->process);
  assert_false(is_raw(terminal));
  close(terminal->descriptor);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

/* The state that the kernel gives it: S while it sleeps, R while it runs. */
static bool falls_asleep(const Terminal *terminal) {
  for (int tries = 0; tries < 300; tries++)
    if (*RUN("cut", "-d", " ", "-f", "3", text("/proc/%d/stat", terminal->process)).out == 'S') return true;
  return false;
}

static void the_monitor_edits_lines_remembers_them_and_survives_ctrl_c(void **state) {
  Terminal *terminal = start("monitor", echoing);
  expect(terminal, "TUTOR  1.3 > ");
  type(terminal,
       "C 1x\x7f"
       "0\x01"
       "D\r",
       "$10=&16");
  expect(terminal, " > ");
  type(terminal,
       "\x1b[A"
       "0\r",
       "$100=&256");
  expect(terminal, " > ");
  type(terminal, "junk", "junk");
  type(terminal, "\x03", " > ");
  type(terminal, "go\r", "?");
  type(terminal, "a", "b");
  type(terminal, "\x03", "BREAK");
  expect(terminal, " > ");
  type(terminal, "go 1000\r", "?");
  type(terminal, "\x02", "SOFTWARE ABORT");
  expect(terminal, " > ");
  type(terminal, "\x04", "\n");
  assert_int_equal(finish(terminal), 0);
}

static void a_run_sleeps_for_a_key_and_restores_the_terminal_however_it_ends(void **state) {
  static const int endings[][2] = {{SIGINT, 130}, {SIGTERM, 130}, {SIGHUP, 130}, {SIGUSR1, -SIGUSR1}};
  for (size_t i = 0; i < DTACK_COUNT(endings); i++) {
    Terminal *terminal = start("run", echoing);
    expect(terminal, "?");
    type(terminal, "HAL", "IBM");
    assert_true(falls_asleep(terminal));
    kill(terminal->process, endings[i][0]);
    assert_int_equal(finish(terminal), endings[i][1]);
  }
}

static void ctrl_b_wakes_a_stop_and_a_typed_key_reaches_a_program_that_never_waits(void **state) {
  Terminal *terminal = start("run", " ORG $1000\n STOP #$2000\n");
  type(terminal, "\x02", "SOFTWARE ABORT");
  assert_int_equal(finish(terminal), 0);
  terminal = start("run", " ORG $1000\n LEA $10040,A0\nLOOP MOVE.W #$7FFF,D0\n DBRA D0,*\n MOVE.B "
                          "#13,2(A0)\n BTST #0,(A0)\n BEQ LOOP\n MOVE.B 2(A0),2(A0)\n SIMHALT\n");
  type(terminal, "k", "k");
  assert_int_equal(finish(terminal), 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_monitor_edits_lines_remembers_them_and_survives_ctrl_c),
      cmocka_unit_test(a_run_sleeps_for_a_key_and_restores_the_terminal_however_it_ends),
      cmocka_unit_test(ctrl_b_wakes_a_stop_and_a_typed_key_reaches_a_program_that_never_waits),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
