// Merges the states that no input sequence tells apart, by refining a partition. A state is looked
// at again only when one of its successors has changed its block, so a long chain stays linear.
#include "analysis/explore/automaton.h"

typedef struct Refinement {
    Arena arena;
    Automaton *automaton;
    uint32_t count;         // of states
    uint32_t *block_of;     // by state
    Numbers sizes;          // by block
    uint32_t *first_source; // by state, into `sources`
    uint32_t *sources;
    Numbers dirty;
    bool *is_dirty;
    Moves merged;
    Numbers signature;
} Refinement;

static int compare_moves(const void *left, const void *right) {
    const Move *a = left;
    const Move *b = right;
    return a->target != b->target ? COMPARE(a->target, b->target)
                                  : COMPARE(a->response, b->response);
}

// The state's moves, with blocks for targets and one guard for each target and response.
static Moves merge_moves(Refinement *refinement, uint32_t state) {
    const Guards *guards = refinement->automaton->model.conditions.guards;
    Moves moves = automaton_moves(refinement->automaton, state);
    Moves *merged = &refinement->merged;
    merged->count = 0;
    EACH (move, moves)
        PUSH(&refinement->arena, *merged,
             (Move){move->guard, move->response, refinement->block_of[move->target]});
    SORT(*merged, compare_moves);
    Moves kept = {.items = merged->items};
    EACH (move, *merged)
        if (kept.count && compare_moves(&LAST(kept), move) == 0)
            LAST(kept).guard = guard_or(guards, LAST(kept).guard, move->guard);
        else
            kept.items[kept.count++] = *move;
    return kept;
}

static uint32_t intern_signature(Refinement *refinement, Rows *signatures, uint32_t state) {
    Numbers *signature = &refinement->signature;
    Moves moves = merge_moves(refinement, state);
    signature->count = 0;
    PUSH(&refinement->arena, *signature, refinement->block_of[state]);
    const Guards *guards = refinement->automaton->model.conditions.guards;
    EACH (move, moves) {
        PUSH(&refinement->arena, *signature, (uint32_t)guard_unique(guards, move->guard));
        PUSH(&refinement->arena, *signature, move->response);
        PUSH(&refinement->arena, *signature, move->target);
    }
    return rows_intern(signatures, signature->items, signature->count);
}

static void find_sources(Refinement *refinement) {
    const Automaton *automaton = refinement->automaton;
    uint32_t *first = NEW_ARRAY(&refinement->arena, uint32_t, refinement->count + 2);
    refinement->sources = NEW_ARRAY(&refinement->arena, uint32_t, automaton->moves.count);
    EACH (move, automaton->moves)
        first[move->target + 2]++;
    for (uint32_t state = 0; state < refinement->count; state++)
        first[state + 2] += first[state + 1];
    for (uint32_t state = 0; state < refinement->count; state++) {
        Moves moves = automaton_moves(automaton, state);
        EACH (move, moves)
            refinement->sources[first[move->target + 1]++] = state;
    }
    refinement->first_source = first;
}

static void mark_dirty(Refinement *refinement, uint32_t state) {
    if (!refinement->is_dirty[state])
        PUSH(&refinement->arena, refinement->dirty, state);
    refinement->is_dirty[state] = true;
}

// The dirty states of one block that behave alike.
typedef struct Group {
    uint32_t block, size;
    uint32_t new_block;
} Group;

// Each group becomes a new block. If that would leave the old block empty, its largest group stays.
static void split_blocks(Refinement *refinement, Arena *scratch, Group *groups, uint32_t count) {
    Map largest = {0};
    for (Group *group = groups; group < groups + count; group++) {
        MapValue *known = map_slot(scratch, &largest, group->block);
        if (!known->pointer || ((Group *)known->pointer)->size < group->size)
            known->pointer = group;
        refinement->sizes.items[group->block] -= group->size;
    }
    for (Group *group = groups; group < groups + count; group++) {
        bool stays = !refinement->sizes.items[group->block] &&
                     map_find(&largest, group->block)->pointer == group;
        group->new_block = stays ? group->block : refinement->sizes.count;
        if (!stays)
            PUSH(&refinement->arena, refinement->sizes, 0);
        refinement->sizes.items[group->new_block] = group->size;
    }
}

static void refine_once(Refinement *refinement, Arena *scratch) {
    Numbers states = {0};
    EACH (state, refinement->dirty) {
        refinement->is_dirty[*state] = false;
        if (refinement->sizes.items[refinement->block_of[*state]] > 1)
            PUSH(scratch, states, *state);
    }
    refinement->dirty.count = 0;
    Rows signatures = {0};
    Group *groups = NEW_ARRAY(scratch, Group, states.count + 1);
    uint32_t *group_of = NEW_ARRAY(scratch, uint32_t, states.count + 1);
    for (uint32_t i = 0; i < states.count; i++) {
        group_of[i] = intern_signature(refinement, &signatures, states.items[i]);
        groups[group_of[i]].block = refinement->block_of[states.items[i]];
        groups[group_of[i]].size++;
    }
    split_blocks(refinement, scratch, groups, rows_count(&signatures));
    rows_clear(&signatures);
    for (uint32_t i = 0; i < states.count; i++) {
        const Group *group = &groups[group_of[i]];
        const uint32_t *first = &refinement->first_source[states.items[i]];
        refinement->block_of[states.items[i]] = group->new_block;
        for (uint32_t at = first[0]; at < first[1] && group->new_block != group->block; at++)
            mark_dirty(refinement, refinement->sources[at]);
    }
}

