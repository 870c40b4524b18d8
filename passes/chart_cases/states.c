// The enumeration and the variables of each sequence, and the tests on steps that they answer.
#include "passes/chart_cases/cases.h"

#include "ir/chart_state.h"

// The first sequence has no number.
static const char *numbered(Arena *arena, const char *name, uint32_t sequence) {
    return sequence ? arena_format(arena, "%s_%u", name, sequence + 1) : name;
}

const char *enumeration_name(Arena *arena, const Pou *pou, uint32_t sequence) {
    return numbered(arena,
                    arena_format(arena, "%s_%s", pou_unit(pou)->name->text,
                                 pou->owner ? pou->name->text : "state"),
                    sequence);
}

static void add_enumerator(Project *project, Type *type, const Name *name, Comments comments) {
    PUSH(&project->arena, type->enumerators,
         (Enumerator){name, .value.value.bits = type->enumerators.count, .comments = comments});
}

static Comments remark(Project *project, const char *text) {
    Comments comments = {};
    PUSH(&project->arena, comments, (Comment){text, COMMENT_TRAILING});
    return comments;
}

static const Name *inactive_name(const CasePlan *plan) {
    return project_fresh_name(plan->unit->project, plan->unit->pou, "Inactive");
}

// A model needs the values, but no type of the project's. A dialect without enumerations gets INT.
static const Type *declare_enumeration(Expansion *expansion, uint32_t index) {
    const CasePlan *plan = expansion->cases->plan;
    const Sequence *sequence = &plan->sequences.items[index];
    Project *project = expansion->unit->project;
    Type *type = type_new(&project->arena, TYPE_ENUMERATION, NULL);
    if (sequence->can_be_inactive)
        add_enumerator(project, type, inactive_name(plan), (Comments){});
    EACH (step, sequence->steps) {
        const Variable *variable = plan->chart->steps.items[*step].variable;
        expansion->cases->values[*step] = type->enumerators.count;
        add_enumerator(project, type, variable->name,
                       plan->is_shown[*step] ? (Comments){} : variable->comments);
    }
    if (has_numbered_steps(expansion))
        return type_basic(TYPE_INT);
    if (expansion->unit->model)
        return type;
    const Name *stem =
        name_like(project, enumeration_name(expansion->unit->scratch, plan->pou, index));
    type->name = project_fresh_name(project, plan->unit->pou, stem->text);
    project_add_type(project, type);
    return type;
}

// The name that the variables of a chart start with, or NULL if `state` will do.
static const Name *prefix_of(const CasePlan *plan) {
    bool shares_names = plan->dialect->programs_share_names && plan->pou->kind == POU_PROGRAM;
    return plan->pou->owner || shares_names ? plan->pou->name : NULL;
}

// `<stem>_<word>`, with the end of the stem cut off if the dialect's names are short.
static const char *join_name(const CasePlan *plan, const Name *stem, const char *word) {
    size_t room =
        plan->dialect->longest_name ? plan->dialect->longest_name - strlen(word) - 1 : stem->length;
    return arena_format(plan->unit->scratch, "%.*s_%s", (int)room, stem->text, word);
}

// Such as "state", or "Home_state" for the chart of an action. If the user has a `state` of their
// own, the chart's is "chart_state".
static const char *variable_name(const CasePlan *plan, uint32_t sequence, const char *word) {
    Arena *arena = plan->unit->scratch;
    const char *name = numbered(arena, word, sequence);
    if (prefix_of(plan))
        return join_name(plan, prefix_of(plan), name);
    bool is_taken = project_text_is_taken(plan->unit->project, plan->unit->pou, name);
    return is_taken ? arena_format(arena, "chart_%s", name) : name;
}

// The enumerator needs no type before it if nothing else has its name, not even the step's
// variable.
Constant state_label(const Expansion *expansion, uint32_t step) {
    const CasePlan *plan = expansion->cases->plan;
    if (step == NO_STEP)
        return (Constant){};
    if (has_numbered_steps(expansion))
        return (Constant){.value.bits = expansion->cases->values[step]};
    const Variable *variable = plan->chart->steps.items[step].variable;
    bool stands_alone =
        !plan->is_shown[step] && survey_name_is_unique(plan->unit->survey, variable);
    return (Constant){{.bits = expansion->cases->values[step]},
                      .spelling = stands_alone ? variable->name->text : NULL};
}

