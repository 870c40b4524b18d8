// Runs one scan of a POU on symbols. It yields each cell's new value as a term over what the cells
// held before, with callees inlined.
//
//     Executor *executor = executor_new(terms, project);
//     Scan *scan = scan_pou(executor, arena, pou, &(ScanOptions){.unroll_limit = 64});
//     EACH (cell, scan->written)
//         if (executor_find(executor, scan, *cell).lasts)
//             use(*cell, scan_value(scan, *cell), executor_initial(executor, scan, *cell));
//
// The project's charts must be expanded and its effects summarised.
//
//     executor.c  works out once what is needed of the project and of each POU
//     scan.c      starts and ends a scan, and keeps what each cell holds, in a State of state.c
//     flow.c      runs a body's blocks in order, and unrolls or cuts its loops
//     join.c      merges the states of the edges that lead into a block
//     assume.c    simplifies a condition by those that led to it
//     value.c     runs the quadruples of a block
//     lvalue.c    finds the cells that an lvalue stands for
//     memory.c    loads and stores
//     sharing.c   keeps the cells of overlapping variables in step
//     call.c      inlines calls
//     foreign.c   calls that are not inlined: opaque, unknown or summarised ones
//     events.c    pairs such calls with those of another scan
//     initial.c   the cells that make up a type, and their initial values
//     shape.c     how a type lies in memory, for what sees its bytes
//     declared.c  leads from a cell back to its declaration
//
// The files from scan.c to events.c are one recursive interpreter, and share run.h.
#ifndef ANALYSIS_TERMS_SCAN_H
#define ANALYSIS_TERMS_SCAN_H

#include "analysis/terms/term.h"
#include "ir/project.h"

// What is kept about a project from one scan to the next.
typedef struct Executor Executor;
typedef struct Scan Scan;

Executor *executor_new(Terms *terms, const Project *project);
void executor_free(Executor *executor);
// Says what the project is compared with. A global that is the other's own is no library's, even if
// this project only names it, as a POU that was translated alone does.
void executor_compare_with(Executor *executor, const Project *other);
// Makes known a POU without members that was added to the project after executor_new.
void executor_adopt(Executor *executor, const Pou *pou);

typedef enum LoopMethod {
    LOOPS_UNROLLED,
    // The rest cut a loop: they run one pass, with new symbols for the cells that change in it. In
    // `WHILE i < n DO i := i + 1; END_WHILE` the pass takes a symbol i' to i' + 1. See Loop.
    LOOPS_CUT_AT_HEAD,          // a pass starts at the loop's head
    LOOPS_CUT_AFTER_PLAIN_TEST, // or after the test there, if that writes only temporaries
    LOOPS_CUT_AFTER_TEST        // or after the test there, whatever it writes
} LoopMethod;

// Offered each call of a block once the inputs are set, unless the instance is part of an array.
// It returns true if it stood in for the body, through scan_value and scan_assign on the
// instance's children. What it assigns holds only where the call is reached.
typedef bool CallHook(Scan *scan, const Pou *callee, const TermCell *instance, void *context);

// A value that a scan has just got.
typedef struct ScanValue {
    Term term;
    Term guard;           // where it has it
    const TermCell *cell; // that holds it; NULL if an operation gave it
    bool is_merged;       // it is not loaded, but was made where branches meet
} ScanValue;

struct Borrower;
// Returns the value's term, or one that is equal to it wherever its guard holds.
typedef Term ValueHook(struct Borrower *borrower, ScanValue value);

// Zeroed options inline everything and unroll the loops that have constant bounds.
typedef struct ScanOptions {
    LoopMethod loops;
    uint32_t unroll_limit;  // passes of one loop whose test is not a constant
    uint32_t most_steps;    // 0 for as many as a proof may take
    bool in_outs_may_alias; // two in-outs of one type may be the same variable
    bool volatile_is_plain; // as in the interpreter; otherwise each read gives a new value
    const char *name;       // for the POU's own cells, if not its own name
    const Map *summaries;   // a POU to the Summary that stands for its body
    Numbers loop_numbers;   // for the loops in the order of their starts, if not 0, 1, 2 and so on
    bool pairs_calls;       // see Event
    const Scan *partner;    // whose calls to pair with; without one, this is the first scan
    CallHook *hook;
    void *context;
    ValueHook *value_hook;
    struct Borrower *borrower; // for that
} ScanOptions;

// A cell that changes in a loop.
typedef struct Carried {
    const TermCell *cell;
    Term symbol; // what it holds as a pass starts; after the loop, as the last pass started
    Term entry;  // the same for the first pass
    Term next;   // and for the pass after this one
} Carried;

