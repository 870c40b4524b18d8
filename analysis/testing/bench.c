// Plays rows on the program and on its shadows.
#include "analysis/testing/bench.h"

#include <string.h>

enum {
    MOST_SETTLING_ROWS = 8,
    // A scan with a slip that takes so much longer than the program's own is taken to hang.
    WATCHDOG_FACTOR = 16,
    WATCHDOG_SPARE = 4096,
    LONGEST_SCAN = 10 * 1000 * 1000, // steps; a bench has no use for inputs that take longer
    WORK_PER_SLIP = 8                // to see whether it is provoked
};

// Marks start as TRUE, so that reaching one makes no difference between two states.
static void set_marks(Bench *bench) {
    Runtime *runtime = bench->rig.runtime;
    EACH (mark, bench->coverage->marks)
        runtime_set(runtime, runtime_variable(runtime, mark->variable), (Scalar){.bits = 1});
}

bool bench_open(Bench *bench, Coverage *coverage, const Pou *pou, const Wiring *wiring,
                const TestOptions *options) {
    *bench = (Bench){.options = *options, .coverage = coverage};
    Rig *rig = &bench->rig;
    Arena *arena = &bench->arena;
    slips_separate_uses(coverage->project);
    if (!rig_open(rig, coverage->project, pou, wiring))
        return false;
    runtime_set_watchdog(rig->runtime, LONGEST_SCAN);
    set_marks(bench);
    bench->slips = slips_seed(coverage, rig, timing_resolution(options));
    size_t states = options->hold ? HELD_STATES : 1;
    bench->standing_size = sizeof(Standing) + states * rig->state_size;
    bench->start = arena_allocate(arena, bench->standing_size);
    bench->start->inputs = rig->initial_inputs;
    for (size_t i = 0; i < states; i++)
        rig_save(rig, bench->start->states + i * rig->state_size);
    for (uint32_t i = 0; i < rig->inputs.count; i++)
        bench->start->defaults |= rig_has_default(rig, i) ? UINT64_C(1) << i : 0;
    bench->slipped_inputs = NEW_ARRAY(arena, Scalar, rig->inputs.count + 1);
    bench->before = arena_allocate(arena, rig->state_size);
    bench->outputs = NEW_ARRAY(arena, uint64_t, rig->outputs.count + 1);
    bench->other_outputs = NEW_ARRAY(arena, uint64_t, rig->outputs.count + 1);
    bench->is_certain = NEW_ARRAY(arena, bool, rig->outputs.count + 1);
    return true;
}

void bench_close(Bench *bench) {
    rig_close(&bench->rig);
    arena_free(&bench->slips.arena);
    arena_free(&bench->arena);
}

Standing *bench_copy_standing(Bench *bench, const Standing *standing) {
    return arena_copy(&bench->arena, standing, bench->standing_size);
}

static bool is_open(const Bench *bench, const Slip *slip) {
    return !slip->is_caught && (slip->topic & bench->topics);
}

uint32_t bench_count_open(const Bench *bench, unsigned topics) {
    uint32_t count = 0;
    EACH (slip, bench->slips.all)
        count += is_open(bench, *slip) && ((*slip)->topic & topics);
    return count;
}

// Shadows

static void add_shadow(Bench *bench, Take *take, Slip *slip, const uint8_t *state) {
    size_t size = bench->rig.state_size;
    uint8_t *copy =
        bench->free_states.count ? POP(bench->free_states) : arena_allocate(&bench->arena, size);
    PUSH(&bench->arena, take->shadows, (Shadow){slip, memcpy(copy, state, size)});
}

void take_drop_shadows(Bench *bench, Take *take) {
    while (take->shadows.count)
        PUSH(&bench->arena, bench->free_states, POP(take->shadows).state);
}

void take_reset(Bench *bench, Take *take, const Standing *standing) {
    take_drop_shadows(bench, take);
    take->caught.count = 0;
    memcpy(take->standing, standing, bench->standing_size);
}

void take_restart(Bench *bench, Take *take) {
    int64_t clock = take->standing->clock;
    take_reset(bench, take, bench->start);
    take->standing->clock = clock;
    take->standing->restarts = clock > 0;
}

void take_copy_shadow(Bench *bench, Take *take, const Take *other) {
    EACH (shadow, other->shadows)
        if (shadow->slip == take->only)
            add_shadow(bench, take, shadow->slip, shadow->state);
}

