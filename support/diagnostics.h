// Collects errors, warnings and notes with their locations. The program prints them at its end.
#ifndef SUPPORT_DIAGNOSTICS_H
#define SUPPORT_DIAGNOSTICS_H

#include "support/name.h"
#include "support/source.h"

typedef enum Code {
#define CODE(constant, spelling, meaning) CODE_##constant,
#include "support/codes.def"
#undef CODE
    CODE_COUNT
} Code;

typedef enum Severity {
    SEVERITY_NOTE,
    SEVERITY_WARNING,
    SEVERITY_ERROR
} Severity;

// What is being worked on. Each report records the current subject.
typedef struct Subject {
    const Name *unit;    // the POU, type or global; --pou drops the reports about unneeded ones
    const char *element; // in a diagram, such as "block .3 (AND)"; shown together with the unit
} Subject;

typedef struct Diagnostic {
    Severity severity;
    Code code;
    SourceLocation location;
    const char *text;
    const char *unit, *element; // copied from the subject; NULL if there was none
} Diagnostic;

// What the user has asked to be done with warnings. Errors are never silenced.
typedef struct WarningPolicy {
    bool warnings_are_errors; // all but those that are only advice
    bool is_error[CODE_COUNT];
    bool is_silenced[CODE_COUNT];
} WarningPolicy;

// A zeroed Diagnostics is empty. It owns the sources, since its locations refer to them.
typedef struct Diagnostics {
    Arena arena;
    Sources sources;
    VECTOR(Diagnostic) list;
    uint32_t error_count;
    Subject subject;
    bool is_strict;
    WarningPolicy policy;
} Diagnostics;

void report(Diagnostics *diagnostics, Severity severity, Code code, SourceLocation location,
            const char *format, ...) PRINTF_LIKE(5);
#define report_error(diagnostics, ...) report(diagnostics, SEVERITY_ERROR, __VA_ARGS__)
#define report_warning(diagnostics, ...) report(diagnostics, SEVERITY_WARNING, __VA_ARGS__)
#define report_note(diagnostics, ...) report(diagnostics, SEVERITY_NOTE, __VA_ARGS__)
// For what plcc had to assume: a warning, or an error under --strict.
#define report_assumption(diagnostics, ...)                                                        \
    report(diagnostics, (diagnostics)->is_strict ? SEVERITY_ERROR : SEVERITY_WARNING, __VA_ARGS__)

// Opens an input file, or reports why not.
Source *diagnostics_open_source(Diagnostics *diagnostics, const char *path);

// An empty list under the same policy, for another thread. It has no sources.
Diagnostics diagnostics_fork(const Diagnostics *diagnostics);
// Appends the reports of such a list, and frees it.
void diagnostics_join(Diagnostics *diagnostics, Diagnostics *fork);

// Takes back all but the first `count` reports, for work that is about to be done again.
void diagnostics_truncate(Diagnostics *diagnostics, uint32_t count);
// Keeps only the reports that `keep` accepts.
void diagnostics_filter(Diagnostics *diagnostics,
                        bool (*keep)(const Diagnostic *diagnostic, void *context), void *context);
// Orders by location and drops repeats. A note stays behind the report that it explains.
void diagnostics_sort(Diagnostics *diagnostics);
bool diagnostics_have_error(const Diagnostics *diagnostics, Code code);
void diagnostics_free(Diagnostics *diagnostics);

const char *code_spelling(Code code);
const char *code_meaning(Code code);
const char *severity_spelling(Severity severity);

// `file:line:column: error: text [code]`, then the line and a caret.
void diagnostic_write_text(Buffer *out, Sources *sources, const Diagnostic *diagnostic,
                           bool has_colour);
// Plain JSON, and SARIF 2.1.0 for code-scanning services. Each writes one whole document, even if
// there is nothing to report.
void diagnostics_write_json(Buffer *out, Diagnostics *diagnostics);
void diagnostics_write_sarif(Buffer *out, Diagnostics *diagnostics);

#endif
