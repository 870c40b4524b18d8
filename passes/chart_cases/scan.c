// One scan of a chart as a CASE. It has the phases of expand_charts/scan.c in the same order,
// except where two cannot tell which came first and the other order saves a CASE.
#include "passes/chart_cases/cases.h"
#include "passes/chart_cases/model.h"

enum {
    MOST_QUADS_TO_REPEAT = 12 // of an action that stands in the arm of each of its steps
};

static void plan_cases(Expansion *expansion) {
    declare_states(expansion);
    plan_actions(expansion);
    for (uint32_t i = 0; i < expansion->chart->actions.count; i++)
        expansion->actions[i].follows_steps =
            action_follows_steps(expansion->cases->plan, &expansion->actions[i]);
}

// Actions

static bool has_own_action(const Chart *chart, Qualifier qualifier) {
    EACH (step, chart->steps)
        EACH (association, step->associations)
            if (association->qualifier == qualifier)
                return true;
    return false;
}

static void run_own_action(Expansion *expansion, const ScanJob *job) {
    emit_own_action(expansion, job->owner, job->association);
}

static void add_own_actions(Expansion *expansion, ScanJobs *jobs, Qualifier qualifier) {
    Arena *scratch = expansion->unit->scratch;
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++)
        EACH (association, expansion->chart->steps.items[i].associations) {
            if (association->qualifier != qualifier)
                continue;
            ScanJob job = {run_own_action, "Actions", .fits_arms = qualifier != QUALIFIER_EXIT,
                           .owner = &expansion->steps[i], .association = association};
            if (job.fits_arms)
                PUSH(scratch, job.steps, i);
            PUSH(scratch, *jobs, job);
        }
}

// The steps of an action, if it can be active only while one of them is and they are of one
// sequence. Otherwise none.
static Numbers steps_that_confine(Expansion *expansion, const ActionPlan *action) {
    const uint32_t *sequence_of = expansion->cases->plan->sequence_of;
    const unsigned confining = UNSTORED_QUALIFIERS & ~ONLY(P0);
    bool has_memory = action->stored || (expansion->semantics->actions_get_final_scan &&
                                         !action->follows_steps && action->qualifiers != ONLY(P1));
    Numbers steps = {};
    if ((action->qualifiers & ~confining) || has_memory)
        return steps;
    EACH (use, action->uses) {
        uint32_t step = step_index(expansion, use->step);
        if ((steps.count && sequence_of[step] != sequence_of[steps.items[0]]) ||
            !body_is_constant(&use->association->duration))
            return (Numbers){};
        if (!numbers_have(steps, step))
            PUSH(expansion->unit->scratch, steps, step);
    }
    return steps;
}

static bool may_be_repeated(const Expansion *expansion, const Action *action) {
    const Pou *folded = folded_action(expansion->cases->plan->unit, action);
    const Body *body = folded ? &folded->body : &action->body;
    return !(folded && folded->chart) && body->quads.count <= MOST_QUADS_TO_REPEAT;
}

static void run_controlled_action(Expansion *expansion, const ScanJob *job) {
    emit_controlled_action(expansion, job->action);
}

static void run_final_scan(Expansion *expansion, const ScanJob *job) {
    emit_final_scan(expansion, job->action);
}

static bool gets_final_scan(const ActionPlan *action) {
    EACH (use, action->uses)
        if (action->follows_steps && use->step->outgoing.count)
            return true;
    return action->was_active;
}

// It needs the flags that action control has declared.
static void add_controlled_actions(Expansion *expansion, ScanJobs *jobs) {
    Arena *scratch = expansion->unit->scratch;
    ActionPlans actions = controlled_actions(expansion, false);
    EACH (action, actions)
        if (gets_final_scan(*action))
            PUSH(scratch, *jobs, (ScanJob){run_final_scan, .action = *action});
    EACH (action, actions) {
        Numbers steps = steps_that_confine(expansion, *action);
        bool fits_arms =
            steps.count == 1 || (steps.count && may_be_repeated(expansion, (*action)->action));
        PUSH(scratch, *jobs,
             (ScanJob){run_controlled_action, "Actions", steps, fits_arms, .action = *action});
    }
}

// Transitions

static void run_network(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    emit_network(expansion);
}

static void add_network(Expansion *expansion, ScanJobs *jobs) {
    if (expansion->chart->network.blocks.count)
        PUSH(expansion->unit->scratch, *jobs, (ScanJob){.emit = run_network});
}

static bool network_sees_steps(const Expansion *expansion) {
    EACH (step, expansion->chart->steps)
        if (body_sees_step(expansion->cases->plan, &expansion->chart->network, step))
            return true;
    return false;
}

