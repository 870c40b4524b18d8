// Walks that are not left to chance. Each goes back to a place of the atlas, and tries there what a
// tester would: another input, a row just before the deadline, a value just beside the limit.
#include "analysis/testing/walk.h"

enum {
    ROWS_TO_SHOW = 3 // from a timer or a limit through a step to an output
};

static const Scalar *inputs_with(Bench *bench, const Scalar *inputs, uint32_t index, Scalar value) {
    Scalar *changed = arena_copy(&bench->arena, inputs, bench->rig.inputs.count * sizeof(Scalar));
    rig_change_input(&bench->rig, changed, index, value);
    return changed;
}

// Plays cues from `origin`, which is where the trail leads, and then holds the inputs for some rows
// if a slip may yet show.
static void try_from_origin(TestSearch *search, const Trail *trail, const Cue *cues,
                            uint32_t count) {
    take_reset(&search->bench, &search->walk, search->origin.standing);
    search->is_charting = true;
    for (uint32_t i = 0; i < count || (search->walk.shadows.count && i < count + ROWS_TO_SHOW);
         i++) {
        trail =
            search_step(search, trail, i < count ? cues[i] : (Cue){.inputs = trail->cue.inputs});
        if (!trail)
            return;
        search_add_catches(search, trail);
    }
}

// Plays the cue from `origin` once for each BOOL input, with that one flipped.
static void flip_each_input(TestSearch *search, const Trail *trail, Cue cue) {
    Bench *bench = &search->bench;
    const Scalar *inputs = cue.inputs;
    for (uint32_t i = 0; i < bench->rig.inputs.count; i++)
        if (bench->rig.inputs.items[i].cell.type->kind == TYPE_BOOL) {
            cue.inputs = inputs_with(bench, inputs, i, (Scalar){.bits = !inputs[i].bits});
            try_from_origin(search, trail, &cue, 1);
        }
}

// Puts `origin` where the trail was before its last cue.
static void go_back(TestSearch *search, const Trail *trail) {
    Cues way = trail->before ? search_cues_of(search, trail->before) : (Cues){0};
    take_reset(&search->bench, &search->origin, search->bench.start);
    EACH (cue, way)
        take_play(&search->bench, &search->origin, *cue);
}

// A row just before the deadline shows a timer that is too short, and those after it one that is
// too long.
static void straddle_deadline(TestSearch *search, const Trail *wait) {
    const Cue cues[] = {{wait->cue.inputs, WAIT_DEADLINE, -1, wait->cue.amount},
                        {wait->cue.inputs, WAIT_DEADLINE, .side = wait->cue.side > 0}};
    go_back(search, wait);
    try_from_origin(search, wait->before, cues, COUNT_OF(cues));
}

// The comparison is `gap` from its limit. Nothing tells which input it reads, or on which side.
static void straddle_limit(TestSearch *search, const Trail *trail, double gap) {
    Bench *bench = &search->bench;
    const double moves[] = {gap - 1, gap, gap + 1, 1 - gap, -gap, -1 - gap};
    go_back(search, trail);
    for (uint32_t i = 0; i < bench->rig.inputs.count && search_has_budget(search); i++) {
        const RigPort *port = &bench->rig.inputs.items[i];
        if (!type_is(port->cell.type, CLASS_WHOLE))
            continue;
        double number = scalar_as_number(port->cell.type, trail->cue.inputs[i]);
        for (size_t k = 0; k < COUNT_OF(moves); k++) {
            Cue cue = trail->cue;
            cue.inputs =
                inputs_with(bench, cue.inputs, i, port_value_near(port, number + moves[k]));
            try_from_origin(search, trail->before, &cue, 1);
        }
    }
}

// Shows that each input of a guard matters. Only the slips that a flip provokes are followed, and
// not the many that the cue provokes as it is.
static void straddle_guard(TestSearch *search, const Trail *trail) {
    go_back(search, trail);
    search->aim = 0;
    try_from_origin(search, trail->before, &trail->cue, 1);
    Slips *slips = &search->bench.slips;
    EACH (slip, slips->all)
        (*slip)->is_set_aside = (*slip)->busy_in == search->bench.scans;
    search->aim = TOPIC_LOGIC;
    flip_each_input(search, trail->before, trail->cue);
    EACH (slip, slips->all)
        (*slip)->is_set_aside = false;
}

// Chance hardly meets a condition on a dozen inputs. But each longer part of it that is TRUE is a
// landmark, so flipping the inputs at each new place climbs up to the whole.
bool aim_at_news(TestSearch *search) {
    Atlas *atlas = &search->atlas;
    if (atlas->new_places.count) {
        Place place = atlas->landmarks.items[POP(atlas->new_places)];
        take_reset(&search->bench, &search->origin, place.standing);
        flip_each_input(search, place.trail, (Cue){.inputs = place.standing->inputs});
    } else if (atlas->new_limits.count) {
        Place place = atlas->landmarks.items[POP(atlas->new_limits)];
        straddle_limit(search, place.trail, place.gap);
    } else {
        return false;
    }
    return true;
}

// The cue that waits for a deadline, if the trail ends with it or soon after it.
static const Trail *recent_wait(const Trail *trail) {
    for (uint32_t i = 0; trail && i < ROWS_TO_SHOW; i++, trail = trail->before)
        if (trail->cue.wait == WAIT_DEADLINE)
            return trail;
    return NULL;
}

static bool takes_aim(TestSearch *search, SlipTopic topic) {
    search->aim = topic;
    return bench_count_open(&search->bench, topic) > 0;
}

// A preset is used in every scan, so a random walk soon follows its slips only rarely. And a limit
// may be tested in just one scan of a long sequence.
void aim_at_limits(TestSearch *search) {
    Map is_straddled = {0};
    search->pursuit = &search->aiming;
    const Trail *last = NULL;
    uint32_t count = search->atlas.landmarks.count;
    for (uint32_t i = 0; i < count && search_has_budget(search); i++) {
        Place place = search->atlas.landmarks.items[i];
        const Trail *wait = recent_wait(place.trail);
        if (wait && !map_get(&is_straddled, wait) && takes_aim(search, TOPIC_TIMES)) {
            map_put(&search->bench.arena, &is_straddled, wait, wait);
            straddle_deadline(search, wait);
        }
        if (place.gap >= 1 && takes_aim(search, TOPIC_NUMBERS))
            straddle_limit(search, place.trail, place.gap);
        if (place.trail != last && search_has_many_inputs(search) && takes_aim(search, TOPIC_LOGIC))
            straddle_guard(search, place.trail);
        last = place.trail;
    }
}

void aim_past_step_times(TestSearch *search) {
    Rig *rig = &search->bench.rig;
    search->pursuit = &search->aiming;
    const Trail *last = NULL;
    uint32_t count = search->atlas.landmarks.count;
    for (uint32_t i = 0; i < count && search_has_budget(search); i++) {
        Place place = search->atlas.landmarks.items[i];
        const Standing *standing = place.standing;
        if (place.trail != last && takes_aim(search, TOPIC_TIMES) &&
            rig_distant_deadlines(rig, standing->states, standing->inputs, standing->clock).count) {
            take_reset(&search->bench, &search->origin, standing);
            try_from_origin(search, place.trail, &(Cue){standing->inputs, WAIT_DISTANT, .side = 1},
                            1);
        }
        last = place.trail;
    }
}
