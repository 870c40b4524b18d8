// Tries ever more exact models of one scan, until one proves or refutes.
#include "analysis/prove/one_scan.h"

#include "analysis/prove/replay.h"

enum {
    RANDOM_STATES = 200,
    // A scan is not tried in further ways if its calls and loops make it this large.
    MOST_STEPS_TO_RETRY = 1000000,
    STEPS_PER_QUAD_TO_RETRY = 10
};

// What a scan makes of calls.
typedef enum Calls {
    CALLS_INLINED,
    CALLS_SUMMARISED, // if their callees are proved
    // As that, and the second scan follows the first: it pairs its calls with the first's, and
    // borrows its values.
    CALLS_PAIRED
} Calls;

// One way to model a scan.
typedef struct Attempt {
    LoopMethod loops;
    Calls calls;
    uint32_t unroll_limit;
    bool reorders_loops; // it is made only if the loops seem to stand in different orders
    bool only_refutes;   // it models volatile variables as the interpreter does
    unsigned needs;      // if not 0, it is made only if an earlier attempt met one of these Needs
} Attempt;

static const Attempt attempts[] = {
    {LOOPS_CUT_AT_HEAD, .calls = CALLS_PAIRED},
    {LOOPS_CUT_AT_HEAD, CALLS_PAIRED, .reorders_loops = true, .needs = NEED_LOOPS},
    {LOOPS_CUT_AFTER_PLAIN_TEST, CALLS_PAIRED, .needs = NEED_LOOPS},
    {LOOPS_CUT_AFTER_TEST, CALLS_PAIRED, .needs = NEED_LOOPS},
    {LOOPS_CUT_AFTER_TEST, CALLS_PAIRED, .reorders_loops = true, .needs = NEED_LOOPS},
    {LOOPS_CUT_AT_HEAD, CALLS_SUMMARISED, .needs = NEED_GUESSES},
    {LOOPS_CUT_AT_HEAD, CALLS_INLINED, .needs = NEED_SUMMARIES},
    {LOOPS_UNROLLED, CALLS_INLINED, FEW_PASSES, .only_refutes = true,
     .needs = NEED_LOOPS | NEED_VOLATILE},
    {LOOPS_UNROLLED, CALLS_INLINED, MANY_PASSES, .needs = NEED_LOOPS},
};

static const char *explain_claim(Prover *prover, const Claim *claim, Answer answer) {
    Buffer text = {0};
    buffer_put(&text, answer == ANSWER_UNKNOWN ? "the solver reached its limit on "
                                               : "found no proof for ");
    const char *quote = claim->cell && claim->cell->parent ? "'" : "";
    if (claim->cell) {
        buffer_put(&text, quote);
        cell_write(&text, claim->cell, NULL, 0);
        buffer_format(&text, "%s%s", quote, claim->subject ? " " : "");
    }
    buffer_put(&text, claim->subject ? claim->subject : "");
    return buffer_finish(&text, &prover->arena);
}

// Lets the callers of two POUs that were proved equal treat both as one uninterpreted function.
static void summarise(Comparison *comparison) {
    Prover *prover = comparison->prover;
    Scan *const *scans = comparison->scans;
    if (comparison->has_renamed_cells || comparison->has_lone_state || scans[0]->pou->owner)
        return;
    Summary *summary = NEW(&prover->arena, Summary);
    *summary = (Summary){.self = scans[0]->self,
                         .takes_addresses = scans[0]->takes_addresses || scans[1]->takes_addresses,
                         .names_instances = scans[0]->names_instances,
                         .may_fault = scans[0]->faults.count > 0,
                         .has_unknown_callee = scans[0]->has_unknown_callee};
    EACH (pair, comparison->pairs) {
        const TermCell *cell = pair_cell(*pair);
        summary->uses_memory |= cell->id == ROOT_MEMORY;
        if (pair_is_read(*pair) && cell->id != ROOT_MEMORY)
            PUSH(&prover->arena, summary->reads, cell);
        summary->has_effects |= pair_is_written(*pair) && (scans[0]->pou->kind != POU_FUNCTION ||
                                                           !cell_is_within(cell, summary->self));
        // A spare edge detector has been shown to follow its twin, and no caller can name it.
        if (pair_is_written(*pair) && !twin_of_cell(prover, scans[0], (*pair)->cells[0]))
            PUSH(&prover->arena, summary->writes, cell);
    }
    // The summary's cells are named after the first POU, so the second must have the same name.
    if (pou_counterpart(prover, scans[0]->pou, NULL) == scans[1]->pou)
        for (uint32_t side = 0; side < SIDES; side++)
            map_put(&prover->arena, &prover->summaries, scans[side]->pou, summary);
}

