#include "board/draft.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "board/guess.h"
#include "board/wiring.h"
#include "rtl_bridge/build.h"
#include "rtl_bridge/top.h"
#include "waves/output.h"

enum { COMMENT_COLUMN = 28 };

typedef struct {
  dtack_design design;
  dtack_ports ports;
  dtack_guess guess;
} Draft;

static void write_line(dtack_output *out, const char *setting, const char *comment) {
  dtack_output_format(out, "%-*s ; %s\n", COMMENT_COLUMN - 1, setting, comment);
}

static void write_heading(const dtack_guess *guess, dtack_output *out) {
  dtack_output_text(
      out,
      "; A draft, made from the names of the glue's ports. A name cannot tell a polarity, so check every "
      "guess.\n"
      "; 'dtack map' works on it as it is. For 'dtack check', give each device the `at` that you intend.\n"
      "[board]\ncpu = 68000\n");
  write_line(out, "clock = 8 MHz", "guess");
  write_line(out, "unmapped = berr",
             "guess: how a cycle to any other address should end: berr, dtack or hang");
  if (!guess->has_oscillator) return;
  dtack_output_text(out, "\n[oscillator]\ntype = oscillator\n");
  write_line(out, "clock = 16 MHz", "guess");
}

static void write_device(const dtack_guessed_device *device, dtack_output *out) {
  const char *kind = device->kind ? device->kind : "";
  const bool pit = !strcmp(kind, "pit");
  const bool rom = !strcmp(kind, "rom");
  dtack_output_format(out, "\n[%s]\n", device->name);
  if (pit || !strcmp(kind, "acia")) {
    write_line(out, pit ? "type = mc68230" : "type = mc6850", "guess");
    write_line(out, "lane = lower", "guess: lower is D7-D0 with LDS, upper is D15-D8 with UDS");
    write_line(out, pit ? "; TOUT = level 5 vectored" : "; IRQ = level 2 autovector", "if it interrupts");
  } else {
    write_line(out, rom ? "type = rom" : "type = ram",
               device->kind ? "guess" : "guess: RAM stands in for a chip that dtack does not have");
    write_line(out, "size = 64K", "guess");
    write_line(out, "; access = 150 ns", "to have its wait states checked");
    if (rom) write_line(out, "; boot = 4 cycles", "if it also answers the first cycles after reset");
  }
  write_line(out, "; at = FIRST-LAST", "where you intend it, such as 0x100000-0x10FFFF");
}

/* The CPU's nets, then the devices' pins, then what found no net. */
static uint32_t place_of(const dtack_guessed_wire *wire) {
  if (!*wire->net) return 3;
  if (*wire->net >= '0' && *wire->net <= '9' && !*wire->slice) return 2;
  return strchr(wire->net, '.') ? 1 : 0;
}

static void write_wires(const dtack_guess *guess, dtack_output *out) {
  dtack_output_text(
      out, "; port = net. Nets carry electrical levels: AS is 0 when asserted. A leading ! inverts.\n");
  for (uint32_t place = 0; place <= 3; place++)
    for (const dtack_guessed_wire *wire = guess->wires; wire < guess->wires + guess->wire_count; wire++) {
      if (place_of(wire) != place) continue;
      dtack_error setting;
      dtack_error comment;
      dtack_fail(&setting, "%s%s%s = %s", *wire->net ? "" : "; ", wire->port->name, wire->slice, wire->net);
      dtack_fail(&comment, "%s%s", *wire->net ? "guess: " : "", wire->reason);
      write_line(out, setting.message, comment.message);
    }
}

static bool resolve(const char *path, dtack_path *full, dtack_error *error) {
  return realpath(path, full->text) || dtack_fail(error, "%s: %s", path, strerror(errno));
}

/* Standard output may have been sent to a file. If not, the board file is taken to be in the current folder.
 */
