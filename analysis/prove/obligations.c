// The claims that make one scan of two POUs the same from every state.
//
// Loops are matched by their numbers. Both sides use the same symbols for the start of
// a pass, which is sound if they enter together with equal values, and repeat together likewise.
#include "analysis/prove/comparison.h"

#include <string.h>

typedef struct Obligations {
    Comparison *comparison;
    Terms *terms;
    Claims claims;
    Map renaming; // one side's symbol to the other's
    Term goes_on; // no fault stops the second side; see scan_goes_on
} Obligations;

static void claim(Obligations *obligations, Term when, Term first, Term second,
                  const TermCell *cell, const char *subject) {
    if (first != second || obligations->renaming.count)
        PUSH(&obligations->comparison->arena, obligations->claims,
             (Claim){when, {first, second}, cell, subject, false});
}

static void rename_symbol(Obligations *obligations, Term symbol, Term other) {
    map_slot(&obligations->comparison->arena, &obligations->renaming, symbol)->number = other;
}

static Term both(Obligations *obligations, Term first, Term second) {
    return term_and(obligations->terms, term_and(obligations->terms, first, second),
                    obligations->goes_on);
}

static bool is_needed(const Obligations *obligations, uint32_t side, Term symbol) {
    return map_find(&obligations->comparison->needed[side], symbol) != NULL;
}

// For a carried cell that only one side needs, the cell of `side`'s loop that most likely does the
// same job. A wrong guess only costs the proof, since the two are then claimed to be equal.
static const Carried *find_counterpart(Obligations *obligations, const Loop *loop, uint32_t side,
                                       const Carried *lone, Map *taken) {
    const MapValue *paired = map_find(&obligations->comparison->pair_of[!side], lone->cell->id);
    const TermCell *namesake = paired ? ((const Pair *)paired->pointer)->cells[side] : NULL;
    const Carried *best = NULL;
    int best_score = 0;
    EACH (other, loop->carried) {
        if (!sort_equal(other->cell->sort, lone->cell->sort) ||
            !is_needed(obligations, side, other->symbol) ||
            map_find(&obligations->renaming, other->symbol))
            continue;
        bool is_lone = !is_needed(obligations, !side, other->symbol) && !map_get(taken, other);
        int score = 4 * (other->cell == namesake) + 2 * (other->entry == lone->entry) + is_lone;
        if (score > best_score) {
            best = other;
            best_score = score;
        }
    }
    return best;
}

static void claim_carried(Obligations *obligations, const Loop *const loops[SIDES],
                          const Carried *first, const Carried *second) {
    Term entered = both(obligations, loops[0]->ended_before, loops[1]->ended_before);
    Term repeated = both(obligations, loops[0]->ended_within, loops[1]->ended_within);
    claim(obligations, term_and(obligations->terms, entered, loops[0]->reached), first->entry,
          second->entry, first->cell, "at the start of a loop");
    claim(obligations, term_and(obligations->terms, repeated, loops[0]->repeats), first->next,
          second->next, first->cell, "after a pass of a loop");
}

static void claim_side_of_loop(Obligations *obligations, const Loop *const loops[SIDES],
                               uint32_t side, Map *taken) {
    Arena *arena = &obligations->comparison->arena;
    Map by_symbol = {0};
    EACH (other, loops[!side]->carried)
        map_slot(arena, &by_symbol, other->symbol)->pointer = other;
    EACH (carried, loops[side]->carried) {
        if (!is_needed(obligations, side, carried->symbol) || map_get(taken, carried))
            continue;
        const Carried *other =
            is_needed(obligations, !side, carried->symbol)
                ? map_find(&by_symbol, carried->symbol)->pointer
                : find_counterpart(obligations, loops[!side], !side, carried, taken);
        if (!other)
            continue;
        if (other->symbol != carried->symbol)
            rename_symbol(obligations, carried->symbol, other->symbol);
        map_put(arena, taken, other, other);
        claim_carried(obligations, loops, side ? other : carried, side ? carried : other);
    }
}

static void claim_loop(Obligations *obligations, const Loop *const loops[SIDES]) {
    Map taken = {0};
    for (uint32_t side = 0; side < SIDES; side++)
        claim_side_of_loop(obligations, loops, side, &taken);
    claim(obligations, both(obligations, loops[0]->ended_before, loops[1]->ended_before),
          loops[0]->reached, loops[1]->reached, NULL, "whether a loop starts");
    claim(obligations, both(obligations, loops[0]->ended_within, loops[1]->ended_within),
          loops[0]->repeats, loops[1]->repeats, NULL, "whether a loop repeats");
}

static void claim_event(Obligations *obligations, const Event *event) {
    Term when = term_and(obligations->terms, event->loops_ended, event->guard);
    EACH (equality, event->conditions)
        claim(obligations, when, equality->sides[0], equality->sides[1], equality->cell,
              equality->cell ? "at a call" : "an argument of a call");
}

// Claims that wherever `side` stops on a fault, the other side does too.
static void claim_faults(Obligations *obligations, uint32_t side, Term finishes) {
    Comparison *comparison = obligations->comparison;
    Map known = {0};
    EACH (fault, comparison->scans[!side]->faults)
        map_slot(&comparison->arena, &known, *fault);
    Term extra = TERM_FALSE;
    EACH (fault, comparison->scans[side]->faults)
        if (!map_find(&known, *fault))
            extra = term_or(obligations->terms, extra, *fault);
    // A claim's first term must be the first side's alone, or the sweep would not merge the sides.
    static const char subject[] = "whether a fault stops the scan";
    Terms *terms = obligations->terms;
    if (side)
        claim(obligations, term_and(terms, extra, finishes), comparison->faults[0], TERM_TRUE, NULL,
              subject);
    else
        claim(obligations, finishes, extra, term_and(terms, extra, comparison->faults[1]), NULL,
              subject);
}

