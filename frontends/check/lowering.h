// Lowers a body to quadruples while checking its types. Each language calls these for the parts
// that all share: names, expressions, calls, assignments and jumps.
//
// Nothing here fails: a fault is reported once and yields a value of TYPE_ERROR, which fits
// everywhere. An untyped literal, and arithmetic on such literals alone, keeps a literal type
// until `coerce` gives it that of its use; left alone it becomes DINT or LREAL.
//
// When a use reveals the type of an undeclared variable or of an opaque pin, all bodies are lowered
// again with that knowledge. Diagnostics and generated variables of the earlier round are dropped.
#ifndef FRONTENDS_CHECK_LOWERING_H
#define FRONTENDS_CHECK_LOWERING_H

#include "frontends/check/standard.h"
#include "frontends/reader.h"
#include "ir/builder.h"
#include "ir/unknown.h"

typedef struct Checker Checker;
typedef struct EnclosingLoop EnclosingLoop;
typedef struct JumpLabel JumpLabel;

struct Lowering {
    Reader *reader;
    Checker *checker;
    Project *project;
    Diagnostics *diagnostics;
    Pou *pou;                // NULL for the constants in a type or a global
    const PouSyntax *syntax; // of that POU
    const Context *context;
    Builder
        builder; // set its location and origin before building; lower_ functions set the location
    Arena *scratch; // lives until the POU is lowered

    const EnclosingLoop *loop; // the innermost
    Map labels_by_name;
    VECTOR(JumpLabel *) labels;
    Map undeclared;       // names already reported
    bool is_exact;        // the body is IR already, which leaves nothing to the runtime to widen
    Map without_guesses;  // see give_up_guesses
    uint32_t array_depth; // the depth of the lists of an array's initial values around this
    Map library_values;   // the operations whose type is up to a library
    bool *is_computed;    // of the initial value being lowered; NULL if it must be a constant
    const Map *value_comments; // of that value; see VariableSyntax
    bool must_guess; // its values may go into temporaries, which cannot be declared without a type
    bool is_declaration; // a constant is wanted; the constants that it names get marked as needed
};

// Keeps a view of the body if views are wanted, and calls its `declare`.
void body_declare(Lowering *lowering, const BodySyntax *body);

static inline Quad *lowered(const Lowering *lowering, Value value) {
    return builder_quad(&lowering->builder, value);
}

static inline const Type *lowered_type(const Lowering *lowering, Value value) {
    return lowered(lowering, value)->type;
}

static inline bool is_lowered_lvalue(const Lowering *lowering, Value value) {
    return quad_form(lowered(lowering, value)) == FORM_LVALUE;
}

// Reports an error and returns a value of TYPE_ERROR.
Value lowering_fail(Lowering *lowering, Code code, SourceLocation location, const char *format, ...)
    PRINTF_LIKE(4);
// Such a value, for a fault that is already reported.
Value lowering_error_value(Lowering *lowering);
// For messages. The texts live in `scratch`.
const char *describe_type(Lowering *lowering, const Type *type);
const char *describe_expression(Lowering *lowering, const Expression *expression);

// Bodies

// Lowers something into a body of its own, as a chart does with its guards and actions. Between
// the two calls use `inner`, which has its own builder and labels.
Lowering lowering_open(const Lowering *outer, Body *body);
void lowering_close(Lowering *inner);
// A generated variable for this POU; see project_generate_variable. A literal type is settled.
Variable *lowering_variable(Lowering *lowering, const char *what, const Type *type,
                            Section section);
// Makes a name mean this variable, or with NULL none, in the POU. Returns what it meant before.
Variable *lowering_bind(Lowering *lowering, const Name *name, Variable *variable);
// Adds a comment, even where control has just left the block. The text is copied.
void lower_comment(Lowering *lowering, Comment comment);
// As lower_comment, for text that already lives in the project.
void lower_kept_comment(Lowering *lowering, Comment comment);
// The block that a jump to this label goes to. A label never placed is reported at the close.
BlockId lower_jump_target(Lowering *lowering, const Name *label, SourceLocation location);
// Starts the label's block here.
void lower_label(Lowering *lowering, const Name *label, SourceLocation location);

// Expressions

Value lower_expression(Lowering *lowering, const Expression *expression);
// An lvalue if the expression is one, and otherwise its value.
Value lower_operand(Lowering *lowering, const Expression *expression);
// An lvalue that may be written.
Value lower_target(Lowering *lowering, const Expression *expression);
// Loads an lvalue; a value is returned as it is.
static inline Value lower_value(Lowering *lowering, Value operand) {
    return is_lowered_lvalue(lowering, operand) ? build_load(&lowering->builder, operand) : operand;
}

// The lvalue of the instance whose code this is.
Value lower_this(Lowering *lowering, SourceLocation location);
// A member of the structure or instance at an lvalue. One that is inferred gains the member.
Value lower_member(Lowering *lowering, Value lvalue, const Name *name, SourceLocation location);
// Applies a pure operation to values or lvalues, converting them to a common type. One that
// takes two operands takes any more: it then folds from the left or, if it compares, chains.
Value lower_operation(Lowering *lowering, Op op, const Value *operands, uint32_t count,
                      SourceLocation location);