// For each state a number, which is the same for states with the same active steps.
static uint32_t *number_markings(Refinement *refinement) {
    const Model *model = &refinement->automaton->model;
    uint32_t *numbers = NEW_ARRAY(&refinement->arena, uint32_t, refinement->count);
    Rows markings = {0};
    Numbers active = {0};
    for (uint32_t state = 0; state < refinement->count; state++) {
        const uint32_t *row = rows_get(&refinement->automaton->situations, state).items;
        active.count = 0;
        EACH (step, model->steps)
            if (state_field_get(&model->state.items[step->activity], row) == TERM_TRUE)
                PUSH(&refinement->arena, active, step->activity);
        numbers[state] = rows_intern(&markings, active.items, active.count);
    }
    rows_clear(&markings);
    return numbers;
}

// For each state a number, which is the same for states with the same set of responses. That often
// tells all of them apart without a look at a guard.
static uint32_t *number_repertoires(Refinement *refinement) {
    const Automaton *automaton = refinement->automaton;
    Arena *arena = &refinement->arena;
    uint32_t *numbers = NEW_ARRAY(arena, uint32_t, refinement->count);
    uint32_t *last_seen_in = NEW_ARRAY(arena, uint32_t, rows_count(&automaton->responses) + 1);
    Rows hashes = {0};
    for (uint32_t state = 0; state < refinement->count; state++) {
        Moves moves = automaton_moves(automaton, state);
        uint64_t hash = 0;
        EACH (move, moves) {
            if (last_seen_in[move->response] != state + 1)
                hash += hash_mix(hash_mix(1, move->response), 0);
            last_seen_in[move->response] = state + 1;
        }
        numbers[state] =
            rows_intern(&hashes, (uint32_t[]){(uint32_t)hash, (uint32_t)(hash >> 32)}, 2);
    }
    rows_clear(&hashes);
    return numbers;
}

static void refine(Refinement *refinement, const uint32_t *markings) {
    const ExploreOptions *options = &refinement->automaton->options;
    const uint32_t *first_blocks =
        options->model.shows_steps ? markings : number_repertoires(refinement);
    for (uint32_t state = 0; state < refinement->count; state++) {
        uint32_t block = options->minimises ? first_blocks[state] : state;
        if (block == refinement->sizes.count)
            PUSH(&refinement->arena, refinement->sizes, 0);
        refinement->sizes.items[block]++;
        refinement->block_of[state] = block;
        mark_dirty(refinement, state);
    }
    if (refinement->sizes.count == refinement->count)
        return;
    find_sources(refinement);
    Arena scratch = {0};
    for (; refinement->dirty.count; arena_reset(&scratch))
        refine_once(refinement, &scratch);
    arena_free(&scratch);
}

// Numbers the blocks by their first states, which become their origins.
static void choose_origins(Refinement *refinement, const uint32_t *markings) {
    Automaton *automaton = refinement->automaton;
    uint32_t *numbers = NEW_ARRAY(&refinement->arena, uint32_t, refinement->sizes.count);
    automaton->is_mixed = NEW_ARRAY(&automaton->arena, bool, refinement->sizes.count);
    for (uint32_t state = 0; state < refinement->count; state++) {
        uint32_t *number = &numbers[refinement->block_of[state]];
        if (!*number) {
            PUSH(&automaton->arena, automaton->origins, state);
            *number = automaton->origins.count;
        }
        uint32_t block = refinement->block_of[state] = *number - 1;
        automaton->is_mixed[block] |= markings[state] != markings[automaton->origins.items[block]];
    }
}

// Keeps only the moves of the origins. They can overwrite the old moves, since no state gains any
// and the origins are in ascending order.
static void keep_origins(Refinement *refinement) {
    Automaton *automaton = refinement->automaton;
    Numbers first_move = {0};
    uint32_t kept = 0;
    PUSH(&automaton->arena, first_move, 0);
    EACH (origin, automaton->origins) {
        Moves moves = merge_moves(refinement, *origin);
        EACH (move, moves)
            automaton->moves.items[kept++] = *move;
        PUSH(&automaton->arena, first_move, kept);
    }
    automaton->moves.count = kept;
    automaton->first_move = first_move;
}

void automaton_minimise(Automaton *automaton) {
    Refinement refinement = {.automaton = automaton, .count = automaton_state_count(automaton)};
    refinement.block_of = NEW_ARRAY(&refinement.arena, uint32_t, refinement.count);
    refinement.is_dirty = NEW_ARRAY(&refinement.arena, bool, refinement.count);
    const uint32_t *markings = number_markings(&refinement);
    refine(&refinement, markings);
    choose_origins(&refinement, markings);
    keep_origins(&refinement);
    arena_free(&refinement.arena);
}
