// Questions about a body's quadruples, and tidying after some were removed.
#include "ir/body.h"

#include <string.h>

Value quad_operand(const Body *body, const Quad *quad, uint32_t index) {
    Operands each = operands_of(body, quad);
    while (index--)
        operands_next(&each);
    return each.value;
}

uint32_t *body_count_uses(Arena *arena, const Body *body) {
    uint32_t *uses = NEW_ARRAY(arena, uint32_t, body->quads.count);
    EACH (quad, body->quads) {
        uses[quad->a]++;
        uses[quad->b]++;
    }
    return uses;
}

void body_compact(Body *body) {
    if (!body->quads.count)
        return;
    Arena scratch = {0};
    // A removed quadruple maps to the next one kept, which is what a block's bounds need.
    Value *moved = NEW_ARRAY(&scratch, Value, body->quads.count + 1);
    Value kept = 1;
    for (Value value = 1; value < body->quads.count; value++) {
        Quad quad = *body_quad(body, value);
        moved[value] = kept;
        if (quad.op == OP_NOTHING)
            continue;
        quad.a = moved[quad.a];
        quad.b = moved[quad.b];
        *body_quad(body, kept++) = quad;
    }
    moved[body->quads.count] = kept;
    body->quads.count = kept;
    EACH (block, body->blocks) {
        block->first = moved[block->first];
        block->end = moved[block->end];
    }
    arena_free(&scratch);
}

bool body_sweep(Body *body) {
    Arena scratch = {0};
    bool *is_used = NEW_ARRAY(&scratch, bool, body->quads.count);
    bool changed = false;
    for (Value value = body->quads.count; value-- > 1;) {
        Quad *quad = body_quad(body, value);
        if (is_used[value] || quad_form(quad) == FORM_EFFECT || quad_form(quad) == FORM_EXIT) {
            is_used[quad->a] = is_used[quad->b] = true;
        } else {
            quad_remove(quad);
            changed = true;
        }
    }
    arena_free(&scratch);
    if (changed)
        body_compact(body);
    return changed;
}

static void copy_edges(Arena *arena, Block *to, const Block *old) {
    const Edge *edges = to->edges;
    bool reuses = old && old->edge_count >= to->edge_count;
    to->edges = reuses ? old->edges : NEW_ARRAY(arena, Edge, to->edge_count);
    for (uint32_t i = 0; i < to->edge_count; i++) {
        to->edges[i] = edges[i];
        if (edges[i].label_count)
            to->edges[i].labels =
                arena_copy(arena, edges[i].labels, edges[i].label_count * sizeof(Range));
    }
}

void body_copy(Arena *arena, Body *to, const Body *from) {
    RESERVE(arena, to->quads, from->quads.count);
    to->quads.count = from->quads.count;
    if (from->quads.count)
        memcpy(to->quads.items, from->quads.items, from->quads.count * sizeof(Quad));
    RESERVE(arena, to->blocks, from->blocks.count);
    for (BlockId id = 0; id < from->blocks.count; id++) {
        Block block = *body_block(from, id);
        copy_edges(arena, &block, id < to->blocks.count ? body_block(to, id) : NULL);
        *body_block(to, id) = block;
    }
    to->blocks.count = from->blocks.count;
}
