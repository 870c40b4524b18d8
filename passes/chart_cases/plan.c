// Decides whether a chart can become a CASE, and what may then be left out or moved.
#include "passes/chart_cases/cases.h"
#include "passes/chart_cases/model.h"

enum {
    // The proof and the table of concurrent steps grow with the square of these.
    MOST_STEPS = 1024,
    MOST_TRANSITIONS = 2048,
    MOST_PARALLEL_STEPS = 150 // with which the proof grows faster still
};

static const char *step_name(const CasePlan *plan, uint32_t step) {
    return plan->chart->steps.items[step].variable->name->text;
}

// Obstacles. Each function gives the reason why the chart keeps its equations, or NULL.

static const char *too_large(CasePlan *plan) {
    if (plan->chart->steps.count <= MOST_STEPS &&
        plan->chart->transitions.count <= MOST_TRANSITIONS)
        return NULL;
    return arena_format(plan->unit->scratch, "it has more than %u steps or %u transitions",
                        MOST_STEPS, MOST_TRANSITIONS);
}

static const char *is_forced(CasePlan *plan) {
    EACH (step, plan->chart->steps)
        if (survey_usage(plan->unit->survey, step->variable).writes)
            return arena_format(plan->unit->scratch, "other code can write the step '%s'",
                                step->variable->name->text);
    return NULL;
}

// The state variable belongs to an instance, so it cannot stand for steps that several share.
static const char *shares_steps(CasePlan *plan) {
    EACH (step, plan->chart->steps)
        if (step->variable->owner != plan->unit->pou && plan->unit->pou->kind != POU_PROGRAM)
            return arena_format(plan->unit->scratch, "all instances share the step '%s'",
                                step->variable->name->text);
    return NULL;
}

static const char *has_changing_limit(CasePlan *plan) {
    EACH (step, plan->chart->steps)
        for (StepTime time = 0; time < STEP_TIME_COUNT; time++)
            if (!body_is_constant(&step->times[time]))
                return arena_format(plan->unit->scratch, "a time limit of '%s' is not a constant",
                                    step->variable->name->text);
    return NULL;
}

Numbers unranked_rivals(const CasePlan *plan, uint32_t transition) {
    const Transition *all = plan->chart->transitions.items;
    Numbers rivals = {};
    EACH (source, all[transition].sources)
        EACH (rival, plan->steps[*source].outgoing)
            if (*rival < transition &&
                !transition_excludes_others(&plan->unit->project->semantics, &all[*rival]))
                PUSH(plan->unit->scratch, rivals, *rival);
    return rivals;
}

// A model takes a constant condition as it is, so there TRUE excludes no rival but FALSE.
static bool may_both_fire(const Body *rival, const Body *guard) {
    bool stands_alone = body_is_constant(guard) && !body_is_constant(rival);
    return !guards_exclude(stands_alone ? guard : rival, guard);
}

static const char *fires_several_branches(CasePlan *plan) {
    const Transition *all = plan->chart->transitions.items;
    for (uint32_t i = 0; i < plan->chart->transitions.count; i++) {
        Numbers rivals = unranked_rivals(plan, i);
        EACH (rival, rivals)
            if (may_both_fire(&all[*rival].guard, &all[i].guard))
                return arena_format(plan->unit->scratch,
                                    "the branches from '%s' to '%s' and to '%s' may both fire, "
                                    "which would put two tokens in one sequence",
                                    step_name(plan, all[i].sources.items[0]),
                                    step_name(plan, all[*rival].targets.items[0]),
                                    step_name(plan, all[i].targets.items[0]));
    }
    return NULL;
}

static const char *has_several_tokens(CasePlan *plan) {
    uint32_t crowded = find_concurrency(plan);
    if (crowded != NO_STEP)
        return arena_format(plan->unit->scratch,
                            "one sequence may hold several tokens, and a second may reach '%s' "
                            "while it is active",
                            step_name(plan, crowded));
    find_sequences(plan);
    return NULL;
}

static bool is_parallel(const CasePlan *plan, uint32_t step) {
    for (uint32_t other = 0; other < plan->chart->steps.count; other++)
        if (other != step && steps_may_coincide(plan, step, other))
            return true;
    return false;
}

static const char *too_wide(CasePlan *plan) {
    uint32_t count = 0;
    for (uint32_t step = 0; step < plan->chart->steps.count; step++)
        count += is_parallel(plan, step);
    if (count <= MOST_PARALLEL_STEPS)
        return NULL;
    return arena_format(plan->unit->scratch, "it has more than %u steps in parallel branches",
                        MOST_PARALLEL_STEPS);
}

