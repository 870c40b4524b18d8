// A chart as a CASE on a state variable. passes/expand_charts.c drives it.
//
// What is decided:
//
//   survey.c      beforehand, what the project's code does to each variable
//   footprint.c   what one action or condition may touch
//   sequences.c   which steps can be active together, and so which share a state variable
//   exclusion.c   whether two conditions can never both hold
//   presets.c     which steps need no T, and which of those get a timer with a preset
//   likeness.c    which form a translation has, for a chart that is compared with it
//   plan.c        whether a chart can be a CASE at all, and what may be simplified in it
//
// What is written:
//
//   states.c      the enumerations and state variables, and the tests on them
//   scan.c        one scan, phase by phase, with the files below
//   arms.c        gathers what belongs to single steps into the arms of a CASE
//   moves.c       the transitions of a step
//   times.c       a timer for each sequence, or for each step that has a preset
//
// What is to be proved; see ir/chart_claim.h:
//
//   model.c       builds both forms once more, with unknown functions in place of the user's code
//   relation.c    says how the state variables stand to the flags of the equations
//
// The chart in expand_charts/expansion.h becomes
//
//     CASE state OF                                          arms.c
//         Idle: IF start THEN state := Fill; END_IF;         moves.c
//         Fill: IF full THEN state := Idle; END_IF;
//     END_CASE;
//     Idle.X := state = Idle;                                states.c
//     Fill.X := state = Fill;
//     valve := state = Fill;                                 expand_charts/control_standard.c
//
// A sequence is a set of steps of which at most one is active at a time. A chart without parallel
// branches is one sequence.
#ifndef PASSES_CHART_CASES_CASES_H
#define PASSES_CHART_CASES_CASES_H

#include "ir/dialect.h"
#include "passes/expand_charts.h"
#include "passes/expand_charts/expansion.h"

#define NO_STEP UINT32_MAX

// survey.c

// What the whole project does to a variable or to any part of it.
typedef struct VariableUsage {
    bool is_named;
    bool has_flag_read;  // as a step has in `Fill.X`
    uint32_t wider_uses; // places that take anything else of it, or the whole
    uint32_t writes;     // places that write it, or that let something else do so
} VariableUsage;

struct Survey {
    Arena *arena;
    Project *project;
    const ChartSettings *settings;
    VariableUsage *variables; // by id, of those that there were before the expansion
    Map namesakes;            // for each name's key, how many things in the project have it
    Map extended;             // the blocks that another extends
    StepVariables steps;      // of all charts
    Map hidden;               // those of them that their CASE does without
    Map timeless;             // and those whose T it does without
};

Survey *survey_project(Arena *arena, Project *project, const ChartSettings *settings);
VariableUsage survey_usage(const Survey *survey, const Variable *variable);
// Whether nothing else in the project has the name of the step.
bool survey_name_is_unique(const Survey *survey, const Variable *step);
// Takes the hidden steps out of their scopes, with the types that only they had, and T out of the
// timeless ones.
void drop_hidden_steps(Survey *survey);

// footprint.c

// What a body may read or write, by itself or through its calls.
typedef struct Footprint {
    Map variables;         // that it names
    bool reaches_anything; // through a pointer, an in-out, or a call whose code is not known
    bool runs_chart;       // whose own flags may not exist yet
    bool has_effect;       // besides its result and its faults
} Footprint;

typedef struct CasePlan CasePlan;

const Footprint *footprint_of(const CasePlan *plan, const Body *body);
bool footprint_touches(const Footprint *footprint, const Variable *variable);
// Whether the body can tell anything from the step's X or T.
bool body_sees_step(const CasePlan *plan, const Body *body, const Step *step);

// presets.c

// A constant duration.
typedef struct Preset {
    const Quad *source; // a CONSTANT, or the VARIABLE of a named one; NULL if there is no preset
    int64_t duration;
} Preset;

