// Questions that passes ask about values. Each looks at a bounded number of quadruples, and gives
// the safe answer if that is not enough.
#ifndef PASSES_VALUES_H
#define PASSES_VALUES_H

#include "passes/pass.h"

// Whether the branch is an IF that a person wrote in ST, in a chart's action or anywhere else.
static inline bool is_written_test(const Pass *pass, const Quad *branch) {
    return pass->pou->traits.keeps_layout || (branch->flags & QUAD_WRITTEN);
}

static inline bool is_constant(const Pass *pass, Value value) {
    return pass_quad(pass, value)->op == OP_CONSTANT;
}

// Whether the value is the constant that `number` becomes in its type; -1 has all bits set.
bool is_number(const Pass *pass, Value value, int number);
// Whether the ST writer repeats the value at each use instead of giving it a temporary: a load, a
// constant or NOT of one.
bool is_plain(const Pass *pass, Value value);
// The value under any NOTs. Each of them flips `truth`.
Value strip_negations(const Pass *pass, Value value, bool *truth);

// Whether two values are equal wherever both are known: they are computed alike, from loads with
// no write between them.
bool same_value(Pass *pass, Value a, Value b);
// A hash for each value. Two values that same_value accepts have the same hash.
uint32_t *hash_values(Pass *pass);

// Whether leaving the value out loses nothing: no fault, no call and no volatile read.
bool can_drop(const Pass *pass, Value value);
// Whether the block's quadruples before `end` may also run on paths that used to skip the block.
bool can_speculate(const Pass *pass, const Block *block, Value end);

#endif
