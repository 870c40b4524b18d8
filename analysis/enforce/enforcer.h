// The edit automaton of Guignard and Faure, "Enforcing I/O sequences for PLC validation purposes"
// (ETFA 2013). It takes the vectors of a recording one by one, passes on those of the
// specification, drops those that the PLC's scan explains, and stops at one that nothing explains.
//
// The automaton is never built: its intermediate states exist only while a recording is in them.
//
// Take q := a AND b, recorded as ab/q: 00/0, 11/0, 11/1. Both inputs rose together, but one scan
// may have seen only one of them. So 11/0 is suppressed, and 00/0, 11/1 is passed on. In 00/0,
// 10/0, 11/0 the last vector is a fault: only one input changed, so nothing explains the wrong
// output.
//
// recording.c and vcd.c read the vectors, enforcer.c judges them, and backends/verdict.c reports.
// Where the recording has numbers or timers, values.c reads them and follower.c judges them, with
// explain.c.
#ifndef ANALYSIS_ENFORCE_ENFORCER_H
#define ANALYSIS_ENFORCE_ENFORCER_H

#include "ir/machine.h"

enum {
    LIMIT_OUTPUT_DELAY = 1000
};

// What is tolerated besides the split of simultaneous input changes, which always is.
typedef struct Tolerance {
    uint32_t output_delay; // outputs may follow this many vectors late
    bool merges_inputs;    // changes of different inputs that follow each other may be seen as one
    // The rest bears only on recordings of values.
    int64_t time;        // by which a timer may be early or late
    bool has_every_scan; // the PLC made one scan for each row, and no others
} Tolerance;

// A vector is the words of its inputs, then those of its outputs.
typedef struct IoVector {
    const BitWord *inputs, *outputs;
} IoVector;

typedef void VectorSink(IoVector vector, void *context);

typedef enum EnforcerOutcome {
    OUTCOME_CONFORMS,
    OUTCOME_FAULT,
    OUTCOME_UNSETTLED // the recording ends in an intermediate state
} EnforcerOutcome;

// Each half is as in "start=1 level=800".
typedef struct SpelledVector {
    const char *inputs, *outputs;
} SpelledVector;

typedef struct Conformance {
    EnforcerOutcome outcome;
    uint64_t vectors; // that differ from the one before, up to and with a faulty one
    uint64_t validated, suppressed, inserted;
    uint32_t state; // the last of the machine's own states that was reached
    // Unless it conforms: the last vector, and the inputs that still await their response.
    IoVector seen;
    const BitWord *awaiting;
    const MachineTransition *expected; // NULL if the machine has none for those inputs
    uint64_t *const *taken;            // how often, by state and transition; NULL without a machine

    // For a recording of values, these stand in place of `seen`, `awaiting` and `expected`.
    SpelledVector seen_values, expected_values;
    const char *stop;        // why the program itself stops there, or NULL
    int64_t missed_deadline; // at which the expected outputs were due, if they came too late; or 0
    int64_t next_deadline;   // of the program, or 0
    bool is_uncertain;       // some explanations were not followed
} Conformance;

typedef struct Enforcer Enforcer;

// The machine must have passed machine_check. `sink` gets the enforced sequence.
Enforcer *enforcer_new(const Machine *machine, Tolerance tolerance, VectorSink *sink,
                       void *context);
// False if this is a fault, after which nothing more may be fed.
bool enforcer_feed(Enforcer *enforcer, IoVector vector);
// The PLC starts again, before the vector that is fed next.
void enforcer_restart(Enforcer *enforcer);
// Passes on what was held back. The verdict lives as long as the enforcer.
Conformance enforcer_finish(Enforcer *enforcer);
void enforcer_free(Enforcer *enforcer);

#endif
