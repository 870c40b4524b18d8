// Edits a body in place. Added quadruples wait at the end of the array until the pass is over.
#include "passes/pass.h"

#include <assert.h>

Pass pass_start(Project *project, Pou *pou, const Map *shared_temporaries) {
    return (Pass){.project = project,
                  .diagnostics = project->diagnostics,
                  .pou = pou,
                  .body = &pou->body,
                  .shared_temporaries = shared_temporaries};
}

void pass_free(Pass *pass) {
    arena_free(&pass->scratch);
    arena_free(&pass->graph_arena);
    arena_free(&pass->analyses);
    arena_free(&pass->callee_arena);
}

Arena *pass_take_arena(const Pass *pass) {
    if (pass->arena_lock)
        pthread_mutex_lock(pass->arena_lock);
    return &pass->project->arena;
}

void pass_return_arena(const Pass *pass) {
    if (pass->arena_lock)
        pthread_mutex_unlock(pass->arena_lock);
}

// The comment's own origin serves, since other threads read the project's list of them.
uint32_t pass_origin_at(Pass *pass, uint32_t place) {
    if (!pass->places.count)
        EACH (quad, pass->body->quads) {
            uint32_t its_place = project_origin(pass->project, quad)->place;
            if (quad->op == OP_COMMENT && its_place)
                map_slot(&pass->callee_arena, &pass->places, its_place)->number = quad->origin;
        }
    const MapValue *origin = map_find(&pass->places, place);
    return origin ? (uint32_t)origin->number : 0;
}

// Returns the new number of each value, old or added. Fills `starts` with the new number of the
// first quadruple that goes in front of each old value, or of that value itself if none does.
// `starts` has one more entry, for the end of the body.
static Value *plan_moves(Pass *pass, Value *starts) {
    Value *moved = NEW_ARRAY(&pass->scratch, Value, pass->body->quads.count);
    EACH (anchor, pass->anchors)
        moved[*anchor]++;
    for (Value value = 0; value < pass->old_count; value++) {
        starts[value + 1] = starts[value] + moved[value] + 1;
        moved[value] = starts[value];
    }
    for (uint32_t i = 0; i < pass->anchors.count; i++)
        moved[pass->old_count + i] = moved[pass->anchors.items[i]]++;
    return moved;
}

static void place_added(Pass *pass) {
    Body *body = pass->body;
    Value *starts = NEW_ARRAY(&pass->scratch, Value, pass->old_count + 1);
    const Value *moved = plan_moves(pass, starts);
    const Quad *added = arena_copy(&pass->scratch, body_quad(body, pass->old_count),
                                   pass->anchors.count * sizeof(Quad));
    for (Value value = pass->old_count; value--;)
        quad_move(body_quad(body, moved[value]), body_quad(body, value), moved);
    for (uint32_t i = 0; i < pass->anchors.count; i++)
        quad_move(body_quad(body, moved[pass->old_count + i]), &added[i], moved);
    EACH (block, body->blocks) {
        block->first = starts[block->first];
        block->end = starts[block->end];
    }
}

static void forget_analyses(Pass *pass) {
    arena_reset(&pass->analyses);
    pass->uses = pass->operations = (Numbers){0};
    pass->last_writes = NULL;
    pass->hashes = NULL;
    pass->reaching = NULL;
}

bool pass_run(Pass *pass, void (*function)(Pass *pass)) {
    pass->old_count = pass->body->quads.count;
    pass->anchors = (Numbers){0};
    pass->changed = pass->edges_changed = false;
    function(pass);
    // Quadruples are added only through pass_add, which notes where each belongs.
    assert(pass->body->quads.count <= pass->old_count + pass->anchors.count);
    if (pass->anchors.count)
        place_added(pass);
    if (pass->edges_changed) {
        body_normalise(pass->body);
        arena_reset(&pass->graph_arena);
        pass->graph = NULL;
    }
    bool changed = pass->changed || pass->edges_changed;
    if (changed || pass->anchors.count) {
        body_sweep(pass->body);
        forget_analyses(pass);
    }
    arena_reset(&pass->scratch);
    return changed;
}

const GraphNode *pass_graph(Pass *pass) {
    if (!pass->graph)
        pass->graph = graph_analyse(&pass->graph_arena, pass->body);
    return pass->graph;
}

