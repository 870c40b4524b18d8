// One attempt at comparing two POUs: their symbolic scans, and their cells side by side.
#ifndef ANALYSIS_PROVE_COMPARISON_H
#define ANALYSIS_PROVE_COMPARISON_H

#include "analysis/prove/prove.h"
#include "analysis/solver/claims.h"
#include "analysis/terms/scan.h"
#include "ir/schedule.h"

enum {
    SIDES = 2
};

// See prover_link_member. The names are those of Prover.link_names.
typedef struct MemberLink {
    const Name *whole, *member, *variable;
    const struct MemberLink *next; // for the same variable
} MemberLink;

// The result of a check that is made at most once.
typedef struct Memo {
    bool is_known;
    const char *difference;
} Memo;

struct Prover {
    Arena arena;
    Relation relation;
    bool is_scout; // see scouts.c
    Map scouted;   // a POU of the first side to the one that a scout has proved equal to it
    Project *projects[SIDES];
    Executor *executors[SIDES];
    Terms *terms;
    Solver *solver;
    Diagnostics unreported; // takes the error that Z3 is missing, where that is no error
    Names link_names;
    Map links_by_path;     // the key of "whole.member" to its MemberLink
    Map links_by_variable; // the key of a variable's name to its first MemberLink
    Map twins;             // a spare edge detector of the first side to the one that is kept
    Map summaries;         // for the POUs of both sides that were proved equal
    Map outcomes; // a POU of the first side to the ScanOutcome against the POU of its name on the
                  // second
    const char *names[SIDES];
    const Sharing *sharings[SIDES]; // NULL until first needed
    Map private_variables;
    const Pou *paired[SIDES]; // see prover_pair
    Map alike_types;          // a structure of the first side to one that was found to match it
    Memo memories[2], dispatch, startups;
    const Pou *plants[SIDES]; // once they are made; see callers.c
    int64_t longest_period;   // of their tasks
    Assumptions assumptions;  // that the present judgement has made so far
};

// A variable's cell on each side, under whatever name it has there.
typedef struct Pair {
    const TermCell *cells[SIDES]; // NULL on a side that lacks it
    Declared declared[SIDES];
    bool is_written[SIDES];
    bool is_read[SIDES]; // its value at the start matters
    bool is_compared;    // both sides keep it and one writes it, so a scan must leave it equal
    // For a run of several scans:
    bool is_input, is_output;
    bool is_retained;
    bool is_entangled;  // only one side has it, and other POUs write it
    bool is_hidden;     // a panel could reach it, but is assumed not to
    bool is_left_alone; // a panel could write it, but is assumed to leave that to the program
} Pair;

typedef struct Comparison {
    Arena arena;
    Prover *prover;
    Terms *terms;
    Scan *scans[SIDES];
    VECTOR(Pair *) pairs;
    Map pair_of[SIDES];   // by cell id
    Map needed[SIDES];    // the symbols of cut loops and of paired calls that a result depends on
    Term faults[SIDES];   // when each side stops
    const char *failure;  // why the scans give no terms to compare, or NULL
    const char *mismatch; // how the inputs or outputs differ in kind, or NULL
    bool has_renamed_cells;
    bool has_lone_state; // a side reads a cell that the other lacks
} Comparison;

// prove.c
Prover *prover_new_scout(const Prover *leader);
const Sharing *prover_sharing(Prover *prover, uint32_t side);
bool prover_takes_as_private(const Prover *prover, const Variable *variable);
// The top-level POU on `side` that stands for one of the other side, or NULL.
const Pou *prover_partner(const Prover *prover, const Pou *pou, uint32_t side);
void prover_assume(Prover *prover, const char *assumption);
// Judges the bodies alone: one scan, and then runs.
Judgement prover_judge_body(Prover *prover, const Pou *const pous[SIDES]);

// The side's own copy of a name, or NULL if nothing there has it.
static inline const Name *name_on(const Prover *prover, uint32_t side, const Name *name) {
    return name_find(&prover->projects[side]->names, name->text);
}

static inline bool comparison_is_of_plant(const Comparison *comparison) {
    return comparison->scans[0]->pou == comparison->prover->plants[0];
}

// twins.c
// For a member of a spare edge detector in a scan of the first side, the same member of the one
// that is kept. NULL for any other cell.
const TermCell *twin_of_cell(const Prover *prover, const Scan *scan, const TermCell *cell);
// Whether the POU has twins, and a pointer or an opaque call that may write either of them.
bool twins_are_exposed(const Comparison *comparison);
// For a scan of the first side, with the prover as its context. It gives a spare detector the
// symbols of its twin, so that both sides build the same terms from there on.
CallHook start_twins_alike;

// borrowing.c
typedef struct Borrower Borrower;
// It lives in the comparison's arena, and collects the values of one scan for the next.
Borrower *borrower_new(Comparison *comparison);
void borrower_start_second_scan(Borrower *borrower);
ValueHook borrow_value;
void borrower_finish(Borrower *borrower);

// loops.c
// For each loop of the second side, the first side's that it most resembles. That is what
// ScanOptions.loop_numbers asks of a comparison. Empty if the loops seem to be in the same order.
Numbers comparison_renumber_loops(const Comparison *comparison, Arena *arena);

// pairs.c
// Scans both POUs and pairs their cells. A hook is only for the first, and numbers for loops only
// for the second.
void comparison_start(Comparison *comparison, Prover *prover, const Pou *const pous[SIDES],
                      ScanOptions options);

