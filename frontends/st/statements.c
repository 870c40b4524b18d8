// Lowers the statements of Structured Text, with each comment where it stood among them.
#include "frontends/check/lowering.h"
#include "frontends/st/condition.h"
#include "frontends/st/inner_comments.h"

#include <stdlib.h>

struct EnclosingLoop {
    BlockId next, after; // where CONTINUE and EXIT go
};

typedef struct Walk {
    Lowering *lowering;
    Builder *builder;
    const TextBody *body;
    uint32_t comments_done;
    LoweredComments untied; // since the present statement or heading began
} Walk;

static void lower_statements(Walk *walk, Statements statements, uint32_t end_token);

static const PendingComment *next_comment(const Walk *walk, uint32_t token) {
    const PendingComment *comment = walk->comments_done < walk->body->comments.count
                                        ? &walk->body->comments.items[walk->comments_done]
                                        : NULL;
    return comment && comment->next_token <= token ? comment : NULL;
}

// Lowers the next comment with these flags.
static void lower_untied(Walk *walk, const PendingComment *comment, unsigned flags) {
    if (walk->builder->block != NO_BLOCK)
        PUSH(walk->lowering->scratch, walk->untied,
             (LoweredComment){comment, walk->builder->body->quads.count});
    lower_kept_comment(walk->lowering, (Comment){comment->comment.text, (uint16_t)flags});
    walk->comments_done++;
}

// Lowers the comments in front of a token, with some flags changed.
static void flush_changed(Walk *walk, uint32_t token, unsigned removed, unsigned added) {
    for (const PendingComment *comment; (comment = next_comment(walk, token));)
        lower_untied(walk, comment, (comment->comment.flags & ~removed) | added);
}

static void flush(Walk *walk, uint32_t token) {
    flush_changed(walk, token, 0, 0);
}

// The IR cannot hold comments inside an expression, so they go in front of its statement.
static void hoist(Walk *walk, uint32_t token) {
    flush_changed(walk, token, COMMENT_TRAILING | COMMENT_SPACED, 0);
}

// The same for the comments that end the line before a token.
static void hoist_end_of_line(Walk *walk, uint32_t token) {
    for (const PendingComment *comment; (comment = next_comment(walk, token)) &&
                                        (comment->comment.flags & COMMENT_TRAILING) &&
                                        !comment->is_inline;)
        lower_untied(walk, comment, comment->comment.flags & COMMENT_PRAGMA);
}

// Starts a statement or a heading, and returns the value that its operands start from.
static Value begin_line(Walk *walk) {
    walk->untied.count = 0;
    return walk->builder->body->quads.count;
}

// Ends one, whose last token this is, and ties the comments inside it to its operands.
static void end_line(Walk *walk, Value first, uint32_t token) {
    const PendingComment *next = next_comment(walk, token + 1);
    st_tie_comments(walk->lowering, first, walk->untied,
                    next && (next->comment.flags & COMMENT_TRAILING));
    walk->untied.count = 0;
}

static void flush_trailing(Walk *walk, uint32_t token) {
    for (const PendingComment *comment;
         (comment = next_comment(walk, token)) && (comment->comment.flags & COMMENT_TRAILING);
         walk->comments_done++)
        lower_kept_comment(walk->lowering, comment->comment);
}

// What an IF, a CASE or a loop decides by.
static Value lower_decider(Lowering *lowering, const Expression *expression) {
    if (expression->kind != EXPRESSION_ASSIGNMENT)
        return lower_expression(lowering, expression);
    if (!lowering->project->semantics.conditions_may_assign)
        return lowering_fail(lowering, CODE_SYNTAX, expression->location,
                             "an assignment cannot be a condition; a comparison is written '='");
    if (expression->right->kind == EXPRESSION_LITERAL)
        report_warning(lowering->diagnostics, CODE_SEMANTICS, expression->location,
                       "this condition assigns, so it is always the same; is '=' meant?");
    return lower_expression(lowering, expression);
}

