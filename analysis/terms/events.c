// Pairs the calls of two scans, where their effects are unknown functions of all that they see.
//
// One argument that is spelled differently on the two sides would make the call's results different
// terms, and with them all that follows. So the first scan names each such call by a symbol. The
// second guesses which of those it is making, goes on with the same symbol, and notes what must be
// equal for that to be right. That need hold only where the call is reached. A wrong guess only
// costs the proof.
#include "analysis/terms/run.h"
#include "analysis/terms/sketch.h"

// What a call is told from the other calls of its callee by.
typedef enum Trait {
    TRAIT_GUARD,
    TRAIT_PAST, // the calls that came just before
    TRAIT_ARGUMENTS,
    TRAIT_COUNT
} Trait;

// A call of the first scan, as a possible partner.
typedef struct Candidate {
    uint32_t index; // in Scan.events
    uint32_t taker; // the same for the call of the second scan that was last taken for it
    Sketch sketches[TRAIT_COUNT];
    bool is_sketched;
} Candidate;

typedef VECTOR(Candidate) Candidates;

// Tuples

static void note_equal(Run *run, Event *event, const TermCell *cell, Term first, Term second) {
    if (first != second)
        PUSH(run->arena, event->conditions, (Equality){cell, {first, second}});
}

// Notes the items in which two tuples differ. False if they are not of one form.
static bool align(Run *run, Event *event, Term first, Term second) {
    for (; first != second; run_spend(run, 1)) {
        TermNode a = term_node(run->terms, first);
        TermNode b = term_node(run->terms, second);
        if (!sort_equal(a.sort, b.sort))
            return false;
        if (!term_is_tuple(run->terms, first) || a.op != b.op || a.name != b.name) {
            note_equal(run, event, nullptr, first, second);
            return true;
        }
        if (!align(run, event, a.operands[0], b.operands[0]))
            return false;
        first = a.operands[1];
        second = b.operands[1];
    }
    return true;
}

// Snapshots, as run_snapshot_memory makes them

static Term base_of(const Terms *terms, Term snapshot) {
    while (term_is(terms, snapshot, TERM_PAIR))
        snapshot = term_node(terms, snapshot).operands[1];
    return snapshot;
}

// The id of the first cell that the snapshot lists, which is the highest; 0 if it lists none.
static uint32_t first_listed(const Terms *terms, Term snapshot) {
    TermNode node = term_node(terms, snapshot);
    if (node.op != TERM_PAIR)
        return 0;
    Term id = term_node(terms, node.operands[0]).operands[0];
    return (uint32_t)term_node(terms, id).constant.bits;
}

// What the cell holds in a snapshot. If it is the first that is listed, it is taken off.
static Term take_value(Run *run, Term *snapshot, Term base, const TermCell *cell) {
    if (first_listed(run->terms, *snapshot) != cell->id)
        return run_recall(run, base, cell);
    TermNode node = term_node(run->terms, *snapshot);
    *snapshot = node.operands[1];
    return term_node(run->terms, node.operands[0]).operands[1];
}

// A snapshot lists what was written since its base. The two sides may list different cells and
// still hold the same, as when one has written a cell only on a path that does not lead here.
static void align_memories(Run *run, Event *event, Term first, Term second) {
    const Terms *terms = run->terms;
    Term bases[] = {base_of(terms, first), base_of(terms, second)};
    note_equal(run, event, cell_root(run->cells, ROOT_MEMORY), bases[0], bases[1]);
    while ((first != bases[0] || second != bases[1]) && run_spend(run, 1)) {
        uint32_t id = first_listed(terms, first);
        id = id > first_listed(terms, second) ? id : first_listed(terms, second);
        const TermCell *cell = run->cells->all.items[id];
        Term value = take_value(run, &first, bases[0], cell);
        note_equal(run, event, cell, value, take_value(run, &second, bases[1], cell));
    }
}

// Guessing

static void sketch_event(const Terms *terms, const Event *event, Sketch sketches[TRAIT_COUNT]) {
    sketches[TRAIT_GUARD] = sketch_of(terms, event->guard, NO_TERM);
    sketches[TRAIT_PAST] = sketch_of(terms, event->world, NO_TERM);
    sketches[TRAIT_ARGUMENTS] = sketch_of(terms, event->arguments, event->memory);
}

