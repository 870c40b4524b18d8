// What a reader found, before any name is resolved. Every format fills these declarations, so
// that several files of any formats make one project and one checker serves them all.
#ifndef FRONTENDS_SYNTAX_H
#define FRONTENDS_SYNTAX_H

#include "ir/view.h"

typedef struct Lowering Lowering;
typedef struct Expression Expression;
typedef struct TypeSyntax TypeSyntax;
typedef struct PouSyntax PouSyntax;

// A piece of UTF-8 text and where it starts. With column 0, as in an XML attribute, diagnostics
// name the line only.
typedef struct Fragment {
    const char *text;
    size_t length;
    SourceLocation location;
} Fragment;

typedef enum ExpressionKind {
    EXPRESSION_ERROR,       // already reported
    EXPRESSION_LITERAL,     // `name` is its whole spelling
    EXPRESSION_NAME,        // name
    EXPRESSION_ADDRESS,     // %IX0.1, in `name`
    EXPRESSION_ENUMERATOR,  // left#name
    EXPRESSION_MEMBER,      // left.name
    EXPRESSION_PART,        // left.3 or left.%B1, with "3" or "%B1" in `name`
    EXPRESSION_INDEX,       // left[right, ...]
    EXPRESSION_DEREFERENCE, // left^
    EXPRESSION_POINTER,     // POINTER TO left, as a type that __NEW or SIZEOF is given
    EXPRESSION_UNARY,       // op left
    EXPRESSION_BINARY,      // left op right
    EXPRESSION_CALL,        // left(right, ...), where each of `right` is an INPUT or an OUTPUT
    EXPRESSION_INPUT,       // name := left; `name` is NULL by position, and `left` if left open
    EXPRESSION_OUTPUT,      // name => left; `op` is OP_NOT for NOT name => left
    EXPRESSION_ASSIGNMENT,  // left := right, inside a chain a := b := c
    EXPRESSION_RANGE,       // left..right; both NULL for *
    EXPRESSION_ARRAY,       // [right, ...] as an initial value
    EXPRESSION_STRUCTURE    // (right, ...) as an initial value, each an INPUT
} ExpressionKind;

struct Expression {
    uint8_t kind; // an ExpressionKind
    uint8_t op;   // an Op
    bool is_bracketed;
    bool is_short_circuit; // AND_THEN or OR_ELSE
    bool is_global;        // a NAME with a dot before it, which no local one hides
    uint16_t depth;        // of nesting below it; a chain a + b + c + ... does not nest
    SourceLocation location;
    const Name *name;
    Expression *left, *right;
    Expression *next; // in a list
};

typedef struct VariableSyntax {
    const Name *name;
    TypeSyntax *type; // NULL if a syntax error hid it
    Expression *initial;
    const Map *value_comments; // from its parts to the Comments that follow them; may be NULL
    const Name *address;
    Section section;
    uint32_t flags; // VariableFlags
    Comments comments;
    SourceLocation location;
} VariableSyntax;

typedef VECTOR(VariableSyntax) VariableSyntaxes;
typedef VECTOR(const Name *) NameList;

typedef enum TypeSyntaxKind {
    TYPE_SYNTAX_NAMED,       // name, with any arguments for FB_init in `list`; see ComputedStart
    TYPE_SYNTAX_STRING,      // name[list]
    TYPE_SYNTAX_SUBRANGE,    // name (list), which is one RANGE
    TYPE_SYNTAX_ENUMERATION, // (members), stored as `name` if given; `initial` is a member's value
    TYPE_SYNTAX_ARRAY,       // ARRAY[list] OF base
    TYPE_SYNTAX_STRUCTURE,   // STRUCT members END_STRUCT, extending `name` if given
    TYPE_SYNTAX_UNION,       // UNION members END_UNION
    TYPE_SYNTAX_POINTER      // to base
} TypeSyntaxKind;

struct TypeSyntax {
    TypeSyntaxKind kind;
    PointerStyle style;
    const Name *name;
    TypeSyntax *base;
    Expression *list;
    Expression *generic_values; // of a NAMED one: the INPUTs in Queue<10>
    VariableSyntaxes members;
    SourceLocation location;
};

