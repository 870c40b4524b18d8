// Writes what names a place: variables, their members, elements and bits, and their addresses.
#include "backends/st/aliases.h"
#include "backends/st/expression.h"
#include "backends/st/marks.h"

static void note_use(UsedVariables *used, const Variable *variable) {
    if (!used || id_map_get(&used->is_used, variable->id).number)
        return;
    id_map_slot(used->arena, &used->is_used, variable->id)->number = true;
    PUSH(used->arena, used->variables, variable);
}

bool st_name_is_hidden(const Printer *printer, const Name *name) {
    return printer->working->pou->owner && scope_find(&printer->working->pou->scope, name);
}

static void print_variable(Printer *printer, const Variable *variable) {
    if ((variable->flags & VARIABLE_LITERAL) && variable->initial) {
        st_constant_write(printer->line.out, variable->type, variable->initial->constant);
        return;
    }
    note_use(printer->used, variable);
    if ((variable->flags & VARIABLE_PRAGMA_TEST) && !printer->is_in_pragma)
        report_error(
            printer->working->project->diagnostics, CODE_UNSUPPORTED,
            printer->working->pou->location,
            "%s cannot be written as a pragma in %s; settle it with --define or --undefine",
            variable->name->text, printer->working->pou->name->text);
    if (variable->owner && variable->owner != printer->working->pou &&
        st_name_is_hidden(printer, variable->name))
        print_text(printer, "THIS^.");
    if (printer->dialect->marks_names)
        marks_write_variable(printer->line.out, variable);
    else
        buffer_append(printer->line.out, variable->name->text, variable->name->length);
}

static bool is_row(const Printer *printer, Value lvalue) {
    const Quad *quad = printed_quad(printer, lvalue);
    return quad->op == OP_INDEX && quad->type->is_row;
}

// Whether it is the p of p[i], where p is a pointer. Readers make that an array without bounds.
static bool is_pointer_as_array(const Printer *printer, Value lvalue) {
    const Quad *quad = printed_quad(printer, lvalue);
    return quad->op == OP_DEREFERENCE && quad->type->kind == TYPE_ARRAY && quad->type->range &&
           quad->type->range->low.value.integer == INT32_MIN;
}

static void print_path(Printer *printer, Value lvalue);

// Up to the last index, without the closing bracket.
static void print_indices(Printer *printer, const Quad *quad) {
    if (is_row(printer, quad->a)) {
        print_indices(printer, printed_quad(printer, quad->a));
        print_text(printer, ", ");
    } else if (is_pointer_as_array(printer, quad->a)) {
        st_print_value(printer, printed_quad(printer, quad->a)->a, CONTEXT_ANY_TYPE);
        print_text(printer, "[");
    } else {
        print_path(printer, quad->a);
        print_text(printer, "[");
    }
    st_print_value(printer, quad->b, CONTEXT_ANY_TYPE);
}

static void print_part(Printer *printer, const Quad *quad) {
    static const char *const sizes[] = {
        [1] = "", [8] = "%B", [16] = "%W", [32] = "%D", [64] = "%L"};
    bool is_marked_bit = quad->type->bits == 1 && printer->dialect->marks_names;
    const char *size = is_marked_bit ? "%X" : sizes[quad->type->bits];
    print_path(printer, quad->a);
    buffer_format(printer->line.out, ".%s%u", size, (unsigned)quad->constant.bits);
}

static bool is_followed_silently(const Type *pointer) {
    return pointer->kind == TYPE_POINTER && pointer->style != POINTER_TO &&
           pointer->style != POINTER_REF_TO;
}

static void print_dereference(Printer *printer, const Quad *quad) {
    const Quad *pointer = printed_quad(printer, quad->a);
    if (pointer->op == OP_ADDRESS) {
        st_print_lvalue(printer, pointer->a);
        return;
    }

    st_print_value(printer, quad->a, CONTEXT_ANY_TYPE);
    print_text(printer, is_followed_silently(pointer->type) ? "" : "^");
}

static bool has_aliases(const Printer *printer) {
    return printer->used && printer->used->has_aliases;
}

static bool print_alias(Printer *printer, Value lvalue) {
    const char *alias =
        has_aliases(printer) ? lvalue_alias(printer->line.arena, printer->body, lvalue) : NULL;
    if (!alias || project_text_is_taken(printer->working->project, printer->working->pou, alias))
        return false;
    note_use(printer->used, lvalue_root(printer->body, lvalue)->variable);
    print_text(printer, alias);
    return true;
}

static void print_path(Printer *printer, Value lvalue) {
    const Quad *quad = printed_quad(printer, lvalue);
    if (print_alias(printer, lvalue))
        return;
    switch (quad->op) {
    case OP_VARIABLE:
        print_variable(printer, quad->variable);
        break;
    case OP_THIS:
        print_text(printer, "THIS^");
        break;
    case OP_MEMBER:
        print_path(printer, quad->a);
        print_text(printer, ".");
        if (printer->dialect->marks_names)
            marks_write_member(printer->line.out, quad->variable);
        else
            print_text(printer, dialect_pin_name(printer->dialect, quad->variable));
        break;
    case OP_INDEX:
        print_indices(printer, quad);
        print_text(printer, "]");
        break;
    case OP_PART:
        print_part(printer, quad);
        break;
    default:
        print_dereference(printer, quad);
    }
}

// Where the target has no aliases, a comment gives the name that the plant's people know.
void st_print_lvalue(Printer *printer, Value lvalue) {
    const char *alias = has_aliases(printer)
                            ? NULL
                            : lvalue_alias_comment(printer->line.arena, printer->body, lvalue);
    print_path(printer, lvalue);
    st_note_operand(printer, lvalue_root(printer->body, lvalue));
    if (alias)
        buffer_format(printer->line.out, " (* %s *)", alias);
}

void st_print_address(Printer *printer, const Quad *address) {
    if (is_followed_silently(address->type)) {
        st_print_lvalue(printer, address->a);
    } else if (printed_quad(printer, address->a)->op == OP_THIS) {
        print_text(printer, "THIS");
    } else {
        print_text(printer, address->type->style == POINTER_REF_TO ? "REF(" : "ADR(");
        st_print_lvalue(printer, address->a);
        print_text(printer, ")");
    }
}
