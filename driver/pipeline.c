// What happens to a project between reading and writing, and the table of passes.
#include "driver/pipeline.h"

#include "backends/ir/writer.h"
#include "driver/rules.h"
#include "ir/batches.h"
#include "ir/dialect.h"
#include "ir/effects.h"
#include "ir/system_bits.h"
#include "ir/unknown.h"
#include "ir/validate.h"
#include "passes/callees.h"
#include "passes/error_flags.h"
#include "passes/pass.h"
#include "passes/stubs/stubs.h"
#include "passes/temporaries.h"
#include "passes/uncalled.h"
#include "support/parallel.h"

#include <stdio.h>
#include <string.h>

typedef struct PassRow {
    void (*function)(Pass *pass);
    const char *name;
    unsigned level;
    const char *description;
} PassRow;

static const PassRow passes[] = {
#define PASS(...) {__VA_ARGS__},
#include "passes/passes.def"
#undef PASS
};

// The names under which textbooks know some of the passes. Each stands for a list of them.
static const struct {
    const char *name, *passes;
} other_names[] = {
    {"dce", "dead-code"},
    {"peephole", "conversions,algebra,logic"},
};

enum {
    PASS_COUNT = COUNT_OF(passes),
    // Real code settles in a few rounds. Code that is contrived so that each round allows only one
    // more change is left correct but not fully simplified, so that time stays linear.
    MOST_ROUNDS = 64
};

typedef struct Tally {
    uint64_t runs, changes;
    int64_t removed; // quadruples
} Tally;

typedef struct Pipeline {
    Project *project;
    const OptimiseSettings *settings;
    Arena arena;
    Numbers plan; // rows of the table
    uint32_t rounds;
    bool keeps_charts;
    bool is_printed[PASS_COUNT];
    Tally tallies[PASS_COUNT];
    pthread_mutex_t arena_lock; // see Pass
} Pipeline;

// The optimisation of some units, one after the other. Several of these run side by side.
typedef struct Optimiser {
    Pipeline *pipeline;
    Pous units;
    Diagnostics diagnostics;
    Tally tallies[PASS_COUNT];
} Optimiser;

void pipeline_list_passes(Buffer *out) {
    for (const PassRow *row = passes; row < passes + PASS_COUNT; row++)
        buffer_format(out, "%-12s -O%u  %s\n", row->name, row->level, row->description);
}

// NULL unless the name is one of other_names.
static const char *passes_also_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(other_names); i++)
        if (strcmp(other_names[i].name, name) == 0)
            return other_names[i].passes;
    return NULL;
}

// PASS_COUNT after a [usage] error.
static uint32_t find_pass(Pipeline *pipeline, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (uint32_t row = 0; row < PASS_COUNT; row++) {
        if (strcmp(passes[row].name, name) == 0)
            return row;
        suggestion_offer(&suggestion, passes[row].name);
    }
    for (size_t i = 0; i < COUNT_OF(other_names); i++)
        suggestion_offer(&suggestion, other_names[i].name);
    report_usage(pipeline->project->diagnostics, "unknown pass '%s'%s", name,
                 suggestion.best ? suggestion_text(&suggestion, &pipeline->arena)
                                 : "; see plcc --list-passes");
    return PASS_COUNT;
}

// Appends the rows that a list such as "fold,logic" names.
static void find_passes(Pipeline *pipeline, const char *list, Numbers *rows) {
    while (*list) {
        size_t length = strcspn(list, ",");
        const char *name = arena_text(&pipeline->arena, list, length);
        const char *meant = passes_also_named(name);
        uint32_t row = meant ? PASS_COUNT : find_pass(pipeline, name);
        if (meant)
            find_passes(pipeline, meant, rows);
        if (row < PASS_COUNT)
            PUSH(&pipeline->arena, *rows, row);
        list += length + (list[length] == ',');
    }
}

static void make_plan(Pipeline *pipeline) {
    const OptimiseSettings *settings = pipeline->settings;
    if (settings->level > HIGHEST_LEVEL)
        report_usage(pipeline->project->diagnostics, "there is no level '%u'; use -O0, -O1 or -O2",
                     settings->level);
    pipeline->rounds = settings->passes ? 1 : MOST_ROUNDS;
    if (settings->passes)
        find_passes(pipeline, settings->passes, &pipeline->plan);
    for (uint32_t row = 0; row < PASS_COUNT && !settings->passes; row++)
        if (passes[row].level <= settings->level)
            PUSH(&pipeline->arena, pipeline->plan, row);
    Numbers printed = {0};
    EACH (list, settings->print_after)
        find_passes(pipeline, *list, &printed);
    EACH (row, printed)
        pipeline->is_printed[*row] = true;
}

