// The steps of an expanded chart: an equation for each X, a timer for each T, and the conditions on
// a step under which its associations hold.
#include "passes/expand_charts/expansion.h"

#include "ir/chart_state.h"

static const char *step_name(const StepPlan *step) {
    return step->step->variable->name->text;
}

static Value step_lvalue(Expansion *expansion, const StepPlan *step, StepMember member) {
    Variable *variable = step->variable;
    return build_member(expansion->builder, build_variable(expansion->builder, variable),
                        step_member(variable->type, member));
}

Value step_read(Expansion *expansion, const StepPlan *step, StepMember member) {
    return build_load(expansion->builder, step_lvalue(expansion, step, member));
}

void step_write(Expansion *expansion, const StepPlan *step, StepMember member, Value value) {
    build_store(expansion->builder, step_lvalue(expansion, step, member), value);
}

Value any_fires(Expansion *expansion, Numbers transitions) {
    Value any = NO_VALUE;
    EACH (transition, transitions)
        any = condition_or(expansion, any, read_flag(expansion, expansion->fired[*transition]));
    return any;
}

static Value step_is_reached(Expansion *expansion, const StepPlan *step) {
    return step->reached ? read_flag(expansion, step->reached)
                         : any_fires(expansion, step->incoming);
}

static Value step_is_leaving(Expansion *expansion, const StepPlan *step) {
    return step->leaving ? read_flag(expansion, step->leaving)
                         : any_fires(expansion, step->outgoing);
}

Value test_flags(Expansion *expansion, const StepPlan *step, StepTest test) {
    switch (test) {
    case STEP_IS_REACHED:
        return step_is_reached(expansion, step);
    case STEP_IS_LEFT:
        return step_is_leaving(expansion, step);
    case STEP_HAS_BEGUN:
        return read_flag(expansion, step->entered);
    case STEP_HAS_ENDED:
        Value leaving = step_is_leaving(expansion, step);
        return leaving ? condition_and_not(expansion, leaving, step_read(expansion, step, STEP_X))
                       : NO_VALUE;
    case STEP_IS_OR_WAS_ACTIVE:
        Value active = step_read(expansion, step, STEP_X);
        return condition_or(expansion, active, step_is_leaving(expansion, step));
    default:
        return step_read(expansion, step, STEP_X);
    }
}

Value chart_has_started(Expansion *expansion) {
    if (!expansion->started)
        expansion->started = add_flag(expansion, SECTION_LOCAL, "chart", "started");
    return read_flag(expansion, expansion->started);
}

Value or_at_start(Expansion *expansion, const StepPlan *step, Value condition) {
    if (!step->step->is_initial || expansion->semantics->initial_steps_are_not_entered)
        return condition;
    return condition_or(expansion, condition,
                        build_not(expansion->builder, chart_has_started(expansion)));
}

void start_active(Project *project, Variable *variable) {
    Initial *truth = NEW(&project->arena, Initial);
    *truth = (Initial){.kind = INITIAL_CONSTANT, .constant.value.integer = true};
    Initial *initial = NEW(&project->arena, Initial);
    initial->kind = INITIAL_STRUCTURE;
    PUSH(&project->arena, initial->parts,
         (InitialPart){.value = truth, .member = step_member(variable->type, STEP_X)});
    variable->initial = initial;
}

void start_steps_active(Expansion *expansion) {
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++)
        if (expansion->steps[i].variable && expansion->steps[i].step->is_initial)
            start_active(expansion->unit->project, expansion->steps[i].variable);
}

StepPlan *link_steps(Arena *arena, const Chart *chart) {
    StepPlan *steps = NEW_ARRAY(arena, StepPlan, chart->steps.count);
    for (uint32_t i = 0; i < chart->steps.count; i++)
        steps[i] = (StepPlan){&chart->steps.items[i], .variable = chart->steps.items[i].variable};
    for (uint32_t i = 0; i < chart->transitions.count; i++) {
        EACH (source, chart->transitions.items[i].sources)
            PUSH(arena, steps[*source].outgoing, i);
        EACH (target, chart->transitions.items[i].targets)
            PUSH(arena, steps[*target].incoming, i);
    }
    return steps;
}

void plan_step_timers(Expansion *expansion) {
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++) {
        StepPlan *step = &expansion->steps[i];
        if (step_has_member(step->step, STEP_T))
            step->timer = add_timer(expansion, step_name(step), "step_timer");
    }
}

static Value duration_constant(Expansion *expansion, int64_t nanoseconds) {
    return build_constant(expansion->builder, type_basic(TYPE_TIME),
                          (Scalar){.integer = nanoseconds});
}

void run_step_timer(Expansion *expansion, Variable *timer) {
    Value truth = build_bool(expansion->builder, true);
    call_timer(expansion, timer, truth, duration_constant(expansion, LONGEST_STEP_TIME));
}

void supervise_step(Expansion *expansion, const StepPlan *step, StepTime limit, Value when) {
    const Body *body = &step->step->times[limit];
    if (!body->blocks.count)
        return;
    StepMember alarm = limit == STEP_MINIMUM ? STEP_TOO_SHORT : STEP_TOO_LONG;
    Value before = step_read(expansion, step, alarm);
    Value time = step_read(expansion, step, STEP_T);
    Value fails = build_binary(expansion->builder, limit == STEP_MINIMUM ? OP_LESS : OP_GREATER,
                               time, splice_body(expansion, body, NO_VALUE));
    step_write(expansion, step, alarm,
               condition_or(expansion, before, condition_and(expansion, when, fails)));
}

