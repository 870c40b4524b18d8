// The target `tour`: a test that takes every transition of a POU's machine, with further rows that
// catch slips. Where there is no machine, those rows are the whole test.
#include "driver/target_writers.h"

#include "analysis/explore/tour.h"
#include "analysis/testing/gaps.h"

enum {
    MOST_NAMED = 10,
    MOST_LISTED = 5 // in one line
};

typedef struct TourJob {
    const WriteSettings *settings;
    Automaton *automaton; // its model is of use even if it has no states
    const Pou *pou;
    bool wants_no_machine;
    Script script;
    Buffer *out;
} TourJob;

// Marks must go in before charts are expanded, and the machine must be that of the program as it
// is. So the search gets a project of its own, of which all has been reported already.
static Project *load_marked(const TourJob *job, Coverage *coverage, Diagnostics *diagnostics) {
    uint32_t reported = diagnostics->list.count;
    LoadSettings loading = job->settings->loading;
    loading.pou = job->pou->name->text;
    OptimiseSettings optimising = job->settings->optimise;
    optimising.is_for_running = true;
    optimising.shows_statistics = false;
    optimising.print_after = (Words){0};
    Project *project = load_sources(&loading, *job->settings->inputs, diagnostics);
    if (project) {
        *coverage = coverage_mark(project);
        pipeline_optimise(project, &optimising);
        diagnostics_truncate(diagnostics, reported);
    }
    return project;
}

// Names the gaps that are impossible, or else the others.
static void report_gaps(const TourJob *job, const Coverage *coverage, const bool *is_impossible,
                        bool impossible) {
    Diagnostics *diagnostics = coverage->project->diagnostics;
    uint32_t count = 0;
    EACH (item, coverage->items)
        count += is_gap(coverage, item) && is_impossible[item->mark] == impossible;
    if (count && impossible)
        report_note(diagnostics, CODE_TOUR, job->pou->location,
                    "it is proved that no inputs reach %u of the steps, transitions and branches",
                    count);
    else if (count)
        report_warning(diagnostics, CODE_UNCOVERED, job->pou->location,
                       "no inputs were found that reach %u of the steps, transitions and branches",
                       count);
    uint32_t room = MOST_NAMED;
    EACH (item, coverage->items)
        if (room && is_gap(coverage, item) && is_impossible[item->mark] == impossible) {
            report_note(diagnostics, impossible ? CODE_TOUR : CODE_UNCOVERED, item->location,
                        "%s: %s", impossible ? "impossible" : "not found", item->name);
            room--;
        }
}

// A test without an expected value would pass whatever the PLC did.
static void report_coverage(TourJob *job, TestSearch *search, const bool *is_impossible) {
    const Coverage *coverage = search->bench.coverage;
    Diagnostics *diagnostics = coverage->project->diagnostics;
    const char *name = job->pou->name->text;
    if (!job->script.rows.count)
        report_error(diagnostics, CODE_UNCOVERED, job->pou->location, "no scan of %s ends: %s",
                     name, rig_explain_stop(&search->bench.rig));
    else if (!search->bench.expects_something && search->bench.rig.outputs.count)
        report_error(diagnostics, CODE_UNCOVERED, job->pou->location,
                     "no output of %s ever settles, so a test with --settle could not fail", name);
    if (diagnostics->error_count)
        return;
    report_note(diagnostics, CODE_TOUR, job->pou->location, "the test covers %s in %s",
                coverage_summary(coverage, NULL), script_describe(&job->script));
    report_gaps(job, coverage, is_impossible, true);
    report_gaps(job, coverage, is_impossible, false);
}

static void cover_structure(TourJob *job, TestSearch *search, const Pou *pou) {
    const bool *is_impossible = job->script.rows.count ? gaps_close(search, pou) : NULL;
    if (is_impossible)
        search_finish(search);
    report_coverage(job, search, is_impossible);
}

