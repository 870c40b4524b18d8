// Finds traces that fail on a simulator, at random or from the solver's answer, and shrinks them.
#include "analysis/system/simulator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_TRIALS = 4000, // of one shrinking
    SMALL_NUMBERS = 64
};

static InputRow new_row(Simulator *simulator) {
    return (InputRow){.values = NEW_ARRAY(simulator->arena, Scalar, simulator->columns.count + 1)};
}

// Runs the trace, and cuts it after its first bad scan. No rows are left if it has none.
static InputTrace failing_part(Simulator *simulator, InputTrace trace) {
    uint32_t length = simulator->run(trace, simulator->context);
    return (InputTrace){trace.items, length, length};
}

static Scalar value_in_model(Terms *terms, Solver *solver, const InputColumn *column,
                             uint32_t moment) {
    Term term = term_symbol_at(terms, column->cell, moment);
    if (!solver_mentions(solver, term))
        return column->initial;
    for (uint32_t k = 0; k < column->cell->sort.rank; k++)
        term = term_read(terms, term, term_integer(terms, TYPE_LINT, column->indices[k]));
    return solver_value(solver, term);
}

InputTrace simulator_try_model(Simulator *simulator, Terms *terms, Solver *solver, uint32_t moment,
                               uint32_t scans) {
    InputTrace trace = {0};
    uint64_t clock = (uint64_t)simulator->start_time;
    for (uint32_t scan = 0; scan < scans; scan++) {
        InputRow row = new_row(simulator);
        for (uint32_t i = 0; i < simulator->columns.count; i++)
            row.values[i] =
                value_in_model(terms, solver, &simulator->columns.items[i], moment + scan);
        Term now = term_symbol_at(terms, cell_root(&terms->cells, ROOT_CLOCK), moment + scan);
        if (solver_mentions(solver, now))
            row.delay = (int64_t)(solver_value(solver, now).bits - clock);
        clock += (uint64_t)row.delay;
        PUSH(simulator->arena, trace, row);
    }
    return failing_part(simulator, trace);
}

static uint64_t draw(uint64_t *seed) {
    *seed += 0x9E3779B97F4A7C15U;
    return hash_mix(hash_mix(*seed, 1), *seed >> 29);
}

static Scalar random_text(uint64_t *seed, Arena *arena) {
    Text *text = text_new(arena, (uint32_t)(draw(seed) % 6));
    for (uint32_t i = 0; i < text->length; i++)
        text->units[i] = (uint16_t)"ab1 "[draw(seed) % 4];
    return (Scalar){.text = text};
}

Scalar simulator_random_value(uint64_t *seed, Arena *arena, const Type *type) {
    static const double reals[] = {0, 1, -1, 0.1, 0.5, 100, 1e30, -0.0, INFINITY, NAN};
    static const uint64_t ranges[] = {2, 4, 4, 16, 128, 2048, 65536, UINT64_MAX};
    uint64_t choice = draw(seed);
    uint64_t bits = draw(seed) % ranges[choice % COUNT_OF(ranges)];
    bool is_negative = (choice >> 8) % 8 == 0;
    if (type->class == CLASS_STRING)
        return random_text(seed, arena);
    if (type->enumerators.count)
        return type->enumerators.items[choice % type->enumerators.count].value.value;
    if (type->class == CLASS_REAL)
        return type_wrap(type, (Scalar){.real = is_negative ? reals[bits % COUNT_OF(reals)]
                                                            : (double)(bits % 65536) / 10 - 1});
    if (type->class & CLASS_TEMPORAL)
        return type_wrap(
            type, (Scalar){.bits = bits % 65536 * (type->class == CLASS_DATE ? DAY : MILLISECOND)});
    return type_wrap(type, (Scalar){.bits = is_negative ? ~bits : bits});
}

static Scalar random_input(uint64_t *seed, const Simulator *simulator, const InputColumn *column) {
    if (column->is_left_to_solver)
        return column->initial;
    if (column->favourites.count && draw(seed) % 2)
        return column->favourites.items[draw(seed) % column->favourites.count];
    Scalar value = simulator_random_value(seed, simulator->arena, column->type);
    if (simulator->keeps_numbers_small && type_is(column->type, CLASS_WHOLE))
        value = type_wrap(column->type, (Scalar){.integer = value.integer % SMALL_NUMBERS});
    return value;
}

