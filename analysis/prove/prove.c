// Judges a pair of POUs: callees first, then one scan from every state, and last runs from the
// initial state.
#include "analysis/prove/one_scan.h"

#include "ir/overlaps.h"

#include <stdlib.h>
#include <string.h>

enum {
    // In the solver's units. Once a project has used its share, each POU gets the least.
    UNITS_FOR_PROJECT = 3000000,
    UNITS_FOR_POU = 3500000,
    LEAST_UNITS = 200000,
    UNITS_PER_QUAD = 50,
    // The questions about choices grow with the body, and there are none where the terms agree.
    LEAST_UNITS_FOR_CHOICES = 1000000,
    UNITS_FOR_CHOICES_PER_QUAD = 3000,
    MOST_QUADS_FOR_CHOICES = 10000
};

static Prover *open_prover(Project *first, Project *second, Relation relation, bool is_scout) {
    Prover *prover = memory_resize(NULL, sizeof(Prover));
    Terms *terms = terms_new();
    *prover = (Prover){.relation = relation,
                       .is_scout = is_scout,
                       .projects = {first, second},
                       .executors = {executor_new(terms, first), executor_new(terms, second)},
                       .terms = terms,
                       .names = {"the source", "the translation"}};
    executor_compare_with(prover->executors[0], second);
    executor_compare_with(prover->executors[1], first);
    bool needs_solver = relation != RELATION_REPLACEMENT && !is_scout;
    prover->solver = solver_new(terms, needs_solver ? first->diagnostics : &prover->unreported);
    return prover;
}

Prover *prover_new(Project *first, Project *second, Relation relation) {
    if (relation != RELATION_REPLACEMENT) {
        project_adopt_overlapping(first, second);
        project_adopt_overlapping(second, first);
    }
    return open_prover(first, second, relation, false);
}

Prover *prover_new_scout(const Prover *leader) {
    return open_prover(leader->projects[0], leader->projects[1], leader->relation, true);
}

void prover_free(Prover *prover) {
    if (!prover)
        return;
    solver_free(prover->solver);
    executor_free(prover->executors[0]);
    executor_free(prover->executors[1]);
    terms_free(prover->terms);
    names_free(&prover->link_names);
    diagnostics_free(&prover->unreported);
    arena_free(&prover->arena);
    free(prover);
}

void prover_name_sides(Prover *prover, const char *const names[SIDES]) {
    prover->names[0] = names[0];
    prover->names[1] = names[1];
}

void prover_use_sharing(Prover *prover, uint32_t side, const Sharing *sharing) {
    prover->sharings[side] = sharing;
}

const Sharing *prover_sharing(Prover *prover, uint32_t side) {
    if (!prover->sharings[side])
        prover->sharings[side] = sharing_survey(&prover->arena, prover->projects[side]);
    return prover->sharings[side];
}

void prover_take_as_private(Prover *prover, const Variable *variable) {
    map_put(&prover->arena, &prover->private_variables, variable_storage(variable), variable);
}

bool prover_takes_as_private(const Prover *prover, const Variable *variable) {
    return map_get(&prover->private_variables, variable_storage(variable)) != NULL;
}

void prover_pair(Prover *prover, const Pou *first, const Pou *second) {
    prover->paired[0] = first;
    prover->paired[1] = second;
}

const Pou *prover_partner(const Prover *prover, const Pou *pou, uint32_t side) {
    if (pou == prover->paired[!side])
        return prover->paired[side];
    return project_find_pou(prover->projects[side], name_on(prover, side, pou->name));
}

void prover_assume(Prover *prover, const char *assumption) {
    EACH (known, prover->assumptions)
        if (strcmp(*known, assumption) == 0)
            return;
    PUSH(&prover->arena, prover->assumptions, assumption);
}

// Gives the solver the budget for one POU.
static void allow_solver(Prover *prover, const Pou *pou) {
    bool is_spent = solver_spent(prover->solver) > UNITS_FOR_PROJECT;
    bool gets_least = is_spent || prover->is_scout || prover->relation == RELATION_REPLACEMENT;
    solver_allow(prover->solver, (gets_least ? LEAST_UNITS : UNITS_FOR_POU) +
                                     (uint64_t)UNITS_PER_QUAD * pou->body.quads.count);
}

// A callee that is huge and has no proof, so that it would be written out again; or NULL.
static const Pou *find_huge_callee(const Prover *prover, const Pou *pou) {
    EACH (quad, pou->body.quads) {
        const ScanOutcome *outcome =
            quad->op == OP_CALL ? map_get(&prover->outcomes, quad->callee) : nullptr;
        if (outcome && outcome->is_too_large && outcome->judgement.verdict == VERDICT_UNDECIDED)
            return quad->callee;
    }
    return nullptr;
}

