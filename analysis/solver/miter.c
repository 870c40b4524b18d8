// Lists the gates of a miter, and looks for values that make it true.
//
// Random values seldom get past the ten conditions on the way to a statement, and Z3 takes long to
// fill in all the unknowns that do not matter. So this is a local search, with 64 tries at once. In
// each round, the wish that the root should change is passed down to some unknowns, which then do
// change. A search starts with the values with which the one before it ended.
#include "analysis/solver/miter.h"

enum {
    ROUNDS = 16,
    // Where a gate lies:
    IN_FIRST = 1,
    IN_SECOND = 2,
    IN_CONJUNCTION = 4 // of the root, with nothing but ANDs above it
};

typedef struct MiterNote {
    uint64_t values; // one for each try
    uint64_t wishes; // the tries in which the value should change
    // These are zero between calls.
    uint16_t nearness; // UINT16_MAX less the least depth of the gates that use it
    uint8_t places;
    bool is_listed;
} MiterNote;

static Miter list_gates(Miters *miters, Arena *arena, Term root) {
    MiterNote *notes = miters->notes.items;
    Miter gates = {};
    TermList stack = {};
    PUSH(arena, stack, root);
    while (stack.count) {
        Term term = LAST(stack);
        TermNode node = term_node(miters->terms, term);
        MiterGate gate = {term, .op = OP_NOTHING};
        if (term_op_is_bitwise(node.op))
            gate = (MiterGate){
                term, {node.operands[0], node.operands[1], node.operands[2]}, node.op, 0};
        uint32_t count = stack.count;
        for (uint32_t i = 0; i < TERM_ARITY && gate.inputs[i]; i++)
            if (!notes[gate.inputs[i]].is_listed)
                PUSH(arena, stack, gate.inputs[i]);
        if (stack.count > count)
            continue;
        if (!notes[term].is_listed)
            PUSH(arena, gates, gate);
        notes[term].is_listed = true;
        stack.count--;
    }
    return gates;
}

// Takes the gate's note, which its users have filled in, and passes it on to its inputs.
static void measure(MiterNote *notes, MiterGate *gate) {
    MiterNote *own = &notes[gate->term];
    unsigned sides = own->places & (IN_FIRST | IN_SECOND);
    bool is_conjunction = (own->places & IN_CONJUNCTION) && gate->op == OP_AND;
    bool is_free = sides == IN_FIRST || sides == IN_SECOND || is_conjunction || gate->op == OP_NOT;
    gate->depth = UINT16_MAX - own->nearness;
    if (!is_free && gate->depth < MITER_WHOLE)
        gate->depth++;
    for (uint32_t i = 0; i < TERM_ARITY && gate->inputs[i]; i++) {
        MiterNote *input = &notes[gate->inputs[i]];
        input->places |= (uint8_t)(sides | (is_conjunction ? IN_CONJUNCTION : 0));
        if (input->nearness < UINT16_MAX - gate->depth)
            input->nearness = UINT16_MAX - gate->depth;
    }
    *own = (MiterNote){.values = own->values};
}

static void mark_side(Miters *miters, Term side, uint8_t place) {
    if (term_is(miters->terms, side, OP_NOT))
        side = term_node(miters->terms, side).operands[0];
    if (side < miters->notes.count && miters->notes.items[side].is_listed)
        miters->notes.items[side].places |= place;
}

Miter miter_of(Miters *miters, Arena *arena, Term root, Term a, Term b) {
    while (miters->notes.count <= root)
        PUSH(miters->arena, miters->notes,
             (MiterNote){.values = miters->terms->signatures.items[miters->notes.count]});
    Miter gates = list_gates(miters, arena, root);
    mark_side(miters, a, IN_FIRST);
    mark_side(miters, b, IN_SECOND);
    miters->notes.items[root].places |= IN_CONJUNCTION;
    miters->notes.items[root].nearness = UINT16_MAX;
    for (uint32_t i = gates.count; i--;)
        measure(miters->notes.items, &gates.items[i]);
    miters->work += 4 * (uint64_t)gates.count;
    return gates;
}

Miter miter_top(Miters *miters, Arena *arena, Miter whole, uint16_t depth) {
    Miter top = {};
    EACH (gate, whole)
        if (gate->depth <= depth + 1)
            PUSH(arena, top,
                 gate->depth <= depth ? *gate : (MiterGate){gate->term, .op = OP_NOTHING});
    miters->work += whole.count;
    return top;
}

static void compute(MiterNote *notes, Miter miter) {
    EACH (gate, miter)
        if (gate->op != OP_NOTHING)
            notes[gate->term].values =
                term_op_on_bits(gate->op, notes[gate->inputs[0]].values,
                                notes[gate->inputs[1]].values, notes[gate->inputs[2]].values);
}

static void pass_wishes_down(Miters *miters, const MiterGate *gate) {
    MiterNote *notes = miters->notes.items;
    MiterNote *own = &notes[gate->term];
    MiterNote *a = &notes[gate->inputs[0]];
    MiterNote *b = &notes[gate->inputs[1]];
    MiterNote *c = &notes[gate->inputs[2]];
    uint64_t wishes = own->wishes;
    uint64_t coin = hash_mix(hash_mix(0, ++miters->seed), 0);
    own->wishes = 0;
    switch (gate->op) {
    case OP_NOT:
        a->wishes |= wishes;
        break;
    case OP_AND:
        a->wishes |= wishes & (~a->values | (own->values & coin));
        b->wishes |= wishes & (~b->values | (own->values & ~coin));
        break;
    case OP_XOR:
        a->wishes |= wishes & coin;
        b->wishes |= wishes & ~coin;
        break;
    case TERM_IF:
        // Changing the condition helps most where the arms differ.
        coin &= (b->values ^ c->values) | hash_mix(coin, 1);
        a->wishes |= wishes & coin;
        b->wishes |= wishes & ~coin & a->values;
        c->wishes |= wishes & ~coin & ~a->values;
        break;
    default:
        own->values ^= wishes;
    }
}

bool miter_find_difference(Miters *miters, Miter miter) {
    MiterNote *notes = miters->notes.items;
    MiterNote *root = &notes[LAST(miter).term];
    compute(notes, miter);
    for (uint32_t round = 0; round < ROUNDS && !root->values; round++) {
        root->wishes = UINT64_MAX;
        for (uint32_t i = miter.count; i--;)
            if (notes[miter.items[i].term].wishes)
                pass_wishes_down(miters, &miter.items[i]);
        compute(notes, miter);
        miters->work += miter.count;
    }
    return root->values;
}