static Value lower_test(Walk *walk, const Expression *test) {
    return coerce(walk->lowering, lower_decider(walk->lowering, test), type_basic(TYPE_BOOL),
                  expression_start(test));
}

static void fall_into(Walk *walk, BlockId block) {
    if (walk->builder->block != NO_BLOCK)
        build_jump(walk->builder, block);
}

static uint32_t end_of_arm(const Statement *statement, const Arm *arm) {
    return arm->next ? arm->next->heading.first : statement->span.last;
}

// A comment above an ELSIF or ELSE heads that arm, unless it is indented further than the keyword.
// Text inside XML has no columns, so there it ends the arm before.
static bool heads_arm(const PendingComment *comment, const Arm *arm) {
    return arm && !(comment->comment.flags & (COMMENT_TRAILING | COMMENT_PRAGMA)) &&
           comment->next_token == arm->heading.first && comment->location.column &&
           comment->location.column <= arm->heading.location.column;
}

static void flush_end_of_arm(Walk *walk, const Statement *statement, const Arm *arm) {
    const Arm *next = statement->kind == STATEMENT_IF ? arm->next : NULL;
    for (const PendingComment *comment;
         (comment = next_comment(walk, end_of_arm(statement, arm))) && !heads_arm(comment, next);
         walk->comments_done++)
        lower_kept_comment(walk->lowering, comment->comment);
}

static void lower_if(Walk *walk, const Statement *statement) {
    Builder *builder = walk->builder;
    BlockId join = builder_new_block(builder, HINT_JOIN);
    const Pou *pou = walk->lowering->pou;
    bool is_in_chart =
        pou && (pou->traits.is_mostly_generated || pou_unit(pou)->traits.is_mostly_generated);
    for (const Arm *arm = statement->arms; arm; arm = arm->next) {
        BlockId otherwise = join;
        Value first = begin_line(walk);
        if (arm == statement->arms)
            hoist(walk, arm->heading.last);
        if (arm->test) {
            Value test = statement->kind == STATEMENT_IF
                             ? lower_test(walk, arm->test)
                             : lower_condition(walk->lowering, arm->test);
            BlockId then = builder_new_block(builder, HINT_NONE);
            if (arm->next)
                otherwise = builder_new_block(builder, arm->next->test ? HINT_NONE : HINT_ELSE);
            builder->location = arm->heading.location;
            Value branch = build_branch(builder, test, then, otherwise);
            builder_quad(builder, branch)->flags =
                (arm == statement->arms ? 0 : QUAD_ELSIF) | (is_in_chart ? QUAD_WRITTEN : 0);
            builder_enter(builder, then);
        }
        flush_changed(walk, arm->heading.first, COMMENT_TRAILING, COMMENT_HEADING);
        if (arm->test) {
            hoist(walk, arm->heading.last);
            end_line(walk, first, arm->heading.last);
        }
        lower_statements(walk, arm->body, 0);
        flush_end_of_arm(walk, statement, arm);
        fall_into(walk, join);
        builder_enter(builder, otherwise);
    }
}

// The arms that can hold. One that is sure to hold becomes the ELSE, and is the last.
static Arms possible_arms(Lowering *lowering, const Arm *arm) {
    Arms arms = {0};
    for (; arm && (!arms.last || arms.last->test); arm = arm->next) {
        Truth truth = arm->test ? lower_judge_condition(lowering, arm->test) : TRUTH_TRUE;
        if (arm->test && truth != TRUTH_OPEN)
            report_note(lowering->diagnostics, CODE_UNREACHABLE, arm->heading.location,
                        "this is always %s, and what that rules out is left out",
                        truth == TRUTH_TRUE ? "true" : "false");
        Arm copy = {arm->heading, truth == TRUTH_OPEN ? arm->test : NULL, arm->body, NULL};
        if (truth != TRUTH_FALSE)
            arms = arms_add(arms, arena_copy(lowering->scratch, &copy, sizeof copy));
    }
    return arms;
}

