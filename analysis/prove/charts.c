// Proves a chart's claim by induction over scans. The claim brings its own invariant, so nothing is
// searched for: each part is one question to the solver.
#include "analysis/prove/charts.h"

#include "analysis/solver/choices.h"
#include "analysis/solver/claims.h"
#include "analysis/solver/splitting.h"
#include "analysis/terms/scan.h"

#include <stdlib.h>

enum {
    FEW_STEPS = 12, // up to which one question about all is quicker than one about each
    UNITS_FOR_CALL = 3000000,
    UNITS_FOR_QUESTION = 200000000 // of the solver's
};

struct ChartProver {
    Arena arena; // of one claim
    Terms *terms;
    Executor *executor;
    Solver *solver;
    const ChartClaim *claim;
    Scan *equations, *cases, *relation;
};

ChartProver *chart_prover_new(const Project *project) {
    ChartProver *prover = memory_resize(NULL, sizeof(ChartProver));
    Terms *terms = terms_new();
    *prover = (ChartProver){.terms = terms,
                            .executor = executor_new(terms, project),
                            .solver = solver_new(terms, project->diagnostics)};
    return prover;
}

void chart_prover_free(ChartProver *prover) {
    solver_free(prover->solver);
    executor_free(prover->executor);
    terms_free(prover->terms);
    arena_free(&prover->arena);
    free(prover);
}

// The call's first constant input tells which piece of code it stands for.
static Term call_of(const ChartProver *prover, Scan *scan, const TermCell *instance) {
    Terms *terms = prover->terms;
    Term code = NO_TERM;
    Term inputs = NO_TERM;
    EACH (pin, prover->claim->unknown->scope.variables) {
        if ((*pin)->section != SECTION_INPUT)
            continue;
        Term value = scan_value(
            scan, cell_child(&terms->cells, instance, (*pin)->name->text, (*pin)->type->kind));
        inputs = term_pair(terms, value, inputs);
        code = code || !term_is(terms, value, OP_CONSTANT) ? code : value;
    }
    return scan_call(scan, code ? code : TERM_TRUE, inputs);
}

static bool apply_unknown(Scan *scan, const Pou *callee, const TermCell *instance, void *context) {
    const ChartProver *prover = context;
    Terms *terms = prover->terms;
    if (callee != prover->claim->unknown)
        return false;
    Term call = call_of(prover, scan, instance);
    EACH (each, callee->scope.variables) {
        const Variable *pin = *each;
        const TermCell *cell =
            cell_child(&terms->cells, instance, pin->name->text, pin->type->kind);
        if (pin->section != SECTION_INPUT)
            scan_assign(scan, cell, term_apply(terms, pin->name->text, cell->sort, call, NO_TERM));
    }
    return true;
}

// The blocks get the same cells, which no other claim has.
static Scan *scan_block(ChartProver *prover, const Pou *block, ScanOptions options) {
    options.name = arena_format(&prover->arena, "(chart %u)", block->base->id);
    options.hook = apply_unknown;
    options.context = prover;
    return scan_pou(prover->executor, &prover->arena, block, &options);
}

static Term result_of(const Scan *scan) {
    return scan_value(scan, scan_cell_of(scan, scan->pou->result));
}

static bool always_holds(ChartProver *prover, Term given, Term claimed) {
    Term fails = term_and(prover->terms, given, term_not(prover->terms, claimed));
    solver_allow(prover->solver, UNITS_FOR_QUESTION);
    return solver_ask(prover->solver, fails, PRECISION_ABSTRACT, UNITS_FOR_QUESTION) ==
           ANSWER_NEVER;
}

static Term symbol_of(ChartProver *prover, const Variable *variable) {
    return variable ? term_symbol(prover->terms, scan_cell_of(prover->relation, variable))
                    : NO_TERM;
}

static Term answer_for(const ChartProver *prover, const SequenceClaim *sequence) {
    return scan_value(prover->relation, scan_cell_of(prover->relation, sequence->holds));
}

