// Scans a POU on symbols, and keeps as state only the cells on which something observed depends.
#include "analysis/explore/model.h"

enum {
    MOST_NODES = 20 * 1000 * 1000, // of BuDDy, at 20 bytes each
    MOST_OUTPUTS = 16384,          // as in a spreadsheet
    MOST_ELEMENTS_DECLARED = 256,  // an array of inputs that has more gets only those that are read
    UNROLL_LIMIT = 64
};

static bool refuse(const Model *model, Code code, const char *reason) {
    report_error(model->project->diagnostics, code, model->pou->location,
                 "%s cannot be made a state machine: %s", model->pou->name->text, reason);
    return false;
}

// NO_TERM if it is not known. A BOOL has only one bit in a row, so an unknown one starts as FALSE.
static Term initial_value(const Model *model, const TermCell *cell) {
    Term value = executor_initial(model->executor, model->scan, cell);
    bool is_known = value && !term_is(model->conditions.terms, value, TERM_APPLY);
    if (is_known)
        return value;
    return sort_is(cell->sort, CLASS_BOOL) ? TERM_FALSE : NO_TERM;
}

static void add_state(Model *model, const TermCell *cell) {
    Terms *terms = model->conditions.terms;
    if (model_field_of(model, cell))
        return;
    map_slot(&model->arena, &model->fields_by_cell, cell->id)->number = model->state.count;
    StateField field = {.name = spell_path(&model->arena, terms, term_symbol(terms, cell)),
                        .type = model_type_of(model, cell),
                        .cell = cell,
                        .initial = initial_value(model, cell)};
    field.before = circuit_add(&model->circuit, term_symbol(terms, cell));
    field.after = circuit_add(&model->circuit, scan_value(model->scan, cell));
    PUSH(&model->arena, model->state, field);
}

// A symbol is an input and stays free, or is written and becomes state, or else keeps its initial
// value. New state adds gates to the circuit, which the caller's loop then reaches too.
static void classify_symbol(Model *model, uint32_t gate) {
    Term symbol = model->circuit.gates.items[gate].term;
    const TermCell *cell = term_node(model->conditions.terms, symbol).cell;
    const Timer *timer = map_get(&model->timers_by_cell, cell->parent);
    if (!cell->parent || model_is_input(model, cell) ||
        (timer && (symbol == timer->clock || symbol == timer->expiry)))
        return;
    if (map_get(&model->written, cell) && !(timer && cell == timer->is_fresh))
        add_state(model, cell);
    else if (initial_value(model, cell))
        model->circuit.gates.items[gate].given = initial_value(model, cell);
}

// The ranges of the arrays that a cell lies in, outermost first. Returns how many elements that
// makes, or more than MOST_OUTPUTS.
static uint64_t find_dimensions(const Model *model, const TermCell *cell, const Type **arrays) {
    uint64_t elements = 1;
    for (; cell->sort.rank; cell = cell->parent) {
        if (cell->name)
            continue;
        const Type *array = executor_find(model->executor, model->scan, cell->parent).type;
        uint64_t length = array && array->range ? type_array_length(array) : UINT32_MAX;
        arrays[cell->sort.rank - 1] = array;
        elements = elements > MOST_OUTPUTS ? elements : elements * length;
    }
    return elements;
}

// The element of this number, counting through all dimensions.
static Term element_of(Terms *terms, Term value, const Type *const *arrays, uint64_t count,
                       uint64_t number) {
    for (; value && term_sort(terms, value).rank; arrays++) {
        count /= type_array_length(*arrays);
        Scalar index = {.bits = (*arrays)->range->low.value.bits + number / count};
        value = term_read(terms, value, term_constant(terms, TYPE_LINT, index));
        number %= count;
    }
    return value;
}

static bool add_output(Model *model, const TermCell *cell) {
    Terms *terms = model->conditions.terms;
    const Type *arrays[UINT8_MAX + 1];
    uint64_t count = find_dimensions(model, cell, arrays);
    if (model->outputs.count + count > MOST_OUTPUTS)
        return refuse(model, CODE_LIMIT, "it has more than 16384 outputs; pick some with --watch");
    for (uint64_t i = 0; i < count; i++) {
        Term symbol = element_of(terms, term_symbol(terms, cell), arrays, count, i);
        Term value = element_of(terms, scan_value(model->scan, cell), arrays, count, i);
        StateField field = {.name = spell_path(&model->arena, terms, symbol),
                            .type = model_type_of(model, cell),
                            .cell = cell,
                            .initial =
                                element_of(terms, initial_value(model, cell), arrays, count, i),
                            .after = circuit_add(&model->circuit, value)};
        PUSH(&model->arena, model->outputs, field);
    }
    return true;
}

static void declare_inputs(Model *model) {
    Terms *terms = model->conditions.terms;
    CellList cells = model_declared_inputs(model);
    EACH (cell, cells) {
        const Type *arrays[UINT8_MAX + 1];
        uint64_t count = find_dimensions(model, *cell, arrays);
        for (uint64_t i = 0; i < count && count <= MOST_ELEMENTS_DECLARED; i++)
            conditions_quantity(&model->conditions,
                                element_of(terms, term_symbol(terms, *cell), arrays, count, i));
    }
}

