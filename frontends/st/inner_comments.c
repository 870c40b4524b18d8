// Ties each comment inside a statement to the operand that it is about.
//
// The IR has comments only between statements, so such a comment is lowered in front of its
// statement. It then shares a number, the place, with the operands before it on its line:
//
//     q := a     (* guard closed *)        remark "guard closed"; inner place 1
//          AND b (* oil pressure *)        remark "oil pressure"; inner place 2
//          AND c;                          q and a have place 1, b has place 2, and c has none
//
// If a pass removes those operands, the comment is still there to stand above the statement. A line
// that ends without a comment gets one without text, so that the author's lines stay.
#include "frontends/st/inner_comments.h"

typedef struct Operand {
    SourceLocation location;
    Value value;
    bool has_comment; // one follows it
    bool ends_line;
    uint32_t place;
} Operand;

typedef VECTOR(Operand) OperandList;

static int compare_operands(const void *left, const void *right) {
    const Operand *a = left, *b = right;
    int order = location_compare(a->location, b->location);
    return order ? order : COMPARE(a->value, b->value);
}

static OperandList list_operands(Lowering *lowering, Value first) {
    OperandList operands = {0};
    for (Value value = first; value < lowering->builder.body->quads.count; value++) {
        const Quad *quad = lowered(lowering, value);
        bool is_operand = quad->op == OP_CONSTANT || quad->op == OP_THIS ||
                          (quad->op == OP_VARIABLE && !variable_is_temporary(quad->variable));
        if (is_operand && quad->location.line)
            PUSH(lowering->scratch, operands,
                 (Operand){.location = quad->location, .value = value});
    }
    SORT(operands, compare_operands);
    return operands;
}

// A comment that starts a line goes after the line before. Text inside XML has no columns, so there
// one in the middle of a line cannot be placed.
uint32_t st_operand_before(SourceLocations operands, const PendingComment *comment) {
    SourceLocation end = comment->location;
    bool starts_line = !(comment->comment.flags & COMMENT_TRAILING);
    bool is_amid = comment->is_inline && !starts_line;
    if ((comment->comment.flags & COMMENT_PRAGMA) || !end.line || (is_amid && !end.column))
        return UINT32_MAX;
    if (starts_line)
        end = (SourceLocation){end.line - 1, UINT16_MAX, end.file};
    uint32_t low = 0, high = operands.count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (location_compare(operands.items[middle], end) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    low += is_amid && comment->leads_operand && low < operands.count;
    return low ? low - 1 : UINT32_MAX;
}

uint16_t st_inner_flags(const PendingComment *comment) {
    return (comment->is_inline ? COMMENT_INLINE : 0) | (comment->comment.flags & COMMENT_TRAILING);
}

static void set_place(Lowering *lowering, Value value, uint32_t place) {
    Origin origin = *project_origin(lowering->project, lowered(lowering, value));
    origin.place = place;
    lowered(lowering, value)->origin = project_add_origin(lowering->project, origin);
}

// The count of origins only grows, so no two places in a project are alike.
static void give_places(Lowering *lowering, OperandList operands) {
    uint32_t place = 0;
    for (uint32_t i = operands.count; i--;) {
        Operand *operand = &operands.items[i];
        bool breaks = i + 1 < operands.count && operand[1].location.line != operand->location.line;
        if (breaks || operand->has_comment)
            place = lowering->project->origins.count;
        operand->place = place;
        if (place)
            set_place(lowering, operand->value, place);
        if (breaks && !operand->ends_line)
            set_place(lowering, build_comment(&lowering->builder, (Comment){NULL, COMMENT_INNER}),
                      place);
    }
}

void st_tie_comments(Lowering *lowering, Value first, LoweredComments comments, bool is_trailed) {
    if ((!comments.count && !is_trailed) || lowering->builder.block == NO_BLOCK)
        return;
    OperandList operands = list_operands(lowering, first);
    SourceLocations starts = {};
    EACH (operand, operands)
        PUSH(lowering->scratch, starts, operand->location);
    bool has_comment = is_trailed;
    EACH (comment, comments) {
        uint32_t index = st_operand_before(starts, comment->source);
        if (index < operands.count) {
            has_comment = operands.items[index].has_comment = true;
            operands.items[index].ends_line |= !comment->source->is_inline;
        }
    }
    if (has_comment)
        give_places(lowering, operands);
    EACH (comment, comments) {
        uint32_t index = st_operand_before(starts, comment->source);
        if (index >= operands.count)
            continue;
        set_place(lowering, comment->value, operands.items[index].place);
        lowered(lowering, comment->value)->flags = COMMENT_INNER | st_inner_flags(comment->source);
    }
}

void st_tie_to_labels(Lowering *lowering, const Expression *labels, LoweredComments comments) {
    SourceLocations starts = {};
    for (; labels && comments.count; labels = labels->next)
        PUSH(lowering->scratch, starts, expression_start(labels));
    bool has_comment = false;
    EACH (comment, comments) {
        uint32_t index = st_operand_before(starts, comment->source);
        if (index >= starts.count)
            continue;
        has_comment = true;
        set_place(lowering, comment->value, index + 1);
        // What followed the last label was a statement, which will start a line.
        uint16_t unwanted = index + 1 == starts.count ? COMMENT_INLINE : 0;
        lowered(lowering, comment->value)->flags =
            COMMENT_HEADING | (st_inner_flags(comment->source) & ~unwanted);
    }
    for (uint32_t i = 1; has_comment && i < starts.count; i++)
        if (starts.items[i - 1].line != starts.items[i].line)
            set_place(lowering, build_comment(&lowering->builder, (Comment){NULL, COMMENT_HEADING}),
                      i);
}
