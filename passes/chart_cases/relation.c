// How the state variables of a CASE stand to the flags and timers of the equations, between scans.
// Nothing here is trusted: the prover checks that it holds at the start and is kept by every scan.
#include "passes/chart_cases/cases.h"
#include "passes/chart_cases/model.h"

typedef struct Relation {
    Expansion *equations, *cases;
    const CasePlan *plan;
    Builder *builder;
    Value holds;
} Relation;

static Value or_false(const Relation *relation, Value condition) {
    return condition ? condition : build_bool(relation->builder, false);
}

static void state_fact(Relation *relation, Value fact) {
    relation->holds = condition_and(relation->equations, relation->holds, fact);
}

// In these two, NO_VALUE is FALSE.
static void state_equal(Relation *relation, Value a, Value b) {
    a = or_false(relation, a);
    state_fact(relation, build_binary(relation->builder, OP_EQUAL, a, or_false(relation, b)));
}

static void state_implies(Relation *relation, Value premise, Value conclusion) {
    if (premise)
        state_fact(relation, condition_or(relation->equations,
                                          build_not(relation->builder, premise), conclusion));
}

static Value is_active(const Relation *relation, uint32_t step) {
    return step_read(relation->equations, &relation->equations->steps[step], STEP_X);
}

// Whether the step will be active once the transitions that have fired take effect.
static Value will_be_active(const Relation *relation, uint32_t index) {
    Expansion *equations = relation->equations;
    const StepPlan *step = &equations->steps[index];
    Value active = is_active(relation, index);
    Value stays = condition_and_not(equations, active, any_fires(equations, step->outgoing));
    return condition_or(equations, stays, any_fires(equations, step->incoming));
}

// The variable holds the one step of the sequence for which `has_token` holds.
static void relate_variable(Relation *relation, const Sequence *sequence, Variable *variable,
                            Value (*has_token)(const Relation *relation, uint32_t step)) {
    Expansion *cases = relation->cases;
    Value is_named =
        sequence->can_be_inactive ? state_compare(cases, variable, OP_EQUAL, NO_STEP) : NO_VALUE;
    EACH (step, sequence->steps) {
        Value is_meant = state_compare(cases, variable, OP_EQUAL, *step);
        state_equal(relation, is_meant, has_token(relation, *step));
        is_named = condition_or(cases, is_named, is_meant);
    }
    state_fact(relation, is_named);
}

// A fork may overwrite the state of its branches only because they have no token then.
static void relate_branches(Relation *relation, uint32_t step) {
    const CasePlan *plan = relation->plan;
    Value any = NO_VALUE;
    for (uint32_t other = 0; other <= step; other++)
        if ((other == step || plan->sequence_of[other] != plan->sequence_of[step]) &&
            !steps_may_coincide(plan, step, other))
            any = condition_or(relation->equations, any, is_active(relation, other));
    state_implies(relation, any, build_not(relation->builder, is_active(relation, step)));
}

// A transition has fired only from active steps, and at most one from each.
static void relate_fired(Relation *relation, uint32_t index) {
    Expansion *equations = relation->equations;
    const StepPlan *step = &equations->steps[index];
    Value earlier = NO_VALUE, repeats = NO_VALUE;
    EACH (transition, step->outgoing) {
        Value fired = read_flag(equations, equations->fired[*transition]);
        state_implies(relation, fired,
                      condition_and_not(equations, is_active(relation, index), earlier));
        earlier = condition_or(equations, earlier, fired);
        if (numbers_have(step->incoming, *transition))
            repeats = condition_or(equations, repeats, fired);
    }
    if (step->leaving)
        state_equal(relation, read_flag(equations, step->leaving), earlier);
    Variable *flag = relation->cases->cases->repeats[index];
    if (flag)
        state_equal(relation, read_flag(equations, flag), repeats);
}

// The timer of an active step agrees with that of its sequence. One that does not run keeps any old
// start time.
static void relate_timers(Relation *relation, uint32_t step) {
    static const char *const members[] = {"M", "Q", "ET", "StartTime"};
    Expansion *equations = relation->equations;
    Variable *own = equations->steps[step].timer;
    Variable *shared = variables_of_step(relation->cases, step)->timer;
    for (size_t i = 0; i < COUNT_OF(members); i++) {
        Value matters = is_active(relation, step);
        if (i + 1 == COUNT_OF(members))
            matters = condition_and(equations, matters, read_timer(equations, own, "M"));
        Value value = read_timer(equations, own, members[i]);
        state_implies(relation, matters,
                      build_binary(relation->builder, OP_EQUAL, value,
                                   read_timer(equations, shared, members[i])));
    }
}

