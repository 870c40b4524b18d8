// A test rig: the interpreter, with the means to find inputs and a time at which a guard holds.
#ifndef ANALYSIS_EXPLORE_RIG_H
#define ANALYSIS_EXPLORE_RIG_H

#include "analysis/explore/automaton.h"
#include "analysis/run/runtime.h"

typedef struct RigInput {
    const Quantity *quantity;
    Cell cell;
} RigInput;

// Where a test has got to.
typedef struct Moment {
    uint8_t *memory; // of the interpreter
    size_t size;
    Scalar *values; // of the inputs
    int64_t clock;
} Moment;

typedef struct Rig {
    Arena arena, scratch;
    Automaton *automaton;
    Conditions *conditions;
    Runtime *runtime;
    bool changes_one_input;
    VECTOR(RigInput) inputs;
    Map inputs_by_term; // to an index
    Cell *outputs;
    Scalar *values, *proposed; // of the inputs
    int64_t clock;
    int8_t *answers;   // for each condition in the latest scan: 0, 1, or -1 if it is not known
    Numbers asked;     // those that the guard in hand tests
    TermList examples; // the constants in conditions that are not ranges
    uint64_t seed;
} Rig;

// False after an error; close it in either case.
bool rig_open(Rig *rig, Automaton *automaton, bool changes_one_input);
void rig_close(Rig *rig);
void rig_save(Rig *rig, Moment *moment);
void rig_restore(Rig *rig, const Moment *moment);

// Runs a scan in which the guard holds. False if it finds none, or the program does not give the
// response; the rig must then be restored.
bool rig_scan(Rig *rig, Guard guard, uint32_t response);
// Whether the latest scan is known to have met the guard.
bool rig_met(const Rig *rig, Guard guard);
// What the conditions say of the present inputs.
Guard rig_vector(const Rig *rig);

// The cells for time, inputs and expected outputs, without the end of the line.
void rig_write_header(const Rig *rig, Buffer *out);
void rig_write_row(const Rig *rig, Buffer *out);

// stimulus.c
// Sets `proposed` and the clock so that the guard holds. False if no way is found.
bool rig_find_stimulus(Rig *rig, Guard guard);

#endif
