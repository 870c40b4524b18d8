// Runs plcc's command lines within a test's process.
#include "tests/sandbox.h"

#include "src/commands.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

Sandbox sandbox_new(void) {
    Sandbox sandbox = {};
    sandbox.folder = mkdtemp(arena_format(&sandbox.arena, "/tmp/plcc-sandbox-XXXXXX"));
    ck_assert_ptr_nonnull(sandbox.folder);
    return sandbox;
}

static int remove_entry(const char *path, const struct stat *, int, struct FTW *) {
    return remove(path);
}

void sandbox_free(Sandbox *sandbox) {
    ck_assert_int_eq(nftw(sandbox->folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
    arena_free(&sandbox->arena);
}

static Status run_line(Sandbox *sandbox, char *line) {
    VECTOR(char *) arguments = {};
    for (char *word; (word = strtok_r(line, " ", &line));)
        PUSH(&sandbox->arena, arguments, word);
    PUSH(&sandbox->arena, arguments, NULL);

    int home = open(".", O_PATH);
    ck_assert(home >= 0 && chdir(sandbox->folder) == 0);
    Options options = {};
    Diagnostics diagnostics = {};
    Status status = commands_run(arguments.items, &options, &diagnostics);
    ck_assert(fchdir(home) == 0 && close(home) == 0);

    Buffer text = {};
    EACH (diagnostic, diagnostics.list)
        diagnostic_write_text(&text, &diagnostics.sources, diagnostic, false);
    sandbox->diagnostics = buffer_finish(&text, &sandbox->arena);
    diagnostics_free(&diagnostics);
    return status;
}

Status sandbox_try(Sandbox *sandbox, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *line = arena_format_list(&sandbox->arena, format, arguments);
    va_end(arguments);
    return run_line(sandbox, line);
}

const char *sandbox_make(Sandbox *sandbox, const char *output, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *line = arena_format_list(&sandbox->arena, format, arguments);
    va_end(arguments);
    Status status = sandbox_try(sandbox, "%s -o %s", line, output);
    const char *error = strstr(sandbox->diagnostics, "error");
    ck_assert_msg(status == STATUS_DONE, "in %s, plcc %.200s: %.400s", sandbox->folder, line,
                  error ? error : sandbox->diagnostics);
    return file_text(&sandbox->arena,
                     arena_format(&sandbox->arena, "%s/%s", sandbox->folder, output));
}

void sandbox_expect(const Sandbox *sandbox, const char *expected, const char *actual) {
    size_t same = 0, line = 0;
    while (expected[same] && expected[same] == actual[same])
        if (expected[same++] == '\n')
            line = same;
    ck_assert_msg(expected[same] == actual[same], "in %s, expected\n%.200s\nbut got\n%.200s",
                  sandbox->folder, expected + line, actual + line);
}
