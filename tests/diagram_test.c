// Random diagrams behave as an independent interpreter says, as their ST does, and translate to the
// same bytes however their elements are ordered.
#include "tests/random_diagram.h"
#include "tests/sandbox.h"

#include <string.h>

enum {
    SEEDS = 40
};

static const char *const runtimes[] = {"beremiz", "iec", "codesys", "control-expert"};

static void save_drawing(Sandbox *sandbox, const char *name, const Drawing *drawing,
                         Random *random) {
    Buffer text = {};
    drawing_write(drawing, random, &text);
    save_text(sandbox->folder, name, &text);
}

static void draw(Sandbox *sandbox) {
    Buffer printed = {};
    int status = run_command(
        arena_format(
            &sandbox->arena,
            "for name in %s/*.txt; do tests/data/network/draw $name > ${name%%txt}xml; done",
            sandbox->folder),
        &printed);
    ck_assert_msg(status == 0 && !printed.length, "%s", buffer_text(&printed));
    buffer_free(&printed);
}

static const char *trace_of(Sandbox *sandbox, const char *file, const char *options) {
    return sandbox_make(sandbox, "out.csv", "run %s --pou Main --inputs in.csv %s", file, options);
}

static void check_drawing(int seed, bool is_predictable) {
    Sandbox sandbox = sandbox_new();
    Arena *arena = &sandbox.arena;
    Random random = {(uint64_t)seed * 2 + is_predictable};
    const char *runtime = runtimes[(size_t)seed % COUNT_OF(runtimes)];
    const Semantics *semantics = semantics_named(runtime);
    bool is_independent = is_predictable && !semantics->rereads_variables;
    Drawing *drawing =
        drawing_new(arena, &random, semantics, is_independent, !is_predictable && seed % 3 == 0);
    save_drawing(&sandbox, "first.txt", drawing, &random);
    save_drawing(&sandbox, "second.txt", drawing, &random);
    draw(&sandbox);
    Buffer inputs = {}, outputs = {};
    drawing_trace(drawing, &random, &inputs, &outputs);
    save_text(sandbox.folder, "in.csv", &inputs);
    const char *expected = buffer_finish(&outputs, arena);

    const char *options = arena_format(arena, "--semantics %s --watch %.*s", runtime,
                                       (int)strcspn(expected, "\n"), expected);
    const char *trace = trace_of(&sandbox, "first.xml", options);
    ck_assert_uint_eq(count_lines(trace), count_lines(expected));
    if (is_predictable)
        sandbox_expect(&sandbox, expected, trace);
    const char *text = NULL;
    for (int level = 0; level <= 2; level += 2) {
        text = sandbox_make(&sandbox, "first.st", "--to st -O%d --semantics %s first.xml", level,
                            runtime);
        sandbox_expect(&sandbox, trace, trace_of(&sandbox, "first.st", options));
    }
    sandbox_expect(
        &sandbox, text,
        sandbox_make(&sandbox, "second.st", "--to st -O2 --semantics %s second.xml", runtime));
    sandbox_free(&sandbox);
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
