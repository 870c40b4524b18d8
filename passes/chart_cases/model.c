// Builds both forms of a chart once more, to be proved equal. The code that builds them is the same
// as for the project, and so is every decision. Only the user's code is replaced, by unknown
// functions, so that the proof is small and holds whatever loops, calls and pointers that code has.
//
// All that the user's code can read or write is one number, `world`. An action is
//
//     world := f(world, Fill.X, valve);  valve := g(world, Fill.X, valve);
//
// with functions of its own, and with those of the chart's variables that its footprint touches. So
// two forms agree only if they run the same actions in the same order on the same values.
#include "passes/chart_cases/model.h"

#include "passes/chart_cases/cases.h"

// The pins of ChartClaim.unknown.
typedef enum Pin {
    PIN_FUNCTION, // which of the unknown functions is meant
    PIN_SEEN,     // all that it has been given so far
    PIN_FLAG,
    PIN_TIME,
    PIN_NUMBER_RESULT,
    PIN_FLAG_RESULT,
    PIN_TIME_RESULT,
    PIN_COUNT
} Pin;

static const struct {
    const char *name;
    TypeKind kind;
    Section section;
} pins[PIN_COUNT] = {
    [PIN_FUNCTION] = {"function", TYPE_DINT, SECTION_INPUT},
    [PIN_SEEN] = {"seen", TYPE_DINT, SECTION_INPUT},
    [PIN_FLAG] = {"flag", TYPE_BOOL, SECTION_INPUT},
    [PIN_TIME] = {"time", TYPE_TIME, SECTION_INPUT},
    [PIN_NUMBER_RESULT] = {"number result", TYPE_DINT, SECTION_OUTPUT},
    [PIN_FLAG_RESULT] = {"flag result", TYPE_BOOL, SECTION_OUTPUT},
    [PIN_TIME_RESULT] = {"time result", TYPE_TIME, SECTION_OUTPUT},
};

struct Model {
    const CasePlan *plan;
    Project *project;
    Arena *scratch;
    Pou *frame;   // declares the variables
    Pou *unknown; // and `functions` is its instance
    Variable *functions, *world;
    Variable *has_faulted; // a condition has stopped the program
    Map copies;            // by the project's variable
    Map requests;          // how often the present form has asked for each name
    Map function_numbers;  // by body
    ChartClaim *claim;
};

static Variable *declare(Model *model, Pou *pou, const char *name, const Type *type,
                         Section section) {
    return project_add_variable(model->project, pou, project_name(model->project, name), type,
                                section);
}

static Variable *share(Model *model, Variable *variable) {
    if (variable->section != SECTION_TEMP)
        PUSH(&model->project->arena, model->claim->shared, variable);
    return variable;
}

Variable *model_variable(Model *model, const Type *type, Section section, const char *text) {
    Names *names = &model->project->names;
    const Name *stem = name_format(names, "%s %s", section_keyword(section), text);
    uint64_t earlier = map_slot(model->scratch, &model->requests, (uintptr_t)stem->key)->number++;
    const Name *name = name_format(names, "%s %u", stem->text, (unsigned)earlier);
    Variable *known = scope_find(&model->frame->scope, name);
    return known ? share(model, known) : declare(model, model->frame, name->text, type, section);
}

Variable *model_copy(Model *model, const Variable *original) {
    Variable *copy = map_get(&model->copies, original);
    if (copy)
        return copy;
    const char *name = arena_format(model->scratch, "%s %u", original->name->text, original->id);
    copy = declare(model, model->frame, name, original->type, SECTION_LOCAL);
    copy->initial = original->initial;
    map_put(model->scratch, &model->copies, original, copy);
    return copy;
}

// Unknown functions

typedef struct StandIn {
    Expansion *expansion;
    Model *model;
    Value function, seen;
} StandIn;

static Value result_of(const StandIn *stand_in, Pin pin) {
    Builder *builder = stand_in->expansion->builder;
    const Model *model = stand_in->model;
    return build_load(builder, build_member(builder, build_variable(builder, model->functions),
                                            model->unknown->scope.variables.items[pin]));
}

