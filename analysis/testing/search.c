// Walks at random from the end of the script and from the places of the atlas, and shares out the
// budget.
#include "analysis/testing/walk.h"

#include <math.h>

enum {
    // In the watchdog's steps, so that the same program always gets the same test.
    USUAL_WORK = 600 * 1000 * 1000,
    SLIPS_OF_USUAL_WORK = 1000, // a program with more is large, and gets more in proportion
    MOST_SLIPS_PAID = 4000,
    PATIENCE = 400, // scans without progress, for each doubling of the open slips
    LONGEST_TRAIL = 12000,
    MOST_SHADOWS = 48, // of a walk
    FREE_TRIES = 48,   // after which a slip is followed less and less often
};

static void watch_block(const Inspection *inspection, BlockId block, void *context) {
    TestSearch *search = context;
    if (search->is_charting)
        atlas_watch_block(&search->atlas, inspection, block);
}

// A slip that is provoked all the time and never caught may make no difference at all.
static bool is_worth_following(Slip *slip, void *context) {
    TestSearch *search = context;
    if (search->pursuit == &search->aiming)
        return (slip->topic & search->aim) && !slip->is_set_aside;
    if (search->pursuit != &search->hunting)
        return false;
    slip->tries += slip->tries < UINT32_MAX / 2;
    return search->walk.shadows.count < MOST_SHADOWS &&
           (search->atlas.sightings.count || dice_below(&search->dice, slip->tries) < FREE_TRIES);
}

static bool follows_none(Slip *, void *) {
    return false;
}

static const Trail *extend(TestSearch *search, const Trail *trail, Cue cue) {
    Trail longer = {trail, cue, trail ? trail->length + 1 : 1};
    return arena_copy(&search->bench.arena, &longer, sizeof longer);
}

Cues search_cues_of(TestSearch *search, const Trail *trail) {
    RESERVE(&search->bench.arena, search->steps, trail->length);
    search->steps.count = trail->length;
    for (; trail; trail = trail->before)
        search->steps.items[trail->length - 1] = trail->cue;
    return search->steps;
}

static void note_progress(TestSearch *search) {
    search->scouting.last_progress = search->scouting.scans;
    search->hunting.last_progress = search->hunting.scans;
}

const Trail *search_step(TestSearch *search, const Trail *trail, Cue cue) {
    atlas_forget(&search->atlas);
    search->pursuit->scans++;
    if (!take_play(&search->bench, &search->walk, cue))
        return NULL;
    trail = extend(search, trail, cue);
    if (search->is_charting && trail->length < LONGEST_TRAIL &&
        atlas_note(&search->atlas, trail, search->walk.standing)) {
        note_progress(search);
        search->steps_left += 2;
    }
    return trail;
}

bool search_add_catches(TestSearch *search, const Trail *trail) {
    SlipList caught = search->walk.caught;
    uint64_t before = search->bench.rig.work;
    EACH (slip, caught)
        if (!(*slip)->is_caught && (search_has_budget(search) || (*slip)->kind == SLIP_MARK))
            search_add_to_script(search, *slip, search_cues_of(search, trail), search->is_charting);
    search->walk.caught.count = 0;
    search->adding += search->bench.rig.work - before;
    return caught.count;
}

// A quarter of the walks repeat their last two cues for as long as that leads somewhere new,
// which is how a counter gets to its limit. Some others hurry, so that several rows fall within
// even the shortest timer.
static void walk_on(TestSearch *search, const Trail *trail) {
    Take *walk = &search->walk;
    bool repeats = dice_below(&search->dice, 4) == 0;
    bool hurries = search->bench.rig.uses_clock && !search->bench.options.hold &&
                   dice_below(&search->dice, 8) == 0;
    search->steps_left = 1 + dice_below(&search->dice, LONGEST_WALK);
    for (; search->steps_left && search_has_budget(search); search->steps_left--) {
        const Trail *earlier = trail ? trail->before : NULL;
        const Scalar *inputs = earlier ? earlier->cue.inputs : walk->standing->inputs;
        Cue cue =
            repeats && earlier ? earlier->cue : dice_cue(&search->dice, walk->standing, inputs);
        if (hurries)
            cue = (Cue){cue.inputs, WAIT_PAUSE, .amount = MILLISECOND};
        trail = search_step(search, trail, cue);
        if (!trail)
            return;
        if (search_add_catches(search, trail) && !search->is_charting)
            return;
    }
}

