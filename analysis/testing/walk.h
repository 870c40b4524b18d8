// What the files of a search share. search.h has their map.
#ifndef ANALYSIS_TESTING_WALK_H
#define ANALYSIS_TESTING_WALK_H

#include "analysis/testing/search.h"

enum {
    LONGEST_WALK = 24,
    MANY_INPUTS = 16 // too many to try their combinations by chance
};

static inline bool search_has_budget(const TestSearch *search) {
    return search->bench.rig.work < search->most_work;
}

static inline bool search_has_many_inputs(const TestSearch *search) {
    return search->bench.rig.inputs.count >= MANY_INPUTS;
}

// search.c
// Plays a cue in the walk. NULL if the program stopped.
const Trail *search_step(TestSearch *search, const Trail *trail, Cue cue);
// Returns whether the walk has just caught anything.
bool search_add_catches(TestSearch *search, const Trail *trail);
// Good until the next call.
Cues search_cues_of(TestSearch *search, const Trail *trail);

// additions.c
void search_add_to_script(TestSearch *search, Slip *slip, Cues cues, bool restarts);

// aiming.c
// Looks for further landmarks around one that is new. False if none is.
bool aim_at_news(TestSearch *search);
// Goes to both sides of each deadline, limit and guard that the atlas knows, for the topics that
// the bench looks for.
void aim_at_limits(TestSearch *search);
// Lets each step with a T last until that stops growing, after 49 days.
void aim_past_step_times(TestSearch *search);

#endif