// Gives the function one more argument, which is a BOOL, a TIME or NO_VALUE.
static void give(StandIn *stand_in, Value argument) {
    Builder *builder = stand_in->expansion->builder;
    const Model *model = stand_in->model;
    Variable *const *inputs = model->unknown->scope.variables.items;
    TypeKind kind = builder_quad(builder, argument)->type->kind;
    Value flag = kind == TYPE_BOOL ? argument : build_bool(builder, false);
    Value time = kind == TYPE_TIME ? argument : build_integer(builder, type_basic(TYPE_TIME), 0);
    Binding bindings[] = {{inputs[PIN_FUNCTION], stand_in->function},
                          {inputs[PIN_SEEN], stand_in->seen},
                          {inputs[PIN_FLAG], flag},
                          {inputs[PIN_TIME], time}};
    build_call(builder, model->unknown, build_variable(builder, model->functions), bindings,
               COUNT_OF(bindings));
    stand_in->seen = result_of(stand_in, PIN_NUMBER_RESULT);
}

typedef VECTOR(const Variable *) Variables;

// The variables of the project that the chart writes and that the model has copies of, if the body
// may touch them.
static Variables touched_variables(const Model *model, const Body *body) {
    const CasePlan *plan = model->plan;
    const Footprint *footprint = footprint_of(plan, body);
    Variables touched = {};
    EACH (action, plan->chart->actions) {
        const Variable *variables[] = {plain_variable_of(action),
                                       stored_flag_of(plan->unit, action)};
        for (size_t i = 0; i < COUNT_OF(variables); i++)
            if (variables[i] && footprint_touches(footprint, variables[i]))
                PUSH(model->scratch, touched, variables[i]);
    }
    return touched;
}

// What a condition sees of the time of a timeless step. With a preset, that is only whether the
// time is over while the step is active.
static Value time_as_seen(Expansion *expansion, const StepPlan *step, Preset preset) {
    if (step->preset_timer)
        return read_timer(expansion, step->preset_timer, "Q");
    Value time = expansion->form->time(expansion, step);
    if (!preset.source)
        return time;
    Value is_over =
        build_binary(expansion->builder, OP_GREATER_EQUAL, time, build_preset(expansion, preset));
    return condition_and(expansion, is_over, step_read(expansion, step, STEP_X));
}

static void give_step(StandIn *stand_in, const Body *body, uint32_t index) {
    Expansion *expansion = stand_in->expansion;
    const CasePlan *plan = stand_in->model->plan;
    const StepPlan *step = &expansion->steps[index];
    if (!plan->is_timeless[index]) {
        for (StepMember member = STEP_X; step_has_member(step->step, member); member++)
            give(stand_in, step_read(expansion, step, member));
        return;
    }
    if (plan->is_shown[index])
        give(stand_in, step_read(expansion, step, STEP_X));
    if (body_reads_time(body, step->step))
        give(stand_in, time_as_seen(expansion, step, plan->presets[index]));
}

static StandIn apply_function_of(Expansion *expansion, const Body *body, Value state) {
    Model *model = expansion->unit->model;
    Builder *builder = expansion->builder;
    MapValue *number = map_slot(model->scratch, &model->function_numbers, (uintptr_t)body);
    number->number = number->number ? number->number : model->function_numbers.count;
    StandIn stand_in = {expansion, model,
                        build_integer(builder, type_basic(TYPE_DINT), (int64_t)number->number),
                        build_read(builder, model->world)};
    give(&stand_in, state);
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++)
        if (body_sees_step(model->plan, body, expansion->steps[i].step))
            give_step(&stand_in, body, i);
    Variables touched = touched_variables(model, body);
    EACH (variable, touched)
        give(&stand_in, build_read(builder, model_copy(model, *variable)));
    return stand_in;
}

static Value next_flag(StandIn *stand_in) {
    give(stand_in, NO_VALUE);
    return result_of(stand_in, PIN_FLAG_RESULT);
}

// A variable that is written in one place only is written by its own association.
static void have_effect(StandIn *stand_in, const Body *body) {
    Model *model = stand_in->model;
    Builder *builder = stand_in->expansion->builder;
    Variables touched = touched_variables(model, body);
    build_write(builder, model->world, stand_in->seen);
    EACH (variable, touched)
        if (((*variable)->flags & VARIABLE_GENERATED) ||
            survey_usage(model->plan->unit->survey, *variable).writes > 1 ||
            (*variable)->owner != model->plan->unit->pou)
            build_write(builder, model_copy(model, *variable), next_flag(stand_in));
}

