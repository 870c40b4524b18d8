// A miter is the logic that tells whether two BOOLs differ where a third holds. All below it that
// is not logic counts as an unknown.
#ifndef ANALYSIS_SOLVER_MITER_H
#define ANALYSIS_SOLVER_MITER_H

#include "analysis/terms/term.h"

enum {
    MITER_WHOLE = UINT16_MAX - 1 // a depth that no gate exceeds
};

typedef struct MiterGate {
    Term term;
    Term inputs[TERM_ARITY];
    uint16_t op; // OP_NOTHING for an unknown
    // How far it lies within what both BOOLs contain, or only the condition does. The reason why
    // two terms are equal is seldom deep in there.
    uint16_t depth;
} MiterGate;

// Each gate comes after its inputs, so the root is the last.
typedef VECTOR(MiterGate) Miter;

// What is kept from one miter to the next.
typedef struct Miters {
    Arena *arena;
    Terms *terms;
    VECTOR(struct MiterNote) notes; // by term
    uint64_t seed;
    uint64_t work; // so far, in gates
} Miters;

// For `root`, which is `when AND (a XOR b)` and no constant.
Miter miter_of(Miters *miters, Arena *arena, Term root, Term a, Term b);
// The same with the gates beyond a depth as unknowns.
Miter miter_top(Miters *miters, Arena *arena, Miter whole, uint16_t depth);
// Looks for values that make the root true. False tells nothing.
bool miter_find_difference(Miters *miters, Miter miter);

#endif
