// What the symbolic executor works out once for a project and for each of its POUs.
#include "analysis/terms/run.h"

#include "ir/startup.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

TypeKind cell_kind_of(const Type *type) {
    type = type_resolve(type);
    return type->class == CLASS_AGGREGATE && !type->is_union ? TYPE_VOID : sort_kind_of(type);
}

const TermCell *cell_for_pou(Cells *cells, const TermCell *parent, const Pou *pou) {
    if (!pou->owner)
        return cell_child(cells, parent, pou->name->text, TYPE_VOID);
    Buffer name = {0};
    buffer_format(&name, "%s(%s)", pou->name->text, pou->kind == POU_SETTER ? "set" : "");
    const TermCell *cell = cell_child(cells, parent, buffer_text(&name), TYPE_VOID);
    buffer_free(&name);
    return cell;
}

static Privacy *privacy_of(Executor *executor, const TermCell *cell) {
    while (executor->privacies.count <= cell->id)
        PUSH(&executor->arena, executor->privacies, PRIVACY_UNKNOWN);
    return &executor->privacies.items[cell->id];
}

static void make_private(Executor *executor, const TermCell *cell) {
    // Its members may have been taken for public too.
    if (*privacy_of(executor, cell) == PRIVACY_PUBLIC)
        EACH (privacy, executor->privacies)
            *privacy = *privacy == PRIVACY_PUBLIC ? PRIVACY_UNKNOWN : *privacy;
    *privacy_of(executor, cell) = PRIVACY_PRIVATE;
}

const TermCell *executor_child(Executor *executor, const TermCell *parent,
                               const Variable *variable) {
    MapValue *slot =
        map_slot(&executor->arena, &executor->children, (uint64_t)parent->id << 32 | variable->id);
    if (slot->pointer)
        return slot->pointer;
    bool is_binding = variable->section == SECTION_IN_OUT && parent->id != ROOT_TARGETS &&
                      !pou_is_opaque(variable->owner);
    const TermCell *cell = cell_child(&executor->terms->cells, parent, variable->name->text,
                                      is_binding ? TYPE_UDINT : cell_kind_of(variable->type));
    // A global that only a proof has added, such as a fault's flag, lies in no PLC's memory.
    const unsigned made_up = VARIABLE_GENERATED | VARIABLE_IMPLICIT;
    if (is_binding || (!variable->owner && (variable->flags & made_up) == made_up) ||
        (variable_lives_for_one_call(variable) && !executor->is_addressed[variable->id] &&
         parent->id != ROOT_TARGETS))
        make_private(executor, cell);
    slot->pointer = (void *)cell;
    return cell;
}

bool executor_is_private(Executor *executor, const TermCell *cell) {
    if (*privacy_of(executor, cell) == PRIVACY_UNKNOWN) {
        bool is_private = cell->parent && executor_is_private(executor, cell->parent);
        *privacy_of(executor, cell) = is_private ? PRIVACY_PRIVATE : PRIVACY_PUBLIC;
    }
    return *privacy_of(executor, cell) == PRIVACY_PRIVATE;
}

// A loop is the stretch of blocks from its head to its last backward edge. If another loop starts
// within it and ends later, it is extended to contain that one, so that loops nest.
static BlockId *find_loop_ends(Arena *arena, const Body *body) {
    BlockId *ends = NEW_ARRAY(arena, BlockId, body->blocks.count);
    for (BlockId id = 0; id < body->blocks.count; id++)
        for (uint32_t i = 0; i < body_block(body, id)->edge_count; i++)
            if (body_block(body, id)->edges[i].target <= id)
                ends[body_block(body, id)->edges[i].target] = id + 1;
    for (BlockId head = body->blocks.count; head--;) {
        if (!ends[head])
            continue;
        BlockId end = head + 1;
        while (end < ends[head])
            end = ends[end] ? ends[end] : end + 1;
        ends[head] = end;
    }
    return ends;
}

// An lvalue or an argument is worked out where it is used, so its operands are used there too.
static void find_uses(Arena *scratch, const Body *body, Plan *plan) {
    Value *last_use = NEW_ARRAY(scratch, Value, body->quads.count);
    for (Value value = body->quads.count; --value;) {
        const Quad *quad = body_quad(body, value);
        plan->is_used[value] =
            last_use[value] || quad_form(quad) == FORM_EFFECT || quad_form(quad) == FORM_EXIT;
        bool is_deferred = quad_form(quad) == FORM_LVALUE || quad->op == OP_ARGUMENT;
        Value use = plan->is_used[value] ? value : NO_VALUE;
        if (is_deferred)
            use = last_use[value];
        last_use[quad->a] = use > last_use[quad->a] ? use : last_use[quad->a];
        last_use[quad->b] = use > last_use[quad->b] ? use : last_use[quad->b];
    }
    Numbers open_ends = {0};
    for (BlockId id = 0; id < body->blocks.count; id++) {
        while (open_ends.count && LAST(open_ends) <= id)
            open_ends.count--;
        if (plan->loop_ends[id])
            PUSH(scratch, open_ends, plan->loop_ends[id]);
        const Block *block = body_block(body, id);
        for (Value value = block->first; open_ends.count && value < block->end; value++)
            plan->leaves_loop[value] =
                last_use[value] >= body_block(body, LAST(open_ends) - 1)->end;
    }
}

