// A sketch is a rough set of the terms that lie nearest below a term. It tells which of several
// terms is most like another, which only suggests what to try to prove.
#ifndef ANALYSIS_TERMS_SKETCH_H
#define ANALYSIS_TERMS_SKETCH_H

#include "analysis/terms/term.h"

enum {
    SKETCH_WORDS = 8
};

// One bit for the hash of each term.
typedef struct Sketch {
    uint64_t words[SKETCH_WORDS];
} Sketch;

// Of both terms together; either may be NO_TERM. Tuples and negations do not count.
Sketch sketch_of(const Terms *terms, Term first, Term second);
// The share of their terms that both have.
double sketch_likeness(const Sketch *a, const Sketch *b);

#endif