static bool find_folder(const char *board, dtack_path *folder, dtack_error *error) {
  struct stat status;
  dtack_path path = dtack_path_in("./.", board);
  if (!strcmp(board, "-") && fstat(STDOUT_FILENO, &status) == 0 && S_ISREG(status.st_mode) &&
      realpath("/dev/stdout", folder->text))
    path = *folder;
  strrchr(path.text, '/')[1] = '\0';
  return resolve(path.text, folder, error);
}

/* Names in a board file are relative to it. One that was given in full stays so. */
static bool list_files(const dtack_design *design, const char *board, dtack_error *list, dtack_error *error) {
  dtack_path from;
  if (!find_folder(board, &from, error)) return false;
  dtack_fail(list, "files =");
  for (uint32_t i = 0; i < design->file_count; i++) {
    dtack_path file;
    if (!resolve(design->files[i], &file, error)) return false;
    if (strpbrk(file.text, "\";\r\n") || strstr(file.text, " #"))
      return dtack_fail(error, "%s: a board file cannot name this; rename it", file.text);
    size_t common = 0;
    for (size_t k = 0;
         *design->files[i] != '/' && file.text[k] && (file.text[k] == from.text[k] || !from.text[k]); k++) {
      if (file.text[k] == '/') common = k;
      if (!from.text[k]) break;
    }
    const char *quote = strpbrk(file.text + common, " \t,") ? "\"" : "";
    dtack_explain(list, "%s %s", i ? "," : "", quote);
    for (const char *rest = from.text + common; common && *rest; rest++)
      if (*rest == '/') dtack_explain(list, "../");
    dtack_explain(list, "%s%s", file.text + (common ? common + 1 : 0), quote);
  }
  return strlen(list->message) + 1 < sizeof list->message ||
         dtack_fail(error, "the files' names are too long together; give fewer");
}

static bool write_draft(const Draft *draft, const char *path, dtack_error *error) {
  dtack_error files;
  dtack_output *out = list_files(&draft->design, path, &files, error) ? dtack_output_open(path, error) : NULL;
  if (!out) return false;
  write_heading(&draft->guess, out);
  for (uint32_t i = 0; i < draft->guess.device_count; i++) write_device(&draft->guess.devices[i], out);
  dtack_output_text(out, "\n[glue]\ntype = verilog\n");
  dtack_output_text(out, files.message);
  dtack_output_format(out, "\ntop = %s\n", draft->design.top);
  write_wires(&draft->guess, out);
  return dtack_output_close(out, error);
}

static bool read_design(Draft *draft, const char *const *files, uint32_t file_count, const char *top,
                        dtack_error *error) {
  dtack_design *design = &draft->design;
  *design =
      (dtack_design){.origin = {files[0], 0}, .name = "glue", .folder = ".", .top = top ? strdup(top) : NULL};
  for (; design->file_count < file_count; design->file_count++) {
    design->files[design->file_count] = strdup(files[design->file_count]);
    if (!design->files[design->file_count]) return dtack_out_of_memory(error);
  }
  return (design->top || dtack_find_top(design, error)) && dtack_find_ports(design, &draft->ports, error) &&
         (draft->ports.count ||
          dtack_fail(error, "%s: module %s has no ports; choose the glue with --top", files[0], design->top));
}

bool dtack_draft_board(const char *const *files, uint32_t file_count, const char *top, const char *path,
                       dtack_error *error) {
  if (strcmp(path, "-") != 0 && access(path, F_OK) == 0)
    return dtack_fail(error, "%s is already there; remove it first, or give another name", path);
  Draft *draft = calloc(1, sizeof *draft);
  if (!draft) return dtack_out_of_memory(error);
  bool ok = read_design(draft, files, file_count, top, error);
  if (ok) dtack_guess_board(&draft->ports, &draft->guess);
  ok = ok && write_draft(draft, path, error);
  dtack_free_design(&draft->design);
  free(draft);
  return ok;
}
