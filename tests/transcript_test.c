// Replays each tests/data/AREA/NAME.test in a scratch copy of its folder:
//
//     Text at the margin is a comment.
//       $ plcc check broken.st      a command for sh, continued on lines that start with "> "
//       broken.st:3:5: error: ...   what it prints on both streams; "..." alone is any lines
//       [1]                         its exit status, unless 0
//
// $ROOT is the project's root. CK_RUN_CASE=AREA runs one folder, and TRANSCRIPT=TEXT the files
// whose path contains the text.
#include "tests/testing.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static glob_t transcripts;

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool matches(const char *expected, const char *actual) {
    for (; *expected; expected = next_line(expected), actual = next_line(actual)) {
        if (starts_with(expected, "...\n")) {
            while (!matches(next_line(expected), actual)) {
                if (!*actual)
                    return false;
                actual = next_line(actual);
            }
            return true;
        }
        if (strncmp(expected, actual, (size_t)(next_line(expected) - expected)) != 0)
            return false;
    }
    return !*actual;
}

static const char *take_line(const char *line, size_t indent, Buffer *out) {
    size_t length = strcspn(line, "\n");
    if (length > indent)
        buffer_append(out, line + indent, length - indent);
    buffer_put_char(out, '\n');
    return next_line(line);
}

// An empty line belongs to the output only if more output follows it.
static bool is_output(const char *line) {
    line += strspn(line, "\n");
    return starts_with(line, "  ") && !starts_with(line, "  $ ");
}

// Runs the command at `*line`, moves past its expected output, and prints any difference.
static bool replay_command(const char *folder, const char **line) {
    Buffer command = {0};
    Buffer expected = {0};
    Buffer actual = {0};
    buffer_format(&command, "cd %s\n", folder);
    do
        *line = take_line(*line, 4, &command);
    while (starts_with(*line, "  > ") || starts_with(*line, "  >\n"));
    while (is_output(*line))
        *line = take_line(*line, 2, &expected);
    int status = run_command(buffer_text(&command), &actual);
    if (actual.length && actual.data[actual.length - 1] != '\n')
        buffer_put_char(&actual, '\n');
    if (status)
        buffer_format(&actual, "[%d]\n", status);
    // A wildcard must not swallow an unexpected exit status.
    bool expects_failure = expected.length > 2 && expected.data[expected.length - 2] == ']';
    bool agrees =
        matches(buffer_text(&expected), buffer_text(&actual)) && (!status || expects_failure);
    if (!agrees)
        printf("$ %s--- expected\n%s--- printed\n%s---\n", next_line(command.data), expected.data,
               actual.data);
    buffer_free(&command);
    buffer_free(&expected);
    buffer_free(&actual);
    return agrees;
}

static void run_shell(const char *format, const char *first, const char *second) {
    Buffer command = {0};
    buffer_format(&command, format, first, second);
    ck_assert_int_eq(system(buffer_text(&command)), 0); // NOLINT(bugprone-command-processor)
    buffer_free(&command);
}

START_TEST(replay) {
    const char *path = transcripts.gl_pathv[_i];
    char root[4096];
    char folder[] = "/tmp/plcc-test-XXXXXX";
    ck_assert(getcwd(root, sizeof root) && mkdtemp(folder));
    setenv("ROOT", root, 1);
    run_shell("cp -R \"$(dirname %s)/.\" %s", path, folder);
    Arena arena = {};
    int commands = 0;
    int failures = 0;
    for (const char *line = file_text(&arena, path); *line;) {
        if (starts_with(line, "  $ ")) {
            failures += !replay_command(folder, &line);
            commands++;
        } else {
            line = next_line(line);
        }
    }
    arena_free(&arena);
    run_shell("chmod -R u+rwx %s; rm -rf %s", folder, folder);
    fflush(stdout);
    ck_assert_msg(commands && !failures, "%s: %d of %d commands differ", path, failures, commands);
}
END_TEST

Suite *transcript_suite(void) {
    Suite *suite = suite_create("transcript");
    const char *wanted = getenv("TRANSCRIPT");
    glob("tests/data/*/*.test", 0, NULL, &transcripts);
    for (size_t i = 0; i < transcripts.gl_pathc; i++) {
        const char *area = transcripts.gl_pathv[i] + strlen("tests/data/");
        if (wanted && !strstr(area, wanted))
            continue;
        // Check keeps the pointer to a case's name.
        static Arena names;
        TCase *test_case = tcase_create(arena_text(&names, area, strcspn(area, "/")));
        tcase_add_loop_test(test_case, replay, (int)i, (int)i + 1);
        suite_add_tcase(suite, test_case);
    }
    return suite;
}
