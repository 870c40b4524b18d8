// A scratch folder in which a test runs plcc's command lines within its own process. Under the
// sanitizers a process costs more than a small job does, so tests with hundreds of jobs use this.
// A test that fails leaves the folder, and its message names it.
#ifndef TESTS_SANDBOX_H
#define TESTS_SANDBOX_H

#include "driver/driver.h"
#include "tests/testing.h"

typedef struct Sandbox {
    Arena arena;
    const char *folder;
    const char *diagnostics; // of the last command, as plcc prints them
} Sandbox;

Sandbox sandbox_new(void);
void sandbox_free(Sandbox *sandbox);

// Runs `plcc ARGUMENTS` in the folder. Spaces part the arguments.
Status sandbox_try(Sandbox *sandbox, const char *format, ...) PRINTF_LIKE(2);
// Runs `plcc ARGUMENTS -o OUTPUT`, which must succeed, and returns what it wrote.
const char *sandbox_make(Sandbox *sandbox, const char *output, const char *format, ...)
    PRINTF_LIKE(3);
// Fails the test unless the texts are equal, and shows the first line that differs.
void sandbox_expect(const Sandbox *sandbox, const char *expected, const char *actual);

#endif
