// The times of steps. One timer serves a sequence: it runs all the time, and starts anew whenever
// the token moves. Steps with presets have a timer each instead; see presets.c.
#include "passes/chart_cases/cases.h"

Value time_in_state(Expansion *expansion, const StepPlan *step) {
    if (step_shows_time(expansion->cases->plan, step_index(expansion, step)))
        return step_read(expansion, step, STEP_T);
    return read_timer(expansion, variables_of_step(expansion, step_index(expansion, step))->timer,
                      "ET");
}

typedef bool StepFilter(const Expansion *expansion, const StepPlan *step);

static bool shows_time(const Expansion *expansion, const StepPlan *step) {
    return step_shows_time(expansion->cases->plan, step_index(expansion, step));
}

static bool has_time_to_clear(const Expansion *expansion, const StepPlan *step) {
    return shows_time(expansion, step) && step->incoming.count;
}

static bool can_be_left_early([[maybe_unused]] const Expansion *expansion, const StepPlan *step) {
    return step->step->times[STEP_MINIMUM].blocks.count && step->outgoing.count;
}

static ScanJob job_for(Expansion *expansion, uint32_t sequence, StepFilter *is_meant,
                       void (*emit)(Expansion *expansion, const ScanJob *job)) {
    ScanJob job = {emit, .fits_arms = true, .needs_arms = true};
    EACH (step, expansion->cases->plan->sequences.items[sequence].steps)
        if (is_meant(expansion, &expansion->steps[*step]))
            PUSH(expansion->unit->scratch, job.steps, *step);
    return job;
}

static void run_timers(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    const CaseForm *cases = expansion->cases;
    expansion->heading = "Step times";
    begin_statement(expansion, cases->plan->pou->location, NULL);
    for (uint32_t i = 0; i < cases->plan->sequences.count; i++)
        if (cases->sequences[i].timer)
            run_step_timer(expansion, cases->sequences[i].timer);
}

static void update_time(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    const StepPlan *step = expansion->arm;
    update_step_time(expansion, step,
                     variables_of_step(expansion, step_index(expansion, step))->timer);
}

static void run_preset_timer(Expansion *expansion, const StepPlan *step) {
    Value is_active = step_test(expansion, step, STEP_IS_ACTIVE);
    Preset preset = expansion->cases->plan->presets[step_index(expansion, step)];
    begin_statement(expansion, step->step->variable->location, NULL);
    call_timer(expansion, step->preset_timer, is_active, build_preset(expansion, preset));
}

static void update_preset_timer(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    run_preset_timer(expansion, expansion->arm);
}

// Whether a condition reads the step's timer before the call that follows the transitions.
static bool has_early_time_test(const Expansion *expansion, const StepPlan *step) {
    if (!step->preset_timer || expansion->semantics->transitions_fire_next_scan)
        return false;
    EACH (transition, step->outgoing)
        if (body_reads_time(&expansion->chart->transitions.items[*transition].guard, step->step))
            return true;
    return false;
}

static bool has_shared_timers(const Expansion *expansion) {
    for (uint32_t i = 0; i < expansion->cases->plan->sequences.count; i++)
        if (expansion->cases->sequences[i].timer)
            return true;
    return false;
}

bool has_step_times(const Expansion *expansion) {
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++)
        if (step_has_member(expansion->steps[i].step, STEP_T))
            return true;
    return false;
}

void add_time_jobs(Expansion *expansion, ScanJobs *jobs) {
    Arena *scratch = expansion->unit->scratch;
    if (has_shared_timers(expansion))
        PUSH(scratch, *jobs, (ScanJob){.emit = run_timers});
    for (uint32_t i = 0; i < expansion->cases->plan->sequences.count; i++) {
        ScanJob job = job_for(expansion, i, shows_time, update_time);
        if (!job.steps.count)
            job = job_for(expansion, i, has_early_time_test, update_preset_timer);
        if (job.steps.count)
            PUSH(scratch, *jobs, job);
    }
}

static void check_minimum(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    supervise_step(expansion, expansion->arm, STEP_MINIMUM, NO_VALUE);
}

static void clear_time(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    clear_step_time(expansion, expansion->arm);
}

static Value has_moved(Expansion *expansion, uint32_t sequence) {
    Builder *builder = expansion->builder;
    StateVariables *variables = &expansion->cases->sequences[sequence];
    Value state = build_read(builder, variables->state);
    Value moved =
        build_binary(builder, OP_NOT_EQUAL, state, build_read(builder, previous_state(variables)));
    EACH (step, expansion->cases->plan->sequences.items[sequence].steps)
        moved =
            condition_or(expansion, moved, read_flag(expansion, expansion->cases->repeats[*step]));
    return moved;
}

static void restart_time(Expansion *expansion, uint32_t sequence) {
    Builder *builder = expansion->builder;
    const StateVariables *variables = &expansion->cases->sequences[sequence];
    ScanJob checking = job_for(expansion, sequence, can_be_left_early, check_minimum);
    ScanJob clearing = job_for(expansion, sequence, has_time_to_clear, clear_time);
    begin_statement(expansion, expansion->cases->plan->pou->location, NULL);
    BlockId end = build_if(builder, has_moved(expansion, sequence));
    emit_job_by(expansion, variables->previous, &checking);
    stop_timer(expansion, variables->timer);
    call_timer(expansion, variables->timer, build_bool(builder, true), NO_VALUE);
    emit_job_by(expansion, variables->state, &clearing);
    builder_enter(builder, end);
}

void emit_time_restarts(Expansion *expansion) {
    expansion->heading = "A new step starts at time zero";
    for (uint32_t i = 0; i < expansion->cases->plan->sequences.count; i++)
        if (expansion->cases->sequences[i].timer)
            restart_time(expansion, i);
    expansion->heading = "A timer starts and stops with its step";
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++)
        if (expansion->steps[i].preset_timer)
            run_preset_timer(expansion, &expansion->steps[i]);
    expansion->heading = NULL;
}
