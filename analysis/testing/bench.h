// Plays cues on the program, and beside it on the programs that have one slip each.
//
// A program with a slip is not run until the slip is provoked, since it is the same until then.
// From there it is a "shadow" with a state of its own, until an output differs and the slip is
// caught, or the two states are equal again.
#ifndef ANALYSIS_TESTING_BENCH_H
#define ANALYSIS_TESTING_BENCH_H

#include "analysis/testing/script.h"
#include "analysis/testing/slips.h"

typedef struct TestOptions {
    bool changes_one_input;
    int64_t hold; // how long a row lasts, if rows are held until the program settles; otherwise 0
    bool sees_step_times;
} TestOptions;

typedef enum WaitKind {
    WAIT_ONE_ROW,
    WAIT_DEADLINE, // until deadline number `amount`, or the last one
    WAIT_DISTANT,  // the same among the deadlines that are weeks away
    WAIT_PAUSE     // for `amount`, but not as far as a deadline
} WaitKind;

// What to do next. Its time is relative, so that it keeps its purpose if cues before it are
// dropped.
typedef struct Cue {
    const Scalar *inputs;
    WaitKind wait;
    int side; // of the deadline: -1 just before it, 0 at it, 1 just after it
    int64_t amount;
} Cue;

typedef VECTOR(Cue) Cues;

// Where a test stands between two rows.
typedef struct Standing {
    int64_t clock;
    const Scalar *inputs;
    uint64_t defaults; // a bit for each input that still has its default; see rig_has_default
    bool restarts;     // the next row must ask for a restart
    uint8_t states[];  // the program's; if rows are held, also those of the PLCs of timing.c
} Standing;

typedef struct Shadow {
    Slip *slip;
    uint8_t *state;
} Shadow;

typedef VECTOR(Shadow) Shadows;

typedef struct Bench Bench;

// One playing of cues.
typedef struct Take {
    Standing *standing;
    Shadows shadows;
    Slip *only;     // the one slip to look at; NULL for all that are not caught yet
    bool is_final;  // its rows are the test's, so what they catch and cover counts
    Script *script; // gets the rows, unless it is NULL
    SlipList caught;
    // If given, it picks the provoked slips that get a shadow.
    bool (*is_worth_following)(Slip *slip, void *context);
    // If given, it sees the blocks of the program's own scans.
    void (*watch_block)(const Inspection *inspection, BlockId block, void *context);
    void *context;
} Take;

struct Bench {
    Arena arena;
    Rig rig;
    TestOptions options;
    Coverage *coverage;
    Slips slips;
    size_t standing_size;
    uint64_t scans;
    unsigned topics;        // of the slips that are looked for
    bool expects_something; // a row of the script has an expected value

    Standing *start;
    Take *take;
    SlipList provoked;
    uint8_t *before; // the state that the present scan started from
    uint64_t *outputs, *other_outputs;
    bool *is_certain;
    VECTOR(uint8_t *) free_states;
    const Slip *applied;
    Scalar *slipped_inputs;
};

// bench.c

// The bench must not move afterwards. False after an error; close it in either case.
bool bench_open(Bench *bench, Coverage *coverage, const Pou *pou, const Wiring *wiring,
                const TestOptions *options);
void bench_close(Bench *bench);
Standing *bench_copy_standing(Bench *bench, const Standing *standing);
// Of the slips that are looked for and not yet caught, those of these topics.
uint32_t bench_count_open(const Bench *bench, unsigned topics);
void take_drop_shadows(Bench *bench, Take *take);
// Starts again from a standing, without shadows. The take must have a standing of its own.
void take_reset(Bench *bench, Take *take, const Standing *standing);
// Goes back to the initial state, with the clock running on.
void take_restart(Bench *bench, Take *take);
// Gives the take a copy of the shadow that its `only` slip has in another take.
void take_copy_shadow(Bench *bench, Take *take, const Take *other);
// Each of these is false if the program stopped; the take must then be reset.
bool take_replay(Bench *bench, Take *take, const ScriptRow *row);
// Also false if the cue changes more inputs than are allowed.
bool take_play(Bench *bench, Take *take, Cue cue);

// timing.c

enum {
    HELD_STATES = 3 // in a standing, if rows are held
};

int64_t timing_row_length(const TestOptions *options);
// The smallest error in a time that rows can show.
int64_t timing_resolution(const TestOptions *options);
// The time of the row that the cue asks for.
int64_t timing_of(Bench *bench, const Standing *standing, Cue cue);
// Whether another scan at the same time would change nothing.
bool timing_has_settled(Bench *bench, const Standing *standing);
// Plays a row on a faster and a slower PLC, and clears `is_certain` for the outputs on which they
// do not agree with `outputs`. The standing must still have the clock and inputs of the row before.
bool timing_compare(Bench *bench, Standing *standing, const Scalar *inputs, int64_t clock);

#endif