static Term whole_relation(const ChartProver *prover) {
    Term holds = result_of(prover->relation);
    EACH (sequence, prover->claim->sequences)
        holds = term_and(prover->terms, holds, answer_for(prover, sequence));
    return holds;
}

// Whether a scan from where `given` holds makes `claimed` true. That is asked for each state of the
// sequence in turn.
static bool scan_ensures(ChartProver *prover, const SequenceClaim *sequence, Term given,
                         Term claimed) {
    if (prover->claim->step_count <= FEW_STEPS)
        return always_holds(prover, given, claimed);
    solver_allow(prover->solver, UNITS_FOR_QUESTION);
    return holds_in_each_case(prover->terms, prover->solver,
                              (Split){given, claimed, symbol_of(prover, sequence->state),
                                      symbol_of(prover, sequence->next_state)});
}

typedef Term CellValue(ChartProver *prover, const TermCell *cell);

// A part of the relation, of other values than those at the start of a scan.
static Term relation_of(ChartProver *prover, Term holds, CellValue *value_of) {
    Terms *terms = prover->terms;
    TermList cone = terms_cone(terms, &prover->arena, &holds, 1);
    Map images = {};
    EACH (term, cone) {
        if (!term_is(terms, *term, TERM_SYMBOL))
            continue;
        Term value = value_of(prover, term_node(terms, *term).cell);
        map_slot(&prover->arena, &images, *term)->number = value ? value : *term;
    }
    terms_substitute(terms, &prover->arena, cone, &images);
    return term_image(&images, holds);
}

static Term initial_value(ChartProver *prover, const TermCell *cell) {
    return executor_initial(prover->executor, prover->relation, cell);
}

// A cell that both forms have is claimed to be equal, so either value will do.
static Term final_value(ChartProver *prover, const TermCell *cell) {
    Term value = scan_value(prover->cases, cell);
    return value == term_symbol(prover->terms, cell) ? scan_value(prover->equations, cell) : value;
}

static Term variables_agree(ChartProver *prover, const Variable *const *variables, uint32_t count) {
    Term agree = TERM_TRUE;
    for (uint32_t i = 0; i < count; i++) {
        CellList cells = scan_leaves_of(prover->cases, variables[i]);
        EACH (cell, cells)
            agree = term_and(prover->terms, agree,
                             term_same(prover->terms, scan_value(prover->equations, *cell),
                                       scan_value(prover->cases, *cell)));
    }
    return agree;
}

static bool tokens_move_alike(ChartProver *prover, Term before) {
    EACH (sequence, prover->claim->sequences) {
        Term claimed =
            term_and(prover->terms, relation_of(prover, answer_for(prover, sequence), final_value),
                     variables_agree(prover, sequence->steps.items, sequence->steps.count));
        if (!scan_ensures(prover, sequence, before, claimed))
            return false;
    }
    return true;
}

// That each call in the CASE gets what its partner in the equations gets, and that the scans leave
// the same in what they share. What logic alone shows where `known` holds is left out.
static Claims open_claims_on_actions(ChartProver *prover, Term known) {
    Terms *terms = prover->terms;
    Claims all = {};
    EACH (event, prover->cases->events)
        EACH (equality, event->conditions)
            PUSH(&prover->arena, all,
                 (Claim){event->guard, .sides = {equality->sides[0], equality->sides[1]}});
    EACH (variable, prover->claim->shared) {
        CellList cells = scan_leaves_of(prover->cases, *variable);
        EACH (cell, cells)
            PUSH(&prover->arena, all,
                 (Claim){TERM_TRUE, .sides = {scan_value(prover->equations, *cell),
                                              scan_value(prover->cases, *cell)}});
    }
    Claims open = {};
    solver_allow_choices(prover->solver, UNITS_FOR_QUESTION);
    Choices *choices = choices_new(terms, prover->solver, UNITS_FOR_CALL);
    EACH (claim, all)
        if (!choices_agree(choices, term_and(terms, known, claim->when), claim->sides[0],
                           claim->sides[1]))
            PUSH(&prover->arena, open, *claim);
    choices_free(choices);
    return open;
}

