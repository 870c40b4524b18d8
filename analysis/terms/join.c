// Paths, and the merging of states where paths meet.
//
// The edges into a block move up the tree of paths, deepest first, and two that reach the same node
// are merged. The choices in the result therefore nest as the branches did, however the blocks are
// laid out. After
//
//     IF a THEN x := 1; ELSIF b THEN x := 2; ELSE x := 3; END_IF
//
// the edges have the paths (a), (NOT a, b) and (NOT a, NOT b). The last two meet at (NOT a), where
// x becomes `b ? 2 : 3`. That meets the first at the root, where x becomes `a ? 1 : (b ? 2 : 3)`.
#include "analysis/terms/run.h"
#include "analysis/terms/window.h"

#include <stdlib.h>

enum {
    NEAREST_CONDITIONS = 6,
    DEEPEST_LITERAL = 2, // ANDs down into the condition of a merge
    // Nested choices cost the square of the number of arms if each arm writes its own variable.
    WIDEST_NESTED_JOIN = 512
};

Path *run_extend_path(Run *run, Path *path, Term literal) {
    Term guard = term_and(run->terms, path->guard, literal);
    if (path->parent && guard != path->guard && terms_same_logic(run->terms, guard, TERM_FALSE))
        guard = TERM_FALSE;
    if (guard == TERM_FALSE || guard == path->guard)
        return guard == TERM_FALSE ? NULL : path;
    Path longer = {path, literal, guard, path->depth + 1, NULL};
    return arena_copy(run->arena, &longer, sizeof longer);
}

static Term without_not(const Terms *terms, Term term) {
    return term_is(terms, term, OP_NOT) ? term_node(terms, term).operands[0] : term;
}

Term run_assume_path(Run *run, Term term) {
    TermNode write = term_node(run->terms, term);
    if (write.op == TERM_WRITE && term_is(run->terms, write.operands[2], TERM_IF))
        return term_write(run->terms, write.operands[0], write.operands[1],
                          run_assume_path(run, write.operands[2]));
    const Path *path = run->path;
    for (uint32_t i = 0; path && path->parent && i < NEAREST_CONDITIONS; i++, path = path->parent) {
        Term atom = without_not(run->terms, path->literal);
        TermNode node = term_node(run->terms, term);
        if (without_not(run->terms, term) == atom)
            return term == path->literal ? TERM_TRUE : TERM_FALSE;
        if (node.op == TERM_IF && node.operands[0] == atom)
            return run_assume_path(run, node.operands[atom == path->literal ? 1 : 2]);
    }
    return run_assume_in_condition(run, term);
}

// The path does not simplify a BOOL. Two equal programs would get different terms that way.
Term run_resolve_choice(Run *run, Term term) {
    bool is_choice =
        term_is(run->terms, term, TERM_IF) && term_sort(run->terms, term).kind != TYPE_BOOL;
    return is_choice ? run_assume_path(run, term) : term;
}

void run_send(Run *run, BlockId target, State state, Path *path) {
    if (!path)
        return;
    PendingEdge **first = &run->frame->plan->incoming[target];
    *first = arena_copy(run->arena, &(PendingEdge){state, path, *first}, sizeof(PendingEdge));
    if (run->options.loops != LOOPS_UNROLLED)
        PUSH(run->arena, run->frame->sent_to, target);
}

// What is left of a condition where the literal holds, as far as its top levels show.
static Term left_of(Terms *terms, Term condition, Term literal, uint32_t depth) {
    if (without_not(terms, condition) == without_not(terms, literal))
        return condition == literal ? TERM_TRUE : TERM_FALSE;
    TermNode node = term_node(terms, condition);
    if (node.op == OP_NOT)
        return term_not(terms, left_of(terms, node.operands[0], literal, depth));
    if (node.op != OP_AND || !depth)
        return condition;
    Term first = left_of(terms, node.operands[0], literal, depth - 1);
    return term_and(terms, first, left_of(terms, node.operands[1], literal, depth - 1));
}

static bool holds_result_of_call(const Terms *terms, const Merge *merge) {
    EACH (each, merge->cells)
        if (term_is(terms, each->if_true, TERM_APPLY) || term_is(terms, each->if_false, TERM_APPLY))
            return true;
    return false;
}

// The literal may be only a part of the merge's condition, as in `IF a AND b` before `IF a`. Where
// the two ways meet again, the terms are then larger than they were. That pays only after a call
// that is not inlined, since the next such call must get the very same terms on both sides.
State run_state_under(Run *run, Term literal) {
    Terms *terms = run->terms;
    State state = state_copy(&run->states, &run->state);
    const Merge *merge = &run->latest_merge;
    if (!merge->cells.count)
        return state;
    Term condition = left_of(terms, merge->condition, literal, DEEPEST_LITERAL);
    bool is_whole = without_not(terms, merge->condition) == without_not(terms, literal);
    if (condition == merge->condition || !(is_whole || holds_result_of_call(terms, merge)))
        return state;
    run_spend(run, merge->cells.count);
    EACH (each, merge->cells)
        if (run_get(run, state, each->cell) == each->merged)
            run_set(run, &state, each->cell,
                    term_if(terms, condition, each->if_true, each->if_false));
    return state;
}

