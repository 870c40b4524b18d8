// Puts questions to Z3, and reads its models.
#include "analysis/solver/encode.h"
#include "config.h"
#include "ir/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    ABSTRACT_UNITS = 800000,
    PRECISE_UNITS = 2000000,
    UNITS_PER_TERM = 10,     // for passing it to Z3, which Z3 does not count
    LARGEST_FORMULA = 40000, // beyond it, Z3 takes long over work that it does not count
    DEEPEST_FORMULA = 100
};

Solver *solver_new(Terms *terms, Diagnostics *diagnostics) {
    Solver *solver = memory_resize(NULL, sizeof(Solver));
    *solver = (Solver){.terms = terms, .diagnostics = diagnostics};
    return solver;
}

static void forget_question(Solver *solver) {
    if (solver->model)
        Z3(model_dec_ref, solver->model);
    solver->model = NULL;
    solver->encodings = (Map){0};
    solver->was_abstracted = false;
    arena_reset(&solver->arena);
}

void solver_free(Solver *solver) {
    forget_question(solver);
    if (solver->context) {
        Z3(solver_dec_ref, solver->shared);
        Z3_NULLARY(del_context);
    }
    arena_free(&solver->arena);
    free(solver);
}

void solver_allow(Solver *solver, uint64_t units) {
    solver->limit = solver->spent + units;
}

void solver_allow_choices(Solver *solver, uint32_t units) {
    solver->left_for_choices = units;
}

uint64_t solver_spent(const Solver *solver) {
    return solver->spent;
}

uint64_t solver_left(const Solver *solver) {
    return solver->limit > solver->spent ? solver->limit - solver->spent : 0;
}

static bool start(Solver *solver) {
    if (solver->context || solver->is_missing)
        return !solver->is_missing;
    solver->is_missing = !z3_load(&solver->api, Z3_SONAME, solver->diagnostics);
    if (solver->is_missing)
        return false;
    Z3_config config = solver->api.Z3_mk_config();
    solver->context = solver->api.Z3_mk_context(config);
    solver->api.Z3_del_config(config);
    Z3(set_error_handler, NULL);
    solver->shared = Z3_NULLARY(mk_simple_solver);
    Z3(solver_inc_ref, solver->shared);
    return true;
}

bool solver_begin(Solver *solver) {
    if (!start(solver))
        return false;
    forget_question(solver);
    return true;
}

// Parts of Z3 recurse over a formula's depth. So with a `target`, a deep term is replaced by an
// unknown, and their equality is asserted there.
static Z3_ast encode_cone(Solver *solver, Term root, TermList cone, Z3_solver target) {
    Map depths = {0};
    EACH (term, cone) {
        if (map_find(&solver->encodings, *term))
            continue;
        Z3_ast encoding = solver->has_integer_times ? encode_with_integer_times(solver, *term)
                                                    : encode_term(solver, *term);
        uint64_t depth = 0;
        for (uint32_t i = 0; target && i < TERM_ARITY; i++) {
            const MapValue *below = map_find(&depths, term_node(solver->terms, *term).operands[i]);
            depth = below && below->number >= depth ? below->number + 1 : depth;
        }
        if (depth > DEEPEST_FORMULA) {
            Z3_ast name = Z3(mk_const, Z3(mk_int_symbol, (int)*term), Z3(get_sort, encoding));
            Z3(solver_assert, target, Z3(mk_eq, name, encoding));
            encoding = name;
            depth = 0;
        }
        map_slot(&solver->arena, &depths, *term)->number = depth;
        map_slot(&solver->arena, &solver->encodings, *term)->pointer = encoding;
    }
    return map_find(&solver->encodings, root)->pointer;
}

uint64_t solver_statistic(Solver *solver, Z3_solver target, const char *key) {
    Z3_stats statistics = Z3(solver_get_statistics, target);
    Z3(stats_inc_ref, statistics);
    uint64_t units = 0;
    for (unsigned i = Z3(stats_size, statistics); i--;)
        if (strcmp(Z3(stats_get_key, statistics, i), key) == 0)
            units = Z3(stats_is_uint, statistics, i)
                        ? Z3(stats_get_uint_value, statistics, i)
                        : (uint64_t)Z3(stats_get_double_value, statistics, i);
    Z3(stats_dec_ref, statistics);
    return units;
}

uint64_t solver_new_units(Solver *solver, Z3_solver target) {
    uint64_t earlier = solver->counted;
    solver->counted = solver_statistic(solver, target, "rlimit count");
    return solver->counted - earlier;
}

void solver_count_units(Solver *solver, Z3_solver target) {
    solver->spent += solver_new_units(solver, target);
}

static void set_parameter(Solver *solver, Z3_solver target, const char *name, uint64_t value) {
    Z3_params parameters = Z3_NULLARY(mk_params);
    Z3(params_inc_ref, parameters);
    Z3(params_set_uint, parameters, Z3(mk_string_symbol, name), (unsigned)value);
    Z3(solver_set_params, target, parameters);
    Z3(params_dec_ref, parameters);
}

Z3_solver solver_open_for_gates(Solver *solver, uint32_t units_per_question) {
    Z3_solver target = Z3_NULLARY(mk_simple_solver);
    Z3(solver_inc_ref, target);
    set_parameter(solver, target, "rlimit", units_per_question);
    set_parameter(solver, target, "relevancy", 0);
    return target;
}

