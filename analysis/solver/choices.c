// Turns terms into plain logic, and asks Z3 about that.
//
// As in a truth table, one bit stands for all the bits of a wider value, and whatever does not work
// bit by bit is an unknown. Only operations with constants are understood further, as a CASE needs:
// `(a ? 1 : x) = 2` is `NOT a AND x = 2`, which excludes `x = 3`.
#include "analysis/solver/choices.h"

#include "analysis/solver/encode.h"
#include "analysis/solver/miter.h"
#include "analysis/terms/window.h"

#include <stdlib.h>

enum {
    UNITS_PER_GATE = 10,     // for passing it to Z3, which Z3 does not count
    QUESTIONS_PER_COUNT = 8, // asking Z3 what it has spent takes longer than most questions
    GATES_PER_UNIT = 40,     // in miter.c
    SPARE_GATES = 1000,
    MOST_BITS = 400000,
    DEEPEST_OPERATION = 4,
    DEEPEST_OUTLINE = 500
};

struct Choices {
    Arena arena;
    Terms *terms;
    Solver *solver;
    Z3_solver target; // NULL until the first question
    Map bits;         // a term to the BOOL that stands for it
    Map tests;        // a number to the condition that it equals a constant that was met so far
    Map names;        // of the bits, in Z3
    Map defined;      // the bits whose gates `target` has
    Map answers;      // a bit to whether it was proved never to be true
    Map outlines;     // how often each has come up
    Miters miters;
    TermList stack;
    uint32_t questions, units_per_question;
};

Choices *choices_new(Terms *terms, Solver *solver, uint32_t units_per_question) {
    Choices *choices = memory_resize(nullptr, sizeof(Choices));
    *choices = (Choices){.terms = terms,
                         .solver = solver,
                         .units_per_question = units_per_question,
                         .miters = {&choices->arena, terms}};
    return choices;
}

static void count_units(const Choices *choices) {
    choices->solver->left_for_choices -=
        (int64_t)solver_new_units(choices->solver, choices->target);
}

static void close_target(Choices *choices) {
    Solver *solver = choices->solver;
    if (choices->target) {
        count_units(choices);
        Z3(solver_dec_ref, choices->target);
    }
    choices->target = nullptr;
    choices->defined = (Map){};
}

void choices_free(Choices *choices) {
    close_target(choices);
    arena_free(&choices->arena);
    free(choices);
}

// From terms to bits

// The only operand of an operation that is not a constant, as its position; otherwise -1.
static int variable_operand(const Terms *terms, TermNode node) {
    int found = -1;
    for (int i = 0; term_op_is_operation(node.op) && i < TERM_ARITY && node.operands[i]; i++)
        if (!term_is(terms, node.operands[i], OP_CONSTANT))
            found = found == -1 ? i : -2;
    return found < 0 ? -1 : found;
}

// `(a ? 1 : x) + 1 = 2` as `a ? TRUE : x + 1 = 2`. Its `op` is TERM_IF only if that can be done.
static TermNode as_choice(Terms *terms, Term term, uint32_t depth) {
    TermNode node = term_node(terms, term);
    int position = variable_operand(terms, node);
    if (position < 0 || !depth || sort_is(term_sort(terms, node.operands[position]), CLASS_BOOL))
        return node;
    TermNode choice = as_choice(terms, node.operands[position], depth - 1);
    if (choice.op != TERM_IF)
        return node;
    for (uint32_t arm = 1; arm < TERM_ARITY; arm++) {
        node.operands[position] = choice.operands[arm];
        choice.operands[arm] = term_rebuild(terms, term, node.operands);
    }
    return choice;
}

// An array's bit is that of its element at an index of which nothing is known. So a write chooses
// by whether that is its own index, and so does a read.
static TermNode gate_of_access(Terms *terms, Term term) {
    TermNode node = term_node(terms, term);
    Term array = node.operands[0];
    Term is_there =
        term_same(terms, term_any_index(terms, term_sort(terms, array)), node.operands[1]);
    if (node.op == TERM_WRITE)
        return (TermNode){TERM_IF, .operands = {is_there, node.operands[2], array}};
    Term elsewhere = term_apply(terms, "(elsewhere)", node.sort, term, NO_TERM);
    return (TermNode){TERM_IF, .operands = {is_there, array, elsewhere}};
}

// The term as a bitwise operation. Its `op` is OP_NOTHING if it is none.
static TermNode gate_of(Terms *terms, Term term) {
    TermNode node = term_node(terms, term);
    if (node.op == TERM_READ || node.op == TERM_WRITE)
        return gate_of_access(terms, term);
    // Setting the bits of a word one by one would double its choices with each.
    if (!term_op_is_bitwise(node.op))
        node = as_choice(terms, term, DEEPEST_OPERATION);
    return term_op_is_bitwise(node.op) ? node : (TermNode){.op = OP_NOTHING};
}

