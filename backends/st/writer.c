// Writes a whole project: what is defined elsewhere, then types, globals, POUs and configurations.
#include "backends/st/declarations.h"

#include "ir/batches.h"
#include "support/parallel.h"

// A string may still hold (* or *), which would end the library comment. So each star in a string
// is written as an escape.
static void append_without_brackets(Buffer *out, const Buffer *text) {
    char quote = '\0';
    bool is_comment = false;
    for (size_t i = 0; i < text->length; i++) {
        char character = text->data[i];
        is_comment = character != '\n' &&
                     (is_comment || (!quote && character == '/' && text->data[i + 1] == '/'));
        if (quote && character == '*')
            buffer_put(out, quote == '"' ? "$002A" : "$2A");
        else
            buffer_put_char(out, character);
        if (quote && character == '$' && i + 1 < text->length)
            buffer_put_char(out, text->data[++i]);
        else if (character == quote)
            quote = '\0';
        else if (!quote && !is_comment && (character == '\'' || character == '"'))
            quote = character;
    }
}

// Declares something inside (*@library ... *), which plcc reads back. Other compilers take it for a
// comment, and have the definitions elsewhere.
static void declare_elsewhere(Declarer *declarer, void (*declare)(Declarer *, Pous), Pous pous) {
    WrittenFile library = {0};
    Declarer inner = *declarer;
    inner.file = &library;
    inner.line = (Line){.out = &library.text, .arena = declarer->line.arena};
    inner.is_in_comment = true;
    declare(&inner, pous);
    if (library.text.length) {
        line_put_empty(declarer->line.out);
        declarer_put(declarer, "(*@library\n");
        append_without_brackets(declarer->line.out, &library.text);
        declarer_put(declarer, "*)\n");
    }
    buffer_free(&library.text);
}

static void declare_opaque(Declarer *declarer, Pous pous) {
    declare_variables(declarer, free_standing_globals(declarer, true));
    EACH (pou, pous)
        if (pou_is_opaque(*pou))
            declare_pou(declarer, *pou);
    declarer_enter_namespace(declarer, NULL);
}

static void declare_tasks(Declarer *declarer, [[maybe_unused]] Pous pous) {
    declare_all_configurations(declarer);
}

void declare_library(Declarer *declarer, Pous pous) {
    declare_elsewhere(declarer, declare_opaque, pous);
}

void declare_ending(Declarer *declarer) {
    if (dialect_lacks(declarer->dialect, FEATURE_CONFIGURATIONS))
        declare_elsewhere(declarer, declare_tasks, (Pous){});
    else
        declare_all_configurations(declarer);
    if (declarer->project->closing_comments.count)
        line_put_empty(declarer->line.out);
    declare_comments_above(declarer, declarer->project->closing_comments);
}