static Answer check(Solver *solver, Z3_solver target, uint64_t units) {
    set_parameter(solver, target, "rlimit", units);
    Z3_lbool result = Z3(solver_check, target);
    if (Z3_NULLARY(get_error_code) != Z3_OK)
        result = Z3_L_UNDEF;
    if (result == Z3_L_TRUE)
        solver->model = Z3(solver_get_model, target);
    if (solver->model)
        Z3(model_inc_ref, solver->model);
    solver_count_units(solver, target);
    if (result == Z3_L_FALSE)
        return ANSWER_NEVER;
    return solver->model ? ANSWER_POSSIBLE : ANSWER_UNKNOWN;
}

Answer solver_ask(Solver *solver, Term formula, Precision precision, uint32_t units) {
    if (formula == TERM_FALSE)
        return ANSWER_NEVER;
    if (!solver_left(solver) || !solver_begin(solver))
        return ANSWER_UNKNOWN;
    solver->precision = precision;
    TermList cone = terms_cone(solver->terms, &solver->arena, &formula, 1);
    solver->spent += (uint64_t)cone.count * UNITS_PER_TERM;
    uint64_t left = solver_left(solver);
    if (!left || cone.count > LARGEST_FORMULA)
        return ANSWER_UNKNOWN;
    solver->has_integer_times =
        precision == PRECISION_ABSTRACT && times_can_be_integers(solver, cone);
    Z3_solver target = precision == PRECISION_BITS ? Z3_NULLARY(mk_solver) : solver->shared;
    Z3(solver_inc_ref, target);
    if (target == solver->shared)
        Z3(solver_push, target);
    Z3(solver_assert, target, encode_cone(solver, formula, cone, target));
    Answer answer = check(solver, target, units < left ? units : left);
    if (target == solver->shared)
        Z3(solver_pop, target, 1);
    Z3(solver_dec_ref, target);
    return answer;
}

Answer solver_settle(Solver *solver, Term formula) {
    Answer answer = solver_ask(solver, formula, PRECISION_ABSTRACT, ABSTRACT_UNITS);
    if (answer == ANSWER_NEVER || (answer == ANSWER_POSSIBLE && !solver->was_abstracted))
        return answer;
    return solver_ask(solver, formula, PRECISION_BITS, PRECISE_UNITS);
}

bool solver_mentions(const Solver *solver, Term term) {
    return map_find(&solver->encodings, term) != NULL;
}

static Z3_ast encoding_of(Solver *solver, Term term) {
    const MapValue *known = map_find(&solver->encodings, term);
    if (known)
        return known->pointer;
    return encode_cone(solver, term, terms_cone(solver->terms, &solver->arena, &term, 1), NULL);
}

static Z3_ast model_value(Solver *solver, Z3_ast encoding) {
    Z3_ast value = NULL;
    return Z3(model_eval, solver->model, encoding, true, &value) ? value : encoding;
}

static bool model_truth(Solver *solver, Z3_ast encoding) {
    return Z3(get_bool_value, model_value(solver, encoding)) == Z3_L_TRUE;
}

static uint64_t model_bits(Solver *solver, Z3_ast encoding) {
    uint64_t bits = 0;
    return Z3(get_numeral_uint64, model_value(solver, encoding), &bits) ? bits : 0;
}

static int64_t model_integer(Solver *solver, Z3_ast encoding) {
    int64_t integer = 0;
    return Z3(get_numeral_int64, model_value(solver, encoding), &integer) ? integer : 0;
}

static double model_real(Solver *solver, Z3_ast encoding, TypeKind kind) {
    bool is_precise = solver->precision == PRECISION_BITS;
    if (is_precise && model_truth(solver, Z3(mk_fpa_is_nan, encoding)))
        return NAN;
    uint64_t bits = model_bits(solver, is_precise ? Z3(mk_fpa_to_ieee_bv, encoding) : encoding);
    return kind == TYPE_REAL ? single_of_bits(bits) : (Scalar){.bits = bits}.real;
}

// A string is encoded as a number, and a constant as the number of its term. Any other number in a
// model stands for some other string, so its digits will do.
static const Text *model_text(Solver *solver, Z3_ast encoding, TypeKind kind) {
    Terms *terms = solver->terms;
    uint64_t number = model_bits(solver, encoding);
    TermNode node = term_node(terms, number < terms->nodes.count ? (Term)number : NO_TERM);
    if (node.op == OP_CONSTANT && node.sort.kind == kind)
        return node.constant.text;
    const char *digits = arena_format(&terms->arena, "%u", (unsigned)number);
    return text_from_utf8(&terms->arena, digits, strlen(digits), kind == TYPE_WSTRING);
}

Scalar solver_value(Solver *solver, Term term) {
    Sort sort = term_sort(solver->terms, term);
    Z3_ast encoding = encoding_of(solver, term);
    if (sort.kind == TYPE_BOOL)
        return (Scalar){.bits = model_truth(solver, encoding)};
    if (solver->has_integer_times && sort_is(sort, CLASS_TEMPORAL))
        return (Scalar){.integer = model_integer(solver, encoding)};
    if (sort_is(sort, CLASS_REAL))
        return (Scalar){.real = model_real(solver, encoding, sort.kind)};
    if (sort_is(sort, CLASS_STRING))
        return (Scalar){.text = model_text(solver, encoding, sort.kind)};
    return type_wrap(type_basic(sort.kind), (Scalar){.bits = model_bits(solver, encoding)});
}

uint32_t solver_value_number(Solver *solver, Term term) {
    return Z3(get_ast_id, model_value(solver, encoding_of(solver, term)));
}