// Whether the user follows each pass, so that the units must take turns.
static bool is_watched(const Pipeline *pipeline) {
    return pipeline->settings->validates || pipeline->settings->print_after.count;
}

// False if the pass broke a rule of the IR, which is a fault in plcc.
static bool check_body(const Pass *pass, const PassRow *row) {
    if (body_validate(pass->project, pass->pou, pass->body))
        return true;
    report_note(pass->project->diagnostics, CODE_INVALID_IR, pass->pou->location,
                "the pass '%s' left it so", row->name);
    return false;
}

static void print_body(FILE *log, const Pass *pass, const PassRow *row, uint32_t round) {
    const Pou *pou = pass->pou;
    Buffer text = {0};
    buffer_format(&text, "# %s%s%s after %s, round %u\n", pou->owner ? pou->owner->name->text : "",
                  pou->owner ? "." : "", pou->name->text, row->name, round);
    ir_write_body(&text, pass->project, pou, pass->body);
    fputs(buffer_text(&text), log);
    buffer_free(&text);
}

// Repeats the plan until all its passes have run, one after the other, without a change.
static void optimise_body(Optimiser *optimiser, Pass *pass) {
    const Pipeline *pipeline = optimiser->pipeline;
    uint32_t length = pipeline->plan.count;
    for (uint32_t step = 0, idle = 0; idle < length && step < pipeline->rounds * length; step++) {
        uint32_t row = pipeline->plan.items[step % length];
        Tally *tally = &optimiser->tallies[row];
        tally->removed += pass->body->quads.count;
        bool changed = pass_run(pass, passes[row].function);
        tally->removed -= pass->body->quads.count;
        tally->runs++;
        tally->changes += changed;
        idle = changed ? 0 : idle + 1;
        if (pipeline->is_printed[row] && (changed || step < length))
            print_body(pipeline->settings->log, pass, &passes[row], step / length + 1);
        if (pipeline->settings->validates && !check_body(pass, &passes[row]))
            return;
    }
}

// A site holds only a piece of its unit's code.
static bool depends_on_error_flag(Pou *pou) {
    if (!pou->site || !pou->owner)
        return pou_names_error_flag(pou);
    EACH (member, pou->owner->members)
        if (pou_names_error_flag(*member))
            return true;
    return pou_names_error_flag(pou->owner);
}

static void optimise_pou(Optimiser *optimiser, Pou *pou, const Map *shared_temporaries) {
    Pipeline *pipeline = optimiser->pipeline;
    // Where the code looks at an error flag, every calculation has an effect and must stay as it
    // is.
    if (!pou->body.blocks.count || depends_on_error_flag(pou))
        return;
    // No statement may cross a pragma, and no condition may be mixed with one.
    if (body_find_pragma_test(&pou->body))
        return;
    Pass pass = pass_start(pipeline->project, pou, shared_temporaries);
    const Dialect *dialect = pipeline->settings->charts.dialect;
    pass.has_short_circuits = dialect && dialect->has_short_circuits;
    pass.arena_lock = &pipeline->arena_lock;
    if (!is_watched(pipeline))
        pass.diagnostics = &optimiser->diagnostics;
    pass.diagnostics->subject = (Subject){.unit = pou_unit(pou)->name};
    optimise_body(optimiser, &pass);
    pass.diagnostics->subject = (Subject){};
    pass_free(&pass);
}

static void optimise_batch(void *optimisers, uint32_t number) {
    Optimiser *optimiser = (Optimiser *)optimisers + number;
    Arena arena = {};
    EACH (unit, optimiser->units) {
        Map shared_temporaries = temporaries_find_shared(&arena, *unit);
        optimise_pou(optimiser, *unit, &shared_temporaries);
        EACH (member, (*unit)->members)
            optimise_pou(optimiser, *member, &shared_temporaries);
    }
    arena_free(&arena);
}

// Units whose passes look into each other's bodies are one batch. It comes first, as it may be
// long.
static Batches plan_batches(Pipeline *pipeline, Pous units) {
    Arena *arena = &pipeline->arena;
    Batches batches = {};
    if (is_watched(pipeline) || batches_of(arena, units).count <= 1) {
        PUSH(arena, batches, units);
        return batches;
    }
    const bool *is_entangled = callees_find_entangled(arena, pipeline->project);
    Pous entangled = {}, independent = {};
    EACH (unit, units) {
        Pous *kind = is_entangled[(*unit)->id] ? &entangled : &independent;
        PUSH(arena, *kind, *unit);
    }
    Batches rest = batches_of(arena, independent);
    PUSH(arena, batches, entangled);
    EACH (batch, rest)
        PUSH(arena, batches, *batch);
    return batches;
}

