// Writes calls and assignments.
#include "backends/st/expression.h"
#include "backends/st/marks.h"

// A timer or a counter in a data block is called as "Delay".TON(...).
static void print_marked_callee(Printer *printer, const Quad *call) {
    if (!call->a) {
        marks_write_pou(printer->line.out, call->callee);
        return;
    }
    st_print_lvalue(printer, call->a);
    const Quad *root = lvalue_root(printer->body, call->a);
    int stem = standard_block_stem_length(call->callee);
    if (stem && root->op == OP_VARIABLE && root->variable->section == SECTION_GLOBAL)
        buffer_format(printer->line.out, ".%.*s", stem, call->callee->name->text);
}

static void print_callee(Printer *printer, const Quad *call) {
    const Pou *callee = call->callee;
    if (printer->dialect->marks_names && !callee->owner) {
        print_marked_callee(printer, call);
        return;
    }
    bool is_own = call->a && printed_quad(printer, call->a)->op == OP_THIS;
    bool names_instance =
        call->a && (!is_own || !callee->owner || st_name_is_hidden(printer, callee->name));
    if (call->flags & QUAD_SUPER)
        print_text(printer, "SUPER^");
    else if (names_instance)
        st_print_lvalue(printer, call->a);
    if (callee->owner && (names_instance || (call->flags & QUAD_SUPER)))
        print_text(printer, ".");
    if (callee->owner || !call->a)
        print_text(printer, callee->name->text);
}

// Names may be left out only if every input is given, in its order, and no output is.
static bool goes_by_position(const Printer *printer, const Quad *call) {
    if ((call->flags & QUAD_NAMED) || (call->a && !call->callee->owner) ||
        (printer->dialect->names_arguments && !pou_is_opaque(call->callee)))
        return false;
    Value link = call->b;
    EACH (pin, call->callee->scope.variables) {
        if ((*pin)->section != SECTION_INPUT && (*pin)->section != SECTION_IN_OUT)
            continue;
        if (!link || printed_quad(printer, link)->variable != *pin)
            return false;
        link = printed_quad(printer, link)->b;
    }
    return !link;
}

static void print_argument(Printer *printer, const Quad *link, bool is_named) {
    const Variable *pin = link->variable;
    if (pin && is_named) {
        if (printer->dialect->marks_names)
            marks_write_declared(printer->line.out, pin->name);
        else
            print_text(printer, dialect_pin_name(printer->dialect, pin));
        print_text(printer, pin->section == SECTION_OUTPUT ? " => " : " := ");
    }
    st_print_value(printer, link->a, pin ? literal_context_for(pin->type) : CONTEXT_UNTYPED);
}

static void print_bindings(Printer *printer, const Quad *call) {
    Line *line = &printer->line;
    bool is_named = !goes_by_position(printer, call);
    const Quad *first = printed_quad(printer, call->b);
    if (!first->b) {
        print_argument(printer, first, is_named);
        return;
    }
    bool is_list = is_named && first->variable;
    line_mark(line, is_list ? MARK_OPEN_LIST : MARK_LAST_RESORT);
    line_mark(line, is_list ? MARK_GAP : MARK_OPEN);
    for (Value link = call->b; link; link = printed_quad(printer, link)->b) {
        if (link != call->b)
            line_put_comma(line);
        print_argument(printer, printed_quad(printer, link), is_named);
    }
    line_mark(line, MARK_CLOSE);
}

// F() would be read as a call by position that lacks its inputs, so one input is given by name,
// with the value that it has anyway.
static void print_default_binding(Printer *printer, const Pou *callee) {
    EACH (item, callee->scope.variables) {
        const Variable *pin = *item;
        if (pin->section != SECTION_INPUT || pin->initial || name_is(pin->name, "EN") ||
            pou_is_opaque(callee))
            continue;
        buffer_format(printer->line.out, "%s := ", pin->name->text);
        if (type_is_elementary(pin->type))
            st_constant_write(printer->line.out, pin->type, (Constant){0});
        return;
    }
    if (dialect_lacks(printer->dialect, FEATURE_BARE_POUS))
        print_text(printer, "EN := TRUE");
}

static void print_assigned(Printer *printer, const Type *type, Value value) {
    bool is_reference = type->kind == TYPE_POINTER && type->style == POINTER_REFERENCE;
    print_text(printer, is_reference ? " REF=" : " :=");
    line_mark(&printer->line, MARK_LAST_RESORT);
    print_text(printer, " ");
    const Quad *quad = printed_quad(printer, value);
    if (quad->op == OP_CONSTANT && type->kind == TYPE_POINTER) {
        st_constant_write(printer->line.out, type, (Constant){.value = quad->constant});
        st_note_operand(printer, quad);
    } else {
        st_print_value(printer, value, literal_context_for(type));
    }
}

// __NEW(Block(a := 1)), or __NEW(BYTE, count).
static void print_creation(Printer *printer, const Quad *call) {
    const Type *type = call->type->base;
    bool is_block = type_resolve(type)->pou;
    print_text(printer, "__NEW(");
    if (type->name)
        print_text(printer, type->name->text);
    else
        type_write(printer->line.out, type);
    if (call->b) {
        print_text(printer, is_block ? "(" : ", ");
        print_bindings(printer, call);
        print_text(printer, is_block ? ")" : "");
    }
    print_text(printer, ")");
}

void st_print_call(Printer *printer, const Quad *call) {
    if (call->callee->intrinsic == INTRINSIC_NEW && call->type->kind == TYPE_POINTER) {
        print_creation(printer, call);
        return;
    }
    print_callee(printer, call);
    if (call->callee->kind == POU_SETTER && call->b) {
        print_assigned(printer, type_resolve(call->callee->result->type),
                       printed_quad(printer, call->b)->a);
    } else if (call->callee->kind != POU_GETTER) {
        print_text(printer, "(");
        if (call->b)
            print_bindings(printer, call);
        else if (!call->a || call->callee->kind == POU_METHOD)
            print_default_binding(printer, call->callee);
        print_text(printer, ")");
    }
}

void st_print_store(Printer *printer, const Quad *store) {
    st_print_lvalue(printer, store->a);
    print_assigned(printer, printed_quad(printer, store->a)->type, store->b);
}
