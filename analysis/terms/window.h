// The top of two terms, with what lies deeper or is common to both taken as unknowns. If the terms
// are equal whatever those are, they are equal, and finding that out costs little.
#ifndef ANALYSIS_TERMS_WINDOW_H
#define ANALYSIS_TERMS_WINDOW_H

#include "analysis/terms/term.h"

enum {
    WINDOW_SIZE = 256
};

typedef struct WindowShape {
    uint8_t depth;        // levels below either term
    uint8_t common_depth; // levels into what both contain
    bool is_logic_only;   // looks only into choices and operations that work bit by bit
} WindowShape;

typedef struct WindowEntry {
    Term term;
    uint8_t sides, depth, common_depth;
    bool is_open; // its operands are in the window too
} WindowEntry;

typedef struct Window {
    uint32_t count;
    WindowEntry entries[WINDOW_SIZE]; // in descending order of their terms
} Window;

void window_open(Window *window, const Terms *terms, Term a, Term b, WindowShape shape);

// True only if the terms are equal. It tries the truth tables of a few small windows.
bool terms_same_logic(const Terms *terms, Term a, Term b);

#endif
