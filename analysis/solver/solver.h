// Asks Z3 whether a term can be true. Z3 is loaded with the first question, and its work is
// counted in its own resource units, not in time, so that the answers repeat.
#ifndef ANALYSIS_SOLVER_SOLVER_H
#define ANALYSIS_SOLVER_SOLVER_H

#include "analysis/terms/term.h"
#include "support/diagnostics.h"

typedef struct Solver Solver;

typedef enum Precision {
    PRECISION_ABSTRACT, // reals, division and products of unknowns are uninterpreted
    PRECISION_BITS      // only strings, BCD and the transcendental functions are
} Precision;

typedef enum Answer {
    ANSWER_NEVER,
    ANSWER_POSSIBLE, // for some meaning of what is uninterpreted; solver_value tells how
    ANSWER_UNKNOWN
} Answer;

// A library that cannot be loaded is reported once, and every answer is then unknown.
Solver *solver_new(Terms *terms, Diagnostics *diagnostics);
void solver_free(Solver *solver);

// Sets how much all further questions may cost together.
void solver_allow(Solver *solver, uint64_t units);
// The same for choices.h, which has a budget of its own, and at first none.
void solver_allow_choices(Solver *solver, uint32_t units);
uint64_t solver_spent(const Solver *solver);
uint64_t solver_left(const Solver *solver);

Answer solver_ask(Solver *solver, Term formula, Precision precision, uint32_t units);
// Asks abstractly, and then bit-precisely if that can tell more.
Answer solver_settle(Solver *solver, Term formula);
// Whether the last question had the term in it.
bool solver_mentions(const Solver *solver, Term term);
// The value of a scalar term in the last possible answer.
Scalar solver_value(Solver *solver, Term term);
// Identifies the term's value in the last possible answer: terms of one sort get the same number if
// and only if they have the same value there.
uint32_t solver_value_number(Solver *solver, Term term);

#endif
