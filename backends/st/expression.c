// Writes expressions, with only the brackets that a person needs to read them.
#include "backends/st/expression.h"

#include <math.h>
#include <string.h>

enum {
    PRECEDENCE_AND = 3, // and the other logical operators below it
    PRECEDENCE_SUM = 6,
    PRECEDENCE_UNARY = 9,
    PRECEDENCE_NONE = 10 // of what is written without an operator
};

// CODESYS has no **, and compilers disagree on how it binds beside a minus.
static bool has_symbol(const Dialect *dialect, const Quad *quad) {
    return operations[quad->op].symbol && !dialect->functions[quad->op] &&
           (quad->op != OP_POWER || dialect->has_only_power_operator);
}

static bool is_infix(const Dialect *dialect, const Quad *quad) {
    return quad->b && has_symbol(dialect, quad);
}

// ST has no name for a conversion to or from what is not elementary.
static bool is_silent_conversion(const Body *body, const Quad *quad) {
    return quad->op == OP_CONVERT && !(quad->flags & QUAD_EXPLICIT) &&
           ((quad->flags & QUAD_IMPLIED) || !type_is_elementary(quad->type) ||
            !type_is_elementary(body_quad(body, quad->a)->type));
}

static bool is_negative_number(const Quad *quad) {
    if (quad->op != OP_CONSTANT)
        return false;
    return type_is(quad->type, CLASS_REAL)
               ? signbit(quad->constant.real)
               : type_is(quad->type, CLASS_SIGNED) && quad->constant.integer < 0;
}

static const Quad comparison = {.op = OP_LESS_EQUAL};

// A FOR may have to be written as a WHILE. Its test is a plain comparison if the step's sign is
// known.
static bool has_known_direction(const Body *body, const Quad *within) {
    const Quad *step = body_quad(body, quad_operand(body, within, 2));
    return step->op == OP_CONSTANT || !type_is_signed(step->type);
}

// The quadruple that decides whether a value needs brackets: a conversion that is not written is
// looked through, and a loop test counts as a comparison.
static const Quad *shown_quad(const Body *body, Value value) {
    const Quad *quad = body_quad(body, value);
    while (is_silent_conversion(body, quad))
        quad = body_quad(body, quad->a);
    return quad->op == OP_WITHIN && has_known_direction(body, quad) ? &comparison : quad;
}

static int precedence_of(const Dialect *dialect, const Quad *quad) {
    if (is_negative_number(quad))
        return PRECEDENCE_UNARY;
    return has_symbol(dialect, quad) ? operations[quad->op].precedence : PRECEDENCE_NONE;
}

static bool is_associative(Op op) {
    return op == OP_AND || op == OP_OR || op == OP_XOR;
}

// AND is not AND_THEN.
static bool is_same_operator(const Quad *a, const Quad *b) {
    return a->op == b->op && !((a->flags ^ b->flags) & QUAD_SHORT_CIRCUIT);
}

static const char *symbol_of(const Quad *quad) {
    if (quad->flags & QUAD_SHORT_CIRCUIT)
        return quad->op == OP_AND ? "AND_THEN" : "OR_ELSE";
    return operations[quad->op].symbol;
}

bool st_continues_chain(const Body *body, const Dialect *dialect, const Quad *quad) {
    const Quad *first = body_quad(body, quad->a);
    if (is_associative(quad->op))
        return is_same_operator(first, quad);
    if (quad->op == OP_MINIMUM || quad->op == OP_MAXIMUM || quad->op == OP_CONCATENATE)
        return first->op == quad->op && !dialect->functions[quad->op] &&
               !dialect->names_arguments && !dialect_lacks(dialect, FEATURE_EXTENSIBLE_FUNCTIONS);
    return is_infix(dialect, quad) && is_infix(dialect, first) && quad->op != OP_POWER &&
           precedence_of(dialect, quad) >= PRECEDENCE_SUM &&
           precedence_of(dialect, first) == precedence_of(dialect, quad);
}

// Besides what precedence asks for: any operator inside AND, OR or XOR, a comparison inside
// another, NOT beside a comparison or a sum, and a minus directly after a plus or minus.
static bool needs_brackets(const Dialect *dialect, const Quad *outer, const Quad *inner,
                           bool is_first) {
    int around = precedence_of(dialect, outer);
    int inside = precedence_of(dialect, inner);
    if (outer->op == OP_POWER)
        return inside != PRECEDENCE_NONE;
    if (inside == PRECEDENCE_UNARY && around != PRECEDENCE_UNARY)
        return inner->op == OP_NOT ? around > PRECEDENCE_AND
                                   : around >= PRECEDENCE_SUM && !is_first;
    if (inside == PRECEDENCE_NONE)
        return false;
    return around <= PRECEDENCE_AND || inside < PRECEDENCE_SUM || inside <= around;
}

