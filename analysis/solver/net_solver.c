// Z3 takes only plain unknowns as the assumptions of a question. So a gate that is asked about gets
// an unknown that equals it, and all other gates stay nameless parts of formulas.
#include "analysis/solver/net_solver.h"

#include "analysis/solver/encode.h"

enum {
    UNITS_PER_QUESTION = 300000,
    QUESTIONS_PER_COUNT = 16, // asking Z3 what it has spent takes longer than most questions
    // Z3 does not count what it does for each unknown in every question.
    LEAST_CHARGE = 60,
    NODES_PER_UNIT = 10
};

typedef struct NetTerm {
    Z3_ast formulas[2]; // for the node and for its inverse
    bool is_unknown;
    uint32_t needed_in; // the last question whose answer rested on it
} NetTerm;

struct NetSolver {
    Solver *solver;
    Z3_solver target;
    VECTOR(NetTerm) nodes;
    VECTOR(Z3_ast) formulas; // scratch
    Map nodes_by_id;         // of the formulas of unknowns
    uint32_t question;
    bool has_core; // of the last question
};

static void set_formula(NetSolver *self, uint32_t node, Z3_ast formula) {
    Solver *solver = self->solver;
    self->nodes.items[node].formulas[0] = formula;
    self->nodes.items[node].formulas[1] = Z3(mk_not, formula);
}

static Z3_ast formula_of(const NetSolver *self, NetWire wire) {
    return self->nodes.items[wire / 2].formulas[wire % 2];
}

static void make_unknown(NetSolver *self, uint32_t node) {
    Solver *solver = self->solver;
    Z3_ast unknown = Z3(mk_fresh_const, "n", Z3_NULLARY(mk_bool_sort));
    if (formula_of(self, 2 * node))
        Z3(solver_assert, self->target, Z3(mk_eq, unknown, formula_of(self, 2 * node)));
    set_formula(self, node, unknown);
    self->nodes.items[node].is_unknown = true;
    for (uint32_t sign = 0; sign < 2; sign++)
        map_slot(&solver->arena, &self->nodes_by_id,
                 Z3(get_ast_id, formula_of(self, 2 * node + sign)))
            ->number = node;
}

NetWire net_solver_new_wire(NetSolver *self) {
    PUSH(&self->solver->arena, self->nodes, (NetTerm){0});
    make_unknown(self, self->nodes.count - 1);
    return 2 * (self->nodes.count - 1);
}

NetSolver *net_solver_open(Solver *solver, const GateNet *net) {
    solver_begin(solver);
    NetSolver *self = NEW(&solver->arena, NetSolver);
    *self = (NetSolver){solver, .target = solver_open_for_gates(solver, UNITS_PER_QUESTION)};
    PUSH(&solver->arena, self->nodes, (NetTerm){0});
    set_formula(self, 0, Z3_NULLARY(mk_false));
    for (uint32_t node = 1; node < net->nodes.count; node++) {
        const NetWire *inputs = net->nodes.items[node].inputs;
        PUSH(&solver->arena, self->nodes, (NetTerm){0});
        if (inputs[0])
            set_formula(self, node,
                        Z3(mk_and, 2,
                           (Z3_ast[]){formula_of(self, inputs[0]), formula_of(self, inputs[1])}));
        else
            make_unknown(self, node);
    }
    return self;
}

static void forget_answer(NetSolver *self) {
    Solver *solver = self->solver;
    if (solver->model)
        Z3(model_dec_ref, solver->model);
    solver->model = NULL;
    self->has_core = false;
}

void net_solver_close(NetSolver *self) {
    Solver *solver = self->solver;
    forget_answer(self);
    solver_count_units(solver, self->target);
    Z3(solver_dec_ref, self->target);
}

static void list_unknowns(NetSolver *self, Numbers wires) {
    self->formulas.count = 0;
    EACH (wire, wires) {
        if (!self->nodes.items[*wire / 2].is_unknown)
            make_unknown(self, *wire / 2);
        PUSH(&self->solver->arena, self->formulas, formula_of(self, *wire));
    }
}

void net_solver_add_clause(NetSolver *self, Numbers wires) {
    Solver *solver = self->solver;
    list_unknowns(self, wires);
    Z3(solver_assert, self->target, Z3(mk_or, self->formulas.count, self->formulas.items));
}

Answer net_solver_ask(NetSolver *self, Numbers wires) {
    Solver *solver = self->solver;
    forget_answer(self);
    if (!solver_left(solver))
        return ANSWER_UNKNOWN;
    solver->spent += LEAST_CHARGE + self->nodes.count / NODES_PER_UNIT;
    if (++self->question % QUESTIONS_PER_COUNT == 0)
        solver_count_units(solver, self->target);
    list_unknowns(self, wires);
    Z3_lbool result =
        Z3(solver_check_assumptions, self->target, self->formulas.count, self->formulas.items);
    if (result == Z3_L_UNDEF || Z3_NULLARY(get_error_code) != Z3_OK)
        return ANSWER_UNKNOWN;
    return result == Z3_L_TRUE ? ANSWER_POSSIBLE : ANSWER_NEVER;
}

bool net_solver_value(NetSolver *self, NetWire wire) {
    Solver *solver = self->solver;
    if (!solver->model && (solver->model = Z3(solver_get_model, self->target)))
        Z3(model_inc_ref, solver->model);
    Z3_func_decl unknown = Z3(get_app_decl, (Z3_app)formula_of(self, wire & ~1U));
    Z3_ast value = solver->model ? Z3(model_get_const_interp, solver->model, unknown) : NULL;
    return (value && Z3(get_bool_value, value) == Z3_L_TRUE) != (wire % 2);
}

bool net_solver_needed(NetSolver *self, NetWire wire) {
    Solver *solver = self->solver;
    if (!self->has_core) {
        Z3_ast_vector core = Z3(solver_get_unsat_core, self->target);
        Z3(ast_vector_inc_ref, core);
        for (unsigned i = Z3(ast_vector_size, core); i--;) {
            const MapValue *node =
                map_find(&self->nodes_by_id, Z3(get_ast_id, Z3(ast_vector_get, core, i)));
            if (node)
                self->nodes.items[node->number].needed_in = self->question;
        }
        Z3(ast_vector_dec_ref, core);
        self->has_core = true;
    }
    return self->nodes.items[wire / 2].needed_in == self->question;
}
