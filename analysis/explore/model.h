// One scan of a POU as a circuit from its state and inputs to its next state and outputs.
#ifndef ANALYSIS_EXPLORE_MODEL_H
#define ANALYSIS_EXPLORE_MODEL_H

#include "analysis/explore/circuit.h"
#include "analysis/prove/exposure.h"
#include "analysis/terms/scan.h"
#include "analysis/testing/rig.h"
#include "ir/machine.h"

// A cell of the state or an output, and where it is in a row of numbers. A BOOL is one bit there.
// Anything else is a constant term, or NO_TERM while its value is not tracked.
typedef struct StateField {
    const char *name;
    const Type *type;
    const TermCell *cell;
    Term initial;
    uint32_t before, after; // gates; an output has no `before`
    uint32_t word, mask;    // the mask is 0 unless it is a BOOL
    bool is_dropped;        // it is never tracked
    bool was_untracked;     // an output that is not tracked in some response
} StateField;

typedef VECTOR(StateField) StateFields;

// A TON, TOF or TP, whose time is replaced by what the machine is told about it.
typedef struct Timer {
    const TermCell *instance;
    const char *name;
    const char *time_name;    // "T1.ET", or "Fill.T" for the timer of a step
    Term clock, expiry;       // quantities
    const TermCell *is_fresh; // it was started in this scan
} Timer;

typedef struct ModelStep {
    const char *name;
    uint32_t activity; // the field of X
    Timer *timer;      // NULL unless its T matters
    uint32_t time;     // the field of T, if there is a timer
    Numbers timer_fields;
    bool keeps_time; // T is read while the step is inactive
} ModelStep;

typedef struct Model {
    Arena arena;
    Project *project;
    const Pou *pou;
    Executor *executor;
    Scan *scan;
    const Sharing *panel_survey; // NULL unless there is a panel
    bool has_usual_outputs;      // and not those that the user named
    PrivateVariables private_variables;
    Conditions conditions;
    Circuit circuit;
    Map step_types, written, timers_by_cell, fields_by_cell, names_by_term;
    VECTOR(Timer *) timers;
    VECTOR(ModelStep) steps;
    StateFields state, outputs;
    uint32_t state_words, words; // of a row, in which the outputs follow the state
    uint32_t faults, unfinished; // gates
    Term last_written; // constants with later terms were computed in the search, and are not in the
                       // program
    bool is_whole;     // building it succeeded
} Model;

typedef struct ModelOptions {
    VECTOR(const Variable *) steps;     // of all the charts that were expanded
    const char *watch;                  // the outputs, with commas between them; NULL for the usual
    bool shows_steps;                   // they are observed, whether outputs depend on them or not
    bool has_panel;                     // see panel.c
    PrivateVariables private_variables; // that it leaves alone
} ModelOptions;

// model.c
// The model must not move afterwards. False after an error; free it in either case.
bool model_build(Model *model, Project *project, const Pou *pou, const ModelOptions *options);
void model_free(Model *model);

// NULL if the cell is not state.
static inline StateField *model_field_of(const Model *model, const TermCell *cell) {
    const MapValue *index = map_find(&model->fields_by_cell, cell->id);
    return index ? &model->state.items[index->number] : NULL;
}

static inline Term state_field_get(const StateField *field, const uint32_t *row) {
    if (!field->mask)
        return row[field->word];
    return row[field->word] & field->mask ? TERM_TRUE : TERM_FALSE;
}

static inline void state_field_set(const StateField *field, uint32_t *row, Term value) {
    uint32_t *word = &row[field->word];
    if (!field->mask)
        *word = value;
    else
        *word = value == TERM_TRUE ? *word | field->mask : *word & ~field->mask;
}

// roles.c
bool model_is_step(const Model *model, const TermCell *cell);
bool model_is_input(const Model *model, const TermCell *cell);
// The type as it was declared, with its subrange; for a cell in an array, that of one element.
const Type *model_type_of(const Model *model, const TermCell *cell);
// The cells of the POU's declared inputs, whether it reads them or not.
CellList model_declared_inputs(Model *model);
// In the order of their declarations. False after an error.
bool model_find_outputs(Model *model, const ModelOptions *options, CellList *outputs);
// The real inputs and outputs, for a rig. It lives as long as the model.
Wiring model_wiring(Model *model);
// A QuantityDescriber, whose context is the model.
void model_describe(Quantity *quantity, void *context);

// panel.c
// Both are false if there is no panel.
bool panel_reads(const Model *model, const TermCell *cell);
bool panel_sets(const Model *model, const TermCell *cell);
// For a model without a panel, the names of the variables that one would add.
Signals panel_additions(Model *model);

// timers.c
// A hook of the scan, which runs a TON, TOF or TP in place of its body. False for other callees.
bool timers_stand_in(Scan *scan, const Pou *callee, const TermCell *instance, void *model);
// Pairs each step with the timer behind its T.
void timers_find_steps(Model *model);
// Resets what cannot matter, such as the time of an inactive step, so that equal states get equal
// rows.
void timers_normalise(const Model *model, uint32_t *row);

#endif
