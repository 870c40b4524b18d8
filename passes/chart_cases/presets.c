// A step whose time is only ever compared with one constant does without its T. It gets a timer of
// its own, with that constant as the preset:
//
//     Mix.T >= T#30s    becomes    Mix_timer.Q    after    Mix_timer(IN := state = Mix, PT :=
//     T#30s)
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

// Comparisons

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
    const Quad *load = body_quad(body, time);
    const Quad *member = body_quad(body, load->a);
    const Quad *whole = body_quad(body, member->a);
    Preset preset = preset_of_value(body, is_mirrored ? quad->a : quad->b);
    if (!preset.source || load->op != OP_LOAD || member->op != OP_MEMBER ||
        whole->op != OP_VARIABLE)
        return (TimeTest){};
    return (TimeTest){whole->variable, time, preset, quad->op == OP_LESS || quad->op == OP_GREATER};
}

bool body_tests_time(const Body *body, const Step *step) {
    EACH (quad, body->quads)
        if (time_test_at(body, quad).step == step->variable)
            return true;
    return false;
}

Value test_by_timer(Expansion *expansion, const Body *body, const Quad *quad) {
    TimeTest test = time_test_at(body, quad);
    for (uint32_t i = 0; test.step && i < expansion->chart->steps.count; i++) {
        const StepPlan *step = &expansion->steps[i];
        if (step->step->variable != test.step || !step->preset_timer)
            continue;
        Value is_over = read_timer(expansion, step->preset_timer, "Q");
        return test.is_negated ? build_not(expansion->builder, is_over) : is_over;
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
        comparands->reads += uses[test.time] == 1 && uses[body_quad(guard, test.time)->a] == 1;
    }
}

static bool may_lose_time(const CasePlan *plan, uint32_t index) {
    const Survey *survey = plan->unit->survey;
    const Step *step = &plan->chart->steps.items[index];
    if (!step->variable->owner || step_has_member(step, STEP_TOO_SHORT) ||
        step->times[STEP_DELAY].blocks.count || step_leads_to_itself(&plan->steps[index]))
        return false;
    if (survey->settings->like)
        return !translation_has_step_time(survey->settings->like, step->variable);
    return plan->dialect->semantics && !survey->project->keeps_step_times;
}

// A timer that has just been started is never done, so the preset cannot be zero.
static Preset preset_of_step(const CasePlan *plan, uint32_t index) {
    const Step *step = &plan->chart->steps.items[index];
    Comparands comparands = {.are_alike = true};
    if (!may_lose_time(plan, index))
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
void find_presets(CasePlan *plan) {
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
