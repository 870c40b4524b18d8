// When the rows of a test come, and what a bench can rely on although it cannot count scans.
//
// `plcc run` makes one scan for each row. A bench holds a row for a time, in which the PLC scans
// as often as it can. So where rows are held, two more PLCs play along: a fast one, which settles
// at once and never misses a deadline, and a slow one, which makes three scans in a row's time.
// Only what all three agree on is expected.
#include "analysis/testing/bench.h"

enum {
    // In rows. A fast PLC starts a timer some rows sooner if a chain of steps leads up to it.
    MARGIN_BEFORE = 4,
    MARGIN_AFTER = 1,
    MOST_FAST_SCANS = 12, // at one moment
    MOST_DEADLINES = 256, // between two rows
    SLOW_SCANS = 3
};

int64_t timing_row_length(const TestOptions *options) {
    return options->hold ? options->hold : SCAN_TIME;
}

int64_t timing_resolution(const TestOptions *options) {
    return options->hold ? (MARGIN_BEFORE + MARGIN_AFTER) * options->hold : MILLISECOND;
}

static int64_t beside(const TestOptions *options, int64_t deadline, int side) {
    if (!options->hold)
        return deadline + side * MILLISECOND;
    return deadline + (side < 0 ? -MARGIN_BEFORE : MARGIN_AFTER) * options->hold;
}

int64_t timing_of(Bench *bench, const Standing *standing, Cue cue) {
    const TestOptions *options = &bench->options;
    int64_t usual = standing->clock + timing_row_length(options);
    if (cue.wait == WAIT_ONE_ROW)
        return usual;
    Times deadlines = (cue.wait == WAIT_DISTANT ? rig_distant_deadlines : rig_deadlines)(
        &bench->rig, standing->states, standing->inputs, standing->clock);
    int64_t time = standing->clock + cue.amount;
    if (cue.wait != WAIT_PAUSE && !deadlines.count)
        return usual;
    if (cue.wait != WAIT_PAUSE)
        time = beside(options,
                      cue.amount < deadlines.count ? deadlines.items[cue.amount] : LAST(deadlines),
                      cue.side);
    else if (deadlines.count && time >= beside(options, deadlines.items[0], -1))
        time = beside(options, deadlines.items[0], -1);
    int64_t earliest = options->hold ? usual : standing->clock + MILLISECOND;
    return time > earliest ? time : earliest;
}

bool timing_has_settled(Bench *bench, const Standing *standing) {
    rig_restore(&bench->rig, standing->states);
    return rig_scan(&bench->rig, standing->inputs, standing->clock) &&
           rig_is_in(&bench->rig, standing->states);
}

static void doubt_differences(Bench *bench) {
    rig_fingerprint_outputs(&bench->rig, bench->other_outputs);
    for (uint32_t i = 0; i < bench->rig.outputs.count; i++)
        bench->is_certain[i] &= bench->outputs[i] == bench->other_outputs[i];
}

// Scans until nothing changes any more.
static bool settle(Bench *bench, uint8_t *state, const Scalar *inputs, int64_t clock,
                   bool is_compared) {
    Rig *rig = &bench->rig;
    rig_restore(rig, state);
    for (uint32_t scan = 0; scan < MOST_FAST_SCANS; scan++) {
        if (!rig_scan(rig, inputs, clock))
            return false;
        if (is_compared)
            doubt_differences(bench);
        if (rig_is_in(rig, state))
            break;
        rig_save(rig, state);
    }
    return true;
}

static bool play_fast(Bench *bench, const Standing *standing, uint8_t *state, const Scalar *inputs,
                      int64_t clock) {
    int64_t now = standing->clock;
    for (uint32_t i = 0; i < MOST_DEADLINES && now && !standing->restarts; i++) {
        Times deadlines = rig_deadlines(&bench->rig, state, standing->inputs, now);
        if (!deadlines.count || deadlines.items[0] > clock)
            break;
        now = deadlines.items[0];
        if (!settle(bench, state, standing->inputs, now, false))
            return false;
    }
    return settle(bench, state, inputs, clock, true);
}

static bool play_slow(Bench *bench, uint8_t *state, const Scalar *inputs, int64_t clock) {
    rig_restore(&bench->rig, state);
    for (int64_t scan = 1; scan <= SLOW_SCANS; scan++) {
        if (!rig_scan(&bench->rig, inputs, clock + bench->options.hold * scan / SLOW_SCANS - 1))
            return false;
        doubt_differences(bench);
    }
    rig_save(&bench->rig, state);
    return true;
}

bool timing_compare(Bench *bench, Standing *standing, const Scalar *inputs, int64_t clock) {
    uint8_t *fast = standing->states + bench->rig.state_size;
    return play_fast(bench, standing, fast, inputs, clock) &&
           play_slow(bench, fast + bench->rig.state_size, inputs, clock);
}
