// The part of Z3's C API that the solver loads, and what solver.c and encode.c share.
#ifndef ANALYSIS_SOLVER_ENCODE_H
#define ANALYSIS_SOLVER_ENCODE_H

#include "analysis/solver/solver.h"
#include "support/dynamic.h"

#include <z3.h>

// clang-format off
#define Z3_SYMBOLS(X) \
    X(Z3_mk_config) X(Z3_del_config) X(Z3_mk_context) X(Z3_del_context) X(Z3_set_error_handler) \
    X(Z3_get_error_code) X(Z3_mk_params) X(Z3_params_inc_ref) X(Z3_params_dec_ref) \
    X(Z3_params_set_uint) X(Z3_mk_string_symbol) X(Z3_mk_int_symbol) X(Z3_mk_solver) \
    X(Z3_mk_simple_solver) X(Z3_solver_inc_ref) X(Z3_solver_dec_ref) X(Z3_solver_set_params) \
    X(Z3_solver_assert) X(Z3_solver_check) X(Z3_solver_push) X(Z3_solver_pop) \
    X(Z3_solver_get_model) X(Z3_model_inc_ref) X(Z3_model_dec_ref) X(Z3_model_eval) \
    X(Z3_solver_get_statistics) X(Z3_stats_inc_ref) X(Z3_stats_dec_ref) X(Z3_stats_size) \
    X(Z3_stats_get_key) X(Z3_stats_is_uint) X(Z3_stats_get_uint_value) \
    X(Z3_stats_get_double_value) X(Z3_get_bool_value) X(Z3_get_numeral_uint64) X(Z3_get_ast_id) \
    X(Z3_mk_bool_sort) X(Z3_mk_bv_sort) X(Z3_mk_array_sort) X(Z3_mk_uninterpreted_sort) \
    X(Z3_mk_fpa_sort) X(Z3_mk_const) X(Z3_mk_func_decl) X(Z3_mk_app) X(Z3_mk_unsigned_int64) \
    X(Z3_mk_true) X(Z3_mk_false) X(Z3_mk_not) X(Z3_mk_and) X(Z3_mk_xor) X(Z3_mk_eq) X(Z3_mk_ite) \
    X(Z3_mk_select) X(Z3_mk_store) X(Z3_mk_const_array) X(Z3_mk_bvnot) X(Z3_mk_bvand) \
    X(Z3_mk_bvor) X(Z3_mk_bvxor) X(Z3_mk_bvadd) X(Z3_mk_bvsub) X(Z3_mk_bvmul) X(Z3_mk_bvsdiv) \
    X(Z3_mk_bvudiv) X(Z3_mk_bvsrem) X(Z3_mk_bvurem) X(Z3_mk_bvshl) X(Z3_mk_bvlshr) \
    X(Z3_mk_bvslt) X(Z3_mk_bvult) X(Z3_mk_extract) X(Z3_mk_sign_ext) X(Z3_mk_zero_ext) \
    X(Z3_mk_fpa_rne) X(Z3_mk_fpa_rna) X(Z3_mk_fpa_rtz) X(Z3_mk_fpa_add) X(Z3_mk_fpa_sub) \
    X(Z3_mk_fpa_mul) X(Z3_mk_fpa_div) X(Z3_mk_fpa_sqrt) X(Z3_mk_fpa_neg) X(Z3_mk_fpa_abs) \
    X(Z3_mk_fpa_lt) X(Z3_mk_fpa_leq) X(Z3_mk_fpa_eq) X(Z3_mk_fpa_is_nan) X(Z3_mk_fpa_is_zero) \
    X(Z3_mk_fpa_to_fp_bv) X(Z3_mk_fpa_to_fp_float) X(Z3_mk_fpa_to_fp_signed) \
    X(Z3_mk_fpa_to_fp_unsigned) X(Z3_mk_fpa_to_sbv) X(Z3_mk_fpa_to_ubv) X(Z3_mk_fpa_to_ieee_bv) \
    X(Z3_mk_fpa_round_to_integral) X(Z3_mk_int_sort) X(Z3_mk_int64) X(Z3_mk_add) X(Z3_mk_sub) \
    X(Z3_mk_lt) X(Z3_get_sort) X(Z3_get_numeral_int64) X(Z3_mk_le) X(Z3_mk_mul) X(Z3_mk_div) \
    X(Z3_mk_mod) X(Z3_mk_implies) X(Z3_mk_fresh_const) X(Z3_mk_forall_const) X(Z3_substitute_vars) \
    X(Z3_global_param_set) X(Z3_params_set_symbol) X(Z3_params_set_bool) X(Z3_mk_fixedpoint) \
    X(Z3_fixedpoint_inc_ref) X(Z3_fixedpoint_set_params) X(Z3_fixedpoint_register_relation) \
    X(Z3_fixedpoint_add_rule) X(Z3_fixedpoint_query) X(Z3_fixedpoint_get_cover_delta) \
    X(Z3_mk_concat) X(Z3_mk_goal) X(Z3_goal_inc_ref) X(Z3_goal_dec_ref) X(Z3_goal_assert) \
    X(Z3_goal_formula) X(Z3_goal_size) X(Z3_mk_tactic) X(Z3_tactic_inc_ref) X(Z3_tactic_dec_ref) \
    X(Z3_tactic_apply) X(Z3_apply_result_inc_ref) X(Z3_apply_result_dec_ref) \
    X(Z3_apply_result_get_subgoal) X(Z3_get_app_decl) X(Z3_get_decl_kind) X(Z3_get_app_arg) \
    X(Z3_get_app_num_args) X(Z3_update_param_value) X(Z3_mk_or) \
    X(Z3_solver_check_assumptions) X(Z3_solver_get_unsat_core) X(Z3_model_get_const_interp) \
    X(Z3_ast_vector_inc_ref) X(Z3_ast_vector_dec_ref) X(Z3_ast_vector_size) X(Z3_ast_vector_get)
