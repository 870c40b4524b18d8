// The choices in which PLC runtimes differ. Code asks for a choice, never for a vendor.
#ifndef IR_SEMANTICS_H
#define IR_SEMANTICS_H

#include <stdbool.h>

typedef struct Semantics {
    const char *name;

    // Text
    // `x := F(EN := FALSE)` sets x to zero, rather than leaving it alone.
    bool disabled_call_yields_zero;

    // Diagrams

    // Charts

    // Running
} Semantics;

// "iec", "beremiz", "codesys" or "control-expert"; NULL for any other name.
const Semantics *semantics_named(const char *name);

#endif
