// The transitions in the arm of a step: an IF with an ELSIF for each further branch.
#include "passes/chart_cases/cases.h"
#include "passes/chart_cases/model.h"

Variable *old_state(Expansion *expansion, uint32_t sequence, uint32_t host) {
    StateVariables *variables = &expansion->cases->sequences[sequence];
    bool may_have_moved = expansion->cases->plan->sequences.items[sequence].first_mover < host;
    return may_have_moved && !variables->next ? previous_state(variables) : variables->state;
}

// Sets the sequence of `member` to a step, or with NO_STEP takes its token away.
static void move_token(Expansion *expansion, uint32_t member, uint32_t step) {
    const StateVariables *variables = variables_of_step(expansion, member);
    Variable *state = variables->next ? variables->next : variables->state;
    build_write(expansion->builder, state, state_constant(expansion, state, step));
}

static void fire(Expansion *expansion, const Transition *transition) {
    const CaseForm *cases = expansion->cases;
    Builder *builder = expansion->builder;
    if (transition->name)
        emit_comment(expansion, transition->name->text, 0);
    begin_statement(expansion, transition->location, &transition->comments);
    EACH (target, transition->targets)
        if (cases->repeats[*target] && numbers_have(transition->sources, *target))
            build_write(builder, cases->repeats[*target], build_bool(builder, true));
        else
            move_token(expansion, *target, *target);
    EACH (source, transition->sources)
        if (!transition_enters(cases->plan, transition, cases->plan->sequence_of[*source]))
            move_token(expansion, *source, NO_STEP);
}

// What the transition needs besides its condition and the step of its arm.
static Value is_enabled(Expansion *expansion, const Transition *transition) {
    const uint32_t *sequence_of = expansion->cases->plan->sequence_of;
    uint32_t host = step_index(expansion, expansion->arm);
    Value enabled = NO_VALUE;
    EACH (source, transition->sources) {
        if (*source != host) {
            Variable *state = old_state(expansion, sequence_of[*source], sequence_of[host]);
            enabled = condition_and(expansion, enabled,
                                    state_compare(expansion, state, OP_EQUAL, *source));
        }
        enabled = and_delay_is_over(expansion, enabled, &expansion->steps[*source]);
    }
    if (waits_for_start(expansion, transition))
        enabled = condition_and(expansion, enabled, chart_has_started(expansion));
    return enabled;
}

// Goes on if the condition holds, and to `otherwise` if not.
static void require(Builder *builder, Value condition, BlockId otherwise, uint16_t flags) {
    BlockId then = builder_new_block(builder, HINT_NONE);
    Value branch = build_branch(builder, condition, then, otherwise);
    builder_quad(builder, branch)->flags = flags;
    builder_enter(builder, then);
}

typedef struct Branch {
    const Transition *transition;
    bool is_first, is_last;
    bool is_enabled; // an IF around all the branches has seen to that
} Branch;

static void emit_branch(Expansion *expansion, Branch branch, BlockId end) {
    Builder *builder = expansion->builder;
    const Body *guard = &branch.transition->guard;
    BlockId next = branch.is_last ? end : builder_new_block(builder, HINT_NONE);
    uint16_t flags = branch.is_first ? 0 : QUAD_ELSIF;
    builder->location = branch.transition->location;
    Value enabled = branch.is_enabled ? NO_VALUE : is_enabled(expansion, branch.transition);
    if (enabled && !may_run_while_disabled(guard)) {
        require(builder, enabled, next, flags);
        enabled = NO_VALUE;
    }
    Value holds = splice_body(expansion, guard, NO_VALUE);
    holds = and_guard(expansion, enabled, holds ? holds : build_bool(builder, false));
    // A condition that is yet to be filled in stays, and so do the branches that it rules out.
    flags |= body_is_constant(guard) ? QUAD_WRITTEN : 0;
    if (holds || !branch.is_last)
        require(builder, holds ? holds : build_bool(builder, true), next, flags);
    fire(expansion, branch.transition);
    build_jump(builder, end);
    builder_enter(builder, next);
}

static bool has_join(const Expansion *expansion, Numbers transitions) {
    EACH (transition, transitions)
        if (expansion->chart->transitions.items[*transition].sources.count > 1)
            return true;
    return false;
}

static bool is_host(const CasePlan *plan, uint32_t step) {
    Numbers outgoing = plan->steps[step].outgoing;
    return outgoing.count && plan->host_of[outgoing.items[0]] == step;
}

// A flag that lasts into the next scan finds its step still active then, so its arm can clear it.
static bool is_cleared_in_arm(const Expansion *expansion, uint32_t step) {
    return expansion->cases->repeats[step] && expansion->semantics->transitions_fire_next_scan &&
           is_host(expansion->cases->plan, step);
}

static void emit_arm(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    Builder *builder = expansion->builder;
    const Transition *all = expansion->chart->transitions.items;
    Numbers outgoing = expansion->arm->outgoing;
    uint32_t step = step_index(expansion, expansion->arm);
    if (is_cleared_in_arm(expansion, step))
        build_write(builder, expansion->cases->repeats[step], build_bool(builder, false));
    bool are_enabled_alike = outgoing.count > 1 && !has_join(expansion, outgoing);
    Value enabled = are_enabled_alike ? is_enabled(expansion, &all[outgoing.items[0]]) : NO_VALUE;
    BlockId outer_end = enabled ? build_if(builder, enabled) : NO_BLOCK;
    BlockId end = builder_new_block(builder, HINT_JOIN);
    for (uint32_t i = 0; i < outgoing.count; i++)
        emit_branch(
            expansion,
            (Branch){&all[outgoing.items[i]], !i, i + 1 == outgoing.count, are_enabled_alike}, end);
    if (enabled)
        builder_enter(builder, outer_end);
}

static void clear_repeats(Expansion *expansion, [[maybe_unused]] const ScanJob *job) {
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++)
        if (expansion->cases->repeats[i] && !is_cleared_in_arm(expansion, i))
            build_write(expansion->builder, expansion->cases->repeats[i],
                        build_bool(expansion->builder, false));
}

void add_transition_jobs(Expansion *expansion, ScanJobs *jobs) {
    const CasePlan *plan = expansion->cases->plan;
    Arena *scratch = expansion->unit->scratch;
    const char *title = expansion->semantics->transitions_fire_next_scan
                            ? "Transitions, which take effect in the next scan"
                            : "Transitions";
    bool has_repeats = false;
    for (uint32_t i = 0; i < expansion->chart->steps.count; i++)
        has_repeats |= expansion->cases->repeats[i] && !is_cleared_in_arm(expansion, i);
    if (has_repeats)
        PUSH(scratch, *jobs, (ScanJob){.emit = clear_repeats});
    EACH (sequence, plan->sequences) {
        ScanJob job = {emit_arm, title, .fits_arms = true, .needs_arms = true,
                       .moves_tokens = true};
        EACH (step, sequence->steps)
            if (is_host(plan, *step))
                PUSH(scratch, job.steps, *step);
        if (job.steps.count)
            PUSH(scratch, *jobs, job);
    }
}
