// Cuts a list of POUs into runs of about equal work.
#include "ir/batches.h"

enum {
    LEAST_QUADS = 20000 // the passes or the writer take about a millisecond for these
};

static uint64_t count_quads(const Pou *unit) {
    uint64_t count = unit->body.quads.count;
    EACH (member, unit->members)
        count += (*member)->body.quads.count;
    return count;
}

Batches batches_of(Arena *arena, Pous units) {
    Batches batches = {};
    uint64_t quads = LEAST_QUADS;
    EACH (unit, units) {
        if (quads >= LEAST_QUADS) {
            PUSH(arena, batches, (Pous){.items = unit});
            quads = 0;
        }
        LAST(batches).count++;
        quads += count_quads(*unit);
    }
    return batches;
}