static void apply_renaming(Obligations *obligations) {
    Arena *arena = &obligations->comparison->arena;
    TermList roots = {0};
    EACH (each, obligations->claims) {
        PUSH(arena, roots, each->when);
        PUSH(arena, roots, each->sides[0]);
        PUSH(arena, roots, each->sides[1]);
    }
    Map *images = &obligations->renaming;
    terms_substitute(obligations->terms, arena,
                     terms_cone(obligations->terms, arena, roots.items, roots.count), images);
    EACH (each, obligations->claims) {
        each->when = term_image(images, each->when);
        for (uint32_t side = 0; side < SIDES; side++)
            each->sides[side] = term_image(images, each->sides[side]);
    }
}

// Another runtime may go on where the source's stops, as Control Expert does after a bad index.
// The source has no values then, so there is nothing for its translation to agree with.
static Term scan_goes_on(const Comparison *comparison) {
    Prover *prover = comparison->prover;
    bool changes_runtime =
        prover->relation == RELATION_TRANSLATION &&
        strcmp(prover->projects[0]->semantics.name, prover->projects[1]->semantics.name) != 0;
    Term source_stops = changes_runtime ? comparison->faults[0] : TERM_FALSE;
    if (source_stops != TERM_FALSE && source_stops != comparison->faults[1])
        prover_assume(prover, "the source does not stop on a fault");
    return term_not(comparison->terms,
                    term_or(comparison->terms, comparison->faults[1], source_stops));
}

// If the cell is a member of a spare edge detector, claims that a scan which finds it equal to its
// twin's leaves it so.
static void claim_twin(Obligations *obligations, const TermCell *cell, Term ends) {
    Comparison *comparison = obligations->comparison;
    Terms *terms = obligations->terms;
    const TermCell *twin = twin_of_cell(comparison->prover, comparison->scans[0], cell);
    if (!twin)
        return;
    rename_symbol(obligations, term_symbol(terms, cell), term_symbol(terms, twin));
    claim(obligations, ends, scan_value(comparison->scans[0], cell),
          scan_value(comparison->scans[0], twin), cell, "being equal to its twin");
}

// Each body of the twins' own POU has to keep them equal, even one that does not name the spare.
static void claim_twins(Obligations *obligations, Term ends) {
    Comparison *comparison = obligations->comparison;
    const Scan *scan = comparison->scans[0];
    EACH (pair, comparison->pairs)
        claim_twin(obligations, (*pair)->cells[0], ends);
    EACH (variable, pou_unit(scan->pou)->scope.variables) {
        CellList cells = map_get(&comparison->prover->twins, *variable)
                             ? scan_leaves_of(scan, *variable)
                             : (CellList){};
        EACH (cell, cells)
            claim_twin(obligations, *cell, ends);
    }
}

// Partners may stand in different orders, but a loop must not start before the one that it lies in
// on the other side: claims about single passes would not notice that two loops were interchanged.
static bool loops_correspond(const Comparison *comparison) {
    Scan *const *scans = comparison->scans;
    uint32_t count = scans[0]->loops.count;
    if (count != scans[1]->loops.count)
        return false;
    const Loop *seconds = scans[1]->loops.items;
    for (uint32_t i = 0; i < count; i++) {
        if (seconds[i].number >= count)
            return false;
        for (uint32_t later = i + 1; later < count; later++) {
            uint32_t number = seconds[later].number;
            if (number < seconds[i].number &&
                (later <= i + seconds[i].inner_count ||
                 seconds[i].number <= number + scans[0]->loops.items[number].inner_count))
                return false;
        }
    }
    return true;
}

Claims comparison_claims(Comparison *comparison) {
    Terms *terms = comparison->terms;
    Scan *const *scans = comparison->scans;
    if (!loops_correspond(comparison)) {
        comparison->failure = "the loops of the two sides do not match";
        return (Claims){0};
    }
    Obligations obligations = {comparison, terms, {0}, {0}, scan_goes_on(comparison)};
    EACH (pair, comparison->pairs)
        if ((*pair)->cells[0] && (*pair)->cells[0] != pair_cell(*pair))
            rename_symbol(&obligations, term_symbol(terms, (*pair)->cells[0]),
                          term_symbol(terms, pair_cell(*pair)));
    EACH (loop, scans[1]->loops)
        claim_loop(&obligations, (const Loop *[]){&scans[0]->loops.items[loop->number], loop});
    EACH (event, scans[1]->events)
        if (is_needed(&obligations, 1, event->symbol))
            claim_event(&obligations, event);
    Term finishes = term_not(terms, term_or(terms, scans[0]->unfinished, scans[1]->unfinished));
    Term ends =
        term_and(terms, finishes, both(&obligations, scans[0]->loops_ended, scans[1]->loops_ended));
    EACH (pair, comparison->pairs)
        if ((*pair)->is_compared)
            claim(&obligations, ends, pair_value(comparison, *pair, 0),
                  pair_value(comparison, *pair, 1), pair_cell(*pair), NULL);
    if (comparison->prover->twins.count)
        claim_twins(&obligations, ends);
    claim_faults(&obligations, 1, finishes);
    if (comparison->prover->relation == RELATION_EQUIVALENCE)
        claim_faults(&obligations, 0, finishes);
    PUSH(&comparison->arena, obligations.claims,
         (Claim){obligations.goes_on,
                 {TERM_TRUE, finishes},
                 .is_of_model = true,
                 .subject = "the end of a loop that could be neither matched nor unrolled"});
    if (obligations.renaming.count)
        apply_renaming(&obligations);
    return obligations.claims;
}