// Where a declaration stands, which decides how its names are looked up.
typedef struct Context {
    const Name *space; // the enclosing namespace, or NULL
    NameList usings;
    // It comes from an engineering tool's export, which may leave out what it uses: an undeclared
    // variable is then inferred, and an identical declaration may be repeated in another file.
    bool is_export;
    bool is_library; // it is the signature of something whose definition is elsewhere
} Context;

typedef struct TypeDeclaration {
    VariableSyntax definition; // its name, type, initial value, comments and location
    Context context;
    Type *type; // once declared
    bool is_being_declared;
    bool is_predefined; // the target has it built in
} TypeDeclaration;

// A body in any language. `lower` appends it at the lowering's builder, and may run several times:
// it must leave `data` as it found it. `declare`, if given, runs once, after all variables are
// declared and before any body is lowered, to add those that the body brings, such as steps.
typedef struct BodySyntax {
    Language language;
    void (*lower)(Lowering *lowering, const void *data); // NULL if there is no body
    void (*declare)(Lowering *lowering, const void *data);
    // Of a diagram or a chart: copies it into the project's arena, as the view of a body of `pou`.
    void (*fill_view)(SourceView *view, const Pou *pou, const void *data);
    const void *data;
    const char *text; // of ST or IL inside an export, if views are wanted; see reader_keep_text
    SourceLocation text_location; // where that text starts
} BodySyntax;

typedef VECTOR(PouSyntax *) PouSyntaxes;

struct PouSyntax {
    const Name *name; // without its namespace
    PouKind kind;
    Provenance provenance; // PROVENANCE_OPAQUE for a signature or an encrypted block
    uint32_t flags;        // PouFlags
    TypeSyntax *result;
    const Name *base;
    Expression *base_values; // for the generic constants of the base
    NameList interfaces;
    VariableSyntaxes variables;
    uint32_t generic_count; // its first variables are those of VAR_GENERIC CONSTANT
    PouSyntaxes members;
    BodySyntax body;
    Context context; // a member shares its owner's
    Comments comments, closing_comments;
    SourceLocation location;
    bool is_structure;      // a library comment declared it as one; see Pou.is_structure
    bool has_errors;        // the reader reported an error; any body is still checked
    bool lost_declarations; // a syntax error hid some, so undeclared names are not reported
    Pou *pou;               // once declared
};

typedef struct GlobalListSyntax {
    const Name *name;
    bool is_qualified_only; // its variables are only named after the list's name
    VariableSyntaxes variables;
    Context context;
    Comments comments;
} GlobalListSyntax;

typedef struct TaskSyntax {
    const Name *name;
    Expression *interval, *single, *priority; // each may be NULL
    SourceLocation location;
} TaskSyntax;

typedef struct ProgramSyntax {
    const Name *name, *type, *task;
    Expression *connections; // INPUTs and OUTPUTs
    uint32_t flags;          // VariableFlags
    Comments comments;
    SourceLocation location;
} ProgramSyntax;

typedef struct ResourceSyntax {
    const Name *name, *processor;
    GlobalListSyntax globals;
    VECTOR(TaskSyntax) tasks;
    VECTOR(ProgramSyntax) programs;
    Comments comments;
} ResourceSyntax;

// A line of VAR_CONFIG, or with a name in `declaration` a line of VAR_ACCESS.
typedef struct PathSyntax {
    Expression *path;
    VariableSyntax declaration;
    bool is_writable;
} PathSyntax;

typedef struct ConfigurationSyntax {
    const Name *name;
    GlobalListSyntax globals;
    VECTOR(ResourceSyntax *) resources;
    VECTOR(PathSyntax) paths;
    Comments comments;
    SourceLocation location;
} ConfigurationSyntax;

Expression *expression_new(Arena *arena, ExpressionKind kind, SourceLocation location,
                           const Name *name, Expression *left, Expression *right);
// Where the expression's text begins. Its own `location` is that of its operator or last name.
SourceLocation expression_start(const Expression *expression);
// Spells the expression as ST.
void expression_write(Buffer *out, const Expression *expression);
// The same as a string, but "?" for an EXPRESSION_ERROR and NULL for NULL.
const char *expression_text(Arena *arena, const Expression *expression);
TypeSyntax *type_syntax_new(Arena *arena, TypeSyntaxKind kind, SourceLocation location,
                            const Name *name);

#endif
