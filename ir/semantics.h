// The choices in which PLC runtimes differ. Code asks for a choice, never for a vendor.
#ifndef IR_SEMANTICS_H
#define IR_SEMANTICS_H

#include <stdbool.h>

// What MUX yields when K picks no input.
typedef enum BadSelector {
    BAD_SELECTOR_STOPS,
    BAD_SELECTOR_YIELDS_ZERO,
    BAD_SELECTOR_TAKES_LAST
} BadSelector;

typedef struct Semantics {
    const char *name;

    // Text
    // `x := F(EN := FALSE)` sets x to zero, rather than leaving it alone.
    bool disabled_call_yields_zero;

    // Diagrams

    // Charts

    // Running
    // Otherwise a real follows IEEE 754, and an integer or a duration stops the program.
    bool division_by_zero_yields_zero;
    // An index outside an array means its first element, rather than stopping the program.
    bool bad_index_takes_first;
    BadSelector bad_selector;
    bool ties_round_away_from_zero;         // from real to integer, rather than to even
    bool negative_real_to_unsigned_is_zero; // rather than wrapping
    bool time_converts_in_seconds;          // TIME and TOD to and from numbers; else milliseconds
    bool counters_stop_at_preset;           // counting up, rather than at the end of their type
    bool counters_stop_at_zero;             // counting down
} Semantics;

// "iec", "beremiz", "codesys" or "control-expert"; NULL for any other name.
const Semantics *semantics_named(const char *name);

#endif
