// The grammar's actions for types and variables.
#include "frontends/text/parser.h"

TypeSyntax *parser_sized_type(Parser *parser, Span span, const Name *name, Expression *size) {
    TypeSyntaxKind kind =
        size->kind == EXPRESSION_RANGE ? TYPE_SYNTAX_SUBRANGE : TYPE_SYNTAX_STRING;
    TypeSyntax *type = type_syntax_new(&parser->reader->arena, kind, span.location, name);
    type->list = size;
    return type;
}

TypeSyntax *parser_type_with_list(Parser *parser, Span span, const Name *name, Expression *list) {
    Expression *first = list->right;
    if (first && type_elementary_named(name->text, name->length)) {
        if (first->next || (list->kind == EXPRESSION_STRUCTURE && first->name))
            parser_fail(parser, list->location, "%s takes no arguments", name->text);
        bool is_wrapped = first->kind == EXPRESSION_INPUT && first->left;
        return parser_sized_type(parser, span, name, is_wrapped ? first->left : first);
    }
    TypeSyntax *type =
        type_syntax_new(&parser->reader->arena, TYPE_SYNTAX_NAMED, span.location, name);
    type->list = first ? list : NULL;
    return type;
}

Expressions parser_lone_input(Parser *parser, Span span, Expression *value) {
    Expression *input = parser_node(parser, EXPRESSION_INPUT, span.location, NULL, value, NULL);
    return (Expressions){input, input};
}

TypeSyntax *parser_derived_type(Parser *parser, TypeSyntaxKind kind, Span span, TypeSyntax *base) {
    TypeSyntax *type = type_syntax_new(&parser->reader->arena, kind, span.location, NULL);
    type->base = base;
    return type;
}

TypeSyntax *parser_enumeration(Parser *parser, Span span, VariableSyntaxes members,
                               const Name *base) {
    TypeSyntax *type =
        type_syntax_new(&parser->reader->arena, TYPE_SYNTAX_ENUMERATION, span.location, base);
    type->members = members;
    return type;
}

TypeSyntax *parser_structure(Parser *parser, TypeSyntaxKind kind, Span span,
                             VariableSyntaxes members) {
    TypeSyntax *type = type_syntax_new(&parser->reader->arena, kind, span.location, NULL);
    type->members = members;
    return type;
}

VariableSyntax parser_named(Parser *parser, Span span, const Name *name) {
    VariableSyntax variable = {.name = name, .location = span.location};
    comments_take_before(parser, span.first, &variable.comments);
    if (span.first == parser->scl.heading_name)
        comments_take_heading(parser, span.first, &variable.comments);
    return variable;
}

// The comment that ends the line comes after the separator, which the grammar has only looked at.
static void take_comments_past(Parser *parser, Span span, int separator, Comments *comments) {
    bool is_next = parser->current.kind == separator && parser->current.span.first == span.last + 1;
    comments_take_after(parser, span.last + is_next, comments);
}

VariableSyntax parser_enumerator(Parser *parser, Span span, const Name *name, Expression *value) {
    VariableSyntax enumerator = parser_named(parser, span, name);
    enumerator.initial = value;
    take_comments_past(parser, span, ',', &enumerator.comments);
    return enumerator;
}

// The library comment lists only those members of a structure that are used, so it stays opaque.
static void declare_opaque_structure(Parser *parser, VariableSyntax named) {
    PouSyntax *pou = reader_add_pou(parser->reader, NULL, POU_BLOCK, named.name, named.location);
    pou->provenance = PROVENANCE_OPAQUE;
    pou->is_structure = true;
    pou->context = parser->context;
    pou->variables = named.type->members;
    EACH (member, pou->variables)
        member->section = SECTION_INPUT;
}

void parser_declare_type(Parser *parser, Span span, VariableSyntax named, const Name *base,
                         TypeSyntax *type, Expression *initial) {
    if (base && type->kind != TYPE_SYNTAX_STRUCTURE)
        parser_fail(parser, named.location, "only a structure can extend another type");
    else if (base)
        type->name = base;
    named.type = type;
    named.initial = initial;
    named.value_comments = tie_comments_to_value(parser, initial, span.last);
    take_comments_past(parser, span, ';', &named.comments);
    if (parser->context.is_library && type->kind == TYPE_SYNTAX_STRUCTURE && !base && !initial) {
        declare_opaque_structure(parser, named);
        return;
    }
    TypeDeclaration *declaration = reader_add_type(parser->reader, named.name, named.location);
    declaration->definition = named;
    declaration->context = parser->context;
}

void parser_declare_variables(Parser *parser, VariableSyntaxes *variables, VariableSyntaxes names,
                              Span span, VariableSyntax shared) {
    if (shared.address && names.count > 1)
        parser_fail(parser, span.location, "only one variable can be declared at an address");
    shared.value_comments = tie_comments_to_value(parser, shared.initial, span.last);
    comments_take_after(parser, span.last, &LAST(names).comments);
    EACH (named, names) {
        shared.name = named->name;
        shared.location = named->location;
        shared.comments = named->comments;
        PUSH(&parser->reader->arena, *variables, shared);
    }
}

VariableSyntaxes parser_section(Section section, uint32_t flags, VariableSyntaxes variables) {
    EACH (variable, variables) {
        variable->section = section;
        variable->flags |= flags;
    }
    return variables;
}

uint32_t parser_access_flag(PouFlag modifier) {
    switch (modifier) {
    case POU_PUBLIC:
        return VARIABLE_PUBLIC;
    case POU_PRIVATE:
        return VARIABLE_PRIVATE;
    case POU_PROTECTED:
        return VARIABLE_PROTECTED;
    default:
        return VARIABLE_INTERNAL;
    }
}
