// Runs the blocks of a body in order, and its loops by unrolling or by cutting them.
#include "analysis/terms/run.h"
#include "analysis/terms/window.h"

#include <string.h>

enum {
    DEEPEST_NESTING = 400 // of calls and loops together
};

static void run_blocks(Run *run, BlockId first, BlockId end);

static void unroll(Run *run, BlockId head, BlockId end) {
    const Path *previous = NULL;
    run_blocks(run, head + 1, end);
    for (uint32_t open_passes = 0; run_join(run, head);) {
        open_passes += previous && previous != run->path;
        previous = run->path;
        if (open_passes > run->options.unroll_limit) {
            run->scan.unfinished = term_or(run->terms, run->scan.unfinished, run->path->guard);
            return;
        }
        run_block(run, head);
        run_blocks(run, head + 1, end);
    }
}

// The loop being cut.
typedef struct Cut {
    BlockId head, end;
    BlockId inside, outside; // where the test at its head leads, if a pass starts after that
    uint32_t index;          // in Scan.loops
    State entry;
    Path *path;
    Loop loop;
} Cut;

static bool writes_only_temporaries(const Body *body, const Block *block) {
    for (Value value = block->first; value < block->end; value++) {
        const Quad *quad = body_quad(body, value);
        const Quad *root = quad->op == OP_STORE ? lvalue_root(body, quad->a) : NULL;
        if ((quad->op == OP_CALL && quad->a) ||
            (root && (root->op != OP_VARIABLE || root->variable->section != SECTION_TEMP)))
            return false;
    }
    return true;
}

static void find_test(const Run *run, Cut *cut) {
    const Body *body = &run->frame->pou->body;
    const Block *block = body_block(body, cut->head);
    if (run->options.loops == LOOPS_CUT_AT_HEAD || block_exit(body, block)->op != OP_BRANCH ||
        run_quad(run, block_exit(body, block)->a)->op == OP_CONSTANT ||
        (run->options.loops == LOOPS_CUT_AFTER_PLAIN_TEST && !writes_only_temporaries(body, block)))
        return;
    for (uint32_t i = 0; i < 2; i++) {
        BlockId inside = block->edges[i].target;
        BlockId outside = block->edges[1 - i].target;
        if (inside > cut->head && inside < cut->end && outside >= cut->end) {
            cut->inside = inside;
            cut->outside = outside;
        }
    }
}

// Runs the test at the loop's head early, and narrows the path to the case that a pass follows.
static bool test_ahead(Run *run, const Cut *cut) {
    if (!cut->inside)
        return true;
    State before = state_copy(&run->states, &run->state);
    run_block(run, cut->head);
    bool stays = run_join(run, cut->inside);
    run->state = before;
    return stays;
}

// Runs the head again for the values that it computes, knowing where it leads.
static void repeat_test(Run *run, const Cut *cut) {
    PendingEdge **incoming = run->frame->plan->incoming;
    PendingEdge *earlier_exits = incoming[cut->outside];
    uint32_t fault_count = run->scan.faults.count;
    uint32_t sent_count = run->frame->sent_to.count;
    run_block(run, cut->head);
    incoming[cut->outside] = earlier_exits;
    incoming[cut->inside] = NULL;
    run->scan.faults.count = fault_count;
    run->frame->sent_to.count = sent_count;
    run_send(run, cut->inside, run->state, cut->path);
}

// Whether a flag that started the pass as a constant is the same whenever the loop repeats.
static bool keeps_constant(Run *run, Term before, Term after) {
    Terms *terms = run->terms;
    if (!term_is(terms, before, OP_CONSTANT))
        return false;
    Term broken =
        term_and(terms, run->path->guard, term_not(terms, term_same(terms, before, after)));
    return terms_same_logic(terms, broken, TERM_FALSE);
}

// Adds the cells that the pass changed to those carried. False if there were no new ones.
static bool widen(Run *run, Cut *cut, State start) {
    uint32_t known = cut->loop.carried.count;
    const TermCell *memory = cell_root(run->cells, ROOT_MEMORY);
    bool forgets = run_get(run, start, memory) != run_get(run, run->state, memory);
    state_differences(&run->states, start, run->state, &run->keys);
    EACH (key, run->keys) {
        const TermCell *cell = run_cell_of_key(run, *key);
        Term before = run_get(run, start, cell);
        Term after = run_get(run, run->state, cell);
        Term symbol = term_symbol_at(run->terms, cell, cut->loop.number + 1);
        bool is_steady = (before == after && !forgets) || keeps_constant(run, before, after);
        if (before != symbol && !is_steady)
            PUSH(run->arena, cut->loop.carried,
                 (Carried){cell, symbol, run_get(run, cut->entry, cell), symbol});
    }
    return cut->loop.carried.count > known;
}