Preset preset_of_duration(const Body *duration);
Value build_preset(Expansion *expansion, Preset preset);
// Fills `is_timeless` and `presets`.
void plan_times(CasePlan *plan);
// Whether the body itself reads the step's T.
bool body_reads_time(const Body *body, const Step *step);

// sequences.c

typedef struct Sequence {
    Numbers steps;        // in the chart's order
    uint32_t initial;     // NO_STEP if it starts without a token
    bool can_be_inactive; // at the start, or after a transition that takes its token away
    uint32_t first_mover; // the first sequence whose arms move its token; NO_STEP if none does
} Sequence;

struct CasePlan {
    Unit *unit;
    const Pou *pou; // whose body the chart is
    const Chart *chart;
    const Dialect *dialect;
    const StepPlan *steps; // only for their transitions
    uint64_t *concurrency; // see steps_may_coincide
    VECTOR(Sequence) sequences;
    uint32_t *sequence_of; // each step
    uint32_t *host_of;     // each transition: the source in whose arm it stands
    bool *is_shown;        // for each step, whether it keeps its variable
    bool *is_timeless;     // for each step, whether it has a T that the CASE does without
    Preset *presets;       // for each step
    Map *footprints;       // by body, as far as they have been asked for
};

// Fills `concurrency`. Returns a step that can get a second token, or NO_STEP.
uint32_t find_concurrency(CasePlan *plan);
// Whether the steps may be active at once, whatever the conditions say. For one step given twice,
// whether it may be active at all.
bool steps_may_coincide(const CasePlan *plan, uint32_t a, uint32_t b);
// Fills `sequences`, `sequence_of` and `host_of`.
void find_sequences(CasePlan *plan);
// Whether one of the transition's targets is in the sequence.
bool transition_enters(const CasePlan *plan, const Transition *transition, uint32_t sequence);

static inline bool numbers_have(Numbers numbers, uint32_t number) {
    EACH (each, numbers)
        if (*each == number)
            return true;
    return false;
}

static inline bool step_leads_to_itself(const StepPlan *step) {
    EACH (transition, step->outgoing)
        if (numbers_have(step->incoming, *transition))
            return true;
    return false;
}

// Whether the CASE counts the step's time by the timer of its sequence.
static inline bool step_shares_timer(const CasePlan *plan, uint32_t step) {
    return step_has_member(&plan->chart->steps.items[step], STEP_T) && !plan->presets[step].source;
}

// Whether the CASE has a T for the step.
static inline bool step_shows_time(const CasePlan *plan, uint32_t step) {
    return plan->is_shown[step] && !plan->is_timeless[step] &&
           step_has_member(&plan->chart->steps.items[step], STEP_T);
}

// exclusion.c

// False also if it cannot tell.
bool guards_exclude(const Body *a, const Body *b);

// likeness.c

// The dialect for which the other project has the POU's chart as a CASE. NULL if it has not.
const Dialect *translation_dialect(Arena *arena, const Project *other, const Pou *pou);
bool translation_has_step(const Project *other, const Variable *step);
bool translation_has_step_time(const Project *other, const Variable *step);

// plan.c

// NULL if the chart keeps its equations.
const CasePlan *plan_case(Unit *unit, const Pou *pou);
// The earlier transitions from the same step that would fire too, were their conditions true.
Numbers unranked_rivals(const CasePlan *plan, uint32_t transition);
// The BOOL that an action is, if nothing but its name or a pointer leads to it. Otherwise NULL.
Variable *plain_variable_of(const Action *action);
// Whether an action is active just while one of its steps is, so that it needs no memory.
bool action_follows_steps(const CasePlan *plan, const ActionPlan *action);
// Whether action control does the same before the entry and active actions as after them.
bool control_can_come_first(const Expansion *expansion);

// states.c

// The variables of a sequence.
typedef struct StateVariables {
    Variable *state;
    Variable *next;       // if transitions take effect in the next scan
    Variable *previous;   // the state as the scan began
    Value previous_store; // which is taken back if nothing reads it
    bool is_previous_read;
    Variable *timer; // if one of its steps has a T, and no preset
} StateVariables;