void pass_count_uses(Pass *pass) {
    if (pass->uses.count)
        return;
    uint32_t count = pass->body->quads.count;
    uint32_t *uses = NEW_ARRAY(&pass->analyses, uint32_t, count);
    pass->uses = (Numbers){uses, count, count};
    EACH (block, pass->body->blocks)
        for (Value value = block->first; value < block->end; value++) {
            const Quad *quad = pass_quad(pass, value);
            uses[quad->a]++;
            uses[quad->b]++;
            // A FOR's `counter + step` is not offered: the ST writer needs it even if the step is
            // 0.
            if (quad_form(quad) == FORM_PURE && (block->hint != HINT_STEP || quad->op != OP_ADD))
                PUSH(&pass->analyses, pass->operations, value);
        }
}

bool block_is_plain_branch(const Pass *pass, BlockId id) {
    const Block *block = body_block(pass->body, id);
    return block_exit(pass->body, block)->op == OP_BRANCH && !block_steers_loop(block) &&
           block->edges[0].target > id && block->edges[1].target > id &&
           block->edges[0].target != block->edges[1].target;
}

Value pass_add(Pass *pass, Op op, const Type *type, Value a, Value b) {
    assert(pass->at != NO_VALUE && pass->at < pass->old_count);
    assert(a < pass->body->quads.count && b < pass->body->quads.count);
    const Quad *at = pass_quad(pass, pass->at);
    // A constant's origin holds its spelling, so it is neither given to a constant nor taken from
    // one.
    uint32_t origin = op == OP_CONSTANT || at->op == OP_CONSTANT ? 0 : at->origin;
    Quad quad = {.op = (uint16_t)op,
                 .origin = origin,
                 .a = a,
                 .b = b,
                 .type = type,
                 .location = at->location};
    Arena *arena = pass_take_arena(pass);
    PUSH(arena, pass->body->quads, quad);
    pass_return_arena(pass);
    PUSH(&pass->scratch, pass->anchors, pass->at);
    if (pass->uses.count) {
        PUSH(&pass->analyses, pass->uses, 0);
        pass->uses.items[a]++;
        pass->uses.items[b]++;
    }
    return pass->body->quads.count - 1;
}

Value pass_add_constant(Pass *pass, const Type *type, Scalar constant) {
    Value value = pass_add(pass, OP_CONSTANT, type, NO_VALUE, NO_VALUE);
    pass_quad(pass, value)->constant = constant;
    return value;
}

Value pass_add_integer(Pass *pass, const Type *type, int64_t integer) {
    Scalar scalar = {.integer = type->kind == TYPE_BOOL ? integer & 1 : integer};
    return pass_add_constant(pass, type, type_wrap(type, scalar));
}

Value pass_add_retyped(Pass *pass, Value constant, const Type *type) {
    Quad old = *pass_quad(pass, constant);
    assert(old.op == OP_CONSTANT);
    Value value = pass_add_integer(pass, type, old.constant.integer);
    if (pass_quad(pass, value)->constant.integer == old.constant.integer &&
        old.constant.integer >= 0 && type_is(old.type, CLASS_WHOLE) && type_is(type, CLASS_WHOLE))
        pass_quad(pass, value)->origin = old.origin;
    return value;
}

Value pass_add_not(Pass *pass, Value value) {
    const Quad *quad = pass_quad(pass, value);
    return quad->op == OP_NOT ? quad->a : pass_add(pass, OP_NOT, quad->type, value, NO_VALUE);
}

Value pass_add_convert(Pass *pass, Value value, const Type *type) {
    if (type_same(pass_type(pass, value), type))
        return value;
    return pass_add(pass, OP_CONVERT, type, value, NO_VALUE);
}

Value pass_add_select(Pass *pass, Value condition, Value if_false, Value if_true) {
    Value last = pass_add(pass, OP_ARGUMENT, type_basic(TYPE_VOID), if_true, NO_VALUE);
    Value chain = pass_add(pass, OP_ARGUMENT, type_basic(TYPE_VOID), if_false, last);
    return pass_add(pass, OP_SELECT, pass_type(pass, if_true), condition, chain);
}

void pass_set_edge(Pass *pass, Edge *edge, BlockId target) {
    assert(target < pass->body->blocks.count);
    pass->edges_changed |= edge->target != target;
    edge->target = target;
}

void pass_set_jump(Pass *pass, BlockId block, BlockId target) {
    Block *from = body_block(pass->body, block);
    assert(from->edge_count && target < pass->body->blocks.count);
    Quad *exit = block_exit(pass->body, from);
    *exit = (Quad){.op = OP_JUMP, .type = exit->type, .location = exit->location};
    from->edges[0] = (Edge){.target = target};
    from->edge_count = 1;
    pass->edges_changed = true;
}
