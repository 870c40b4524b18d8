// Ties each comment inside a statement to the operand that it is about.
#ifndef FRONTENDS_ST_INNER_COMMENTS_H
#define FRONTENDS_ST_INNER_COMMENTS_H

#include "frontends/check/lowering.h"
#include "frontends/st/statement.h"

typedef struct LoweredComment {
    const PendingComment *source;
    Value value;
} LoweredComment;

typedef VECTOR(LoweredComment) LoweredComments;

typedef VECTOR(SourceLocation) SourceLocations;

// The index of the operand that a comment goes after, given where each starts, in their order.
// UINT32_MAX if there is none.
uint32_t st_operand_before(SourceLocations operands, const PendingComment *comment);
// The flags that say how it stood there.
uint16_t st_inner_flags(const PendingComment *comment);

// Ties the comments that have just been lowered above a CASE arm to the labels that they follow.
// Such a comment has the number of its label for a place, counted from 1.
void st_tie_to_labels(Lowering *lowering, const Expression *labels, LoweredComments comments);

// For the operands that have been lowered from `first` on. A comment that stands before them all is
// left as it is. `is_trailed` says that a further comment ends the statement's last line.
void st_tie_comments(Lowering *lowering, Value first, LoweredComments comments, bool is_trailed);

#endif