// A negative operand of AND, OR or XOR is written as its bits: 16#FF00 for the INT -256.
static bool is_negative_mask(const Quad *outer, const Quad *quad, LiteralContext context) {
    return is_associative(outer->op) && is_negative_number(quad) && context == CONTEXT_TYPED &&
           !(quad->flags & QUAD_TYPED);
}

static void print_operand(Printer *printer, const Quad *outer, Value value, LiteralContext context,
                          bool is_first) {
    const Quad *quad = printed_quad(printer, value);
    Buffer *out = printer->line.out;
    if (is_negative_mask(outer, quad, context)) {
        const Type *bits = type_of_class(CLASS_BITS, quad->type->bits);
        st_constant_write(out, bits, (Constant){.value = type_wrap(bits, quad->constant)});
        st_note_operand(printer, quad);
        return;
    }
    if (quad->op == OP_CONSTANT && quad->type->kind == TYPE_POINTER) {
        const Type *other = printed_quad(printer, is_first ? outer->b : outer->a)->type;
        st_constant_write(out, other->kind == TYPE_POINTER ? other : quad->type,
                          (Constant){.value = quad->constant});
        st_note_operand(printer, quad);
        return;
    }
    bool is_bracketed =
        needs_brackets(printer->dialect, outer, shown_quad(printer->body, value), is_first);
    print_text(printer, is_bracketed ? "(" : "");
    st_print_value(printer, value, context);
    print_text(printer, is_bracketed ? ")" : "");
}

// Whether the operands that share a type get it from each other or from the result's use.
static bool is_type_given(const Printer *printer, const Quad *quad, LiteralContext context) {
    if (operations[quad->op].signature[0] == 'T' && context == CONTEXT_TYPED)
        return true;
    uint32_t index = 0;
    for (Operands each = operands_of(printer->body, quad); each.value; operands_next(&each))
        if (operation_operand_letter(quad->op, index++) == 'T' &&
            !value_is_untyped(printer->body, each.value))
            return literal_context_for(printed_quad(printer, each.value)->type) == CONTEXT_TYPED;
    return false;
}

// Where nothing gives the operands their shared type, the first one gets a prefix, as in INT#1 + 2.
static LiteralContext operand_context(const Quad *quad, uint32_t index, bool *is_given) {
    if (operation_operand_letter(quad->op, index) != 'T')
        return CONTEXT_ANY_TYPE;
    LiteralContext context = *is_given ? CONTEXT_TYPED : CONTEXT_UNTYPED;
    *is_given = true;
    return context;
}

static void print_terms(Printer *printer, const Quad *quad, LiteralContext context);

static void print_later_term(Printer *printer, const Quad *link) {
    const Quad *term = printed_quad(printer, link->b);
    bool is_given = true;
    LiteralContext context = operand_context(link, 1, &is_given);
    if (!is_infix(printer->dialect, link)) {
        line_put_comma(&printer->line);
        st_print_value(printer, link->b, context);
        return;
    }
    line_mark(&printer->line, MARK_GAP);
    print_text(printer, " ");
    print_text(printer, symbol_of(link));
    print_text(printer, " ");
    if (is_associative(link->op) && is_same_operator(term, link))
        print_terms(printer, term, context);
    else
        print_operand(printer, link, link->b, context, false);
}

// a + b + c is (a + b) + c. Such a chain can be any length, so it is gathered without recursion.
static void print_terms(Printer *printer, const Quad *quad, LiteralContext context) {
    uint32_t count = 1;
    for (const Quad *link = quad; st_continues_chain(printer->body, printer->dialect, link);
         count++)
        link = printed_quad(printer, link->a);
    const Quad **links = count > 1 ? NEW_ARRAY(printer->line.arena, const Quad *, count) : &quad;
    links[count - 1] = quad;
    for (uint32_t i = count - 1; i--;)
        links[i] = printed_quad(printer, links[i + 1]->a);
    bool is_given = is_type_given(printer, quad, context);
    context = operand_context(*links, 0, &is_given);
    if (is_infix(printer->dialect, quad))
        print_operand(printer, *links, (*links)->a, context, true);
    else
        st_print_value(printer, (*links)->a, context);
    for (uint32_t i = 0; i < count; i++)
        print_later_term(printer, links[i]);
}

// MUX counts its inputs from 0, and the other functions from 1.
static void print_pin_name(Printer *printer, Op op, uint32_t index) {
    const char *name = operation_pin_name(op, index);
    if (name)
        buffer_format(printer->line.out, "%s := ", name);
    else
        buffer_format(printer->line.out, "IN%u := ", op == OP_MULTIPLEX ? index - 1 : index + 1);
}