static void lower_pragma_if(Walk *walk, const Statement *statement) {
    Statement rest = *statement;
    rest.arms = possible_arms(walk->lowering, statement->arms).first;
    if (rest.arms && !rest.arms->test)
        lower_statements(walk, rest.arms->body, statement->span.last);
    if (!rest.arms || !rest.arms->test)
        return;
    report_assumption(walk->lowering->diagnostics, CODE_UNSUPPORTED, statement->span.location,
                      "this pragma is kept, and a run takes its names for undefined; --define and "
                      "--undefine settle it");
    lower_if(walk, &rest);
}

typedef struct CaseLabel {
    int64_t low, high; // shifted, for an unsigned selector, so that signed order is the right one
    SourceLocation location;
} CaseLabel;

typedef VECTOR(CaseLabel) CaseLabels;

static int compare_labels(const void *left, const void *right) {
    const CaseLabel *a = left;
    const CaseLabel *b = right;
    return a->low != b->low ? COMPARE(a->low, b->low) : location_compare(a->location, b->location);
}

static void check_labels(Lowering *lowering, CaseLabels labels) {
    SORT(labels, compare_labels);
    const CaseLabel *widest = labels.items;
    for (uint32_t i = 1; i < labels.count; i++) {
        const CaseLabel *label = &labels.items[i];
        bool is_later = location_compare(label->location, widest->location) > 0;
        if (label->low <= widest->high)
            report_warning(lowering->diagnostics, CODE_DUPLICATE,
                           (is_later ? label : widest)->location,
                           "the label on line %u already takes this value",
                           (is_later ? widest : label)->location.line);
        widest = label->high > widest->high ? label : widest;
    }
}

static Edge lower_labels(Lowering *lowering, const Arm *arm, const Type *type, CaseLabels *all) {
    Edge edge = {builder_new_block(&lowering->builder, arm->test ? HINT_NONE : HINT_ELSE), 0, NULL};
    VECTOR(Range) ranges = {0};
    uint64_t shift = type_is_signed(type) ? 0 : UINT64_C(1) << 63;
    for (const Expression *label = arm->test; label; label = label->next) {
        Range range = {0};
        if (lower_range(lowering, label, type, &range) && !range_is_unknown(&range))
            PUSH(lowering->scratch, *all,
                 (CaseLabel){(int64_t)(range.low.value.bits ^ shift),
                             (int64_t)(range.high.value.bits ^ shift), label->location});
        PUSH(&lowering->project->arena, ranges, range);
    }
    edge.labels = ranges.items;
    edge.label_count = ranges.count;
    return edge;
}

// The enumeration that the first label belongs to, or else DINT.
static const Type *type_of_labels(Lowering *lowering, const Arm *arms) {
    const Expression *label = arms ? arms->test : NULL;
    bool is_name =
        label && (label->kind == EXPRESSION_MEMBER || label->kind == EXPRESSION_ENUMERATOR);
    const Type *type = is_name ? lowering_find_qualifier(lowering, label) : NULL;
    return type && type_is(type, CLASS_ENUMERATION) ? type : type_basic(TYPE_DINT);
}

static Value lower_selector(Lowering *lowering, const Statement *statement) {
    const Expression *expression = statement->value;
    Value value = lower_decider(lowering, expression);
    infer_likely(lowering, value, type_basic(TYPE_INT));
    value = settle_value(lowering, value);
    const Type *type = lowered_type(lowering, value);
    if (type_is_generic(type))
        return coerce(lowering, value, type_of_labels(lowering, statement->arms),
                      expression->location);
    if (type->kind == TYPE_ERROR ||
        type_is(type, CLASS_LOGICAL | CLASS_ENUMERATION | CLASS_CHARACTER))
        return value;
    return lowering_fail(lowering, CODE_TYPE_CLASH, expression_start(expression),
                         "CASE needs an integer or an enumeration, not %s",
                         describe_type(lowering, type));
}

