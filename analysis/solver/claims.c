// The tiers of a proof: the same term, small windows, and then Z3 on what is left.
#include "analysis/solver/claims.h"

#include "analysis/solver/choices.h"

enum {
    JOINT_UNITS = 400000,
    MOST_FAILURES = 8
};

static Claims open_claims(Arena *arena, Claims claims) {
    Claims open = {0};
    EACH (claim, claims)
        if (claim->sides[0] != claim->sides[1] && claim->when != TERM_FALSE)
            PUSH(arena, open, *claim);
    return open;
}

// The claims that their logic and choices do not prove. It soon gives up where that is not enough.
static Claims left_by_choices(Terms *terms, Solver *solver, Arena *arena, Claims claims) {
    Claims open = {0};
    Choices *choices = choices_new(terms, solver, CHOICES_USUAL_UNITS);
    EACH (claim, claims)
        if (open.count >= MOST_FAILURES ||
            !choices_agree(choices, claim->when, claim->sides[0], claim->sides[1]))
            PUSH(arena, open, *claim);
    choices_free(choices);
    return open;
}

// What each array in a cone holds at one index, with the writes and choices moved outside.
static Map elements_at(Terms *terms, Arena *arena, TermList cone, Sort sort, Term index) {
    Map elements = {0};
    EACH (term, cone) {
        TermNode node = term_node(terms, *term);
        const Term *operands = node.operands;
        if (!sort_equal(node.sort, sort))
            continue;
        Term element = NO_TERM;
        if (node.op == TERM_IF)
            element = term_if(terms, operands[0], term_image(&elements, operands[1]),
                              term_image(&elements, operands[2]));
        else if (node.op == TERM_WRITE)
            element = term_if(terms, term_same(terms, index, operands[1]), operands[2],
                              term_image(&elements, operands[0]));
        else
            element = term_read(terms, *term, index);
        map_slot(arena, &elements, *term)->number = element;
    }
    return elements;
}

Term array_element(Terms *terms, Term array, Term index) {
    Arena scratch = {0};
    Map elements = elements_at(terms, &scratch, terms_cone(terms, &scratch, &array, 1),
                               term_sort(terms, array), index);
    Term element = term_image(&elements, array);
    arena_free(&scratch);
    return element;
}

// Two arrays are equal if they are at an index of which nothing is known. Z3 finds that far easier.
static void claim_one_element(Terms *terms, Arena *arena, Claim *claim) {
    for (Sort sort = term_sort(terms, claim->sides[0]); sort.rank; sort.rank--) {
        Term index = term_any_index(terms, sort);
        Map elements =
            elements_at(terms, arena, terms_cone(terms, arena, claim->sides, 2), sort, index);
        for (uint32_t side = 0; side < 2; side++)
            claim->sides[side] = term_image(&elements, claim->sides[side]);
    }
}

static Term failure_of(Terms *terms, const Claim *claim) {
    return term_and(terms, claim->when,
                    term_not(terms, term_same(terms, claim->sides[0], claim->sides[1])));
}

static Answer ask_solver(Terms *terms, Solver *solver, Claims claims, Claim *culprit) {
    Term any = TERM_FALSE;
    EACH (claim, claims)
        any = term_or(terms, any, failure_of(terms, claim));
    if (claims.count > 1 &&
        solver_ask(solver, any, PRECISION_ABSTRACT, JOINT_UNITS) == ANSWER_NEVER)
        return ANSWER_NEVER;
    Answer worst = ANSWER_NEVER;
    EACH (claim, claims) {
        Answer answer = solver_settle(solver, failure_of(terms, claim));
        if (answer == ANSWER_POSSIBLE || (answer == ANSWER_UNKNOWN && worst == ANSWER_NEVER)) {
            *culprit = *claim;
            worst = answer;
        }
        if (answer == ANSWER_POSSIBLE)
            break;
    }
    return worst;
}

Answer claims_can_fail(Terms *terms, Solver *solver, Claims claims, Claim *culprit) {
    Arena scratch = {0};
    Claims open = open_claims(&scratch, claims);
    open = left_by_choices(terms, solver, &scratch, open);
    if (open.count)
        claims_sweep(terms, solver, open);
    open = left_by_choices(terms, solver, &scratch, open_claims(&scratch, open));
    EACH (claim, open)
        claim_one_element(terms, &scratch, claim);
    Answer answer = ask_solver(terms, solver, open, culprit);
    arena_free(&scratch);
    return answer;
}
