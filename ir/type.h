// Data types: the elementary ones, which are shared constants, and those that a project derives.
#ifndef IR_TYPE_H
#define IR_TYPE_H

#include "ir/scalar.h"
#include "ir/variable.h"

// X(kind, class, bits). The kind is also the name in ST.
#define ELEMENTARY_TYPES(X)                                                                        \
    X(BOOL, CLASS_BOOL, 1)                                                                         \
    X(SINT, CLASS_SIGNED, 8)                                                                       \
    X(INT, CLASS_SIGNED, 16)                                                                       \
    X(DINT, CLASS_SIGNED, 32)                                                                      \
    X(LINT, CLASS_SIGNED, 64)                                                                      \
    X(USINT, CLASS_UNSIGNED, 8)                                                                    \
    X(UINT, CLASS_UNSIGNED, 16)                                                                    \
    X(UDINT, CLASS_UNSIGNED, 32)                                                                   \
    X(ULINT, CLASS_UNSIGNED, 64)                                                                   \
    X(BYTE, CLASS_BITS, 8)                                                                         \
    X(WORD, CLASS_BITS, 16)                                                                        \
    X(DWORD, CLASS_BITS, 32)                                                                       \
    X(LWORD, CLASS_BITS, 64)                                                                       \
    X(REAL, CLASS_REAL, 32)                                                                        \
    X(LREAL, CLASS_REAL, 64)                                                                       \
    X(TIME, CLASS_DURATION, 64)                                                                    \
    X(LTIME, CLASS_DURATION, 64)                                                                   \
    X(DATE, CLASS_DATE, 64)                                                                        \
    X(LDATE, CLASS_DATE, 64)                                                                       \
    X(TOD, CLASS_TIME_OF_DAY, 64)                                                                  \
    X(LTOD, CLASS_TIME_OF_DAY, 64)                                                                 \
    X(DT, CLASS_DATE_AND_TIME, 64)                                                                 \
    X(LDT, CLASS_DATE_AND_TIME, 64)                                                                \
    X(CHAR, CLASS_CHARACTER, 8)                                                                    \
    X(WCHAR, CLASS_CHARACTER, 16)                                                                  \
    X(STRING, CLASS_STRING, 8)                                                                     \
    X(WSTRING, CLASS_STRING, 16)

// The elementary kinds come first, so that a table for them needs only TYPE_VOID rows. For anything
// else, ask the predicates below rather than the order.
typedef enum TypeKind {
#define X(kind, class, bits) TYPE_##kind,
    ELEMENTARY_TYPES(X)
#undef X
    TYPE_VOID,
    TYPE_ANY,   // a generic pin of an opaque block, or a value that only such blocks touch
    TYPE_ERROR, // already reported; fits everywhere, so that no second error follows
    TYPE_INTEGER_LITERAL, // while a front end has not yet seen where the literal is used
    TYPE_REAL_LITERAL,    // likewise
    TYPE_ALIAS,           // another name for `base`, perhaps with a subrange or an initial value
    TYPE_ENUMERATION,
    TYPE_ARRAY,
    TYPE_STRUCTURE,
    TYPE_POINTER,
    TYPE_INSTANCE, // of a function block, class or program
    TYPE_KIND_COUNT
} TypeKind;

typedef enum TypeClass {
    CLASS_NONE = 0,
    CLASS_BOOL = 1 << 0,
    CLASS_SIGNED = 1 << 1,
    CLASS_UNSIGNED = 1 << 2,
    CLASS_BITS = 1 << 3,
    CLASS_REAL = 1 << 4,
    CLASS_DURATION = 1 << 5,
    CLASS_DATE = 1 << 6,
    CLASS_TIME_OF_DAY = 1 << 7,
    CLASS_DATE_AND_TIME = 1 << 8,
    CLASS_CHARACTER = 1 << 9,
    CLASS_STRING = 1 << 10,
    CLASS_ENUMERATION = 1 << 11,
    CLASS_POINTER = 1 << 12,
    CLASS_AGGREGATE = 1 << 13, // arrays, structures and instances

    CLASS_INTEGER = CLASS_SIGNED | CLASS_UNSIGNED,
    CLASS_WHOLE = CLASS_INTEGER | CLASS_BITS, // vendors compute with bit strings as with integers
    CLASS_NUMBER = CLASS_WHOLE | CLASS_REAL,
    CLASS_LOGICAL = CLASS_BOOL | CLASS_WHOLE,
    CLASS_MOMENT = CLASS_DATE | CLASS_TIME_OF_DAY | CLASS_DATE_AND_TIME,
    CLASS_TEMPORAL = CLASS_DURATION | CLASS_MOMENT,
    CLASS_ELEMENTARY = CLASS_BOOL | CLASS_NUMBER | CLASS_TEMPORAL | CLASS_CHARACTER | CLASS_STRING,
    CLASS_SCALAR = CLASS_ELEMENTARY | CLASS_ENUMERATION | CLASS_POINTER,
    CLASS_ALL = CLASS_SCALAR | CLASS_AGGREGATE
} TypeClass;

// All hold an address. They differ in how ST takes and follows it.
typedef enum PointerStyle {
    POINTER_TO,        // ADR(x), p^
    POINTER_REF_TO,    // REF(x), p^
    POINTER_REFERENCE, // r REF= x, r
    POINTER_ANY,       // an input of type ANY: F(x), then a.diSize; `base` is __SYSTEM.AnyType
    POINTER_INTERFACE  // i := x, i.Method(); `base` is the instance type of the interface's POU
} PointerStyle;

typedef struct Enumerator {
    const Name *name;
    Constant value;
    bool is_explicit; // the declaration gives the value
    Comments comments;
} Enumerator;

enum {
    DEFAULT_STRING_LENGTH = 254,
    POINTER_BITS = 32
};