static Variable *declare_state(Expansion *expansion, uint32_t sequence, const Type *type,
                               const char *word, const char *meaning) {
    Project *project = expansion->unit->project;
    uint32_t initial = expansion->cases->plan->sequences.items[sequence].initial;
    Variable *variable = unit_add_variable(expansion->unit, type, SECTION_LOCAL,
                                           variable_name(expansion->cases->plan, sequence, word));
    Initial start = {INITIAL_CONSTANT, .constant = state_label(expansion, initial)};
    variable->initial = arena_copy(&project->arena, &start, sizeof start);
    variable->comments = remark(project, meaning);
    return variable;
}

static bool has_timed_step(const CasePlan *plan, const Sequence *sequence) {
    EACH (step, sequence->steps)
        if (step_shares_timer(plan, *step))
            return true;
    return false;
}

static void declare_sequence(Expansion *expansion, uint32_t index) {
    const CasePlan *plan = expansion->cases->plan;
    StateVariables *variables = &expansion->cases->sequences[index];
    const Type *type = declare_enumeration(expansion, index);
    variables->state = declare_state(expansion, index, type, "state",
                                     index ? BRANCH_STATE_COMMENT : STATE_COMMENT);
    bool has_prefix = prefix_of(plan); // which makes these names long enough
    if (expansion->semantics->transitions_fire_next_scan)
        variables->next = declare_state(expansion, index, type, has_prefix ? "next" : "next_state",
                                        "the step of the next scan");
    variables->previous =
        unit_add_variable(expansion->unit, type, SECTION_TEMP,
                          variable_name(plan, index, has_prefix ? "previous" : "previous_state"));
    if (has_timed_step(plan, &plan->sequences.items[index]))
        variables->timer = add_named(expansion, plan->chart->timer->type, SECTION_LOCAL,
                                     variable_name(plan, index, "step_timer"));
}

// Whether it shows that a step was left and entered in one scan.
static bool can_tell_repeat(const Step *step) {
    EACH (association, step->associations)
        if (association->qualifier == QUALIFIER_ENTRY || association->qualifier == QUALIFIER_EXIT)
            return true;
    return step_has_member(step, STEP_T);
}

// It takes over the name of a step that has no variable.
static Variable *declare_constant(Expansion *expansion, uint32_t step) {
    const CasePlan *plan = expansion->cases->plan;
    Project *project = expansion->unit->project;
    const Variable *original = plan->chart->steps.items[step].variable;
    const Type *type = type_basic(TYPE_INT);
    Variable *constant = plan->is_shown[step]
                             ? unit_add_variable(expansion->unit, type, SECTION_LOCAL,
                                                 join_name(plan, original->name, "step"))
                             : project_add_variable(project, expansion->unit->pou, original->name,
                                                    type, SECTION_LOCAL);
    Initial value = {INITIAL_CONSTANT, .constant = state_label(expansion, step)};
    constant->initial = arena_copy(&project->arena, &value, sizeof value);
    constant->flags = VARIABLE_CONSTANT | VARIABLE_GENERATED;
    constant->location = original->location;
    constant->comments =
        remark(project, arena_format(&project->arena, STEP_NUMBER_COMMENT "%s",
                                     variables_of_step(expansion, step)->state->name->text));
    for (uint32_t i = 0; !plan->is_shown[step] && i < original->comments.count; i++)
        PUSH(&project->arena, constant->comments, original->comments.items[i]);
    return constant;
}

static void declare_step_time(Expansion *expansion, uint32_t index) {
    const CasePlan *plan = expansion->cases->plan;
    StepPlan *step = &expansion->steps[index];
    const Name *name = step->step->variable->name;
    if (plan->presets[index].source)
        step->preset_timer = add_named(expansion, expansion->chart->timer->type, SECTION_LOCAL,
                                       join_name(plan, name, "timer"));
    // In a model, what is left of a timeless step is a variable apart from that of the equations.
    if (plan->is_timeless[index] && expansion->unit->model)
        step->variable =
            unit_add_variable(expansion->unit, step->variable->type, SECTION_LOCAL,
                              arena_format(expansion->unit->scratch, "flag of %s", name->text));
}

void declare_states(Expansion *expansion) {
    CaseForm *cases = expansion->cases;
    Section section =
        expansion->semantics->transitions_fire_next_scan ? SECTION_LOCAL : SECTION_TEMP;
    for (uint32_t i = 0; i < cases->plan->sequences.count; i++)
        declare_sequence(expansion, i);
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++) {
        StepPlan *step = &expansion->steps[i];
        if (step_leads_to_itself(step) && can_tell_repeat(step->step))
            cases->repeats[i] =
                add_flag(expansion, section, step->step->variable->name->text, "repeats");
        if (has_numbered_steps(expansion) && !expansion->unit->model)
            cases->constants[i] = declare_constant(expansion, i);
        declare_step_time(expansion, i);
        if (!cases->plan->is_shown[i])
            step->variable = NULL;
    }
}

