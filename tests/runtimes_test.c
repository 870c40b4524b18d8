// A program that is written for another runtime runs there as its source did.
#include "tests/random_arithmetic.h"

#include "tests/sandbox.h"

#include <stdlib.h>
#include <string.h>

enum {
    SEEDS = 3 // for each pair of a semantics and a dialect; $PLCC_SEEDS gives another number
};

static const char *const runtimes[] = {"iec", "beremiz", "codesys", "control-expert"};
static const char *const dialects[] = {"iec", "openplc", "codesys", "control-expert"};

START_TEST(a_translation_runs_as_its_source) {
    const char *runtime = runtimes[(size_t)_i % COUNT_OF(runtimes)];
    const char *dialect = dialects[(size_t)_i / COUNT_OF(runtimes) % COUNT_OF(dialects)];
    Random random = {(uint64_t)_i};
    Sandbox sandbox = sandbox_new();
    Buffer program = {}, watched = {}, inputs = {};
    random_arithmetic(&random, semantics_named(runtime), &program, &watched, &inputs);
    save_text(sandbox.folder, "a.st", &program);
    save_text(sandbox.folder, "in.csv", &inputs);
    const char *watch = buffer_finish(&watched, &sandbox.arena);
    const char *trace = sandbox_make(
        &sandbox, "a.csv", "run a.st --semantics %s --inputs in.csv --watch %s", runtime, watch);
    ck_assert_uint_eq(count_lines(trace), 25);
    sandbox_make(&sandbox, "b.st", "--to st a.st --semantics %s --dialect %s -O%d", runtime,
                 dialect, random_below(&random, 3) ? 2 : 0);
    sandbox_expect(&sandbox, trace,
                   sandbox_make(&sandbox, "b.csv", "run b.st --inputs in.csv --watch %s", watch));
    sandbox_free(&sandbox);
}
END_TEST

Suite *runtimes_suite(void) {
    const char *seeds = getenv("PLCC_SEEDS");
    int pairs = COUNT_OF(runtimes) * COUNT_OF(dialects);
    return suite_add_loop(suite_of("runtimes", (const TTest *[]){NULL}),
                          a_translation_runs_as_its_source,
                          pairs * (seeds ? (int)strtol(seeds, NULL, 10) : SEEDS));
}
