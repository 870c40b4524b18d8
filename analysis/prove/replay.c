// Sets and compares the two sides' variables in the interpreter.
#include "analysis/prove/replay.h"

#include <stdckdint.h>
#include <string.h>

enum {
    MOST_ELEMENTS = 4096, // of one array
    LEAST_WATCHDOG = 1000000,
    WATCHDOG_PER_QUAD = 100,
    WORK = 60000000 // in probes, steps and bytes of state
};

static Cell find_variable(Runtime *runtime, const Variable *variable) {
    Cell cell = runtime_variable(runtime, variable);
    if (cell.type || !variable->owner || !variable->owner->instance)
        return cell;
    return runtime_member(runtime, runtime_variable(runtime, variable->owner->instance), variable);
}

// The interpreter's cell for the probe's element of `cell`, found from its variable downwards.
static Cell resolve(const Replay *replay, uint32_t side, const PairProbe *probe,
                    const TermCell *cell) {
    Runtime *runtime = replay->runtimes[side];
    const Declared *declared = &probe->pair->declared[side];
    if (!declared->variable)
        return (Cell){0};
    if (cell == declared->cell)
        return find_variable(runtime, declared->variable);
    Cell whole = resolve(replay, side, probe, cell->parent);
    if (!whole.type || !cell->name)
        return runtime_element(runtime, whole,
                               whole.type ? probe->indices[cell->sort.rank - 1] : 0);
    if (name_is(cell->name, "(edge)"))
        return runtime_edge_memory(whole);
    const Names *names = &replay->comparison->prover->projects[side]->names;
    const Variable *member = type_member(whole.type, name_find(names, cell->name->text));
    return member ? runtime_member(runtime, whole, member) : (Cell){0};
}

static uint32_t shown_side(const PairProbe *probe) {
    return probe->cells[0].type ? 0 : 1;
}

static Scalar get(Replay *replay, uint32_t side, const PairProbe *probe) {
    return probe->cells[side].type ? runtime_get(replay->runtimes[side], probe->cells[side])
                                   : probe->shadow;
}

// A replacement should be refuted without the solver where that can be done, so its random runs
// favour the ends of an integer's range and the constants that the replacement itself names.
static void choose_favourites(Replay *replay, InputColumn *column) {
    const Type *type = column->type;
    for (uint64_t below = 0; type_is(type, CLASS_WHOLE) && below < 2; below++)
        PUSH(&replay->arena, column->favourites,
             type_wrap(type, (Scalar){.bits = (UINT64_C(1) << (type->bits - 1)) - below}));
    EACH (quad, replay->comparison->scans[1]->pou->body.quads)
        if (quad->op == OP_CONSTANT && quad->type->kind == type->kind &&
            !type_is(type, CLASS_BOOL | CLASS_ENUMERATION))
            PUSH(&replay->arena, column->favourites, quad->constant);
}

static void add_input(Replay *replay, PairProbe *probe, const Type *type) {
    InputColumn column = {pair_cell(probe->pair), probe->indices, type, .initial = probe->initial};
    if (replay->comparison->prover->relation == RELATION_REPLACEMENT)
        choose_favourites(replay, &column);
    PUSH(&replay->arena, replay->inputs, probe);
    PUSH(&replay->arena, replay->simulator.columns, column);
}

// Whether it tells the plant that a task is due. That is left TRUE, and the clock is stepped to
// fit.
static bool is_timing(const Replay *replay, const Pair *pair) {
    const Variable *variable = pair->declared[0].variable;
    return variable && variable->owner &&
           variable->owner == replay->comparison->prover->plants[0] &&
           variable->section == SECTION_INPUT;
}

// Moves the clock on to the time of a scan. False if it overflows.
static bool advance(const Replay *replay, const InputTrace *trace, uint32_t scan, int64_t *clock) {
    const Comparison *comparison = replay->comparison;
    int64_t period =
        scan && comparison_is_of_plant(comparison) ? comparison->prover->longest_period : 0;
    return !ckd_add(clock, *clock, trace->items[scan].delay) && !ckd_add(clock, *clock, period);
}

static void add_probe(Replay *replay, const Pair *pair, const int64_t *indices) {
    PairProbe *probe = NEW(&replay->arena, PairProbe);
    probe->pair = pair;
    probe->indices =
        arena_copy(&replay->arena, indices, pair_cell(pair)->sort.rank * sizeof(int64_t));
    for (uint32_t side = 0; side < SIDES; side++)
        probe->cells[side] = resolve(replay, side, probe, pair->cells[side]);
    const Type *type = probe->cells[shown_side(probe)].type;
    bool is_half_found = (pair->declared[0].variable && !probe->cells[0].type) ||
                         (pair->declared[1].variable && !probe->cells[1].type);
    // Pointers are left out, since the interpreter and the terms give them different values.
    if (!type || is_half_found || !type_is(type, CLASS_ELEMENTARY | CLASS_ENUMERATION))
        return;
    probe->initial = value_keep(&replay->arena, type, get(replay, shown_side(probe), probe));
    if (replay->sets_state ? pair_is_read(pair) : pair->is_input && !is_timing(replay, pair))
        add_input(replay, probe, type);
    if (pair->is_output)
        PUSH(&replay->arena, replay->outputs, probe);
}

