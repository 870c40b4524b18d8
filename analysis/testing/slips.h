// Slips: the small mistakes that a test should catch, each in one quadruple of the user's code.
//
// For `level >= 800 AND NOT stop` they include 799 and 801 for 800, > for >=, and `stop` stuck at
// either value. A test that catches all of them therefore has rows on both sides of the limit, and
// shows that each input of the condition matters.
#ifndef ANALYSIS_TESTING_SLIPS_H
#define ANALYSIS_TESTING_SLIPS_H

#include "analysis/coverage/coverage.h"
#include "analysis/testing/rig.h"

typedef enum SlipKind {
    SLIP_STUCK,     // a BOOL is always `amount`
    SLIP_OFFSET,    // a number or a time is off by `amount`
    SLIP_SCALED,    // or is `amount` times what it should be
    SLIP_OPERATION, // another operation is done on the same operands
    SLIP_OMITTED,   // a store keeps the old value
    SLIP_MIXUP,     // a BOOL is read from `other`, as with a wrong name on a contact
    SLIP_MARK       // no mistake, but a mark of the coverage, which is caught by reaching it
} SlipKind;

// What a slip is in, as a bit. A large program is searched for one topic after the other.
typedef enum SlipTopic {
    TOPIC_MARKS = 1,
    TOPIC_TIMES = 2,
    TOPIC_NUMBERS = 4,
    TOPIC_LOGIC = 8,
    TOPIC_DEFAULTS = 16, // of inputs; they are times or numbers too
    TOPIC_MIXUPS = 32,
    TOPIC_ALL = 63
} SlipTopic;

typedef struct Slip {
    SlipKind kind;
    unsigned topic;
    Op op;
    double amount;
    const Pou *pou; // NULL for a slip in the default of an input
    Value value;    // or the number of that input
    Cell other;
    bool is_other_written; // so that it may have held either value when the quadruple ran
    bool is_caught;
    bool is_set_aside; // an aimed walk does not follow it
    uint32_t tries;    // how often it was provoked in a search
    uint64_t busy_in;  // the last scan in which it was provoked or followed
} Slip;

typedef VECTOR(Slip *) SlipList;

// What is known of one body.
typedef struct SlipSite {
    SlipList *by_block;
    Value *only_user; // by value: the quadruple of its block that alone uses it, or NO_VALUE
} SlipSite;

typedef struct Slips {
    Arena arena;
    Runtime *runtime;
    SlipList all, of_defaults;
    SlipSite *sites; // by POU id; zeroed for a POU that is not the user's
} Slips;

// Gives each use of a shared value a quadruple of its own, so that three timers of T#1s can be
// wrong one at a time. Call it before making the rig.
void slips_separate_uses(Project *project);
// `least_time` is the smallest error in a time that a test can be asked to catch.
Slips slips_seed(const Coverage *coverage, const Rig *rig, int64_t least_time);
// Adds a mix-up of each use of a BOOL with each BOOL input and output. False if the program is too
// large for that.
bool slips_add_mixups(Slips *slips, const Rig *rig);
// What the slip makes of the value of its quadruple.
Scalar slip_apply(const Slips *slips, const Slip *slip, const Inspection *inspection, Scalar value);
// The same for a number, and a slip that is an offset or a scale.
Scalar slip_shift(const Slip *slip, const Type *type, Scalar value);
// Whether the slip would have changed what the block that has just run did. If not, a scan with it
// is the same as one without, and need not be run.
bool slip_is_provoked(const Slips *slips, const Slip *slip, const Inspection *inspection);

#endif
