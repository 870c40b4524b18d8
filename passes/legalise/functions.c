// Turns a function that uses globals into a function block, for a dialect whose functions see only
// their own variables. Most of STEP 7's FCs are such functions. Each caller gets an instance of its
// own, so that a task may still interrupt another in the middle of a call.
//
//     level := Scaled(raw := IW2);            Call_Scaled(raw := IW2);
//                                             level := Call_Scaled.RET_VAL;
#include "passes/legalise/steps.h"

static bool uses_globals(const Pou *function) {
    EACH (quad, function->body.quads) {
        const Variable *global = quad->op == OP_VARIABLE ? quad->variable : NULL;
        if (global && global->section == SECTION_GLOBAL &&
            !(global->flags & (VARIABLE_CONSTANT | VARIABLE_IMPLICIT)))
            return true;
        // It calls a function that has become a block.
        if (quad->op == OP_CALL && quad->callee->kind == POU_BLOCK &&
            body_quad(&function->body, quad->a)->op == OP_VARIABLE &&
            body_quad(&function->body, quad->a)->variable->section == SECTION_LOCAL)
            return true;
    }
    return false;
}

// matiec also writes bad C for a function's output or in-out that is bound to a global.
static bool gets_globals(Pous pous, const Pou *function) {
    EACH (pou, pous) {
        const Body *body = &(*pou)->body;
        EACH (link, body->quads) {
            const Variable *pin = link->op == OP_ARGUMENT ? link->variable : NULL;
            if (!pin || pin->owner != function || pin->section == SECTION_INPUT)
                continue;
            const Quad *root = lvalue_root(body, link->a);
            if (root->op == OP_VARIABLE && root->variable->section == SECTION_GLOBAL)
                return true;
        }
    }
    return false;
}

static bool has_results(const Pou *function) {
    EACH (pin, function->scope.variables)
        if ((*pin)->section == SECTION_OUTPUT || (*pin)->section == SECTION_IN_OUT)
            return true;
    return false;
}

// A block keeps its pins from one call to the next, so they must be given their start values. That
// is easy for scalars alone.
static bool has_plain_outputs(const Pou *function) {
    EACH (variable, function->scope.variables) {
        Section section = (*variable)->section;
        if ((section == SECTION_OUTPUT || section == SECTION_RESULT) &&
            !type_is((*variable)->type, CLASS_SCALAR & ~CLASS_POINTER))
            return false;
    }
    return true;
}

static bool gets_its_aggregates(Pous pous, const Pou *function) {
    EACH (pin, function->scope.variables) {
        if ((*pin)->section != SECTION_INPUT || type_is((*pin)->type, CLASS_SCALAR))
            continue;
        EACH (pou, pous)
            EACH (call, (*pou)->body.quads)
                if (call->op == OP_CALL && call->callee == function &&
                    !call_argument(&(*pou)->body, call, *pin))
                    return false;
    }
    return true;
}

typedef struct Conversion {
    Pou *block;
    Variable *instance, *result;
} Conversion;

static Value call_instance(Rewriter *rewriter, Quad *call) {
    const Conversion *conversion = rewriter->context;
    Builder *builder = rewriter->builder;
    if (call->op != OP_CALL || call->callee != conversion->block)
        return NO_VALUE;
    builder->location = call->location;
    EACH (pin, conversion->block->scope.variables) {
        if ((*pin)->section != SECTION_INPUT || call_argument(builder->body, call, *pin))
            continue;
        call->b = build(builder, OP_ARGUMENT, type_basic(TYPE_VOID),
                        build_start_value(builder, *pin), call->b);
        builder_quad(builder, call->b)->variable = *pin;
    }
    call->a = build_variable(builder, conversion->instance);
    call->type = type_basic(TYPE_VOID);
    call->flags |= QUAD_NAMED;
    Value value = build_quad(builder, *call);
    if (!conversion->result)
        return value;
    Value instance = build_variable(builder, conversion->instance);
    return build_load(builder, build_member(builder, instance, conversion->result));
}

