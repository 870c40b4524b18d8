// Judges one scan of two POUs from every state.
#ifndef ANALYSIS_PROVE_ONE_SCAN_H
#define ANALYSIS_PROVE_ONE_SCAN_H

#include "analysis/prove/comparison.h"

// How far loops are unrolled: to look for a counterexample, and to prove.
enum {
    FEW_PASSES = 3,
    MANY_PASSES = 130
};

// What one scan from every state showed.
typedef struct ScanOutcome {
    Judgement judgement;
    bool needs_runs;       // only runs from the initial state can decide
    bool cannot_be_proved; // such runs can only refute
    bool is_final;         // further attempts would not change the judgement
    bool tells_trouble;    // the judgement's reason already says why the interpreter gave up
    bool is_too_large;     // for more than one attempt, once its calls and loops are written out
    bool differs_early;    // the terms can differ before any loop has made more than FEW_PASSES
    unsigned met;          // the Needs that the attempts met
} ScanOutcome;

// What a scan contained that makes a further, more exact attempt worth while.
typedef enum Need {
    NEED_LOOPS = 1 << 0,
    NEED_SUMMARIES = 1 << 1,
    NEED_VOLATILE = 1 << 2,
    NEED_GUESSES = 1 << 3, // of which calls belong together
    // No attempt depends on the rest, but the verdict does.
    NEED_DISPATCH = 1 << 4,     // a call whose callee is not known
    NEED_GLOBALS_APART = 1 << 5 // an in-out that could be one of the globals that the scan uses
} Need;

// The solver works within its present budget. A proof also leaves a summary for the POUs' callers.
ScanOutcome judge_one_scan(Prover *prover, const Pou *const pous[SIDES]);

// Whether there are several in-outs, of which at least one is written.
bool in_outs_may_interfere(const Comparison *comparison);

// prove.c
// The same after the POUs' callees, and with a fresh budget.
ScanOutcome prover_judge_scan(Prover *prover, const Pou *const pous[SIDES]);
// Takes back a proof of one scan if a condition that it rests on fails, and notes its assumptions.
void prover_check_conditions(Prover *prover, ScanOutcome *outcome);

static inline Judgement judgement_undecided(const char *reason) {
    return (Judgement){.verdict = VERDICT_UNDECIDED, .reason = reason};
}

#endif
