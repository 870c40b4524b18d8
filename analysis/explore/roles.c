// Decides which cells are the inputs and the outputs of a machine.
#include "analysis/explore/model.h"

#include <string.h>
#include <strings.h>

static Declared declared_as(const Model *model, const TermCell *cell) {
    return executor_find(model->executor, model->scan, cell);
}

bool model_is_step(const Model *model, const TermCell *cell) {
    const Type *type = declared_as(model, cell).type;
    return type && map_get(&model->step_types, type);
}

// A user's own variable, or a part of one that is not inside a block.
static bool is_plain(const Model *model, const Declared *declared, const TermCell *cell) {
    return declared->variable && declared->type && !declared->is_in_instance &&
           !(declared->variable->flags & (VARIABLE_GENERATED | VARIABLE_CONSTANT)) &&
           !model_is_step(model, cell->parent);
}

static bool is_declared_input(const Variable *variable) {
    return variable->section == SECTION_INPUT || variable_area(variable) == ADDRESS_INPUT;
}

// Whether a declaration, of the variable or of its type, gives it a value.
static bool is_preset(const Model *model, const Variable *variable, const TermCell *cell) {
    const Terms *terms = model->conditions.terms;
    TermNode value = term_node(terms, executor_initial(model->executor, model->scan, cell));
    while (value.op == TERM_FILL)
        value = term_node(terms, value.operands[0]);
    bool is_plain_number = type_is(model_type_of(model, cell), CLASS_ELEMENTARY) &&
                           model_type_of(model, cell)->kind != TYPE_ALIAS;
    return variable->initial || value.op == TERM_WRITE || (is_plain_number && value.constant.bits);
}

// What the POU reads and never writes is set by something else, unless it is a parameter.
bool model_is_input(const Model *model, const TermCell *cell) {
    Declared declared = declared_as(model, cell);
    const Variable *variable = declared.variable;
    if (!variable || !declared.type)
        return false;
    bool is_own = cell_is_within(cell, model->scan->self);
    bool is_shared = !is_own && cell_root_of(cell) != ROOT_STATICS;
    if (!declared.is_in_instance && is_declared_input(variable) &&
        (is_own || variable_area(variable) != ADDRESS_NOWHERE))
        return true;
    if (panel_sets(model, cell))
        return true;
    if (map_get(&model->written, cell) ||
        (variable->flags & (VARIABLE_GENERATED | VARIABLE_CONSTANT)))
        return false;
    if (is_shared)
        return cell->sort.kind == TYPE_BOOL || variable->section == SECTION_IN_OUT ||
               !is_preset(model, variable, cell);
    return is_own && model->pou->kind == POU_PROGRAM && variable->section == SECTION_LOCAL &&
           is_plain(model, &declared, cell) && !is_preset(model, variable, cell);
}

const Type *model_type_of(const Model *model, const TermCell *cell) {
    Declared declared = declared_as(model, cell);
    if (declared.variable && declared.cell == cell)
        return declared.variable->type;
    return declared.type ? declared.type : type_basic(cell->sort.kind);
}

// Whether each scan sets the cell whatever it held. Some programs use an input's address that way,
// for a result.
static bool is_overwritten(const Model *model, const TermCell *cell) {
    if (!map_get(&model->written, cell))
        return false;
    Terms *terms = model->conditions.terms;
    Arena scratch = {0};
    Term value = scan_value(model->scan, cell);
    TermList cone = terms_cone(terms, &scratch, &value, 1);
    bool is_kept = false;
    EACH (term, cone)
        is_kept |= term_is(terms, *term, TERM_SYMBOL) && term_node(terms, *term).cell == cell;
    arena_free(&scratch);
    return !is_kept;
}

// A variable at %Q that the POU only reads is no output, and one at %I that it overwrites no input.
static void add_leaves(Model *model, CellList *cells, const Variable *variable) {
    CellList leaves = scan_leaves_of(model->scan, variable);
    EACH (leaf, leaves) {
        bool is_reversed =
            variable_area(variable) == ADDRESS_OUTPUT
                ? model_is_input(model, *leaf)
                : variable_area(variable) == ADDRESS_INPUT && is_overwritten(model, *leaf);
        if (declared_as(model, *leaf).type && !is_reversed)
            PUSH(&model->arena, *cells, *leaf);
    }
}

CellList model_declared_inputs(Model *model) {
    CellList cells = {0};
    for (const Pou *pou = model->pou; pou; pou = pou->base)
        EACH (variable, pou->scope.variables)
            if (is_declared_input(*variable) && (*variable)->section != SECTION_EXTERNAL)
                add_leaves(model, &cells, *variable);
    return cells;
}