// Whether the body's first straight run of code gives the output a value before it uses one.
static bool is_written_first(const Body *body, const Variable *output) {
    const Block *entry = body_block(body, ENTRY_BLOCK);
    for (Value value = entry->first; value < entry->end; value++) {
        const Quad *quad = body_quad(body, value);
        bool is_use = quad->op == OP_STORE || quad->op == OP_LOAD || quad->op == OP_ARGUMENT;
        const Quad *root = is_use ? lvalue_root(body, quad->a) : NULL;
        if (root && root->op == OP_VARIABLE && root->variable == output)
            return quad->op == OP_STORE && root == body_quad(body, quad->a);
    }
    return false;
}

static Value start_outputs(Rewriter *rewriter, Quad *) {
    if (!rewriter_is_at_start(rewriter))
        return NO_VALUE;
    EACH (output, rewriter->pou->scope.variables)
        if ((*output)->section == SECTION_OUTPUT &&
            !is_written_first(&rewriter->pou->body, *output))
            build_write(rewriter->builder, *output, build_start_value(rewriter->builder, *output));
    return NO_VALUE;
}

static bool calls(const Pou *pou, const Pou *callee) {
    EACH (quad, pou->body.quads)
        if (quad->op == OP_CALL && quad->callee == callee)
            return true;
    return false;
}

static void make_block(Amended amended, const void *text) {
    Project *project = amended.project;
    Pou *block = amended.pou;
    Conversion conversion = {.block = block, .result = block->result};
    block->kind = POU_BLOCK;
    block->result = NULL;
    EACH (each, block->scope.variables) {
        Variable *variable = *each;
        if (variable == conversion.result)
            variable->section = SECTION_OUTPUT;
        else if (variable->section == SECTION_LOCAL && !(variable->flags & VARIABLE_CONSTANT) &&
                 variable->type->kind != TYPE_INSTANCE)
            variable->section = SECTION_TEMP;
    }
    rewrite_body((Rewriter){.project = project, .pou = block}, start_outputs);
    Arena scratch = {0};
    Pous pous = project_all_pous(&scratch, project);
    const Name *name = project_name(project, text);
    EACH (pou, pous) {
        if (!calls(*pou, block))
            continue;
        Pou *unit = (*pou)->owner ? (*pou)->owner : *pou;
        conversion.instance = scope_find(&unit->scope, name);
        if (!conversion.instance)
            conversion.instance =
                project_add_variable(project, unit, name, block->type, SECTION_LOCAL);
        rewrite_body((Rewriter){.project = project, .pou = *pou, .context = &conversion},
                     call_instance);
    }
    arena_free(&scratch);
}

// One that no POU has a use for yet.
static const Name *instance_name(Project *project, Pous pous, const Pou *function) {
    const Name *name = name_format(&project->names, "Call_%s", function->name->text);
    for (uint32_t i = 0; i < pous.count; i++) {
        if (project_name_is_taken(project, pous.items[i], name)) {
            name = name_format(&project->names, "%s_1", name->text);
            i = UINT32_MAX;
        }
    }
    return name;
}

static void convert(Legaliser *legaliser, Pous pous, Pou *function) {
    Project *project = legaliser->project;
    if (function->result)
        renamer_rename_variable(&legaliser->renamer, function->result,
                                project_fresh_name(project, function, "RET_VAL"));
    renamer_amend(&legaliser->renamer, (Amended){.pou = function}, make_block,
                  instance_name(project, pous, function)->text);
}

// The callers of a new block hold an instance, so those that are functions follow it.
void legalise_functions(Legaliser *legaliser) {
    const Dialect *dialect = legaliser->dialect;
    if (!dialect_lacks(dialect, FEATURE_FUNCTIONS_WITH_GLOBALS))
        return;
    Pous pous = written_pous(&legaliser->scratch, legaliser->project);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        EACH (each, pous) {
            Pou *pou = *each;
            bool must_go = pou->kind == POU_FUNCTION &&
                           (uses_globals(pou) || (has_results(pou) && gets_globals(pous, pou)));
            if (!must_go || calls(pou, pou) || !has_plain_outputs(pou) ||
                !gets_its_aggregates(pous, pou))
                continue;
            convert(legaliser, pous, pou);
            has_changed = true;
        }
    }
}