static void lower_case(Walk *walk, const Statement *statement) {
    Lowering *lowering = walk->lowering;
    Builder *builder = walk->builder;
    uint32_t first_label = statement->arms ? statement->arms->heading.first : statement->span.last;
    Value first = begin_line(walk);
    hoist(walk, first_label - 1);
    hoist_end_of_line(walk, first_label);
    Value selector = lower_selector(lowering, statement);
    end_line(walk, first, 0);
    BlockId join = builder_new_block(builder, HINT_JOIN);
    VECTOR(Edge) edges = {0};
    CaseLabels labels = {0};
    for (const Arm *arm = statement->arms; arm; arm = arm->next)
        PUSH(lowering->scratch, edges,
             lower_labels(lowering, arm, lowered_type(lowering, selector), &labels));
    if (!edges.count || LAST(edges).label_count)
        PUSH(lowering->scratch, edges, (Edge){.target = join});
    check_labels(lowering, labels);
    builder->location = statement->span.location;
    build_exit(builder, OP_SWITCH, selector, edges.items, edges.count);
    const Edge *edge = edges.items;
    for (const Arm *arm = statement->arms; arm; arm = arm->next) {
        builder_enter(builder, edge++->target);
        flush_changed(walk, arm->heading.first, COMMENT_TRAILING, COMMENT_HEADING);
        begin_line(walk);
        flush_changed(walk, arm->heading.last, COMMENT_TRAILING, COMMENT_HEADING);
        st_tie_to_labels(lowering, arm->test, walk->untied);
        bool precedes_label = arm->next && arm->next->test;
        lower_statements(walk, arm->body, precedes_label ? 0 : end_of_arm(statement, arm));
        if (precedes_label)
            flush(walk, arm->body.last ? arm->body.last->span.last : 0);
        flush_trailing(walk, end_of_arm(statement, arm));
        fall_into(walk, join);
    }
    builder_enter(builder, join);
}

static void lower_loop_body(Walk *walk, const Statement *statement, EnclosingLoop loop) {
    const EnclosingLoop *outer = walk->lowering->loop;
    walk->lowering->loop = &loop;
    lower_statements(walk, statement->arms->body, statement->span.last);
    walk->lowering->loop = outer;
}

// Goes on into the loop's body if the test holds.
static void lower_entry_test(Builder *builder, Value test, BlockId after) {
    BlockId body = builder_new_block(builder, HINT_NONE);
    build_branch(builder, test, body, after);
    builder_enter(builder, body);
}

static void lower_while(Walk *walk, const Statement *statement) {
    Builder *builder = walk->builder;
    Value first = begin_line(walk);
    hoist(walk, statement->arms->heading.last);
    EnclosingLoop loop = {builder_new_block(builder, HINT_WHILE),
                          builder_new_block(builder, HINT_JOIN)};
    builder_enter(builder, loop.next);
    lower_entry_test(builder, lower_test(walk, statement->arms->test), loop.after);
    end_line(walk, first, statement->arms->heading.last);
    lower_loop_body(walk, statement, loop);
    fall_into(walk, loop.next);
    builder_enter(builder, loop.after);
}

static void lower_repeat(Walk *walk, const Statement *statement) {
    Builder *builder = walk->builder;
    BlockId top = builder_new_block(builder, HINT_REPEAT);
    EnclosingLoop loop = {builder_new_block(builder, HINT_UNTIL),
                          builder_new_block(builder, HINT_JOIN)};
    builder_enter(builder, top);
    lower_loop_body(walk, statement, loop);
    builder_enter(builder, loop.next);
    // The comments in the condition were lowered with those that end the body.
    Value first = builder->body->quads.count;
    build_branch(builder, lower_test(walk, statement->arms->test), loop.after, top);
    builder_enter(builder, loop.after);
    end_line(walk, first, 0);
}