// Runs one pass with symbols for the carried cells. False if more cells turn out to change.
static bool try_pass(Run *run, Cut *cut) {
    run->state = state_copy(&run->states, &cut->entry);
    run->path = cut->path;
    EACH (carried, cut->loop.carried)
        run_set(run, &run->state, carried->cell, carried->symbol);
    State start = state_copy(&run->states, &run->state);
    if (cut->inside)
        repeat_test(run, cut);
    else
        run_block(run, cut->head);
    run_blocks(run, cut->head + 1, cut->end);
    bool repeats = run_join(run, cut->head) && test_ahead(run, cut);
    cut->loop.repeats = repeats ? run->path->guard : TERM_FALSE;
    if (repeats && widen(run, cut, start))
        return false;
    EACH (carried, cut->loop.carried)
        carried->next = repeats ? run_get(run, run->state, carried->cell) : carried->symbol;
    return true;
}

static void take_back_exits(Run *run, const Cut *cut, uint32_t sent_count) {
    PendingEdge **incoming = run->frame->plan->incoming;
    while (run->frame->sent_to.count > sent_count) {
        BlockId target = POP(run->frame->sent_to);
        if ((target < cut->head || target >= cut->end) && incoming[target])
            incoming[target] = incoming[target]->next;
    }
}

static void cut_loop(Run *run, BlockId head, BlockId end) {
    Scan *scan = &run->scan;
    Cut cut = {.head = head, .end = end};
    find_test(run, &cut);
    // Edges that jump into the middle of the loop are first run as far as its head.
    run_blocks(run, head + 1, end);
    if (!run_join(run, head) || !test_ahead(run, &cut))
        return;
    cut.index = scan->loops.count;
    cut.entry = run->state;
    cut.path = run->path;
    Numbers numbers = run->options.loop_numbers;
    cut.loop = (Loop){.number = cut.index < numbers.count ? numbers.items[cut.index] : cut.index,
                      .reached = run->path->guard,
                      .ended_before = scan->loops_ended};
    PUSH(run->arena, scan->loops, cut.loop);
    uint32_t fault_count = scan->faults.count;
    uint32_t sent_count = run->frame->sent_to.count;
    uint32_t event_count = scan->events.count;
    while (!try_pass(run, &cut)) {
        scan->events.count = event_count;
        take_back_exits(run, &cut, sent_count);
        scan->faults.count = fault_count;
        scan->loops.count = cut.index + 1;
        scan->loops_ended = cut.loop.ended_before;
    }
    cut.loop.inner_count = scan->loops.count - cut.index - 1;
    cut.loop.ended_within = scan->loops_ended;
    scan->loops.items[cut.index] = cut.loop;
    scan->loops_ended =
        term_and(run->terms, scan->loops_ended, term_not(run->terms, cut.loop.repeats));
}

static bool descend(Run *run) {
    if (++run->depth > DEEPEST_NESTING)
        run_fail(run, "its calls and loops nest too deeply");
    return !run->scan.failure;
}

static bool has_incoming_edges(const Plan *plan, BlockId first, BlockId end) {
    while (first < end && !plan->incoming[first])
        first++;
    return first < end;
}

static void run_blocks(Run *run, BlockId first, BlockId end) {
    const Plan *plan = run->frame->plan;
    if (!run_spend(run, (end - first) / 8))
        return;
    for (BlockId id = first; id < end && !run->scan.failure;) {
        BlockId loop_end = plan->loop_ends[id];
        if (loop_end && has_incoming_edges(plan, id, loop_end)) {
            run->scan.has_loops = true;
            if (descend(run))
                (run->options.loops == LOOPS_UNROLLED ? unroll : cut_loop)(run, id, loop_end);
            run->depth--;
        } else if (!loop_end && run_join(run, id)) {
            run_block(run, id);
        }
        id = loop_end ? loop_end : id + 1;
    }
}

void run_body(Run *run, Frame *frame) {
    uint32_t count = frame->pou->body.blocks.count;
    if (frame->plan->is_active)
        run_fail(run, "it calls itself");
    if (frame->pou->has_errors || frame->pou->chart)
        run_fail(run, "it has errors, or calls a POU that has");
    if (run->scan.failure || !count)
        return;
    Frame *caller = run->frame;
    Path *path = run->path;
    run->frame = frame;
    frame->plan->is_active = true;
    run_send(run, ENTRY_BLOCK, run->state, path);
    if (descend(run))
        run_blocks(run, ENTRY_BLOCK, count);
    run->depth--;
    run->path = run_join(run, count) ? path : NULL;
    if (run->scan.failure)
        memset(frame->plan->incoming, 0, count * sizeof(PendingEdge *));
    frame->plan->is_active = false;
    run->frame = caller;
}
