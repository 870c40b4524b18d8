// Program organisation units: functions, blocks and programs, and their methods and actions.
#ifndef IR_POU_H
#define IR_POU_H

#include "ir/body.h"

typedef struct Adapter Adapter;
typedef struct BodySite BodySite;
typedef struct Chart Chart;
typedef struct SourceView SourceView;

typedef enum PouKind {
    POU_FUNCTION,
    POU_BLOCK,
    POU_PROGRAM,
    POU_CLASS,
    POU_INTERFACE,
    // The rest belong to an owner, whose variables their quadruples name like their own.
    POU_METHOD,
    POU_ACTION,
    POU_GETTER,
    POU_SETTER, // named like its getter; `result` is the input that receives the value
    POU_KIND_COUNT
} PouKind;

static inline bool pou_kind_is_member(PouKind kind) {
    return kind == POU_METHOD || kind == POU_ACTION || kind == POU_GETTER || kind == POU_SETTER;
}

typedef enum Provenance {
    PROVENANCE_USER,
    PROVENANCE_STANDARD, // from a library that the target has, so it is not written out
    PROVENANCE_SUPPLIED, // from plcc's library; written out, since only its vendor has it
    PROVENANCE_OPAQUE,   // only the signature is known
    PROVENANCE_INFERRED, // opaque, and its pins are those that the input uses
    PROVENANCE_COUNT
} Provenance;

static inline bool provenance_is_opaque(Provenance provenance) {
    return provenance == PROVENANCE_OPAQUE || provenance == PROVENANCE_INFERRED;
}

typedef enum Language {
    LANGUAGE_ST,
    LANGUAGE_IL,
    LANGUAGE_FBD,
    LANGUAGE_LD,
    LANGUAGE_CFC,
    LANGUAGE_SFC,
    LANGUAGE_STEP5,
    LANGUAGE_STEP7,
    LANGUAGE_ADAPTER,
    LANGUAGE_COUNT
} Language;

// How a POU is to be treated because of what it was written in. Its reader sets these, and the
// passes, analyses and writers ask for a trait, never for a language.
typedef struct PouTraits {
    // A person arranged the statements and declarations as ST, so they are rearranged only where
    // that is a plain gain.
    bool keeps_layout;
    // A BOOL expression is one statement to its readers, as a STEP 5 logic string is, so a part
    // that two of them share gets no name of its own.
    bool keeps_logic_whole;
    // Most of the body is code that plcc made, as for a chart, so unreachable code gets no warning.
    bool is_mostly_generated;
    // Its globals without an address are internal flags, rather than signals of the plant.
    bool globals_are_flags;
    // The reader has already set `has_errors` and warned of a missing body, so the checker does
    // not.
    bool is_diagnosed_by_reader;
    // It could be meant for any runtime, as ST written by hand could.
    bool suits_any_runtime;
    // Its language says how numbers are computed, whatever the project's semantics.
    bool has_its_own_arithmetic;
    // And that the number of an address counts bytes.
    bool counts_addresses_in_bytes;
} PouTraits;

typedef enum PouFlag {
    POU_PUBLIC = 1 << 0,
    POU_PRIVATE = 1 << 1,
    POU_PROTECTED = 1 << 2,
    POU_INTERNAL = 1 << 3,
    POU_ABSTRACT = 1 << 4,
    POU_FINAL = 1 << 5,
    POU_OVERRIDE = 1 << 6
} PouFlag;

// An operator that CODESYS builds in. It is an opaque function to all but the interpreter.
typedef enum Intrinsic {
    INTRINSIC_NONE,
    INTRINSIC_NEW, // its call has the type of the pointer, and takes a count or FB_init's arguments
    INTRINSIC_DELETE,
    INTRINSIC_IS_VALID_REFERENCE,
    INTRINSIC_QUERY_INTERFACE,
    INTRINSIC_QUERY_POINTER,
    INTRINSIC_COUNT
} Intrinsic;

typedef VECTOR(Pou *) Pous;

