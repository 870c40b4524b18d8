// Uses what a branch tells of its condition. In the arms of `IF a AND b` both a and b are TRUE, and
// in the ELSE of `IF a OR b` both are FALSE.
// Needs propagate to have put the conditions into their branches. Leaves constants for fold, logic
// and branches to remove.
#include "passes/temporaries.h"
#include "passes/values.h"

enum {
    MOST_TERMS = 16
};

typedef struct Fact {
    Value value;
    BlockId block; // the fact holds in every block that this one dominates
    bool truth;
} Fact;

typedef struct Knowledge {
    Pass *pass;
    const GraphNode *graph;
    uint32_t *hashes;
    Map comparisons; // likewise, by the hashes of a comparison's operands
    Map facts;       // a hash to the latest Fact about a value with that hash
    bool *has_facts; // by block: whether any fact holds there
    // By value: whether it is a branch or a store to a temporary, or feeds one through logic.
    bool *steers;
} Knowledge;

static uint64_t operands_key(const Knowledge *knowledge, const Quad *comparison) {
    return (uint64_t)knowledge->hashes[comparison->a] << 32 | knowledge->hashes[comparison->b];
}

static void learn(Knowledge *knowledge, Fact fact, int *budget) {
    Pass *pass = knowledge->pass;
    fact.value = strip_negations(pass, fact.value, &fact.truth);
    const Quad *quad = pass_quad(pass, fact.value);
    if (quad->op == OP_CONSTANT || --*budget < 0)
        return;
    Fact *kept = arena_copy(&pass->scratch, &fact, sizeof fact);
    map_slot(&pass->scratch, &knowledge->facts, knowledge->hashes[fact.value])->pointer = kept;
    if (operation_is_comparison(quad->op) && quad->a < pass->old_count && quad->b < pass->old_count)
        map_slot(&pass->scratch, &knowledge->comparisons, operands_key(knowledge, quad))->pointer =
            kept;
    if (quad->op == (fact.truth ? OP_AND : OP_OR)) {
        learn(knowledge, (Fact){quad->b, fact.block, fact.truth}, budget);
        learn(knowledge, (Fact){quad->a, fact.block, fact.truth}, budget);
    }
}

static void enter_block(Knowledge *knowledge, BlockId id) {
    const Body *body = knowledge->pass->body;
    const GraphNode *node = &knowledge->graph[id];
    const Block *before = body_block(body, node->dominator);
    const Quad *exit = block_exit(body, before);
    int budget = MOST_TERMS;
    bool is_arm = node->predecessor_count == 1 && exit->op == OP_BRANCH;
    knowledge->has_facts[id] = is_arm || knowledge->has_facts[node->dominator];
    if (is_arm)
        learn(knowledge, (Fact){exit->a, id, before->edges[0].target == id}, &budget);
}

static bool *find_steering(Pass *pass) {
    bool *steers = NEW_ARRAY(&pass->scratch, bool, pass->old_count);
    for (Value value = pass->old_count; value-- > 1;) {
        const Quad *quad = pass_quad(pass, value);
        if ((quad->op == OP_BRANCH && !(quad->flags & QUAD_WRITTEN)) ||
            (quad->op == OP_STORE && temporary_at(pass, quad->a)))
            steers[value] = true;
        if (steers[value] && (quad->op == OP_BRANCH || operation_has(quad->op, OP_IS_LOGIC)))
            steers[quad->a] = true;
        if (steers[value] && (quad->op == OP_STORE || operation_has(quad->op, OP_IS_LOGIC)))
            steers[quad->b] = true;
    }
    return steers;
}

// The fact about `i <> 1` that holds in the block, for `i = 1`. NULL if there is none.
static const Fact *opposite_fact(Knowledge *knowledge, const Quad *quad, BlockId block) {
    Pass *pass = knowledge->pass;
    if (!operation_is_comparison(quad->op) || quad->a >= pass->old_count ||
        quad->b >= pass->old_count)
        return NULL;
    const MapValue *found = map_find(&knowledge->comparisons, operands_key(knowledge, quad));
    const Fact *fact = found ? found->pointer : NULL;
    const Quad *known = fact ? pass_quad(pass, fact->value) : NULL;
    return known && known->op == quad_opposite_comparison(pass->body, quad) &&
                   graph_dominates(knowledge->graph, fact->block, block) &&
                   same_value(pass, known->a, quad->a) && same_value(pass, known->b, quad->b)
               ? fact
               : NULL;
}

static bool steers(Knowledge *knowledge) {
    Pass *pass = knowledge->pass;
    if (!knowledge->steers)
        knowledge->steers = find_steering(pass);
    return knowledge->steers[pass->at] && !pass->pou->traits.keeps_layout;
}

// `IF run THEN lamp := run` reads better than `lamp := TRUE`, so a variable is replaced only where
// that can remove a branch or a temporary. A test that a person repeated in ST stays: an interlock
// is often written into each arm, so that it survives a change to the arms above.
static Value known_or_same(Knowledge *knowledge, Value operand, BlockId block) {
    Pass *pass = knowledge->pass;
    const Quad *quad = pass_quad(pass, operand);
    if (quad->type->kind != TYPE_BOOL || quad_form(quad) == FORM_LVALUE)
        return operand;
    const Fact *opposite = opposite_fact(knowledge, quad, block);
    if (opposite && steers(knowledge)) {
        pass->changed = true;
        return pass_add_integer(pass, type_basic(TYPE_BOOL), !opposite->truth);
    }
    const MapValue *found = map_find(&knowledge->facts, knowledge->hashes[operand]);
    const Fact *fact = found ? found->pointer : NULL;
    if (!fact || !graph_dominates(knowledge->graph, fact->block, block))
        return operand;
    bool is_gain = steers(knowledge) || (quad->op == OP_LOAD && temporary_at(pass, quad->a)) ||
                   (fact->value == operand && !is_plain(pass, operand));
    if (!is_gain || !same_value(pass, fact->value, operand))
        return operand;
    pass->changed = true;
    return pass_add_integer(pass, type_basic(TYPE_BOOL), fact->truth);
}

void pass_conditions(Pass *pass) {
    if (pass->body->blocks.count == 1)
        return;
    Knowledge knowledge = {.pass = pass,
                           .graph = pass_graph(pass),
                           .hashes = hash_values(pass),
                           .has_facts = NEW_ARRAY(&pass->scratch, bool, pass->body->blocks.count)};
    for (BlockId id = 1; id < pass->body->blocks.count; id++) {
        const Block *block = body_block(pass->body, id);
        enter_block(&knowledge, id);
        if (!knowledge.has_facts[id] || block_steers_loop(block))
            continue;
        for (Value value = block->first; value < block->end; value++) {
            pass->at = value;
            const Quad *quad = pass_quad(pass, value);
            if (!quad->a || quad->op == OP_LOAD)
                continue;
            Value a = known_or_same(&knowledge, pass_quad(pass, value)->a, id);
            Value b = known_or_same(&knowledge, pass_quad(pass, value)->b, id);
            pass_quad(pass, value)->a = a;
            pass_quad(pass, value)->b = b;
        }
    }
}
