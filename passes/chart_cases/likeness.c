// Reads from a translation which form its charts have, and which steps it has kept. `plcc equiv`
// gives a chart the same, so that the prover finds the same state on both sides. A wrong guess can
// cost a proof, but not give a false one.
#include "passes/chart_cases/cases.h"

#include "ir/chart_state.h"

#include <strings.h>

typedef bool VariableTest(const Variable *variable, const char *text);

static bool was_named(const Variable *variable, const char *name) {
    EACH (comment, variable->comments)
        if (comment->text && strncmp(comment->text, "was ", strlen("was ")) == 0 &&
            strcasecmp(comment->text + strlen("was "), name) == 0)
            return true;
    return false;
}

static bool scope_has(const Scope *scope, VariableTest *test, const char *text) {
    EACH (variable, scope->variables)
        if (test(*variable, text))
            return true;
    return false;
}

// Some formats have a program's variables among the globals, and a POU may have been renamed.
static bool counterpart_has(const Project *other, const Pou *unit, VariableTest *test,
                            const char *text) {
    const Pou *namesake = project_find_pou(other, name_find(&other->names, unit->name->text));
    EACH (pou, other->pous)
        if ((!namesake || *pou == namesake) && scope_has(&(*pou)->scope, test, text))
            return true;
    return scope_has(&other->globals, test, text);
}

static bool is_state(const Variable *variable, const char *type_name) {
    return variable_is_chart_state(variable) ||
           (variable->type->name && name_is(variable->type->name, type_name));
}

static bool is_numbered_state(const Variable *variable, [[maybe_unused]] const char *type_name) {
    return variable_is_chart_state(variable) && variable->type->kind != TYPE_ENUMERATION;
}

const Dialect *translation_dialect(Arena *arena, const Project *other, const Pou *pou) {
    if (!counterpart_has(other, pou_unit(pou), is_state, enumeration_name(arena, pou, 0)))
        return NULL;
    const Dialect *dialect = dialect_of_runtime(&other->semantics);
    return dialect && counterpart_has(other, pou_unit(pou), is_numbered_state, NULL)
               ? dialect
               : dialect_standard();
}

static bool is_step(const Variable *variable, const char *name) {
    return type_resolve(variable->type)->kind == TYPE_STRUCTURE &&
           (name_is(variable->name, name) || was_named(variable, name));
}

static bool is_timed_step(const Variable *variable, const char *name) {
    return is_step(variable, name) &&
           type_resolve(variable->type)->members.variables.count > STEP_T;
}

bool translation_has_step_time(const Project *other, const Variable *step) {
    return counterpart_has(other, step->owner, is_timed_step, step->name->text);
}

bool translation_has_step(const Project *other, const Variable *step) {
    return counterpart_has(other, step->owner, is_step, step->name->text);
}
