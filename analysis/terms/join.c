// Paths, and the merging of states where paths meet.
//
// Arrivals climb the tree of paths, deepest first, and merge as they meet. The choices in the
// result therefore nest as the branches did, however the blocks are laid out.
#include "analysis/terms/run.h"
#include "analysis/terms/window.h"

#include <stdlib.h>

enum {
    NEAREST_CONDITIONS = 6,
    // Nested choices cost the square of the number of arms if each arm writes its own variable.
    WIDEST_NESTED_JOIN = 512
};

Path *path_extend(Run *run, Path *path, Term literal) {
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

Term path_assume(Run *run, Term term) {
    TermNode write = term_node(run->terms, term);
    if (write.op == TERM_WRITE && term_is(run->terms, write.operands[2], TERM_IF))
        return term_write(run->terms, write.operands[0], write.operands[1],
                          path_assume(run, write.operands[2]));
    const Path *path = run->path;
    for (uint32_t i = 0; path && path->parent && i < NEAREST_CONDITIONS; i++, path = path->parent) {
        Term atom = without_not(run->terms, path->literal);
        TermNode node = term_node(run->terms, term);
        if (without_not(run->terms, term) == atom)
            return term == path->literal ? TERM_TRUE : TERM_FALSE;
        if (node.op == TERM_IF && node.operands[0] == atom)
            return path_assume(run, node.operands[atom == path->literal ? 1 : 2]);
    }
    return term;
}

void run_send(Run *run, BlockId target, State state, Path *path) {
    if (!path)
        return;
    Arrival **first = &run->frame->plan->arrivals[target];
    *first = arena_copy(run->arena, &(Arrival){state, path, *first}, sizeof(Arrival));
    if (run->options.loops != LOOPS_UNROLLED)
        PUSH(run->arena, run->frame->trail, target);
}

static State merge_states(Run *run, Term condition, State then, State otherwise) {
    state_differences(&run->states, then, otherwise, &run->keys);
    run_spend(run, run->keys.count);
    // The memory's own cell decides what the absent ones hold, so it changes last: its key is high.
    EACH (key, run->keys) {
        const TermCell *cell = run_cell_of_key(run, *key);
        Term if_true = run_get(run, then, cell);
        Term value = term_if(run->terms, condition, if_true, run_get(run, otherwise, cell));
        state_set(&run->states, &then, *key, value);
    }
    return then;
}

typedef struct Climber {
    State state;
    Path *at;
    Term condition; // the rest of its path, below `at`
    // If it has not merged since its last step: that step, and the condition below it.
    Term literal, below;
} Climber;

static State merge_halves(Run *run, const Climber *climbers, uint32_t count, Term *guard) {
    if (count == 1) {
        *guard = climbers->at->guard;
        return climbers->state;
    }
    Term other_guard = NO_TERM;
    State first = merge_halves(run, climbers, count / 2, guard);
    State second = merge_halves(run, climbers + count / 2, count - count / 2, &other_guard);
    State merged = merge_states(run, *guard, first, second);
    *guard = term_or(run->terms, *guard, other_guard);
    return merged;
}

// Takes the climber's place, or merges it with the one that is there and returns false.
static bool settle(Run *run, Climber *climber, bool merges_states) {
    Terms *terms = run->terms;
    Climber *other = climber->at->occupant;
    if (!other) {
        climber->at->occupant = climber;
        return true;
    }
    bool are_siblings =
        other->literal && climber->literal && other->literal == term_not(terms, climber->literal);
    Term selector = are_siblings ? climber->literal : climber->condition;
    if (merges_states)
        other->state = merge_states(run, selector, climber->state, other->state);
    other->condition = are_siblings ? term_if(terms, selector, climber->below, other->below)
                                    : term_or(terms, climber->condition, other->condition);
    other->literal = NO_TERM;
    return false;
}

static int deepest_first(const void *left, const void *right) {
    const Climber *a = left;
    const Climber *b = right;
    int order = COMPARE(b->at->depth, a->at->depth);
    return order ? order : COMPARE(a->at->guard, b->at->guard);
}

// `climbers` is sorted, and `moved` a queue that stays so: each step goes one level up.
static Climber *climb(Run *run, Climber *climbers, uint32_t count, bool merges_states) {
    Climber **moved = NEW_ARRAY(run->arena, Climber *, count);
    uint32_t waiting = 0;
    for (uint32_t i = 0; i < count; i++) {
        climbers[waiting] = climbers[i];
        waiting += settle(run, &climbers[waiting], merges_states);
    }
    uint32_t next = 0;
    uint32_t taken = 0;
    uint32_t put = 0;
    for (;;) {
        bool is_moved = taken < put && (next == waiting ||
                                        moved[taken % count]->at->depth > climbers[next].at->depth);
        Climber *climber = is_moved ? moved[taken++ % count] : &climbers[next++];
        climber->at->occupant = NULL;
        if (next == waiting && taken == put)
            return climber;
        run_spend(run, 1);
        climber->literal = climber->at->literal;
        climber->below = climber->condition;
        climber->condition = term_and(run->terms, climber->literal, climber->below);
        climber->at = climber->at->parent;
        if (settle(run, climber, merges_states))
            moved[put++ % count] = climber;
    }
}

static void join_several(Run *run, const Arrival *first) {
    VECTOR(Climber) climbers = {0};
    for (const Arrival *arrival = first; arrival; arrival = arrival->next)
        PUSH(run->arena, climbers, (Climber){arrival->state, arrival->path, TERM_TRUE, 0, 0});
    SORT(climbers, deepest_first);
    bool is_wide = climbers.count > WIDEST_NESTED_JOIN;
    if (is_wide)
        run->state = merge_halves(run, climbers.items, climbers.count, &(Term){0});
    const Climber *last = climb(run, climbers.items, climbers.count, !is_wide);
    if (!is_wide)
        run->state = last->state;
    run->path = path_extend(run, last->at, last->condition);
}

bool run_join(Run *run, BlockId block) {
    Arrival *first = run->frame->plan->arrivals[block];
    run->frame->plan->arrivals[block] = NULL;
    if (!first || run->scan.failure)
        return false;
    if (first->next) {
        join_several(run, first);
    } else {
        run->state = first->state;
        run->path = first->path;
    }
    return run->path != NULL;
}