static TypeKind result_kind(const Body *body) {
    EACH (quad, body->quads)
        if (quad->op == OP_RETURN && quad->a)
            return body_quad(body, quad->a)->type->kind;
    return TYPE_VOID;
}

static Value rival_holds(Expansion *expansion, const Body *guard) {
    if (body_is_constant(guard))
        return splice_body(expansion, guard, NO_VALUE);
    StandIn stand_in = apply_function_of(expansion, guard, NO_VALUE);
    return result_of(&stand_in, PIN_FLAG_RESULT);
}

// The premise says that a condition is false while an unranked rival's is true.
static Value unless_rival_holds(Expansion *expansion, const Body *guard, Value holds) {
    const CasePlan *plan = expansion->unit->model->plan;
    const Transition *all = plan->chart->transitions.items;
    for (uint32_t i = 0; i < plan->chart->transitions.count; i++) {
        Numbers rivals = &all[i].guard == guard ? unranked_rivals(plan, i) : (Numbers){};
        EACH (rival, rivals) {
            const Body *other = &all[*rival].guard;
            holds = condition_and_not(expansion, holds, rival_holds(expansion, other));
        }
    }
    return holds;
}

static Variable *plain_variable_written_by(const Chart *chart, const Body *body) {
    EACH (action, chart->actions)
        if (&action->body == body)
            return plain_variable_of(action);
    return NULL;
}

Value model_stand_in(Expansion *expansion, const Body *body, Value state) {
    Model *model = expansion->unit->model;
    Builder *builder = expansion->builder;
    const Variable *plain = state ? plain_variable_written_by(expansion->chart, body) : NULL;
    if (plain) {
        build_write(builder, model_copy(model, plain), state);
        return NO_VALUE;
    }
    Preset named_constant = preset_of_duration(body);
    if (named_constant.source)
        return build_preset(expansion, named_constant);
    StandIn stand_in = apply_function_of(expansion, body, state);
    TypeKind kind = result_kind(body);
    Value result = result_of(&stand_in, kind == TYPE_BOOL ? PIN_FLAG_RESULT : PIN_TIME_RESULT);
    if (kind == TYPE_VOID || footprint_of(model->plan, body)->has_effect) {
        have_effect(&stand_in, body);
    } else if (!may_run_while_disabled(body)) {
        Value before = build_read(builder, model->has_faulted);
        build_write(builder, model->has_faulted,
                    build_binary(builder, OP_OR, before, next_flag(&stand_in)));
    }
    if (kind == TYPE_VOID)
        return NO_VALUE;
    return kind == TYPE_BOOL ? unless_rival_holds(expansion, body, result) : result;
}

// The claim

static Pou *new_block(Model *model, const char *name) {
    Pou *block =
        project_new_pou(model->project, NULL, POU_BLOCK, project_name(model->project, name));
    block->base = model->frame;
    return block;
}

static void declare_frame(Model *model) {
    model->unknown = new_block(model, "unknown function");
    for (Pin pin = 0; pin < PIN_COUNT; pin++)
        declare(model, model->unknown, pins[pin].name, type_basic(pins[pin].kind),
                pins[pin].section);
    Pou *frame = model->frame = new_block(model, "chart");
    model->functions = declare(model, frame, "functions", model->unknown->type, SECTION_LOCAL);
    model->world =
        share(model, declare(model, frame, "world", type_basic(TYPE_DINT), SECTION_LOCAL));
    model->has_faulted =
        share(model, declare(model, frame, "has faulted", type_basic(TYPE_BOOL), SECTION_LOCAL));
}

// The flags of stored actions belong to the POU rather than to one chart, and are there already.
static void copy_action_variables(Model *model, Unit *unit) {
    EACH (action, model->plan->chart->actions) {
        const Variable *stored = stored_flag_of(model->plan->unit, action);
        if (stored)
            map_put(model->scratch, &unit->stored, action->name->key,
                    share(model, model_copy(model, stored)));
        if (plain_variable_of(action))
            share(model, model_copy(model, plain_variable_of(action)));
    }
}

static const Pou *build_form(Model *model, Expansion *expansion, const char *name) {
    Pou *block = new_block(model, name);
    Builder builder = builder_start(&model->project->arena, &block->body);
    model->requests = (Map){};
    expansion->builder = &builder;
    expand_chart(expansion);
    expansion->builder = NULL;
    builder_finish(&builder);
    return block;
}

