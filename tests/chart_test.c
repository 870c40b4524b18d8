// Runs random charts, and their translations, against a direct model of the standard's evolution
// rules and its ACTION_CONTROL block.
#include "ir/chart.h"
#include "tests/sandbox.h"

#include <stdlib.h>

enum {
    SEEDS = 24,
    STEPS = 6,
    TRANSITIONS = 14,
    ASSOCIATIONS = 16,
    ACTIONS = 4, // the even ones are variables, and the odd ones count their runs
    INPUTS = 3,
    SCANS = 60
};

typedef struct ModelTransition {
    uint32_t sources, targets; // sets of steps
    uint32_t input;
    bool is_urgent;
} ModelTransition;

typedef struct ModelAssociation {
    uint32_t step, action, duration;
    Qualifier qualifier;
    bool is_latched;
    uint32_t latched_at;
} ModelAssociation;

typedef struct Model {
    ModelTransition transitions[TRANSITIONS];
    ModelAssociation associations[ASSOCIATIONS];
    uint32_t active, was_active, now;
    uint32_t entered_at[STEPS];
    bool is_stored[ACTIONS];
    uint32_t outputs[ACTIONS];
} Model;

static uint32_t some_steps(Random *random) {
    uint32_t steps = 1U << random_below(random, STEPS);
    return random_below(random, 5) ? steps : steps | 1U << random_below(random, STEPS);
}

// One of the standard's.
static Qualifier random_qualifier(Random *random) {
    static const Qualifier standard[] = {QUALIFIER_N,  QUALIFIER_R,  QUALIFIER_S, QUALIFIER_P,
                                         QUALIFIER_P1, QUALIFIER_P0, QUALIFIER_L, QUALIFIER_D,
                                         QUALIFIER_SD, QUALIFIER_DS, QUALIFIER_SL};
    return standard[random_below(random, COUNT_OF(standard))];
}

static Model random_model(Random *random) {
    Model model = {.active = 1};
    for (uint32_t i = 0; i < TRANSITIONS; i++) {
        ModelTransition *transition = &model.transitions[i];
        transition->sources = i < STEPS ? 1U << i : some_steps(random);
        transition->targets = i < STEPS ? 1U << (i + 1) % STEPS : some_steps(random);
        transition->input = random_below(random, INPUTS);
        transition->is_urgent = !random_below(random, 4);
    }
    for (uint32_t i = 0; i < ASSOCIATIONS; i++) {
        ModelAssociation *association = &model.associations[i];
        association->step = i ? random_below(random, STEPS) : 0;
        association->action = i % ACTIONS;
        association->duration = 10 + 10 * random_below(random, 4);
        association->qualifier = i / ACTIONS == 1 ? QUALIFIER_R : random_qualifier(random);
    }
    return model;
}

static void write_steps(Buffer *text, uint32_t steps) {
    for (uint32_t step = 0, count = 0; step < STEPS; step++)
        if (steps >> step & 1)
            buffer_format(text, "%sS%u", count++ ? ", " : "(", step);
    buffer_put_char(text, ')');
}

static void write_step(Buffer *text, const Model *model, uint32_t step) {
    buffer_format(text, "%sSTEP S%u:", step ? "" : "INITIAL_", step);
    for (const ModelAssociation *use = model->associations;
         use < model->associations + ASSOCIATIONS; use++) {
        if (use->step != step)
            continue;
        buffer_format(text, " %c%u(%s", use->action % 2 ? 'A' : 'q', use->action,
                      qualifier_name(use->qualifier));
        if (qualifier_is_timed(use->qualifier))
            buffer_format(text, ", T#%ums", use->duration);
        buffer_put(text, ");");
    }
    buffer_put(text, " END_STEP\n");
}

static void write_chart(Buffer *text, const Model *model) {
    buffer_put(text, "PROGRAM Chart VAR_INPUT i0, i1, i2 : BOOL; END_VAR\n"
                     "VAR_OUTPUT q0, q2 : BOOL; q1, q3 : INT; END_VAR\n");
    for (uint32_t step = 0; step < STEPS; step++)
        write_step(text, model, step);
    for (const ModelTransition *each = model->transitions; each < model->transitions + TRANSITIONS;
         each++) {
        buffer_format(text, "TRANSITION %sFROM ", each->is_urgent ? "(PRIORITY := 1) " : "");
        write_steps(text, each->sources);
        buffer_put(text, " TO ");
        write_steps(text, each->targets);
        buffer_format(text, " := i%u; END_TRANSITION\n", each->input);
    }
    buffer_put(text, "ACTION A1: q1 := q1 + 1; END_ACTION ACTION A3: q3 := q3 + 1; END_ACTION\n"
                     "END_PROGRAM\n");
}

