// Decides whether terms are equal, by the cheapest means that will do.
//
//     claims.c  the order of the means: the same term, choices, sweeping, and Z3 on what is left
//     choices.c compares terms under a condition, as plain logic
//     miter.c   cuts such logic down for Z3, or finds a difference without it
//     sweep.c   merges the equal parts of two terms, from the leaves up
//     sample.c  fingerprints, which suggest the parts that may be equal
//     splitting.c  proves a claim for each value of one variable in turn
//     solver.c  loads Z3, asks it within a budget, and reads its models
//     encode.c  writes terms as Z3 formulas
//     times.c   writes sums of times as integers instead
//     gates.c   has Z3 turn terms into AND gates
//     net_solver.c  asks Z3 about such gates, many times over
//     horn.c    asks Z3 for an invariant of a machine, in a process of its own
#ifndef ANALYSIS_SOLVER_CLAIMS_H
#define ANALYSIS_SOLVER_CLAIMS_H

#include "analysis/solver/solver.h"

// Two terms of one sort are the same whenever `when` holds.
typedef struct Claim {
    Term when;
    Term sides[2];
    const TermCell *cell; // that the claim is about, or NULL
    const char *subject;  // for messages: what else it is about, or NULL
    bool is_of_model;     // it is about whether the terms tell the whole scan
} Claim;

typedef VECTOR(Claim) Claims;

// Rewrites the claims so that equal parts of their two sides become one term. It works from the
// leaves up and on small windows, so many small differences cost only their number.
void claims_sweep(Terms *terms, Solver *solver, Claims claims);

// What an array holds at an index, as choices among the values that were written.
Term array_element(Terms *terms, Term array, Term index);

// Whether some claim can fail. Unless the answer is never, `*culprit` is one that was not proved.
Answer claims_can_fail(Terms *terms, Solver *solver, Claims claims, Claim *culprit);

#endif
