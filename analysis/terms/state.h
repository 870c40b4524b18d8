// A map from keys to terms that is copied in constant time, and compared with a copy in the time
// that the writes since then took.
#ifndef ANALYSIS_TERMS_STATE_H
#define ANALYSIS_TERMS_STATE_H

#include "analysis/terms/term.h"

enum {
    STATE_FAN_BITS = 3,
    STATE_FAN = 1 << STATE_FAN_BITS,
    STATE_LEVELS = 8,
    STATE_UPPER_HALF = 1 << (STATE_FAN_BITS * STATE_LEVELS - 1) // keys lie below twice this
};

typedef struct StateNode {
    uint32_t owner; // the one state that may change it in place
    uint32_t children[STATE_FAN];
} StateNode;

// The nodes of all the states of one scan.
typedef struct States {
    Arena *arena;
    VECTOR(StateNode) nodes;
    uint32_t owner_count;
} States;

typedef struct State {
    uint32_t root, owner;
} State;

// Starts the set, and returns its empty state.
State states_start(States *states, Arena *arena);
State state_copy(States *states, State *state);
// NO_TERM if the key has no value.
Term state_get(const States *states, State state, uint32_t key);
void state_set(States *states, State *state, uint32_t key, Term value);
// Removes the keys below STATE_UPPER_HALF.
void state_clear_lower_half(States *states, State *state);
// Sets `keys` to those whose values differ, in ascending order.
void state_differences(const States *states, State a, State b, Numbers *keys);

#endif