// `plcc equiv` compares these too, so it may refute a change that passes the test.
static void report_unseen(const TourJob *job) {
    Model *model = &job->automaton->model;
    if (!model->is_whole || model->panel_survey || !model->has_usual_outputs)
        return;
    Signals names = panel_additions(model);
    Buffer list = {0};
    for (uint32_t i = 0; i < names.count && i < MOST_LISTED; i++)
        buffer_format(&list, "%s%s", i ? ", " : "", names.items[i]);
    if (names.count > MOST_LISTED)
        buffer_format(&list, " and %u more", names.count - MOST_LISTED);
    if (names.count)
        report_note(model->project->diagnostics, CODE_TOUR, (SourceLocation){0},
                    "the test has no column for %s; --panel adds what an operator panel can reach",
                    buffer_text(&list));
    buffer_free(&list);
}

// A test has a scan in each row, and `plcc run` only where the POU's task is due.
static void report_tasks(const TourJob *job) {
    const Project *project = job->automaton->model.project;
    if (!job->settings->loading.pou && project->configurations.count)
        report_note(project->diagnostics, CODE_TOUR, (SourceLocation){0},
                    "replay the test with --pou %s, or plcc run follows the tasks instead",
                    job->pou->name->text);
}

// `tracker` is NULL if there is no machine.
static void search_and_write(TourJob *job, const Tracker *tracker) {
    Model *model = &job->automaton->model;
    const MachineSettings *machine = &job->settings->machine;
    Coverage coverage;
    Project *project = load_marked(job, &coverage, model->project->diagnostics);
    if (!project)
        return;
    const Pou *pou = exploration_pou(project, job->pou->name->text);
    TestSearch search;
    Wiring wiring = model->is_whole ? model_wiring(model) : (Wiring){0};
    TestOptions options = {machine->changes_one_input, machine->hold,
                           .sees_step_times = model->panel_survey != NULL};
    if (search_open(&search, &coverage, pou, model->is_whole ? &wiring : NULL, &options,
                    &job->script)) {
        search_run(&search);
        if (tracker) {
            search_finish(&search);
            tour_report(&job->script, tracker);
        } else {
            cover_structure(job, &search, pou);
        }
        if (!model->project->diagnostics->error_count) {
            report_unseen(job);
            report_tasks(job);
        }
        script_write(job->out, &job->script, &search.bench.rig);
    }
    search_close(&search);
    project_free(project);
}

// Whether the test can do without the machine, which an error has just refused.
static bool falls_back(TourJob *job) {
    const char *refusal = exploration_take_refusal(job->automaton, &job->settings->explore);
    if (refusal && !job->wants_no_machine)
        report_note(job->automaton->model.project->diagnostics, CODE_TOUR, job->pou->location,
                    "%s; the test covers its steps, transitions and branches instead", refusal);
    job->script.rows.count = 0;
    return refusal;
}

static void write_with_tour(TourJob *job) {
    Harness harness;
    if (harness_open(&harness, job->automaton, job->settings->machine.changes_one_input)) {
        Tracker tracker = tracker_start(&harness);
        if (tour_plan(&job->script, &tracker))
            search_and_write(job, &tracker);
        else if (falls_back(job))
            search_and_write(job, NULL);
    }
    harness_close(&harness);
}

static void write_test(TourJob *job, Project *project) {
    ExploreSettings exploring = job->settings->explore;
    exploring.most_transitions = LIMIT_TOUR_TRANSITIONS;
    exploring.stops_at_model = job->wants_no_machine;
    Status status =
        exploration_run(job->automaton, project, &job->settings->optimise, &exploring, false);
    job->pou = job->automaton->model.pou;
    if (status == STATUS_DONE && !job->wants_no_machine)
        write_with_tour(job);
    else if (status == STATUS_DONE || falls_back(job))
        search_and_write(job, NULL);
}

void target_write_tour(Result *result, Project *project, const WriteSettings *settings) {
    MachineModel model = settings->machine.model;
    if (model == MODEL_STEPS)
        report_usage(project->diagnostics, "a tour is made of scans, so it needs --model scan");
    else if (model == MODEL_FLOW)
        report_usage(project->diagnostics, "--model flow goes with --to mealy or --to svg");
    result->automaton = NEW(&result->written.arena, Automaton);
    TourJob job = {settings, result->automaton, .out = &result_main_file(result)->text};
    job.wants_no_machine = model == MODEL_STRUCTURE || settings->machine.hold;
    write_test(&job, project);
    arena_free(&job.script.arena);
}
