// Writes the declarations of types and variables.
#include "backends/st/declarations.h"

#include "backends/st/expression.h"
#include "backends/st/marks.h"
#include "ir/layout.h"
#include "ir/startup.h"

#include <string.h>

enum {
    SHARER_LIMIT = 16 // variables on one line
};

static const struct {
    VariableFlag flag;
    const char *word;
} section_words[] = {
    {VARIABLE_CONSTANT, " CONSTANT"},     {VARIABLE_RETAIN, " RETAIN"},
    {VARIABLE_NON_RETAIN, " NON_RETAIN"}, {VARIABLE_PERSISTENT, " PERSISTENT"},
    {VARIABLE_PUBLIC, " PUBLIC"},         {VARIABLE_PRIVATE, " PRIVATE"},
    {VARIABLE_PROTECTED, " PROTECTED"},   {VARIABLE_INTERNAL, " INTERNAL"},
};

const char *name_without_namespace(const Name *name) {
    const char *dot = strrchr(name->text, '.');
    return dot ? dot + 1 : name->text;
}

static size_t namespace_length_of(const Name *name) {
    return name ? (size_t)(name_without_namespace(name) - name->text) : 0;
}

static bool is_in_open_namespace(const Declarer *declarer, const Name *name) {
    size_t length = namespace_length_of(name);
    return length == declarer->namespace_length &&
           (!length || memcmp(name->text, declarer->open_namespace, length) == 0);
}

void declarer_open(Declarer *declarer, const char *text) {
    line_put(declarer->line.out, declarer->indent, text);
    declarer->indent += INDENT;
}

void declarer_close(Declarer *declarer, const char *text) {
    declarer->indent -= INDENT;
    line_put(declarer->line.out, declarer->indent, text);
}

void declarer_enter_namespace(Declarer *declarer, const Name *name) {
    if (is_in_open_namespace(declarer, name))
        return;
    if (declarer->namespace_length)
        declarer_close(declarer, "END_NAMESPACE");
    declarer->namespace_length = namespace_length_of(name);
    if (!declarer->namespace_length)
        return;
    declarer->open_namespace = name->text;
    line_put_empty(declarer->line.out);
    declarer_open(declarer, arena_format(declarer->line.arena, "NAMESPACE %.*s",
                                         (int)declarer->namespace_length - 1, name->text));
}

// TIA Portal takes a // comment into its table of variables, and drops any other.
static bool has_line_comments(const Declarer *declarer) {
    return declarer->is_in_comment || declarer->dialect->marks_names;
}

static void declare_comments(Declarer *declarer, Comments comments, unsigned trailing) {
    EACH (comment, comments)
        if ((comment->flags & COMMENT_TRAILING) == trailing)
            (has_line_comments(declarer) ? comment_write_unbracketed : comment_write)(
                declarer->line.out, declarer->indent, *comment);
}

void declare_comments_above(Declarer *declarer, Comments comments) {
    declare_comments(declarer, comments, 0);
}

void declarer_finish_line(Declarer *declarer, const char *text, Comments comments) {
    line_finish(&declarer->line, text);
    declare_comments(declarer, comments, COMMENT_TRAILING);
}

// Lets the start value take those of the comments that stood inside it.
static void offer_comments(Declarer *declarer, const Initial *initial, Comments comments) {
    declarer->placeable = (Map){};
    if (!initial || !initial->parts.count || has_line_comments(declarer))
        return;
    EACH (comment, comments)
        if (comment->text)
            map_put(declarer->line.arena, &declarer->placeable, comment->text, comment);
}

// Those that it has not taken.
static Comments comments_left(Declarer *declarer, Comments comments) {
    if (!declarer->placeable.count)
        return comments;
    Comments left = {};
    EACH (comment, comments)
        if (!comment->text || map_get(&declarer->placeable, comment->text))
            PUSH(declarer->line.arena, left, *comment);
    declarer->placeable = (Map){};
    return left;
}

// Returns whether there are any.
static bool place_comments(Declarer *declarer, const Initial *initial) {
    if (!initial->comments || !declarer->placeable.count)
        return false;
    OperandComments *placed = NEW(declarer->line.arena, OperandComments);
    EACH (comment, *initial->comments) {
        if (comment->text && !map_get(&declarer->placeable, comment->text))
            continue;
        PUSH(declarer->line.arena, placed->comments, *comment);
        if (comment->text)
            map_put(declarer->line.arena, &declarer->placeable, comment->text, NULL);
    }
    line_mark_operand(&declarer->line, placed);
    return placed->comments.count;
}