Value state_constant(Expansion *expansion, const Variable *state, uint32_t step) {
    if (step != NO_STEP && expansion->cases->constants[step])
        return build_read(expansion->builder, expansion->cases->constants[step]);
    Constant label = state_label(expansion, step);
    Value constant = build_constant(expansion->builder, state->type, label.value);
    spell_constant(expansion, constant, label.spelling);
    return constant;
}

Value state_compare(Expansion *expansion, Variable *state, Op op, uint32_t step) {
    Value value = build_read(expansion->builder, state);
    return build_binary(expansion->builder, op, value, state_constant(expansion, state, step));
}

Variable *previous_state(StateVariables *variables) {
    variables->is_previous_read = true;
    return variables->previous;
}

// `state = step` or `state <> step`, which within an arm of the same sequence is known.
static Value is_now(Expansion *expansion, Op op, uint32_t step) {
    StateVariables *variables = variables_of_step(expansion, step);
    uint32_t arm = expansion->arm ? step_index(expansion, expansion->arm) : NO_STEP;
    if (arm != NO_STEP && variables_of_step(expansion, arm) == variables)
        return build_bool(expansion->builder, (arm == step) == (op == OP_EQUAL));
    return state_compare(expansion, variables->state, op, step);
}

static Value was_before(Expansion *expansion, Op op, uint32_t step) {
    return state_compare(expansion, previous_state(variables_of_step(expansion, step)), op, step);
}

static Value has_begun(Expansion *expansion, uint32_t step) {
    if (!expansion->steps[step].incoming.count)
        return NO_VALUE;
    Value is_active = is_now(expansion, OP_EQUAL, step);
    return condition_and(expansion, is_active, was_before(expansion, OP_NOT_EQUAL, step));
}

static Value has_ended(Expansion *expansion, uint32_t step) {
    if (!expansion->steps[step].outgoing.count)
        return NO_VALUE;
    Value was_active = was_before(expansion, OP_EQUAL, step);
    return condition_and(expansion, was_active, is_now(expansion, OP_NOT_EQUAL, step));
}

static Value or_repeats(Expansion *expansion, uint32_t step, Value condition) {
    return condition_or(expansion, condition,
                        read_flag(expansion, expansion->cases->repeats[step]));
}

Value test_state(Expansion *expansion, const StepPlan *step, StepTest test) {
    uint32_t index = step_index(expansion, step);
    switch (test) {
    case STEP_IS_REACHED:
        return or_repeats(expansion, index, has_begun(expansion, index));
    case STEP_IS_LEFT:
        return or_repeats(expansion, index, has_ended(expansion, index));
    case STEP_HAS_BEGUN:
        Value begun = or_at_start(expansion, step, has_begun(expansion, index));
        return begun ? begun : build_bool(expansion->builder, false);
    case STEP_HAS_ENDED:
        return has_ended(expansion, index);
    case STEP_IS_OR_WAS_ACTIVE:
        Value is_active = is_now(expansion, OP_EQUAL, index);
        return condition_or(expansion, is_active,
                            step->outgoing.count ? was_before(expansion, OP_EQUAL, index)
                                                 : NO_VALUE);
    default:
        return is_now(expansion, OP_EQUAL, index);
    }
}

void emit_previous_states(Expansion *expansion) {
    Builder *builder = expansion->builder;
    for (uint32_t i = 0; i < expansion->cases->plan->sequences.count; i++) {
        StateVariables *variables = &expansion->cases->sequences[i];
        variables->previous_store =
            build_write(builder, variables->previous, build_read(builder, variables->state));
    }
}

static bool is_other(const Variable *variable, void *unwanted) {
    return variable != unwanted;
}

void drop_unread_previous_states(Expansion *expansion) {
    for (uint32_t i = 0; i < expansion->cases->plan->sequences.count; i++) {
        StateVariables *variables = &expansion->cases->sequences[i];
        if (variables->is_previous_read)
            continue;
        quad_remove(builder_quad(expansion->builder, variables->previous_store));
        scope_filter(&expansion->unit->project->arena, &expansion->unit->pou->scope, is_other,
                     variables->previous);
    }
}

void emit_step_flags(Expansion *expansion) {
    expansion->heading = "Step flags, which are only there to be read";
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++) {
        const StepPlan *step = &expansion->steps[i];
        if (!step->variable)
            continue;
        begin_statement(expansion, step->step->variable->location, NULL);
        step_write(expansion, step, STEP_X, is_now(expansion, OP_EQUAL, i));
    }
    expansion->heading = NULL;
}