// Runs differ in how often their inputs change and how fast their time passes.
static InputTrace random_rows(Simulator *simulator, uint64_t *seed, uint32_t run, InputTrace rows) {
    static const uint32_t steadiness[] = {1, 4, 32};
    static const int64_t paces[] = {100 * MILLISECOND, SECOND, 10 * MILLISECOND, MINUTE};
    for (uint32_t scan = 0; scan < rows.count; scan++) {
        InputRow *row = &rows.items[scan];
        row->delay =
            simulator->uses_clock ? paces[run % COUNT_OF(paces)] * (int64_t)(draw(seed) % 4) : 0;
        if (simulator->uses_clock && simulator->delays.count && draw(seed) % 8 == 0)
            row->delay = simulator->delays.items[draw(seed) % simulator->delays.count];
        for (uint32_t i = 0; i < simulator->columns.count; i++)
            row->values[i] = scan && draw(seed) % steadiness[run % COUNT_OF(steadiness)]
                                 ? row[-1].values[i]
                                 : random_input(seed, simulator, &simulator->columns.items[i]);
    }
    return rows;
}

void simulator_redraw(Simulator *simulator, Scalar *values, const Scalar *before,
                      uint32_t changes) {
    uint32_t count = simulator->columns.count;
    for (uint32_t i = 0; i < count; i++)
        values[i] = before ? before[i] : simulator->columns.items[i].initial;
    for (; count && changes; changes--) {
        uint64_t i = draw(&simulator->redraws) % count;
        values[i] = random_input(&simulator->redraws, simulator, &simulator->columns.items[i]);
    }
}

static InputTrace try_random_rows(Simulator *simulator, InputTrace rows) {
    simulator->is_sampling = true;
    InputTrace failing = failing_part(simulator, rows);
    simulator->is_sampling = false;
    return failing;
}

InputTrace simulator_sample(Simulator *simulator, uint32_t runs, uint32_t scans) {
    uint64_t seed = 1;
    InputTrace rows = {0};
    // Half of the work is kept for shrinking.
    int64_t reserve = simulator->work_left / 2;
    while (rows.count < scans &&
           (!rows.count || (int64_t)rows.count * simulator->columns.count < reserve / 32))
        PUSH(simulator->arena, rows, new_row(simulator));
    for (uint32_t run = 0; run < runs && simulator->work_left > reserve; run++) {
        InputTrace failing = try_random_rows(simulator, random_rows(simulator, &seed, run, rows));
        if (failing.count)
            return failing;
    }
    return (InputTrace){0};
}

// Rows that share their values get their own, since shrinking changes one row at a time.
static InputTrace with_own_values(Simulator *simulator, InputTrace trace) {
    EACH (row, trace)
        row->values = arena_copy(simulator->arena, row->values,
                                 (simulator->columns.count + 1) * sizeof(Scalar));
    return trace;
}

InputTrace simulator_repeat(Simulator *simulator, uint32_t runs, uint32_t scans) {
    uint64_t seed = scans;
    InputRow pair[] = {new_row(simulator), new_row(simulator)};
    InputTrace rows = {0}, two = {pair, 2, 2};
    int64_t before = simulator->work_left, reserve = before / 2;
    for (uint32_t run = 0; run < runs && simulator->work_left > reserve; run++) {
        // Every third run of random_rows changes its inputs in each scan. This try is also the one
        // in which they are made to meet the assumptions, and it tells what a scan costs.
        before = simulator->work_left;
        try_random_rows(simulator, random_rows(simulator, &seed, 3 * run, two));
        int64_t cost = (before - simulator->work_left) / 2 + 1;
        for (rows.count = 0;
             rows.count < scans && rows.count * cost < simulator->work_left - reserve;)
            PUSH(simulator->arena, rows, pair[2 * run < runs ? 0 : rows.count % 2]);
        InputTrace failing = failing_part(simulator, rows);
        if (failing.count)
            return with_own_values(simulator, failing);
    }
    return (InputTrace){0};
}

typedef struct Shrinker {
    Simulator *simulator;
    InputTrace rows;
    uint32_t trials;
} Shrinker;

// If the rows fail, they become the best trace so far.
static bool still_fails(Shrinker *shrinker, InputTrace rows) {
    if (++shrinker->trials > MOST_TRIALS || shrinker->simulator->work_left < 0)
        return false;
    InputTrace failing = failing_part(shrinker->simulator, rows);
    if (failing.count)
        shrinker->rows = failing;
    return failing.count != 0;
}