static bool is_activity(const Model *model, const TermCell *cell) {
    return cell->name && name_is(cell->name, "X") && !cell->sort.rank &&
           model_is_step(model, cell->parent);
}

static void add_step(Model *model, const TermCell *activity) {
    Terms *terms = model->conditions.terms;
    add_state(model, activity);
    PUSH(&model->arena, model->steps,
         (ModelStep){.name = spell_path(&model->arena, terms, term_symbol(terms, activity->parent)),
                     .activity = (uint32_t)(model_field_of(model, activity) - model->state.items)});
}

// A step that no transition touches is never written, but is there all the same.
static void find_steps(Model *model, const ModelOptions *options) {
    Map own = {0};
    EACH (step, options->steps) {
        const Pou *owner = (*step)->owner;
        if (owner && pou_unit(owner) != model->pou)
            continue;
        const TermCell *activity = scan_leaves_of(model->scan, *step).items[0];
        map_put(&model->arena, &own, activity, activity);
        bool is_here = owner || map_get(&model->written, activity);
        if (options->shows_steps ? is_here : model_field_of(model, activity) != NULL)
            add_step(model, activity);
    }
    EACH (cell, model->scan->written)
        if (is_activity(model, *cell) && !map_get(&own, *cell) &&
            (options->shows_steps || model_field_of(model, *cell)))
            add_step(model, *cell);
}

// Gives each field a word of the row. Up to 32 BOOLs share one.
static void lay_out(Model *model, StateFields fields) {
    uint32_t bits = 0;
    uint32_t mask = 0;
    EACH (field, fields) {
        if (!model->circuit.gates.items[field->after].is_truth) {
            field->word = model->words++;
            continue;
        }
        mask <<= 1;
        if (!mask) {
            bits = model->words++;
            mask = 1;
        }
        field->word = bits;
        field->mask = mask;
    }
}

static void note_written(Model *model) {
    Terms *terms = model->conditions.terms;
    EACH (cell, model->scan->written) {
        map_put(&model->arena, &model->written, *cell, *cell);
        Term value = scan_value(model->scan, *cell);
        if (!term_is(terms, value, TERM_APPLY))
            continue;
        Declared declared = executor_find(model->executor, model->scan, *cell);
        if (declared.is_in_instance || !map_find(&model->names_by_term, value))
            map_slot(&model->arena, &model->names_by_term, value)->pointer =
                (void *)spell_path(&model->arena, terms, term_symbol(terms, *cell));
    }
}

static bool scan(Model *model) {
    ScanOptions options = {.unroll_limit = UNROLL_LIMIT,
                           .volatile_is_plain = true,
                           .hook = timers_stand_in,
                           .context = model};
    model->executor = executor_new(model->conditions.terms, model->project);
    model->scan = scan_pou(model->executor, &model->arena, model->pou, &options);
    if (model->scan->failure)
        return refuse(model, CODE_LIMIT, model->scan->failure);
    note_written(model);
    if (map_get(&model->written, cell_root(&model->conditions.terms->cells, ROOT_MEMORY)))
        return refuse(model, CODE_UNSUPPORTED,
                      "a pointer, an interface or a missing block may write any of its variables");
    return true;
}

static void find_state(Model *model, const ModelOptions *options) {
    Term faults = TERM_FALSE;
    EACH (fault, model->scan->faults)
        faults = term_or(model->conditions.terms, faults, *fault);
    model->faults = circuit_add(&model->circuit, faults);
    model->unfinished = circuit_add(&model->circuit, model->scan->unfinished);
    if (options->shows_steps)
        find_steps(model, options);
    for (uint32_t gate = 1; gate < model->circuit.gates.count; gate++)
        if (model->circuit.gates.items[gate].op == TERM_SYMBOL)
            classify_symbol(model, gate);
    if (!options->shows_steps)
        find_steps(model, options);
    timers_find_steps(model);
    lay_out(model, model->state);
    model->state_words = model->words;
    lay_out(model, model->outputs);
}

bool model_build(Model *model, Project *project, const Pou *pou, const ModelOptions *options) {
    *model = (Model){.project = project, .pou = pou, .circuit.conditions = &model->conditions};
    model->conditions = (Conditions){.terms = terms_new(),
                                     .guards = guards_open(MOST_NODES, project->diagnostics),
                                     .describe = model_describe,
                                     .context = model,
                                     .possible = GUARD_TRUE};
    model->panel_survey = options->has_panel ? sharing_survey(&model->arena, project) : NULL;
    model->has_usual_outputs = !options->watch;
    model->private_variables = options->private_variables;
    EACH (step, options->steps)
        map_put(&model->arena, &model->step_types, (*step)->type, *step);
    CellList outputs = {0};
    if (!model->conditions.guards || !scan(model) || !model_find_outputs(model, options, &outputs))
        return false;
    EACH (cell, outputs)
        if (!add_output(model, *cell))
            return false;
    find_state(model, options);
    declare_inputs(model);
    model->last_written = model->conditions.terms->nodes.count;
    model->is_whole = true;
    return true;
}

void model_free(Model *model) {
    if (model->executor)
        executor_free(model->executor);
    conditions_free(&model->conditions);
    guards_close(model->conditions.guards);
    if (model->conditions.terms)
        terms_free(model->conditions.terms);
    arena_free(&model->circuit.arena);
    arena_free(&model->arena);
}
