// The expansion of a chart into plain quadruples. passes/expand_charts.c drives it.
//
//   step_types.c        beforehand, takes from each step the members that nothing needs
//   scan.c              builds one scan of a chart, phase by phase, with the files below
//   statements.c        the variables that the steps drive, and the statements of the actions
//   transitions.c       a flag for each transition, which says whether it fires
//   steps.c             an equation for each step's X, and a timer for its T
//   actions.c           which steps use each action, and the order in which the actions run
//   control_standard.c  whether an action is active, as the standard's ACTION_CONTROL has it
//   control_events.c    the same under `associations_are_events`
//   splice.c            copies in the bodies of conditions, durations and actions
//   emit.c              small pieces: AND and OR, flags, timers and comments
//
// For example,
//
//     INITIAL_STEP Idle: END_STEP
//     TRANSITION FROM Idle TO Fill := start; END_TRANSITION
//     STEP Fill: valve(N); END_STEP
//     TRANSITION FROM Fill TO Idle := full; END_TRANSITION
//
// becomes, with Idle.X initially TRUE:
//
//     Idle_to_Fill := Idle.X AND start;                           transitions.c
//     Fill_to_Idle := Fill.X AND full;
//     Idle.X := Fill_to_Idle OR (Idle.X AND NOT Idle_to_Fill);    steps.c
//     Fill.X := Idle_to_Fill OR (Fill.X AND NOT Fill_to_Idle);
//     valve := Fill.X;                                            control_standard.c
//
// All flags are computed before any step changes, so a token moves one step in a scan.
// docs/charts.md has a larger example.
//
// These equations are what a chart means. passes/chart_cases/ has another StepForm, which keeps the
// active steps in state variables instead, and shares all that concerns actions.
#ifndef PASSES_EXPAND_CHARTS_EXPANSION_H
#define PASSES_EXPAND_CHARTS_EXPANSION_H

#include "ir/builder.h"
#include "ir/chart.h"

typedef struct CaseForm CaseForm;
typedef struct Expansion Expansion;
typedef struct Model Model;
typedef struct Survey Survey;

// What the charts of one POU and of its actions have in common.
typedef struct Unit {
    Project *project;
    Arena *scratch;
    Pou *pou;
    const Variable *first_step; // the charts' flags and timers are retained if this is
    Map stored;         // an action's name to its flag, which one chart may set and another reset
    bool folds_actions; // the statements of each action replace its call
    Map folded;         // the actions that have been folded so far
    Survey *survey;     // NULL unless charts become CASE where they can
    Model *model;       // NULL unless the code is built only to be proved
} Unit;

typedef struct StepPlan {
    const Step *step;
    Variable *variable;         // with its X and T; NULL if the code does without
    Numbers incoming, outgoing; // transitions
    Variable *timer;            // if it has a T
    Variable *preset_timer;     // in a CASE, instead: its Q says that T has reached the one preset
    Variable *entered;          // if an action asks for the scan in which it becomes active
    Variable *reached;          // the OR of its incoming transitions, if there are many
    Variable *leaving;          // the OR of its outgoing transitions, if there are many
} StepPlan;

// An association, seen from its action.
typedef struct ActionUse {
    const StepPlan *step;
    const Association *association;
    Variable *latch, *timer; // of an SD or SL under standard action control
} ActionUse;

typedef struct ActionPlan {
    const Action *action;
    const char *stem;       // of the names of its variables
    VECTOR(ActionUse) uses; // without those of a step's own qualifiers
    unsigned qualifiers;    // a set of QUALIFIER_BITs
    Variable *stored;
    Variable *active;     // its state, unless that is computed where it is tested
    Variable *was_active; // if it gets a final scan
    Variable *reset;      // the OR of its R associations, if there are many
    bool follows_steps;   // it is known to be active just while one of its steps is
} ActionPlan;

typedef VECTOR(ActionPlan *) ActionPlans;

// Sets of qualifiers.
#define QUALIFIER_BIT(qualifier) (1U << (qualifier))
#define ONLY(spelling) QUALIFIER_BIT(QUALIFIER_##spelling)

enum {
    EDGE_QUALIFIERS = ONLY(P1) | ONLY(P0),
    UNSTORED_QUALIFIERS = ONLY(N) | ONLY(L) | ONLY(D) | ONLY(P) | EDGE_QUALIFIERS,
    // Up to this many flags are ORed wherever they are needed; more get a variable.
    FEW_FLAGS = 3
};

