// What the parts of the symbolic executor share.
#ifndef ANALYSIS_TERMS_RUN_H
#define ANALYSIS_TERMS_RUN_H

#include "analysis/terms/scan.h"
#include "analysis/terms/state.h"
#include "ir/intervals.h"
#include "ir/layout.h"
#include "ir/overlaps.h"
#include "ir/unknown.h"

// The conditions of the branches that lead to a point of the program. Paths form a tree, in which
// each branch adds a child.
typedef struct Path Path;
struct Path {
    Path *parent;
    Term literal; // the last condition
    Term guard;   // the conjunction of all the conditions
    uint32_t depth;
    struct JoiningEdge *occupant; // the edge that has reached this node, during a join
};

// An edge into a block that has not been run yet, with the state that it brings.
typedef struct PendingEdge PendingEdge;
struct PendingEdge {
    State state;
    Path *path;
    PendingEdge *next;
};

// What is worked out once for a POU, and the tables for running it. One set of tables is enough,
// since recursion ends the scan.
typedef struct Plan {
    const TermCell *cell;       // holds the variables of one call
    BlockId *loop_ends;         // for a loop's head, the block after the loop; otherwise 0
    Semantics semantics;        // by which its body computes
    const Intervals *intervals; // once they are needed
    bool *is_used;
    bool *leaves_loop; // a value that is used after the loop that computes it
    Term *values;
    PendingEdge **incoming; // for each block, and last for the return
    bool has_case;
    bool is_active;
} Plan;

typedef enum Privacy : uint8_t {
    PRIVACY_UNKNOWN,
    PRIVACY_PUBLIC,
    PRIVACY_PRIVATE // no pointer reaches the cell or its children
} Privacy;

struct Executor {
    Arena arena;
    Terms *terms;
    const Project *project;
    Plan **plans;                       // by POU id
    bool *is_addressed;                 // by variable id: a pointer or an in-out may lead to it
    uint32_t pou_count, variable_count; // that those two have room for
    Map overridden;                     // the names of the methods that some POU overrides
    Map variables_by_cell;              // the located ones
    Map children;                       // a cell and a variable to the variable's cell within it
    VECTOR(const Variable *) library_globals; // which an opaque call may change
    bool has_startups, startups_write_globals;
    uint64_t startup_hash;     // of all the arguments for FB_init
    Map constants;             // the cell of a constant to its value
    Map sorted_scopes;         // a block to a Scope that lists its variables by name
    Map shapes;                // a type to its executor_shape
    VECTOR(Privacy) privacies; // by cell id

    // For sharing.c
    Overlaps overlaps;
    Map occupants_by_cell; // of whole variables
    Map pieces;            // a cell, or a cell and its last index, to its Pieces that have links
    Map cells_by_piece;
    Map lost_regions; // those that are too intricate to be followed
};

typedef struct Index Index;
struct Index {
    const Index *outer;
    Term term;
};

typedef struct Lvalue {
    const TermCell *cell;
    const Type *type;   // of the cell's part that the indices pick
    const Index *index; // the innermost
    // An uninterpreted path further into the cell: into a union, a generic value or the target of a
    // pointer. NO_TERM if there is none.
    Term selector;
    uint8_t part_offset, part_bits; // of a bit or byte within a whole number
    bool is_volatile;
    bool may_be_derived;      // an instance whose type may extend `type`
    Term fault;               // when using it stops the program; NO_TERM for never
    const Variable *constant; // the CONSTANT variable that it is part of, or NULL
    const TermCell *constant_cell;
} Lvalue;

typedef struct Frame {
    const Pou *pou;
    Plan *plan;
    Lvalue self;
    Numbers sent_to; // the blocks that got edges, so that a trial pass of a loop can be undone
} Frame;

typedef struct MergedCell {
    const TermCell *cell;
    Term merged, if_true, if_false;
} MergedCell;