// Equal scans make equal runs only from equal states.
static bool starts_alike(const Comparison *comparison) {
    EACH (each, comparison->pairs) {
        const Pair *pair = *each;
        if (pair_is_read(pair) && pair_declared(pair)->variable &&
            (!pair_initial(comparison, pair, 0) ||
             pair_initial(comparison, pair, 0) != pair_initial(comparison, pair, 1)))
            return false;
    }
    return true;
}

// Whether the sides share an output. Two POUs that write nothing need none.
static bool has_something_to_compare(const Comparison *comparison) {
    bool writes = false;
    EACH (pair, comparison->pairs) {
        if ((*pair)->is_compared)
            return true;
        writes |= pair_is_written(*pair);
    }
    return !writes;
}

static bool may_see_layout(const Comparison *comparison, uint32_t side) {
    return comparison->scans[side]->takes_addresses ||
           sharing_takes_sizes(prover_sharing(comparison->prover, side));
}

// A global that only one side has, and through which the POU tells others something; or NULL.
static const Variable *find_lone_signal(const Comparison *comparison) {
    EACH (pair, comparison->pairs) {
        uint32_t side = !(*pair)->cells[0];
        const Variable *variable = (*pair)->declared[side].variable;
        if (pair_is_lone(*pair) && pair_is_written(*pair) && variable && !variable->owner &&
            (sharing_by_others(prover_sharing(comparison->prover, side), variable,
                               pou_unit(comparison->scans[side]->pou)) &
             ACCESS_READ) &&
            !comparison_is_of_plant(comparison))
            return variable;
    }
    return NULL;
}

// What keeps any proof from showing that two unrelated programs are equivalent, or NULL.
static const char *why_not_provable(const Comparison *comparison) {
    if (comparison->prover->relation != RELATION_EQUIVALENCE)
        return NULL;
    bool is_followed = map_find(&comparison->pair_of[0], ROOT_MEMORY) != NULL;
    if (is_followed || may_see_layout(comparison, 0) || may_see_layout(comparison, 1)) {
        const char *difference = memories_differ(comparison->prover, is_followed);
        if (difference)
            return difference;
    }
    return has_something_to_compare(comparison) ? NULL : "the two have no output in common";
}

static void refute_one_scan(Comparison *comparison, ScanOutcome *outcome, bool has_model) {
    Replay replay;
    replay_start(&replay, comparison, true);
    Simulator *simulator = &replay.simulator;
    InputTrace trace = {0};
    if (has_model && replay.snapshots[1])
        trace = simulator_try_model(simulator, comparison->terms, comparison->prover->solver, 0, 1);
    if (!trace.count)
        trace = simulator_sample(simulator, RANDOM_STATES, 1);
    if (trace.count)
        outcome->judgement = replay_refute(&replay, simulator_shrink(simulator, trace));
    else if (replay.trouble && !outcome->tells_trouble)
        outcome->judgement.reason = arena_format(&comparison->prover->arena, "%s, and %s",
                                                 outcome->judgement.reason, replay.trouble);
    outcome->tells_trouble |= replay.trouble != NULL;
    replay_finish(&replay);
}

bool in_outs_may_interfere(const Comparison *comparison) {
    uint32_t written = 0;
    uint32_t targets = 0;
    EACH (pair, comparison->pairs)
        if (cell_root_of(pair_cell(*pair)) == ROOT_TARGETS) {
            targets++;
            written += pair_is_written(*pair);
        }
    return written && targets > 1;
}

