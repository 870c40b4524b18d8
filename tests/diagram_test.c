// Random diagrams behave as an independent interpreter says, as their ST does, and translate to the
// same bytes however their elements are ordered.
#include "tests/random_diagram.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SEEDS = 40
};

static const char *const runtimes[] = {"beremiz", "iec", "codesys", "control-expert"};

// Prints the source's trace; anything else that it prints is a difference.
static const char script[] =
    "for name in first second; do \"$draw\" $name.txt > $name.xml; done\n"
    "quiet() { plcc \"$@\" --semantics $semantics 2> errors || cat errors; }\n"
    "trace() { quiet run $1 --pou Main --inputs in.csv --watch $(head -n 1 expected.csv); }\n"
    "trace first.xml | tee source.csv\n"
    "for level in -O0 -O2; do\n"
    "    quiet --to st $level first.xml -o first.st\n"
    "    trace first.st | diff source.csv -\n"
    "done\n"
    "quiet --to st -O2 second.xml | diff first.st -\n";

static void save(const char *folder, const char *name, Buffer *contents) {
    char path[256];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(buffer_text(contents), file) >= 0 && fclose(file) == 0);
}

static void save_drawing(const char *folder, const char *name, const Drawing *drawing,
                         Random *random) {
    Buffer text = {0};
    drawing_write(drawing, random, &text);
    save(folder, name, &text);
    buffer_free(&text);
}

// A failure leaves its files in the folder that it names.
static void check_drawing(int seed, bool is_predictable) {
    Arena arena = {0};
    Random random = {(uint64_t)seed * 2 + is_predictable};
    const Semantics *semantics = semantics_named(runtimes[(size_t)seed % COUNT_OF(runtimes)]);
    bool is_independent = is_predictable && !semantics->rereads_variables;
    Drawing *drawing =
        drawing_new(&arena, &random, semantics, is_independent, !is_predictable && seed % 3 == 0);
    char folder[] = "/tmp/plcc-diagram-XXXXXX";
    ck_assert(mkdtemp(folder));
    Buffer inputs = {0}, expected = {0}, printed = {0};
    save_drawing(folder, "first.txt", drawing, &random);
    save_drawing(folder, "second.txt", drawing, &random);
    drawing_trace(drawing, &random, &inputs, &expected);
    save(folder, "in.csv", &inputs);
    save(folder, "expected.csv", &expected);
    run_command(arena_format(&arena,
                             "draw=$PWD/tests/data/network/draw semantics=%s; cd %s\n{ %s} > all\n"
                             "diff %s all && [ $(wc -l < all) = $(wc -l < expected.csv) ] && "
                             "rm -r %s && echo same",
                             semantics->name, folder, script,
                             is_predictable ? "expected.csv" : "source.csv", folder),
                &printed);
    ck_assert_msg(strcmp(buffer_text(&printed), "same\n") == 0, "%s, %s: %.300s", folder,
                  semantics->name, printed.data);
    buffer_free(&inputs);
    buffer_free(&expected);
    buffer_free(&printed);
    arena_free(&arena);
}

START_TEST(behaves_as_drawn) {
    check_drawing(_i, true);
}
END_TEST

START_TEST(any_drawing_equals_its_text) {
    check_drawing(_i, false);
}
END_TEST

Suite *diagram_suite(void) {
    Suite *suite = suite_add_loop(suite_create("diagram"), behaves_as_drawn, SEEDS);
    return suite_add_loop(suite, any_drawing_equals_its_text, SEEDS);
}
