// Guards: Boolean functions of numbered variables, as BuDDy's decision diagrams.
//
// Equal functions are equal numbers. Like an arena's memory, guards last until their set is closed.
// BuDDy's tables are global, so only one set can be open at a time.
#ifndef ANALYSIS_EXPLORE_GUARDS_H
#define ANALYSIS_EXPLORE_GUARDS_H

#include "support/diagnostics.h"

typedef int Guard;
typedef struct Guards Guards;

enum {
    GUARD_FALSE,
    GUARD_TRUE,
    GUARD_VARIABLES = 4096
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

#endif
