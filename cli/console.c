#include "cli/console.h"

#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

enum { FOR_EVER = -1, CONTROL_Z = 0x1A };

static volatile sig_atomic_t interrupted;

static struct {
  bool keyboard_checked;
  bool keyboard_changed;
  bool input_ended;
  struct termios saved;
  bool lines;
  bool after_cr;
  bool has_special;
  uint8_t special;
  uint8_t keys[4096];
  size_t next_key;
  size_t key_count;
  bool line_open;
  bool progress_shown;
  double next_progress;
} console;

static void note_signal(int number) { interrupted = number; }

static void restore_and_die(int number) {
  if (console.keyboard_changed) tcsetattr(STDIN_FILENO, TCSANOW, &console.saved);
  raise(number);
}

void console_let_signals_end_reads(bool may) {
  static const int ending[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
  const struct sigaction note = {.sa_handler = note_signal, .sa_flags = may ? 0 : SA_RESTART};
  for (size_t i = 0; i < sizeof ending / sizeof *ending; i++) sigaction(ending[i], &note, NULL);
}

void console_catch_signals(void) {
  static const int fatal[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
  const struct sigaction die = {.sa_handler = restore_and_die, .sa_flags = (int)SA_RESETHAND};
  console_let_signals_end_reads(false);
  for (size_t i = 0; console_is_interactive() && i < sizeof fatal / sizeof *fatal; i++)
    sigaction(fatal[i], &die, NULL);
}

bool console_interrupted(void) { return interrupted != 0; }

bool console_forgive_ctrl_c(void) {
  const bool ctrl_c = interrupted == SIGINT;
  if (ctrl_c) interrupted = 0;
  return ctrl_c;
}

bool console_is_interactive(void) {
  const pid_t foreground = tcgetpgrp(STDIN_FILENO);
  return isatty(STDIN_FILENO) && (foreground < 0 || foreground == getpgrp());
}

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
  console.input_ended = !console_is_interactive();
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

/* Adds what has come to the keys. The first place is kept free for one that is put back. */
static void gather(int milliseconds) {
  if (console.next_key == console.key_count) console.next_key = console.key_count = 1;
  if (console.input_ended || console.key_count == sizeof console.keys || !input_ready(milliseconds)) return;
  const ssize_t count =
      read(STDIN_FILENO, console.keys + console.key_count, sizeof console.keys - console.key_count);
  console.input_ended = count <= 0;
  if (count > 0) console.key_count += (size_t)count;
}

/* Leaves it in place. The LF of a CRLF is passed over. */
static int32_t next_key(bool lines, int milliseconds) {
  for (;; console.next_key++, console.after_cr = false) {
    if (console.next_key == console.key_count) gather(milliseconds);
    if (console.next_key == console.key_count)
      return console.input_ended ? DTACK_NO_MORE_KEYS : DTACK_NO_KEY_YET;
    if (!lines || !console.after_cr || console.keys[console.next_key] != '\n')
      return console.keys[console.next_key];
  }
}

static int32_t take_key(bool lines) {
  const uint8_t key = console.keys[console.next_key++];
  console.after_cr = key == '\r';
  return lines && key == '\n' ? '\r' : key;
}

static int32_t receive_byte(void *context) {
  (void)context;
  if (!console.keyboard_checked) take_keyboard();
  const int32_t key = next_key(console.lines, 0);
  if (console.has_special && key == console.special) return DTACK_NO_KEY_YET;
  return key < 0 ? key : take_key(console.lines);
}

dtack_terminal console_terminal(void) { return (dtack_terminal){send_byte, receive_byte, NULL}; }

void console_treat_keys(bool lines, int32_t special) {
  console.lines = lines;
  console.has_special = special >= 0;
  console.special = (uint8_t)special;
}

bool console_take_special_key(void) {
  if (!console.keyboard_checked) take_keyboard();
  if (console.keyboard_changed) gather(0);
  if (next_key(console.lines, 0) < 0) return false;
  uint8_t *first = console.keys + console.next_key;
  uint8_t *found =
      memchr(first, console.special, console.keyboard_changed ? console.key_count - console.next_key : 1);
  if (!found) return false;
  memmove(first + 1, first, (size_t)(found - first));
  console.next_key++;
  return true;
}

bool console_has_lone_typed_key(void) {
  if (console.keyboard_changed) gather(0);
  return console.keyboard_changed && console.key_count - console.next_key == 1;
}

bool console_input_ended(void) { return console.input_ended && console.next_key == console.key_count; }

void console_wait_for_key(uint32_t milliseconds) {
  if (console.next_key == console.key_count) input_ready((int)milliseconds);
}

void console_put_back(int32_t key) {
  if (key < 0 || !console.next_key) return;
  console.keys[--console.next_key] = (uint8_t)key;
  console.after_cr = false;
}

void console_drop_keys(void) { console.next_key = console.key_count; }

bool console_read_line(char *line, size_t size) {
  size_t length = 0;
  int32_t key = DTACK_NO_KEY_YET;
  while (!interrupted && key != DTACK_NO_MORE_KEYS && key != '\r') {
    key = next_key(true, FOR_EVER);
    if (key == 0) console.next_key++; /* so that ASCII saved as UTF-16 reads */
    if (key > 0) key = take_key(true);
    if (key > 0 && key != '\r' && key != CONTROL_Z && length + 1 < size) line[length++] = (char)key;
    if (length == 3 && !memcmp(line, "\xEF\xBB\xBF", 3)) length = 0;
    if (length == 2 && (!memcmp(line, "\xFF\xFE", 2) || !memcmp(line, "\xFE\xFF", 2))) length = 0;
  }
  line[length] = '\0';
  return !interrupted && (key == '\r' || length);
}

void console_release_keyboard(void) {
  if (console.keyboard_changed) tcsetattr(STDIN_FILENO, TCSANOW, &console.saved);
  console.keyboard_checked = console.keyboard_changed = false;
}

void console_finish(bool more_follows) {
  console_clear_progress();
  console_release_keyboard();
  if (console.line_open && (more_follows || isatty(STDOUT_FILENO))) putchar('\n');
  fflush(stdout);
}