static void gather_results(Pipeline *pipeline, Optimiser *optimiser) {
    diagnostics_join(pipeline->project->diagnostics, &optimiser->diagnostics);
    for (uint32_t row = 0; row < PASS_COUNT; row++) {
        pipeline->tallies[row].runs += optimiser->tallies[row].runs;
        pipeline->tallies[row].changes += optimiser->tallies[row].changes;
        pipeline->tallies[row].removed += optimiser->tallies[row].removed;
    }
    EACH (unit, optimiser->units)
        temporaries_drop_unused(pipeline->project, *unit);
}

static void optimise_units(Pipeline *pipeline, Pous units) {
    Project *project = pipeline->project;
    Batches batches = plan_batches(pipeline, units);
    Optimiser *optimisers = NEW_ARRAY(&pipeline->arena, Optimiser, batches.count);
    for (uint32_t i = 0; i < batches.count; i++)
        optimisers[i] = (Optimiser){.pipeline = pipeline,
                                    .units = batches.items[i],
                                    .diagnostics = diagnostics_fork(project->diagnostics)};
    parallel_run(project->threads, batches.count, optimise_batch, optimisers);
    for (uint32_t i = 0; i < batches.count; i++)
        gather_results(pipeline, &optimisers[i]);
}

static void print_tallies(const Pipeline *pipeline) {
    FILE *log = pipeline->settings->log;
    fprintf(log, "%-12s %8s %8s %18s\n", "pass", "runs", "changes", "quadruples removed");
    for (uint32_t row = 0; row < PASS_COUNT; row++) {
        const Tally *tally = &pipeline->tallies[row];
        if (tally->runs)
            fprintf(log, "%-12s %8llu %8llu %18lld\n", passes[row].name,
                    (unsigned long long)tally->runs, (unsigned long long)tally->changes,
                    (long long)tally->removed);
    }
}

void pipeline_expand(Project *project) {
    pipeline_expand_as(project, &(ChartSettings){});
}

void pipeline_expand_as(Project *project, const ChartSettings *charts) {
    expand_charts(project, charts);
    spell_out_error_flags(project, FLAGS_WHERE_NAMED);
    project_summarise_effects(project);
}

static bool has_chart(const Pou *unit) {
    EACH (member, unit->members)
        if ((*member)->chart)
            return true;
    return unit->chart;
}

static void optimise(Pipeline *pipeline) {
    Project *project = pipeline->project;
    if (!pipeline->keeps_charts)
        expand_charts(project, &pipeline->settings->charts);
    if (pipeline->settings->is_for_running)
        spell_out_error_flags(project, FLAGS_EVERYWHERE);
    project_summarise_effects(project);
    if (pipeline->settings->rules.count) {
        rules_run(project, pipeline->settings);
        project_summarise_effects(project);
    }
    if (pipeline->settings->validates && !project_validate(project))
        return;
    Pous units = {};
    EACH (unit, project->pous)
        if (pipeline->plan.count && (*unit)->provenance != PROVENANCE_STANDARD && !has_chart(*unit))
            PUSH(&pipeline->arena, units, *unit);
    optimise_units(pipeline, units);
    leave_out_uncalled_helpers(project);
    stubs_define(project);
    if (pipeline->settings->shows_statistics)
        print_tallies(pipeline);
}

static bool run(Project *project, const OptimiseSettings *settings, bool keeps_charts) {
    uint32_t earlier_errors = project->diagnostics->error_count;
    Pipeline pipeline = {.project = project,
                         .settings = settings,
                         .keeps_charts = keeps_charts,
                         .arena_lock = PTHREAD_MUTEX_INITIALIZER};
    make_plan(&pipeline);
    if (project->diagnostics->error_count == earlier_errors)
        optimise(&pipeline);
    arena_free(&pipeline.arena);
    return project->diagnostics->error_count == earlier_errors;
}

bool pipeline_optimise(Project *project, const OptimiseSettings *settings) {
    return run(project, settings, false);
}

bool pipeline_optimise_around_charts(Project *project, const OptimiseSettings *settings) {
    return run(project, settings, !settings->passes && !settings->rules.count);
}
