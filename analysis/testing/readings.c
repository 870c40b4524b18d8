// Reads off the comparisons that a scan makes, and finds deadlines from how time moves them.
//
// Nothing here knows what a timer is. A TON compares ET with PT; if a scan now leaves them 4,990 ms
// apart and a scan one millisecond later 4,989 ms, they will be level in 4,990 ms. The same holds
// for the T of a step, for STEP 5's timers, and for whatever a user has built on the clock.
#include "analysis/testing/rig.h"

#include <math.h>

#define LONGEST_DISTANT_WAIT (50 * DAY) // as long as a TIME of 32 bits

enum {
    MOST_READINGS = 4096 // of one scan
};

bool inspection_gap(const Inspection *inspection, const Quad *quad, double *gap) {
    const Type *type = body_quad(&inspection->pou->body, quad->a)->type;
    if (!(operations[quad->op].flags & OP_IS_COMPARISON) ||
        !type_is(type, CLASS_NUMBER | CLASS_TEMPORAL))
        return false;
    Scalar a = inspection_value(inspection, quad->a);
    Scalar b = inspection_value(inspection, quad->b);
    // Times since the start have more digits than a double holds.
    *gap = type_is(type, CLASS_TEMPORAL) ? (double)(int64_t)(a.bits - b.bits)
                                         : scalar_as_number(type, a) - scalar_as_number(type, b);
    return !isnan(*gap);
}

typedef struct Reader {
    Arena *arena;
    Readings *readings;
} Reader;

static void read_block(const Inspection *inspection, BlockId id, void *context) {
    Reader *reader = context;
    const Body *body = &inspection->pou->body;
    const Block *block = body_block(body, id);
    for (Value value = block->first; value < block->end; value++) {
        Reading reading = {.quad = body_quad(body, value)};
        if (reading.quad->type->kind == TYPE_BOOL && reader->readings->count < MOST_READINGS &&
            inspection_gap(inspection, reading.quad, &reading.gap))
            PUSH(reader->arena, *reader->readings, reading);
    }
}

static Readings try_scans(Rig *rig, const uint8_t *state, const Scalar *inputs, int64_t clock,
                          unsigned slot, uint32_t scans) {
    Inspector usual = rig->inspector;
    Reader reader = {&rig->arena, &rig->readings[slot]};
    reader.readings->count = 0;
    rig->inspector = (Inspector){.leave_block = read_block, .context = &reader};
    rig_restore(rig, state);
    while (scans-- && rig_scan(rig, inputs, clock))
        continue;
    rig_restore(rig, state);
    rig->inspector = usual;
    return *reader.readings;
}

Readings rig_try_scan(Rig *rig, const uint8_t *state, const Scalar *inputs, int64_t clock,
                      unsigned slot) {
    return try_scans(rig, state, inputs, clock, slot, 1);
}

static int compare_times(const void *a, const void *b) {
    return COMPARE(*(const int64_t *)a, *(const int64_t *)b);
}

void times_sort(Times times) {
    SORT(times, compare_times);
}

static void add_deadline(Rig *rig, int64_t clock, double gap, double later_gap, bool is_distant) {
    // A gap that is level now has its deadline in the next millisecond, as `T > T#5s` has.
    double milliseconds = fmax(round(gap / (gap - later_gap)), gap == 0);
    if (gap == later_gap ||
        !(milliseconds >= 1 && milliseconds * MILLISECOND < LONGEST_DISTANT_WAIT) ||
        (milliseconds * MILLISECOND >= LONGEST_WAIT) != is_distant)
        return;
    int64_t deadline = clock + (int64_t)milliseconds * MILLISECOND;
    EACH (known, rig->deadlines)
        if (*known == deadline)
            return;
    PUSH(&rig->arena, rig->deadlines, deadline);
}

// The next reading of this quadruple, if it comes soon; otherwise the number of readings.
static uint32_t find_again(Readings readings, uint32_t from, const Quad *quad) {
    enum {
        FARTHEST = 8
    };
    for (uint32_t i = from; i < readings.count && i < from + FARTHEST; i++)
        if (readings.items[i].quad == quad)
            return i;
    return readings.count;
}

// There are two scans at each moment, since code may look at a timer before it calls it.
static Times find_deadlines(Rig *rig, const uint8_t *state, const Scalar *inputs, int64_t clock,
                            bool are_distant) {
    Readings now = try_scans(rig, state, inputs, clock, 0, 2);
    Readings later = try_scans(rig, state, inputs, clock + MILLISECOND, 1, 2);
    uint32_t next = 0;
    rig->deadlines.count = 0;
    EACH (reading, now) {
        uint32_t again = find_again(later, next, reading->quad);
        if (again == later.count)
            continue;
        add_deadline(rig, clock, reading->gap, later.items[again].gap, are_distant);
        next = again + 1;
    }
    times_sort(rig->deadlines);
    return rig->deadlines;
}

Times rig_deadlines(Rig *rig, const uint8_t *state, const Scalar *inputs, int64_t clock) {
    return find_deadlines(rig, state, inputs, clock, false);
}

Times rig_distant_deadlines(Rig *rig, const uint8_t *state, const Scalar *inputs, int64_t clock) {
    return find_deadlines(rig, state, inputs, clock, true);
}
