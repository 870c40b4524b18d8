// What the parts of a chart's review share.
#ifndef ANALYSIS_EXPLORE_REVIEW_PARTS_H
#define ANALYSIS_EXPLORE_REVIEW_PARTS_H

#include "analysis/explore/guards.h"
#include "analysis/terms/term.h"
#include "ir/chart.h"

typedef struct Review {
    Arena arena;
    Project *project;
    const Pou *pou;
    const Chart *chart;
    Guards *guards;
    Numbers *outgoing; // by step: its transitions
    bool *is_dead;     // by transition: its condition keeps it from firing
    int64_t work_left;
    uint32_t warnings[CODE_COUNT]; // so far
} Review;

// review.c
// False once a chart has had enough warnings of this kind.
bool review_may_warn(Review *review, Code code);
// "the transition from A to B and C".
const char *review_name_transition(Review *review, const Transition *transition);
const char *review_name_steps(Review *review, Numbers steps);

// review_conditions.c
void review_conditions(Review *review);
// review_tokens.c
void review_tokens(Review *review);

#endif