static void print_arguments(Printer *printer, const Quad *quad, LiteralContext context) {
    bool is_given = is_type_given(printer, quad, context);
    // The source's names for the inputs stay where they say more than IN1 and IN2.
    bool is_named = printer->dialect->names_arguments
                        ? quad->b != NO_VALUE
                        : (quad->flags & QUAD_NAMED) && operation_pin_name(quad->op, 1);
    uint32_t index = 0;
    for (Operands each = operands_of(printer->body, quad); each.value; operands_next(&each)) {
        if (index)
            line_put_comma(&printer->line);
        if (is_named)
            print_pin_name(printer, quad->op, index);
        st_print_value(printer, each.value, operand_context(quad, index++, &is_given));
    }
}

// The dialect's own name for the operation, or NULL.
static const char *own_function(const Dialect *dialect, const Quad *quad) {
    bool truncates = quad->op == OP_TRUNCATE && type_is_elementary(quad->type);
    return truncates ? dialect->truncations[quad->type->kind] : dialect->functions[quad->op];
}

static void print_function(Printer *printer, const Quad *quad, LiteralContext context) {

    // SIZEOF measures a type by an lvalue at no address.
    const Quad *measured = printed_quad(printer, quad->a);
    if (quad->op == OP_SIZE_OF && measured->op == OP_DEREFERENCE &&
        printed_quad(printer, measured->a)->op == OP_CONSTANT) {
        buffer_format(printer->line.out, "SIZEOF(%s)",
                      type_text(printer->line.arena, measured->type));
        return;
    }
    const char *function = own_function(printer->dialect, quad);
    print_text(printer, function ? function : operations[quad->op].function);
    print_text(printer, "(");
    if (quad->b) {
        line_mark(&printer->line, MARK_LAST_RESORT);
        line_mark(&printer->line, MARK_OPEN);
    }
    if (st_continues_chain(printer->body, printer->dialect, quad))
        print_terms(printer, quad, context);
    else
        print_arguments(printer, quad, context);
    if (quad->b)
        line_mark(&printer->line, MARK_CLOSE);
    print_text(printer, ")");
}

static void open_conversion(Printer *printer, const Type *from, const char *word, const Type *to) {
    type_write(printer->line.out, type_basic(from->kind));
    print_text(printer, word);
    type_write(printer->line.out, type_basic(to->kind));
    print_text(printer, "(");
}

// A conversion to the same type cuts an intermediate result down; see ir/widths.h. Where operators
// are those of C, a function does that.
static void print_cut(Printer *printer, const Quad *cut) {
    const Quad *operand = printed_quad(printer, cut->a);
    bool is_c = printer->working->project->semantics.intermediate_width == WIDTH_C_INT;
    bool is_function =
        is_c && is_infix(printer->dialect, operand) && !(operand->flags & QUAD_IMPLIED);
    if (is_c) {
        print_text(printer, is_function ? operations[operand->op].function : "MOVE");
    } else {
        print_text(printer, "TO_");
        type_write(printer->line.out, cut->type);
    }
    print_text(printer, "(");
    if (is_function)
        print_arguments(printer, operand, CONTEXT_UNTYPED);
    else
        st_print_value(printer, cut->a, CONTEXT_UNTYPED);
    print_text(printer, ")");
}

static void print_conversion(Printer *printer, const Quad *quad) {
    if (is_silent_conversion(printer->body, quad)) {
        st_print_value(printer, quad->a, CONTEXT_ANY_TYPE);
        return;
    }
    if (quad->flags & QUAD_EXPLICIT) {
        buffer_format(printer->line.out, "TO_%s(", type_kind_name(quad->type->kind));
        st_print_value(printer, quad->a, CONTEXT_ANY_TYPE);
        print_text(printer, ")");
        return;
    }
    if (own_function(printer->dialect, quad)) {
        print_function(printer, quad, CONTEXT_TYPED);
        return;
    }
    if (quad->op == OP_CONVERT && quad->type == printed_quad(printer, quad->a)->type) {
        print_cut(printer, quad);
        return;
    }
    if (quad->op != OP_CONVERT && printer->dialect->bcd_keeps_type) {
        buffer_format(printer->line.out, quad->op == OP_TO_BCD ? "%s_TO_BCD(" : "BCD_TO_%s(",
                      type_kind_name(quad->type->kind));
        st_print_value(printer, quad->a, CONTEXT_TYPED);
        print_text(printer, ")");
        return;
    }
    static const char *const words[OP_COUNT] = {
        [OP_CONVERT] = "_TO_", [OP_TO_BCD] = "_TO_BCD_", [OP_FROM_BCD] = "_BCD_TO_"};
    open_conversion(printer, printed_quad(printer, quad->a)->type, words[quad->op], quad->type);
    st_print_value(printer, quad->a, CONTEXT_TYPED);
    print_text(printer, ")");
}

