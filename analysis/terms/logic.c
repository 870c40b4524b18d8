// Normal forms of logic, choices, arrays and cut strings. Each rule looks only a step or two into
// its operands, so that a long chain costs no more than its length.
#include "analysis/terms/term.h"

#include <string.h>

enum {
    LONGEST_READ = 2048, // writes that a read looks past
    DEEPEST_CUT = 3      // choices that a cut is pushed into
};

static Term make_bool(Terms *terms, unsigned op, Term a, Term b) {
    bool swaps = b && b < a;
    return term_make(terms, op, SORT_OF(TYPE_BOOL), swaps ? b : a, swaps ? a : b, NO_TERM);
}

static Term first_operand(const Terms *terms, Term term) {
    return terms->nodes.items[term].operands[0];
}

Term term_not(Terms *terms, Term a) {
    if (a <= TERM_TRUE)
        return a == TERM_TRUE ? TERM_FALSE : TERM_TRUE;
    return term_is(terms, a, OP_NOT) ? first_operand(terms, a)
                                     : make_bool(terms, OP_NOT, a, NO_TERM);
}

static bool are_opposite(const Terms *terms, Term a, Term b) {
    Term later = a > b ? a : b;
    return term_is(terms, later, OP_NOT) && first_operand(terms, later) == (a > b ? b : a);
}

// A simpler form of `a AND b` where b is a conjunction, or the negation of one, that has a or NOT a
// as an operand. For example `a AND (a AND c)` is `a AND c`. NO_TERM if there is none.
static Term absorb(Terms *terms, Term a, Term b) {
    bool is_denied = term_is(terms, b, OP_NOT);
    TermNode inner = term_node(terms, is_denied ? first_operand(terms, b) : b);
    for (uint32_t i = 0; inner.op == OP_AND && i < 2; i++) {
        if (are_opposite(terms, a, inner.operands[i]))
            return is_denied ? a : TERM_FALSE;
        if (a == inner.operands[i] && !is_denied)
            return b;
    }
    return NO_TERM;
}

Term term_and(Terms *terms, Term a, Term b) {
    if (a > b)
        return term_and(terms, b, a);
    if (a == TERM_TRUE || a == b)
        return b;
    if (a == TERM_FALSE || are_opposite(terms, a, b))
        return TERM_FALSE;
    Term absorbed = absorb(terms, a, b);
    if (!absorbed)
        absorbed = absorb(terms, b, a);
    return absorbed ? absorbed : make_bool(terms, OP_AND, a, b);
}

Term term_or(Terms *terms, Term a, Term b) {
    if (a == TERM_FALSE || b == TERM_FALSE)
        return a == TERM_FALSE ? b : a;
    Term not_a = term_not(terms, a);
    return term_not(terms, term_and(terms, not_a, term_not(terms, b)));
}

Term term_xor(Terms *terms, Term a, Term b) {
    if (a > b)
        return term_xor(terms, b, a);
    if (a == b)
        return TERM_FALSE;
    if (a <= TERM_TRUE)
        return a == TERM_TRUE ? term_not(terms, b) : b;
    if (term_is(terms, a, OP_NOT))
        return term_not(terms, term_xor(terms, first_operand(terms, a), b));
    if (term_is(terms, b, OP_NOT))
        return term_not(terms, term_xor(terms, a, first_operand(terms, b)));
    return make_bool(terms, OP_XOR, a, b);
}

// A choice between truth values that is simpler as logic, or NO_TERM.
static Term choose_truth(Terms *terms, Term condition, Term then, Term otherwise) {
    if (then == TERM_TRUE || then == condition)
        return term_or(terms, condition, otherwise);
    if (otherwise == TERM_FALSE || otherwise == condition)
        return term_and(terms, condition, then);
    if (then == TERM_FALSE || are_opposite(terms, then, condition))
        return term_and(terms, term_not(terms, condition), otherwise);
    if (otherwise == TERM_TRUE || are_opposite(terms, otherwise, condition))
        return term_or(terms, term_not(terms, condition), then);
    return are_opposite(terms, then, otherwise) ? term_xor(terms, condition, otherwise) : NO_TERM;
}