// Only within one arm does an ELSIF give one transition priority over another.
static const char *has_scattered_rivals(CasePlan *plan) {
    for (uint32_t step = 0; step < plan->chart->steps.count; step++) {
        Numbers outgoing = plan->steps[step].outgoing;
        EACH (transition, outgoing)
            if (plan->host_of[*transition] != plan->host_of[outgoing.items[0]])
                return arena_format(
                    plan->unit->scratch,
                    "a join from '%s' competes with transitions in several branches",
                    step_name(plan, step));
    }
    return NULL;
}

// The CASE tests the transitions sequence by sequence, and the equations in the chart's order.
static const char *has_ordered_conditions(CasePlan *plan) {
    bool has_effect = false, is_reordered = false;
    for (uint32_t i = 0; i < plan->chart->transitions.count; i++) {
        has_effect |= footprint_of(plan, &plan->chart->transitions.items[i].guard)->has_effect;
        is_reordered |=
            i && plan->sequence_of[plan->host_of[i]] < plan->sequence_of[plan->host_of[i - 1]];
    }
    if (!has_effect || !is_reordered)
        return NULL;
    return "a condition has an effect, which the conditions of a parallel branch could see too "
           "soon or too late";
}

static const char *find_obstacle(CasePlan *plan) {
    static const char *(*const checks[])(CasePlan *plan) = {too_large,
                                                            is_forced,
                                                            shares_steps,
                                                            has_changing_limit,
                                                            fires_several_branches,
                                                            has_several_tokens,
                                                            too_wide,
                                                            has_scattered_rivals,
                                                            has_ordered_conditions};
    const char *obstacle = NULL;
    for (size_t i = 0; i < COUNT_OF(checks) && !obstacle; i++)
        obstacle = checks[i](plan);
    return obstacle;
}

static void report_obstacle(const CasePlan *plan, const char *obstacle) {
    Diagnostics *diagnostics = plan->unit->project->diagnostics;
    diagnostics->subject = (Subject){.unit = plan->unit->pou->name};
    report_note(diagnostics, CODE_EQUATIONS, plan->pou->location,
                "the chart of '%s' is written as equations, not as a CASE: %s",
                plan->pou->name->text, obstacle);
    diagnostics->subject = (Subject){};
}

// The plan

static bool keeps_variable(const CasePlan *plan, uint32_t index) {
    const Survey *survey = plan->unit->survey;
    const Step *step = &plan->chart->steps.items[index];
    const Variable *variable = step->variable;
    VariableUsage usage = survey_usage(survey, variable);
    bool is_read = plan->is_timeless[index] ? usage.has_flag_read : usage.is_named;
    // A global step may have readers in sections that the export lacks.
    if (is_read || !variable->owner || step_has_member(step, STEP_TOO_SHORT))
        return true;
    if (survey->settings->like)
        return translation_has_step(survey->settings->like, variable);
    return !plan->dialect->semantics || survey->settings->keeps_steps ||
           survey->project->keeps_step_times;
}

const CasePlan *plan_case(Unit *unit, const Pou *pou) {
    const Chart *chart = pou->chart;
    Survey *survey = unit->survey;
    const Project *like = survey->settings->like;
    const Dialect *dialect =
        like ? translation_dialect(unit->scratch, like, pou) : survey->settings->dialect;
    if (!chart->steps.count || !dialect)
        return NULL;
    CasePlan *plan = NEW(unit->scratch, CasePlan);
    *plan = (CasePlan){unit,
                       pou,
                       chart,
                       dialect,
                       link_steps(unit->scratch, chart),
                       .is_shown = NEW_ARRAY(unit->scratch, bool, chart->steps.count),
                       .footprints = NEW(unit->scratch, Map)};
    const char *obstacle = find_obstacle(plan);
    if (obstacle && !like)
        report_obstacle(plan, obstacle);
    if (obstacle)
        return NULL;
    plan_times(plan);
    for (uint32_t i = 0; i < chart->steps.count; i++) {
        const Step *step = &chart->steps.items[i];
        plan->is_shown[i] = keeps_variable(plan, i);
        if (plan->is_timeless[i])
            map_put(survey->arena, &survey->timeless, step->variable, step->variable);
        if (!plan->is_shown[i])
            map_put(survey->arena, &survey->hidden, step->variable, step->variable);
    }
    return plan;
}

