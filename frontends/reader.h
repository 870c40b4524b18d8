// Gathers the declarations of a project's files, then checks them and lowers them to IR.
//
//     Reader reader = reader_start(project);
//     st_read(&reader, source); ...        one call for each file, in its format
//     reader_finish(&reader);
#ifndef FRONTENDS_READER_H
#define FRONTENDS_READER_H

#include "frontends/syntax.h"

typedef struct Reader Reader;
typedef struct Diagram Diagram;

// Is shown each FBD, LD or CFC body, which is gone once reader_finish returns.
typedef struct DiagramViewer {
    void (*show)(void *data, const Pou *pou, const Diagram *diagram); // may be NULL
    void *data;
} DiagramViewer;

// Work that a format needs done on the whole project once all bodies are lowered.
typedef struct Finisher {
    void (*run)(Reader *reader, void *data);
    void *data;
} Finisher;

struct Reader {
    Project *project;
    Diagnostics *diagnostics;
    Arena arena;              // for all syntax; freed by reader_finish
    const char *code_page;    // of text that is not UTF-8; NULL for the format's usual one
    bool semantics_are_fixed; // by the user or by an earlier file
    DiagramViewer diagram_viewer;

    VECTOR(TypeDeclaration *) types;
    PouSyntaxes pous;
    VECTOR(GlobalListSyntax *) global_lists;
    VECTOR(ConfigurationSyntax *) configurations;
    VECTOR(Finisher) finishers;

    // The checker's own.
    Map types_by_name;      // to TypeDeclaration
    Map syntax_of_pou;      // to PouSyntax
    Map pending_variables;  // Variable to what is still to be resolved of it
    Map enumerations;       // an enumerator's name to the types that have it
    Map lists_by_name;      // to GlobalList
    Map addresses;          // a direct address to the first Variable at it
    Map library_misses;     // names that the library does not have
    Map standard_functions; // a name to what it was found to mean
    Map inference;          // Variable to what is known of its type
    VECTOR(Variable *) inferred;
    uint32_t depth;  // of declarations being resolved within one another
    bool has_learnt; // this round found a type that code before it would have needed
    bool is_last_round;
};

Reader reader_start(Project *project);
// Tells which runtime a file was made for. The user's choice, or an earlier file's, wins.
void reader_recognise_semantics(Reader *reader, const char *name, Place place);
// Declares everything, lowers every body and frees the syntax. A POU with an error keeps its
// declarations but has no body; the others are whole.
void reader_finish(Reader *reader);

static inline const Name *reader_name(Reader *reader, const char *text) {
    return project_name(reader->project, text);
}

// Each adds an empty declaration for the caller to fill. `owner` is NULL for a top-level POU.
PouSyntax *reader_add_pou(Reader *reader, PouSyntax *owner, PouKind kind, const Name *name,
                          Place place);
TypeDeclaration *reader_add_type(Reader *reader, const Name *name, Place place);
GlobalListSyntax *reader_add_global_list(Reader *reader, const Name *name);
ConfigurationSyntax *reader_add_configuration(Reader *reader, const Name *name, Place place);

#endif