// What can be asked of a step once the tokens have moved.
typedef enum StepTest {
    STEP_IS_ACTIVE,
    STEP_IS_REACHED,      // a transition into it has fired; NO_VALUE if it has none
    STEP_IS_LEFT,         // likewise for a transition out of it
    STEP_HAS_BEGUN,       // it is active and was not, or is entered at start-up
    STEP_HAS_ENDED,       // it was active and is not; NO_VALUE if it cannot be left
    STEP_IS_OR_WAS_ACTIVE // now, or as the scan began
} StepTest;

// A way to keep track of the active steps.
typedef struct StepForm {
    void (*plan)(Expansion *expansion);
    void (*emit_initial_steps)(Expansion *expansion);
    void (*emit_scan)(Expansion *expansion); // all but the reset
    Value (*test)(Expansion *expansion, const StepPlan *step, StepTest test);
    Value (*time)(Expansion *expansion, const StepPlan *step); // of a step that is active
} StepForm;

struct Expansion {
    Unit *unit;
    const StepForm *form;
    CaseForm *cases;     // NULL for equations
    const StepPlan *arm; // the step whose arm of a CASE is being filled, or NULL
    const Semantics *semantics;
    const Chart *chart;
    Builder *builder;
    StepPlan *steps;
    ActionPlan *actions;
    Variable **fired;                   // of each transition
    Variable *started;                  // FALSE in the first scan; NULL until something asks
    VECTOR(Variable *) state_variables; // the flags and timers that a reset of the chart clears
    const char *heading;                // a comment that is written only if a statement follows
};

// scan.c

extern const StepForm equation_form;

// Appends one scan of the chart. The caller sets `unit`, `form`, `cases`, `chart` and `builder`.
void expand_chart(Expansion *expansion);
// Opens an IF around what CHART_INIT and CHART_PAUSE suspend. NO_BLOCK if the chart has neither.
BlockId begin_unless_halted(Expansion *expansion);
void end_unless_halted(Expansion *expansion, BlockId end);
void emit_started(Expansion *expansion);

// passes/expand_charts.c

// Appends one scan of the POU's chart, in the form that suits it.
void expand_chart_of(Unit *unit, const Pou *pou, Builder *builder);

// statements.c

void emit_own_action(Expansion *expansion, const StepPlan *step, const Association *association);
// Writes the variables that are actions, and works out which of the other actions are active.
void emit_action_control(Expansion *expansion);
void emit_final_scan(Expansion *expansion, const ActionPlan *plan);
void emit_controlled_action(Expansion *expansion, const ActionPlan *plan);
// The POU's action whose statements take the place of this one's call, or NULL.
Pou *folded_action(const Unit *unit, const Action *action);

// step_types.c

typedef VECTOR(Variable *) StepVariables;

// Whether it asks how long its step has been active.
bool association_reads_time(const Semantics *semantics, const Association *association);
// Gives each step the smallest type that has the members which are needed.
void narrow_step_types(Project *project, Arena *scratch, Pous all);
// After the expansion, leaves only X to those of all the steps that are keys of the map.
void drop_step_times(Project *project, Arena *scratch, StepVariables steps, const Map *timeless);
// Takes out of the project the types that are keys of the map.
void forget_types(Project *project, const Map *types);

// emit.c

// NO_VALUE stands for no condition at all: given one, these two yield the other operand. Within an
// arm, where some tests on steps are constants, they fold those.
Value condition_and(Expansion *expansion, Value a, Value b);
Value condition_or(Expansion *expansion, Value a, Value b);
// a AND NOT b, or just `a` if either is NO_VALUE.
Value condition_and_not(Expansion *expansion, Value a, Value b);
bool condition_is(const Expansion *expansion, Value condition, bool truth);
// Does nothing if the spelling is NULL.
void spell_constant(Expansion *expansion, Value constant, const char *spelling);
// NO_VALUE if the flag is NULL.
Value read_flag(Expansion *expansion, Variable *flag);

// The text made into an identifier.
const Name *name_like(Project *project, const char *text);
// Adds a variable whose name is the text made into an identifier, with a number if that is taken.
Variable *unit_add_variable(Unit *unit, const Type *type, Section section, const char *text);
// The same for a BOOL or a TON. One in SECTION_LOCAL joins the `state_variables`.
Variable *add_named(Expansion *expansion, const Type *type, Section section, const char *text);
// These two are named `<stem>_<what>`.
Variable *add_flag(Expansion *expansion, Section section, const char *stem, const char *what);
Variable *add_timer(Expansion *expansion, const char *stem, const char *what);
// An input that is NO_VALUE is left out of the call, and keeps its last value.
void call_timer(Expansion *expansion, Variable *timer, Value input, Value preset);
Value read_timer(Expansion *expansion, Variable *timer, const char *output);
void stop_timer(Expansion *expansion, Variable *timer);