// Adds a probe for each element of the pair.
static void add_probes(Replay *replay, const Pair *pair) {
    uint32_t side = pair_declared(pair) == &pair->declared[1];
    const TermCell *cell = pair->cells[side];
    const Comparison *comparison = replay->comparison;
    int64_t indices[UINT8_MAX];
    for (uint64_t element = 0; element < MOST_ELEMENTS; element++) {
        if (!executor_element(comparison->prover->executors[side], comparison->scans[side], cell,
                              element, indices) ||
            (replay->simulator.work_left -= 20) < 0)
            return;
        add_probe(replay, pair, indices);
    }
}

static bool start_side(Replay *replay, uint32_t side) {
    const Pou *pou = replay->comparison->scans[side]->pou;
    Project *project = replay->comparison->prover->projects[side];
    Runtime *runtime = replay->runtimes[side] =
        pou->owner || replay->comparison->prover->is_scout ? NULL : runtime_new(project, pou);
    if (!runtime) {
        replay->obstacle = OBSTACLE_CANNOT_RUN;
        replay->trouble = pou->owner ? "the interpreter cannot run a method or action by itself"
                                     : "the variables are too large for the interpreter";
        return false;
    }
    runtime_set_watchdog(runtime,
                         LEAST_WATCHDOG + (uint64_t)WATCHDOG_PER_QUAD * pou->body.quads.count);
    if (replay->comparison->prover->relation == RELATION_EQUIVALENCE)
        call_record_start(&replay->records[side], runtime, project,
                          replay->comparison->prover->projects[!side]);
    size_t size = 0;
    const uint8_t *state = runtime_state(runtime, &size);
    replay->snapshots[side] = arena_copy(&replay->arena, state, size);
    return true;
}

static bool differs(Replay *replay, const PairProbe *probe) {
    const Type *type = probe->cells[shown_side(probe)].type;
    return !values_agree(type, get(replay, 0, probe), get(replay, 1, probe));
}

static StopKind scan_side(Replay *replay, uint32_t side, const InputRow *row, int64_t clock) {
    Runtime *runtime = replay->runtimes[side];
    for (uint32_t i = 0; i < replay->inputs.count; i++) {
        PairProbe *probe = replay->inputs.items[i];
        probe->shadow = row->values[i];
        if (probe->cells[side].type)
            runtime_set(runtime, probe->cells[side], row->values[i]);
    }
    runtime_set_clock(runtime, clock);
    call_record_clear(&replay->records[side]);
    bool ends = runtime_scan(runtime);
    uint64_t steps = runtime_steps_taken(runtime);
    replay->simulator.work_left -=
        replay->inputs.count + replay->outputs.count + 20 + (int64_t)(steps / 3);
    replay->simulator.keeps_numbers_small |=
        steps > LEAST_WATCHDOG / 4 + (uint64_t)replay->comparison->scans[side]->steps;
    if (ends)
        return STOP_NONE;
    const Stop *stop = runtime_stop(runtime);
    if (stop->kind == STOP_OPAQUE)
        replay->obstacle = OBSTACLE_OPAQUE;
    if (stop->kind == STOP_WATCHDOG)
        replay->simulator.work_left -= LEAST_WATCHDOG;
    if (stop->kind != STOP_FAULT && !replay->trouble)
        replay->trouble = arena_format(&replay->comparison->prover->arena,
                                       "the interpreter stops: %s", stop->text);
    return stop->kind;
}

static void restore(Replay *replay) {
    for (uint32_t side = 0; side < SIDES; side++) {
        size_t size = 0;
        uint8_t *state = runtime_state(replay->runtimes[side], &size);
        memcpy(state, replay->snapshots[side], size);
        replay->simulator.work_left -= (int64_t)(size / 32);
    }
    EACH (probe, replay->outputs)
        (*probe)->shadow = (*probe)->initial;
}

static bool outputs_differ(Replay *replay) {
    EACH (probe, replay->outputs)
        if (differs(replay, *probe))
            return true;
    return false;
}

// A side that stops at a limit of the interpreter might have gone on, so that proves no difference.
// Only for a replacement is it worth reporting, since it is the sign of an endless loop.
static bool stops_differ(const Replay *replay) {
    const StopKind *stops = replay->stops;
    Relation relation = replay->comparison->prover->relation;
    if (stops[0])
        return stops[0] == STOP_FAULT && !stops[1] && relation == RELATION_EQUIVALENCE;
    return relation == RELATION_REPLACEMENT ? stops[1] != STOP_OPAQUE : stops[1] == STOP_FAULT;
}