// The memory for one POU is freed before the next is written.
static void declare_in_turn(Declarer *declarer, Pous pous) {
    Line outer = declarer->line;
    Arena scratch = {0};
    EACH (pou, pous) {
        declarer->line = (Line){.out = outer.out, .arena = &scratch};
        declare_pou(declarer, *pou);
        declare_instances_of(declarer, *pou);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    declarer->line = outer;
}

// Some POUs that are written aside, while other threads write others.
typedef struct Instalment {
    Pous pous;
    Declarer declarer; // starts as a copy of the file's
    WrittenFile part;
    Arena arena;
} Instalment;

static void write_instalment(void *instalments, uint32_t number) {
    Instalment *own = (Instalment *)instalments + number;
    own->part.span_arena = own->declarer.file->span_arena ? &own->arena : nullptr;
    own->declarer.file = &own->part;
    own->declarer.line = (Line){.out = &own->part.text, .arena = &own->arena};
    // The lines that lead into the namespace depend on what comes before, so they are written
    // later.
    declarer_enter_namespace(&own->declarer, own->pous.items[0]->name);
    own->part.text.length = 0;
    declare_in_turn(&own->declarer, own->pous);
}

static void append_instalment(Declarer *declarer, Instalment *instalment) {
    declarer_enter_namespace(declarer, instalment->pous.items[0]->name);
    line_put_empty(declarer->line.out);
    written_file_append(declarer->file, &instalment->part);
    declarer->indent = instalment->declarer.indent;
    declarer->open_namespace = instalment->declarer.open_namespace;
    declarer->namespace_length = instalment->declarer.namespace_length;
    arena_free(&instalment->arena);
}

static void declare_pous(Declarer *declarer, Pous all) {
    Arena *arena = declarer->line.arena;
    Pous pous = {};
    EACH (pou, all)
        if ((*pou)->provenance != PROVENANCE_STANDARD && !pou_is_opaque(*pou))
            PUSH(arena, pous, *pou);
    Batches batches = batches_of(arena, pous);
    if (batches.count <= 1) {
        declare_in_turn(declarer, pous);
        return;
    }
    Instalment *instalments = NEW_ARRAY(arena, Instalment, batches.count);
    for (uint32_t i = 0; i < batches.count; i++)
        instalments[i] = (Instalment){.pous = batches.items[i], .declarer = *declarer};
    parallel_run(declarer->project->threads, batches.count, write_instalment, instalments);
    for (uint32_t i = 0; i < batches.count; i++)
        append_instalment(declarer, &instalments[i]);
}

void st_write_cautions(Buffer *out, const Project *project) {
    Buffer text = {0};
    EACH (caution, project->cautions) {
        text.length = 0;
        buffer_format(&text, CAUTION_PREFIX "%s", caution->text);
        comment_write_whole(out, buffer_text(&text));
    }
    buffer_free(&text);
}

static void declare_types_and_globals(Declarer *declarer) {
    declare_types(declarer);
    declarer_enter_namespace(declarer, NULL);
    if (declarer->host)
        return;
    EACH (list, declarer->project->global_lists)
        if (!declarer->declares_only)
            declare_comments_above(declarer, (*list)->comments);
    declare_free_globals(declarer);
}

static void declare_project(Declarer *declarer) {
    const Project *project = declarer->project;
    st_write_cautions(declarer->line.out, project);
    declarer->host = host_of_globals(declarer);
    Pous pous = declarer->declares_only
                    ? project->pous
                    : pous_in_declaration_order(declarer->line.arena, project, declarer->dialect);
    declare_library(declarer, pous);
    if (declarer->dialect->has_data_blocks)
        declare_shared_data(declarer);
    else
        declare_types_and_globals(declarer);
    declare_pous(declarer, pous);
    declarer_enter_namespace(declarer, NULL);
    declare_ending(declarer);
}

Declarer declarer_on(WrittenFile *file, Arena *arena, const Project *project,
                     const Dialect *dialect) {
    return (Declarer){.file = file,
                      .line = {.out = &file->text, .arena = arena},
                      .project = project,
                      .dialect = dialect};
}

// The lists go in the order of the source, whatever the order in which the POUs were written.
static void join_variable_lists(Buffer *out, const Declarer *declarer) {
    Pous pous = project_all_pous(declarer->line.arena, declarer->project);
    EACH (pou, pous) {
        Buffer *list = &declarer->variable_lists[(*pou)->id];
        if (list->length)
            line_put_empty(out);
        buffer_append(out, list->data, list->length);
        buffer_free(list);
    }
}

void st_write_header(Buffer *out, const Dialect *dialect, const Semantics *semantics) {
    buffer_put(out, "(* Translated by plcc ");
    if (dialect->semantics)
        buffer_format(out, "for %s, ", dialect->title);
    buffer_put(out, "with --semantics ");
    semantics_write(out, semantics);
    buffer_put(out, ". *)\n");
}

void st_write_project(WrittenFile *file, const Project *project, const Dialect *dialect,
                      Buffer *variable_list) {
    Arena scratch = {0};
    Declarer declarer = declarer_on(file, &scratch, project, dialect);
    if (variable_list)
        declarer.variable_lists = NEW_ARRAY(&scratch, Buffer, project->pou_count);
    declarer.used = find_used_variables(&scratch, project);
    // Without a byte order mark, TIA Portal reads a source in the code page of its Windows.
    buffer_put(&file->text, dialect->has_data_blocks ? "\uFEFF" : "");
    st_write_header(&file->text, dialect, &project->semantics);
    declare_project(&declarer);
    written_file_number_lines(file);
    if (variable_list)
        join_variable_lists(variable_list, &declarer);
    arena_free(&scratch);
}

void st_write_declarations(Buffer *out, const Project *project) {
    Arena scratch = {0};
    WrittenFile file = {.text = *out};
    Declarer declarer = declarer_on(&file, &scratch, project, dialect_standard());
    declarer.declares_only = true;
    declare_project(&declarer);
    *out = file.text;
    arena_free(&scratch);
}

void st_write_pou_in(WrittenFile *file, const Project *project, const Pou *pou) {
    Arena scratch = {0};
    Declarer declarer = declarer_on(file, &scratch, project, dialect_standard());
    declare_pou(&declarer, pou);
    declarer_enter_namespace(&declarer, NULL);
    written_file_number_lines(file);
    arena_free(&scratch);
}

void st_write_pou(Buffer *out, const Project *project, const Pou *pou) {
    WrittenFile file = {.text = *out};
    st_write_pou_in(&file, project, pou);
    *out = file.text;
}
