// Finds the declaration that a cell's name stands for in a project.
#include "analysis/terms/run.h"

#include "ir/startup.h"
#include "ir/unknown.h"

#include <string.h>

static const Name *name_in(const Executor *executor, const TermCell *cell) {
    return name_find(&executor->project->names, cell->name->text);
}

// Cells that stand for no variable have brackets in their names, such as "(edge)".
static bool is_hidden(const TermCell *cell) {
    return cell->name && cell->name->text[cell->name->length - 1] == ')';
}

static const Pou *member_for(Executor *executor, const Pou *pou, const TermCell *cell) {
    for (; pou; pou = pou->base)
        EACH (member, pou->members)
            if (cell_for_pou(&executor->terms->cells, cell->parent, *member) == cell)
                return *member;
    return NULL;
}

// The POU whose variables are the cell's children, or NULL.
static const Pou *pou_for(Executor *executor, const Scan *scan, const TermCell *cell) {
    if (cell == scan->self)
        return pou_unit(scan->pou);
    if (!cell->parent || !cell->name)
        return NULL;
    if (cell->parent->id == ROOT_UNITS || cell->parent->id == ROOT_STATICS)
        return project_find_pou(executor->project, name_in(executor, cell));
    return is_hidden(cell) ? member_for(executor, pou_for(executor, scan, cell->parent), cell)
                           : NULL;
}

static Declared declare(const Variable *variable, const TermCell *cell, bool lasts) {
    if (!variable || cell->sort.kind != cell_kind_of(variable->type) ||
        variable_is_located(variable) != (cell->parent->id == ROOT_ADDRESSES))
        return (Declared){0};
    return (Declared){variable, cell, type_resolve(variable->type), lasts, false};
}

static Declared find_local(Executor *executor, const Scan *scan, const Pou *pou,
                           const TermCell *cell) {
    const Variable *variable = pou_find_variable(pou, name_in(executor, cell));
    if (!variable || variable->section == SECTION_IN_OUT || variable->section == SECTION_EXTERNAL)
        return (Declared){0};
    bool is_yielded = variable->section == SECTION_OUTPUT || variable->section == SECTION_RESULT;
    bool is_setting = pou->kind == POU_SETTER;
    return declare(variable, cell,
                   !variable_lives_for_one_call(variable) ||
                       (pou == scan->pou && is_yielded && !is_setting));
}

static Declared find_target(Executor *executor, const Scan *scan, const TermCell *cell) {
    if (is_hidden(cell))
        return (Declared){.lasts = true};
    const Variable *pin = pou_find_variable(scan->pou, name_in(executor, cell));
    if (!pin)
        pin = pou_find_variable(pou_unit(scan->pou), name_in(executor, cell));
    return declare(pin && pin->section == SECTION_IN_OUT ? pin : NULL, cell, true);
}

static Declared step_into(const Executor *executor, Declared whole, const TermCell *cell) {
    if (!whole.type)
        return whole;
    Declared part = whole;
    part.is_in_instance |= whole.type->kind == TYPE_INSTANCE;
    part.type = NULL;
    if (is_hidden(cell))
        return part;
    const Variable *member = cell->name ? type_member(whole.type, name_in(executor, cell)) : NULL;
    if (member && (member->section != SECTION_IN_OUT || pou_is_opaque(member->owner)))
        part.type = type_resolve(member->type);
    else if (!cell->name && whole.type->kind == TYPE_ARRAY)
        part.type = type_resolve(whole.type->base);
    bool exists = part.type && cell_kind_of(part.type) == cell->sort.kind &&
                  !(member && variable_lives_for_one_call(member));
    return exists ? part : (Declared){0};
}

// The members of instances that are nested deep would each go through all the levels above them.
static Declared find_whole(Executor *executor, const Scan *scan, const TermCell *cell) {
    Run *run = scan->run;
    const Declared *known = run->executor == executor ? map_get(&run->declarations, cell) : nullptr;
    Declared declared = known ? *known : executor_find(executor, scan, cell);
    if (!known && run->executor == executor)
        map_put(run->arena, &run->declarations, cell,
                arena_copy(run->arena, &declared, sizeof declared));
    return declared;
}

