// Jump threading. Where the arms of one IF meet only to branch again, and each arm already decides
// that branch, they go straight on: `IF a THEN s END_IF; IF a THEN t END_IF` becomes `IF a THEN s t
// END_IF`. The second IF may test the same unchanged condition, or a temporary that the arms set.
// Needs straighten to have put the second branch in the block where the arms meet. Leaves chains of
// blocks for straighten.
#include "passes/reaching.h"
#include "passes/values.h"

typedef enum Decision {
    DECIDED_FALSE,
    DECIDED_TRUE,
    UNDECIDED
} Decision;

typedef struct Threading {
    Pass *pass;
    const GraphNode *graph;
    ReachingDefinitions reaching;
    bool *escapes; // by block: a value of it is used beyond the block and its first arm
} Threading;

static Decision decision_of(bool truth) {
    return truth ? DECIDED_TRUE : DECIDED_FALSE;
}

// What a read of a temporary gives on coming to `join` from its predecessor number `index`.
static Value value_on_edge(const Threading *threading, Value value, BlockId join, uint32_t index) {
    const Pass *pass = threading->pass;
    const Definition *seen = definition_seen_by(&threading->reaching, value);
    if (!seen || !temporary_at(pass, pass_quad(pass, value)->a))
        return value;
    if (seen->kind == DEFINITION_MERGE && seen->block == join)
        seen = &threading->reaching.definitions.items[seen->inputs[index]];
    return seen->kind == DEFINITION_STORE ? pass_quad(pass, seen->value)->b : value;
}

// Which way the first IF went, for control to come to `join` from `from`.
static Decision side_of(const Threading *threading, BlockId from, BlockId join) {
    const GraphNode *graph = threading->graph;
    BlockId head = graph[join].dominator;
    const Block *block = body_block(threading->pass->body, head);
    for (int side = 0; side < 2; side++) {
        BlockId arm = block->edges[side].target;
        if (from == head ? arm == join
                         : graph[arm].predecessor_count == 1 && graph_dominates(graph, arm, from))
            return decision_of(side == 0);
    }
    return UNDECIDED;
}

static Decision decide(const Threading *threading, BlockId join, uint32_t index) {
    Pass *pass = threading->pass;
    const GraphNode *node = &threading->graph[join];
    bool agrees = true;
    Value tested = block_exit(pass->body, body_block(pass->body, join))->a;
    tested = strip_negations(pass, tested, &agrees);
    tested = strip_negations(pass, value_on_edge(threading, tested, join, index), &agrees);
    if (is_constant(pass, tested))
        return decision_of(is_number(pass, tested, agrees));
    Value first = block_exit(pass->body, body_block(pass->body, node->dominator))->a;
    first = strip_negations(pass, first, &agrees);
    first = strip_negations(pass, value_on_edge(threading, first, NO_BLOCK, 0), &agrees);
    Decision side = side_of(threading, node->predecessors[index], join);
    // Two IFs that a person wrote in ST stay two.
    bool is_same = is_written_test(pass, block_exit(pass->body, body_block(pass->body, join)))
                       ? first == tested
                       : same_value(pass, first, tested);
    if (side == UNDECIDED || !is_same)
        return UNDECIDED;
    return decision_of((side == DECIDED_TRUE) == agrees);
}

// Whether the block does nothing but compute its condition. It may hold comments, which move into
// the first arm with it. In code that was written in ST, a comment keeps the IFs apart.
static bool only_tests(const Pass *pass, const Block *block) {
    for (Value value = block->first; value < block->end; value++) {
        const Quad *quad = pass_quad(pass, value);
        if (quad_form(quad) == FORM_EFFECT &&
            (quad->op != OP_COMMENT || pass->pou->traits.keeps_layout))
            return false;
    }
    return true;
}

