// What the suites share.
#include "tests/testing.h"

#include "support/source.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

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

static int run_script(const char *script, Buffer *output) {
    FILE *pipe = popen(script, "r"); // NOLINT(bugprone-command-processor)
    ck_assert_ptr_nonnull(pipe);
    for (size_t count; (count = fread(buffer_reserve(output, BUFSIZ), 1, BUFSIZ, pipe)) > 0;)
        output->length += count;
    int status = pclose(pipe);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

// The sanitizers would exit with 1, which plcc uses itself. Their reports go to the folder, so that
// those of migrate's workers and of the programs that tests build are found too.
static const char watch_for_crashes[] =
    "exec 2>&1 </dev/null\n"
    "export PLCC_PROGRAM=\"$(command -v plcc)\" PATH=\"$PWD/tests/bin:$PATH\"\n"
    "export ASAN_OPTIONS=\"$ASAN_OPTIONS:exitcode=23:log_path=$PLCC_CRASHES/report\"\n"
    "export UBSAN_OPTIONS=\"$UBSAN_OPTIONS:exitcode=23:log_path=$PLCC_CRASHES/report\"\n";

int run_command(const char *command, Buffer *output) {
    char crashes[] = "/tmp/plcc-crashes-XXXXXX";
    ck_assert_ptr_nonnull(mkdtemp(crashes));
    setenv("PLCC_CRASHES", crashes, 1);
    Buffer script = {0};
    buffer_format(&script, "%s%s", watch_for_crashes, command);
    int status = run_script(buffer_text(&script), output);
    buffer_free(&script);
    // Only an empty folder can be removed.
    if (rmdir(crashes) == 0)
        return status;
    run_script("ls $PLCC_CRASHES; cat $PLCC_CRASHES/report* 2>/dev/null; rm -r $PLCC_CRASHES",
               output);
    return STATUS_CRASHED;
}

void save_text(const char *folder, const char *name, Buffer *text) {
    char path[256];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fputs(buffer_text(text), file);
    fclose(file);
    buffer_free(text);
}

const char *file_text(Arena *arena, const char *path) {
    Sources sources = {};
    Source *source = source_open(&sources, path);
    if (source)
        source_decode(source, "CP1252");
    const char *text = source ? arena_text(arena, source->bytes, source->length) : NULL;
    sources_free(&sources);
    return text;
}

size_t count_lines(const char *text) {
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}
