// A step whose time only its own transitions and qualifiers read does without its T, and they ask a
// timer instead. If they all compare it with one constant, the step has a timer with that preset:
//
//     Mix.T >= T#30s       becomes    Mix_timer.Q
//     Mix.T > mix_time     becomes    step_timer.ET > mix_time
//
// Q cannot stand for `T > preset`, which is false in a scan that meets the preset exactly, nor for
// a comparison with a variable, since Q stays TRUE when its preset is raised.
#include "passes/chart_cases/cases.h"
#include "passes/chart_cases/model.h"

#include "ir/chart_state.h"

// Constant durations

static Preset preset_of_value(const Body *body, Value value) {
    const Quad *quad = body_quad(body, value);
    if (quad->type->kind != TYPE_TIME)
        return (Preset){};
    if (quad->op == OP_CONSTANT)
        return (Preset){quad, quad->constant.integer};
    const Quad *source = body_quad(body, quad->a);
    if (quad->op != OP_LOAD || source->op != OP_VARIABLE)
        return (Preset){};
    const Variable *variable = variable_storage(source->variable);
    const Initial *initial = variable->initial;
    bool is_fixed = (variable->flags & VARIABLE_CONSTANT) && !variable_is_pin(variable) &&
                    !variable->startup && initial && initial->kind == INITIAL_CONSTANT &&
                    !initial->constant.is_unknown;
    return is_fixed ? (Preset){source, initial->constant.value.integer} : (Preset){};
}

Preset preset_of_duration(const Body *duration) {
    if (duration->blocks.count != 1 || !may_run_while_disabled(duration))
        return (Preset){};
    return preset_of_value(duration, LAST(duration->quads).a);
}

Value build_preset(Expansion *expansion, Preset preset) {
    Builder *builder = expansion->builder;
    if (preset.source->op == OP_VARIABLE && !expansion->unit->model)
        return build_read(builder, preset.source->variable);
    Value constant = build_integer(builder, type_basic(TYPE_TIME), preset.duration);
    if (preset.source->op == OP_CONSTANT)
        builder_quad(builder, constant)->origin = preset.source->origin;
    return constant;
}

// Conditions

// For a load such as that of `Mix.T`, the variable Mix. NULL for any other quadruple.
static const Variable *owner_of_time(const Body *body, const Quad *load) {
    const Quad *member = body_quad(body, load->a);
    const Quad *whole = body_quad(body, member->a);
    bool is_time = load->op == OP_LOAD && load->type->kind == TYPE_TIME &&
                   member->op == OP_MEMBER && whole->op == OP_VARIABLE;
    return is_time ? whole->variable : NULL;
}

// A quadruple that says `step.T >= preset`, or the opposite.
typedef struct TimeTest {
    const Variable *step; // NULL for any other quadruple
    Value time;           // the load of its T
    Preset preset;
    bool is_negated;
} TimeTest;

static TimeTest time_test_at(const Body *body, const Quad *quad) {
    bool is_mirrored = quad->op == OP_LESS_EQUAL || quad->op == OP_GREATER;
    if (!is_mirrored && quad->op != OP_GREATER_EQUAL && quad->op != OP_LESS)
        return (TimeTest){};
    Value time = is_mirrored ? quad->b : quad->a;
    const Variable *step = owner_of_time(body, body_quad(body, time));
    Preset preset = preset_of_value(body, is_mirrored ? quad->a : quad->b);
    if (!step || !preset.source)
        return (TimeTest){};
    return (TimeTest){step, time, preset, quad->op == OP_LESS || quad->op == OP_GREATER};
}

bool body_reads_time(const Body *body, const Step *step) {
    EACH (quad, body->quads)
        if (owner_of_time(body, quad) == step->variable)
            return true;
    return false;
}

Value ask_timer(Expansion *expansion, const Body *body, const Quad *quad) {
    TimeTest test = time_test_at(body, quad);
    const Variable *read = owner_of_time(body, quad);
    for (uint32_t i = 0; (test.step || read) && i < expansion->chart->steps.count; i++) {
        const StepPlan *step = &expansion->steps[i];
        if (step->step->variable == read && !step->preset_timer &&
            expansion->cases->plan->is_timeless[i])
            return time_in_state(expansion, step);
        if (step->step->variable == test.step && step->preset_timer) {
            Value is_over = read_timer(expansion, step->preset_timer, "Q");
            return test.is_negated ? build_not(expansion->builder, is_over) : is_over;
        }
    }
    return NO_VALUE;
}

// The choice

// What the time of one step is compared with.
typedef struct Comparands {
    Preset first;
    bool are_alike; // each is the same constant as the first
    uint32_t reads; // of T, by those comparisons that stand in conditions
} Comparands;