static void write_initial(Declarer *declarer, const Type *type, const Initial *initial);

static void write_name(Declarer *declarer, const Variable *variable) {
    if (declarer_marks_names(declarer))
        marks_write_declared(declarer->line.out, variable->name);
    else
        declarer_put(declarer, dialect_pin_name(declarer->dialect, variable));
}

static void write_part(Declarer *declarer, const Type *element, const InitialPart *part) {
    if (part->member) {
        write_name(declarer, part->member);
        declarer_put(declarer, " := ");
        write_initial(declarer, part->member->type, part->value);
        return;
    }
    bool is_repeated = part->repeat != 1 || !part->value;
    if (is_repeated)
        buffer_format(declarer->line.out, "%u(", part->repeat);
    if (part->value)
        write_initial(declarer, element, part->value);
    declarer_put(declarer, is_repeated ? ")" : "");
}

static void write_parts(Declarer *declarer, const Type *type, const Initial *initial) {
    bool is_array = initial->kind == INITIAL_ARRAY;
    const Type *element = type->kind == TYPE_ARRAY ? array_element_type(type) : type;
    declarer_put(declarer, is_array ? "[" : "(");
    line_mark(&declarer->line, MARK_OPEN);
    if (place_comments(declarer, initial))
        line_mark(&declarer->line, MARK_GAP);
    EACH (part, initial->parts) {
        if (part != initial->parts.items)
            line_put_comma(&declarer->line);
        write_part(declarer, element, part);
    }
    line_mark(&declarer->line, MARK_CLOSE);
    declarer_put(declarer, is_array ? "]" : ")");
}

static void write_initial(Declarer *declarer, const Type *type, const Initial *initial) {
    static const char *const address_forms[] = {[POINTER_TO] = "ADR", [POINTER_REF_TO] = "REF"};
    type = type_resolve(type);
    if (initial->kind == INITIAL_CONSTANT)
        st_constant_write(declarer->line.out, type, initial->constant);
    else if (initial->kind != INITIAL_ADDRESS)
        write_parts(declarer, type, initial);
    else if (type->style < COUNT_OF(address_forms))
        buffer_format(declarer->line.out, "%s(%s)", address_forms[type->style],
                      initial->target->name->text);
    else
        declarer_put(declarer, initial->target->name->text);
    if (!initial->parts.count)
        place_comments(declarer, initial);
}

static void write_assigned(Declarer *declarer, const Type *type, const Initial *initial) {
    if (!initial || (initial->kind != INITIAL_CONSTANT && initial->kind != INITIAL_ADDRESS &&
                     !initial->parts.count))
        return;
    declarer_put(declarer, " :=");
    line_mark(&declarer->line, MARK_LAST_RESORT);
    declarer_put(declarer, " ");
    write_initial(declarer, type, initial);
}

// Ends the present line and leaves the one with the closing keyword open.
static void write_structure(Declarer *declarer, const Type *type) {
    line_finish(&declarer->line, type->is_union ? "UNION" : "STRUCT");
    declarer->indent += INDENT;
    EACH (member, type->members.variables)
        declare_one_variable(declarer, *member);
    declarer->indent -= INDENT;
    line_start(&declarer->line, declarer->indent);
    declarer_put(declarer, type->is_union ? "END_UNION" : "END_STRUCT");
}

static bool needs_lines(const Type *enumeration) {
    size_t length = 0;
    EACH (enumerator, enumeration->enumerators)
        length += enumerator->comments.count || enumerator->is_explicit
                      ? LINE_WIDTH
                      : enumerator->name->length + strlen(", ");
    return length > LINE_WIDTH / 2;
}

static bool takes_lines(const Type *type) {
    return type->kind == TYPE_STRUCTURE || (type->kind == TYPE_ENUMERATION && needs_lines(type));
}

// One enumerator to a line.
static void write_enumeration(Declarer *declarer, const Type *type) {
    bool has_base_last = type->base && declarer->dialect->declares_types_apart;
    if (type->base && !has_base_last) {
        type_write(declarer->line.out, type->base);
        declarer_put(declarer, " ");
    }
    line_finish(&declarer->line, "(");
    declarer->indent += INDENT;
    EACH (enumerator, type->enumerators) {
        declare_comments_above(declarer, enumerator->comments);
        line_start(&declarer->line, declarer->indent);
        declarer_put(declarer, enumerator->name->text);
        if (enumerator->is_explicit) {
            declarer_put(declarer, " := ");
            st_constant_write(declarer->line.out, type_basic(TYPE_LINT), enumerator->value);
        }
        declarer_finish_line(declarer, enumerator == &LAST(type->enumerators) ? "" : ",",
                             enumerator->comments);
    }
    declarer->indent -= INDENT;
    line_start(&declarer->line, declarer->indent);
    declarer_put(declarer, has_base_last ? ") " : ")");
    if (has_base_last)
        type_write(declarer->line.out, type->base);
}

