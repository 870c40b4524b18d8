// A test rig: one POU in the interpreter, with its inputs and outputs brought out. Tests are made
// on it, and `plcc enforce` follows recordings with it.
#ifndef ANALYSIS_TESTING_RIG_H
#define ANALYSIS_TESTING_RIG_H

#include "analysis/run/inspector.h"
#include "analysis/run/restart.h"

// The usual time from one row of a test to the next.
#define SCAN_TIME (10 * MILLISECOND)
#define LATEST_TIME (36500 * DAY)
// A step's timer has a preset beyond this, only because a TON needs one.
#define LONGEST_WAIT (40 * DAY)

enum {
    MOST_DEFAULTS = 64 // so that a set of them is one word
};

typedef struct RigPort {
    const char *name;
    const Type *declared; // with its subrange, if it has one
    Cell cell;            // only within a rig
    bool is_echo;         // an output that is only what the program leaves in one of its inputs
} RigPort;

typedef VECTOR(RigPort) RigPorts;

typedef struct Wiring {
    RigPorts inputs, outputs; // echoes come last
} Wiring;

// A comparison of numbers or times that a scan has made.
typedef struct Reading {
    const Quad *quad;
    double gap; // the first operand less the second
} Reading;

typedef VECTOR(Reading) Readings;
typedef VECTOR(int64_t) Times;

typedef struct Rig {
    Arena arena;
    Runtime *runtime;
    RigPorts inputs, outputs;
    Scalar *initial_inputs;
    Inspector inspector;
    size_t state_size;
    bool uses_clock;
    uint64_t work; // of all scans, in the watchdog's steps

    Restarter restarter;
    Start start; // that the next scan follows
    DrivenBits system_bits;
    Readings readings[2];
    Times deadlines;
} Rig;

// rig.c

// Ports that hold no plain value are left out. Without a wiring it has the POU's declared inputs,
// and what `plcc run` prints. The rig must not move afterwards. False after an error; close it in
// either case.
bool rig_open(Rig *rig, Project *project, const Pou *pou, const Wiring *wiring);
void rig_close(Rig *rig);
void rig_drop_echoes(Rig *rig);
// Where %IX0.0 is a bit of %IW0, a new value for the word needs that bit to go with it. This may
// change the rig's own inputs.
void rig_change_input(Rig *rig, Scalar *inputs, uint32_t index, Scalar value);
// As `plcc run` does for a row. False if the program stopped.
bool rig_scan(Rig *rig, const Scalar *inputs, int64_t clock);
void rig_restart(Rig *rig, Start start);
// Why the last scan stopped, with what to do about a block that is not defined.
const char *rig_explain_stop(Rig *rig);
// A state has `state_size` bytes, and holds all but the clock.
void rig_save(Rig *rig, uint8_t *state);
void rig_restore(Rig *rig, const uint8_t *state);
// Whether the rig is in that state.
bool rig_is_in(Rig *rig, const uint8_t *state);
// A number for each output. If two differ, so do the values as a trace spells them.
void rig_fingerprint_outputs(Rig *rig, uint64_t *fingerprints);

// Whether the input is a number that is declared with a value, as a timer's preset may be. A test
// leaves its cells empty until it first changes it, and so checks that value too.
static inline bool rig_has_default(const Rig *rig, uint32_t input) {
    return input < MOST_DEFAULTS && rig->initial_inputs[input].bits &&
           type_is(rig->inputs.items[input].cell.type, CLASS_NUMBER | CLASS_DURATION);
}

// readings.c. These try scans from a state, and leave the rig in that state.

// False unless the quadruple compares numbers or times.
bool inspection_gap(const Inspection *inspection, const Quad *quad, double *gap);
// The comparisons of one scan, good until the next call with the same `slot`, which is 0 or 1.
Readings rig_try_scan(Rig *rig, const uint8_t *state, const Scalar *inputs, int64_t clock,
                      unsigned slot);
// The later moments at which time alone brings two compared values level, such as a timer's ET and
// PT. They are in order, and good until the next call.
Times rig_deadlines(Rig *rig, const uint8_t *state, const Scalar *inputs, int64_t clock);
// The same for those that are over LONGEST_WAIT away.
Times rig_distant_deadlines(Rig *rig, const uint8_t *state, const Scalar *inputs, int64_t clock);

void times_sort(Times times);

static inline uint32_t count_differences(const Scalar *a, const Scalar *b, uint32_t count) {
    uint32_t differences = 0;
    for (uint32_t i = 0; i < count; i++)
        differences += a[i].bits != b[i].bits;
    return differences;
}

// A value of a type of CLASS_NUMBER or CLASS_DURATION as a plain number.
static inline double scalar_as_number(const Type *type, Scalar value) {
    if (type->class == CLASS_REAL)
        return value.real;
    return type_is_signed(type) ? (double)value.integer : (double)value.bits;
}

#endif