typedef struct EnumeratorIndex EnumeratorIndex;

struct Type {
    TypeKind kind;
    TypeClass class;
    uint8_t bits;     // of a scalar; of one character for a string
    const Name *name; // NULL for elementary and anonymous types
    // What an alias stands for, an array holds, a pointer points to, an enumeration is stored as,
    // or a structure extends.
    const Type *base;
    const Range *range; // of a subrange, or of an array's index; NULL for ARRAY[*]
    bool is_row;        // a later dimension of ARRAY[1..2, 1..3], which is held as nested arrays
    bool is_union;
    bool is_predefined; // a vendor's name for an elementary type, such as EBOOL: never declared
    bool has_errors;
    PointerStyle style;
    Constant length;         // of a string; 0 for DEFAULT_STRING_LENGTH
    bool has_implied_length; // it is what a plain STRING holds on the runtime, and is not written
    Scope members;
    VECTOR(Enumerator) enumerators;
    const EnumeratorIndex *index; // of a long list of them, or NULL; see type_index_enumerators
    Pou *pou;                     // of an instance
    const Initial *initial;
    Comments comments;
    SourceLocation location;
};

extern const Type basic_types[];

static inline bool type_kind_is_elementary(TypeKind kind) {
    switch (kind) {
#define X(name, class, bits) case TYPE_##name:
        ELEMENTARY_TYPES(X)
#undef X
        return true;
    default:
        return false;
    }
}

// Whether types of this kind are made by a project, from other types.
static inline bool type_kind_is_derived(TypeKind kind) {
    return kind == TYPE_ALIAS || kind == TYPE_ENUMERATION || kind == TYPE_ARRAY ||
           kind == TYPE_STRUCTURE || kind == TYPE_POINTER || kind == TYPE_INSTANCE;
}

// The one shared type of a kind that is not derived.
static inline const Type *type_basic(TypeKind kind) {
    return &basic_types[kind];
}

// The elementary type of this name (TOD or TIME_OF_DAY, in any case), or NULL.
const Type *type_elementary_named(const char *name, size_t length);
// "DINT" and so on, for a kind that is not derived.
const char *type_kind_name(TypeKind kind);
// The elementary type of a class and a width, or NULL.
const Type *type_of_class(TypeClass class, unsigned bits);

Type *type_new(Arena *arena, TypeKind kind, const Type *base);
const Type *type_array(Arena *arena, const Type *element, int64_t low, int64_t high);
const Type *type_pointer(Arena *arena, const Type *target, PointerStyle style);
const Type *type_string(Arena *arena, TypeKind kind, Constant length);

// What STRING or WSTRING alone means, where that holds `plain_length` characters.
const Type *type_plain_string(Arena *arena, TypeKind kind, uint32_t plain_length);
// A string type as it must be declared where a plain STRING holds `plain_length` characters. Any
// other type is returned as it is.
const Type *type_with_length_for(Arena *arena, const Type *type, uint32_t plain_length);

// The type behind any aliases. A declaration keeps its alias; a quadruple never has one.
static inline const Type *type_resolve(const Type *type) {
    while (type->kind == TYPE_ALIAS)
        type = type->base;
    return type;
}

static inline bool type_is(const Type *type, unsigned classes) {
    return (type_resolve(type)->class & classes) != 0;
}

// An alias of an elementary type does not count.
static inline bool type_is_elementary(const Type *type) {
    return type_kind_is_elementary(type->kind);
}

static inline bool type_is_reference(const Type *type) {
    type = type_resolve(type);
    return type->kind == TYPE_POINTER && type->style == POINTER_REFERENCE;
}

// Whether it is LTIME, LDATE, LTOD or LDT.
static inline bool type_is_long_time(const Type *type) {
    return type->kind == TYPE_LTIME || type->kind == TYPE_LDATE || type->kind == TYPE_LTOD ||
           type->kind == TYPE_LDT;
}

static inline bool type_is_wide_text(const Type *type) {
    return type->kind == TYPE_WSTRING || type->kind == TYPE_WCHAR;
}

// Whether values of the two types have the same form. Strings of different lengths do, since a
// store cuts what does not fit, except as the elements of arrays.
bool type_same(const Type *a, const Type *b);
bool type_is_signed(const Type *type);
// Brings an integer, or a REAL, into the range of its type as a store does: by wrapping.
Scalar type_wrap(const Type *type, Scalar value);
// Whether a whole type holds the number with this sign and magnitude.
bool type_holds(const Type *type, bool is_negative, uint64_t magnitude);
// Whether a value of a whole type lies within the range.
bool range_holds(const Range *range, const Type *type, Scalar value);

uint32_t type_string_length(const Type *type);
// Elements in the first dimension; 0 for ARRAY[*].
uint64_t type_array_length(const Type *type);
// The initial value that a type or an alias along the way declares, or NULL.
const Initial *type_initial(const Type *type);
// A member of a structure or a variable of an instance, inherited ones included.
Variable *type_member(const Type *type, const Name *name);
// Lets the next two find a value at once. They check what the index says, so it may go out of date.
void type_index_enumerators(Arena *arena, Type *type);
const Enumerator *type_enumerator_named(const Type *type, const Name *name);
const Enumerator *type_enumerator_of(const Type *type, Scalar value);

// Writes the type as a declaration would refer to it: its name, or else its definition.
void type_write(Buffer *out, const Type *type);
// Writes the definition even if there is a name. A structure is only "STRUCT".
void type_write_definition(Buffer *out, const Type *type);
// Writes `ARRAY[1..2, 1..3] OF `, and returns the type that must follow.
const Type *type_write_dimensions(Buffer *out, const Type *type);
const char *type_text(Arena *arena, const Type *type);

#endif
