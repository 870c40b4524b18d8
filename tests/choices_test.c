// Holds analysis/solver/choices.c against every value of a few small variables.
#include "analysis/solver/choices.h"
#include "tests/testing.h"

#include <stdlib.h>

enum {
    FLAGS = 3,
    VALUES = 4, // that a number or an index takes
    STEPS = 24,
    CASES = (1 << FLAGS) * VALUES * VALUES
};

typedef enum Kind {
    FLAG,
    NUMBER,
    ARRAY,
    KIND_COUNT
} Kind;

typedef struct Pool {
    Arena arena;
    Terms *terms;
    Random random;
    TermList all, of_kind[KIND_COUNT];
} Pool;

static void add(Pool *pool, Kind kind, Term term) {
    PUSH(&pool->arena, pool->of_kind[kind], term);
    PUSH(&pool->arena, pool->all, term);
}

static Term pick(Pool *pool, Kind kind) {
    return pool->of_kind[kind].items[random_below(&pool->random, pool->of_kind[kind].count)];
}

static Term any_constant(Pool *pool, TypeKind kind) {
    return term_integer(pool->terms, kind, (int64_t)random_below(&pool->random, VALUES) - 1);
}

static Term any_index(Pool *pool) {
    Term number =
        random_below(&pool->random, 2) ? pick(pool, NUMBER) : any_constant(pool, TYPE_SINT);
    return term_convert(pool->terms, number, TYPE_LINT);
}

// Each draw has its own statement, so that every compiler makes them in one order.
static void add_terms(Pool *pool) {
    static const Op logic[] = {OP_AND, OP_OR, OP_XOR};
    static const Op tests[] = {OP_EQUAL, OP_NOT_EQUAL, OP_LESS};
    static const TypeKind wider[] = {TYPE_SINT, TYPE_USINT, TYPE_INT, TYPE_UINT};
    Terms *terms = pool->terms;
    Term flag = pick(pool, FLAG);
    Term number = pick(pool, NUMBER);
    Term array = pick(pool, ARRAY);
    Term index = any_index(pool);
    uint32_t choice = random_below(&pool->random, 12);
    TypeKind kind = wider[choice % 4];
    Kind chosen = (Kind)random_below(&pool->random, KIND_COUNT);
    Term then = pick(pool, chosen);
    add(pool, chosen, term_if(terms, flag, then, pick(pool, chosen)));
    add(pool, FLAG, term_binary(terms, logic[choice % 3], flag, pick(pool, FLAG)));
    add(pool, FLAG,
        term_binary(terms, tests[choice % 3], term_convert(terms, number, kind),
                    any_constant(pool, kind)));
    add(pool, NUMBER,
        choice % 2 ? term_read(terms, array, index)
                   : term_binary(terms, OP_ADD, number, any_constant(pool, TYPE_SINT)));
    add(pool, NUMBER, any_constant(pool, TYPE_SINT));
    add(pool, ARRAY, term_write(terms, array, index, number));
}

static Term symbol(Pool *pool, const char *name, TypeKind kind) {
    Cells *cells = &pool->terms->cells;
    return term_symbol(pool->terms, cell_child(cells, cell_root(cells, ROOT_GLOBALS), name, kind));
}

static void fill_pool(Pool *pool) {
    static const char *const flags[FLAGS] = {"a", "b", "c"};
    for (uint32_t i = 0; i < FLAGS; i++)
        add(pool, FLAG, symbol(pool, flags[i], TYPE_BOOL));
    add(pool, NUMBER, symbol(pool, "x", TYPE_SINT));
    add(pool, NUMBER, symbol(pool, "y", TYPE_SINT));
    add(pool, ARRAY, term_fill(pool->terms, pool->of_kind[NUMBER].items[0]));
    for (uint32_t i = 0; i < STEPS; i++)
        add_terms(pool);
}

// What every term comes to in one case.
static Map values_in_case(Pool *pool, uint32_t number) {
    Terms *terms = pool->terms;
    Map values = {};
    for (uint32_t i = 0; i < FLAGS; i++, number /= 2)
        map_slot(&pool->arena, &values, pool->of_kind[FLAG].items[i])->number =
            TERM_FALSE + number % 2;
    for (uint32_t i = 0; i < 2; i++, number /= VALUES)
        map_slot(&pool->arena, &values, pool->of_kind[NUMBER].items[i])->number =
            term_integer(terms, TYPE_SINT, (int64_t)(number % VALUES) - 1);
    terms_substitute(terms, &pool->arena,
                     terms_cone(terms, &pool->arena, pool->all.items, pool->all.count), &values);
    return values;
}

static void assert_same_value(Terms *terms, Term a, Term b) {
    if (!term_sort(terms, a).rank)
        ck_assert_uint_eq(a, b);
    for (int64_t i = -1; term_sort(terms, a).rank && i < VALUES; i++)
        assert_same_value(terms, term_read(terms, a, term_integer(terms, TYPE_LINT, i)),
                          term_read(terms, b, term_integer(terms, TYPE_LINT, i)));
}

// Returns how many pairs of different terms agreed.
static uint32_t try_pairs(Pool *pool, Choices *choices) {
    Map values[CASES];
    for (uint32_t i = 0; i < CASES; i++)
        values[i] = values_in_case(pool, i);
    uint32_t agreed = 0;
    for (uint32_t pair = 0; pair < 300; pair++) {
        Term when = pick(pool, FLAG);
        Term a = pick(pool, (Kind)(pair % KIND_COUNT));
        Term b = pick(pool, (Kind)(pair % KIND_COUNT));
        if (a == b || when == TERM_FALSE || !choices_agree(choices, when, a, b))
            continue;
        agreed++;
        for (uint32_t i = 0; i < CASES; i++)
            if (term_image(&values[i], when) != TERM_FALSE)
                assert_same_value(pool->terms, term_image(&values[i], a),
                                  term_image(&values[i], b));
    }
    return agreed;
}

START_TEST(what_agrees_is_equal) {
    const char *wanted = getenv("PLCC_POOLS");
    uint64_t pools = wanted ? strtoull(wanted, nullptr, 10) : 4;
    Terms *terms = terms_new();
    Diagnostics diagnostics = {};
    Solver *solver = solver_new(terms, &diagnostics);
    uint32_t agreed = 0;
    for (uint64_t seed = 1; seed <= pools; seed++) {
        Pool pool = {.terms = terms, .random = {seed}};
        fill_pool(&pool);
        solver_allow_choices(solver, 1000000);
        Choices *choices = choices_new(terms, solver, CHOICES_USUAL_UNITS);
        agreed += try_pairs(&pool, choices);
        choices_free(choices);
        arena_free(&pool.arena);
    }
    ck_assert_uint_gt(agreed, 2 * pools);
    solver_free(solver);
    diagnostics_free(&diagnostics);
    terms_free(terms);
}
END_TEST

Suite *choices_suite(void) {
    return SUITE_OF("choices", what_agrees_is_equal);
}
