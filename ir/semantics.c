// The table of runtimes and their choices. A choice that a row leaves out is zero.
#include "ir/semantics.h"

#include "support/memory.h"

#include <string.h>

static const Semantics table[] = {
    {
        .name = "iec",
    },
    {
        .name = "beremiz",
        .disabled_call_yields_zero = true,
    },
    {
        .name = "codesys",
    },
    {
        .name = "control-expert",
    },
};

const Semantics *semantics_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (strcmp(table[i].name, name) == 0)
            return &table[i];
    return NULL;
}
