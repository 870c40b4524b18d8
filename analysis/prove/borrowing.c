// Lets the second of two scans go on with the first's terms, wherever they are equal on its path.
//
// A translation of jumps tests the same conditions in another order, or through flags of its own.
// Its values then differ from the source's on paths that do not lead here, so no search for terms
// that are always equal brings the two together again. Instead, each value that it loads, computes
// or merges is held against those that the first scan got from the same cell or operation. If one
// is proved to be equal under the present conditions, it is used, and so the difference does not
// spread.
#include "analysis/prove/comparison.h"
#include "analysis/solver/choices.h"
#include "analysis/terms/sketch.h"

#include <math.h>

enum {
    MOST_TRIES = 8, // from each ranking
    MOST_TRIES_FOR_MERGED = 2,
    // A point where branches meet may have no like in the first scan. It is given up once this many
    // more of its values have failed than have been borrowed.
    MOST_MISSES = 3,
    WORK = 10000000,     // in offers that are looked at
    WORK_OF_SEARCH = 200 // for each value, besides those
};

typedef struct Sketches {
    Sketch term, guard;
} Sketches;

// A value of the first scan.
typedef struct Offer {
    Term term, guard;
    uint32_t moment;          // offers are numbered from 1, as they are made
    const Sketches *sketches; // once they are needed
} Offer;

typedef VECTOR(Offer) Offers;

struct Borrower {
    Arena *arena;
    Terms *terms;
    Choices *choices;
    bool is_second_scan;
    // In the second scan, that of the latest offer that it took, which tells how far it has got.
    uint32_t moment;
    Map offers;            // by their origin
    Numbers first_moments; // by term; 0 if it was never offered
    Map borrowed[2];       // by is_merged: a guard and a term to the term that is used instead
    Term latest_guard;
    int32_t misses; // since that guard changed, among merged values
    int64_t work_left;
};

// The most promising offers, with the best first.
typedef struct Ranking {
    const Offer *offers[MOST_TRIES];
    double scores[MOST_TRIES];
} Ranking;

Borrower *borrower_new(Comparison *comparison) {
    Borrower borrower = {
        &comparison->arena, comparison->terms,
        choices_new(comparison->terms, comparison->prover->solver, CHOICES_USUAL_UNITS),
        .work_left = WORK};
    return arena_copy(borrower.arena, &borrower, sizeof borrower);
}

void borrower_start_second_scan(Borrower *borrower) {
    borrower->is_second_scan = true;
    borrower->moment = 0;
}

void borrower_finish(Borrower *borrower) {
    choices_free(borrower->choices);
}

// A hash of the cell, or of the operation and its constants.
static uint64_t origin_of(const Terms *terms, ScanValue value) {
    if (value.cell)
        return value.cell->id;
    TermNode node = term_node(terms, value.term);
    Term constants = NO_TERM;
    for (uint32_t i = 0; i < TERM_ARITY; i++)
        constants += term_is(terms, node.operands[i], OP_CONSTANT) ? node.operands[i] : 0;
    return hash_mix(hash_mix(0, node.op), constants) >> 1;
}

static uint32_t first_moment_of(const Borrower *borrower, Term term) {
    return term < borrower->first_moments.count ? borrower->first_moments.items[term] : 0;
}

static void offer(Borrower *borrower, ScanValue value) {
    Arena *arena = borrower->arena;
    borrower->moment++;
    while (borrower->first_moments.count <= value.term)
        PUSH(arena, borrower->first_moments, 0);
    if (!first_moment_of(borrower, value.term))
        borrower->first_moments.items[value.term] = borrower->moment;
    MapValue *slot = map_slot(arena, &borrower->offers, origin_of(borrower->terms, value));
    slot->pointer = slot->pointer ? slot->pointer : NEW(arena, Offers);
    Offers *offers = slot->pointer;
    if (!offers->count || LAST(*offers).term != value.term || LAST(*offers).guard != value.guard)
        PUSH(arena, *offers, (Offer){value.term, value.guard, borrower->moment, nullptr});
}

// Puts an offer in its place. A term that is offered twice keeps its better score.
static void rank(Ranking *ranking, const Offer *added, double score) {
    const Offer *moved = added;
    for (uint32_t i = 0; i < MOST_TRIES && moved; i++) {
        const Offer *other = ranking->offers[i];
        double other_score = ranking->scores[i];
        if (!other || score > other_score || moved != added) {
            ranking->offers[i] = moved;
            ranking->scores[i] = score;
            moved = other;
            score = other_score;
        }
        if (other && other->term == added->term)
            return;
    }
}

