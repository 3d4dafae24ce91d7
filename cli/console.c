#include "cli/console.h"

#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

enum { KEY_WAIT_MS = 50 };

static volatile sig_atomic_t interrupted;

static struct {
  bool keyboard_checked;
  bool keyboard_changed;
  bool input_ended;
  struct termios saved;
  uint8_t keys[4096];
  size_t next_key;
  size_t key_count;
  bool line_open;
  bool progress_shown;
  double next_progress;
} console;

static void note_signal(int number) { interrupted = number; }

void console_catch_signals(void) {
  const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  sigaction(SIGINT, &action, NULL);
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGHUP, &action, NULL);
  sigaction(SIGQUIT, &action, NULL);
}

bool console_interrupted(void) { return interrupted != 0; }

double console_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void console_clear_progress(void) {
  if (console.progress_shown) fputs("\r\033[K", stderr);
  console.progress_shown = false;
}

void console_progress(const char *format, ...) {
  const double now = console_seconds();
  if (console.next_progress == 0) console.next_progress = now + 1;
  if (now < console.next_progress) return;
  console.next_progress = now + 0.2;
  if (!isatty(STDERR_FILENO) || (console.line_open && isatty(STDOUT_FILENO))) return;
  va_list arguments;
  va_start(arguments, format);
  fputs("\r\033[K", stderr);
  vfprintf(stderr, format, arguments);
  va_end(arguments);
  console.progress_shown = true;
}

static void send_byte(void *context, uint8_t byte) {
  (void)context;
  console_clear_progress();
  putchar(byte);
  if (byte != '\r') console.line_open = byte != '\n';
}

/* Keys go to the firmware one by one, unechoed, with Return as CR. Ctrl-C still ends the run. */
static void take_keyboard(void) {
  console.keyboard_checked = true;
  if (tcgetattr(STDIN_FILENO, &console.saved) != 0) return;
  const pid_t foreground = tcgetpgrp(STDIN_FILENO);
  console.input_ended = foreground >= 0 && foreground != getpgrp();
  struct termios raw = console.saved;
  raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
  raw.c_iflag &= ~(tcflag_t)ICRNL;
  raw.c_cc[VMIN] = 1;
  raw.c_cc[VSUSP] = _POSIX_VDISABLE;
  console.keyboard_changed = !console.input_ended && tcsetattr(STDIN_FILENO, TCSANOW, &raw) == 0;
}

static bool input_ready(int milliseconds) {
  struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
  return poll(&input, 1, milliseconds) > 0;
}

static int32_t receive_byte(void *context) {
  (void)context;
  if (!console.keyboard_checked) take_keyboard();
  if (console.next_key == console.key_count && !console.input_ended && input_ready(0)) {
    const ssize_t count = read(STDIN_FILENO, console.keys, sizeof console.keys);
    console.input_ended = count <= 0;
    console.key_count = count > 0 ? (size_t)count : 0;
    console.next_key = 0;
  }
  if (console.next_key < console.key_count) return console.keys[console.next_key++];
  return console.input_ended ? DTACK_NO_MORE_KEYS : DTACK_NO_KEY_YET;
}

dtack_terminal console_terminal(void) { return (dtack_terminal){send_byte, receive_byte, NULL}; }

void console_wait_for_key(void) {
  if (console.next_key == console.key_count) input_ready(KEY_WAIT_MS);
}

void console_finish(bool more_follows) {
  console_clear_progress();
  if (console.keyboard_changed) tcsetattr(STDIN_FILENO, TCSANOW, &console.saved);
  if (console.line_open && (more_follows || isatty(STDOUT_FILENO))) putchar('\n');
  fflush(stdout);
}
