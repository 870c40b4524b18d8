// Starts and ends a symbolic scan, and keeps its state.
#include "analysis/terms/run.h"

enum {
    LEAST_STEPS = 1500000,
    STEPS_PER_QUAD = 50,
    DEEPEST_RECALL = 200,
    MOST_TERMS = 24 << 20
};

void run_fail(Run *run, const char *reason) {
    if (!run->scan.failure)
        run->scan.failure = reason;
}

bool run_spend(Run *run, uint64_t steps) {
    run->steps_left -= (int64_t)steps;
    run->scan.steps += (uint32_t)steps;
    if (run->steps_left < 0 || run->terms->nodes.count > MOST_TERMS ||
        run->cells->all.count > STATE_UPPER_HALF / 2)
        run_fail(run, "it is too large once its calls and loops are written out");
    return !run->scan.failure;
}

void run_fault(Run *run, Term condition) {
    if (condition <= TERM_FALSE || !run->path)
        return;
    Term reached = term_and(run->terms, run->scan.loops_ended, run->path->guard);
    Term fault = term_and(run->terms, reached, run_assume_path(run, condition));
    if (fault != TERM_FALSE)
        PUSH(run->arena, run->scan.faults, fault);
}

// What pointers can reach lies in the lower half of the keys, and is forgotten all at once.
static uint32_t key_of(const Run *run, const TermCell *cell) {
    return cell->id | (executor_is_private(run->executor, cell) ? STATE_UPPER_HALF : 0);
}

const TermCell *run_cell_of_key(const Run *run, uint32_t key) {
    return run->cells->all.items[key % STATE_UPPER_HALF];
}

// An unknown string is no longer than its variable.
static Term as_held(Run *run, Term unknown, const TermCell *cell) {
    if (!sort_is(cell->sort, CLASS_STRING))
        return unknown;
    const Type *type = executor_find(run->executor, &run->scan, cell).type;
    return type ? term_cut(run->terms, unknown, type_string_length(type)) : unknown;
}

// For a choice between two memories, the result is the same choice between the cell's values in
// each.
static Term recall(Run *run, Term memory, const TermCell *cell, uint32_t depth) {
    TermNode node = term_node(run->terms, memory);
    if (node.op == TERM_SYMBOL && !node.operands[0])
        return as_held(run, term_symbol(run->terms, cell), cell);
    if (node.op != TERM_IF || !depth)
        return as_held(run, run_result(run, memory, cell->id, cell->sort), cell);
    uint64_t key = (uint64_t)memory << 32 | cell->id;
    const MapValue *known = map_find(&run->recalled, key);
    if (known)
        return (Term)known->number;
    run_spend(run, 1);
    Term then = recall(run, node.operands[1], cell, depth - 1);
    Term otherwise = recall(run, node.operands[2], cell, depth - 1);
    Term value = term_if(run->terms, node.operands[0], then, otherwise);
    map_slot(run->arena, &run->recalled, key)->number = value;
    return value;
}

Term run_recall(Run *run, Term memory, const TermCell *cell) {
    return recall(run, memory, cell, DEEPEST_RECALL);
}

Term run_get(Run *run, State state, const TermCell *cell) {
    uint32_t key = key_of(run, cell);
    Term value = state_get(&run->states, state, key);
    if (value)
        return value;
    Term memory =
        key < STATE_UPPER_HALF ? state_get(&run->states, state, ROOT_MEMORY | STATE_UPPER_HALF) : 0;
    return memory ? run_recall(run, memory, cell)
                  : as_held(run, term_symbol(run->terms, cell), cell);
}

void run_set(Run *run, State *state, const TermCell *cell, Term value) {
    state_set(&run->states, state, key_of(run, cell), value);
}

Term scan_value(const Scan *scan, const TermCell *cell) {
    return run_get(scan->run, scan->run->state, cell);
}

void scan_assign(Scan *scan, const TermCell *cell, Term value) {
    run_set(scan->run, &scan->run->state, cell, value);
}

// In-outs that may alias are elements of one array for each type, at unknown indices.
static Lvalue shared_target(Run *run, Lvalue target, const Variable *pin) {
    const TermCell *targets = cell_root(run->cells, ROOT_TARGETS);
    const char *name = arena_format(run->arena, "(%s)", type_text(run->arena, target.type));
    const TermCell *all = cell_child(run->cells, targets, name, TYPE_VOID);
    Index *index = NEW(run->arena, Index);
    index->term = term_symbol(run->terms, cell_child(run->cells, all, pin->name->text, TYPE_LINT));
    target.cell = cell_child(run->cells, all, NULL, cell_kind_of(target.type));
    target.index = index;
    return target;
}

static void bind_in_outs(Run *run, const Frame *frame, const Pou *pou) {
    const TermCell *targets = cell_root(run->cells, ROOT_TARGETS);
    EACH (each, pou->scope.variables) {
        const Variable *pin = *each;
        if (pin->section != SECTION_IN_OUT)
            continue;
        Lvalue target = {.cell = executor_child(run->executor, targets, pin),
                         .type = type_resolve(pin->type),
                         .may_be_derived = true};
        if (run->options.in_outs_may_alias)
            target = shared_target(run, target, pin);
        run_store(run, lvalue_of_variable(run, frame, pin), lvalue_address(run, target));
    }
}

static void run_root(Run *run, const Pou *pou) {
    const Pou *unit = pou_unit(pou);
    Frame frame = {.pou = pou,
                   .plan = executor_plan(run->executor, pou),
                   .self = {.cell = run->scan.self, .type = unit->type, .may_be_derived = true}};
    frame_initialise(run, &frame, true);
    for (const Pou *owner = unit; owner; owner = owner->base)
        bind_in_outs(run, &frame, owner);
    if (pou != unit)
        bind_in_outs(run, &frame, pou);
    frame_run(run, &frame);
}

Scan *scan_pou(Executor *executor, Arena *arena, const Pou *pou, const ScanOptions *options) {
    Run *run = NEW(arena, Run);
    *run = (Run){.arena = arena,
                 .executor = executor,
                 .terms = executor->terms,
                 .cells = &executor->terms->cells,
                 .options = *options,
                 .path = NEW(arena, Path),
                 .steps_left = LEAST_STEPS + (int64_t)STEPS_PER_QUAD * pou->body.quads.count};
    if (options->most_steps)
        run->steps_left = options->most_steps;
    run->path->guard = run->path->literal = TERM_TRUE;
    run->state = states_start(&run->states, arena);
    const char *name = options->name ? options->name : pou_unit(pou)->name->text;
    const TermCell *self =
        cell_child(run->cells, cell_root(run->cells, ROOT_UNITS), name, TYPE_VOID);
    run->scan = (Scan){
        .pou = pou, .self = self, .unfinished = TERM_FALSE, .loops_ended = TERM_TRUE, .run = run};
    run_root(run, pou);
    state_differences(&run->states, (State){0}, run->state, &run->keys);
    EACH (key, run->keys)
        PUSH(arena, run->scan.written, run_cell_of_key(run, *key));
    return &run->scan;
}
