// What an operator panel adds to a machine: the variables that it can read are outputs, and those
// that it is meant to set are inputs. They are the ones that `plcc equiv` takes for such.
#include "analysis/explore/model.h"

#include "analysis/prove/exposure.h"

// What a FOR loop leaves in its counter is up to the runtime.
static bool is_private(const Model *model, const Variable *variable) {
    return private_variables_hold(model->private_variables, variable) ||
           sharing_is_counter(model->panel_survey, variable);
}

static Exposure exposure_to_panel(const Model *model, const TermCell *cell) {
    if (!model->panel_survey)
        return (Exposure){0};
    Declared declared = executor_find(model->executor, model->scan, cell);
    if (!declared.variable || !declared.type || !declared.lasts ||
        (declared.variable->flags & VARIABLE_CONSTANT) ||
        !type_is_elementary(type_basic(cell->sort.kind)))
        return (Exposure){0};
    Vantage vantage = {model->project, model->executor, model->scan, .others = NULL};
    Exposure exposure = exposure_of_cell(&vantage, &declared, cell);
    return exposure.is_generated || is_private(model, exposure.variable) ? (Exposure){0} : exposure;
}

bool panel_reads(const Model *model, const TermCell *cell) {
    return exposure_to_panel(model, cell).by_panel & ACCESS_READ;
}

bool panel_sets(const Model *model, const TermCell *cell) {
    Exposure exposure = exposure_to_panel(model, cell);
    return (exposure.by_panel & ACCESS_WRITE) && !model_is_step(model, cell->parent) &&
           cell_is_setting(model->conditions.terms, exposure, cell,
                           executor_initial(model->executor, model->scan, cell),
                           scan_value(model->scan, cell));
}

// The symbols that the test's outputs depend on, and that keep their initial values.
static void add_parameters(const Model *model, Arena *arena, CellList *cells) {
    EACH (gate, model->circuit.gates)
        if (gate->op == TERM_SYMBOL) {
            const TermCell *cell = term_node(model->conditions.terms, gate->term).cell;
            if (cell->parent && !map_get(&model->written, cell) && !model_is_input(model, cell))
                PUSH(arena, *cells, cell);
        }
}

Signals panel_additions(Model *model) {
    Terms *terms = model->conditions.terms;
    Arena *arena = &model->arena;
    Map is_output = {0};
    EACH (output, model->outputs)
        map_put(arena, &is_output, output->cell, output);
    CellList cells = {0};
    EACH (cell, model->scan->written)
        if (!map_get(&is_output, *cell) && !model_is_input(model, *cell))
            PUSH(arena, cells, *cell);
    add_parameters(model, arena, &cells);
    Model with_panel = *model;
    with_panel.panel_survey = sharing_survey(arena, model->project);
    Signals names = {0};
    EACH (cell, cells)
        if (map_get(&model->written, *cell) ? panel_reads(&with_panel, *cell)
                                            : panel_sets(&with_panel, *cell))
            PUSH(arena, names, spell_path(arena, terms, term_symbol(terms, *cell)));
    return names;
}
