// Finds the bounds of statements, and replaces a body by an edited copy.
#include "passes/statements.h"

static bool is_trailing(const Quad *quad) {
    return quad->op == OP_COMMENT &&
           (quad->flags & (COMMENT_TRAILING | COMMENT_INNER)) == COMMENT_TRAILING;
}

StatementSpan statement_around(const Pass *pass, const Block *block, Value effect) {
    StatementSpan statement = {effect, effect, effect + 1};
    while (statement.first > block->first &&
           !quad_is_statement(pass_quad(pass, statement.first - 1)) &&
           !is_trailing(pass_quad(pass, statement.first - 1)))
        statement.first--;
    while (statement.end < block->end && is_trailing(pass_quad(pass, statement.end)))
        statement.end++;
    return statement;
}

uint32_t block_size(const Pass *pass, const Block *block) {
    uint32_t size = 0;
    for (Value value = block->first; value < block->end; value++)
        size +=
            quad_is_statement(pass_quad(pass, value)) &&
            (pass_quad(pass, value)->op == OP_STORE || pass_type(pass, value)->kind == TYPE_VOID);
    return size;
}

bool block_only_returns(const Pass *pass, const Block *block) {
    for (Value value = block->first; value + 1 < block->end; value++)
        if (!quad_is_blank(pass_quad(pass, value)))
            return false;
    return block_exit(pass->body, block)->op == OP_RETURN;
}

// A call such as a timer's, which sees only its own instance and the values of its inputs.
static bool is_self_contained(const Pass *pass, const Quad *call) {
    if (call->callee->reads_outside || call->callee->owner || pou_is_opaque(call->callee))
        return false;
    for (const Pou *pou = call->callee; pou; pou = pou->base)
        EACH (pin, pou->scope.variables)
            if ((*pin)->section == SECTION_IN_OUT)
                return false;
    for (Value link = call->b; link; link = pass_quad(pass, link)->b)
        if (quad_form(pass_quad(pass, pass_quad(pass, link)->a)) == FORM_LVALUE)
            return false;
    return true;
}

bool quad_may_touch(const Pass *pass, const Writes *writes, const Quad *quad) {
    if (quad->op == OP_CALL && !is_self_contained(pass, quad))
        return true;
    bool accesses = quad->op == OP_LOAD || quad_is_statement(quad);
    return accesses && quad->a && writes_latest(writes, quad->a);
}

Clone pass_start_copy(Pass *pass) {
    Builder *builder = NEW(&pass->scratch, Builder);
    *builder = builder_start(&pass->scratch, NEW(&pass->scratch, Body));
    Block *entry = body_block(builder->body, ENTRY_BLOCK);
    entry->hint = body_block(pass->body, ENTRY_BLOCK)->hint;
    entry->label = body_block(pass->body, ENTRY_BLOCK)->label;
    return clone_start(&pass->scratch, builder, pass->body, CLONE_IN_OPEN_BLOCK);
}

void pass_adopt_copy(Pass *pass, const Clone *clone) {
    builder_finish(clone->builder);
    body_copy(pass_take_arena(pass), pass->body, clone->builder->body);
    pass_return_arena(pass);
    pass->old_count = pass->body->quads.count;
    pass->edges_changed = true;
}

void clone_quad(Clone *clone, Value value) {
    clone_put(clone, value, clone_get(clone, value));
}

void clone_block(Clone *clone, BlockId id) {
    const Block *block = clone_enter(clone, id);
    for (Value value = block->first; value < block->end; value++)
        clone_quad(clone, value);
}