// `x = 3` is taken to hold only if the tests `x = 1` and `x = 2`, which were met before it, do not.
// Any value of x can still be told that way.
static Term unknown_bit(Choices *choices, Term term) {
    Terms *terms = choices->terms;
    TermNode node = term_node(terms, term);
    if (!sort_is(node.sort, CLASS_BOOL))
        return term_apply(terms, "(bit)", SORT_OF(TYPE_BOOL), term, NO_TERM);
    int tested = variable_operand(terms, node);
    Sort sort = term_sort(terms, node.operands[0]);
    if (node.op != OP_EQUAL || tested < 0 || !sort_is(sort, CLASS_WHOLE) ||
        !sort_equal(sort, term_sort(terms, node.operands[1])))
        return term;
    MapValue *met = map_slot(&choices->arena, &choices->tests, node.operands[tested]);
    Term earlier = met->number ? (Term)met->number : TERM_FALSE;
    met->number = term_or(terms, earlier, term);
    return term_and(terms, term_not(terms, earlier), term);
}

static Term known_bit(Choices *choices, TermNode gate) {
    Terms *terms = choices->terms;
    Term bits[TERM_ARITY];
    for (uint32_t i = 0; i < TERM_ARITY; i++)
        bits[i] = term_image(&choices->bits, gate.operands[i]);
    if (gate.op == TERM_IF)
        return term_if(terms, bits[0], bits[1], bits[2]);
    return term_operation(terms, gate.op, TYPE_BOOL, bits, operation_arity(gate.op));
}

// Pushes the operands that the map lacks. False if there are none.
static bool push_missing(Choices *choices, const Map *done, TermNode gate) {
    uint32_t count = choices->stack.count;
    for (uint32_t i = 0; i < TERM_ARITY && gate.operands[i]; i++)
        if (!map_find(done, gate.operands[i]))
            PUSH(&choices->arena, choices->stack, gate.operands[i]);
    return choices->stack.count > count;
}

static Term bit_of(Choices *choices, Term root) {
    PUSH(&choices->arena, choices->stack, root);
    while (choices->stack.count) {
        Term term = LAST(choices->stack);
        if (!map_find(&choices->bits, term)) {
            TermNode gate = choices->bits.count > MOST_BITS ? (TermNode){.op = OP_NOTHING}
                                                            : gate_of(choices->terms, term);
            if (push_missing(choices, &choices->bits, gate))
                continue;
            Term bit =
                gate.op == OP_NOTHING ? unknown_bit(choices, term) : known_bit(choices, gate);
            map_slot(&choices->arena, &choices->bits, term)->number = bit;
        }
        choices->stack.count--;
    }
    return term_image(&choices->bits, root);
}

// From bits to Z3

// Every gate has a name, or Z3 would simplify all below it again for each question.
static Z3_ast name_of_bit(Choices *choices, Term bit) {
    Solver *solver = choices->solver;
    TermNode node = term_node(choices->terms, bit);
    if (node.op == OP_NOT)
        return Z3(mk_not, name_of_bit(choices, node.operands[0]));
    MapValue *name = map_slot(&choices->arena, &choices->names, bit);
    if (!name->pointer)
        name->pointer = Z3(mk_fresh_const, "c", Z3_NULLARY(mk_bool_sort));
    return name->pointer;
}

static void define_gate(Choices *choices, const MiterGate *gate) {
    Solver *solver = choices->solver;
    if (gate->op == OP_NOTHING || gate->op == OP_NOT ||
        map_slot(&choices->arena, &choices->defined, gate->term)->number++)
        return;
    Z3_ast inputs[TERM_ARITY] = {};
    for (uint32_t i = 0; i < TERM_ARITY && gate->inputs[i]; i++)
        inputs[i] = name_of_bit(choices, gate->inputs[i]);
    Z3_ast formula = nullptr;
    if (gate->op == TERM_IF)
        formula = Z3(mk_ite, inputs[0], inputs[1], inputs[2]);
    else
        formula = gate->op == OP_AND ? Z3(mk_and, 2, inputs) : Z3(mk_xor, inputs[0], inputs[1]);
    Z3(solver_assert, choices->target, Z3(mk_eq, name_of_bit(choices, gate->term), formula));
    solver->left_for_choices -= UNITS_PER_GATE;
}

// Z3 gives a value to every gate that it has, so those of earlier questions are dropped once they
// are most of them.
static bool z3_finds_no_difference(Choices *choices, Miter miter) {
    Solver *solver = choices->solver;
    if (choices->defined.count > SPARE_GATES + 2 * miter.count)
        close_target(choices);
    if (!choices->target && !solver_begin(solver))
        return false;
    if (!choices->target)
        choices->target = solver_open_for_gates(solver, choices->units_per_question);
    if (++choices->questions % QUESTIONS_PER_COUNT == 0)
        count_units(choices);
    EACH (gate, miter)
        define_gate(choices, gate);
    Z3_ast root = name_of_bit(choices, LAST(miter).term);
    if (Z3(solver_check_assumptions, choices->target, 1, &root) != Z3_L_FALSE ||
        Z3_NULLARY(get_error_code) != Z3_OK)
        return false;
    Z3(solver_assert, choices->target, Z3(mk_not, root));
    return true;
}