static void note_caught(Bench *bench, Take *take, Slip *slip) {
    PUSH(&bench->arena, take->caught, slip);
    slip->is_caught |= take->is_final;
}

static Scalar apply_slip(const Inspection *inspection, Scalar value, void *context) {
    const Bench *bench = context;
    return slip_apply(&bench->slips, bench->applied, inspection, value);
}

static bool outputs_differ(Bench *bench) {
    rig_fingerprint_outputs(&bench->rig, bench->other_outputs);
    for (uint32_t i = 0; i < bench->rig.outputs.count; i++)
        if (bench->is_certain[i] && bench->outputs[i] != bench->other_outputs[i])
            return true;
    return false;
}

// Returns the inputs to scan with.
static const Scalar *put_slip_in(Bench *bench, const Slip *slip, const Standing *standing) {
    Rig *rig = &bench->rig;
    bench->applied = slip;
    rig->inspector =
        (Inspector){.altered = slip->pou ? body_quad(&slip->pou->body, slip->value) : NULL,
                    .alter = apply_slip,
                    .context = bench};
    if (slip->pou || !(standing->defaults >> slip->value & 1))
        return standing->inputs;
    Scalar *inputs =
        memcpy(bench->slipped_inputs, standing->inputs, rig->inputs.count * sizeof(Scalar));
    inputs[slip->value] =
        slip_shift(slip, rig->inputs.items[slip->value].cell.type, inputs[slip->value]);
    return inputs;
}

// Returns whether the shadow is still needed.
static bool scan_shadow(Bench *bench, Take *take, const Shadow *shadow) {
    Rig *rig = &bench->rig;
    Slip *slip = shadow->slip;
    const Scalar *inputs = put_slip_in(bench, slip, take->standing);
    rig_restore(rig, shadow->state);
    if (!rig_scan(rig, inputs, take->standing->clock) || outputs_differ(bench)) {
        note_caught(bench, take, slip);
        return false;
    }
    rig_save(rig, shadow->state);
    return !rig_is_in(rig, take->standing->states);
}

static void scan_shadows(Bench *bench, Take *take, uint64_t steps) {
    uint32_t kept = 0;
    runtime_set_watchdog(bench->rig.runtime, steps * WATCHDOG_FACTOR + WATCHDOG_SPARE);
    EACH (shadow, take->shadows)
        if (!shadow->slip->is_caught && scan_shadow(bench, take, shadow))
            take->shadows.items[kept++] = *shadow;
        else
            PUSH(&bench->arena, bench->free_states, shadow->state);
    take->shadows.count = kept;
    runtime_set_watchdog(bench->rig.runtime, LONGEST_SCAN);
    bench->rig.inspector = (Inspector){0};
}

// The program's own scan

static bool is_wanted(const Bench *bench, const Take *take, const Slip *slip) {
    return is_open(bench, slip) && (!take->only || take->only == slip);
}

static void check_slip(Bench *bench, Slip *slip, const Inspection *inspection) {
    bench->rig.work += WORK_PER_SLIP;
    if (slip->busy_in != bench->scans && slip_is_provoked(&bench->slips, slip, inspection)) {
        slip->busy_in = bench->scans;
        PUSH(&bench->arena, bench->provoked, slip);
    }
}

// Slips that have been caught are taken out of the block's list on the way.
static void find_provoked(const Inspection *inspection, BlockId block, void *context) {
    Bench *bench = context;
    const Take *take = bench->take;
    SlipList *lists = bench->slips.sites[inspection->pou->id].by_block;
    if (take->watch_block)
        take->watch_block(inspection, block, take->context);
    if (take->is_final)
        coverage_count_block(inspection, block, bench->coverage);
    if (!lists)
        return;
    uint32_t kept = 0;
    EACH (slip, lists[block]) {
        if ((*slip)->is_caught)
            continue;
        lists[block].items[kept++] = *slip;
        if (is_wanted(bench, take, *slip))
            check_slip(bench, *slip, inspection);
    }
    lists[block].count = kept;
}