// The result of a function such as ADD, which some runtimes wrap although they do not wrap `+`.
Value cut_function_result(Lowering *lowering, Value result);
// The value of an operand as a `type`, converted if the language allows that implicitly.
Value coerce(Lowering *lowering, Value operand, const Type *type, SourceLocation location);
// The value of an operand, with a literal given its default type.
Value settle_value(Lowering *lowering, Value operand);
// The zero of a type, literal types included.
Value lower_zero(Lowering *lowering, const Type *type);
void lower_assignment(Lowering *lowering, Value target, Value operand, SourceLocation location);
// Returns the value assigned.
Value lower_assignment_of(Lowering *lowering, const Expression *target, const Expression *source);
void lower_reference_assignment(Lowering *lowering, const Expression *target,
                                const Expression *source);

// Calls

// A zeroed callee is a fault that has been reported; calling it yields an error value.
typedef struct Callee {
    const StandardFunction *standard; // an operation, such as ADD, SEL, AND_BOOL or INT_TO_REAL
    Pou *pou;                         // or a function, block, program, method or action,
    Value instance;                   // on this lvalue unless it is a function
    bool is_super;
} Callee;

typedef struct Argument {
    const Name *name; // NULL to go by position
    // A value or lvalue for an input, and an lvalue for an in-out or output.
    // NO_VALUE leaves the pin open: a block keeps what it had, and a function takes its default.
    Value value;
    bool is_output;
    bool is_negated; // of an output
    SourceLocation location;
} Argument;

typedef struct CallSite {
    Callee callee;
    const Argument *arguments; // without EN and ENO, unless the callee declares them
    uint32_t count;
    SourceLocation location;
    // In a diagram, tools name a standard function's pins as they please: an unknown name goes by
    // position, and an open input is zero.
    bool is_drawn;
    bool is_formal; // it named EN or ENO, so inputs may be left out even if no other is named
} CallSite;

// What an expression in front of brackets means. An unknown function becomes an opaque one.
Callee lower_callee(Lowering *lowering, const Expression *expression);
// The same for a block in a diagram. With a function `instance` is ignored and may be NULL; an
// instance that is not declared is inferred to be a `type_name`, and NULL gets a generated one.
// `is_function` decides only where nothing is known of `type_name`.
Callee lower_drawn_callee(Lowering *lowering, const Name *type_name, const Expression *instance,
                          bool is_function, SourceLocation location);
// The result, or NO_VALUE if the callee has none.
Value lower_call(Lowering *lowering, const CallSite *site);
// A statement that is only a call.
void lower_call_alone(Lowering *lowering, const Expression *expression);
// Finds a pin. An inferred callee gains it, in `section`; otherwise a missing one is reported.
Variable *lower_pin(Lowering *lowering, Pou *callee, const Name *name, Section section,
                    SourceLocation location);

// Inference

// If the operand's type is unknown, the first makes it `type`. The second is a hint, which counts
// only if no use gives the type for certain.
void infer_type(Lowering *lowering, Value operand, const Type *type);
void infer_likely(Lowering *lowering, Value operand, const Type *type);
// Keeps an inferred pin generic, because its initial value is only passed on as text.
void infer_nothing(Checker *checker, Variable *pin);

// Declarations

// The name for a block of the standard that plcc itself calls, as for a step's time or an edge. It
// finds the library's even if the project has a block of its own that is called TON.
#define STANDARD_BLOCK(name) "plcc:" name

// A POU of the project or of the library, or NULL.
Pou *lowering_find_pou(Lowering *lowering, const Name *name);
// A variable that this POU can name, or NULL. Nothing is inferred or reported.
Variable *lowering_find_variable(Lowering *lowering, const Name *name);
// A named type, or the instance type of a POU; NULL if nothing has the name.
const Type *lowering_find_type(Lowering *lowering, const Name *name);
// The type that stands in front of the dot in `Type.name`, or of the # in `Type#name`; or NULL.
const Type *lowering_find_qualifier(Lowering *lowering, const Expression *expression);
// A variable of the POU itself or of its owner, as declared there.
Variable *lowering_find_own_variable(const Lowering *lowering, const Name *name);
const Type *lower_type(Lowering *lowering, const TypeSyntax *syntax);
// A member of a structure or instance, or of a value whose type is unknown. NULL if there is none.
Variable *lowering_find_member(Lowering *lowering, const Type *type, const Name *name);
// Evaluates a constant expression as a `type`, or reports why not. If only a library could tell its
// value, the constant is unknown.
bool lower_constant(Lowering *lowering, const Expression *expression, const Type *type,
                    Constant *constant);
// The value that a declaration gives a `type`; NULL if it gives none, or after an error.
const Initial *lower_initial(Lowering *lowering, const Expression *expression, const Type *type);
// The value, if it follows from literals and constants alone.
bool fold_value(Lowering *lowering, Value value, Scalar *result);
// `low..high`, or a single value as both.
bool lower_range(Lowering *lowering, const Expression *expression, const Type *type, Range *range);

#endif