// Moves the choice inside a write that only one arm makes, so that reads can see past it.
static Term choose_element(Terms *terms, Term condition, Term then, Term otherwise) {
    TermNode a = term_node(terms, then);
    TermNode b = term_node(terms, otherwise);
    bool is_shared = a.op == TERM_WRITE && b.op == TERM_WRITE && a.operands[0] == b.operands[0] &&
                     a.operands[1] == b.operands[1];
    bool is_then = a.op == TERM_WRITE && a.operands[0] == otherwise;
    if (!is_shared && !is_then && !(b.op == TERM_WRITE && b.operands[0] == then))
        return NO_TERM;
    const Term *write = is_then ? a.operands : b.operands;
    Term if_true = term_read(terms, then, write[1]);
    Term value = term_if(terms, condition, if_true, term_read(terms, otherwise, write[1]));
    return term_write(terms, write[0], write[1], value);
}

static uint32_t longest(const Terms *terms, Term text) {
    TermNode node = term_node(terms, text);
    if (node.op == OP_CONSTANT)
        return text_length(node.constant.text);
    if (node.op == TERM_CUT)
        return (uint32_t)term_node(terms, node.operands[1]).constant.bits;
    const MapValue *known = map_find(&terms->longest, text);
    return known ? (uint32_t)known->number : UINT32_MAX;
}

static Term arm_under(const Terms *terms, Term arm, Term condition, uint32_t operand) {
    TermNode node = term_node(terms, arm);
    return node.op == TERM_IF && node.operands[0] == condition ? node.operands[operand] : arm;
}

// MIN and MAX commute, except on reals. So that MIN(a, b) and MIN(b, a) become one term, the
// comparison in such a choice must have the term with the lower number first.
static bool is_reversed_extreme(const Terms *terms, Term condition, Term then, Term otherwise) {
    TermNode less = term_node(terms, condition);
    Term lower = then < otherwise ? then : otherwise;
    Term higher = then < otherwise ? otherwise : then;
    return less.op == OP_LESS && less.operands[0] == higher && less.operands[1] == lower &&
           !term_is(terms, lower, OP_CONSTANT) && !term_is(terms, higher, OP_CONSTANT) &&
           !sort_is(term_sort(terms, then), CLASS_REAL);
}

Term term_if(Terms *terms, Term condition, Term then, Term otherwise) {
    if (condition <= TERM_TRUE)
        return condition == TERM_TRUE ? then : otherwise;
    if (term_is(terms, condition, OP_NOT))
        return term_if(terms, first_operand(terms, condition), otherwise, then);
    then = arm_under(terms, then, condition, 1);
    otherwise = arm_under(terms, otherwise, condition, 2);
    if (then == otherwise)
        return then;
    Sort sort = term_sort(terms, then);
    if (is_reversed_extreme(terms, condition, then, otherwise)) {
        TermNode less = term_node(terms, condition);
        Term reversed =
            term_make(terms, OP_LESS, less.sort, less.operands[1], less.operands[0], NO_TERM);
        return term_if(terms, reversed, otherwise, then);
    }
    Term result = NO_TERM;
    if (sort.rank)
        result = choose_element(terms, condition, then, otherwise);
    else if (sort.kind == TYPE_BOOL)
        result = choose_truth(terms, condition, then, otherwise);
    else
        result = term_guarded_shift(terms, condition, then, otherwise);
    if (result)
        return result;
    result = term_make(terms, TERM_IF, sort, condition, then, otherwise);
    if (sort_is(sort, CLASS_STRING)) {
        uint32_t a = longest(terms, then);
        uint32_t b = longest(terms, otherwise);
        map_slot(&terms->arena, &terms->longest, result)->number = a > b ? a : b;
    }
    return result;
}

static bool is_constant(const Terms *terms, Term term) {
    return term_is(terms, term, OP_CONSTANT);
}

