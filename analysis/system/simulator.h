// A simulator runs the program that a System models on concrete inputs. The terms may leave
// operations uninterpreted, so only a trace that the simulator has run counts as a failure.
#ifndef ANALYSIS_SYSTEM_SIMULATOR_H
#define ANALYSIS_SYSTEM_SIMULATOR_H

#include "analysis/solver/solver.h"

// One elementary value that is set before each scan: an input, or an element of one.
typedef struct InputColumn {
    const TermCell *cell;
    const int64_t *indices; // one for each array dimension of the cell
    const Type *type;
    Scalar initial; // what it holds until it is set; traces are shrunk towards this value
    VECTOR(Scalar) favourites; // random runs take one of these half of the time, if there are any
    bool is_left_to_solver;    // random runs leave it at its initial value
} InputColumn;

// What one scan is given.
typedef struct InputRow {
    int64_t delay;  // since the scan before
    Scalar *values; // for each column
} InputRow;

typedef VECTOR(InputRow) InputTrace;

// Runs a trace from the initial state. Returns the number of its first bad scan, from 1; or 0.
typedef uint32_t TraceRunner(InputTrace trace, void *context);

typedef struct Simulator {
    Arena *arena; // for the traces
    VECTOR(InputColumn) columns;
    bool uses_clock;
    int64_t start_time;     // of the system
    VECTOR(int64_t) delays; // random runs now and then wait for one of these
    // Set while the rows are random, so that `run` may have one drawn again.
    bool is_sampling;
    bool keeps_numbers_small; // `run` may set it, once a large number has made a scan too long
    uint64_t redraws;
    TraceRunner *run;
    void *context;
    int64_t work_left; // `run` subtracts its work, so that sampling and shrinking end
} Simulator;

// The two functions that look for a failing trace return one that ends with its first bad scan, or
// one without rows.

// Makes `runs` seeded random runs of up to `scans` scans.
InputTrace simulator_sample(Simulator *simulator, uint32_t runs, uint32_t scans);
// Makes runs of up to `scans` scans that repeat one random row, or two in turn. They drive a
// counter to its end, which rows that are all random hardly do.
InputTrace simulator_repeat(Simulator *simulator, uint32_t runs, uint32_t scans);
// Runs the inputs of the solver's last answer. Those of the first scan are the cells' symbols at
// `moment`, and each further scan has the next moment.
InputTrace simulator_try_model(Simulator *simulator, Terms *terms, Solver *solver, uint32_t moment,
                               uint32_t scans);

// For a runner that refuses a random row: makes it the row `before`, or the initial values if that
// is NULL, with so many random changes.
void simulator_redraw(Simulator *simulator, Scalar *values, const Scalar *before, uint32_t changes);

// Makes a failing trace simpler, as long as it still fails: fewer scans, inputs at their initial
// values, and small numbers and delays.
InputTrace simulator_shrink(Simulator *simulator, InputTrace trace);
// Favours small values and edge cases, where programs tend to go wrong.
Scalar simulator_random_value(uint64_t *seed, Arena *arena, const Type *type);

#endif