static double score_of(Run *run, Candidate *candidate, const Sketch own[TRAIT_COUNT]) {
    const Event *event = &run->options.partner->events.items[candidate->index];
    if (!candidate->is_sketched)
        sketch_event(run->terms, event, candidate->sketches);
    candidate->is_sketched = true;
    // The taker may have been in a trial pass of a loop, which is taken back.
    bool is_taken = candidate->taker < run->scan.events.count &&
                    run->scan.events.items[candidate->taker].symbol == event->symbol;
    double score = is_taken ? 0 : 0.25;
    for (Trait trait = 0; trait < TRAIT_COUNT; trait++)
        score += sketch_likeness(&own[trait], &candidate->sketches[trait]);
    return score;
}

static Candidates *candidates_for(Run *run, Term callee) {
    const Scan *partner = run->options.partner;
    for (uint32_t i = run->candidates.count ? partner->events.count : 0; i < partner->events.count;
         i++) {
        MapValue *slot = map_slot(run->arena, &run->candidates, partner->events.items[i].callee);
        if (!slot->pointer)
            slot->pointer = NEW(run->arena, Candidates);
        Candidates *candidates = slot->pointer;
        PUSH(run->arena, *candidates, (Candidate){.index = i});
    }
    const MapValue *found = map_find(&run->candidates, callee);
    return found ? found->pointer : nullptr;
}

static const Event *guess_partner(Run *run, const Event *event) {
    Candidates *candidates = candidates_for(run, event->callee);
    if (!candidates)
        return nullptr;
    Sketch own[TRAIT_COUNT];
    sketch_event(run->terms, event, own);
    Candidate *best = nullptr;
    double best_score = -1;
    run_spend(run, candidates->count / 8);
    EACH (candidate, *candidates) {
        double score = score_of(run, candidate, own);
        if (score > best_score) {
            best = candidate;
            best_score = score;
        }
    }
    best->taker = run->scan.events.count;
    return &run->options.partner->events.items[best->index];
}

// The symbol of the call in the first scan that the event is taken for, or NO_TERM.
static Term adopt_symbol(Run *run, Event *event) {
    const MapValue *same = map_find(&run->options.partner->run->symbols_of_calls, event->call);
    if (same)
        return (Term)same->number;
    const Event *other = guess_partner(run, event);
    if (!other || !align(run, event, other->arguments, event->arguments) ||
        !other->memory != !event->memory)
        return NO_TERM;
    note_equal(run, event, cell_root(run->cells, ROOT_WORLD), other->world, event->world);
    if (event->memory)
        align_memories(run, event, other->memory, event->memory);
    run->scan.guesses_calls = true;
    return other->symbol;
}

static Term new_symbol(Run *run, const Event *event) {
    const TermCell *cell =
        cell_child(run->cells, cell_root(run->cells, ROOT_HISTORIES), "(call)", TYPE_ANY);
    MapValue *symbol = map_slot(run->arena, &run->symbols_of_calls, event->call);
    if (!symbol->number)
        symbol->number = term_symbol_at(run->terms, cell, run->symbols_of_calls.count);
    return (Term)symbol->number;
}

Term event_as_term(Terms *terms, const Event *event) {
    Term seen = event->arguments;
    seen = event->memory ? term_pair(terms, event->memory, seen) : seen;
    seen = event->world ? term_pair(terms, event->world, seen) : seen;
    return term_apply(terms, "(call)", SORT_OF(TYPE_ANY), event->callee, seen);
}

Term run_event(Run *run, Event event) {
    Terms *terms = run->terms;
    event.call = event_as_term(terms, &event);
    if (!run->options.pairs_calls || !run->path)
        return event.call;
    event.guard = run->path->guard;
    event.loops_ended = run->scan.loops_ended;
    event.symbol = run->options.partner ? adopt_symbol(run, &event) : new_symbol(run, &event);
    if (!event.symbol)
        return event.call;
    PUSH(run->arena, run->scan.events, event);
    return term_apply(terms, "(paired)", SORT_OF(TYPE_ANY), event.symbol, NO_TERM);
}

Term scan_call(Scan *scan, Term callee, Term arguments) {
    return run_event(scan->run, (Event){callee, .arguments = arguments});
}
