// Removes branches that choose nothing, because the condition is constant or the arms are empty,
// and leads jumps past blocks that only jump.
// Needs fold and conditions to have found the constant conditions. Leaves chains of blocks for
// straighten, and a warning for code that can no longer be reached.
#include "ir/unknown.h"
#include "passes/values.h"

static bool only_falls_through(Pass *pass, BlockId id) {
    const Block *block = body_block(pass->body, id);
    const Quad *exit = block_exit(pass->body, block);
    return block->end - block->first == 1 && exit->op == OP_JUMP &&
           !(exit->flags & QUAD_EXPLICIT) && block->edges[0].target > id &&
           !hint_is_of_loop(block->hint) && !pass_graph(pass)[id].is_loop_head;
}

static BlockId constant_target(const Pass *pass, const Block *block) {
    const Quad *exit = block_exit(pass->body, block);
    const Quad *selector = pass_quad(pass, exit->a);
    if (selector->op != OP_CONSTANT || !type_is(selector->type, CLASS_LOGICAL) ||
        block_has_unknown_labels(block))
        return NO_BLOCK;
    // No warning would tell of the code that a chart loses, such as a transition that is FALSE.
    if ((exit->flags & QUAD_WRITTEN) && pass->pou->traits.is_mostly_generated)
        return NO_BLOCK;
    if (exit->op == OP_BRANCH)
        return block->edges[!selector->constant.integer].target;
    for (const Edge *edge = block->edges;; edge++) {
        for (uint32_t i = 0; i < edge->label_count; i++)
            if (range_holds(&edge->labels[i], selector->type, selector->constant))
                return edge->target;
        if (!edge->label_count)
            return edge->target;
    }
}

// Where the block may jump instead of branching, if all its edges end up in one block. An empty
// CASE that was written in ST stays, since it lists the states that its author had in mind.
static BlockId common_target(const Pass *pass, const Block *block, const BlockId *destinations) {
    const Quad *exit = block_exit(pass->body, block);
    BlockId first = block->edges[0].target;
    for (uint32_t i = 1; i < block->edge_count; i++)
        if (destinations[block->edges[i].target] != destinations[first])
            return NO_BLOCK;
    bool stays =
        (exit->op == OP_SWITCH && pass->pou->traits.keeps_layout) || !can_drop(pass, exit->a);
    return stays ? NO_BLOCK : first;
}

static void remove_choice(Pass *pass, BlockId id, BlockId target) {
    const Block *block = body_block(pass->body, id);
    Block *next = body_block(pass->body, target);
    // An ELSIF that follows a removed IF becomes the IF.
    if (!(block_exit(pass->body, block)->flags & QUAD_ELSIF) &&
        pass_graph(pass)[target].dominator == id)
        block_exit(pass->body, next)->flags &= (uint16_t)~QUAD_ELSIF;
    if (next->hint == HINT_ELSE)
        next->hint = HINT_NONE;
    pass_set_jump(pass, id, target);
}

// ST writes the arm for TRUE first, so a jump over some code gets the opposite condition.
static void put_near_arm_first(Pass *pass, BlockId id) {
    Block *block = body_block(pass->body, id);
    BlockId far = block->edges[0].target;
    BlockId near = block->edges[1].target;
    if (far <= near || near <= id)
        return;
    pass->at = block->end - 1;
    Value opposite = pass_add_not(pass, pass_quad(pass, pass->at)->a);
    pass_quad(pass, pass->at)->a = opposite;
    pass_set_edge(pass, &block->edges[0], near);
    pass_set_edge(pass, &block->edges[1], far);
}

// Leads the edges of a block past empty blocks. Code that was written in ST keeps those, since they
// are the END_IFs that show how its statements nest.
static void shorten_jumps(Pass *pass, BlockId id, const BlockId *destinations) {
    Block *block = body_block(pass->body, id);
    const Quad *exit = block_exit(pass->body, block);
    if (is_written_test(pass, exit) || exit->op == OP_SWITCH)
        return;
    for (Edge *edge = block->edges; edge && edge < block->edges + block->edge_count; edge++)
        if (body_block(pass->body, edge->target)->hint != HINT_JOIN)
            pass_set_edge(pass, edge, destinations[edge->target]);
    if (exit->op == OP_BRANCH)
        put_near_arm_first(pass, id);
}

static bool is_seen_outside(const Pass *pass, const Quad *quad) {
    if (quad->op != OP_STORE)
        return quad->op == OP_CALL;
    const Quad *root = lvalue_root(pass->body, quad->a);
    return root->op != OP_VARIABLE || !(root->variable->flags & VARIABLE_GENERATED);
}

// A binary file has no lines, so there the message names the POU.
static void warn_of_lost_quad(Pass *pass, const Quad *quad) {
    const char *code = quad->location.line
                           ? "this code"
                           : arena_format(&pass->scratch, "some code in %s", pass->pou->name->text);
    report_warning(pass->diagnostics, CODE_UNREACHABLE, quad->location,
                   "the condition for %s never holds, so it is left out; -O1 keeps it", code);
}

// Warns once for each stretch of blocks that has become unreachable, at its first call or store to
// a user's variable.
static void warn_of_lost_code(Pass *pass) {
    const bool *reachable = body_reachable(&pass->scratch, pass->body);
    bool has_warned = false;
    for (BlockId id = 0; id < pass->body->blocks.count; id++) {
        const Block *block = body_block(pass->body, id);
        has_warned &= !reachable[id];
        for (Value value = block->first; !reachable[id] && !has_warned && value < block->end;
             value++) {
            const Quad *quad = pass_quad(pass, value);
            has_warned = is_seen_outside(pass, quad);
            if (has_warned)
                warn_of_lost_quad(pass, quad);
        }
    }
}

// A block stops being the END_IF of a branch once that branch is gone.
static void clear_idle_joins(Pass *pass) {
    for (BlockId id = 1; id < pass->body->blocks.count; id++) {
        const GraphNode *node = &pass->graph[id];
        Block *block = body_block(pass->body, id);
        if (block->hint == HINT_JOIN && node->predecessor_count > 1 &&
            body_block(pass->body, node->dominator)->edge_count == 1)
            block->hint = HINT_NONE;
    }
}

void pass_branches(Pass *pass) {
    uint32_t count = pass->body->blocks.count;
    if (count == 1)
        return;
    pass_graph(pass);
    // By block: where control ends up from there, once empty blocks are passed.
    BlockId *destinations = NEW_ARRAY(&pass->scratch, BlockId, count);
    for (BlockId id = 0; id < count; id++)
        destinations[id] = id;
    for (BlockId id = count; id--;) {
        const Block *block = body_block(pass->body, id);
        if (block_steers_loop(block))
            continue;
        BlockId target = block->edge_count > 1 ? constant_target(pass, block) : NO_BLOCK;
        if (target == NO_BLOCK && block->edge_count > 1)
            target = common_target(pass, block, destinations);
        if (target != NO_BLOCK)
            remove_choice(pass, id, target);
        shorten_jumps(pass, id, destinations);
        if (only_falls_through(pass, id))
            destinations[id] = destinations[block->edges[0].target];
    }
    if (!pass->edges_changed)
        return;
    clear_idle_joins(pass);
    if (!pass->pou->traits.is_mostly_generated)
        warn_of_lost_code(pass);
}