static void evolve(Model *model, uint32_t inputs) {
    uint32_t remaining = model->active;
    uint32_t reached = 0;
    for (uint32_t i = 0; i < 2 * TRANSITIONS; i++) {
        const ModelTransition *transition = &model->transitions[i % TRANSITIONS];
        if (transition->is_urgent == (i < TRANSITIONS) && (inputs >> transition->input & 1) &&
            (remaining & transition->sources) == transition->sources) {
            remaining &= ~transition->sources;
            reached |= transition->targets;
        }
    }
    model->was_active = model->active;
    model->active = remaining | reached;
    for (uint32_t step = 0; step < STEPS; step++)
        if (reached >> step & 1)
            model->entered_at[step] = model->now;
}

// Whether the association makes its action active by itself.
static bool apply(Model *model, ModelAssociation *use, bool is_reset) {
    bool is_active = model->active >> use->step & 1;
    bool was_active = model->was_active >> use->step & 1;
    bool is_late = model->now - model->entered_at[use->step] >= use->duration;
    if (is_active && !use->is_latched)
        use->latched_at = model->now;
    use->is_latched = (use->is_latched || is_active) && !is_reset;
    bool has_expired = model->now - use->latched_at >= use->duration;
    if (use->qualifier == QUALIFIER_S || (use->qualifier == QUALIFIER_DS && is_late))
        model->is_stored[use->action] |= is_active;
    const bool holds[QUALIFIER_COUNT] = {
        [QUALIFIER_N] = is_active,
        [QUALIFIER_L] = is_active && !is_late,
        [QUALIFIER_D] = is_active && is_late,
        [QUALIFIER_P] = is_active && !was_active,
        [QUALIFIER_P1] = is_active && !was_active,
        [QUALIFIER_P0] = !is_active && was_active,
        [QUALIFIER_SD] = use->is_latched && has_expired,
        [QUALIFIER_SL] = use->is_latched && !has_expired,
    };
    return holds[use->qualifier];
}

static uint32_t control(Model *model, uint32_t action) {
    bool is_reset = false;
    bool holds = false;
    for (uint32_t i = action; i < ASSOCIATIONS; i += ACTIONS)
        is_reset |= model->associations[i].qualifier == QUALIFIER_R &&
                    (model->active >> model->associations[i].step & 1);
    for (uint32_t i = action; i < ASSOCIATIONS; i += ACTIONS)
        holds |= apply(model, &model->associations[i], is_reset);
    model->is_stored[action] &= !is_reset;
    uint32_t state = (holds || model->is_stored[action]) && !is_reset;
    model->outputs[action] = action % 2 ? model->outputs[action] + state : state;
    return model->outputs[action];
}

#define WATCHED "S0.X,S1.X,S2.X,S3.X,S4.X,S5.X,q0,q1,q2,q3"

static void simulate(Model *model, Random *random, Buffer *rows, Buffer *trace) {
    buffer_put(rows, "time_ms,i0,i1,i2\n");
    buffer_put(trace, WATCHED "\n");
    for (uint32_t scan = 0; scan < SCANS; scan++, model->now += 10 * random_below(random, 3)) {
        uint32_t inputs = random_below(random, 2) ? random_below(random, 1U << INPUTS) : 0;
        buffer_format(rows, "%u,%u,%u,%u\n", model->now, inputs & 1, inputs >> 1 & 1, inputs >> 2);
        // The initial step has an action, so it stays for the first scan.
        if (scan)
            evolve(model, inputs);
        for (uint32_t step = 0; step < STEPS; step++)
            buffer_format(trace, "%u,", model->active >> step & 1);
        for (uint32_t action = 0; action < ACTIONS; action++)
            buffer_format(trace, "%u%c", control(model, action), action + 1 < ACTIONS ? ',' : '\n');
    }
}

// Prints the trace of the chart, and then any difference from that of its translation.
START_TEST(random_charts_follow_the_standard) {
    Random random = {(uint64_t)_i + 1};
    Model model = random_model(&random);
    Buffer chart = {0};
    Buffer rows = {0};
    Buffer expected = {0};
    write_chart(&chart, &model);
    simulate(&model, &random, &rows, &expected);
    Sandbox sandbox = sandbox_new();
    save_text(sandbox.folder, "chart.st", &chart);
    save_text(sandbox.folder, "rows.csv", &rows);
    sandbox_make(&sandbox, "out.st",
                 "--to st --semantics iec -Wno-equations -Wno-dialect -Wno-retention chart.st");
    ck_assert_str_eq(sandbox.diagnostics, "");
    static const char *const programs[] = {"chart.st --semantics iec -O0 --validate-ir", "out.st"};
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        const char *trace = sandbox_make(&sandbox, "trace.csv",
                                         "run %s --inputs rows.csv --watch " WATCHED, programs[i]);
        sandbox_expect(&sandbox, buffer_text(&expected), trace);
        ck_assert_str_eq(sandbox.diagnostics, "");
    }
    buffer_free(&expected);
    sandbox_free(&sandbox);
}
END_TEST

Suite *chart_suite(void) {
    return suite_add_loop(suite_create("chart"), random_charts_follow_the_standard, SEEDS);
}