static void write_definition(Declarer *declarer, const Type *type) {
    if (type->kind == TYPE_STRUCTURE)
        write_structure(declarer, type);
    else if (takes_lines(type) ||
             (type->enumerators.count && type->base && declarer->dialect->declares_types_apart))
        write_enumeration(declarer, type);
    else
        type_write_definition(declarer->line.out, type);
}

static void write_type(Declarer *declarer, const Type *type) {
    declarer_put(declarer, " : ");
    if (declarer_marks_names(declarer))
        marks_write_type(declarer->line.out, type);
    else if (type->name)
        type_write(declarer->line.out, type);
    else
        write_definition(declarer, type);
}

void declare_type_and_initial(Declarer *declarer, const Type *type, const Initial *initial) {
    write_type(declarer, type);
    write_assigned(declarer, type, initial);
}

static uint32_t open_span(Declarer *declarer, SourceLocation location) {
    return written_file_open_span(
        declarer->file, (SourceSpan){SPAN_DECLARATION, declarer->pou, .location = location});
}

// `AT %IX0.0 : BOOL` declares a variable that has only its address for a name.
// Returns the comments that have found no place in the start value.
static Comments write_declaration(Declarer *declarer, Variables sharers) {
    const Variable *variable = LAST(sharers);
    bool is_external = variable->section == SECTION_EXTERNAL;
    line_start(&declarer->line, declarer->indent);
    for (uint32_t i = 0; i + 1 < sharers.count; i++)
        buffer_format(declarer->line.out, "%s, ", sharers.items[i]->name->text);
    if (!variable_is_direct(variable))
        write_name(declarer, variable);
    if (declarer_marks_names(declarer))
        marks_write_instruction(declarer->line.out, variable->type);
    if (variable->address && !is_external)
        buffer_format(declarer->line.out, "%sAT %s", variable_is_direct(variable) ? "" : " ",
                      variable->address->text);
    write_type(declarer, variable->type);
    if (variable->startup && variable->startup->arguments.spelling)
        declarer_put(declarer, variable->startup->arguments.spelling);
    if (variable_has_edge(variable))
        declarer_put(declarer, variable->flags & VARIABLE_RISING_EDGE ? " R_EDGE" : " F_EDGE");
    offer_comments(declarer, variable->initial, variable->comments);
    write_assigned(declarer, variable->type, is_external ? NULL : variable->initial);
    line_finish(&declarer->line, ";");
    return comments_left(declarer, variable->comments);
}

// The comments at the end go above if they are too long. A structure has spans of its own, and so
// is not written twice.
static void declare_together(Declarer *declarer, Variables sharers) {
    const Variable *variable = LAST(sharers);
    Buffer *out = declarer->line.out;
    declare_comments_above(declarer, sharers.items[0]->comments);
    uint32_t span = open_span(declarer, variable->location);
    size_t start = out->length;
    Comments comments = write_declaration(declarer, sharers);
    if (has_line_comments(declarer) || (!variable->type->name && takes_lines(variable->type)) ||
        comments_fit_after(out, comments)) {
        declare_comments(declarer, comments, COMMENT_TRAILING);
    } else {
        out->length = start;
        comments_write_above(out, declarer->indent, comments);
        write_declaration(declarer, sharers);
    }
    written_file_close_span(declarer->file, span);
}

void declare_one_variable(Declarer *declarer, const Variable *variable) {
    declare_together(declarer, (Variables){.items = &variable, .count = 1});
}

static bool has_comment(const Variable *variable, unsigned trailing) {
    EACH (comment, variable->comments)
        if ((comment->flags & COMMENT_TRAILING) == trailing)
            return true;
    return false;
}

// Whether one line of text declared both, as in `a, b : BOOL;`. XML has no columns.
static bool shares_line(const Variable *first, const Variable *next) {
    return first->location.column && first->location.line == next->location.line &&
           first->location.file == next->location.file && first->type == next->type &&
           first->flags == next->flags && !first->initial && !next->initial && !first->address &&
           !next->address && !first->startup && !next->startup && !has_comment(next, 0);
}