// Removes ever shorter stretches of scans. The scan after a stretch keeps its time.
static void drop_scans(Shrinker *shrinker) {
    InputRow *spare = NEW_ARRAY(shrinker->simulator->arena, InputRow, shrinker->rows.count);
    for (uint32_t size = shrinker->rows.count / 2; size; size /= 2)
        for (uint32_t first = 0; first + size < shrinker->rows.count;) {
            InputTrace rows = shrinker->rows;
            uint32_t count = rows.count - size;
            memcpy(spare, rows.items, first * sizeof(InputRow));
            memcpy(spare + first, rows.items + first + size, (count - first) * sizeof(InputRow));
            for (uint32_t i = 0; i < size; i++)
                spare[first].delay += rows.items[first + i].delay;
            if (still_fails(shrinker, (InputTrace){spare, count, count}))
                spare = rows.items;
            else
                first += size;
        }
}

// Gives inputs `first` to `end` of a scan their initial values, as far as the trace still fails.
static void reset_inputs(Shrinker *shrinker, InputRow *row, uint32_t first, uint32_t end) {
    Scalar *values = row->values;
    Scalar *plain = row->values =
        memory_resize(NULL, (shrinker->simulator->columns.count + 1) * sizeof(Scalar));
    memcpy(plain, values, shrinker->simulator->columns.count * sizeof(Scalar));
    for (uint32_t i = first; i < end; i++)
        plain[i] = shrinker->simulator->columns.items[i].initial;
    size_t size = (end - first) * sizeof(Scalar);
    bool is_done =
        memcmp(plain + first, values + first, size) == 0 || still_fails(shrinker, shrinker->rows);
    if (is_done)
        memcpy(values + first, plain + first, size);
    row->values = values;
    free(plain);
    if (!is_done && end - first > 1 && shrinker->trials < MOST_TRIALS &&
        shrinker->simulator->work_left > 0) {
        reset_inputs(shrinker, row, first, (first + end) / 2);
        reset_inputs(shrinker, row, (first + end) / 2, end);
    }
}

// Finds by bisection a small multiple of `unit` with which the trace still fails.
static void shrink_number(Shrinker *shrinker, int64_t *number, int64_t unit) {
    int64_t best = *number;
    int64_t sign = best < 0 ? -1 : 1;
    uint64_t low = 0;
    uint64_t high =
        (best < 0 ? -(uint64_t)best : (uint64_t)best) / (uint64_t)unit + (best % unit ? 2U : 0U);
    for (uint64_t guess = 0; low < high;
         guess = guess < (high - low) / 4 ? guess * 4 + 1 : low + (high - low) / 2) {
        guess = guess < low ? low : guess;
        *number = (int64_t)(guess * (uint64_t)unit * (uint64_t)sign);
        if (still_fails(shrinker, shrinker->rows)) {
            best = *number;
            high = guess;
        } else {
            low = guess + 1;
        }
    }
    *number = best;
}

// A real becomes one that the program names, if that will do. NaN is rarely what a failure needs.
static void shrink_real(Shrinker *shrinker, const InputColumn *column, Scalar *value) {
    Scalar found = *value;
    EACH (favourite, column->favourites) {
        *value = *favourite;
        if (still_fails(shrinker, shrinker->rows))
            return;
    }
    *value = found;
}

InputTrace simulator_shrink(Simulator *simulator, InputTrace trace) {
    Shrinker shrinker = {simulator, trace, 0};
    drop_scans(&shrinker);
    for (uint32_t scan = 0;
         scan < shrinker.rows.count && shrinker.trials < MOST_TRIALS && simulator->work_left >= 0;
         scan++) {
        InputRow *row = &shrinker.rows.items[scan];
        reset_inputs(&shrinker, row, 0, simulator->columns.count);
        shrink_number(&shrinker, &row->delay, MILLISECOND);
        for (uint32_t i = 0; i < simulator->columns.count; i++) {
            const InputColumn *column = &simulator->columns.items[i];
            TypeClass class = column->type->class;
            if (row->values[i].bits != column->initial.bits &&
                (class & (CLASS_WHOLE | CLASS_DURATION)))
                shrink_number(&shrinker, &row->values[i].integer,
                              class == CLASS_DURATION ? MILLISECOND : 1);
            else if (row->values[i].bits != column->initial.bits && class == CLASS_REAL)
                shrink_real(&shrinker, column, &row->values[i]);
        }
    }
    return shrinker.rows;
}