// What became of the cells in which two states differed.
typedef struct Merge {
    Term condition;
    VECTOR(MergedCell) cells;
} Merge;

typedef struct Run {
    Scan scan;
    Arena *arena;
    Executor *executor;
    Terms *terms;
    Cells *cells;
    ScanOptions options;
    States states;
    State state;
    Path *path; // NULL once control cannot get here
    Frame *frame;
    Map lvalues;          // an address term to its Lvalue
    Map declarations;     // a cell that has children to its Declared
    Map recalled;         // a merged memory and a cell to the value there
    Map symbols_of_calls; // in the first of two scans, an Event's call to its symbol
    Map candidates;       // in the second, a callee to its calls in the first
    Merge latest_merge;
    Numbers keys; // scratch for state_differences
    int64_t steps_left;
    uint32_t depth; // of calls and loops
} Run;

// scan.c
// Ends the scan without a result.
void run_fail(Run *run, const char *reason);
// Counts work. False once the scan has failed.
bool run_spend(Run *run, uint64_t steps);
// Notes that the program stops here if the condition holds.
void run_fault(Run *run, Term condition);
// What a cell holds that has not been written since ROOT_MEMORY became `memory`.
Term run_recall(Run *run, Term memory, const TermCell *cell);
Term run_get(Run *run, State state, const TermCell *cell);
void run_set(Run *run, State *state, const TermCell *cell, Term value);
const TermCell *run_cell_of_key(const Run *run, uint32_t key);

// executor.c
Plan *executor_plan(Executor *executor, const Pou *pou);
bool executor_is_private(Executor *executor, const TermCell *cell);
// The cell within `parent` for a POU: its name, or a method's with brackets.
const TermCell *cell_for_pou(Cells *cells, const TermCell *parent, const Pou *pou);
// TYPE_VOID for a type that is split into several cells.
TypeKind cell_kind_of(const Type *type);
const TermCell *executor_child(Executor *executor, const TermCell *parent,
                               const Variable *variable);

// initial.c
typedef struct Leaf {
    const TermCell *cell;
    const Type *type; // NULL for hidden state
} Leaf;

typedef VECTOR(Leaf) Leaves;

// The order of a block's variables. Writers regroup them, so the value of a whole instance lists
// them by name. A structure's members always keep their order.
typedef enum LeafOrder {
    LEAVES_AS_DECLARED,
    LEAVES_BY_NAME
} LeafOrder;

// The cells that make up a value. False if there are too many.
bool executor_collect_leaves(Executor *executor, Arena *arena, const Type *type,
                             const TermCell *cell, LeafOrder order, Leaves *leaves);
// What `leaf` starts with, within the declaration that has the cell `whole`.
Term executor_leaf_initial(Executor *executor, const Type *type, const Initial *initial,
                           const TermCell *whole, const TermCell *leaf);

// lvalue.c
Lvalue run_lvalue(Run *run, Value value);
// A variable of a frame's POU, or a global. An in-out gives the cell that holds its binding.
Lvalue lvalue_of_variable(Run *run, const Frame *frame, const Variable *variable);
Lvalue lvalue_of_member(Run *run, Lvalue whole, const Variable *member);
Term lvalue_address(Run *run, Lvalue lvalue);
Lvalue lvalue_at(Run *run, Term address, const Type *type);

// memory.c
// The value at an lvalue, of the sort that `type` has; an aggregate is a tuple.
Term run_load(Run *run, Lvalue lvalue, const Type *type);
void run_store(Run *run, Lvalue lvalue, Term value);
// One cell within an lvalue, under the lvalue's indices.
Term run_get_indexed(Run *run, const Index *index, const TermCell *cell);
void run_set_indexed(Run *run, const Index *index, const TermCell *cell, Term value);
Leaves run_leaves(Run *run, Lvalue lvalue);
// All that pointers can reach, as one term.
Term run_snapshot_memory(Run *run);
// Makes all that pointers can reach an uninterpreted function of `cause`.
void run_forget_memory(Run *run, Term cause);
// Result number `which` of the uninterpreted call or event `cause`.
Term run_result(Run *run, Term cause, uint32_t which, Sort sort);

