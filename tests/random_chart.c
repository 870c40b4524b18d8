// Writes random charts as text. They are grown from blocks that have one first and one last step.
#include "tests/random_chart.h"

#include "ir/chart.h"

enum {
    ENOUGH_STEPS = 9,
    INPUTS = 4,
    VARIABLES = 4,
    ACTIONS = 5
};

typedef struct Grower {
    Random *random;
    Buffer transitions;
    uint32_t steps;
    bool has_presets; // only a step itself reads its time, mostly to compare it with one constant
} Grower;

static uint32_t roll(Grower *grower, uint32_t limit) {
    return random_below(grower->random, limit);
}

// `exclusive` is what tells it from its rival, or "".
static void write_condition(Grower *grower, uint32_t from, const char *exclusive) {
    static const char *const time_tests[] = {"< T#20ms XOR i2", ">= T#20ms AND i3", "> duration"};
    Buffer *text = &grower->transitions;
    buffer_format(text, " := %s", exclusive);
    uint32_t kind = roll(grower, 12);
    if (kind == 0)
        buffer_put(text, "TRUE");
    else if (grower->has_presets && (kind == 1 || kind > 7))
        buffer_format(text, "(S%u.T %s)", from, time_tests[roll(grower, 8) ? kind % 2 : 2]);
    else if (kind == 1)
        buffer_format(text, "(S%u.T >= T#20ms OR i0)", roll(grower, grower->steps));
    else if (kind == 2)
        buffer_format(text, "(S%u.X XOR i1)", roll(grower, grower->steps));
    else if (kind == 3)
        buffer_format(text, "(q%u XOR i2)", roll(grower, VARIABLES));
    else if (kind == 4 && !*exclusive)
        buffer_put(text, "(history / divisor) MOD 2 = 0 OR i3");
    else
        buffer_format(text, "i%u", roll(grower, INPUTS));
    buffer_put(text, "; END_TRANSITION\n");
}

static void link(Grower *grower, uint32_t from, uint32_t to, const char *exclusive) {
    buffer_format(&grower->transitions, "TRANSITION %sFROM S%u TO S%u",
                  roll(grower, 8) ? "" : "(PRIORITY := 1) ", from, to);
    write_condition(grower, from, exclusive);
}

static uint32_t grow(Grower *grower, uint32_t first);

// A new step after `from`, and whatever follows it. Returns the last step.
static uint32_t grow_after(Grower *grower, uint32_t from, const char *exclusive) {
    uint32_t next = grower->steps++;
    link(grower, from, next, exclusive);
    return grow(grower, next);
}

static uint32_t grow_selection(Grower *grower, uint32_t first) {
    bool is_exclusive = roll(grower, 4);
    uint32_t left = grow_after(grower, first, is_exclusive ? "i0 AND " : "");
    uint32_t right = grow_after(grower, first, is_exclusive ? "NOT i0 AND " : "");
    uint32_t last = grower->steps++;
    link(grower, left, last, "");
    link(grower, right, last, "");
    return last;
}

// It may go back to its own step.
static uint32_t grow_loop(Grower *grower, uint32_t first) {
    uint32_t turn = roll(grower, 2) ? first : grow_after(grower, first, "");
    link(grower, turn, first, "i1 AND ");
    return grow_after(grower, turn, "NOT i1 AND ");
}

static uint32_t grow_parallel(Grower *grower, uint32_t first) {
    uint32_t left = grower->steps++;
    uint32_t right = grower->steps++;
    buffer_format(&grower->transitions, "TRANSITION FROM S%u TO (S%u, S%u)", first, left, right);
    write_condition(grower, first, "");
    left = grow(grower, left);
    right = grow(grower, right);
    uint32_t last = grower->steps++;
    buffer_format(&grower->transitions, "TRANSITION FROM (S%u, S%u) TO S%u", right, left, last);
    write_condition(grower, left, "");
    return last;
}