// Only walks from a cold start are charted, since the end of the script moves on.
static void walk_once(TestSearch *search) {
    search->is_charting = dice_below(&search->dice, 4) > 0;
    const Place *place = search->is_charting && dice_below(&search->dice, 8)
                             ? atlas_pick(&search->atlas, &search->dice)
                             : NULL;
    const Standing *standing = search->is_charting ? search->bench.start : search->end.standing;
    take_reset(&search->bench, &search->walk, place ? place->standing : standing);
    walk_on(search, place ? place->trail : NULL);
}

// Rows that were made elsewhere

// It waits for the last deadline that the row's own wait would pass.
static Cue cue_for(TestSearch *search, const ScriptRow *row, int64_t wait) {
    const Standing *standing = search->walk.standing;
    Cue cue = {.inputs = row->inputs};
    if (wait <= SCAN_TIME)
        return cue;
    Times deadlines =
        rig_deadlines(&search->bench.rig, standing->states, standing->inputs, standing->clock);
    for (uint32_t i = 0; i < deadlines.count && deadlines.items[i] - standing->clock <= wait; i++)
        cue = (Cue){row->inputs, WAIT_DEADLINE, deadlines.items[i] - standing->clock < wait, i};
    return cue;
}

static void scout_along(TestSearch *search, const Script *script, uint64_t most_work) {
    const Trail *trail = NULL;
    int64_t clock = 0;
    search->is_charting = true;
    search->pursuit = &search->scouting;
    for (uint32_t i = 0; i < script->rows.count && search->bench.rig.work < most_work; i++) {
        const ScriptRow *row = &script->rows.items[i];
        if (!trail || row->restarts) {
            take_reset(&search->bench, &search->walk, search->bench.start);
            trail = NULL;
        }
        trail = search_step(search, trail, cue_for(search, row, row->clock - clock));
        clock = row->clock;
        if (trail && search->end.script)
            search_add_catches(search, trail);
    }
}

void search_try(TestSearch *search, const Script *script) {
    scout_along(search, script, UINT64_MAX);
    search->most_work = search->bench.rig.work + USUAL_WORK / 4;
}

// In a long script, slips are followed only as far as a share of the budget goes.
static bool has_work_for_replay([[maybe_unused]] Slip *slip, void *context) {
    const TestSearch *search = context;
    return search->bench.rig.work < search->end_of_replay;
}

// Finds what the rows catch already, and leaves `end` after the last of them.
static void replay_rows(TestSearch *search, const Script *script, uint64_t work) {
    Bench *bench = &search->bench;
    Take *end = &search->end;
    Script *recorded = end->script;
    bool has_stopped = false;
    search->end_of_replay = bench->rig.work + work;
    take_reset(bench, end, bench->start);
    end->script = NULL;
    end->is_worth_following = has_work_for_replay;
    EACH (row, script->rows) {
        if (!has_work_for_replay(NULL, search))
            take_drop_shadows(bench, end);
        has_stopped |= !take_replay(bench, end, row);
    }
    if (has_stopped || !has_work_for_replay(NULL, search))
        take_restart(bench, end);
    end->is_worth_following = NULL;
    end->script = recorded;
}

static uint64_t budget_for(const Bench *bench) {
    uint64_t slips = bench->slips.all.count;
    if (slips <= SLIPS_OF_USUAL_WORK)
        return USUAL_WORK;
    return USUAL_WORK / SLIPS_OF_USUAL_WORK * (slips < MOST_SLIPS_PAID ? slips : MOST_SLIPS_PAID);
}

bool search_open(TestSearch *search, Coverage *coverage, const Pou *pou, const Wiring *wiring,
                 const TestOptions *options, Script *script) {
    *search = (TestSearch){.atlas.bench = &search->bench};
    Bench *bench = &search->bench;
    if (!bench_open(bench, coverage, pou, wiring, options))
        return false;
    search->most_work = budget_for(bench) / 2 > USUAL_WORK ? budget_for(bench) / 2 : USUAL_WORK;
    dice_start(&search->dice, bench, &bench->arena);
    bool is_large = bench->slips.all.count > SLIPS_OF_USUAL_WORK || search_has_many_inputs(search);
    bench->topics = is_large ? TOPIC_MARKS : TOPIC_ALL;
    search->end =
        (Take){bench_copy_standing(bench, bench->start), .is_final = true, .context = search};
    search->trial = (Take){.standing = bench_copy_standing(bench, bench->start)};
    search->origin =
        (Take){bench_copy_standing(bench, bench->start), .is_worth_following = follows_none};
    search->walk = (Take){.standing = bench_copy_standing(bench, bench->start),
                          .is_worth_following = is_worth_following,
                          .watch_block = watch_block,
                          .context = search};
    replay_rows(search, script, USUAL_WORK / 3);
    // A tour has been to every state, so the atlas starts with all that it sees.
    scout_along(search, script, USUAL_WORK / 2);
    search->end.script = script;
    return true;
}