// Outputs

static bool is_declared_output(const Variable *variable) {
    return variable->section == SECTION_OUTPUT || variable->section == SECTION_RESULT ||
           variable_area(variable) == ADDRESS_OUTPUT;
}

// Written cells count as outputs in these groups, of which the first that is not empty is taken.
typedef enum Visibility {
    VISIBLE_OUTSIDE,
    VISIBLE_AS_FLAG, // at a memory address, or in the flags and data blocks of STEP 5
    VISIBLE_INSIDE,
    VISIBLE_AS_STEP,
    INVISIBLE
} Visibility;

static Visibility visibility_of(const Model *model, const TermCell *cell) {
    Declared declared = declared_as(model, cell);
    const Variable *variable = declared.variable;
    if (!declared.lasts || !variable || !type_is_elementary(type_basic(cell->sort.kind)))
        return INVISIBLE;
    if (model_is_step(model, cell->parent))
        return name_is(cell->name, "X") ? VISIBLE_AS_STEP : INVISIBLE;
    if (!is_plain(model, &declared, cell) || variable->section == SECTION_INPUT ||
        (variable_area(variable) == ADDRESS_INPUT && cell->sort.kind == TYPE_BOOL &&
         !is_overwritten(model, cell)))
        return INVISIBLE;
    if (variable_area(variable) != ADDRESS_NOWHERE)
        return variable_area(variable) == ADDRESS_MEMORY ? VISIBLE_AS_FLAG : VISIBLE_OUTSIDE;
    if (!variable->owner && model->pou->traits.globals_are_flags)
        return VISIBLE_AS_FLAG;
    bool is_own = cell_is_within(cell, model->scan->self);
    if (!variable->owner || variable->section == SECTION_IN_OUT ||
        (is_own && is_declared_output(variable)))
        return VISIBLE_OUTSIDE;
    return is_own ? VISIBLE_INSIDE : INVISIBLE;
}

static CellList declared_outputs(Model *model) {
    CellList cells = {0};
    for (const Pou *pou = model->pou; pou; pou = pou->base)
        EACH (variable, pou->scope.variables)
            if (is_declared_output(*variable) && (*variable)->section != SECTION_EXTERNAL)
                add_leaves(model, &cells, *variable);
    return cells;
}

typedef struct Ranked {
    uint64_t order;
    const TermCell *cell;
} Ranked;

static uint64_t order_of(const Model *model, const TermCell *cell) {
    const Variable *variable = declared_as(model, cell).variable;
    return (uint64_t)(variable ? variable->id : UINT32_MAX) << 32 | cell->id;
}

static int compare_ranked(const void *a, const void *b) {
    return COMPARE(((const Ranked *)a)->order, ((const Ranked *)b)->order);
}

static CellList usual_outputs(Model *model, Visibility last) {
    CellList cells = declared_outputs(model);
    for (Visibility group = 0; group <= last && (!group || !cells.count); group++)
        EACH (cell, model->scan->written)
            if (visibility_of(model, *cell) == group)
                PUSH(&model->arena, cells, *cell);
    EACH (cell, model->scan->written)
        if (panel_reads(model, *cell))
            PUSH(&model->arena, cells, *cell);
    VECTOR(Ranked) ranked = {0};
    EACH (cell, cells)
        PUSH(&model->arena, ranked, (Ranked){order_of(model, *cell), *cell});
    SORT(ranked, compare_ranked);
    cells.count = 0;
    EACH (each, ranked)
        if (type_is_elementary(type_basic(each->cell->sort.kind)) &&
            (!cells.count || LAST(cells) != each->cell))
            cells.items[cells.count++] = each->cell;
    return cells;
}

// Adds the cells that the name is, or is the start of.
static bool watch(Model *model, const char *name, CellList candidates, CellList *outputs) {
    Terms *terms = model->conditions.terms;
    Suggestion suggestion = {.wanted = name};
    const Address *address = text_is_address(name) ? address_parse(&model->arena, name) : NULL;
    size_t length = strlen(name);
    uint32_t before = outputs->count;
    EACH (cell, candidates) {
        if (!declared_as(model, *cell).type || !type_is_elementary(type_basic((*cell)->sort.kind)))
            continue;
        const char *path = spell_path(&model->arena, terms, term_symbol(terms, *cell));
        suggestion_offer(&suggestion, path);
        bool is_addressed = address && name_is((*cell)->name, address->key);
        if (is_addressed || (!strncasecmp(path, name, length) && strchr(".[", path[length])))
            PUSH(&model->arena, *outputs, *cell);
    }
    if (outputs->count == before)
        report_error(model->project->diagnostics, CODE_USAGE, (SourceLocation){0},
                     "%s writes no variable '%s'%s", model->pou->name->text, name,
                     suggestion_text(&suggestion, &model->arena));
    return outputs->count > before;
}

