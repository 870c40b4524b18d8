// Each pair in data/proof/pairs.txt probes one way in which a program is more than its body: what
// others write and read, methods, layout, declarations, tasks. Each is judged in both orders.
//
// A pair is a heading `### NAME proved|refuted|unproved [OPTIONS]`, and then ST in which «a¦b» is a
// on one side and b on the other.
#include "tests/sandbox.h"

#include <stdio.h>
#include <string.h>

static const char heading[] = "### ";

static const char path[] = "tests/data/proof/pairs.txt";

// The text from the name of the next pair on, or NULL.
static const char *next_pair(const char *text) {
    const char *found = text ? strstr(text, heading) : NULL;
    return found ? found + strlen(heading) : NULL;
}

static bool skip(const char **text, const char *mark) {
    bool is_there = strncmp(*text, mark, strlen(mark)) == 0;
    *text += is_there ? strlen(mark) : 0;
    return is_there;
}

static void save_sides(const Sandbox *sandbox, const char *both) {
    Buffer a = {}, b = {};
    bool is_in_a = true, is_in_b = true;
    while (*both && !skip(&both, heading)) {
        if (skip(&both, "«")) {
            is_in_b = false;
        } else if (skip(&both, "¦")) {
            is_in_a = false;
            is_in_b = true;
        } else if (skip(&both, "»")) {
            is_in_a = true;
        } else {
            buffer_append(&a, both, is_in_a);
            buffer_append(&b, both++, is_in_b);
        }
    }
    save_text(sandbox->folder, "a.st", &a);
    save_text(sandbox->folder, "b.st", &b);
}

static bool is_right(const Sandbox *sandbox, Status status, const char *right) {
    if (strcmp(right, "proved") == 0)
        return status == STATUS_DONE;
    if (strcmp(right, "unproved") == 0 && status == STATUS_UNDECIDED)
        return true;
    return status == STATUS_ERRORS && strstr(sandbox->diagnostics, "[refuted]");
}

START_TEST(a_pair_gets_its_verdict_in_both_orders) {
    Sandbox sandbox = sandbox_new();
    const char *pair = file_text(&sandbox.arena, path);
    for (int i = 0; i <= _i; i++)
        pair = next_pair(pair);
    char name[64], right[16], options[128] = "";
    ck_assert(pair && sscanf(pair, "%63s %15s%127[^\n]", name, right, options) >= 2);
    save_sides(&sandbox, strchr(pair, '\n') + 1);
    static const char *const orders[] = {"a.st b.st", "b.st a.st"};
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        Status status = sandbox_try(&sandbox, "equiv %s%s", orders[i], options);
        ck_assert_msg(is_right(&sandbox, status, right), "%s should be %s; in %s:\n%.600s", name,
                      right, sandbox.folder, sandbox.diagnostics);
    }
    sandbox_free(&sandbox);
}
END_TEST

Suite *pairs_suite(void) {
    Arena arena = {};
    int count = 1; // so that a missing file fails a test
    for (const char *pair = next_pair(file_text(&arena, path)); (pair = next_pair(pair));)
        count++;
    arena_free(&arena);
    return suite_add_loop(suite_create("pairs"), a_pair_gets_its_verdict_in_both_orders, count);
}