static State merge_states(Run *run, Term condition, State then, State otherwise) {
    state_differences(&run->states, then, otherwise, &run->keys);
    run_spend(run, run->keys.count);
    Merge *merge = &run->latest_merge;
    merge->condition = condition;
    merge->cells.count = 0;
    // A cell without an entry takes its value from ROOT_MEMORY's, so that must be merged after the
    // cells that pointers reach. It is, since their keys are lower.
    EACH (key, run->keys) {
        const TermCell *cell = run_cell_of_key(run, *key);
        Term if_true = run_get(run, then, cell);
        Term if_false = run_get(run, otherwise, cell);
        Term value = term_if(run->terms, condition, if_true, if_false);
        if (cell->id != ROOT_MEMORY)
            PUSH(run->arena, merge->cells, (MergedCell){cell, value, if_true, if_false});
        state_set(&run->states, &then, *key, value);
    }
    return then;
}

// An incoming edge on its way up the tree of paths.
typedef struct JoiningEdge {
    State state;
    Path *at;
    Term condition; // the rest of its path, below `at`
    // If it has not merged since its last step: that step, and the condition below it.
    Term literal, below;
} JoiningEdge;

static State merge_halves(Run *run, const JoiningEdge *edges, uint32_t count, Term *guard) {
    if (count == 1) {
        *guard = edges->at->guard;
        return edges->state;
    }
    Term other_guard = NO_TERM;
    State first = merge_halves(run, edges, count / 2, guard);
    State second = merge_halves(run, edges + count / 2, count - count / 2, &other_guard);
    State merged = merge_states(run, *guard, first, second);
    *guard = term_or(run->terms, *guard, other_guard);
    return merged;
}

// Puts the edge on its node. If another is there, merges it into that one and returns false.
static bool occupy_or_merge(Run *run, JoiningEdge *edge, bool merges_states) {
    Terms *terms = run->terms;
    JoiningEdge *other = edge->at->occupant;
    if (!other) {
        edge->at->occupant = edge;
        return true;
    }
    bool are_siblings =
        other->literal && edge->literal && other->literal == term_not(terms, edge->literal);
    Term selector = are_siblings ? edge->literal : edge->condition;
    if (merges_states)
        other->state = merge_states(run, selector, edge->state, other->state);
    other->condition = are_siblings ? term_if(terms, selector, edge->below, other->below)
                                    : term_or(terms, edge->condition, other->condition);
    other->literal = NO_TERM;
    return false;
}

static int deepest_first(const void *left, const void *right) {
    const JoiningEdge *a = left;
    const JoiningEdge *b = right;
    int order = COMPARE(b->at->depth, a->at->depth);
    return order ? order : COMPARE(a->at->guard, b->at->guard);
}

// Moves the deepest edge up a level until one edge is left. `edges` is sorted by depth, and so is
// the queue `moved`, so the deepest is at the front of one of them.
static JoiningEdge *merge_up_the_tree(Run *run, JoiningEdge *edges, uint32_t count,
                                      bool merges_states) {
    JoiningEdge **moved = NEW_ARRAY(run->arena, JoiningEdge *, count);
    uint32_t waiting = 0;
    for (uint32_t i = 0; i < count; i++) {
        edges[waiting] = edges[i];
        waiting += occupy_or_merge(run, &edges[waiting], merges_states);
    }
    uint32_t next = 0;
    uint32_t taken = 0;
    uint32_t put = 0;
    for (;;) {
        bool is_moved = taken < put && (next == waiting ||
                                        moved[taken % count]->at->depth > edges[next].at->depth);
        JoiningEdge *edge = is_moved ? moved[taken++ % count] : &edges[next++];
        edge->at->occupant = NULL;
        if (next == waiting && taken == put)
            return edge;
        run_spend(run, 1);
        edge->literal = edge->at->literal;
        edge->below = edge->condition;
        edge->condition = term_and(run->terms, edge->literal, edge->below);
        edge->at = edge->at->parent;
        if (occupy_or_merge(run, edge, merges_states))
            moved[put++ % count] = edge;
    }
}

static void join_several(Run *run, const PendingEdge *first) {
    VECTOR(JoiningEdge) edges = {0};
    for (const PendingEdge *edge = first; edge; edge = edge->next)
        PUSH(run->arena, edges, (JoiningEdge){edge->state, edge->path, TERM_TRUE, 0, 0});
    SORT(edges, deepest_first);
    bool is_wide = edges.count > WIDEST_NESTED_JOIN;
    if (is_wide)
        run->state = merge_halves(run, edges.items, edges.count, &(Term){0});
    const JoiningEdge *last = merge_up_the_tree(run, edges.items, edges.count, !is_wide);
    if (!is_wide)
        run->state = last->state;
    run->path = run_extend_path(run, last->at, last->condition);
}

static void join_and_borrow(Run *run, PendingEdge *first) {
    State before = state_copy(&run->states, &first->state);
    join_several(run, first);
    if (!run->path)
        return;
    state_differences(&run->states, before, run->state, &run->keys);
    EACH (key, run->keys) {
        const TermCell *cell = run_cell_of_key(run, *key);
        ScanValue value = {run_get(run, run->state, cell), run->path->guard, cell, true};
        Term borrowed = run->options.value_hook(run->options.borrower, value);
        if (borrowed != value.term)
            state_set(&run->states, &run->state, *key, borrowed);
    }
}

bool run_join(Run *run, BlockId block) {
    PendingEdge *first = run->frame->plan->incoming[block];
    run->frame->plan->incoming[block] = NULL;
    if (!first || run->scan.failure)
        return false;
    if (first->next && run->options.value_hook) {
        join_and_borrow(run, first);
    } else if (first->next) {
        join_several(run, first);
    } else {
        run->state = first->state;
        run->path = first->path;
    }
    return run->path != NULL;
}