typedef struct Loop {
    uint32_t number;      // names its symbols, which it shares with the other side's of that number
    uint32_t inner_count; // how many of the loops that follow lie within it
    Term reached, repeats; // the conditions for the first pass, and for another after this one
    Term ended_before, ended_within; // Scan.loops_ended at its start, and at the end of a pass
    VECTOR(Carried) carried;
} Loop;

// Two terms of one sort, of the first scan and of the second.
typedef struct Equality {
    const TermCell *cell; // whose values they are, or NULL
    Term sides[2];
} Equality;

// A call that has effects and is not inlined. Where calls are paired, a symbol stands for it.
typedef struct Event {
    Term callee, arguments;
    Term world, memory; // the calls before it, and what pointers reach, if it depends on them
    Term call;          // all those as one term
    Term symbol;
    Term guard, loops_ended; // where it is made
    // The second scan's results hold only if these do, wherever the call is made.
    VECTOR(Equality) conditions;
} Event;

struct Scan {
    const Pou *pou;
    const TermCell *self; // the instance; for a function, the variables of the call
    const char *failure;  // why there is no result, or NULL
    CellList written;     // temporaries included
    TermList faults;      // when any of these holds, the program stops
    Term unfinished;      // when a loop needs more passes than were unrolled; no result holds then
    VECTOR(Loop) loops;   // those that were cut, in the order of their starts
    Term loops_ended;     // no cut loop repeats; the results hold only under this condition
    VECTOR(Event) events;
    uint32_t steps; // about one for each quadruple that was run
    bool has_loops;
    bool uses_summaries;
    bool guesses_calls; // it has paired a call with one that is not the same term
    bool reads_volatile;
    bool takes_addresses;    // it takes an address, or asks for an open array's bounds or size
    bool names_instances;    // it calls an opaque instance, which its name tells from the others
    bool has_unknown_callee; // an interface or an override; its effect is uninterpreted
    struct Run *run;
};

// A method or action is scanned on its owner's instance. The result lives in `arena`.
Scan *scan_pou(Executor *executor, Arena *arena, const Pou *pou, const ScanOptions *options);
// What a cell holds after the scan, or during a hook now.
Term scan_value(const Scan *scan, const TermCell *cell);
void scan_assign(Scan *scan, const TermCell *cell, Term value);
// For a hook: the term for an unknown function of the arguments, as a call that may be paired.
Term scan_call(Scan *scan, Term callee, Term arguments);
// When it stops on any of its faults.
static inline Term scan_any_fault(Terms *terms, const Scan *scan) {
    Term any = TERM_FALSE;
    EACH (fault, scan->faults)
        any = term_or(terms, any, *fault);
    return any;
}

// The cell of a global, or of a variable of the scanned POU.
const TermCell *scan_cell_of(const Scan *scan, const Variable *variable);
// The cells that such a variable is made of.
CellList scan_leaves_of(const Scan *scan, const Variable *variable);

// What the project declares of a cell.
typedef struct Declared {
    const Variable *variable; // that the cell is, or is part of; NULL if there is none
    const TermCell *cell;     // of that variable
    const Type *type;         // of the cell, without dimensions; NULL if no declaration shows it
    bool lasts;               // it is there after the scan: state, an output or a result
    bool is_in_instance;      // it belongs to a block that `variable` is or contains
} Declared;

Declared executor_find(Executor *executor, const Scan *scan, const TermCell *cell);
// Sets an index for each dimension of the cell, to pick its element of this number, counted from 0.
// False if there is no such element, or the bounds are not known.
bool executor_element(Executor *executor, const Scan *scan, const TermCell *cell, uint64_t number,
                      int64_t *indices);
// What a cell holds before the first scan; NO_TERM if that is unknown.
Term executor_initial(Executor *executor, const Scan *scan, const TermCell *cell);
// The whole value that a declaration starts with, as a tuple; NO_TERM if it is too large.
Term executor_initial_value(Executor *executor, const Type *type, const Initial *initial);
// Two types have the same term if they lie alike in memory, and their members have the same names.
Term executor_shape(Executor *executor, const Type *type);

// A callee as an uninterpreted function from the cells that it reads to those that it writes.
typedef struct Summary {
    const TermCell *self;
    CellList reads, writes;
    bool takes_addresses, names_instances, may_fault, uses_memory, has_unknown_callee;
    bool has_effects; // it writes more than the variables of one call
} Summary;

#endif