// Call before the statements that come from `location`. It writes the pending heading, if any, and
// then the comments.
void begin_statement(Expansion *expansion, SourceLocation location, const Comments *comments);
void emit_comment(Expansion *expansion, const char *text, uint16_t flags);

// splice.c

// Appends a copy of the body and yields what it returns. `state` replaces ACTION_STATE.
Value splice_body(Expansion *expansion, const Body *body, Value state);

// steps.c

static inline Value step_test(Expansion *expansion, const StepPlan *step, StepTest test) {
    return expansion->form->test(expansion, step, test);
}

static inline bool step_has_member(const Step *step, StepMember member) {
    return member < step->variable->type->members.variables.count;
}

Value step_read(Expansion *expansion, const StepPlan *step, StepMember member);
void step_write(Expansion *expansion, const StepPlan *step, StepMember member, Value value);
Value test_flags(Expansion *expansion, const StepPlan *step, StepTest test);
Value any_fires(Expansion *expansion, Numbers transitions);
Value chart_has_started(Expansion *expansion);
// Adds to the condition the first scan, if the step counts as entered then.
Value or_at_start(Expansion *expansion, const StepPlan *step, Value condition);
// A plan for each step, with its variable and its transitions.
StepPlan *link_steps(Arena *arena, const Chart *chart);
void plan_step_timers(Expansion *expansion);
void start_active(Project *project, Variable *variable);
void start_steps_active(Expansion *expansion);
// Its preset is the longest time of a step.
void run_step_timer(Expansion *expansion, Variable *timer);
// Copies the timer's time to the step, and checks it against the step's maximum.
void update_step_time(Expansion *expansion, const StepPlan *step, Variable *timer);
// `alarm := alarm OR (when AND T <op> limit)`, if the step has that limit.
void supervise_step(Expansion *expansion, const StepPlan *step, StepTime limit, Value when);
void clear_step_time(Expansion *expansion, const StepPlan *step);
void emit_step_times(Expansion *expansion);
void emit_steps(Expansion *expansion);
void emit_initial_steps(Expansion *expansion);
// For N, L, D, P, P1 and P0, whether the association makes its action active. For DS, whether its
// delay is over. For the other qualifiers, whether its step is active.
Value use_holds(Expansion *expansion, const ActionUse *use);
// The OR of use_holds over the action's associations that have one of these qualifiers.
Value any_use_holds(Expansion *expansion, const ActionPlan *plan, unsigned qualifiers);
Value use_duration(Expansion *expansion, const ActionUse *use);

// transitions.c

void plan_transitions(Expansion *expansion);
void emit_network(Expansion *expansion);
void emit_transitions(Expansion *expansion);
// Whether the firing of this transition keeps the later ones from the same steps from firing.
bool transition_excludes_others(const Semantics *semantics, const Transition *transition);
// Whether the transition must wait a scan, so that the actions of an initial step run at all.
bool waits_for_start(const Expansion *expansion, const Transition *transition);
// Adds to `enabled` that the step has been active for its delay, if it has one.
Value and_delay_is_over(Expansion *expansion, Value enabled, const StepPlan *step);
// Whether the condition may be evaluated while its step is not active, because that has no effect
// and cannot fault.
bool may_run_while_disabled(const Body *guard);
// enabled AND guard, as one chain without brackets, and without a guard that is just TRUE.
Value and_guard(Expansion *expansion, Value enabled, Value guard);

// actions.c

// Gives a flag to each named action that some association of the chart stores.
void plan_stored_actions(Unit *unit, const Chart *chart);
// That flag, or NULL.
Variable *stored_flag_of(const Unit *unit, const Action *action);
void plan_actions(Expansion *expansion);
// The actions that action control runs, in their order: either those that are variables, or the
// others.
ActionPlans controlled_actions(Expansion *expansion, bool are_variables);
// The POU's action that a chart's action does nothing but call, or NULL.
Pou *called_action(const Action *action);

// control_standard.c and control_events.c

typedef struct ActionControl {
    unsigned storing; // the qualifiers that need the action's `stored` flag
    // Appends what must be done in every scan, which for a variable includes writing it.
    void (*update)(Expansion *expansion, ActionPlan *plan);
    // Whether the action's statements run. NO_VALUE means never.
    Value (*is_active)(Expansion *expansion, const ActionPlan *plan);
} ActionControl;

extern const ActionControl standard_control, event_control;

// The one of the two that the semantics choose. It is in actions.c.
const ActionControl *action_control_of(const Semantics *semantics);

#endif