// The element of an array that the indices pick, and the array with another value there.
Term term_at_index(Terms *terms, Term array, const Index *index);
Term term_with_index(Terms *terms, Term array, const Index *index, Term value);

// sharing.c
// The variable whose cell holds a located one: itself, or the first at its address.
const Variable *executor_holder(const Executor *executor, const Variable *located);
void executor_note_overlaps(Executor *executor);
// NULL unless the cell is part of a variable that shares memory.
const Occupant *executor_occupant_of(const Executor *executor, const TermCell *cell);
// `all` is what a cell holds. This puts in the bits that others own, at least under the index.
Term run_with_shared_bits(Run *run, const TermCell *cell, const Index *index, Term all);
// Passes a store on to the cells that overlap.
void run_share_store(Run *run, const TermCell *cell, const Index *index);
// `all` is what a cell's own declaration starts it with. This puts in what others give it.
Term executor_with_shared_start(Executor *executor, const TermCell *cell, Term all);

// value.c
Term run_value(Run *run, Value value);
// Whether an index, a divisor or a selector is good on every path. Of a FOR's counter that says
// more than a loop that is cut can tell.
bool plan_stays_in_range(Run *run, const Quad *quad);
// Runs a block on the current state, and sends what leaves it to the blocks that follow.
void run_block(Run *run, BlockId id);

// join.c
// NULL if the condition contradicts the path.
Path *run_extend_path(Run *run, Path *path, Term literal);
// The term, simplified by the last few conditions of the current path.
Term run_assume_path(Run *run, Term term);
// The present state, for an edge that is taken only if `literal` holds. The latest merge is made
// again with that knowledge, for the cells that have not changed since. Two IFs in a row on one
// condition thus give the terms of a single one.
State run_state_under(Run *run, Term literal);
// The same for a value that is a choice, as an earlier IF on the same condition leaves it.
Term run_resolve_choice(Run *run, Term term);
// Its part for the operands of logic, in assume.c.
Term run_assume_in_condition(Run *run, Term condition);
// Adds an incoming edge to a block.
void run_send(Run *run, BlockId target, State state, Path *path);
// Merges a block's incoming edges into the current state and path. False if it has none.
bool run_join(Run *run, BlockId block);

// flow.c
void run_body(Run *run, Frame *frame);

// call.c
Term run_call(Run *run, const Quad *call);
// Gives the variables that live for one call their initial values.
void frame_initialise(Run *run, const Frame *frame, bool keeps_inputs);
// Runs the body. Meanwhile an R_EDGE or F_EDGE input holds its edge rather than its level.
void frame_run(Run *run, Frame *frame);

// foreign.c
Term call_opaque(Run *run, const Quad *call);
// A call that may read and write all that pointers can reach.
Term call_unknown(Run *run, const Quad *call);
// Applies a summary instead of running the frame's body. False if the call's instance, in-outs and
// globals overlap, which the summary does not allow for.
bool call_summary(Run *run, const Frame *frame, const Summary *summary);

// events.c
// These take an event's first four members. The one gives its `call`, and the other what stands for
// that in this scan.
Term event_as_term(Terms *terms, const Event *event);
Term run_event(Run *run, Event event);

static inline Term run_borrow(const Run *run, const TermCell *cell, Term value) {
    const ScanOptions *options = &run->options;
    return options->value_hook && run->path
               ? options->value_hook(options->borrower,
                                     (ScanValue){value, run->path->guard, cell, false})
               : value;
}

static inline const Quad *run_quad(const Run *run, Value value) {
    return body_quad(&run->frame->pou->body, value);
}

#endif