static bool is_candidate(Pass *pass, BlockId id) {
    const GraphNode *node = &pass_graph(pass)[id];
    // In ST, more than two arms meet only after an ELSIF or a CASE.
    uint32_t most = pass->pou->traits.keeps_layout ? 2 : UINT32_MAX;
    return node->predecessor_count >= 2 && node->predecessor_count <= most && !node->is_loop_head &&
           block_is_plain_branch(pass, id) && body_block(pass->body, id)->hint != HINT_REPEAT &&
           block_is_plain_branch(pass, node->dominator) &&
           only_tests(pass, body_block(pass->body, id));
}

static bool *find_escapes(Pass *pass) {
    const GraphNode *graph = pass->graph;
    const BlockId *blocks = body_blocks_of_values(&pass->scratch, pass->body);
    bool *escapes = NEW_ARRAY(&pass->scratch, bool, pass->body->blocks.count);
    for (Value value = 1; value < pass->old_count; value++) {
        Value operands[] = {pass_quad(pass, value)->a, pass_quad(pass, value)->b};
        for (size_t i = 0; i < COUNT_OF(operands); i++) {
            BlockId home = blocks[operands[i]];
            if (!operands[i] || home == blocks[value])
                continue;
            BlockId arm = body_block(pass->body, home)->edges[0].target;
            escapes[home] |=
                graph[arm].predecessor_count != 1 || !graph_dominates(graph, arm, blocks[value]);
        }
    }
    return escapes;
}

// The predecessors for which the second IF is sure to be FALSE, provided that it is sure to be TRUE
// for the others. Where there are more than two, each arm of the first IF must go one way as a
// whole, or the result would not nest.
static Numbers find_skipping(const Threading *threading, BlockId id) {
    const GraphNode *node = &threading->graph[id];
    Numbers skipping = {0};
    uint32_t like_side = 0;
    for (uint32_t i = 0; i < node->predecessor_count; i++) {
        Decision decision = decide(threading, id, i);
        Decision side = side_of(threading, node->predecessors[i], id);
        if (decision == UNDECIDED || (side == UNDECIDED && node->predecessor_count > 2))
            return (Numbers){0};
        like_side += decision == side;
        if (decision == DECIDED_FALSE)
            PUSH(&threading->pass->scratch, skipping, node->predecessors[i]);
    }
    bool nests = node->predecessor_count == 2 || like_side % node->predecessor_count == 0;
    return nests && skipping.count < node->predecessor_count && !threading->escapes[id]
               ? skipping
               : (Numbers){0};
}

// Sends `skipping` straight to the FALSE target of the join.
static void lead_past(Pass *pass, BlockId id, BlockId skipping) {
    const Block *join = body_block(pass->body, id);
    const Block *from = body_block(pass->body, skipping);
    for (Edge *edge = from->edges; edge && edge < from->edges + from->edge_count; edge++)
        if (edge->target == id)
            pass_set_edge(pass, edge, join->edges[1].target);
    Block *other = body_block(pass->body, join->edges[1].target);
    if (from->edge_count == 1 && other->hint == HINT_ELSE)
        other->hint = HINT_NONE;
}

// The join is then reached only when its condition holds, so its branch becomes a jump to its first
// arm.
static void thread(Pass *pass, BlockId id, Numbers skipping) {
    EACH (from, skipping)
        lead_past(pass, id, *from);
    Block *join = body_block(pass->body, id);
    join->hint = HINT_NONE;
    pass_set_jump(pass, id, join->edges[0].target);
}

void pass_thread(Pass *pass) {
    Numbers candidates = {0};
    for (BlockId id = 1; id < pass->body->blocks.count; id++)
        if (is_candidate(pass, id))
            PUSH(&pass->scratch, candidates, id);
    if (!candidates.count)
        return;
    Threading threading = {pass, pass->graph, reaching_definitions(pass), find_escapes(pass)};
    Numbers *skipping = NEW_ARRAY(&pass->scratch, Numbers, candidates.count);
    for (uint32_t i = 0; i < candidates.count; i++)
        skipping[i] = find_skipping(&threading, candidates.items[i]);
    // From the last to the first, so that an arm goes past a whole run of IFs at once.
    for (uint32_t i = candidates.count; i--;)
        if (skipping[i].count)
            thread(pass, candidates.items[i], skipping[i]);
}