static Value lower_as(Lowering *lowering, const Expression *expression, const Type *type) {
    if (!expression)
        return type->kind == TYPE_ERROR ? lowering_error_value(lowering)
                                        : build_integer(&lowering->builder, type, 1);
    return coerce(lowering, lower_expression(lowering, expression), type,
                  expression_start(expression));
}

static Value lower_counter(Lowering *lowering, const Expression *counter) {
    Value target = lower_target(lowering, counter);
    infer_type(lowering, target, type_basic(TYPE_INT));
    const Type *type = lowered_type(lowering, target);
    if (type_is_generic(type))
        lowered(lowering, target)->type = type_basic(TYPE_DINT);
    if (type->kind == TYPE_ERROR || type_is_generic(type) || type_is(type, CLASS_WHOLE))
        return target;
    return lowering_fail(lowering, CODE_TYPE_CLASH, expression_start(counter),
                         "FOR counts with an integer, not %s", describe_type(lowering, type));
}

// CODESYS lets an unsigned counter go down by a negative step, which its type cannot hold.
static bool counts_unsigned_down(const Type *type, const Expression *step) {
    return step && step->kind == EXPRESSION_UNARY && step->op == OP_NEGATE &&
           step->left->kind == EXPRESSION_LITERAL && type_is(type, CLASS_UNSIGNED | CLASS_BITS);
}

// A JMP may enter the loop and pass by the place where its counter was first named.
static Value name_again(Builder *builder, Value counter) {
    Quad quad = *builder_quad(builder, counter);
    return quad.op == OP_VARIABLE ? build_quad(builder, quad) : counter;
}

// The end and the step are read afresh in each iteration, as CODESYS and matiec do.
static void lower_for(Walk *walk, const Statement *statement) {
    Lowering *lowering = walk->lowering;
    Builder *builder = walk->builder;
    Value first = begin_line(walk);
    hoist(walk, statement->arms->heading.last);
    Value counter = statement->target ? lower_counter(lowering, statement->target)
                                      : lowering_error_value(lowering);
    const Type *type = lowered_type(lowering, counter);
    const Expression *end = statement->target ? statement->value->next : NULL;
    const Expression *step = end ? end->next : NULL;
    bool is_down = counts_unsigned_down(type, step);
    step = is_down ? step->left : step;
    BlockId head = builder_new_block(builder, is_down ? HINT_WHILE : HINT_FOR);
    EnclosingLoop loop = {builder_new_block(builder, is_down ? HINT_NONE : HINT_STEP),
                          builder_new_block(builder, HINT_JOIN)};
    build_store(builder, counter, lower_as(lowering, statement->value, type));
    builder_enter(builder, head);
    Value operands[3] = {build_load(builder, name_again(builder, counter))};
    operands[1] = lower_as(lowering, end, type);
    operands[2] = is_down ? NO_VALUE : lower_as(lowering, step, type);
    builder->location = statement->span.location;
    lower_entry_test(builder,
                     build_operation(builder, is_down ? OP_GREATER_EQUAL : OP_WITHIN,
                                     type_basic(TYPE_BOOL), operands, is_down ? 2 : 3),
                     loop.after);
    // A loop that becomes a WHILE names its counter three times, so its comments stay above it.
    if (!is_down)
        end_line(walk, first, statement->arms->heading.last);
    lower_loop_body(walk, statement, loop);
    builder_enter(builder, loop.next);
    builder->location = statement->span.location;
    counter = name_again(builder, counter);
    Value count = build_load(builder, counter);
    build_store(builder, counter,
                build_binary(builder, is_down ? OP_SUBTRACT : OP_ADD, count,
                             lower_as(lowering, step, type)));
    build_jump(builder, head);
    builder_enter(builder, loop.after);
}