bool model_find_outputs(Model *model, const ModelOptions *options, CellList *outputs) {
    if (!options->watch) {
        *outputs = usual_outputs(model, options->shows_steps ? VISIBLE_INSIDE : VISIBLE_AS_STEP);
        return true;
    }
    CellList candidates = {0};
    CellList declared = declared_outputs(model);
    EACH (cell, model->scan->written)
        if (declared_as(model, *cell).lasts)
            PUSH(&model->arena, candidates, *cell);
    EACH (cell, declared)
        if (!map_get(&model->written, *cell))
            PUSH(&model->arena, candidates, *cell);
    for (const char *rest = options->watch; *rest; rest += strspn(rest, ", ")) {
        size_t length = strcspn(rest, ", ");
        if (!watch(model, arena_text(&model->arena, rest, length), candidates, outputs))
            return false;
        rest += length;
    }
    return true;
}

// Wiring

static int compare_inputs(const void *left, const void *right) {
    const Quantity *a = *(Quantity *const *)left;
    const Quantity *b = *(Quantity *const *)right;
    return a->order != b->order ? COMPARE(a->order, b->order) : strverscmp(a->name, b->name);
}

// For an element, its array.
static TermNode whole_of(const Terms *terms, Term term) {
    TermNode node = term_node(terms, term);
    while (node.op == TERM_READ)
        node = term_node(terms, node.operands[0]);
    return node;
}

// The caller can read what the POU leaves in an input, as when it clears a request.
static void add_echoes(Model *model, Quantities inputs, RigPorts *outputs) {
    Terms *terms = model->conditions.terms;
    Map is_output = {0};
    EACH (output, model->outputs)
        map_put(&model->arena, &is_output, output->cell, output);
    EACH (input, inputs) {
        TermNode node = whole_of(terms, (*input)->term);
        if (map_get(&model->written, node.cell) && !map_get(&is_output, node.cell) &&
            declared_as(model, node.cell).lasts &&
            scan_value(model->scan, node.cell) != term_symbol(terms, node.cell))
            PUSH(&model->arena, *outputs,
                 (RigPort){(*input)->name, .declared = (*input)->type, .is_echo = true});
    }
}

// A search that gave up has not met all inputs, so they are taken from the circuit.
Wiring model_wiring(Model *model) {
    Conditions *conditions = &model->conditions;
    EACH (gate, model->circuit.gates)
        if (gate->term && term_is_quantity(conditions->terms, gate->term))
            conditions_quantity(conditions, gate->term);
    Quantities inputs = {0};
    EACH (quantity, conditions->quantities)
        if ((*quantity)->kind == QUANTITY_INPUT)
            PUSH(&model->arena, inputs, *quantity);
    SORT(inputs, compare_inputs);
    Wiring wiring = {0};
    EACH (input, inputs)
        PUSH(&model->arena, wiring.inputs, (RigPort){(*input)->name, .declared = (*input)->type});
    EACH (output, model->outputs)
        PUSH(&model->arena, wiring.outputs, (RigPort){output->name, .declared = output->type});
    if (model->has_usual_outputs)
        add_echoes(model, inputs, &wiring.outputs);
    return wiring;
}

void model_describe(Quantity *quantity, void *context) {
    Model *model = context;
    TermNode node = whole_of(model->conditions.terms, quantity->term);
    quantity->order = UINT64_MAX;
    if (node.op != TERM_SYMBOL) {
        const MapValue *name = map_find(&model->names_by_term, quantity->term);
        quantity->name = name ? name->pointer : quantity->name;
        return;
    }
    const Timer *timer = map_get(&model->timers_by_cell, node.cell->parent);
    if (timer && (quantity->term == timer->clock || quantity->term == timer->expiry)) {
        quantity->kind = QUANTITY_TIMER;
        quantity->name = quantity->term == timer->clock
                             ? timer->time_name
                             : arena_format(&model->arena, "%s.expired", timer->name);
    } else if (node.cell->parent) {
        quantity->kind = model_is_input(model, node.cell) ? QUANTITY_INPUT : QUANTITY_UNTRACKED;
        quantity->type = model_type_of(model, node.cell);
        quantity->order = order_of(model, node.cell);
    }
}