struct Pou {
    const Name *name; // with its namespace, as in "Plant.Valve"; a method's is its own alone
    PouKind kind;
    Provenance provenance;
    Language language; // of the source, for people to read; see pou_set_language
    PouTraits traits;
    uint32_t flags;
    uint32_t id; // unique in the project and dense
    SourceLocation location;
    Comments comments;         // trailing ones follow the heading, the others stand above it
    Comments closing_comments; // after the last declaration of a POU that has no body

    Scope scope;
    Variable *result;   // also in the scope
    Type *type;         // of its instances
    Variable *instance; // of a program that is called or read by its own name

    Pou *owner;
    Pous members;        // methods, actions and properties
    Pous routines;       // those of them that have variables of their own, which an action has not
    Map members_by_name; // see pou_index_member
    Pou *base;           // EXTENDS
    Pous interfaces;
    Intrinsic intrinsic;
    // A routine of ir/startup.h. Its `base` is the function or method that declares the variable.
    bool is_startup;

    Body body;        // absent if the POU is opaque or abstract, or while it is still a chart
    Chart *chart;     // until the chart is expanded
    Adapter *adapter; // the adapter that the POU was lowered from, if any
    bool has_errors;  // its body is then absent
    Map name_indices; // the next index that project_local_name tries for each stem

    bool is_structure; // opaque, and only its members are used, so it is declared as a type
    bool is_stub;      // it has an empty definition, or is to get one; see passes/stubs/stubs.h
    bool stays_opaque; // a stub that no definition fits, so only a run has it

    // The source of a top-level POU and its members, if it was asked for; see ir/view.h.
    VECTOR(const SourceView *) views;
    const BodySite *site; // likewise

    // What a call may touch besides its instance and arguments; see project_summarise_effects.
    bool reads_outside, writes_outside;
    bool writes_anything; // it leads to missing code that may write even its caller's instance
};

static inline bool pou_is_opaque(const Pou *pou) {
    return provenance_is_opaque(pou->provenance);
}

// Whether it is of a kind that can be run by itself: a class has no body, and a method needs its
// owner.
static inline bool pou_can_run_alone(const Pou *pou) {
    return pou->kind == POU_FUNCTION || pou->kind == POU_BLOCK || pou->kind == POU_PROGRAM;
}

// Whether a translation has the POU's body: it is neither opaque nor in every compiler's library.
static inline bool pou_is_written(const Pou *pou) {
    return pou->provenance == PROVENANCE_USER || pou->provenance == PROVENANCE_SUPPLIED;
}

// Whether the type is ANY or an instance of an opaque block. Nothing is known of such a type, so
// any use of it has to be accepted.
static inline bool type_is_generic(const Type *type) {
    type = type_resolve(type);
    return type->kind == TYPE_ANY || (type->kind == TYPE_INSTANCE && pou_is_opaque(type->pou));
}

// The start of the chain of EXTENDS, which is the POU itself if it extends none.
static inline Pou *pou_first_ancestor(Pou *pou) {
    while (pou->base)
        pou = pou->base;
    return pou;
}

// The top-level POU that this one is or belongs to.
static inline const Pou *pou_unit(const Pou *pou) {
    return pou->owner ? pou->owner : pou;
}

// A variable of the POU or of one that it extends. The owner's are not searched.
Variable *pou_find_variable(const Pou *pou, const Name *name);
// Lets the member be found under its present name. Call it again after renaming one.
void pou_index_member(Arena *arena, Pou *member);
// A method, action or getter of the POU, or an inherited one.
Pou *pou_find_member(const Pou *pou, const Name *name);
Pou *pou_find_setter(const Pou *pou, const Name *name);
// The method FB_init that the block defines or inherits, or NULL.
Pou *pou_find_constructor(const Pou *pou);
// Whether `pou` is, extends or implements `ancestor`.
bool pou_derives_from(const Pou *pou, const Pou *ancestor);

// Notes that the target has the POU in a library, so that no writer defines it.
void pou_leave_to_target(Pou *pou);

// Also sets the traits that go with the language.
void pou_set_language(Pou *pou, Language language);

// "FUNCTION_BLOCK" and so on.
const char *pou_keyword(PouKind kind);
// "FBD" and so on.
const char *language_name(Language language);

#endif