static ScanOutcome judge_scan(Prover *prover, const Pou *const pous[SIDES]) {
    const Pou *huge = find_huge_callee(prover, pous[0]);
    if (huge) {
        const char *reason = arena_format(
            &prover->arena, "it calls %s, which has no proof and is too large", huge->name->text);
        return (ScanOutcome){judgement_undecided(reason), .is_too_large = true};
    }
    uint32_t quads = pous[0]->body.quads.count;
    quads = quads < MOST_QUADS_FOR_CHOICES ? quads : MOST_QUADS_FOR_CHOICES;
    allow_solver(prover, pous[0]);
    solver_allow_choices(prover->solver,
                         LEAST_UNITS_FOR_CHOICES + UNITS_FOR_CHOICES_PER_QUAD * quads);
    return judge_one_scan(prover, pous);
}

// Runs from the initial state, with the panel that they assume.
typedef struct RunsQuestion {
    const Pou *const *pous;
    const ScanOutcome *outcome;
    Panel panel;
    bool leaves_shared_alone; // the panel left alone a variable that both sides have
} RunsQuestion;

// Pins are paired by their declarations, so a replacement can be sampled even if it has no terms.
static Judgement try_runs(Prover *prover, RunsQuestion *question, ScanOptions options) {
    const char *reason = question->outcome->judgement.reason;
    bool is_by_pins = prover->relation == RELATION_REPLACEMENT;
    Comparison comparison;
    allow_solver(prover, question->pous[0]);
    comparison_start(&comparison, prover, question->pous, options);
    if (!is_by_pins)
        comparison_assign_inputs(&comparison, question->panel);
    EACH (pair, comparison.pairs)
        question->leaves_shared_alone |= (*pair)->is_left_alone && !pair_is_lone(*pair);
    Judgement judgement = comparison.failure && !is_by_pins
                              ? judgement_undecided(reason)
                              : comparison_judge_runs(&comparison, reason);
    arena_free(&comparison.arena);
    return judgement;
}

// A small model for runs. It unrolls loops less far, and takes volatile variables as plain ones,
// so where there are any it can only refute.
static Judgement try_rough_runs(Prover *prover, RunsQuestion *question) {
    const ScanOutcome *outcome = question->outcome;
    ScanOptions options = {.unroll_limit = FEW_PASSES, .volatile_is_plain = true};
    Judgement judgement = try_runs(prover, question, options);
    bool may_prove = !outcome->cannot_be_proved && !(outcome->met & NEED_VOLATILE);
    return judgement.verdict == VERDICT_PROVED && !may_prove ? outcome->judgement : judgement;
}

static Judgement answer(Prover *prover, RunsQuestion *question) {
    const ScanOutcome *outcome = question->outcome;
    // The small model comes first if it is likely to refute, as the exact one can be huge.
    Judgement rough =
        outcome->differs_early ? try_rough_runs(prover, question) : judgement_undecided(nullptr);
    if (rough.verdict == VERDICT_REFUTED)
        return rough;
    Judgement exact = try_runs(prover, question, (ScanOptions){.unroll_limit = MANY_PASSES});
    if (exact.verdict == VERDICT_PROVED && outcome->cannot_be_proved)
        exact = outcome->judgement;
    if (exact.verdict != VERDICT_UNDECIDED || !(outcome->met & (NEED_LOOPS | NEED_VOLATILE)))
        return exact;
    if (!outcome->differs_early)
        rough = try_rough_runs(prover, question);
    return rough.verdict == VERDICT_UNDECIDED ? exact : rough;
}

// A counterexample in which the panel leaves the program's own variables alone is the plainest, so
// that is looked for first. A proof must let the panel write those too.
static Judgement judge_runs(Prover *prover, const Pou *const pous[SIDES],
                            const ScanOutcome *outcome) {
    RunsQuestion modest = {pous, outcome, .panel = PANEL_WRITES_SETTINGS};
    Judgement judgement = answer(prover, &modest);
    if (judgement.verdict == VERDICT_REFUTED || !modest.leaves_shared_alone)
        return judgement;
    return answer(prover, &(RunsQuestion){pous, outcome, .panel = PANEL_WRITES_ALL});
}

// The terms alone get the first try, without Z3. They prove most rules that are right.
static Judgement judge_replacement(Prover *prover, const Pou *const pous[SIDES]) {
    solver_allow(prover->solver, 0);
    ScanOutcome outcome = judge_one_scan(prover, pous);
    return outcome.judgement.verdict == VERDICT_PROVED
               ? outcome.judgement
               : try_rough_runs(prover, &(RunsQuestion){pous, .outcome = &outcome});
}

typedef struct Visit {
    const Pou *pou;
    bool is_expanded; // its callees have been pushed, so it is judged when it is next on top
} Visit;

typedef VECTOR(Visit) Visits;

static void push_callees(Prover *prover, Visits *stack, const Pou *pou) {
    EACH (quad, pou->body.quads)
        if (quad->op == OP_CALL && pou_is_written(pou_unit(quad->callee)) &&
            !map_find(&prover->outcomes, (uintptr_t)pou_unit(quad->callee)))
            PUSH(&prover->arena, *stack, (Visit){pou_unit(quad->callee), false});
    EACH (member, pou->members)
        push_callees(prover, stack, *member);
}