Declared executor_find(Executor *executor, const Scan *scan, const TermCell *cell) {
    if (!cell->parent)
        return (Declared){.lasts = cell->id == ROOT_WORLD || cell->id == ROOT_MEMORY};
    if (cell->parent->id == ROOT_GLOBALS)
        return declare(scope_find(&executor->project->globals, name_in(executor, cell)), cell,
                       true);
    if (cell->parent->id == ROOT_ADDRESSES) {
        // An address is there whether the project names it or not.
        Declared declared = declare(map_get(&executor->variables_by_cell, cell), cell, true);
        declared.lasts = true;
        return declared;
    }
    if (cell->parent->id == ROOT_TARGETS)
        return find_target(executor, scan, cell);
    const Pou *pou = pou_for(executor, scan, cell->parent);
    if (pou)
        return find_local(executor, scan, pou, cell);
    return step_into(executor, find_whole(executor, scan, cell->parent), cell);
}

bool executor_element(Executor *executor, const Scan *scan, const TermCell *cell, uint64_t number,
                      int64_t *indices) {
    for (; cell->sort.rank; cell = cell->parent) {
        if (cell->name)
            continue;
        const Type *array = executor_find(executor, scan, cell->parent).type;
        uint64_t length = array ? type_array_length(array) : 0;
        if (!length)
            return false;
        indices[cell->sort.rank - 1] = (int64_t)(array->range->low.value.bits + number % length);
        number /= length;
    }
    return !number;
}

// What an opaque instance starts with is unknown, and may differ from one instance to the next.
static Term unknown_start(Executor *executor, const TermCell *cell) {
    Buffer name = {0};
    cell_write(&name, cell, NULL, 0);
    Term start = term_apply(executor->terms, buffer_text(&name), cell->sort, NO_TERM, NO_TERM);
    buffer_free(&name);
    return start;
}

static bool is_started_by_code(const Pou *block) {
    for (; block; block = block->base)
        EACH (member, block->members)
            if (pou_runs_at_start(*member))
                return true;
    return false;
}

// Whether FB_init may have written the cell before the first scan.
static bool may_be_constructed(Executor *executor, const Scan *scan, const TermCell *cell) {
    if (executor->startups_write_globals && cell_root_of(cell) != ROOT_UNITS)
        return true;
    for (; cell; cell = cell->parent) {
        Declared declared = executor_find(executor, scan, cell);
        const Pou *block = declared.type ? declared.type->pou : NULL;
        if (cell == scan->self)
            block = pou_unit(scan->pou);
        if (is_started_by_code(block) || (declared.variable && declared.variable->startup))
            return true;
    }
    return false;
}

// Both sides run the same FB_init, since that is compared like any method.
static Term after_startup(Executor *executor, const TermCell *cell, Term declared) {
    Terms *terms = executor->terms;
    Term arguments = term_constant(terms, TYPE_ULINT, (Scalar){.bits = executor->startup_hash});
    return term_apply(terms, "(after FB_init)", cell->sort, arguments,
                      term_pair(terms, unknown_start(executor, cell), declared));
}

Term executor_initial(Executor *executor, const Scan *scan, const TermCell *cell) {
    if (cell->name && name_is(cell->name, "(state)"))
        return after_startup(executor, cell, NO_TERM);
    Declared declared = executor_find(executor, scan, cell);
    const Variable *variable = declared.variable;
    if (variable && variable_is_elsewhere(variable) && !variable->initial)
        return unknown_start(executor, cell);
    if (variable) {
        Term value =
            executor_leaf_initial(executor, variable->type, variable->initial, declared.cell, cell);
        value = executor_with_shared_start(executor, cell, value);
        bool is_constructed = executor->has_startups && may_be_constructed(executor, scan, cell);
        return value && is_constructed ? after_startup(executor, cell, value) : value;
    }
    if (cell->parent && cell->parent->id == ROOT_ADDRESSES)
        return term_constant(executor->terms, cell->sort.kind, (Scalar){0});
    return NO_TERM;
}
