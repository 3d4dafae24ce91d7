/* Usage: bench BUILD_FOLDER     Measures the real command on mix.s19. See docs/speed.md for the method. */
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "rtl_bridge/host.h"

enum { REPEATS = 3, MOST_ARGUMENTS = 16 };

#define MIX "testbench/bench/mix.s19"

typedef struct {
  double megahertz;
  double megabytes;
} Measurement;

static int compare(const void *a, const void *b) {
  const double difference = ((const Measurement *)a)->megahertz - ((const Measurement *)b)->megahertz;
  return (difference > 0) - (difference < 0);
}

static Measurement run_once(const char *const *command, const char *scratch) {
  const pid_t process = fork();
  if (process == 0) {
    dup2(open(scratch, O_WRONLY | O_CREAT | O_TRUNC, 0666), STDOUT_FILENO);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    execv(command[0], (char *const *)command);
    _exit(EXIT_FAILURE);
  }
  int status = -1;
  struct rusage usage = {.ru_maxrss = 0};
  wait4(process, &status, 0, &usage);
  size_t size = 0;
  char *output = dtack_read_file(scratch, &size);
  if (status != 0 || !output) {
    fprintf(stderr, "%s failed: %s\n", command[0], output ? output : "");
    exit(EXIT_FAILURE);
  }
  const char *speed = strstr(output, "speed ");
  const Measurement measurement = {strtod(speed ? speed + strlen("speed ") : output, NULL),
                                   (double)usage.ru_maxrss / 1024};
  free(output);
  return measurement;
}

static Measurement median(const char *const *command, const char *build) {
  Measurement runs[REPEATS];
  for (size_t i = 0; i < REPEATS; i++) runs[i] = run_once(command, dtack_path_in(build, "bench.out").text);
  qsort(runs, REPEATS, sizeof *runs, compare);
  return runs[REPEATS / 2];
}

/* Also runs a tenth as long, to show that memory does not grow. */
static double print_row(const char *build, const char *name, uint64_t clocks, double target,
                        const char *const *options) {
  const dtack_path dtack = dtack_path_in(build, "dtack");
  char limit[24];
  const char *command[MOST_ARGUMENTS] = {dtack.text, "run", "--stats", "--clocks", limit};
  for (size_t i = 0; options[i]; i++) command[5 + i] = options[i];
  snprintf(limit, sizeof limit, "%" PRIu64, clocks / 10);
  const Measurement shorter = median(command, build);
  snprintf(limit, sizeof limit, "%" PRIu64, clocks);
  const Measurement full = median(command, build);
  printf("%-26s %8.1f %8.1f %12" PRIu64 " %8.1f %14.1f%s\n", name, full.megahertz, target, clocks,
         full.megabytes, shorter.megabytes, full.megahertz < target ? "   below target" : "");
  fflush(stdout);
  return full.megahertz;
}

int main(int argc, char **argv) {
  if (argc != 2) {
    fputs("usage: bench BUILD_FOLDER\n", stderr);
    return EXIT_FAILURE;
  }
  const char *build = argv[1];
  const dtack_path alone = dtack_path_in(build, "glue_alone/Vglue");
  const dtack_path vcd = dtack_path_in(build, "bench.vcd");
  const dtack_path fst = dtack_path_in(build, "bench.fst");
  const double ceiling = median((const char *[]){alone.text, NULL}, build).megahertz;

  printf("%-26s %8s %8s %12s %8s %14s\n", "path", "MHz", "target", "clocks", "peak MB", "at a tenth, MB");
  print_row(build, "fast path", 260000000, 400, (const char *[]){MIX, NULL});
  print_row(build, "pins, no glue", 50000000, 50, (const char *[]){MIX, "--no-fast-path", NULL});
  const double with_glue =
      print_row(build, "pins, Verilog glue", 20000000, ceiling / 2,
                (const char *[]){"examples/decoder/board.ini", "--rom", MIX, "--load", MIX, NULL});
  printf("%-26s %8.1f   (with the CPU: %.2f of this)\n", "  that glue alone", ceiling, with_glue / ceiling);
  print_row(build, "pins, writing VCD", 4000000, 3, (const char *[]){MIX, "--vcd", vcd.text, NULL});
  print_row(build, "pins, writing FST", 4000000, 3, (const char *[]){MIX, "--vcd", fst.text, NULL});
  remove(vcd.text);
  remove(fst.text);
  return EXIT_SUCCESS;
}