static bool is_promising(const Pursuit *pursuit, uint64_t open_slips) {
    uint64_t patience = PATIENCE * (uint64_t)log2((double)open_slips * 2);
    return pursuit->scans < pursuit->last_progress + pursuit->last_progress / 2 + patience;
}

// NULL when neither is worth going on with.
static Pursuit *choose_pursuit(TestSearch *search) {
    uint64_t open = bench_count_open(&search->bench, TOPIC_ALL);
    if (!open)
        return NULL;
    bool hunts = search->bench.topics != TOPIC_MARKS && is_promising(&search->hunting, open);
    if (is_promising(&search->scouting, open) &&
        (!hunts || 3 * search->scouting.work < search->hunting.work))
        return &search->scouting;
    return hunts ? &search->hunting : NULL;
}

void search_run(TestSearch *search) {
    Bench *bench = &search->bench;
    while (search_has_budget(search) && (search->pursuit = choose_pursuit(search))) {
        uint64_t before = bench->rig.work;
        search->adding = 0;
        bool may_aim = search->pursuit == &search->scouting && search_has_many_inputs(search);
        if (!may_aim || !aim_at_news(search))
            walk_once(search);
        search->pursuit->work += bench->rig.work - before - search->adding;
        search->hunting.work += search->adding;
    }
    if (!search->end.script->rows.count)
        take_play(bench, &search->end, (Cue){.inputs = bench->start->inputs});
}

// Following a slip costs a scan for each row, and a large program has thousands in its logic. They
// would use up the budget before the search got far, so there the topics take turns.
static void run_by_topic(TestSearch *search) {
    static const SlipTopic topics[] = {TOPIC_TIMES, TOPIC_NUMBERS, TOPIC_LOGIC};
    Bench *bench = &search->bench;
    uint64_t end = bench->rig.work + budget_for(bench);
    for (size_t i = 0; i < COUNT_OF(topics) && bench->rig.work < end; i++) {
        uint64_t share = (end - bench->rig.work) / (COUNT_OF(topics) - i);
        uint64_t end_of_turn = bench->rig.work + share;
        bench->topics = TOPIC_MARKS | topics[i];
        replay_rows(search, search->end.script, share / 2);
        search->most_work = (bench->rig.work + end_of_turn) / 2;
        aim_at_limits(search);
        search->most_work = end_of_turn;
        search->hunting = search->scouting = (Pursuit){0};
        search_run(search);
        aim_at_limits(search);
    }
}

// Most walks soon change an input that has a default, and so tell nothing of that. These leave all
// such inputs alone, and start with an atlas of their own.
static void run_with_defaults(TestSearch *search) {
    Bench *bench = &search->bench;
    bench->topics = TOPIC_DEFAULTS;
    search->dice.frozen = bench->start->defaults;
    search->atlas = (Atlas){.bench = bench};
    search->hunting = search->scouting = (Pursuit){0};
    search->most_work = bench->rig.work + USUAL_WORK / 4;
    search_run(search);
    search->most_work += USUAL_WORK / 8;
    aim_at_limits(search);
}

// There are many of these, but the rows so far catch nearly all.
static void run_for_mixups(TestSearch *search) {
    Bench *bench = &search->bench;
    if (!slips_add_mixups(&bench->slips, &bench->rig))
        return;
    bench->topics = TOPIC_MIXUPS;
    replay_rows(search, search->end.script, USUAL_WORK / 16);
    search->hunting = (Pursuit){0};
    search->most_work = bench->rig.work + USUAL_WORK / 32;
    search_run(search);
}

void search_finish(TestSearch *search) {
    Bench *bench = &search->bench;
    search_run(search);
    if (bench->topics == TOPIC_MARKS) {
        run_by_topic(search);
    } else {
        search->most_work = bench->rig.work + USUAL_WORK / 4;
        aim_at_limits(search);
    }
    run_for_mixups(search);
    if (bench->options.sees_step_times && !bench->options.hold) {
        bench->topics = TOPIC_TIMES;
        search->most_work = bench->rig.work + USUAL_WORK / 16;
        aim_past_step_times(search);
    }
    run_with_defaults(search);
}

void search_close(TestSearch *search) {
    bench_close(&search->bench);
}
