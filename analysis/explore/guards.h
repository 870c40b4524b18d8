// Guards: Boolean functions of numbered variables, as BuDDy's decision diagrams.
//
// Equal functions are equal numbers, but for drafts. Like an arena's memory, guards last until
// their set is closed. BuDDy's tables are global, so only one set can be open at a time.
#ifndef ANALYSIS_EXPLORE_GUARDS_H
#define ANALYSIS_EXPLORE_GUARDS_H

#include "support/diagnostics.h"

typedef int Guard;
typedef struct Guards Guards;

enum {
    GUARD_FALSE,
    GUARD_TRUE,
    GUARD_VARIABLES = 4096,
    FIRST_DRAFT = 1 << 30
};

// Loads BuDDy. NULL after an error.
Guards *guards_open(uint32_t most_nodes, Diagnostics *diagnostics);
void guards_close(Guards *guards);
// Once this holds, results mean nothing.
bool guards_overflowed(const Guards *guards);

Guard guard_literal(const Guards *guards, uint32_t variable, bool value);
Guard guard_not(const Guards *guards, Guard a);
Guard guard_and(const Guards *guards, Guard a, Guard b);
Guard guard_or(const Guards *guards, Guard a, Guard b);
Guard guard_xor(const Guards *guards, Guard a, Guard b);
// a AND NOT b.
Guard guard_unless(const Guards *guards, Guard a, Guard b);
// Gives each vector outside `care` the value of the nearest one inside. Guards that divide `care`
// among them thus come to divide all vectors. With a cube it sets that cube's variables.
Guard guard_within(const Guards *guards, Guard a, Guard care);
// Whether `a` holds for some value of the variables, which are given as their conjunction.
Guard guard_exists(const Guards *guards, Guard a, Guard variables);

// The first test of a guard that is not constant, and what remains if it is false or true.
typedef struct GuardNode {
    uint32_t variable;
    Guard branches[2];
} GuardNode;

GuardNode guard_node(const Guards *guards, Guard guard);

// A draft is a product of literals that is only noted down, since looking each of millions up in
// BuDDy's table takes longer than all else. It can stand wherever a guard can, but its number says
// nothing of its function.
typedef struct GuardDraft {
    uint16_t variable;
    bool value;
    Guard rest;
} GuardDraft;

// `rest` is GUARD_TRUE or a draft, and has only later variables.
Guard guard_draft(Guards *guards, uint32_t variable, bool value, Guard rest);
// Draft `guard` is at `guard - FIRST_DRAFT`. Good until the next one is made.
const GuardDraft *guards_drafts(const Guards *guards);
// The same function, and no draft.
Guard guard_unique(const Guards *guards, Guard guard);

static inline bool guard_is_draft(Guard guard) {
    return guard >= FIRST_DRAFT;
}

#endif