// Judges one scan of everything on the stack against the second side's POU of the same name,
// callees first.
static void judge_namesakes(Prover *prover, Visits *stack) {
    while (stack->count) {
        Visit visit = POP(*stack);
        const Pou *pous[SIDES] = {visit.pou, pou_counterpart(prover, visit.pou, NULL)};
        if (visit.is_expanded && pous[1] && !pou_is_opaque(pous[1]) &&
            pous[1]->kind == pous[0]->kind) {
            ScanOutcome outcome = judge_scan(prover, pous);
            map_put(&prover->arena, &prover->outcomes, visit.pou,
                    arena_copy(&prover->arena, &outcome, sizeof outcome));
        } else if (!map_find(&prover->outcomes, (uintptr_t)visit.pou)) {
            map_put(&prover->arena, &prover->outcomes, visit.pou, NULL);
            PUSH(&prover->arena, *stack, (Visit){visit.pou, true});
            push_callees(prover, stack, visit.pou);
        }
    }
}

ScanOutcome prover_judge_scan(Prover *prover, const Pou *const pous[SIDES]) {
    bool is_namesake = !pous[0]->owner && pou_counterpart(prover, pous[0], NULL) == pous[1];
    Visits stack = {0};
    if (is_namesake)
        PUSH(&prover->arena, stack, (Visit){pous[0], false});
    else
        push_callees(prover, &stack, pous[0]);
    judge_namesakes(prover, &stack);
    const ScanOutcome *known = is_namesake ? map_get(&prover->outcomes, pous[0]) : NULL;
    return known ? *known : judge_scan(prover, pous);
}

void prover_check_conditions(Prover *prover, ScanOutcome *outcome) {
    if (prover->relation != RELATION_EQUIVALENCE)
        return;
    if (outcome->met & NEED_GLOBALS_APART)
        prover_assume(prover,
                      "no caller outside the project gives an in-out a global that it uses");
    const char *doubt = outcome->met & NEED_DISPATCH ? dispatch_differs(prover) : NULL;
    doubt = doubt ? doubt : startups_differ(prover);
    if (doubt && outcome->judgement.verdict != VERDICT_REFUTED)
        *outcome = (ScanOutcome){judgement_undecided(doubt), .needs_runs = true,
                                 .cannot_be_proved = true, .met = outcome->met};
}

Judgement prover_judge_body(Prover *prover, const Pou *const pous[SIDES]) {
    ScanOutcome outcome = prover_judge_scan(prover, pous);
    prover_check_conditions(prover, &outcome);
    bool is_open = outcome.needs_runs && outcome.judgement.verdict != VERDICT_REFUTED;
    if (is_open && prover->is_scout)
        return judgement_undecided("one scan does not settle it");
    return is_open ? judge_runs(prover, pous, &outcome) : outcome.judgement;
}

static Judgement judge_member(Prover *prover, const Pou *member, const Pou *other_owner) {
    const Pou *pous[SIDES] = {member, pou_counterpart(prover, member, other_owner)};
    Judgement judgement =
        pous[1] ? judge_scan(prover, pous).judgement : judgement_undecided("only the first has it");
    if (judgement.reason)
        judgement.reason =
            arena_format(&prover->arena, "in %s, %s", member->name->text, judgement.reason);
    return judgement;
}

// If the body is equal only in the states that it can reach, the members may reach others.
static Judgement judge_translation(Prover *prover, const Pou *first, const Pou *second) {
    const char *difference = pou_declarations_differ(prover, first, second);
    if (difference)
        return (Judgement){.verdict = VERDICT_REFUTED, .reason = difference};
    if (pou_is_opaque(first) || pou_is_opaque(second))
        return judgement_undecided("its definition is missing");
    const Pou *pous[SIDES] = {first, second};
    Judgement judgement = prover_judge_body(prover, pous);
    if (judgement.is_inductive && first->members.count)
        return judge_any_order_of_calls(prover, pous);
    EACH (member, first->members)
        if (judgement.verdict == VERDICT_PROVED) {
            Judgement part = judge_member(prover, *member, second);
            judgement = part.verdict == VERDICT_PROVED ? judgement : part;
        }
    return judgement;
}

Judgement prover_judge(Prover *prover, const Pou *first, const Pou *second) {
    const Pou *pous[SIDES] = {first, second};
    if (prover->relation == RELATION_REPLACEMENT)
        return judge_replacement(prover, pous);
    if (map_get(&prover->scouted, first) == second)
        return (Judgement){.verdict = VERDICT_PROVED};
    prover->assumptions = (Assumptions){0};
    Judgement judgement = prover->relation == RELATION_TRANSLATION
                              ? judge_translation(prover, first, second)
                              : judge_equivalence(prover, pous);
    EACH (assumption, prover->assumptions)
        PUSH(&prover->arena, judgement.assumptions, *assumption);
    return judgement;
}
