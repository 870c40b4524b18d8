// What the suites share.
#include "tests/testing.h"

#include <stdio.h>
#include <sys/wait.h>

Suite *suite_of(const char *name, const TTest *const *tests) {
    Suite *suite = suite_create(name);
    TCase *test_case = tcase_create(name);
    for (; *tests; tests++)
        tcase_add_test(test_case, *tests);
    suite_add_tcase(suite, test_case);
    return suite;
}

Suite *suite_add_loop(Suite *suite, const TTest *test, int count) {
    TCase *test_case = tcase_create(test->name);
    tcase_add_loop_test(test_case, test, 0, count);
    suite_add_tcase(suite, test_case);
    return suite;
}

// SplitMix64.
uint64_t random_bits(Random *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

uint32_t random_below(Random *random, uint32_t limit) {
    return (uint32_t)(random_bits(random) % limit);
}

int run_command(const char *command, Buffer *output) {
    Buffer script = {0};
    buffer_format(&script, "exec 2>&1 </dev/null\n%s", command);
    FILE *pipe = popen(buffer_text(&script), "r");
    buffer_free(&script);
    ck_assert_ptr_nonnull(pipe);
    for (size_t count; (count = fread(buffer_reserve(output, BUFSIZ), 1, BUFSIZ, pipe)) > 0;)
        output->length += count;
    int status = pclose(pipe);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