// Whether an in-out and a global are both used, and one of them is written.
static bool in_out_may_meet_global(const Comparison *comparison) {
    bool is_used[2] = {false, false}; // a global, and an in-out
    bool is_written = false;
    EACH (pair, comparison->pairs) {
        CellRoot root = cell_root_of(pair_cell(*pair));
        if (root == ROOT_TARGETS || root == ROOT_GLOBALS || root == ROOT_ADDRESSES) {
            is_used[root == ROOT_TARGETS] = true;
            is_written |= pair_is_written(*pair);
        }
    }
    return is_used[0] && is_used[1] && is_written;
}

// A caller may give one variable for two in-outs, and both sides must then still do the same.
static bool holds_for_aliases(Prover *prover, const Pou *const pous[SIDES], ScanOptions options) {
    Comparison comparison;
    options.in_outs_may_alias = true;
    comparison_start(&comparison, prover, pous, options);
    Claims claims = comparison.failure ? (Claims){0} : comparison_claims(&comparison);
    bool holds = !comparison.failure && claims_can_fail(prover->terms, prover->solver, claims,
                                                        &(Claim){0}) == ANSWER_NEVER;
    arena_free(&comparison.arena);
    return holds;
}

static void accept_proof(Comparison *comparison, ScanOptions options, ScanOutcome *outcome) {
    Prover *prover = comparison->prover;
    const Pou *pous[SIDES] = {comparison->scans[0]->pou, comparison->scans[1]->pou};
    bool is_translation = prover->relation == RELATION_TRANSLATION;
    outcome->is_final = true;
    outcome->needs_runs = !is_translation && !starts_alike(comparison);
    if (outcome->needs_runs)
        outcome->judgement = judgement_undecided("the two start from different states");
    else if (prover->relation != RELATION_REPLACEMENT && in_outs_may_interfere(comparison) &&
             !holds_for_aliases(prover, pous, options))
        outcome->judgement =
            judgement_undecided("found no proof for the case that two in-outs are one variable");
    else
        outcome->judgement = (Judgement){.verdict = VERDICT_PROVED};
    summarise(comparison);
}

static void decide(Comparison *comparison, const Attempt *attempt, ScanOptions options,
                   ScanOutcome *outcome) {
    Prover *prover = comparison->prover;
    Claims claims = comparison_claims(comparison);
    Claim culprit = {0};
    Answer answer = comparison->failure
                        ? ANSWER_UNKNOWN
                        : claims_can_fail(prover->terms, prover->solver, claims, &culprit);
    if (answer == ANSWER_NEVER) {
        if (!attempt->only_refutes || !(outcome->met & NEED_VOLATILE))
            accept_proof(comparison, options, outcome);
        return;
    }
    outcome->differs_early |= attempt->unroll_limit == FEW_PASSES && answer == ANSWER_POSSIBLE &&
                              !culprit.is_of_model && !(outcome->met & NEED_VOLATILE);
    if (!outcome->judgement.reason)
        outcome->judgement.reason =
            comparison->failure ? comparison->failure : explain_claim(prover, &culprit, answer);
    // A state in which twins differ is no counterexample, so with those only runs may refute.
    outcome->needs_runs = prover->relation != RELATION_TRANSLATION || comparison->has_lone_state ||
                          comparison->has_renamed_cells || prover->twins.count;
    if (!outcome->needs_runs)
        refute_one_scan(comparison, outcome, answer == ANSWER_POSSIBLE);
}

static ScanOutcome left_to_whole(Prover *prover, const Variable *signal) {
    const char *reason =
        arena_format(&prover->arena, "only one side has '%s', which other POUs or instances read",
                     signal->name->text);
    return (ScanOutcome){{VERDICT_UNDECIDED, reason, .needs_whole = true}, .is_final = true};
}