// An input keeps its default until a row changes it, or the program does.
static void follow_defaults(Bench *bench, Take *take, const Scalar *inputs) {
    Rig *rig = &bench->rig;
    uint64_t *defaults = &take->standing->defaults;
    for (uint32_t i = 0; i < MOST_DEFAULTS && *defaults >> i; i++)
        if (inputs[i].bits != rig->initial_inputs[i].bits ||
            runtime_get(rig->runtime, rig->inputs.items[i].cell).bits != inputs[i].bits)
            *defaults &= ~(UINT64_C(1) << i);
    EACH (each, bench->slips.of_defaults) {
        Slip *slip = *each;
        if ((*defaults >> slip->value & 1) && slip->busy_in != bench->scans &&
            is_wanted(bench, take, slip))
            PUSH(&bench->arena, bench->provoked, slip);
    }
}

static bool scan_program(Bench *bench, Take *take, const Scalar *inputs, int64_t clock) {
    Rig *rig = &bench->rig;
    bench->scans++;
    bench->take = take;
    bench->provoked.count = 0;
    EACH (shadow, take->shadows)
        shadow->slip->busy_in = bench->scans;
    memcpy(bench->before, take->standing->states, rig->state_size);
    rig_restore(rig, bench->before);
    follow_defaults(bench, take, inputs);
    rig->inspector = (Inspector){.leave_block = find_provoked, .context = bench};
    bool is_done = rig_scan(rig, inputs, clock);
    rig->inspector = (Inspector){0};
    rig_save(rig, take->standing->states);
    rig_fingerprint_outputs(rig, bench->outputs);
    return is_done;
}

static void follow_provoked(Bench *bench, Take *take) {
    EACH (each, bench->provoked) {
        Slip *slip = *each;
        if (slip->kind == SLIP_MARK)
            note_caught(bench, take, slip);
        else if (!take->is_worth_following || take->is_worth_following(slip, take->context))
            add_shadow(bench, take, slip, bench->before);
    }
}

static void record(Bench *bench, Take *take, const Scalar *inputs, int64_t clock, bool is_checked) {
    rig_restore(&bench->rig, take->standing->states);
    script_add_row(take->script, &bench->rig,
                   (ScriptRow){clock, take->standing->restarts, .inputs = inputs,
                               .defaults = take->standing->defaults, .is_settling = !is_checked},
                   bench->is_certain);
    for (uint32_t i = 0; i < bench->rig.outputs.count; i++)
        bench->expects_something |= bench->is_certain[i];
}

static bool play_row(Bench *bench, Take *take, const Scalar *inputs, int64_t clock,
                     bool is_checked) {
    Standing *standing = take->standing;
    if (!scan_program(bench, take, inputs, clock))
        return false;
    uint64_t steps = runtime_steps_taken(bench->rig.runtime);
    memset(bench->is_certain, is_checked, bench->rig.outputs.count);
    if (bench->options.hold && !timing_compare(bench, standing, inputs, clock))
        return false;
    if (take->script)
        record(bench, take, inputs, clock, is_checked);
    standing->clock = clock;
    standing->inputs = inputs;
    standing->restarts = false;
    follow_provoked(bench, take);
    scan_shadows(bench, take, steps);
    return true;
}

bool take_replay(Bench *bench, Take *take, const ScriptRow *row) {
    if (row->restarts)
        take_restart(bench, take);
    take->standing->defaults = row->defaults;
    bool is_done = play_row(bench, take, row->inputs, row->clock, !row->is_settling);
    take->standing->clock = row->clock;
    return is_done;
}

// Cues

// The outputs are checked in one more row, once the program has settled or was given up on.
static bool hold(Bench *bench, Take *take, const Scalar *inputs, int64_t clock) {
    for (uint32_t row = 0; row < MOST_SETTLING_ROWS; row++) {
        if (!play_row(bench, take, inputs, clock, false))
            return false;
        clock += bench->options.hold;
        if (timing_has_settled(bench, take->standing))
            break;
    }
    return play_row(bench, take, inputs, clock, true);
}

bool take_play(Bench *bench, Take *take, Cue cue) {
    if (bench->options.changes_one_input &&
        count_differences(take->standing->inputs, cue.inputs, bench->rig.inputs.count) > 1)
        return false;
    int64_t clock = timing_of(bench, take->standing, cue);
    if (clock > LATEST_TIME)
        return false;
    return bench->options.hold ? hold(bench, take, cue.inputs, clock)
                               : play_row(bench, take, cue.inputs, clock, true);
}