// Declares the first variable, and returns how many it declared. Those that shared a line stay
// together if a comment ends it, since that may be about them all.
static uint32_t declare_next(Declarer *declarer, Variables rest) {
    uint32_t count = 1;
    while (count < rest.count && count < SHARER_LIMIT && !declarer_marks_names(declarer) &&
           !has_comment(rest.items[count - 1], COMMENT_TRAILING) &&
           shares_line(*rest.items, rest.items[count]))
        count++;
    rest.count = has_comment(rest.items[count - 1], COMMENT_TRAILING) ? count : 1;
    declare_together(declarer, rest);
    return rest.count;
}

// A function's temporaries are declared in VAR. Its variables last for one call anyway, and the
// standard's second edition has no VAR_TEMP there.
static Section shown_section(const Declarer *declarer, const Variable *variable) {
    if (declarer_marks_names(declarer))
        return variable->section == SECTION_GLOBAL ? SECTION_LOCAL : variable->section;
    bool is_in_function = variable->owner && variable->owner->kind == POU_FUNCTION;
    return is_in_function && variable_is_temporary(variable) && !declarer->declares_only
               ? SECTION_LOCAL
               : variable->section;
}

// Equal for variables that may share a section. The standard keeps located ones apart.
static uint32_t section_key(const Declarer *declarer, const Variable *variable) {
    uint32_t key = shown_section(declarer, variable);
    for (size_t i = 0; i < COUNT_OF(section_words); i++)
        key = key << 1 | !!(variable->flags & section_words[i].flag);
    return key << 1 | (variable->address && variable->section == SECTION_LOCAL);
}

static void open_section(Declarer *declarer, const Variable *variable) {
    if (variable->section == SECTION_GLOBAL && !declarer->indent)
        line_put_empty(declarer->line.out);
    line_start(&declarer->line, declarer->indent);
    declarer_put(declarer, section_keyword(shown_section(declarer, variable)));
    for (size_t i = 0; i < COUNT_OF(section_words); i++)
        if (variable->flags & section_words[i].flag)
            declarer_put(declarer, section_words[i].word);
    line_finish(&declarer->line, "");
    declarer->indent += INDENT;
}

void declare_variables(Declarer *declarer, Variables variables) {
    for (uint32_t i = 0; i < variables.count;) {
        const Variable *first = variables.items[i];
        open_section(declarer, first);
        Variables section = {.items = variables.items + i};
        for (; i < variables.count &&
               section_key(declarer, first) == section_key(declarer, variables.items[i]);
             i++)
            section.count++;
        declare_leftovers(declarer, section);
        for (uint32_t k = 0; k < section.count;)
            k += declare_next(declarer,
                              (Variables){.items = section.items + k, .count = section.count - k});
        declarer_close(declarer, "END_VAR");
    }
}

static void declare_type(Declarer *declarer, const Type *type) {
    declare_comments_above(declarer, type->comments);
    uint32_t span = open_span(declarer, type->location);
    line_start(&declarer->line, declarer->indent);
    declarer_put(declarer, name_without_namespace(type->name));
    if (type->kind == TYPE_STRUCTURE && type->base)
        buffer_format(declarer->line.out, " EXTENDS %s",
                      type_text(declarer->line.arena, type->base));
    declarer_put(declarer, " : ");
    write_definition(declarer, type);
    offer_comments(declarer, type->initial, type->comments);
    write_assigned(declarer, type, type->initial);
    bool ends_bare =
        type->kind == TYPE_STRUCTURE && !type->initial && declarer->dialect->declares_types_apart;
    declarer_finish_line(declarer, ends_bare ? "" : ";", comments_left(declarer, type->comments));
    written_file_close_span(declarer->file, span);
}

void declare_opaque_structure(Declarer *declarer, const Pou *pou) {
    declarer_open(declarer, "TYPE");
    declare_type(declarer, &(Type){.kind = TYPE_STRUCTURE,
                                   .name = pou->name,
                                   .members = pou->scope,
                                   .location = pou->location});
    declarer_close(declarer, "END_TYPE");
}

void declare_types(Declarer *declarer) {
    const Type *previous = NULL;
    EACH (item, declarer->project->types) {
        const Type *type = *item;
        if (type->is_predefined)
            continue;
        bool is_first = !previous || declarer->dialect->declares_types_apart ||
                        !is_in_open_namespace(declarer, type->name);
        if (previous && is_first)
            declarer_close(declarer, "END_TYPE");
        declarer_enter_namespace(declarer, type->name);
        if (is_first || takes_lines(previous) || takes_lines(type))
            line_put_empty(declarer->line.out);
        if (is_first)
            declarer_open(declarer, "TYPE");
        declare_type(declarer, previous = type);
    }
    if (previous)
        declarer_close(declarer, "END_TYPE");
}