static Numbers likely_loop_numbers(Prover *prover, const Pou *const pous[SIDES],
                                   ScanOptions options) {
    Comparison comparison;
    comparison_start(&comparison, prover, pous, options);
    Numbers numbers = comparison_renumber_loops(&comparison, &prover->arena);
    arena_free(&comparison.arena);
    return numbers;
}

static bool is_too_large_to_retry(const Scan *scan) {
    return scan->steps >
           MOST_STEPS_TO_RETRY + (uint64_t)STEPS_PER_QUAD_TO_RETRY * scan->pou->body.quads.count;
}

static void make_attempt(Prover *prover, const Pou *const pous[SIDES], const Attempt *attempt,
                         ScanOutcome *outcome) {
    ScanOptions options = {.loops = attempt->loops,
                           .unroll_limit = attempt->unroll_limit,
                           .volatile_is_plain = attempt->only_refutes,
                           .summaries = attempt->calls != CALLS_INLINED ? &prover->summaries : NULL,
                           .hook = prover->twins.count ? start_twins_alike : NULL,
                           .context = prover};
    if (attempt->reorders_loops) {
        options.loop_numbers = likely_loop_numbers(prover, pous, options);
        if (!options.loop_numbers.count)
            return;
    }
    options.pairs_calls = attempt->calls == CALLS_PAIRED;
    options.value_hook = options.pairs_calls ? borrow_value : nullptr;
    Comparison comparison;
    comparison_start(&comparison, prover, pous, options);
    for (uint32_t side = 0; side < SIDES && comparison.scans[side]; side++) {
        const Scan *scan = comparison.scans[side];
        outcome->met |= (scan->has_loops ? NEED_LOOPS : 0U) |
                        (scan->uses_summaries ? NEED_SUMMARIES : 0U) |
                        (scan->guesses_calls ? NEED_GUESSES : 0U) |
                        (scan->reads_volatile ? NEED_VOLATILE : 0U) |
                        (scan->has_unknown_callee ? NEED_DISPATCH : 0U);
    }
    outcome->met |= in_out_may_meet_global(&comparison) ? NEED_GLOBALS_APART : 0U;
    const char *doubt = comparison.failure ? NULL : why_not_provable(&comparison);
    const Variable *signal =
        prover->relation == RELATION_EQUIVALENCE ? find_lone_signal(&comparison) : NULL;
    if (comparison.mismatch)
        outcome->judgement = (Judgement){.verdict = VERDICT_REFUTED, .reason = comparison.mismatch};
    else if (twins_are_exposed(&comparison))
        *outcome = (ScanOutcome){judgement_undecided("unknown code may write an edge detector"),
                                 .is_final = true};
    else if (signal)
        *outcome = left_to_whole(prover, signal);
    else if (doubt)
        *outcome = (ScanOutcome){judgement_undecided(doubt), .is_final = true, .needs_runs = true,
                                 .cannot_be_proved = true, .met = outcome->met};
    else if (!comparison.failure)
        decide(&comparison, attempt, options, outcome);
    else if (!outcome->judgement.reason)
        outcome->judgement.reason = comparison.failure;
    const Scan *last = comparison.scans[comparison.scans[1] ? 1 : 0];
    outcome->is_too_large = is_too_large_to_retry(last);
    outcome->is_final |= outcome->judgement.verdict == VERDICT_REFUTED || outcome->is_too_large;
    arena_free(&comparison.arena);
}

static bool is_worth_making(const Prover *prover, const Attempt *attempt,
                            const ScanOutcome *outcome) {
    if (attempt->unroll_limit == MANY_PASSES &&
        (prover->relation == RELATION_REPLACEMENT || outcome->differs_early))
        return false;
    return !attempt->needs || (attempt->needs & outcome->met);
}

ScanOutcome judge_one_scan(Prover *prover, const Pou *const pous[SIDES]) {
    ScanOutcome outcome = {.judgement = judgement_undecided(NULL)};
    for (size_t i = 0; i < COUNT_OF(attempts) && !outcome.is_final; i++)
        if (is_worth_making(prover, &attempts[i], &outcome))
            make_attempt(prover, pous, &attempts[i], &outcome);
    return outcome;
}
