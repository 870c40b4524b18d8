// Reads a translation back and proves it against its source.
#include "driver/verify.h"

#include "driver/chart_proofs.h"
#include "driver/matching.h"
#include "driver/pipeline.h"
#include "driver/read_back.h"
#include "driver/rules.h"
#include "driver/twin_proofs.h"
#include "frontends/library/library.h"
#include "ir/departures.h"
#include "passes/stubs/stubs.h"
#include "support/parallel.h"

#include <strings.h>

static bool has_chart(const Project *project) {
    Arena scratch = {0};
    Pous pous = project_all_pous(&scratch, project);
    bool is_found = false;
    EACH (pou, pous)
        is_found |= (*pou)->chart != NULL;
    arena_free(&scratch);
    return is_found;
}

// Loads the source again, and gives it the translation's names, by which the prover matches the
// two. Its diagnostics were reported the first time, and so are dropped.
static Project *load_original(Arena *arena, const ProofTask *task, ChartProofs *proofs,
                              TwinDetectors *twins) {
    Diagnostics *diagnostics = task->project->diagnostics;
    uint32_t known = diagnostics->list.count;
    LoadSettings settings = *task->settings;
    settings.views = (WantedViews){0};
    settings.twins = twins;
    Project *source = load_sources(&settings, task->sources, diagnostics);
    // Expanding adds variables and replaces types, so the names are taken while the source is in
    // the state in which the project was written. The IR's text form keeps charts.
    ChartClaims claims = {};
    ChartSettings charts = task->charts;
    charts.claims = &claims;
    if (!has_chart(task->project))
        pipeline_expand_as(source, &charts);
    diagnostics_truncate(diagnostics, known);
    *proofs = chart_proofs_try(arena, source, claims);
    known = diagnostics->list.count;
    renamings_apply(task->result->renamings, source);
    if (has_chart(source))
        pipeline_expand(source);
    diagnostics_truncate(diagnostics, known);
    return source;
}

PouVerdict verdict_from(Arena *arena, const Pou *pou, const Judgement *judgement,
                        const char *const sides[2]) {
    PouVerdict verdict = {.verdict = judgement->verdict,
                          .has_assumptions = judgement->assumptions.count};
    if (pou)
        verdict.name = arena_format(arena, "%s", pou->name->text);
    Buffer detail = {0};
    judgement_explain(&detail, judgement, sides);
    verdict.detail = detail.length ? buffer_finish(&detail, arena) : NULL;
    return verdict;
}

PouVerdict *verdict_on(Verdicts verdicts, const Pou *pou) {
    EACH (verdict, verdicts)
        if (verdict->name && strcasecmp(verdict->name, pou->name->text) == 0)
            return verdict;
    return NULL;
}

void verdict_assume(Arena *arena, PouVerdict *verdict, const char *assumption) {
    verdict->detail = arena_format(arena, "%s%s%s that %s", verdict->detail ? verdict->detail : "",
                                   verdict->detail ? ", " : "",
                                   verdict->has_assumptions ? "and" : "assuming", assumption);
    verdict->has_assumptions = true;
}

// Whether the POU is from a library that the target has, so that the translation only calls it.
static bool is_left_to_target(const Project *written, const Pou *pou) {
    const Pou *twin = project_find_pou(written, name_find(&written->names, pou->name->text));
    return pou->provenance == PROVENANCE_SUPPLIED && twin &&
           twin->provenance == PROVENANCE_STANDARD;
}

static bool has_time_that_wraps(const Pou *pou, const Semantics *semantics) {
    EACH (member, pou->members)
        if (has_time_that_wraps(*member, semantics))
            return true;
    EACH (quad, pou->body.quads)
        if (quad_departures(semantics, &pou->body, quad) & DEPARTS_TIME_WRAPS)
            return true;
    return false;
}

// No text makes an unsigned TIME hold what a signed one does, so the proof is of the durations that
// both hold, and says so.
static void note_time_range(Arena *arena, PouVerdict *verdict) {
    verdict->detail =
        arena_format(arena, "%s%sfor durations of whole milliseconds from 0 to 49 days",
                     verdict->detail ? verdict->detail : "", verdict->detail ? ", " : "");
}

static Verdicts judge_all(Arena *arena, const Project *written, Project *source, Project *copy) {
    static const char *const sides[] = {"the source", "the translation"};
    static const Judgement missing = {VERDICT_REFUTED, .reason = "the translation lacks it"};
    Verdicts verdicts = {0};
    bool narrows_time = copy->semantics.time_is_unsigned && !source->semantics.time_is_unsigned;
    copy->semantics.time_is_unsigned &= !narrows_time;
    Prover *prover = prover_new(source, copy, RELATION_TRANSLATION);
    rules_link_project(prover, source, copy);
    Pous pous = {};
    EACH (pou, source->pous)
        if (pou_is_written(*pou) && !is_left_to_target(written, *pou))
            PUSH(arena, pous, *pou);
    prover_send_scouts(prover, pous);
    EACH (pou, pous) {
        const Pou *other = project_find_pou(copy, name_find(&copy->names, (*pou)->name->text));
        Judgement judgement = other ? prover_judge(prover, *pou, other) : missing;
        PUSH(arena, verdicts, verdict_from(arena, *pou, &judgement, sides));
        if (narrows_time && judgement.verdict == VERDICT_PROVED &&
            has_time_that_wraps(other, &written->semantics))
            note_time_range(arena, &LAST(verdicts));
    }
    Judgement globals = prover_judge_globals(prover);
    if (globals.verdict != VERDICT_PROVED || !verdicts.count)
        PUSH(arena, verdicts, verdict_from(arena, NULL, &globals, sides));
    prover_free(prover);
    return verdicts;
}