// TRUNC, SIZEOF and the bounds take their type from their context. Where that gives none, a
// conversion says it.
static void print_adaptable(Printer *printer, const Quad *quad, LiteralContext context) {

    const Type *from = printed_quad(printer, quad->a)->type;
    if (context == CONTEXT_TYPED || quad->type->kind == TYPE_DINT ||
        !type_is(quad->type, CLASS_WHOLE) || from->kind == TYPE_ANY ||
        own_function(printer->dialect, quad)) {
        print_function(printer, quad, context);
        return;
    }
    if (quad->op == OP_TRUNCATE) {
        open_conversion(printer, from, "_TRUNC_", quad->type);
        st_print_value(printer, quad->a, CONTEXT_TYPED);
    } else {
        open_conversion(printer, type_basic(TYPE_DINT), "_TO_", quad->type);
        print_function(printer, quad, context);
    }
    print_text(printer, ")");
}

static void print_bound_test(Printer *printer, const Quad *within, const char *symbol) {
    print_operand(printer, &comparison, within->a, CONTEXT_UNTYPED, true);
    print_text(printer, symbol);
    print_operand(printer, &comparison, quad_operand(printer->body, within, 1), CONTEXT_TYPED,
                  false);
}

static void print_within(Printer *printer, const Quad *within) {
    Value step = quad_operand(printer->body, within, 2);
    const Quad *quad = printed_quad(printer, step);
    if (has_known_direction(printer->body, within)) {
        print_bound_test(printer, within, is_negative_number(quad) ? " >= " : " <= ");
        return;
    }
    bool is_named = printer->dialect->names_arguments;
    print_text(printer, is_named ? "SEL(G := " : "SEL(");
    print_operand(printer, &comparison, step, CONTEXT_UNTYPED, true);
    print_text(printer, is_named ? " < 0, IN0 := " : " < 0, ");
    print_bound_test(printer, within, " <= ");
    print_text(printer, is_named ? ", IN1 := " : ", ");
    print_bound_test(printer, within, " >= ");
    print_text(printer, ")");
}

static void print_operation(Printer *printer, const Quad *quad, LiteralContext context) {
    if (is_infix(printer->dialect, quad)) {
        line_mark(&printer->line, MARK_OPEN);
        print_terms(printer, quad, context);
        line_mark(&printer->line, MARK_CLOSE);
    } else if (has_symbol(printer->dialect, quad)) {
        print_text(printer, quad->op == OP_NOT ? "NOT " : "-");
        print_operand(printer, quad, quad->a, context == CONTEXT_TYPED ? context : CONTEXT_UNTYPED,
                      true);
    } else {
        print_function(printer, quad, context);
    }
}

void st_print_value(Printer *printer, Value value, LiteralContext context) {
    const Quad *quad = printed_quad(printer, value);
    switch (quad->op) {
    case OP_CONSTANT:
        st_print_constant(printer, quad, context);
        st_note_operand(printer, quad);
        break;
    case OP_LOAD:
        st_print_lvalue(printer, quad->a);
        break;
    case OP_ADDRESS:
        st_print_address(printer, quad);
        break;
    case OP_CALL:
        st_print_call(printer, quad);
        break;
    case OP_WITHIN:
        print_within(printer, quad);
        break;
    case OP_CONVERT:
    case OP_TO_BCD:
    case OP_FROM_BCD:
        print_conversion(printer, quad);
        break;
    case OP_TRUNCATE:
    case OP_SIZE_OF:
    case OP_LOWER_BOUND:
    case OP_UPPER_BOUND:
        print_adaptable(printer, quad, context);
        break;
    default:
        if (quad_form(quad) == FORM_LVALUE)
            st_print_lvalue(printer, value);
        else
            print_operation(printer, quad, context);
    }
}

bool expressions_read_alike(WorkingCopy *working, Value a, Value b) {
    Buffer text = {0};
    Printer printer = {.line = {.out = &text, .arena = working->arena},
                       .working = working,
                       .dialect = working->dialect,
                       .body = &working->body};
    st_print_value(&printer, a, CONTEXT_TYPED);
    size_t length = text.length;
    st_print_value(&printer, b, CONTEXT_TYPED);
    bool are_alike =
        text.length == 2 * length && memcmp(text.data, text.data + length, length) == 0;
    buffer_free(&text);
    return are_alike;
}