static void take_next_states(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    const CaseForm *cases = expansion->cases;
    if (has_step_times(expansion))
        emit_comment(expansion, NULL, COMMENT_SPACED);
    for (uint32_t i = 0; i < cases->plan->sequences.count; i++)
        build_write(expansion->builder, cases->sequences[i].state,
                    build_read(expansion->builder, cases->sequences[i].next));
}

// The scan

// All that comes before the step flags change.
static void emit_moves(Expansion *expansion) {
    ScanJobs jobs = {};
    if (expansion->semantics->transitions_fire_next_scan) {
        add_time_jobs(expansion, &jobs);
        PUSH(expansion->unit->scratch, jobs, (ScanJob){.emit = take_next_states});
    } else {
        bool network_comes_first = !network_sees_steps(expansion);
        if (network_comes_first)
            add_network(expansion, &jobs);
        add_time_jobs(expansion, &jobs);
        if (!network_comes_first)
            add_network(expansion, &jobs);
        add_transition_jobs(expansion, &jobs);
    }
    add_own_actions(expansion, &jobs, QUALIFIER_EXIT);
    emit_jobs(expansion, jobs);
    emit_time_restarts(expansion);
}

// All that comes after.
static void emit_actions(Expansion *expansion) {
    ScanJobs jobs = {};
    add_own_actions(expansion, &jobs, QUALIFIER_ENTRY);
    add_own_actions(expansion, &jobs, QUALIFIER_ACTIVE);
    if (!control_can_come_first(expansion)) {
        emit_jobs(expansion, jobs);
        jobs.count = 0;
    }
    emit_action_control(expansion);
    add_controlled_actions(expansion, &jobs);
    if (expansion->semantics->transitions_fire_next_scan) {
        add_network(expansion, &jobs);
        add_transition_jobs(expansion, &jobs);
    }
    emit_jobs(expansion, jobs);
    emit_started(expansion);
}

// Whether none of the user's code runs between a reset and the step flags. They are then written in
// one place, outside the IF that halts the chart.
static bool flags_follow_reset(const Expansion *expansion) {
    return expansion->semantics->transitions_fire_next_scan &&
           !has_own_action(expansion->chart, QUALIFIER_EXIT);
}

static void emit_cases(Expansion *expansion) {
    bool is_split = flags_follow_reset(expansion);
    // While CHART_INIT holds, the next state is the present one anyway.
    bool moves_can_halt = !is_split || has_step_times(expansion) ||
                          expansion->chart->controls[CHART_PAUSE].blocks.count;
    emit_comment(expansion, NULL, COMMENT_SPACED);
    emit_previous_states(expansion);
    BlockId end = moves_can_halt ? begin_unless_halted(expansion) : NO_BLOCK;
    emit_moves(expansion);
    if (is_split)
        end_unless_halted(expansion, end);
    emit_step_flags(expansion);
    if (is_split) {
        emit_comment(expansion, NULL, COMMENT_SPACED);
        end = begin_unless_halted(expansion);
    }
    emit_actions(expansion);
    end_unless_halted(expansion, end);
    drop_unread_previous_states(expansion);
}

static void emit_initial_states(Expansion *expansion) {
    const CaseForm *cases = expansion->cases;
    Builder *builder = expansion->builder;
    for (uint32_t i = 0; i < cases->plan->sequences.count; i++) {
        const StateVariables *variables = &cases->sequences[i];
        uint32_t initial = cases->plan->sequences.items[i].initial;
        build_write(builder, variables->state,
                    state_constant(expansion, variables->state, initial));
        if (variables->next)
            build_write(builder, variables->next,
                        state_constant(expansion, variables->next, initial));
    }
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++) {
        const StepPlan *step = &expansion->steps[i];
        if (step->variable && !flags_follow_reset(expansion))
            step_write(expansion, step, STEP_X, build_bool(builder, step->step->is_initial));
        if (step_shows_time(cases->plan, i))
            clear_step_time(expansion, step);
    }
}

void choose_case_form(Expansion *expansion, const CasePlan *plan) {
    static const StepForm form = {plan_cases, emit_initial_states, emit_cases, test_state,
                                  time_in_state};
    Arena *scratch = expansion->unit->scratch;
    uint32_t steps = plan->chart->steps.count;
    expansion->form = &form;
    expansion->cases = NEW(scratch, CaseForm);
    *expansion->cases =
        (CaseForm){plan, NEW_ARRAY(scratch, StateVariables, plan->sequences.count),
                   NEW_ARRAY(scratch, uint32_t, steps), NEW_ARRAY(scratch, Variable *, steps),
                   NEW_ARRAY(scratch, Variable *, steps)};
}
