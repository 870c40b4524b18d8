// Variables, members and pins, the scopes that hold them, and their initial values.
#ifndef IR_VARIABLE_H
#define IR_VARIABLE_H

#include "ir/scalar.h"
#include "support/map.h"
#include "support/name.h"
#include "support/source.h"

typedef struct Address Address;
typedef struct Type Type;
typedef struct Pou Pou;
typedef struct Variable Variable;
typedef struct GlobalList GlobalList;
typedef struct Startup Startup;

typedef enum CommentFlag {
    COMMENT_PRAGMA = 1 << 0,   // {text} rather than a comment
    COMMENT_TRAILING = 1 << 1, // at the end of the line before, not on a line of its own
    COMMENT_SPACED = 1 << 2,   // an empty line comes first; with no text, that is all
    COMMENT_HEADING = 1 << 3,  // first in a CASE arm, and written above the arm's labels
    COMMENT_INNER = 1 << 4,    // stood inside a statement (see Origin.place), or after the exit
    COMMENT_INLINE = 1 << 5    // and code followed it on its line
} CommentFlag;

// A comment without its brackets: any UTF-8 text, which the writer keeps from ending early.
// Lines after the first are indented relative to the comment's opening bracket.
typedef struct Comment {
    const char *text;
    uint16_t flags;
} Comment;

// On a declaration, trailing comments follow it and the others stand above it.
typedef VECTOR(Comment) Comments;

// Whether one of them is the pragma {attribute 'name'}, with or without a value.
bool comments_have_attribute(Comments comments, const char *name);

typedef enum InitialKind {
    INITIAL_CONSTANT,
    INITIAL_ARRAY,     // `parts` in order, flat over all dimensions; the rest keep their default
    INITIAL_STRUCTURE, // `parts` name members of a structure or an instance
    INITIAL_ADDRESS    // of `target`
} InitialKind;

typedef struct Initial Initial;

typedef struct InitialPart {
    const Initial *value;   // NULL in an array leaves these elements at their default
    const Variable *member; // in a structure
    uint32_t repeat;        // in an array: at least 1
} InitialPart;

struct Initial {
    InitialKind kind;
    Constant constant;
    VECTOR(InitialPart) parts;
    Variable *target;
    // Those of its declaration's comments that stood after it, or after the opening bracket of a
    // list, with the flags of COMMENT_INNER ones. One without text ends a line. May be NULL.
    const Comments *comments;
};

typedef enum Section {
    SECTION_LOCAL, // VAR: kept between calls of a block, fresh in each call of a function or method
    SECTION_INPUT,
    SECTION_OUTPUT,
    SECTION_IN_OUT,
    SECTION_TEMP,     // VAR_TEMP: starts each call at its initial value
    SECTION_EXTERNAL, // only a declaration: quadruples name the global itself
    SECTION_GLOBAL,
    SECTION_STATIC,   // VAR_STAT: one copy for all calls and instances
    SECTION_INSTANCE, // VAR_INST: declared in a method, kept in its instance
    SECTION_RESULT,   // of a function, method or property, and named like it
    SECTION_MEMBER,   // of a structure
    SECTION_COUNT
} Section;

typedef enum VariableFlag {
    VARIABLE_CONSTANT = 1 << 0,
    VARIABLE_RETAIN = 1 << 1,
    VARIABLE_NON_RETAIN = 1 << 2,
    VARIABLE_PERSISTENT = 1 << 3,
    VARIABLE_PUBLIC = 1 << 4,
    VARIABLE_PRIVATE = 1 << 5,
    VARIABLE_PROTECTED = 1 << 6,
    VARIABLE_INTERNAL = 1 << 7,
    VARIABLE_RISING_EDGE = 1 << 8,  // an R_EDGE input: the body sees TRUE for one call
    VARIABLE_FALLING_EDGE = 1 << 9, // an F_EDGE input
    // plcc made it up. In SECTION_TEMP that makes it a temporary, which passes may remove.
    VARIABLE_GENERATED = 1 << 10,
    VARIABLE_INFERRED = 1 << 11, // an export used it without declaring it; the output declares it
    // Needs no declaration: a direct address, the instance of a called program, a library's
    // constant.
    VARIABLE_IMPLICIT = 1 << 12,
    VARIABLE_VOLATILE = 1 << 13, // each read is a fresh one and each write is seen
    // A BOOL such as `defined(DEBUG)`, which an IF that is written as {IF ...} tests.
    VARIABLE_PRAGMA_TEST = 1 << 15,
    VARIABLE_IN_DECLARATION = 1 << 14, // a constant that a declaration names, as in ARRAY[1..SIZE]
    // The source's tool lets nothing outside its block see it. Unlike VARIABLE_PRIVATE, ST omits
    // it.
    VARIABLE_HIDDEN = 1 << 16,
    VARIABLE_LITERAL = 1 << 17,  // generated to hold the text of ADR('text'), and written as that
    VARIABLE_REGISTER = 1 << 18, // generated for a register or a loop's counter, and named so
} VariableFlag;

struct Variable {
    const Name *name; // "%MW10" for a direct address
    const Type *type;
    Section section;
    uint32_t flags;
    uint32_t id; // unique in the project and dense, to index side tables
    SourceLocation location;
    const Address *address; // after AT, spelt in upper case
    const Initial *initial;
    Startup *startup; // NULL unless its declaration computes something
    Pou *owner;       // NULL for a global or a structure's member
    GlobalList *list; // where a global is declared
    // Where the value really is, if elsewhere: an external's global, or the first variable that
    // was given the same address.
    Variable *storage;
    Comments comments;
};

// Variables in the order of declaration. A zeroed scope is empty.
typedef struct Scope {
    VECTOR(Variable *) variables;
    Map by_name;
} Scope;

Variable *scope_find(const Scope *scope, const Name *name);
void scope_add(Arena *arena, Scope *scope, Variable *variable);
// Keeps only the variables that `keep` accepts.
void scope_filter(Arena *arena, Scope *scope, bool (*keep)(const Variable *variable, void *context),
                  void *context);

// "VAR_INPUT" and so on.
const char *section_keyword(Section section);

static inline const Variable *variable_storage(const Variable *variable) {
    while (variable->storage)
        variable = variable->storage;
    return variable;
}

static inline bool variable_is_pin(const Variable *variable) {
    return variable->section == SECTION_INPUT || variable->section == SECTION_OUTPUT ||
           variable->section == SECTION_IN_OUT;
}

static inline bool variable_has_edge(const Variable *variable) {
    return variable->flags & (VARIABLE_RISING_EDGE | VARIABLE_FALLING_EDGE);
}

// A temporary is a variable that plcc made up to carry a value. A user's VAR_TEMP is not one.
static inline bool variable_is_temporary(const Variable *variable) {
    return variable->section == SECTION_TEMP && (variable->flags & VARIABLE_GENERATED);
}

#endif