static uint32_t run_trace(InputTrace trace, void *context) {
    Replay *replay = context;
    if (!replay->snapshots[1])
        return 0;
    restore(replay);
    int64_t clock = 0;
    for (uint32_t scan = 0; scan < trace.count; scan++) {
        if (!advance(replay, &trace, scan, &clock))
            return 0;
        StopKind *stops = replay->stops;
        for (uint32_t side = 0; side < SIDES; side++)
            stops[side] = scan_side(replay, side, &trace.items[scan], clock);
        if (stops[0] || stops[1])
            return stops_differ(replay) ? scan + 1 : 0;
        if (outputs_differ(replay) ||
            call_records_differ(replay->records, &replay->arena, &(Difference){0}))
            return scan + 1;
    }
    return 0;
}

void replay_start(Replay *replay, Comparison *comparison, bool sets_state) {
    *replay = (Replay){.comparison = comparison, .sets_state = sets_state};
    replay->simulator = (Simulator){.arena = &replay->arena, .run = run_trace, .context = replay};
    if (!start_side(replay, 0) || !start_side(replay, 1))
        return;
    replay->simulator.work_left = WORK;
    EACH (pair, comparison->pairs) {
        replay->simulator.uses_clock |= pair_cell(*pair)->id == ROOT_CLOCK;
        if (pair_declared(*pair)->variable && (pair_is_read(*pair) || (*pair)->is_output))
            add_probes(replay, *pair);
    }
}

void replay_finish(Replay *replay) {
    for (uint32_t side = 0; side < SIDES; side++) {
        runtime_free(replay->runtimes[side]);
        arena_free(&replay->records[side].arena);
    }
    arena_free(&replay->arena);
}

// A variable of another program is named with that program.
static const char *name_of_probe(const Replay *replay, Arena *arena, const PairProbe *probe) {
    uint32_t side = shown_side(probe);
    const TermCell *cell = probe->pair->cells[side];
    const Declared *declared = &probe->pair->declared[side];
    const TermCell *home = declared->cell->parent;
    Buffer name = {0};
    if (home->parent && home->parent->id == ROOT_UNITS &&
        home != replay->comparison->scans[side]->self)
        buffer_format(&name, "%s.", home->name->text);
    cell_write(&name, cell, probe->indices, cell->sort.rank);
    return buffer_finish(&name, arena);
}

static Difference describe_difference(Replay *replay, Arena *arena, const PairProbe *probe) {
    Difference difference = {.name = name_of_probe(replay, arena, probe),
                             .type = probe->cells[shown_side(probe)].type};
    for (uint32_t side = 0; side < SIDES; side++)
        difference.values[side] = value_keep(arena, difference.type, get(replay, side, probe));
    return difference;
}

static Stimulus describe_row(const Replay *replay, Arena *arena, const InputRow *row,
                             int64_t clock) {
    Stimulus stimulus = {.clock = clock};
    for (uint32_t i = 0; i < replay->inputs.count; i++) {
        const PairProbe *probe = replay->inputs.items[i];
        const Type *type = probe->cells[shown_side(probe)].type;
        Valuation setting = {name_of_probe(replay, arena, probe), type,
                             value_keep(arena, type, row->values[i]),
                             row->values[i].bits == probe->initial.bits,
                             probe->cells[0].type && probe->cells[1].type};
        PUSH(arena, stimulus.settings, setting);
    }
    return stimulus;
}

Judgement replay_refute(Replay *replay, InputTrace trace) {
    Arena *arena = &replay->comparison->prover->arena;
    replay->records[0].is_used = replay->records[1].is_used = false;
    run_trace(trace, replay);
    Counterexample example = {.uses_clock = replay->simulator.uses_clock,
                              .skips_opaque =
                                  replay->records[0].is_used || replay->records[1].is_used};
    int64_t clock = 0;
    for (uint32_t scan = 0; scan < trace.count && advance(replay, &trace, scan, &clock); scan++)
        PUSH(arena, example.scans, describe_row(replay, arena, &trace.items[scan], clock));
    if (replay->stops[0] || replay->stops[1]) {
        uint32_t side = replay->stops[1] != STOP_NONE;
        const char *stop = arena_format(arena, "%s", runtime_stop(replay->runtimes[side])->text);
        PUSH(arena, example.differences, (Difference){.stopped_side = side, .stop = stop});
    } else {
        Difference in_calls;
        if (call_records_differ(replay->records, arena, &in_calls))
            PUSH(arena, example.differences, in_calls);
        EACH (probe, replay->outputs)
            if (differs(replay, *probe))
                PUSH(arena, example.differences, describe_difference(replay, arena, *probe));
    }
    return (Judgement){.verdict = VERDICT_REFUTED, .counterexample = example};
}