// Z3 is asked about as little of the miter as seems to do.
static bool has_no_difference(Choices *choices, Arena *arena, Miter whole) {
    static const uint16_t depths[] = {2, 4, 8, 16, MITER_WHOLE};
    if (miter_find_difference(&choices->miters, whole))
        return false;
    for (size_t i = 0; i < COUNT_OF(depths); i++) {
        Miter top = miter_top(&choices->miters, arena, whole, depths[i]);
        bool is_whole = top.count > whole.count / 2;
        if (is_whole)
            return z3_finds_no_difference(choices, whole);
        if (!miter_find_difference(&choices->miters, top) && z3_finds_no_difference(choices, top))
            return true;
    }
    return false;
}

// Two bits, and the one that tells that they differ where that matters.
typedef struct Question {
    Term sides[2], differ;
} Question;

static Question question_about(Choices *choices, Term when, Term first, Term second) {
    Term differ = term_xor(choices->terms, first, second);
    return (Question){{first, second}, term_and(choices->terms, bit_of(choices, when), differ)};
}

// Whether they differ for one of the patterns that every term has been tried on.
static bool is_seen_to_differ(const Choices *choices, Question question) {
    return choices->terms->signatures.items[question.differ];
}

static bool never_differ(Choices *choices, Question question) {
    if (is_seen_to_differ(choices, question))
        return false;
    const MapValue *known = map_find(&choices->answers, question.differ);
    if (known)
        return known->number;
    Arena scratch = {};
    choices->miters.work = 0;
    bool answer = terms_same_logic(choices->terms, question.differ, TERM_FALSE) ||
                  has_no_difference(choices, &scratch,
                                    miter_of(&choices->miters, &scratch, question.differ,
                                             question.sides[0], question.sides[1]));
    choices->solver->left_for_choices -= (int64_t)(choices->miters.work / GATES_PER_UNIT);
    arena_free(&scratch);
    map_slot(&choices->arena, &choices->answers, question.differ)->number = answer;
    return answer;
}

// Outlines

typedef struct Outline {
    Arena arena;
    Map bits;
    uint32_t arm_count;
} Outline;

// The bit for a term, if all that its choices choose from counts as unknown. The unknowns are
// numbered as they are met. Where branches meet, hundreds of variables are chosen by the same
// conditions, and so they make only one question.
static Term outline_of(Choices *choices, Outline *outline, Term term, uint32_t depth) {
    Terms *terms = choices->terms;
    const MapValue *known = map_find(&outline->bits, term);
    if (known)
        return (Term)known->number;
    TermNode node = term_node(terms, term);
    Term bit = NO_TERM;
    if (node.op == TERM_IF && depth < DEEPEST_OUTLINE) {
        Term condition = bit_of(choices, node.operands[0]);
        Term then = outline_of(choices, outline, node.operands[1], depth + 1);
        bit = term_if(terms, condition, then,
                      outline_of(choices, outline, node.operands[2], depth + 1));
    } else {
        bit = term_apply(terms, "(arm)", SORT_OF(TYPE_BOOL),
                         term_integer(terms, TYPE_UDINT, outline->arm_count++), NO_TERM);
    }
    map_slot(&outline->arena, &outline->bits, term)->number = bit;
    return bit;
}

static Question question_about_outlines(Choices *choices, Term when, Term a, Term b) {
    Outline outline = {};
    Term first = outline_of(choices, &outline, a, 0);
    Term second = outline_of(choices, &outline, b, 0);
    choices->solver->left_for_choices -= outline.bits.count;
    arena_free(&outline.arena);
    return question_about(choices, when, first, second);
}

bool choices_agree(Choices *choices, Term when, Term a, Term b) {
    Terms *terms = choices->terms;
    if (terms_same_logic(terms, a, b))
        return true;
    if (choices->bits.count > MOST_BITS || choices->solver->left_for_choices <= 0)
        return false;
    Term first = bit_of(choices, a);
    Question exact = question_about(choices, when, first, bit_of(choices, b));
    if (is_seen_to_differ(choices, exact))
        return false;
    // The question about the outlines is worth asking once it has come up twice.
    Question general = question_about_outlines(choices, when, a, b);
    bool is_common = map_slot(&choices->arena, &choices->outlines, general.differ)->number++;
    return (is_common && never_differ(choices, general)) || never_differ(choices, exact);
}
