// The vocabulary of the IR's text form, which its reader and writer share. docs/ir.md describes it.
#ifndef IR_LISTING_H
#define IR_LISTING_H

#include "ir/chart.h"

// Raise it with any change that an older plcc would misread, and keep reading the older ones.
enum {
    LISTING_VERSION = 1
};

#define LISTING_MAGIC "plcc-ir"
#define LISTING_START "LISTING"
#define LISTING_END "END_LISTING"
#define LISTING_SIGNS "(),:;=@"

// Each list ends with NULL. A word's index is the enumerator, or for flags the bit, that it means;
// an empty word is one that the listing never spells.
extern const char *const listing_quad_flags[];
extern const char *const listing_remark_flags[];
extern const char *const listing_variable_flags[];
extern const char *const listing_hints[];
extern const char *const listing_provenances[];
extern const char *const listing_member_kinds[];
extern const char *const listing_step_times[];
extern const char *const listing_chart_controls[];

// The type that a quadruple has unless its line gives one; NULL if it must.
const Type *listing_usual_type(const Pou *pou, const Body *body, const Quad *quad);

#endif