// Two names for one value are not alike, for someone may want to change one of them.
static void add_comparand(Comparands *comparands, Preset preset) {
    if (!comparands->first.source)
        comparands->first = preset;
    const Quad *first = comparands->first.source;
    comparands->are_alike &=
        preset.source && preset.duration == comparands->first.duration &&
        preset.source->op == first->op &&
        (first->op == OP_CONSTANT || preset.source->variable == first->variable);
}

static void add_condition(Arena *arena, Comparands *comparands, const Body *guard,
                          const Step *step) {
    const uint32_t *uses = body_count_uses(arena, guard);
    EACH (quad, guard->quads) {
        TimeTest test = time_test_at(guard, quad);
        if (test.step != step->variable)
            continue;
        add_comparand(comparands, test.preset);
        comparands->reads += uses[test.time] == 1;
    }
}

// The proof that unranked branches exclude each other looks at the condition of a join even while
// one of its steps is not active, and then only T has that step's time.
static bool is_unranked_join(const CasePlan *plan, const Transition *transition) {
    bool has_rival = false;
    EACH (source, transition->sources)
        has_rival |= plan->steps[*source].outgoing.count > 1;
    return has_rival && transition->sources.count > 1 &&
           !transition_excludes_others(&plan->unit->project->semantics, transition);
}

// How often the step's own conditions read its T, and do nothing else with it.
static uint32_t count_own_reads(const CasePlan *plan, uint32_t index) {
    uint32_t count = 0;
    EACH (transition, plan->steps[index].outgoing) {
        const Body *guard = &plan->chart->transitions.items[*transition].guard;
        if (is_unranked_join(plan, &plan->chart->transitions.items[*transition]))
            continue;
        const uint32_t *uses = body_count_uses(plan->unit->scratch, guard);
        EACH (quad, guard->quads)
            count += owner_of_time(guard, quad) == plan->chart->steps.items[index].variable &&
                     uses[quad->a] == 1;
    }
    return count;
}

static bool may_lose_time(const CasePlan *plan, uint32_t index) {
    const Survey *survey = plan->unit->survey;
    const Step *step = &plan->chart->steps.items[index];
    if (!step_has_member(step, STEP_T) || step_has_member(step, STEP_TOO_SHORT) ||
        !step->variable->owner ||
        count_own_reads(plan, index) != survey_usage(survey, step->variable).wider_uses)
        return false;
    if (survey->settings->like)
        return !translation_has_step_time(survey->settings->like, step->variable);
    return plan->dialect->semantics && !survey->project->keeps_step_times;
}

// A timer that has just been started is never done, so the preset cannot be zero.
static Preset preset_of_step(const CasePlan *plan, uint32_t index) {
    const Step *step = &plan->chart->steps.items[index];
    Comparands comparands = {.are_alike = true};
    if (!plan->is_timeless[index] || step->times[STEP_DELAY].blocks.count ||
        step_leads_to_itself(&plan->steps[index]))
        return (Preset){};
    EACH (transition, plan->steps[index].outgoing)
        add_condition(plan->unit->scratch, &comparands,
                      &plan->chart->transitions.items[*transition].guard, step);
    EACH (association, step->associations)
        if (association_reads_time(&plan->unit->project->semantics, association))
            add_comparand(&comparands, preset_of_duration(&association->duration));
    bool suffices = comparands.are_alike && comparands.first.duration > 0 &&
                    comparands.first.duration <= LONGEST_STEP_TIME &&
                    comparands.reads == survey_usage(plan->unit->survey, step->variable).wider_uses;
    return suffices ? comparands.first : (Preset){};
}

// If one step needs the timer of its sequence, that serves the others too.
void plan_times(CasePlan *plan) {
    plan->is_timeless = NEW_ARRAY(plan->unit->scratch, bool, plan->chart->steps.count);
    for (uint32_t i = 0; i < plan->chart->steps.count; i++)
        plan->is_timeless[i] = may_lose_time(plan, i);
    plan->presets = NEW_ARRAY(plan->unit->scratch, Preset, plan->chart->steps.count);
    EACH (sequence, plan->sequences) {
        bool all_have_one = true;
        EACH (step, sequence->steps)
            if (all_have_one && step_has_member(&plan->chart->steps.items[*step], STEP_T)) {
                plan->presets[*step] = preset_of_step(plan, *step);
                all_have_one = plan->presets[*step].source;
            }
        EACH (step, sequence->steps)
            if (!all_have_one)
                plan->presets[*step] = (Preset){};
    }
}
