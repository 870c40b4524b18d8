// Recognises and reads a source in SCL, and completes its declarations once all files are read.
#include "frontends/scl/internal.h"

#include <ctype.h>

// Recognition

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

static size_t word_length(const char *text) {
    size_t length = 0;
    while (isalnum((uint8_t)text[length]) || text[length] == '_')
        length++;
    return length;
}

// Whether the word, with what follows it, is one that standard ST cannot have.
static bool tells_scl(const char *word, size_t length) {
    static const char *const of_scl[] = {"END_DATA_BLOCK", "END_ORGANIZATION_BLOCK", "END_CONST",
                                         "KNOW_HOW_PROTECT", nullptr};
    static const char *const of_both[] = {"FUNCTION", "FUNCTION_BLOCK", "TYPE", "BEGIN", nullptr};
    if (!text_is_among(word, length, of_both))
        return text_is_among(word, length, of_scl);
    const char *next = st_skip_comments(word + length);
    if (is_word(word, length, "BEGIN"))
        return word_length(next) ? !text_starts_with(next, "AT ") : *next == '#' || *next == '"';
    return *next == '"' || (is_word(word, length, "TYPE") && word_length(next) &&
                            text_starts_with(st_skip_comments(next + word_length(next)), "STRUCT"));
}

// Only the first word of each line is looked at. An adapter has a BEGIN of its own.
static bool has_words_of_scl(const char *text) {
    for (text = st_skip_comments(text); *text; text = st_skip_comments(text)) {
        size_t length = word_length(text);
        if (is_word(text, length, "ADAPTER"))
            return false;
        if (tells_scl(text, length))
            return true;
        do // to the end of the line, or to a comment in it
            text += 1 + strcspn(text + 1, "\n(/");
        while ((*text == '(' && text[1] != '*') ||
               (*text == '/' && text[1] != '*' && text[1] != '/'));
    }
    return false;
}

bool scl_recognises(const Source *source) {
    const char *dot = strrchr(source->path, '.');
    const char *text = source->bytes + (strncmp(source->bytes, "\uFEFF", 3) == 0 ? 3 : 0);
    return (dot && strcasecmp(dot, ".scl") == 0) || has_words_of_scl(text);
}

// Data blocks

static bool has_retained_member(const TypeSyntax *type) {
    EACH (member, type->members)
        if (member->flags & VARIABLE_RETAIN)
            return true;
    return false;
}

// An optimised block leaves retention to its variables, and any other is retained unless it says
// no.
static bool is_retained(const Scl *scl, const DataBlockSyntax *block, const TypeSyntax *type) {
    if (has_retained_member(type))
        return true;
    bool is_instance =
        type->kind == TYPE_SYNTAX_NAMED && type->name && map_get(&scl->pous, type->name->key) &&
        ((const PouSyntax *)map_get(&scl->pous, type->name->key))->provenance == PROVENANCE_USER;
    return !block->is_non_retain && !(block->is_optimised && is_instance);
}

// The standard can retain a structure only as a whole.
static void warn_of_partial_retention(Reader *reader, const DataBlockSyntax *block) {
    const TypeSyntax *type = block->variable.type;
    if (!has_retained_member(type))
        return;
    EACH (member, type->members)
        if (!(member->flags & VARIABLE_RETAIN)) {
            report_warning(reader->diagnostics, CODE_RETENTION, member->location,
                           "some of '%s' is retained, so all of it will be, '%s' included",
                           block->variable.name->text, member->name->text);
            return;
        }
}