// The source of the innermost span around a written line that has one.
static SourceLocation source_of_line(const WrittenFile *file, uint32_t line) {
    SourceLocation location = {0};
    EACH (span, file->spans)
        if (span->first_line <= line && line <= span->last_line && span->location.file)
            location = span->location;
    return location;
}

// The verdict on files that gave these diagnostics, with an error among them, when they were read.
static PouVerdict unreadable(Arena *arena, const WrittenFiles *written,
                             const Diagnostics *diagnostics) {
    const Diagnostic *first = diagnostics->list.items;
    while (first->severity != SEVERITY_ERROR)
        first++;
    uint32_t index = first->location.file - 1U;
    bool is_named = written->is_folder && index < written->files.count;
    const WrittenFile *file = written->files.items[is_named ? index : 0];
    return (PouVerdict){.verdict = VERDICT_REFUTED,
                        .detail = arena_format(arena, "its line %u%s%s does not read back: %s",
                                               first->location.line, is_named ? " in " : "",
                                               is_named ? file->name : "", first->text),
                        .location = source_of_line(file, first->location.line)};
}

// A type that the target's library has is not written, and is read back only if the translation
// names it. The variables of such a type are compared all the same.
static void excuse_library_types(const Project *source, const Project *copy) {
    EACH (type, source->types)
        if (library_holds(&source->diagnostics->sources, (*type)->location) &&
            !project_find_type(copy, name_find(&copy->names, (*type)->name->text)))
            (*type)->is_predefined = true;
}

// The two sides of a proof. Each has diagnostics of its own, so they load side by side.
typedef struct ProofSides {
    Arena *arena;
    const ProofTask *task;
    Project *source, *copy;
    ChartProofs charts;
    TwinDetectors twins;
    Diagnostics of_copy;
} ProofSides;

static void load_side(void *context, uint32_t number) {
    ProofSides *sides = context;
    if (number == 0) {
        sides->source = load_original(sides->arena, sides->task, &sides->charts, &sides->twins);
        return;
    }
    sides->copy = read_back(sides->task, &sides->of_copy);
    if (!sides->of_copy.error_count) {
        stubs_make_opaque(sides->copy, sides->task->project);
        pipeline_expand(sides->copy);
    }
}

static Verdicts judge_sides(Arena *arena, const ProofSides *sides) {
    const ProofTask *task = sides->task;
    if (task->result->shares_variables)
        read_back_unshare(sides->copy, sides->source);
    excuse_library_types(sides->source, sides->copy);
    matching_share_facts(sides->source, sides->copy);
    Verdicts verdicts = judge_all(arena, task->project, sides->source, sides->copy);
    chart_proofs_apply(arena, sides->charts, &verdicts);
    twin_proofs_apply(arena, task, sides->twins, verdicts);
    return verdicts;
}

Verdicts verify_translation(Arena *arena, const ProofTask *task) {
    ProofSides sides = {.arena = arena, .task = task};
    parallel_run(task->project->threads, 2, load_side, &sides);
    Verdicts verdicts = {0};
    if (sides.of_copy.error_count)
        PUSH(arena, verdicts, unreadable(arena, &task->result->written, &sides.of_copy));
    else
        verdicts = judge_sides(arena, &sides);
    project_free(sides.source);
    project_free(sides.copy);
    diagnostics_free(&sides.of_copy);
    return verdicts;
}

// How each verdict is reported.
static const struct {
    Severity severity;
    Code code;
    Status status;
    const char *joint; // before the detail
} ways[] = {
    [VERDICT_PROVED] = {SEVERITY_NOTE, CODE_PROVED, STATUS_DONE, " "},
    [VERDICT_UNDECIDED] = {SEVERITY_ERROR, CODE_UNDECIDED, STATUS_UNDECIDED, ": "},
    [VERDICT_REFUTED] = {SEVERITY_ERROR, CODE_REFUTED, STATUS_ERRORS, ": "},
};

Status verdict_status(Verdict verdict) {
    return ways[verdict].status;
}

Status verdicts_report(Verdicts verdicts, Diagnostics *diagnostics) {
    Status before = status_of(diagnostics);
    Verdict worst = VERDICT_PROVED;
    diagnostics->subject = (Subject){0};
    EACH (each, verdicts) {
        Code code = ways[each->verdict].code;
        const char *joint = each->detail ? ways[each->verdict].joint : "";
        report(diagnostics, ways[each->verdict].severity, code, each->location, "%s: %s%s%s",
               each->name ? each->name : "the project", code_spelling(code), joint,
               each->detail ? each->detail : "");
        worst = each->verdict > worst ? each->verdict : worst;
    }
    return before != STATUS_DONE ? before : ways[worst].status;
}
