// Suits calls and functions to a dialect in which a function's pins have no start values, and each
// must be given. So must each input of a timer or a counter.
#include "passes/legalise/steps.h"

static bool must_be_given(const Pou *callee, const Variable *pin) {
    if (callee->kind == POU_FUNCTION)
        return variable_is_pin(pin) && pou_is_written(callee) && !name_is(pin->name, "ENO");
    return pin->section == SECTION_INPUT && callee->provenance == PROVENANCE_STANDARD;
}

static Value value_given(const Body *body, const Quad *call, const Variable *pin) {
    Value link = call_argument(body, call, pin);
    return link ? body_quad(body, link)->a : NO_VALUE;
}

// A proof's source gets only the start values, which its functions are about to lose.
static bool is_to_be_added(const Body *body, const Quad *call, const Variable *pin,
                           bool is_repeated) {
    return must_be_given(call->callee, pin) && !value_given(body, call, pin) &&
           (!is_repeated || (pin->initial && pin->section == SECTION_INPUT && !call->a));
}

static bool lacks_pin(const Body *body, const Quad *quad, bool is_repeated) {
    if (quad->op == OP_CALL)
        EACH (pin, quad->callee->scope.variables)
            if (is_to_be_added(body, quad, *pin, is_repeated))
                return true;
    return false;
}

// What the pin would have had: an instance's last value, or else its start value.
static Value default_for(Rewriter *rewriter, const Quad *call, Variable *pin) {
    Builder *builder = rewriter->builder;
    const Type *type = type_resolve(pin->type);
    if (call->a)
        return build_load(builder, build_member(builder, call->a, pin));
    if (pin->section == SECTION_INPUT && type_is_elementary(type) && !type_is(type, CLASS_STRING))
        return build_start_value(builder, pin);
    if (pin->section != SECTION_INPUT)
        return rewriter_temporary(rewriter, "unused", type);
    Project *project = rewriter->project;
    const Name *name = project_derived_name(project, rewriter->pou, pin->name, "_default");
    Variable *spare = project_add_variable(project, rewriter->pou, name, type, SECTION_TEMP);
    spare->initial = pin->initial;
    return build_read(builder, spare);
}

static Value complete_call(Rewriter *rewriter, Quad *quad) {
    bool is_repeated = *(const bool *)rewriter->context;
    Builder *builder = rewriter->builder;
    if (!lacks_pin(builder->body, quad, is_repeated))
        return NO_VALUE;
    VECTOR(Binding) bindings = {};
    EACH (pin, quad->callee->scope.variables) {
        Value value = is_to_be_added(builder->body, quad, *pin, is_repeated)
                          ? default_for(rewriter, quad, *pin)
                          : value_given(builder->body, quad, *pin);
        if (value)
            PUSH(rewriter->scratch, bindings, (Binding){*pin, value});
    }
    return build_call(builder, quad->callee, quad->a, bindings.items, bindings.count);
}

static bool gives_back(const Variable *variable) {
    return variable->section == SECTION_OUTPUT || variable->section == SECTION_RESULT;
}

static Value assign_outputs(Rewriter *rewriter, [[maybe_unused]] Quad *quad) {
    if (rewriter_is_at_start(rewriter))
        EACH (pin, rewriter->pou->scope.variables)
            if (gives_back(*pin) && (*pin)->initial)
                build_start_values(rewriter->builder, *pin, (*pin)->initial);
    return NO_VALUE;
}

// The compiler refuses a function that never names its result.
static bool leaves_result_alone(const Pou *function) {
    EACH (quad, function->body.quads)
        if (quad->op == OP_VARIABLE && quad->variable == function->result)
            return false;
    return function->result && !function->result->initial &&
           type_is(function->result->type, CLASS_BOOL | CLASS_NUMBER | CLASS_DURATION);
}

static void drop_start_values(Project *project, Pou *function) {
    if (leaves_result_alone(function))
        function->result->initial = NEW(&project->arena, Initial);
    bool has_any = false;
    EACH (pin, function->scope.variables)
        has_any |= gives_back(*pin) && (*pin)->initial;
    if (has_any && function->body.blocks.count)
        rewrite_body((Rewriter){.project = project, .pou = function}, assign_outputs);
    EACH (pin, function->scope.variables)
        if (gives_back(*pin) || (*pin)->section == SECTION_INPUT)
            (*pin)->initial = NULL;
}

static void complete_calls(Amended amended, [[maybe_unused]] const void *detail) {
    Project *project = amended.project;
    Pous pous = written_pous(&project->arena, project);
    EACH (pou, pous) {
        Body *body = &(*pou)->body;
        bool is_incomplete = false;
        EACH (quad, body->quads)
            is_incomplete |= lacks_pin(body, quad, amended.is_repeated);
        if (!is_incomplete)
            continue;
        rewrite_body((Rewriter){.project = project, .pou = *pou, .context = &amended.is_repeated},
                     complete_call);
        body_sweep(body);
    }
    EACH (pou, pous)
        if ((*pou)->kind == POU_FUNCTION)
            drop_start_values(project, *pou);
}

void legalise_pins(Legaliser *legaliser) {
    if (dialect_lacks(legaliser->dialect, FEATURE_OPEN_PINS))
        renamer_amend(&legaliser->renamer, (Amended){0}, complete_calls, NULL);
}