Plan *executor_plan(Executor *executor, const Pou *pou) {
    if (executor->plans[pou->id])
        return executor->plans[pou->id];
    Arena *arena = &executor->arena;
    const Body *body = &pou->body;
    Cells *cells = &executor->terms->cells;
    const TermCell *unit = cell_for_pou(cells, cell_root(cells, ROOT_UNITS), pou_unit(pou));
    Plan *plan = executor->plans[pou->id] = NEW(arena, Plan);
    *plan = (Plan){.cell = pou->owner ? cell_for_pou(cells, unit, pou) : unit,
                   .semantics = pou_semantics(executor->project, pou),
                   .loop_ends = find_loop_ends(arena, body),
                   .is_used = NEW_ARRAY(arena, bool, body->quads.count),
                   .leaves_loop = NEW_ARRAY(arena, bool, body->quads.count),
                   .values = NEW_ARRAY(arena, Term, body->quads.count),
                   .incoming = NEW_ARRAY(arena, PendingEdge *, body->blocks.count + 1)};
    EACH (block, body->blocks)
        plan->has_case |= block_exit(body, block)->op == OP_SWITCH;
    Arena scratch = {0};
    if (body->blocks.count)
        find_uses(&scratch, body, plan);
    arena_free(&scratch);
    return plan;
}

static void note_located(Executor *executor, const Scope *scope) {
    EACH (variable, scope->variables) {
        if (!variable_is_located(*variable) || (*variable)->section == SECTION_EXTERNAL)
            continue;
        TypeKind kind = cell_kind_of(executor_holder(executor, *variable)->type);
        const TermCell *cell = cell_at_address(&executor->terms->cells, *variable, kind);
        const Variable *earlier = map_get(&executor->variables_by_cell, cell);
        if (kind == cell_kind_of((*variable)->type) && (!earlier || (*variable)->initial))
            map_put(&executor->arena, &executor->variables_by_cell, cell, *variable);
    }
}

static void note_addressed(Executor *executor, const Body *body) {
    EACH (quad, body->quads) {
        bool lends = quad->op == OP_ARGUMENT &&
                     quad_form(body_quad(body, quad->a)) == FORM_LVALUE && quad->variable &&
                     quad->variable->section == SECTION_IN_OUT &&
                     !pou_is_opaque(quad->variable->owner);
        if (!lends && quad->op != OP_ADDRESS && !(quad->op == OP_CALL && quad->a))
            continue;
        const Quad *root = lvalue_root(body, quad->a);
        if (root->op == OP_VARIABLE)
            executor->is_addressed[root->variable->id] = true;
    }
}

// The sum does not depend on the order of the declarations.
static void note_startups(Executor *executor, const Scope *scope) {
    EACH (variable, scope->variables) {
        const char *text = (*variable)->startup ? (*variable)->startup->arguments.spelling : NULL;
        uint64_t hash = 0;
        for (const char *at = (*variable)->name->text; text && *at; at++)
            hash = hash_mix(hash, (uint64_t)tolower((uint8_t)*at));
        for (; text && *text; text++)
            hash = hash_mix(hash, (uint8_t)*text);
        executor->startup_hash += hash;
        executor->has_startups |= hash != 0;
    }
}

static void survey(Executor *executor, const Pou *pou) {
    note_startups(executor, &pou->scope);
    if (pou->owner && pou_runs_at_start(pou)) {
        executor->has_startups = true;
        executor->startups_write_globals |= pou->writes_outside;
    }
    note_located(executor, &pou->scope);
    note_addressed(executor, &pou->body);
    if (pou->owner && pou->owner->base && pou_find_member(pou->owner->base, pou->name))
        map_put(&executor->arena, &executor->overridden, pou->name->key, pou);
}

static void make_room(Executor *executor) {
    const Project *project = executor->project;
    Plan **plans = NEW_ARRAY(&executor->arena, Plan *, project->pou_count);
    bool *is_addressed = NEW_ARRAY(&executor->arena, bool, project->variable_count);
    for (uint32_t i = 0; i < executor->pou_count; i++)
        plans[i] = executor->plans[i];
    for (uint32_t i = 0; i < executor->variable_count; i++)
        is_addressed[i] = executor->is_addressed[i];
    executor->plans = plans;
    executor->is_addressed = is_addressed;
    executor->pou_count = project->pou_count;
    executor->variable_count = project->variable_count;
}

void executor_adopt(Executor *executor, const Pou *pou) {
    make_room(executor);
    survey(executor, pou);
}

Executor *executor_new(Terms *terms, const Project *project) {
    Executor *executor = memory_resize(NULL, sizeof(Executor));
    *executor = (Executor){.terms = terms, .project = project};
    Arena *arena = &executor->arena;
    make_room(executor);
    static const CellRoot unreachable[] = {ROOT_HISTORIES, ROOT_CLOCK, ROOT_WORLD, ROOT_MEMORY};
    for (size_t i = 0; i < COUNT_OF(unreachable); i++)
        make_private(executor, cell_root(&terms->cells, unreachable[i]));
    executor->overlaps = project_overlaps(arena, project);
    note_located(executor, &project->globals);
    note_startups(executor, &project->globals);
    EACH (type, project->types)
        note_startups(executor, &(*type)->members);
    EACH (global, project->globals.variables)
        if (variable_is_elsewhere(*global) && !((*global)->flags & VARIABLE_CONSTANT))
            PUSH(arena, executor->library_globals, *global);
    Pous pous = project_all_pous(arena, project);
    EACH (pou, pous)
        survey(executor, *pou);
    executor_note_overlaps(executor);
    return executor;
}

void executor_compare_with(Executor *executor, const Project *other) {
    uint32_t kept = 0;
    EACH (global, executor->library_globals) {
        const Name *name = name_find(&other->names, (*global)->name->text);
        const Variable *twin = name ? scope_find(&other->globals, name) : NULL;
        if (!twin || variable_is_elsewhere(twin))
            executor->library_globals.items[kept++] = *global;
    }
    executor->library_globals.count = kept;
}

void executor_free(Executor *executor) {
    arena_free(&executor->arena);
    free(executor);
}