// Actions

Variable *plain_variable_of(const Action *action) {
    const Body *body = &action->body;
    Variable *variable = NULL;
    EACH (quad, body->quads) {
        const Quad *target = body_quad(body, quad->a);
        if (quad->op == OP_STORE && quad->b == ACTION_STATE && target->op == OP_VARIABLE &&
            !variable)
            variable = target->variable;
        else if (quad_form(quad) == FORM_EFFECT)
            return NULL;
    }
    bool is_plain = action->is_variable && variable && variable->type->kind == TYPE_BOOL &&
                    variable->section != SECTION_IN_OUT && !variable->storage &&
                    !variable->address && !(variable->flags & VARIABLE_VOLATILE);
    return is_plain ? variable : NULL;
}

static uint32_t index_of_use(const CasePlan *plan, const ActionUse *use) {
    return (uint32_t)(use->step->step - plan->chart->steps.items);
}

// Where the last write counts, a step that has just been left switches off what an earlier one in
// the chart's order has switched on.
static bool may_undo(const CasePlan *plan, uint32_t later, uint32_t earlier) {
    if (plan->sequence_of[later] != plan->sequence_of[earlier])
        return true;
    EACH (transition, plan->steps[later].outgoing)
        if (later != earlier &&
            numbers_have(plan->chart->transitions.items[*transition].targets, earlier))
            return true;
    return false;
}

// Control by events leaves a variable alone between its steps. That cannot be told from writing
// FALSE if the variable starts so, and nothing else writes it.
static bool is_left_false(const CasePlan *plan, const ActionPlan *action) {
    const Variable *variable = plain_variable_of(action->action);
    const uint32_t retention = VARIABLE_RETAIN | VARIABLE_NON_RETAIN | VARIABLE_PERSISTENT;
    if (!variable || variable->owner != plan->unit->pou ||
        (variable->section != SECTION_LOCAL && variable->section != SECTION_OUTPUT) ||
        (variable->initial &&
         (variable->initial->constant.value.bits || variable->initial->constant.is_unknown)) ||
        variable->startup || survey_usage(plan->unit->survey, variable).writes != 1 ||
        ((variable->flags ^ plan->unit->first_step->flags) & retention))
        return false;
    for (ChartControl control = 0; control < CHART_CONTROL_COUNT; control++)
        if (plan->chart->controls[control].blocks.count)
            return false;
    EACH (later, action->uses)
        for (const ActionUse *earlier = action->uses.items; earlier < later; earlier++)
            if (may_undo(plan, index_of_use(plan, later), index_of_use(plan, earlier)))
                return false;
    return true;
}

bool action_follows_steps(const CasePlan *plan, const ActionPlan *action) {
    const Semantics *semantics = &plan->unit->project->semantics;
    if (action->qualifiers != ONLY(N) || action->stored)
        return false;
    if (action->action->is_variable)
        return semantics->associations_are_events && is_left_false(plan, action);
    // An initial step that can be left before its action has run would give that a final scan.
    return semantics->actions_get_final_scan && !semantics->associations_are_events &&
           (semantics->transitions_fire_next_scan || !semantics->initial_steps_are_not_entered);
}

static bool is_control_apart_from(const Expansion *expansion, const Footprint *footprint) {
    for (uint32_t i = 0; i < expansion->chart->actions.count; i++) {
        const ActionPlan *action = &expansion->actions[i];
        const Variable *variable = plain_variable_of(action->action);
        const Variable *stored = stored_flag_of(expansion->cases->plan->unit, action->action);
        if ((action->action->is_variable && !variable) ||
            (variable && footprint_touches(footprint, variable)) ||
            (stored && footprint_touches(footprint, stored)))
            return false;
        EACH (use, action->uses)
            if (!body_is_constant(&use->association->duration))
                return false;
    }
    return true;
}

bool control_can_come_first(const Expansion *expansion) {
    const Chart *chart = expansion->chart;
    EACH (step, chart->steps)
        EACH (association, step->associations) {
            const Body *body = &chart->actions.items[association->action].body;
            if ((association->qualifier == QUALIFIER_ENTRY ||
                 association->qualifier == QUALIFIER_ACTIVE) &&
                !is_control_apart_from(expansion, footprint_of(expansion->cases->plan, body)))
                return false;
        }
    return true;
}