static void lower_leave(Walk *walk, const Statement *statement) {
    const EnclosingLoop *loop = walk->lowering->loop;
    bool is_exit = statement->kind == STATEMENT_EXIT;
    if (statement->kind != STATEMENT_RETURN && !loop) {
        lowering_fail(walk->lowering, CODE_MISPLACED, statement->span.location,
                      "%s can stand only inside a loop", is_exit ? "EXIT" : "CONTINUE");
        return;
    }
    BlockId after =
        statement->value ? build_if(walk->builder, lower_test(walk, statement->value)) : NO_BLOCK;
    Value exit;
    if (statement->kind == STATEMENT_RETURN)
        exit = build_return(walk->builder, NO_VALUE);
    else
        exit = build_jump(walk->builder, is_exit ? loop->after : loop->next);
    builder_quad(walk->builder, exit)->flags = QUAD_EXPLICIT;
    if (after != NO_BLOCK)
        builder_enter(walk->builder, after);
}

static void lower_latch(Walk *walk, const Statement *statement) {
    Lowering *lowering = walk->lowering;
    BlockId after = build_if(walk->builder, lower_test(walk, statement->value));
    Expression level = {.kind = EXPRESSION_LITERAL, .location = statement->span.location};
    level.name =
        project_name(lowering->project, statement->kind == STATEMENT_SET ? "TRUE" : "FALSE");
    lower_assignment_of(lowering, statement->target, &level);
    builder_enter(walk->builder, after);
}

static void lower_assign(Walk *walk, const Statement *statement) {
    lower_assignment_of(walk->lowering, statement->target, statement->value);
}

static void lower_refer(Walk *walk, const Statement *statement) {
    lower_reference_assignment(walk->lowering, statement->target, statement->value);
}

static void lower_call_statement(Walk *walk, const Statement *statement) {
    lower_call_alone(walk->lowering, statement->value);
}

static void lower_jump(Walk *walk, const Statement *statement) {
    const Expression *label = statement->target;
    if (statement->kind != STATEMENT_LABEL) // which has been placed, ahead of its comments
        build_jump(walk->builder, lower_jump_target(walk->lowering, label->name, label->location));
}

static void (*const lowerers[])(Walk *walk, const Statement *statement) = {
    [STATEMENT_ASSIGN] = lower_assign,       [STATEMENT_SET] = lower_latch,
    [STATEMENT_RESET] = lower_latch,         [STATEMENT_REFER] = lower_refer,
    [STATEMENT_CALL] = lower_call_statement, [STATEMENT_IF] = lower_if,
    [STATEMENT_CASE] = lower_case,           [STATEMENT_FOR] = lower_for,
    [STATEMENT_WHILE] = lower_while,         [STATEMENT_REPEAT] = lower_repeat,
    [STATEMENT_EXIT] = lower_leave,          [STATEMENT_CONTINUE] = lower_leave,
    [STATEMENT_RETURN] = lower_leave,        [STATEMENT_JUMP] = lower_jump,
    [STATEMENT_LABEL] = lower_jump,          [STATEMENT_PRAGMA_IF] = lower_pragma_if,
};

static void lower_statements(Walk *walk, Statements statements, uint32_t end_token) {
    for (const Statement *statement = statements.first; statement; statement = statement->next) {
        walk->builder->location = statement->span.location;
        // What stands above a label is about the code after it.
        if (statement->kind == STATEMENT_LABEL) {
            flush_trailing(walk, statement->span.first);
            lower_label(walk->lowering, statement->target->name, statement->target->location);
        }
        flush(walk, statement->span.first);
        if (statement->span.is_spaced && walk->lowering->builder.body->quads.count > 1)
            lower_kept_comment(walk->lowering, (Comment){NULL, COMMENT_SPACED});
        Value first = begin_line(walk);
        if (!statement->arms)
            hoist(walk, statement->span.last);
        lowerers[statement->kind](walk, statement);
        if (!statement->arms)
            end_line(walk, first, statement->span.last);
    }
    flush(walk, end_token);
}

void st_lower_body(Lowering *lowering, const void *body) {
    Walk walk = {.lowering = lowering, .builder = &lowering->builder, .body = body};
    lower_statements(&walk, walk.body->statements, UINT32_MAX);
}