// As ST would name it.
const char *pair_name(Arena *arena, const Pair *pair);

static inline const TermCell *pair_cell(const Pair *pair) {
    return pair->cells[1] ? pair->cells[1] : pair->cells[0];
}

// What a side leaves in the pair's cell. A side that lacks the cell leaves it unchanged.
static inline Term pair_value(const Comparison *comparison, const Pair *pair, uint32_t side) {
    return pair->cells[side] ? scan_value(comparison->scans[side], pair->cells[side])
                             : term_symbol(comparison->terms, pair_cell(pair));
}

// What the cell holds before the first scan; NO_TERM if that is unknown.
static inline Term pair_initial(const Comparison *comparison, const Pair *pair, uint32_t side) {
    side = pair->cells[side] ? side : !side;
    return executor_initial(comparison->prover->executors[side], comparison->scans[side],
                            pair->cells[side]);
}

static inline const Declared *pair_declared(const Pair *pair) {
    return &pair->declared[pair->declared[0].variable || !pair->cells[1] ? 0 : 1];
}

static inline bool pair_is_lone(const Pair *pair) {
    return !pair->cells[0] || !pair->cells[1];
}

static inline bool pair_is_read(const Pair *pair) {
    return pair->is_read[0] || pair->is_read[1];
}

static inline bool pair_is_written(const Pair *pair) {
    return pair->is_written[0] || pair->is_written[1];
}

// roles.c
// Sets is_output, and may find a mismatch.
void comparison_assign_outputs(Comparison *comparison);

// What an operator panel is taken to write, of all that it can reach.
typedef enum Panel {
    PANEL_WRITES_SETTINGS, // what the program itself only reads, resets or limits
    PANEL_WRITES_ALL       // also what it drives, if both sides keep that in the same way
} Panel;

// Sets is_input. One scan from every state does not need it.
void comparison_assign_inputs(Comparison *comparison, Panel panel);
// An input keeps its initial value until something writes it, so that must be the same too.
Judgement comparison_judge_input_starts(Comparison *comparison);

// obligations.c
// What must hold for one scan to be the same from every state. It may set `failure` instead.
Claims comparison_claims(Comparison *comparison);

// runs.c
// Judges runs from the initial state. The scans must have no cut loops and no summaries.
// If it is undecided too, its reason starts with `reason`.
Judgement comparison_judge_runs(Comparison *comparison, const char *reason);

// declarations.c
// How a translation's declarations differ from its source's, or NULL.
const char *pou_declarations_differ(Prover *prover, const Pou *first, const Pou *second);
const char *global_declarations_differ(Prover *prover);
// What stands for a POU of the first side on the second, within `owner` if it is a member.
const Pou *pou_counterpart(const Prover *prover, const Pou *pou, const Pou *owner);
// These take one thing from each side, or NULL.
bool same_name(const Name *a, const Name *b);
bool same_variable(const Variable *a, const Variable *b);
// An unknown constant is only the same as one that is spelled alike.
bool same_number(const Constant *a, const Constant *b);
bool same_length(const Type *a, const Type *b);
bool same_range(const Range *a, const Range *b);
bool same_type(const Type *a, const Type *b);
bool same_start(Prover *prover, const Type *const types[SIDES], const Initial *first,
                const Initial *second);

// The arguments for FB_init as they are spelled, or "".
const char *arguments_of(const Variable *variable);

// interface.c
typedef enum Aspect {
    ASPECT_FORM,  // pins, types, addresses and retention
    ASPECT_STARTS // initial values
} Aspect;

const char *interfaces_differ(Prover *prover, const Pou *const pous[SIDES], Aspect aspect);
// Of those that both sides have.
const char *globals_differ(Prover *prover);
// Of all globals and named types.
const char *data_differs(Prover *prover);
// "SUBJECT FIRST in a.st but SECOND in b.st".
const char *contrast(Prover *prover, const char *subject, const char *first, const char *second);
const char *starts_differ_in_words(Prover *prover, const char *name, Term first, Term second);

// pointers.c
// Why the sides' pointers may see different things, or NULL. `is_followed` tells that one leads to
// a place that the terms do not know.
const char *memories_differ(Prover *prover, bool is_followed);

// tasks.c
typedef struct TaskComparison {
    const char *difference; // in the tasks, programs or connections, or NULL
    const char *reordering; // in the order of the programs, or NULL
    RunOrder schedules[SIDES];
    Map matches; // a program of either schedule to that of the other
} TaskComparison;

TaskComparison tasks_compare(Prover *prover);

// entries.c
// A way into a block on each side: its body, or a method, property or action.
typedef struct Entry {
    const Pou *pous[SIDES];
} Entry;

typedef VECTOR(Entry) Entries;

Judgement judge_equivalence(Prover *prover, const Pou *const units[SIDES]);
Judgement judge_any_order_of_calls(Prover *prover, const Pou *const units[SIDES]);
// Why a call through an interface may do different things on the two sides, or NULL.
const char *dispatch_differs(Prover *prover);
// The same for the methods that run before the first scan, such as FB_init.
const char *startups_differ(Prover *prover);

// callers.c
// A block that extends `unit`, and whose body makes whichever of the calls an input picks.
const Pou *make_any_call(Prover *prover, uint32_t side, const Pou *unit, Entries entries);

#endif