// This takes it that the tokens are proved to move alike.
static bool paired_actions_run_alike(ChartProver *prover, Term before) {
    Terms *terms = prover->terms;
    Term known = before;
    EACH (sequence, prover->claim->sequences)
        known =
            term_and(terms, known, relation_of(prover, answer_for(prover, sequence), final_value));
    Claims open = open_claims_on_actions(prover, known);
    solver_allow(prover->solver, UNITS_FOR_QUESTION);
    EACH (claim, open) {
        Term differ = term_not(terms, term_same(terms, claim->sides[0], claim->sides[1]));
        Term fails = term_and(terms, term_and(terms, known, claim->when), differ);
        if (solver_ask(prover->solver, fails, PRECISION_ABSTRACT, UNITS_FOR_QUESTION) !=
            ANSWER_NEVER)
            return false;
    }
    return scan_ensures(prover, &prover->claim->sequences.items[prover->claim->longest], before,
                        relation_of(prover, result_of(prover->relation), final_value));
}

static bool actions_run_alike(ChartProver *prover, Term before) {
    const ChartClaim *claim = prover->claim;
    Term claimed =
        term_and(prover->terms, relation_of(prover, result_of(prover->relation), final_value),
                 variables_agree(prover, claim->shared.items, claim->shared.count));
    return scan_ensures(prover, &claim->sequences.items[claim->longest], before, claimed);
}

// Whether the scan has terms for all that it does, and can neither stop nor go on for ever.
static bool is_plain(const Scan *scan) {
    return !scan->failure && !scan->faults.count && scan->unfinished == TERM_FALSE;
}

static bool premise_holds(ChartProver *prover) {
    Scan *scan =
        scan_pou(prover->executor, &prover->arena, prover->claim->premise, &(ScanOptions){});
    if (!is_plain(scan))
        return false;
    solver_allow(prover->solver, UNITS_FOR_QUESTION);
    return solver_settle(prover->solver, term_not(prover->terms, result_of(scan))) == ANSWER_NEVER;
}

static const char *find_doubt(ChartProver *prover, bool pairs_calls) {
    const ChartClaim *claim = prover->claim;
    arena_reset(&prover->arena);
    ScanOptions options = {.pairs_calls = pairs_calls};
    prover->equations = scan_block(prover, claim->equations, options);
    options.partner = prover->equations;
    prover->cases = scan_block(prover, claim->cases, options);
    prover->relation = scan_block(prover, claim->relation, (ScanOptions){});
    if (!is_plain(prover->equations) || !is_plain(prover->cases) || !is_plain(prover->relation))
        return "its scan can be followed";
    if (!premise_holds(prover))
        return "its branches exclude each other";
    Term relation = whole_relation(prover);
    if (!always_holds(prover, TERM_TRUE, relation_of(prover, relation, initial_value)))
        return "the CASE starts where the equations do";
    if (!tokens_move_alike(prover, relation))
        return "the CASE moves its tokens as the equations do";
    if (!(pairs_calls ? paired_actions_run_alike : actions_run_alike)(prover, relation))
        return "the CASE runs the actions as the equations do";
    return NULL;
}

// With parallel branches, Z3 would go through every combination of the actions that run. Once the
// calls are paired, it need only find that each follows the same call in both forms.
const char *chart_claim_doubt(ChartProver *prover, const ChartClaim *claim) {
    prover->claim = claim;
    bool pairs_calls = claim->step_count > FEW_STEPS && claim->sequences.count > 1;
    const char *doubt = find_doubt(prover, pairs_calls);
    return doubt && pairs_calls ? find_doubt(prover, false) : doubt;
}