static const Pou *answer_with(Model *model, Pou *pou, Builder *builder, Value truth) {
    pou->result = declare(model, pou, "it holds", type_basic(TYPE_BOOL), SECTION_OUTPUT);
    build_write(builder, pou->result, truth ? truth : build_bool(builder, true));
    builder_finish(builder);
    return pou;
}

static SequenceClaim claim_sequence(Model *model, Pou *relation, Expansion *equations,
                                    Expansion *cases, uint32_t index) {
    const CasePlan *plan = model->plan;
    const StateVariables *variables = &cases->cases->sequences[index];
    Variable *holds = declare(model, relation, arena_format(model->scratch, "sequence %u", index),
                              type_basic(TYPE_BOOL), SECTION_OUTPUT);
    build_write(cases->builder, holds, relate_sequence(equations, cases, index));
    SequenceClaim claim = {variables->state, variables->next, .holds = holds};
    EACH (step, plan->sequences.items[index].steps)
        if (plan->is_shown[*step] && !plan->is_timeless[*step])
            PUSH(&model->project->arena, claim.steps,
                 model_copy(model, plan->chart->steps.items[*step].variable));
    return claim;
}

static const Pou *state_relation(Model *model, Expansion *equations, Expansion *cases) {
    Pou *block = new_block(model, "relation");
    block->provenance = PROVENANCE_STANDARD; // so that it subtracts times as a TON does
    Builder builder = builder_start(&model->project->arena, &block->body);
    equations->builder = cases->builder = &builder;
    for (uint32_t i = 0; i < model->plan->sequences.count; i++) {
        SequenceClaim sequence = claim_sequence(model, block, equations, cases, i);
        PUSH(&model->project->arena, model->claim->sequences, sequence);
    }
    Value holds = relate_actions(equations, cases);
    equations->builder = cases->builder = NULL;
    return answer_with(model, block, &builder, holds);
}

// This alone has the real conditions.
static const Pou *state_premise(Model *model) {
    const CasePlan *plan = model->plan;
    const Transition *all = plan->chart->transitions.items;
    Pou *method = project_new_pou(model->project, plan->unit->pou, POU_METHOD,
                                  project_name(model->project, "premise"));
    Builder builder = builder_start(&model->project->arena, &method->body);
    Expansion expansion = {.unit = plan->unit, .builder = &builder};
    Value holds = NO_VALUE;
    for (uint32_t i = 0; i < plan->chart->transitions.count; i++) {
        Numbers rivals = unranked_rivals(plan, i);
        EACH (rival, rivals) {
            Value first = splice_body(&expansion, &all[*rival].guard, NO_VALUE);
            Value both =
                condition_and(&expansion, first, splice_body(&expansion, &all[i].guard, NO_VALUE));
            holds = condition_and(&expansion, holds, build_not(&builder, both));
        }
    }
    return answer_with(model, method, &builder, holds);
}

ChartClaim claim_case(Unit *unit, const CasePlan *plan) {
    ChartClaim claim = {.pou = plan->pou, .step_count = plan->chart->steps.count};
    Model model = {plan, unit->project, unit->scratch, .claim = &claim};
    declare_frame(&model);
    Unit modelled = {unit->project, unit->scratch, model.frame, .model = &model};
    copy_action_variables(&model, &modelled);
    Expansion equations = {&modelled, &equation_form, .chart = plan->chart};
    Expansion cases = {&modelled, .chart = plan->chart};
    choose_case_form(&cases, plan);
    claim.equations = build_form(&model, &equations, "equations");
    claim.cases = build_form(&model, &cases, "cases");
    claim.relation = state_relation(&model, &equations, &cases);
    claim.premise = state_premise(&model);
    claim.unknown = model.unknown;
    for (uint32_t i = 0; i < plan->chart->actions.count; i++)
        claim.drives_in_each_scan |=
            cases.actions[i].follows_steps && cases.actions[i].action->is_variable;
    for (uint32_t i = 0; i < plan->sequences.count; i++)
        if (plan->sequences.items[i].steps.count > plan->sequences.items[claim.longest].steps.count)
            claim.longest = i;
    return claim;
}