// clang-format on

DYNAMIC_LIBRARY(Z3, z3_load, Z3_SYMBOLS)

struct Solver {
    Terms *terms;
    Diagnostics *diagnostics;
    Z3 api;
    Z3_context context; // NULL until the first question
    bool is_missing;    // the library could not be loaded
    Z3_solver shared;   // for the questions that are not bit-precise
    uint64_t spent, limit;
    int64_t left_for_choices;
    uint64_t counted; // by Z3 so far

    // The last question
    Arena arena;
    Precision precision;
    bool was_abstracted; // an operation was left uninterpreted that need not have been
    bool has_integer_times;
    Map encodings;
    Z3_model model;
};

// Calls Z3_name with the solver's context.
#define Z3(name, ...) solver->api.Z3_##name(solver->context, __VA_ARGS__)
#define Z3_NULLARY(name) solver->api.Z3_##name(solver->context)

// solver.c
// Loads Z3 if need be, and forgets the last question. False if Z3 is missing.
bool solver_begin(Solver *solver);
// One of Z3's counts, such as "rlimit count", for all questions so far.
uint64_t solver_statistic(Solver *solver, Z3_solver target, const char *key);
// What Z3 has used since the last count. The second adds that to `spent`.
uint64_t solver_new_units(Solver *solver, Z3_solver target);
void solver_count_units(Solver *solver, Z3_solver target);
// A solver for many questions about plain logic. The caller drops the reference.
Z3_solver solver_open_for_gates(Solver *solver, uint32_t units_per_question);

// encode.c
// Encodes a term whose operands are in `encodings` already.
Z3_ast encode_term(Solver *solver, Term term);
// An unknown of the term's sort that stands for it alone.
Z3_ast encode_unknown(Solver *solver, Term term);

// times.c
// Whether the cone computes with times, and only in ways that linear arithmetic can.
bool times_can_be_integers(const Solver *solver, TermList cone);
// Takes the place of encode_term for such a cone.
Z3_ast encode_with_integer_times(Solver *solver, Term term);

#endif