// Each level of the recursion takes a step, and there are few.
static uint32_t grow(Grower *grower, uint32_t first) {
    uint32_t kind = grower->steps < ENOUGH_STEPS ? roll(grower, 7) : 0;
    if (kind < 2)
        return first;
    if (kind == 2)
        return grow_selection(grower, first);
    if (kind == 3)
        return grow_loop(grower, first);
    return kind == 4 ? grow_parallel(grower, first) : grow_after(grower, first, "");
}

static void write_association(Grower *grower, Buffer *text) {
    Qualifier qualifier = roll(grower, 2) ? QUALIFIER_N : roll(grower, QUALIFIER_COUNT);
    qualifier = qualifier_is_own_action(qualifier) ? QUALIFIER_N : qualifier;
    if (roll(grower, 2))
        buffer_format(text, " A%u", roll(grower, ACTIONS));
    else
        buffer_format(text, " q%u", roll(grower, VARIABLES));
    buffer_format(text, "(%s", qualifier_name(qualifier));
    if (qualifier_is_timed(qualifier))
        buffer_put(text, roll(grower, 4) || grower->has_presets ? ", T#20ms" : ", duration");
    buffer_put(text, ");");
}

static void write_actions(Grower *grower, Buffer *text) {
    buffer_format(
        text,
        "ACTION A0: history := history * 3 + 1; END_ACTION\n"
        "ACTION A1: history := history * 5 + 2; duration := T#30ms - duration; END_ACTION\n"
        "ACTION A2: IF S%u.X OR S%u.%s THEN history := history * 7; END_IF;\n"
        "    history := history + 3; END_ACTION\n"
        "ACTION A3: IF q0 THEN history := history * 9; END_IF; q1 := i3; END_ACTION\n",
        roll(grower, grower->steps), roll(grower, grower->steps),
        grower->has_presets ? "X" : "T > T#10ms");
    buffer_put(text, "ACTION A4: INITIAL_STEP Inner0: q2(R); END_STEP\n"
                     "    STEP Inner1: q2(S); A0(N); END_STEP\n"
                     "    TRANSITION FROM Inner0 TO Inner1 := i2; END_TRANSITION\n"
                     "    TRANSITION FROM Inner1 TO Inner0 := i3; END_TRANSITION END_ACTION\n");
}

RandomChart random_chart(Random *random, Buffer *text) {
    Grower grower = {random, .steps = 1};
    RandomChart chart = {.is_tangled = !roll(&grower, 5), .has_controls = !roll(&grower, 3)};
    grower.has_presets = roll(&grower, 2);
    link(&grower, grow(&grower, grow_after(&grower, 0, "")), 0, "");
    uint32_t second = roll(&grower, 4) ? 0 : grower.steps++;
    if (second)
        link(&grower, grow_after(&grower, second, ""), second, "");
    chart.steps = grower.steps;
    if (chart.is_tangled) {
        uint32_t from = roll(&grower, chart.steps);
        link(&grower, from, roll(&grower, chart.steps), "");
    }
    buffer_format(text,
                  "FUNCTION_BLOCK Chart\nVAR_INPUT i0, i1, i2, i3%s : BOOL; END_VAR\n"
                  "VAR_OUTPUT q0, q1, q2, q3 : BOOL; history : UDINT; END_VAR\n"
                  "VAR duration : TIME; divisor : UDINT := 4; END_VAR\n",
                  chart.has_controls ? ", SFCInit, SFCReset, SFCPause" : "");
    for (uint32_t step = 0; step < chart.steps; step++) {
        buffer_format(text, "%sSTEP S%u:", step && step != second ? "" : "INITIAL_", step);
        for (uint32_t count = roll(&grower, 3); count; count--)
            write_association(&grower, text);
        buffer_put(text, " END_STEP\n");
    }
    buffer_put(text, buffer_text(&grower.transitions));
    write_actions(&grower, text);
    buffer_put(text, "END_FUNCTION_BLOCK\n");
    buffer_free(&grower.transitions);
    return chart;
}