// A timer with a preset has started with that of the equations, and is done just when T has reached
// the preset.
static void relate_preset_timer(Relation *relation, uint32_t index) {
    Expansion *equations = relation->equations;
    Builder *builder = relation->builder;
    const StepPlan *step = &equations->steps[index];
    Variable *timer = relation->cases->steps[index].preset_timer;
    Value preset = build_preset(equations, relation->plan->presets[index]);
    Value active = is_active(relation, index), time = step_read(equations, step, STEP_T);
    Value runs = read_timer(equations, timer, "M"), is_done = read_timer(equations, timer, "Q");
    Value start = read_timer(equations, timer, "StartTime");
    Value has_stopped = read_timer(equations, step->timer, "Q");
    state_equal(relation, runs,
                condition_and(equations, active, read_timer(equations, step->timer, "M")));
    state_implies(
        relation, runs,
        build_binary(builder, OP_EQUAL, start, read_timer(equations, step->timer, "StartTime")));
    state_implies(relation, active,
                  build_binary(builder, OP_EQUAL, time, read_timer(equations, step->timer, "ET")));
    state_equal(
        relation, is_done,
        condition_and(equations, active, build_binary(builder, OP_GREATER_EQUAL, time, preset)));
    state_implies(relation, is_done, runs);
    state_implies(relation, condition_and(equations, active, has_stopped), is_done);
    // This fact is shown with the clock of one scan and used with that of the next. So the proof
    // rests on a clock that does not run backwards.
    Value now = build(builder, OP_CLOCK, type_basic(TYPE_TIME), NO_VALUE, NO_VALUE);
    Value passed = build_binary(builder, OP_SUBTRACT, now, start);
    state_implies(relation, condition_and_not(equations, is_done, has_stopped),
                  build_binary(builder, OP_GREATER_EQUAL, passed, preset));
}

// Whether just the initial steps are active, and will still be when the actions next run.
static Value is_at_start(const Relation *relation) {
    Expansion *equations = relation->equations;
    Value holds = build_bool(relation->builder, true);
    for (uint32_t i = 0; i < equations->chart->steps.count; i++) {
        const StepPlan *step = &equations->steps[i];
        Value active = is_active(relation, i);
        holds = step->step->is_initial ? condition_and(equations, holds, active)
                                       : condition_and_not(equations, holds, active);
        if (equations->semantics->transitions_fire_next_scan)
            holds = condition_and_not(equations, holds, any_fires(equations, step->outgoing));
    }
    return holds;
}

// Where the CASE goes by the steps alone, the equations have a flag or the variable's old value.
static void relate_action(Relation *relation, const ActionPlan *action, Value is_first_scan) {
    Expansion *equations = relation->equations;
    Variable *memory = action->action->is_variable
                           ? model_copy(equations->unit->model, plain_variable_of(action->action))
                           : action->active;
    Value remembered = read_flag(equations, memory);
    Value holds = any_use_holds(equations, action, ONLY(N));
    state_implies(relation, remembered, holds);
    if (!action->action->is_variable)
        state_implies(relation, condition_and_not(equations, holds, remembered), is_first_scan);
}

static void relate_start(Relation *relation) {
    Expansion *equations = relation->equations;
    Value is_first_scan = is_at_start(relation);
    if (equations->started) {
        Value is_fresh = build_not(relation->builder, read_flag(equations, equations->started));
        state_implies(relation, is_fresh, is_first_scan);
        if (!equations->semantics->transitions_fire_next_scan)
            is_first_scan = is_fresh;
    }
    for (uint32_t i = 0; i < equations->chart->actions.count; i++)
        if (relation->cases->actions[i].follows_steps)
            relate_action(relation, &equations->actions[i], is_first_scan);
}

Value relate_sequence(Expansion *equations, Expansion *cases, uint32_t index) {
    const CasePlan *plan = cases->cases->plan;
    const Sequence *sequence = &plan->sequences.items[index];
    const StateVariables *variables = &cases->cases->sequences[index];
    Relation relation = {equations, cases, plan, equations->builder, NO_VALUE};
    relate_variable(&relation, sequence, variables->state, is_active);
    if (variables->next)
        relate_variable(&relation, sequence, variables->next, will_be_active);
    EACH (step, sequence->steps) {
        relate_branches(&relation, *step);
        if (equations->semantics->transitions_fire_next_scan)
            relate_fired(&relation, *step);
        if (plan->is_timeless[*step] && plan->is_shown[*step])
            state_equal(&relation, step_read(cases, &cases->steps[*step], STEP_X),
                        is_active(&relation, *step));
        if (cases->steps[*step].preset_timer)
            relate_preset_timer(&relation, *step);
        else if (equations->steps[*step].timer)
            relate_timers(&relation, *step);
    }
    return relation.holds;
}

Value relate_actions(Expansion *equations, Expansion *cases) {
    Relation relation = {equations, cases, cases->cases->plan, equations->builder, NO_VALUE};
    relate_start(&relation);
    return relation.holds;
}
