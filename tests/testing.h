// What the suites share.
#ifndef TESTS_TESTING_H
#define TESTS_TESTING_H

#include "support/buffer.h"
#include "support/memory.h"

#include <check.h>

// A suite of one case, from the tests that follow the name.
#define SUITE_OF(name, ...) suite_of(name, (const TTest *[]){__VA_ARGS__, NULL})
Suite *suite_of(const char *name, const TTest *const *tests);
// Adds a test that runs `count` times, with `_i` counting: for tables and seeds.
Suite *suite_add_loop(Suite *suite, const TTest *test, int count);

// The same numbers from the same seed on every machine.
typedef struct Random {
    uint64_t state;
} Random;

uint64_t random_bits(Random *random);
uint32_t random_below(Random *random, uint32_t limit);

// Writes the text to a file in the folder, and frees it.
void save_text(const char *folder, const char *name, Buffer *text);
// The file as UTF-8, or NULL.
const char *file_text(Arena *arena, const char *path);
size_t count_lines(const char *text);

// Runs a shell command, appends what it prints on both streams, and returns its exit status.
// If plcc crashes or a sanitizer reports anywhere in the command, as in `plcc x | grep y`, that is
// appended too and the status is STATUS_CRASHED. To that end `plcc` is a script. A test that needs
// the process itself, to kill it say, runs "$PLCC_PROGRAM".
enum {
    STATUS_CRASHED = 125
};
int run_command(const char *command, Buffer *output);

#endif