struct CaseForm {
    const CasePlan *plan;
    StateVariables *sequences;
    uint32_t *values;     // for each step, its value in the enumeration of its sequence
    Variable **constants; // which name those values where there are no enumerations
    Variable **repeats;   // for a step that leads to itself, whether it just has; NULL if no matter
};

static inline uint32_t step_index(const Expansion *expansion, const StepPlan *step) {
    return (uint32_t)(step - expansion->steps);
}

static inline StateVariables *variables_of_step(const Expansion *expansion, uint32_t step) {
    return &expansion->cases->sequences[expansion->cases->plan->sequence_of[step]];
}

// Such as Filler_state, or Crane_Home for the chart of an action. It may be taken.
const char *enumeration_name(Arena *arena, const Pou *pou, uint32_t sequence);
static inline bool has_numbered_steps(const Expansion *expansion) {
    return dialect_lacks(expansion->cases->plan->dialect, FEATURE_ENUMERATIONS);
}

void declare_states(Expansion *expansion);
// The value of a step, as a label or an initial value.
Constant state_label(const Expansion *expansion, uint32_t step);
// The enumerator of a step, or for NO_STEP that of a sequence without a token.
Value state_constant(Expansion *expansion, const Variable *state, uint32_t step);
// `state = step`, or with OP_NOT_EQUAL `state <> step`.
Value state_compare(Expansion *expansion, Variable *state, Op op, uint32_t step);
// Marks it as read.
Variable *previous_state(StateVariables *variables);
Value test_state(Expansion *expansion, const StepPlan *step, StepTest test);
void emit_previous_states(Expansion *expansion);
void drop_unread_previous_states(Expansion *expansion);
void emit_step_flags(Expansion *expansion);

// arms.c

typedef struct ScanJob ScanJob;

// A piece of a scan, such as one action.
struct ScanJob {
    // In an arm it is called for each of `steps`, with the expansion's `arm` set.
    void (*emit)(Expansion *expansion, const ScanJob *job);
    const char *title; // in the comment above its CASE
    Numbers steps;     // of one sequence; unless it is empty, the job is idle while none is active
    bool fits_arms;    // otherwise it tests the steps itself
    bool needs_arms;   // it cannot test them itself
    bool moves_tokens; // it has the transitions of a sequence
    const StepPlan *owner; // of a step's own action, with its association
    const Association *association;
    const ActionPlan *action;
};

typedef VECTOR(ScanJob) ScanJobs;

// Appends the jobs, so that any two which can both act in a scan keep their order.
void emit_jobs(Expansion *expansion, ScanJobs jobs);
// Appends the job in a CASE of its own on `selector`, without a comment.
void emit_job_by(Expansion *expansion, Variable *selector, const ScanJob *job);

// moves.c

// The variable that has a sequence's state as the scan began, for the transitions of `host`.
Variable *old_state(Expansion *expansion, uint32_t sequence, uint32_t host);
void add_transition_jobs(Expansion *expansion, ScanJobs *jobs);

// times.c

Value time_in_state(Expansion *expansion, const StepPlan *step);
bool has_step_times(const Expansion *expansion);
void add_time_jobs(Expansion *expansion, ScanJobs *jobs);
// Starts the time anew in each sequence whose token has moved, and runs the timers with presets.
void emit_time_restarts(Expansion *expansion);

// scan.c

// Sets the expansion's `form` and `cases`.
void choose_case_form(Expansion *expansion, const CasePlan *plan);

// model.c

ChartClaim claim_case(Unit *unit, const CasePlan *plan);

// relation.c

// These take the two expansions of a model once they are built, both with the builder to append to.
Value relate_sequence(Expansion *equations, Expansion *cases, uint32_t index);
// NO_VALUE if there is nothing to say.
Value relate_actions(Expansion *equations, Expansion *cases);

#endif