// `BYTE_TO_INT(x) = 3` is `x = 3`, since a conversion to a wider type keeps values apart. NO_TERM
// if the term is no such conversion.
static Term same_before_widening(Terms *terms, TermNode conversion, Term constant) {
    Sort from = term_sort(terms, conversion.operands[0]);
    if (conversion.op != OP_CONVERT || !sort_is(conversion.sort, CLASS_WHOLE) ||
        !sort_is(from, CLASS_WHOLE) ||
        type_basic(from.kind)->bits > type_basic(conversion.sort.kind)->bits)
        return NO_TERM;
    Term narrow = term_convert(terms, constant, from.kind);
    return term_convert(terms, narrow, conversion.sort.kind) == constant
               ? term_same(terms, conversion.operands[0], narrow)
               : TERM_FALSE;
}

Term term_same(Terms *terms, Term a, Term b) {
    if (a == b || (is_constant(terms, a) && is_constant(terms, b)))
        return a == b ? TERM_TRUE : TERM_FALSE;
    if (is_constant(terms, a))
        return term_same(terms, b, a);
    TermNode node = term_node(terms, a);
    if (sort_is(node.sort, CLASS_BOOL))
        return term_not(terms, term_xor(terms, a, b));
    if (node.op == TERM_IF && is_constant(terms, b) && is_constant(terms, node.operands[1]) &&
        is_constant(terms, node.operands[2]))
        return term_if(terms, node.operands[0], node.operands[1] == b ? TERM_TRUE : TERM_FALSE,
                       node.operands[2] == b ? TERM_TRUE : TERM_FALSE);
    Term narrower = is_constant(terms, b) ? same_before_widening(terms, node, b) : NO_TERM;
    if (narrower)
        return narrower;
    return make_bool(terms, sort_is(node.sort, CLASS_REAL) ? TERM_IDENTICAL : OP_EQUAL, a, b);
}

static Term cut_within(Terms *terms, Term text, uint32_t length, uint32_t depth) {
    TermNode node = term_node(terms, text);
    if (longest(terms, text) <= length)
        return text;
    if (node.op == OP_CONSTANT) {
        Text *kept = text_new(&terms->arena, length);
        memcpy(kept->units, node.constant.text->units, length * sizeof(uint16_t));
        return term_constant(terms, node.sort.kind, (Scalar){.text = kept});
    }
    if (node.op == TERM_IF && depth) {
        Term then = cut_within(terms, node.operands[1], length, depth - 1);
        Term otherwise = cut_within(terms, node.operands[2], length, depth - 1);
        return term_if(terms, node.operands[0], then, otherwise);
    }
    return term_make(terms, TERM_CUT, node.sort, node.op == TERM_CUT ? node.operands[0] : text,
                     term_integer(terms, TYPE_UDINT, length), NO_TERM);
}

Term term_cut(Terms *terms, Term text, uint32_t length) {
    return cut_within(terms, text, length, DEEPEST_CUT);
}

Term term_fill(Terms *terms, Term element) {
    Sort sort = term_sort(terms, element);
    sort.rank++;
    return term_make(terms, TERM_FILL, sort, element, NO_TERM, NO_TERM);
}

Term term_any_index(Terms *terms, Sort sort) {
    return term_apply(terms, "(index)", SORT_OF(TYPE_LINT),
                      term_integer(terms, TYPE_INT, sort.rank), NO_TERM);
}

Term term_read(Terms *terms, Term array, Term index) {
    TermNode node = term_node(terms, array);
    for (uint32_t steps = 0; node.op == TERM_WRITE && steps < LONGEST_READ; steps++) {
        if (node.operands[1] == index)
            return node.operands[2];
        if (!is_constant(terms, index) || !is_constant(terms, node.operands[1]))
            break;
        array = node.operands[0];
        node = term_node(terms, array);
    }
    if (node.op == TERM_FILL)
        return node.operands[0];
    node.sort.rank--;
    return term_make(terms, TERM_READ, node.sort, array, index, NO_TERM);
}

Term term_write(Terms *terms, Term array, Term index, Term value) {
    TermNode node = term_node(terms, array);
    if (node.op == TERM_WRITE && node.operands[1] == index)
        array = node.operands[0];
    TermNode written = term_node(terms, value);
    if (written.op == TERM_READ && written.operands[0] == array && written.operands[1] == index)
        return array;
    if (term_is(terms, array, TERM_FILL) && first_operand(terms, array) == value)
        return array;
    return term_make(terms, TERM_WRITE, node.sort, array, index, value);
}