void update_step_time(Expansion *expansion, const StepPlan *step, Variable *timer) {
    step_write(expansion, step, STEP_T, read_timer(expansion, timer, "ET"));
    supervise_step(expansion, step, STEP_MAXIMUM, NO_VALUE);
}

void emit_step_times(Expansion *expansion) {
    expansion->heading = "Step times";
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++) {
        const StepPlan *step = &expansion->steps[i];
        if (!step->timer)
            continue;
        begin_statement(expansion, step->step->variable->location, NULL);
        BlockId end = build_if(expansion->builder, step_read(expansion, step, STEP_X));
        run_step_timer(expansion, step->timer);
        update_step_time(expansion, step, step->timer);
        builder_enter(expansion->builder, end);
    }
}

void clear_step_time(Expansion *expansion, const StepPlan *step) {
    step_write(expansion, step, STEP_T, duration_constant(expansion, 0));
    for (StepMember alarm = STEP_TOO_SHORT; step_has_member(step->step, alarm); alarm++)
        step_write(expansion, step, alarm, build_bool(expansion->builder, false));
}

static void restart_time(Expansion *expansion, const StepPlan *step) {
    BlockId end = build_if(expansion->builder, step_is_reached(expansion, step));
    stop_timer(expansion, step->timer);
    run_step_timer(expansion, step->timer);
    clear_step_time(expansion, step);
    builder_enter(expansion->builder, end);
}

static void gather_incoming(Expansion *expansion, StepPlan *step) {
    Value reached = step_is_reached(expansion, step);
    step->reached = add_flag(expansion, SECTION_TEMP, step_name(step), "reached");
    build_write(expansion->builder, step->reached, reached);
}

// Sets the step's `entered` flag. X must still have its old value.
static void note_entry(Expansion *expansion, const StepPlan *step) {
    Value entered = step_is_reached(expansion, step);
    if (entered)
        entered = condition_and_not(expansion, entered, step_read(expansion, step, STEP_X));
    entered = or_at_start(expansion, step, entered);
    build_write(expansion->builder, step->entered,
                entered ? entered : build_bool(expansion->builder, false));
}

// X := reached OR (X AND NOT leaving), so that entering wins over leaving.
static void update_activity(Expansion *expansion, const StepPlan *step) {
    Value reached = step_is_reached(expansion, step);
    Value active = step_read(expansion, step, STEP_X);
    Value stays = condition_and_not(expansion, active, step_is_leaving(expansion, step));
    step_write(expansion, step, STEP_X, condition_or(expansion, reached, stays));
}

void emit_steps(Expansion *expansion) {
    expansion->heading = "Steps";
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++) {
        StepPlan *step = &expansion->steps[i];
        bool is_linked = step->incoming.count || step->outgoing.count;
        if (is_linked || step->entered)
            begin_statement(expansion, step->step->variable->location, NULL);
        if (step->incoming.count > FEW_FLAGS)
            gather_incoming(expansion, step);
        if (step->entered)
            note_entry(expansion, step);
        if (is_linked)
            update_activity(expansion, step);
        if (step->outgoing.count && step->step->times[STEP_MINIMUM].blocks.count)
            supervise_step(expansion, step, STEP_MINIMUM, step_is_leaving(expansion, step));
        if (step->timer && step->incoming.count)
            restart_time(expansion, step);
    }
}

void emit_initial_steps(Expansion *expansion) {
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++) {
        const StepPlan *step = &expansion->steps[i];
        step_write(expansion, step, STEP_X, build_bool(expansion->builder, step->step->is_initial));
        if (step->timer)
            clear_step_time(expansion, step);
    }
}

// Associations

Value use_duration(Expansion *expansion, const ActionUse *use) {
    return splice_body(expansion, &use->association->duration, NO_VALUE);
}

Value use_holds(Expansion *expansion, const ActionUse *use) {
    Qualifier qualifier = use->association->qualifier;
    if (qualifier == QUALIFIER_P || qualifier == QUALIFIER_P1)
        return step_test(expansion, use->step, STEP_HAS_BEGUN);
    if (qualifier == QUALIFIER_P0) {
        Value has_ended = step_test(expansion, use->step, STEP_HAS_ENDED);
        return has_ended ? has_ended : build_bool(expansion->builder, false);
    }
    Value active = step_test(expansion, use->step, STEP_IS_ACTIVE);
    if (qualifier != QUALIFIER_L && qualifier != QUALIFIER_D && qualifier != QUALIFIER_DS)
        return active;
    if (use->step->preset_timer) {
        Value is_over = read_timer(expansion, use->step->preset_timer, "Q");
        return qualifier == QUALIFIER_L ? condition_and_not(expansion, active, is_over) : is_over;
    }
    Value time = expansion->form->time(expansion, use->step);
    Op test = qualifier == QUALIFIER_L ? OP_LESS : OP_GREATER_EQUAL;
    return condition_and(
        expansion, active,
        build_binary(expansion->builder, test, time, use_duration(expansion, use)));
}

Value any_use_holds(Expansion *expansion, const ActionPlan *plan, unsigned qualifiers) {
    Value any = NO_VALUE;
    EACH (use, plan->uses)
        if (qualifiers & QUALIFIER_BIT(use->association->qualifier))
            any = condition_or(expansion, any, use_holds(expansion, use));
    return any;
}