// A block that declares its variables itself gets a type for them.
static TypeSyntax *named_type_for(Reader *reader, const DataBlockSyntax *block) {
    const VariableSyntax *variable = &block->variable;
    if (variable->type->kind != TYPE_SYNTAX_STRUCTURE)
        return variable->type;
    const char *wanted = arena_format(&reader->arena, "%s Data", variable->name->text);
    const Name *name = reader_siemens_name(reader, wanted, strlen(wanted));
    TypeDeclaration *declaration = reader_add_type(reader, name, variable->location);
    declaration->context.is_export = true;
    declaration->definition.type = arena_copy(&reader->arena, variable->type, sizeof(TypeSyntax));
    declaration->definition.type->members = (VariableSyntaxes){};
    EACH (each, variable->type->members) {
        VariableSyntax member = *each;
        member.section = SECTION_LOCAL;
        member.flags = 0;
        PUSH(&reader->arena, declaration->definition.type->members, member);
    }
    return type_syntax_new(&reader->arena, TYPE_SYNTAX_NAMED, variable->location, name);
}

static void declare_data_block(Reader *reader, DataBlockSyntax *block) {
    VariableSyntax variable = block->variable;
    uint32_t constant = block->is_read_only ? VARIABLE_CONSTANT : 0;
    block->is_list &= variable.type->kind == TYPE_SYNTAX_STRUCTURE;
    GlobalListSyntax *list = reader_add_global_list(reader, block->is_list ? variable.name : NULL);
    list->context.is_export = true;
    if (block->is_list) {
        list->comments = variable.comments;
        list->variables = variable.type->members;
        EACH (member, list->variables)
            member->flags |= constant;
        return;
    }
    warn_of_partial_retention(reader, block);
    variable.type = named_type_for(reader, block);
    variable.flags = constant;
    PUSH(&reader->arena, list->variables, variable);
    block->declared = list->variables.items;
}

// Reading

static void declare_values(Lowering *lowering, void *data) {
    const Scl *scl = data;
    // A user constant is in a tag table, and a statement that names it first would make it a tag.
    EACH (label, scl->named_labels)
        lower_constant(lowering, *label, type_basic(TYPE_ANY), &(Constant){});
    EACH (block, scl->data_blocks)
        scl_give_start_values(lowering, *block);
}

static void complete(Reader *reader, void *data) {
    Scl *scl = data;
    if (!scl->has_source && reader->pous.count)
        return;
    scl_index_inbox(scl);
    scl_declare_tags(scl);
    scl_index_inbox(scl);
    EACH (block, scl->data_blocks)
        if ((*block)->declared && !(*block)->is_read_only &&
            is_retained(scl, *block, (*block)->variable.type))
            (*block)->declared->flags |= VARIABLE_RETAIN;
    scl_respell_operands(scl);
    EACH (block, scl->blocks) {
        scl_enter_block(scl, *block);
        scl_resolve_views(scl);
        scl_share_flags(scl);
    }
    reader->diagnostics->subject = (Subject){};
    scl_declare_tasks(scl);
}

// The other formats first declare what they have.
static void wait_for_others(Reader *reader, void *scl) {
    PUSH(&reader->arena, reader->finishers,
         (Finisher){.data = scl, .prepare = complete, .declare = declare_values});
}

Scl *scl_of(Reader *reader) {
    static const char state_key = 0;
    Scl *scl = reader_private_state(reader, &state_key, sizeof(Scl));
    if (!scl->reader)
        PUSH(&reader->arena, reader->finishers,
             (Finisher){.data = scl, .prepare = wait_for_others});
    scl->reader = reader;
    return scl;
}

void scl_read(Reader *reader, Source *source) {
    Scl *scl = scl_of(reader);
    Fragment text = {};
    if (!st_open_file(reader, source, &text))
        return;
    scl->has_source = true;
    reader_recognise_semantics(reader, "s7", text.location);
    uint32_t known = reader->pous.count;
    DataBlockSyntaxes blocks = st_parse_scl(reader, text);
    for (; known < reader->pous.count; known++)
        PUSH(&reader->arena, scl->blocks, reader->pous.items[known]);
    EACH (block, blocks) {
        if (!(*block)->variable.type) // after a syntax error
            continue;
        declare_data_block(reader, *block);
        PUSH(&reader->arena, scl->data_blocks, *block);
    }
}
