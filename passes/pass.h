// What a pass works on, and the edits that it can make. The folder, in the order of the work:
//
//   expand_charts.c  turns charts into plain quadruples; expand_charts/expansion.h has its map
//   chart_cases/     does so as a CASE where it can; chart_cases/cases.h has its map
//   error_flags.h    spells out how arithmetic sets %S18, for running and proving
//   fault_flags.c    adds the tests that set a flag where an operation goes wrong
//   qualifying.c     names globals by their lists
//   owners.h         makes flags local and names types after their instances, if asked to
//   rules/           applies the user's JSON rules
//   passes.def       lists the optimising passes, which driver/pipeline.c repeats in rounds:
//     propagate.c, dead_code.c                                remove temporaries and unused values
//     fold.c, conversions.c, algebra.c, logic.c, de_morgan.c  simplify expressions
//     conditions.c, branches.c, straighten.c,
//     select.c, thread.c, combine.c                           simplify the control flow
//     latches.c, truths.c, overrides.c, returns.c             give jumps the shape of IF and ELSIF
//     cse.c                                                   computes a repeated expression once
//   uncalled.h       leaves out the library's functions whose last call has gone
//   stubs/           gives what is opaque an empty definition, for --stubs
//   legalise/        rewrites the project into what a dialect of ST can say
//
// The optimising passes share:
//
//   pass.c           runs one pass, and adds quadruples and redirects edges for it
//   rewrite.c        replaces values by simpler ones
//   values.h         whether two values are equal, and whether one may be dropped or moved
//   callees.h        which globals a call can write
//   statements.h     the bounds of statements, and copying a body to move them
//   temporaries.h    the variables that plcc made up, which are the only ones that may go
//   reaching.h       which store each read of a temporary sees
//
// Each of them needs a normalised body, and project_summarise_effects to have run. It edits the
// body in place, and values keep their numbers meanwhile. Afterwards pass_run moves the added
// quadruples into place, removes unused ones and normalises the body again. Any order of passes is
// correct: when a pass says that it "needs" another, it only finds less to do without it.
#ifndef PASSES_PASS_H
#define PASSES_PASS_H

#include "ir/graph.h"
#include "ir/project.h"

#include <pthread.h>

typedef struct ReachingDefinitions ReachingDefinitions;

// Passes run on several POUs at once. So a pass changes nothing but its own body, reads another
// body only through callees.h, and takes `arena_lock` to allocate from the project.
typedef struct Pass {
    Project *project;
    Diagnostics *diagnostics;
    pthread_mutex_t *arena_lock; // NULL if no other pass is running
    Pou *pou;
    Body *body;
    const Map *shared_temporaries; // those that another body of the POU uses too
    bool has_short_circuits;       // the result is ST for a dialect with AND_THEN and OR_ELSE
    Arena scratch;                 // lasts for one pass
    Arena graph_arena;             // lasts until an edge changes
    const GraphNode *graph;        // see pass_graph
    bool has_no_temporaries;       // once true it stays true, since no pass adds one
    Arena callee_arena;            // lasts for all passes
    Map places;                    // the origin of a comment at each place; see pass_origin_at
    Map callee_writes;             // see callee_may_write

    // Each is worked out when first needed, and lasts until a pass changes the body.
    Arena analyses;
    Numbers uses;                        // of each value; see pass_count_uses
    Numbers operations;                  // the pure values that pass_rewrite offers
    Value *last_writes;                  // see same_value
    uint32_t *hashes;                    // see hash_values
    const ReachingDefinitions *reaching; // see reaching_definitions

    Value at;        // added quadruples go before this one, and get its location and origin
    Value old_count; // values from here on were added
    Numbers anchors; // what `at` was when each of them was added
    bool changed, edges_changed;
} Pass;

#define PASS(function, ...) void function(Pass *pass);
#include "passes/passes.def"
#undef PASS

Pass pass_start(Project *project, Pou *pou, const Map *shared_temporaries);
// Runs one pass, and returns whether it changed anything.
bool pass_run(Pass *pass, void (*function)(Pass *pass));
void pass_free(Pass *pass);

// The project's arena, for what must outlast the pass. Give it back soon.
Arena *pass_take_arena(const Pass *pass);
void pass_return_arena(const Pass *pass);
// An origin for a new constant that is to stay with the comment at this place.
uint32_t pass_origin_at(Pass *pass, uint32_t place);

// The graph as it was before this pass changed any edge.
const GraphNode *pass_graph(Pass *pass);
// Fills `uses` and `operations`, unless they are up to date.
void pass_count_uses(Pass *pass);

// Pointers to quadruples do not survive an addition.
static inline Quad *pass_quad(const Pass *pass, Value value) {
    return body_quad(pass->body, value);
}

static inline const Type *pass_type(const Pass *pass, Value value) {
    return pass_quad(pass, value)->type;
}

// Whether the value is an `op` that nothing else uses, so that taking it apart duplicates nothing.
static inline bool is_sole(const Pass *pass, Value value, Op op) {
    return pass_quad(pass, value)->op == op && pass->uses.items[value] <= 1;
}

// Whether the block holds a loop's condition or a FOR's step. The ST writer recognises a loop
// statement by the shape of these blocks, so the passes leave them alone.
static inline bool block_steers_loop(const Block *block) {
    return hint_is_of_loop(block->hint) && block->hint != HINT_REPEAT;
}

// Whether the block is a branch to two later blocks, and is no part of a loop statement.
bool block_is_plain_branch(const Pass *pass, BlockId id);

// Each of these adds a quadruple in front of pass->at.
Value pass_add(Pass *pass, Op op, const Type *type, Value a, Value b);
Value pass_add_constant(Pass *pass, const Type *type, Scalar constant);
Value pass_add_integer(Pass *pass, const Type *type, int64_t integer);
// The same number as a constant of another type, spelled as it was.
Value pass_add_retyped(Pass *pass, Value constant, const Type *type);
// NOT of the value. For `NOT x` that is x, and nothing is added.
Value pass_add_not(Pass *pass, Value value);
Value pass_add_convert(Pass *pass, Value value, const Type *type);
Value pass_add_select(Pass *pass, Value condition, Value if_false, Value if_true);
// Makes a block end in a plain jump.
void pass_set_jump(Pass *pass, BlockId block, BlockId target);
void pass_set_edge(Pass *pass, Edge *edge, BlockId target);

// Gets a copy of the quadruple at pass->at, and returns a value to use instead, or NO_VALUE.
typedef Value Simplify(Pass *pass, Quad quad, void *context);
// Offers each pure operation in turn, with its operands already replaced, and keeps `uses` exact.
void pass_rewrite(Pass *pass, Simplify *simplify, void *context);
// As pass_rewrite, but offers only these values, which must be in ascending order.
void pass_rewrite_some(Pass *pass, Numbers offered, Simplify *simplify, void *context);

#endif
