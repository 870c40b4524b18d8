// plcc prove: judges properties of a program, and shows the run that breaks one.
#include "src/commands.h"

#include "backends/report/report.h"
#include "driver/questions.h"
#include "driver/verify.h"
#include "src/settings.h"
#include "support/output.h"

static Finding report_answer(Diagnostics *diagnostics, const PropertyAnswer *answer) {
    static const Code codes[] = {[VERDICT_PROVED] = CODE_HOLDS,
                                 [VERDICT_UNDECIDED] = CODE_UNDECIDED,
                                 [VERDICT_REFUTED] = CODE_FAILS};
    Severity severity = answer->verdict == VERDICT_PROVED ? SEVERITY_NOTE : SEVERITY_ERROR;
    report(diagnostics, severity, codes[answer->verdict], answer->location, "%s", answer->text);
    const Source *source = source_at(&diagnostics->sources, answer->location);
    const char *where =
        source ? arena_format(&diagnostics->arena, "%s:%u", source->path, answer->location.line)
               : "";
    return (Finding){severity, codes[answer->verdict], where, .text = answer->text};
}

// Each property is a test. One that is undecided did not get to its end, so it is an error there.
static JunitTests report_answers(Diagnostics *diagnostics, const PropertyAnswers *answers) {
    Arena *arena = &diagnostics->arena;
    JunitTests tests = {0};
    EACH (answer, answers->list) {
        if (answer == answers->list.items || answer[-1].property != answer->property)
            PUSH(arena, tests, (JunitTest){.name = property_title(arena, answer->property)});
        PUSH(arena, LAST(tests).findings, report_answer(diagnostics, answer));
        LAST(tests).is_aborted = answer->verdict == VERDICT_UNDECIDED;
    }
    return tests;
}

static void write_junit(const Options *options, JunitTests tests, Diagnostics *diagnostics) {
    Buffer suite = {0}, document = {0};
    Tally tally = {0};
    junit_write_tests(&suite, options->pou ? options->pou : options->files.items[0], tests, &tally);
    junit_write_document(&document, "plcc prove", buffer_text(&suite), &tally);
    output_write(options->junit, &document, diagnostics);
    buffer_free(&suite);
    buffer_free(&document);
}

static void write_text(const char *path, const char *text, Diagnostics *diagnostics) {
    if (path && text)
        output_write(path, &(Buffer){.data = (char *)text, .length = strlen(text)}, diagnostics);
}

static Status prove_project(Project *project, const LoadSettings *loading, SourceList sources,
                            const Options *options) {
    Diagnostics *diagnostics = project->diagnostics;
    PropertyAnswers answers = questions_judge(project, loading, sources);
    if (!answers.list.count)
        return status_of(diagnostics);
    JunitTests tests = report_answers(diagnostics, &answers);
    if (options->junit)
        write_junit(options, tests, diagnostics);
    write_text(options->counterexample, answers.trace, diagnostics);
    write_text(options->vcd, answers.waveform, diagnostics);
    Verdict worst = VERDICT_PROVED;
    EACH (answer, answers.list)
        worst = answer->verdict > worst ? answer->verdict : worst;
    return status_of(diagnostics) == STATUS_USAGE ? STATUS_USAGE : verdict_status(worst);
}

static void add_texts(Arena *arena, PropertySheet *sheet, PropertyKind kind, Words texts) {
    EACH (text, texts)
        PUSH(arena, sheet->texts, (PropertyText){kind, *text});
}

bool prove_take_questions(Questions *questions, const Options *options, Diagnostics *diagnostics) {
    Arena *arena = &diagnostics->arena;
    *questions = (Questions){.private_names = options->private_names,
                             .keeps_power = options->no_power_cuts,
                             .is_quick = options->quick,
                             .makes_waveforms = options->vcd != NULL};
    PropertySheet *sheet = &questions->sheet;
    add_texts(arena, sheet, PROPERTY_ASSUME, options->assume);
    add_texts(arena, sheet, PROPERTY_ALWAYS, options->always);
    add_texts(arena, sheet, PROPERTY_NEVER, options->never);
    add_texts(arena, sheet, PROPERTY_REACH, options->reach);
    if (options->faults)
        PUSH(arena, sheet->texts, (PropertyText){.kind = PROPERTY_FAULTS});
    if (options->max_cycle > DAY / MILLISECOND)
        report_usage(diagnostics, "--max-cycle takes milliseconds, up to a day");
    else
        questions->longest_cycle = (int64_t)options->max_cycle * MILLISECOND;
    EACH (path, options->properties) {
        Source *file = diagnostics_open_source(diagnostics, *path);
        if (file)
            PUSH(arena, sheet->files, file);
    }
    return !diagnostics->error_count;
}

Status command_prove(const Options *options, Diagnostics *diagnostics) {
    LoadSettings settings;
    Questions questions;
    if (!settings_for_loading(&settings, options, diagnostics) ||
        !prove_take_questions(&questions, options, diagnostics))
        return STATUS_USAGE;
    settings.questions = &questions;
    SourceList sources = {0};
    Project *project = load_open_files(&sources, options->files, diagnostics)
                           ? load_sources(&settings, sources, diagnostics)
                           : NULL;
    Status status = project && !diagnostics->error_count
                        ? prove_project(project, &settings, sources, options)
                        : status_of(diagnostics);
    project_free(project);
    return status;
}
