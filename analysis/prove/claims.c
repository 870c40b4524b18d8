// The tiers of a proof: the same term, small windows, and then Z3 on what is left.
#include "analysis/prove/claims.h"

enum {
    JOINT_UNITS = 1000000
};

static Claims open_claims(Arena *arena, Claims claims) {
    Claims open = {0};
    EACH (claim, claims)
        if (claim->sides[0] != claim->sides[1] && claim->when != TERM_FALSE)
            PUSH(arena, open, *claim);
    return open;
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
    if (open.count)
        claims_sweep(terms, solver, open);
    Answer answer = ask_solver(terms, solver, open_claims(&scratch, open), culprit);
    arena_free(&scratch);
    return answer;
}
