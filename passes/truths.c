// Turns an IF that only gives one BOOL its condition into an assignment:
//
//     IF full THEN lamp := TRUE; ELSE lamp := FALSE; END_IF;        lamp := full;
//
// Needs latches and conditions to have made one IF of a set and its reset. Leaves a chain of blocks
// for straighten.
#include "passes/statements.h"
#include "passes/values.h"

// The store of a BOOL constant that is all the block does, or NO_VALUE.
static Value sole_store(Pass *pass, BlockId id) {
    const Block *block = body_block(pass->body, id);
    const Quad *exit = block_exit(pass->body, block);
    if (pass_graph(pass)[id].predecessor_count != 1 || exit->op != OP_JUMP || exit->flags ||
        block->label || block->end - block->first < 2)
        return NO_VALUE;
    Value store = block->end - 2;
    const Quad *quad = pass_quad(pass, store);
    bool is_setting = quad->op == OP_STORE && is_constant(pass, quad->b) &&
                      pass_type(pass, quad->b)->kind == TYPE_BOOL && can_drop(pass, quad->a);
    return is_setting && can_speculate(pass, block, store) ? store : NO_VALUE;
}

static BlockId successor(const Pass *pass, BlockId id) {
    return body_block(pass->body, id)->edges[0].target;
}

static void convert(Pass *pass, BlockId head) {
    const Block *block = body_block(pass->body, head);
    BlockId if_true = block->edges[0].target, if_false = block->edges[1].target;
    Value store = sole_store(pass, if_true);
    Value other = store ? sole_store(pass, if_false) : NO_VALUE;
    if (!other || successor(pass, if_true) != successor(pass, if_false))
        return;
    bool is_set = is_number(pass, pass_quad(pass, other)->b, 0);
    if (is_set == is_number(pass, pass_quad(pass, store)->b, 0) ||
        !same_value(pass, pass_quad(pass, store)->a, pass_quad(pass, other)->a))
        return;
    pass->at = store;
    Value condition = block_exit(pass->body, block)->a;
    Value truth = is_set ? condition : pass_add_not(pass, condition);
    pass_quad(pass, store)->b = truth;
    BlockId join = successor(pass, if_true);
    if (body_block(pass->body, join)->hint == HINT_JOIN && pass->graph[join].predecessor_count == 2)
        body_block(pass->body, join)->hint = HINT_NONE;
    body_block(pass->body, if_true)->hint = HINT_NONE;
    pass_set_jump(pass, head, if_true);
}

void pass_truths(Pass *pass) {
    if (!pass_may_restructure(pass))
        return;
    // An explicit branch is an IF that a rule asked for.
    for (BlockId id = 0; id < pass->body->blocks.count; id++)
        if (block_is_plain_branch(pass, id) &&
            !(block_exit(pass->body, body_block(pass->body, id))->flags & QUAD_EXPLICIT))
            convert(pass, id);
}
