// Shows that two terms are equal wherever a condition holds, from their logic and choices alone.
// It is made for thousands of such questions about one pair of programs: Z3 is given each gate
// once, and keeps what it has learnt. Its budget is that of solver_allow_choices.
#ifndef ANALYSIS_SOLVER_CHOICES_H
#define ANALYSIS_SOLVER_CHOICES_H

#include "analysis/solver/solver.h"

typedef struct Choices Choices;

enum {
    CHOICES_USUAL_UNITS = 300000 // for one question, where others may follow it
};

// Until it is freed, the solver must be asked nothing else.
Choices *choices_new(Terms *terms, Solver *solver, uint32_t units_per_question);
void choices_free(Choices *choices);

// True only if the terms, which have one sort, are equal wherever `when` holds.
bool choices_agree(Choices *choices, Term when, Term a, Term b);

#endif
