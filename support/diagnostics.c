// Collects errors, warnings and notes with their locations.
#include "support/diagnostics.h"

#include "support/limits.h"

#include <errno.h>
#include <string.h>

static const struct {
    const char *spelling, *meaning;
    bool is_advice;
} codes[] = {
#define CODE(constant, spelling, meaning) {spelling, meaning, false},
#define ADVICE(constant, spelling, meaning) {spelling, meaning, true},
#include "support/codes.def"
#undef CODE
};

const char *code_spelling(Code code) {
    return codes[code].spelling;
}

const char *code_meaning(Code code) {
    return codes[code].meaning;
}

const char *severity_spelling(Severity severity) {
    static const char *const spellings[] = {
        [SEVERITY_NOTE] = "note", [SEVERITY_WARNING] = "warning", [SEVERITY_ERROR] = "error"};
    return spellings[severity];
}

static const char *copy(Diagnostics *diagnostics, const char *text) {
    return text ? arena_text(&diagnostics->arena, text, strlen(text)) : NULL;
}

// A note that follows a report with the same code explains it, and is shown if that report is.
static bool is_silenced(const Diagnostics *diagnostics, Severity severity, Code code) {
    bool explains = severity == SEVERITY_NOTE && diagnostics->list.count &&
                    LAST(diagnostics->list).code == code;
    return severity != SEVERITY_ERROR && !explains && diagnostics->policy.is_silenced[code];
}

static bool is_promoted(const WarningPolicy *policy, Code code) {
    return policy->is_error[code] || (policy->warnings_are_errors && !codes[code].is_advice);
}

void report(Diagnostics *diagnostics, Severity severity, Code code, SourceLocation location,
            const char *format, ...) {
    if (is_silenced(diagnostics, severity, code))
        return;
    if (severity == SEVERITY_WARNING && is_promoted(&diagnostics->policy, code))
        severity = SEVERITY_ERROR;
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_format_list(&diagnostics->arena, format, arguments);
    va_end(arguments);
    const Subject *subject = &diagnostics->subject;
    location.column = location.line ? location.column : 0;
    PUSH(&diagnostics->arena, diagnostics->list,
         (Diagnostic){.severity = severity,
                      .code = code,
                      .location = location,
                      .text = text,
                      .unit = copy(diagnostics, subject->unit ? subject->unit->text : NULL),
                      .element = copy(diagnostics, subject->element)});
    diagnostics->error_count += severity == SEVERITY_ERROR;
}

Source *diagnostics_open_source(Diagnostics *diagnostics, const char *path) {
    Source *source = source_open(&diagnostics->sources, path);
    if (source)
        return source;
    if (errno == EFBIG)
        report_error(diagnostics, CODE_LIMIT, (SourceLocation){0},
                     "%s is larger than the limit of %d MiB for a file", path,
                     LIMIT_FILE_BYTES >> 20);
    else
        report_error(diagnostics, CODE_IO, (SourceLocation){0}, "cannot read %s: %s", path,
                     strerror(errno));
    return NULL;
}

Diagnostics diagnostics_fork(const Diagnostics *diagnostics) {
    return (Diagnostics){.is_strict = diagnostics->is_strict, .policy = diagnostics->policy};
}

void diagnostics_join(Diagnostics *diagnostics, Diagnostics *fork) {
    EACH (each, fork->list) {
        each->text = copy(diagnostics, each->text);
        each->unit = copy(diagnostics, each->unit);
        each->element = copy(diagnostics, each->element);
        PUSH(&diagnostics->arena, diagnostics->list, *each);
    }
    diagnostics->error_count += fork->error_count;
    diagnostics_free(fork);
}

void diagnostics_truncate(Diagnostics *diagnostics, uint32_t count) {
    while (diagnostics->list.count > count)
        diagnostics->error_count -= POP(diagnostics->list).severity == SEVERITY_ERROR;
}

void diagnostics_filter(Diagnostics *diagnostics,
                        bool (*keep)(const Diagnostic *diagnostic, void *context), void *context) {
    uint32_t kept = 0;
    EACH (diagnostic, diagnostics->list) {
        if (keep(diagnostic, context))
            diagnostics->list.items[kept++] = *diagnostic;
        else
            diagnostics->error_count -= diagnostic->severity == SEVERITY_ERROR;
    }
    diagnostics->list.count = kept;
}

// A diagnostic with the keys that it is sorted by.
typedef struct Ranked {
    SourceLocation location;
    uint32_t number;
    Diagnostic diagnostic;
} Ranked;

static int compare_ranked(const void *left, const void *right) {
    const Ranked *a = left;
    const Ranked *b = right;
    if (!a->location.file != !b->location.file)
        return a->location.file ? -1 : 1;
    int order = location_compare(a->location, b->location);
    return order ? order : COMPARE(a->number, b->number);
}

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool differs_from_last(const Diagnostic *diagnostic, void *context) {
    Diagnostic *last = context;
    bool differs = location_compare(last->location, diagnostic->location) != 0 ||
                   !same_text(last->text, diagnostic->text) ||
                   !same_text(last->element, diagnostic->element);
    *last = *diagnostic;
    return differs;
}

void diagnostics_sort(Diagnostics *diagnostics) {
    Arena scratch = {0};
    VECTOR(Ranked) ranked = {0};
    EACH (diagnostic, diagnostics->list) {
        bool follows = ranked.count && diagnostic->severity == SEVERITY_NOTE &&
                       LAST(ranked).diagnostic.code == diagnostic->code;
        SourceLocation location = follows ? LAST(ranked).location : diagnostic->location;
        PUSH(&scratch, ranked, (Ranked){location, ranked.count, *diagnostic});
    }
    SORT(ranked, compare_ranked);
    for (uint32_t i = 0; i < ranked.count; i++)
        diagnostics->list.items[i] = ranked.items[i].diagnostic;
    arena_free(&scratch);
    diagnostics_filter(diagnostics, differs_from_last, &(Diagnostic){0});
}

bool diagnostics_have_error(const Diagnostics *diagnostics, Code code) {
    EACH (diagnostic, diagnostics->list)
        if (diagnostic->code == code && diagnostic->severity == SEVERITY_ERROR)
            return true;
    return false;
}

void diagnostics_free(Diagnostics *diagnostics) {
    sources_free(&diagnostics->sources);
    arena_free(&diagnostics->arena);
    *diagnostics = (Diagnostics){0};
}
