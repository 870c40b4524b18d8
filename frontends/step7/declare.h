// Names and declares what a STEP 7 program becomes: types, variables, POUs and tasks.
#ifndef FRONTENDS_STEP7_DECLARE_H
#define FRONTENDS_STEP7_DECLARE_H

#include "frontends/step7/program.h"

void s7_declare(S7Program *program);
// For Project.aliases. The cells must have their names.
const Aliases *s7_describe_aliases(const S7Program *program);

// The rest is shared by the files that declare.

// declare.c. An opaque function that takes a block's NUMBER, and may give an INT.
const Name *s7_declare_stand_in(S7Program *program, const char *stem, bool has_result);

// declare_types.c

// Gives the members their names. `taken` has the keys of those that they must keep clear of.
void s7_name_members(S7Program *program, const S7Type *structure, Map *taken);
// The name for a cell at this address.
const char *s7_cell_stem(S7Program *program, const char *address);
// A name that `taken` lacks, and then has.
const Name *s7_local_name(S7Program *program, Map *taken, const char *stem);
// The type as ST writes it. A structure is declared if it is not yet, and is named after `stem`.
const char *s7_type_text(S7Program *program, S7Type *type, const char *stem);
// Appends the member with its comments and initial value.
VariableSyntax *s7_declare_member(S7Program *program, VariableSyntaxes *variables, S7Member *member,
                                  Section section, const char *owner);
void s7_copy_comments(S7Program *program, Comments *to, Comments from);
// The comments of the block's source and of its symbol.
void s7_describe_block(S7Program *program, const S7Block *block, Comments *comments);

// initials.c

// Reads the assignments after a data block's BEGIN into its `starts`.
void s7_read_assignments(S7Program *program, S7Block *block);
// The initial value, or NULL if that is the type's own. `declaration` and `start` may be NULL.
Expression *s7_initial_value(S7Program *program, const S7Type *type,
                             const S7Declaration *declaration, const S7Start *start);
// For a data block with a structure of its own. Returns the values that no member has taken.
const S7Start *s7_give_members_their_starts(S7Program *program, const S7Block *block);

// declare_data.c

void s7_name_globals(S7Program *program);
void s7_declare_globals(S7Program *program);

// declare_accessors.c

typedef struct S7WidthWords {
    const char *noun, *type; // "DWord" and "DWORD"
} S7WidthWords;

extern const char *const s7_verbs[2];
extern const S7WidthWords s7_width_words[WIDTH_COUNT];

// Adds the accessors that the needed ones call.
void s7_need_narrower(bool is_needed[2][WIDTH_COUNT]);
// The CASE that reads or writes a byte of the space.
void s7_give_accessor_body(S7Program *program, PouSyntax *pou, S7Space *space, bool is_write);
void s7_name_accessors(S7Program *program);
void s7_declare_accessors(S7Program *program);

// declare_actions.c: the same for an FB's own instance.

void s7_name_own_accessors(S7Program *program, S7Block *block, Map *taken);
void s7_declare_own_accessors(S7Program *program, S7Block *block, PouSyntax *pou);

#endif
