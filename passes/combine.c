// Two branches in a row that share a target become one on AND or OR, which ST can write without a
// jump.
// Needs branches to have removed empty blocks. Leaves chains of blocks for straighten.
#include "passes/values.h"

// The condition under which a block takes its edge number `side`.
static Value add_condition(Pass *pass, const Block *block, int side) {
    Value condition = block_exit(pass->body, block)->a;
    return side ? pass_add_not(pass, condition) : condition;
}

static bool is_combinable(const Pass *pass, const Block *block) {
    const Quad *exit = block_exit(pass->body, block);
    return exit->op == OP_BRANCH && !(exit->flags & (QUAD_EXPLICIT | QUAD_WRITTEN)) &&
           !block_steers_loop(block) && block->edges[0].target != block->edges[1].target;
}

static bool combine(Pass *pass, BlockId id, int side) {
    const Block *first = body_block(pass->body, id);
    BlockId next = first->edges[side].target;
    BlockId shared = first->edges[!side].target;
    Block *second = body_block(pass->body, next);
    if (pass_graph(pass)[next].predecessor_count != 1 || hint_is_of_loop(second->hint) ||
        !is_combinable(pass, second) ||
        (second->edges[0].target != shared && second->edges[1].target != shared) ||
        !can_speculate(pass, second, second->end - 1))
        return false;
    // The second branch keeps its edges. If TRUE takes it to the shared target, the two conditions
    // are ORed; otherwise they are ANDed.
    bool is_or = second->edges[0].target == shared;
    pass->at = second->end - 1;
    Value before = add_condition(pass, first, is_or ? !side : side);
    Value combined = pass_add(pass, is_or ? OP_OR : OP_AND, type_basic(TYPE_BOOL), before,
                              pass_quad(pass, pass->at)->a);
    pass_quad(pass, pass->at)->a = combined;
    pass_quad(pass, pass->at)->flags = block_exit(pass->body, first)->flags;
    second->hint = HINT_NONE;
    pass_set_jump(pass, id, next);
    return true;
}

void pass_combine(Pass *pass) {
    if (pass->pou->traits.keeps_layout)
        return;
    for (BlockId id = 0; id < pass->body->blocks.count; id++)
        if (is_combinable(pass, body_block(pass->body, id)) && !combine(pass, id, 0))
            combine(pass, id, 1);
}