static Sketches sketches_of(const Terms *terms, Term term, Term guard) {
    return (Sketches){sketch_of(terms, term, NO_TERM), sketch_of(terms, guard, NO_TERM)};
}

// Ranks the offers by how near to the present moment they were made, and by how alike they look.
static void rank_offers(Borrower *borrower, Offers offers, ScanValue value, Ranking rankings[2]) {
    const Terms *terms = borrower->terms;
    Sketches own = sketches_of(terms, value.term, value.guard);
    borrower->work_left -= WORK_OF_SEARCH + offers.count;
    EACH (each, offers) {
        if (!sort_equal(term_sort(terms, each->term), term_sort(terms, value.term)))
            continue;
        if (!each->sketches) {
            Sketches sketches = sketches_of(terms, each->term, each->guard);
            each->sketches = arena_copy(borrower->arena, &sketches, sizeof sketches);
        }
        rank(&rankings[0], each, -fabs((double)each->moment - borrower->moment));
        rank(&rankings[1], each,
             sketch_likeness(&own.term, &each->sketches->term) +
                 sketch_likeness(&own.guard, &each->sketches->guard));
    }
}

static bool operands_agree(Borrower *borrower, Term guard, TermNode a, TermNode b) {
    const Terms *terms = borrower->terms;
    for (uint32_t i = 0; i < TERM_ARITY; i++)
        if (!sort_equal(term_sort(terms, a.operands[i]), term_sort(terms, b.operands[i])) ||
            !choices_agree(borrower->choices, guard, a.operands[i], b.operands[i]))
            return false;
    return true;
}

static bool is_equal(Borrower *borrower, Term offered, ScanValue value) {
    TermNode a = term_node(borrower->terms, offered);
    TermNode b = term_node(borrower->terms, value.term);
    if (value.cell || term_op_is_bitwise(b.op))
        return choices_agree(borrower->choices, value.guard, offered, value.term);
    if (a.op != b.op || a.constant.bits != b.constant.bits)
        return false;
    TermNode swapped = {.operands = {b.operands[1], b.operands[0]}};
    return operands_agree(borrower, value.guard, a, b) ||
           (term_op_is_operation(a.op) && operation_commutes(a.op) &&
            operands_agree(borrower, value.guard, a, swapped));
}

static Term find_equal(Borrower *borrower, ScanValue value) {
    const MapValue *offers = map_find(&borrower->offers, origin_of(borrower->terms, value));
    if (!offers)
        return value.term;
    Ranking rankings[2] = {};
    rank_offers(borrower, *(const Offers *)offers->pointer, value, rankings);
    uint32_t tries = value.is_merged ? MOST_TRIES_FOR_MERGED : MOST_TRIES;
    for (uint32_t i = 0; i < 2 * tries; i++) {
        const Offer *offered = rankings[i % 2].offers[i / 2];
        if (offered && is_equal(borrower, offered->term, value)) {
            borrower->misses--;
            borrower->moment = offered->moment;
            return offered->term;
        }
    }
    borrower->misses++;
    return value.term;
}

static Term borrow(Borrower *borrower, ScanValue value) {
    if (!value.is_merged || value.guard != borrower->latest_guard)
        borrower->misses = 0;
    borrower->latest_guard = value.guard;
    uint32_t first_moment = first_moment_of(borrower, value.term);
    if (first_moment > borrower->moment && !term_is(borrower->terms, value.term, OP_CONSTANT))
        borrower->moment = first_moment;
    if (first_moment || borrower->work_left < 0 || borrower->misses >= MOST_MISSES ||
        term_is(borrower->terms, value.term, OP_CONSTANT) ||
        term_is(borrower->terms, value.term, TERM_SYMBOL))
        return value.term;
    MapValue *known = map_slot(borrower->arena, &borrower->borrowed[value.is_merged],
                               (uint64_t)value.guard << 32 | value.term);
    if (!known->number)
        known->number = find_equal(borrower, value);
    return (Term)known->number;
}

Term borrow_value(Borrower *borrower, ScanValue value) {
    TermNode node = term_node(borrower->terms, value.term);
    // Logic that is computed need not be the same term, as the questions see through it.
    if (!value.cell && sort_is(node.sort, CLASS_BOOL) && term_op_is_bitwise(node.op)) {
        ScanValue negated = {node.operands[0], .guard = value.guard};
        return node.op == OP_NOT ? term_not(borrower->terms, borrow_value(borrower, negated))
                                 : value.term;
    }
    if (borrower->is_second_scan)
        return borrow(borrower, value);
    offer(borrower, value);
    return value.term;
}
