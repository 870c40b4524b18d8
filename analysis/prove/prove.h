// Shows that two POUs behave alike, or finds inputs for which they do not. See docs/proof.md.
// Nothing here reports a diagnostic, except that Z3 cannot be loaded.
//
//     prove.c         the order of the work: callees, then one scan, then runs
//     scouts.c        gives the POUs of a large translation a first try, side by side
//     charts.c        proves a chart's CASE against its equations
//     entries.c       judges a block under every order of calls of its body and methods
//     plant.c         judges the globals and tasks, and if need be runs of the whole project
//     callers.c       makes up the POUs that stand for any call of a block, and for the project
//
// What is declared:
//
//     declarations.c  compares the types and variables of a translation with its source's
//     interface.c     compares what two programs offer to callers and panels
//     tasks.c         compares tasks, the order of programs, and their connections
//     terminals.c     compares what lies at each address
//     pointers.c      compares what pointers can see
//
// What is done:
//
//     one_scan.c      judges one scan from every state, with ever more exact models of it
//     pairs.c         runs both sides on terms, and pairs their cells
//     sharing.c       surveys who reads and writes each variable
//     exposure.c      tells from that who can reach a cell from outside
//     roles.c         decides from that which pairs are inputs and which are outputs
//     borrowing.c     lets the second side use the first's terms where they are equal to its own
//     loops.c         pairs loops that stand in different orders
//     obligations.c   the claims that make one scan the same, which analysis/solver decides
//     twins.c         finds the cells of two edge detectors for which a translation has one
//     runs.c          judges runs from the initial state, as a system for analysis/system
//     replay.c        runs both sides in the interpreter, which confirms every counterexample
//     calls.c         compares the calls of opaque POUs that such runs make
//     explain.c       puts a judgement into words
#ifndef ANALYSIS_PROVE_PROVE_H
#define ANALYSIS_PROVE_PROVE_H

#include "analysis/prove/exposure.h"
#include "analysis/prove/sharing.h"
#include "ir/twins.h"

typedef enum Verdict {
    VERDICT_PROVED,
    VERDICT_UNDECIDED,
    VERDICT_REFUTED
} Verdict;

// A variable, or an elementary part of one, with the value that it is given.
typedef struct Valuation {
    const char *name; // as `plcc run` takes it
    const Type *type;
    Scalar value;
    bool is_initial; // the variable starts with this value anyway
    bool is_shared;  // both sides have the variable
} Valuation;

// What one scan is given.
typedef struct Stimulus {
    int64_t clock;
    VECTOR(Valuation) settings; // the same variables in every scan
} Stimulus;

typedef struct Difference {
    const char *name; // of a value that differs; NULL if only one side stops
    const Type *type;
    Scalar values[2];      // on each side
    uint32_t stopped_side; // without a name
    const char *stop;      // why that side stops, such as "division by zero"
} Difference;

// Inputs on which the sides differ. The interpreter has run them on both.
typedef struct Counterexample {
    bool uses_clock;
    bool skips_opaque;  // opaque POUs were called, and did nothing
    bool calls_members; // an input picks the method or action, so it is no trace for `plcc run`
    VECTOR(Stimulus) scans;
    VECTOR(Difference) differences; // after the last scan
} Counterexample;

// What kept the interpreter from trying runs from the initial state.
typedef enum Obstacle {
    OBSTACLE_NONE,
    OBSTACLE_OPAQUE,    // a run reached a POU whose definition is missing
    OBSTACLE_CANNOT_RUN // a side is a method or an action, or its variables are too large
} Obstacle;

// Each completes "assuming that".
typedef VECTOR(const char *) Assumptions;

// What it points to lives as long as the prover.
typedef struct Judgement {
    Verdict verdict;
    // Why it is undecided, or refuted without a counterexample. NULL otherwise.
    const char *reason;
    bool is_inductive;       // proved for the states that can be reached, rather than for all
    Assumptions assumptions; // of a proof
    const char *context;     // a difference that led to the question, or NULL
    // It is undecided, as other POUs write state that only one side has. Runs of the whole project
    // may settle that.
    bool needs_whole;
    bool is_of_whole; // it rests on such runs
    Obstacle obstacle;
    Counterexample counterexample;
} Judgement;

typedef enum Relation {
    // The second is a translation of the first: all that both declare must stay the same, from
    // every state. It may leave out a fault whose result is not used.
    RELATION_TRANSLATION,
    // Outputs and faults are the same for every sequence of inputs from the initial state.
    RELATION_EQUIVALENCE,
    // The second may stand in for the first, as a rule's action for its pattern: from the initial
    // state, every sequence on the input pins gives the same output pins. It may leave out a fault.
    // This check is quick: it asks Z3 little, and only what terms and random runs leave open. It
    // does without Z3 if that is missing.
    RELATION_REPLACEMENT
} Relation;

typedef struct Prover Prover;

// The projects may be one and the same. Their charts must be expanded, their effects summarised,
// and they must not change while the prover lives. It may add POUs to them that no list shows.
Prover *prover_new(Project *first, Project *second, Relation relation);
void prover_free(Prover *prover);

// Where one side has `whole.member` and the other has `variable` instead, the two are to be
// compared as one piece of state. This holds in every scope, and for either order of the sides.
// Give all links before the first judgement.
void prover_link_member(Prover *prover, const char *whole, const char *member,
                        const char *variable);
// For a translation that has one edge detector where the source has two. The proof then shows that
// every scan of the source keeps the two equal, and may start from states in which they are.
void prover_link_twins(Prover *prover, TwinDetectors twins);

// What reasons call the two sides. The texts must outlive the prover.
void prover_name_sides(Prover *prover, const char *const names[2]);
// For a side that project_select has cut down: the survey of the whole project.
void prover_use_sharing(Prover *prover, uint32_t side, const Sharing *sharing);
// Lets it assume that no operator panel reads or writes the variable.
void prover_take_as_private(Prover *prover, const Variable *variable);
// Two POUs that stand for each other, although their names differ.
void prover_pair(Prover *prover, const Pou *first, const Pou *second);

// For a translation: proves as many of these POUs as it can on several threads, so that
// prover_judge has its answer ready. It does nothing for a small project.
void prover_send_scouts(Prover *prover, Pous pous);
// Judges a POU of each project, together with their methods and actions.
Judgement prover_judge(Prover *prover, const Pou *first, const Pou *second);
// Judges the declarations of the globals, and for a translation also the types and tasks.
Judgement prover_judge_globals(Prover *prover);
// For projects without code, whose types and globals are all that there is to compare.
Judgement prover_judge_data(Prover *prover);
// Judges the globals, the tasks, and the order and connections of the programs. It also judges runs
// of the whole project if the order differs, or if asked to.
Judgement prover_judge_project(Prover *prover, bool runs_whole);

// The reason, the counterexample, or a proof's method and assumptions as a phrase, with `sides`
// naming the two programs. A plain proof gives no text.
void judgement_explain(Buffer *out, const Judgement *judgement, const char *const sides[2]);
// "a = TRUE".
void valuation_write(Buffer *out, const Valuation *valuation);
// "a = TRUE, n = 3", with the time first if the counterexample depends on it.
void stimulus_write(Buffer *out, const Counterexample *counterexample, uint32_t scan);

#endif
