// Writes the statements of a body.
#include "backends/st/expression.h"
#include "backends/st/tree.h"
#include "ir/unknown.h"

static void print_block(Printer *printer, StStatements list, unsigned indent);
static void print_statements(Printer *printer, StStatements list, unsigned indent);

static void start(Printer *printer, unsigned indent, const char *keyword) {
    line_start(&printer->line, indent);
    print_text(printer, keyword);
}

// If a heading is wrapped, its later lines are indented further than the statements below it.
static void print_heading(Printer *printer, unsigned indent, const char *before, Value value,
                          const char *after) {
    start(printer, indent, before);
    printer->line.indent += INDENT;
    st_print_value(printer, value, CONTEXT_ANY_TYPE);
    line_finish(&printer->line, after);
}

static const Quad *comment_of(const Printer *printer, const StStatement *statement) {
    const Quad *quad = printed_quad(printer, statement->value);
    return statement->kind == ST_SIMPLE && quad->op == OP_COMMENT ? quad : NULL;
}

static void print_simple(Printer *printer, const StStatement *statement, unsigned indent) {
    const Quad *quad = printed_quad(printer, statement->value);
    if (quad->op == OP_COMMENT) {
        Comment comment = {quad->comment, quad->flags};
        if (statement->omits_empty_line)
            comment.flags &= (uint16_t)~COMMENT_SPACED;
        if (dialect_lacks(printer->dialect, FEATURE_PRAGMAS))
            comment.flags &= (uint16_t)~COMMENT_PRAGMA;
        comment_write(printer->line.out, indent, comment);
        return;
    }
    line_start(&printer->line, indent);
    if (quad->op == OP_STORE)
        st_print_store(printer, quad);
    else
        st_print_call(printer, quad);
    line_finish(&printer->line, ";");
}

static const Quad *heading_at(const Printer *printer, StStatements arm, uint32_t index) {
    const Quad *comment = index < arm.count ? comment_of(printer, &arm.items[index]) : NULL;
    return comment && (comment->flags & COMMENT_HEADING) ? comment : NULL;
}

// Writes the comments that go above an arm's keyword, and returns the rest of the arm.
static StStatements print_arm_heading(Printer *printer, StStatements arm, unsigned indent) {
    for (; heading_at(printer, arm, 0); arm.items++, arm.count--)
        print_simple(printer, arm.items, indent);
    return arm;
}

static void print_else(Printer *printer, const StStatement *statement, unsigned indent) {
    bool may_be_empty =
        statement->has_else && !dialect_lacks(printer->dialect, FEATURE_EMPTY_STATEMENTS);
    StStatements rest = print_arm_heading(printer, statement->otherwise, indent);
    if (!rest.count && !may_be_empty)
        return;
    line_put(printer->line.out, indent, "ELSE");
    print_block(printer, rest, indent + INDENT);
}

// Whether the condition is one of conditional compilation, which reads nothing but its tests.
static bool is_pragma_condition(const Printer *printer, Value value) {
    const Quad *quad = printed_quad(printer, value);
    for (; operation_has(quad->op, OP_IS_LOGIC); quad = printed_quad(printer, quad->a))
        if (quad->b && !is_pragma_condition(printer, quad->b))
            return false;
    return quad->op == OP_LOAD && quad_is_pragma_test(printed_quad(printer, quad->a));
}

static bool is_pragma(const Printer *printer, const StStatement *statement) {
    return statement->kind == ST_IF && is_pragma_condition(printer, statement->value);
}

// The statements stay at the indentation of the pragmas, as they do in CODESYS.
static void print_pragma_if(Printer *printer, const StStatement *statement, unsigned indent) {
    for (const char *keyword = "{IF ";; keyword = "{ELSIF ") {
        printer->is_in_pragma = true;
        print_heading(printer, indent, keyword, statement->value, "}");
        printer->is_in_pragma = false;
        print_statements(printer, statement->body, indent);
        const StStatements *rest = &statement->otherwise;
        if (statement->has_else || rest->count != 1 || !is_pragma(printer, rest->items))
            break;
        statement = rest->items;
    }
    if (statement->otherwise.count)
        line_put(printer->line.out, indent, "{ELSE}");
    print_statements(printer, statement->otherwise, indent);
    line_put(printer->line.out, indent, "{END_IF}");
}

static void print_if(Printer *printer, const StStatement *statement, unsigned indent) {
    if (is_pragma(printer, statement)) {
        print_pragma_if(printer, statement, indent);
        return;
    }
    for (const char *keyword = "IF ";; keyword = "ELSIF ") {
        StStatements body = print_arm_heading(printer, statement->body, indent);
        print_heading(printer, indent, keyword, statement->value, " THEN");
        print_block(printer, body, indent + INDENT);
        const StStatements *rest = &statement->otherwise;
        if (statement->has_else || rest->count != 1 || rest->items->kind != ST_IF ||
            is_pragma(printer, rest->items))
            break;
        statement = rest->items;
    }
    print_else(printer, statement, indent);
    line_put(printer->line.out, indent, "END_IF;");
}

// Writes the comments that go above the labels, and sorts out those that follow one of them.
// Returns the rest of the arm.
static StStatements take_label_comments(Printer *printer, const StStatement *arm,
                                        OperandComments *of_labels, unsigned indent) {
    StStatements rest = arm->body;
    for (const Quad *comment; (comment = heading_at(printer, rest, 0));
         rest.items++, rest.count--) {
        uint32_t label = project_origin(printer->working->project, comment)->place;
        if (label && label <= arm->edge->label_count)
            PUSH(printer->line.arena, of_labels[label - 1].comments,
                 (Comment){comment->comment, comment->flags & (uint16_t)~COMMENT_HEADING});
        else
            print_simple(printer, rest.items, indent);
    }
    return rest;
}

// Returns the statements of the arm.
static StStatements print_labels(Printer *printer, const StStatement *arm, const Type *type,
                                 unsigned indent) {
    const Edge *edge = arm->edge;
    OperandComments *comments =
        heading_at(printer, arm->body, 0)
            ? NEW_ARRAY(printer->line.arena, OperandComments, edge->label_count)
            : NULL;
    StStatements rest = comments ? take_label_comments(printer, arm, comments, indent) : arm->body;
    Line *line = &printer->line;
    line_start(line, indent);
    line->indent -= INDENT; // so that later labels stand under the first
    line_mark(line, MARK_OPEN);
    for (const Range *range = edge->labels; range && range != edge->labels + edge->label_count;
         range++) {
        if (range != edge->labels)
            line_put_comma(line);
        st_constant_write(line->out, type, range->low);
        if (range->high.value.bits != range->low.value.bits) {
            print_text(printer, "..");
            st_constant_write(line->out, type, range->high);
        }
        if (comments && comments[range - edge->labels].comments.count)
            line_mark_operand(line, &comments[range - edge->labels]);
    }
    line_mark(line, MARK_CLOSE);
    line_finish(line, ":");
    return rest;
}

static void print_case(Printer *printer, const StStatement *statement, unsigned indent) {
    print_heading(printer, indent, "CASE ", statement->value, " OF");
    EACH (arm, statement->body) {
        StStatements rest = print_labels(
            printer, arm, printed_quad(printer, statement->value)->type, indent + INDENT);
        print_block(printer, rest, indent + 2 * INDENT);
    }
    print_else(printer, statement, indent + INDENT);
    line_put(printer->line.out, indent, "END_CASE;");
}

static void print_clause(Printer *printer, const char *keyword, Value value) {
    line_mark(&printer->line, MARK_GAP);
    print_text(printer, keyword);
    st_print_value(printer, value, CONTEXT_TYPED);
}

static void print_for(Printer *printer, const StStatement *statement, unsigned indent) {
    const Quad *within = printed_quad(printer, statement->value);
    Value step = quad_operand(printer->body, within, 2);
    start(printer, indent, "FOR ");
    printer->line.indent += INDENT;
    line_mark(&printer->line, MARK_OPEN);
    st_print_value(printer, within->a, CONTEXT_TYPED);
    print_text(printer, " := ");
    st_print_value(printer, statement->start, CONTEXT_TYPED);
    print_clause(printer, " TO ", quad_operand(printer->body, within, 1));
    const Quad *constant = printed_quad(printer, step);
    if (constant->op != OP_CONSTANT || constant->constant.integer != 1)
        print_clause(printer, " BY ", step);
    line_mark(&printer->line, MARK_CLOSE);
    line_finish(&printer->line, " DO");
    print_block(printer, statement->body, indent + INDENT);
    line_put(printer->line.out, indent, "END_FOR;");
}

static void print_while(Printer *printer, const StStatement *statement, unsigned indent) {
    print_heading(printer, indent, "WHILE ", statement->value, " DO");
    print_block(printer, statement->body, indent + INDENT);
    line_put(printer->line.out, indent, "END_WHILE;");
}

static void print_repeat(Printer *printer, const StStatement *statement, unsigned indent) {
    line_put(printer->line.out, indent, "REPEAT");
    print_block(printer, statement->body, indent + INDENT);
    print_heading(printer, indent, "UNTIL ", statement->value, "");
    line_put(printer->line.out, indent, "END_REPEAT;");
}

static void print_leaving(Printer *printer, const StStatement *statement, unsigned indent) {
    static const char *const texts[] = {
        [ST_EXIT] = "EXIT;", [ST_CONTINUE] = "CONTINUE;", [ST_RETURN] = "RETURN;"};
    line_put(printer->line.out, indent, texts[statement->kind]);
}

static void (*const printers[])(Printer *printer, const StStatement *statement, unsigned indent) = {
    [ST_SIMPLE] = print_simple,  [ST_IF] = print_if,
    [ST_CASE] = print_case,      [ST_FOR] = print_for,
    [ST_WHILE] = print_while,    [ST_REPEAT] = print_repeat,
    [ST_EXIT] = print_leaving,   [ST_CONTINUE] = print_leaving,
    [ST_RETURN] = print_leaving,
};

static bool is_empty_line(const Printer *printer, const StStatement *statement) {
    const Quad *comment = comment_of(printer, statement);
    return comment && !comment->comment;
}

static void print_statement(Printer *printer, const StStatement *statement, unsigned indent) {
    if (!printer->file->span_arena || !statement->source || comment_of(printer, statement)) {
        printers[statement->kind](printer, statement, indent);
        return;
    }
    const Quad *source = printed_quad(printer, statement->source);
    uint32_t span = written_file_open_span(
        printer->file, (SourceSpan){SPAN_STATEMENT, printer->working->pou, source->location,
                                    .origin = source->origin});
    printers[statement->kind](printer, statement, indent);
    written_file_close_span(printer->file, span);
}

// The comments in the list, from `first` on, that end the line before them.
static Comments trailing_comments(Printer *printer, StStatements list, uint32_t first) {
    Comments comments = {0};
    for (uint32_t i = first; i < list.count; i++) {
        const Quad *quad = comment_of(printer, &list.items[i]);
        if (!quad || quad->flags != COMMENT_TRAILING)
            break;
        PUSH(printer->line.arena, comments, (Comment){quad->comment, quad->flags});
    }
    return comments;
}

// Whether it is a comment that followed the next statement, after which nothing can run.
static bool ends_next_line(const Printer *printer, const StStatement *statement) {
    const Quad *quad = comment_of(printer, statement);
    return quad && (quad->flags & COMMENT_INNER);
}

// Such comments are written after a RETURN, an EXIT or a CONTINUE. A JMP is gone, so they stay.
static uint32_t print_last_words(Printer *printer, StStatements list, unsigned indent) {
    uint32_t count = 1;
    while (count < list.count && ends_next_line(printer, &list.items[count]))
        count++;
    bool leaves = count < list.count && printers[list.items[count].kind] == print_leaving;
    if (leaves)
        print_statement(printer, &list.items[count], indent);
    for (uint32_t i = 0; i < count; i++)
        comment_write(
            printer->line.out, indent,
            (Comment){comment_of(printer, &list.items[i])->comment, leaves ? COMMENT_TRAILING : 0});
    return count + leaves;
}

// Prints the first statement, and returns how many it printed. Comments that are too long for the
// end of its line go above it, or below it if it is a comment itself.
static uint32_t print_next(Printer *printer, StStatements list, unsigned indent) {
    if (ends_next_line(printer, list.items))
        return print_last_words(printer, list, indent);
    WrittenFile *file = printer->file;
    size_t start = file->text.length;
    uint32_t span_count = file->spans.count;
    print_statement(printer, list.items, indent);
    const Quad *comment = comment_of(printer, list.items);
    if (list.items->kind != ST_SIMPLE ||
        (comment ? !comment->comment || (comment->flags & COMMENT_TRAILING)
                 : printer->line.has_comments))
        return 1;
    Comments comments = trailing_comments(printer, list, 1);
    if (comments_fit_after(&file->text, comments))
        return 1;
    if (comment) {
        comments_write_above(&file->text, indent, comments);
        return 1 + comments.count;
    }
    file->text.length = start;
    file->spans.count = span_count;
    comments_write_above(&file->text, indent, comments);
    print_statement(printer, list.items, indent);
    return 1 + comments.count;
}

// Empty lines at the end are left out: the statement that they stood above is gone.
static void print_statements(Printer *printer, StStatements list, unsigned indent) {
    while (list.count && is_empty_line(printer, &LAST(list)))
        list.count--;
    while (list.count) {
        uint32_t done = print_next(printer, list, indent);
        list.items += done;
        list.count -= done;
    }
}

// No empty line comes between a heading and the first line of its block.
static void drop_first_empty_line(const Printer *printer, StStatements list) {
    EACH (statement, list) {
        if (!comment_of(printer, statement))
            return;
        const Quad *comment = printed_quad(printer, statement->value);
        statement->omits_empty_line = true;
        if (comment->comment && !(comment->flags & COMMENT_TRAILING))
            return;
    }
}

static void print_idle_statement(Printer *printer, unsigned indent) {
    WorkingCopy *working = printer->working;
    if (!printer->idle_store) {
        Value variable = working_temporary(working, "nothing", type_basic(TYPE_BOOL));
        printer->idle_store = build_store(working_builder(working), variable,
                                          build_bool(working_builder(working), false));
    }
    print_simple(printer, &(StStatement){.value = printer->idle_store}, indent);
}

// Comments that are too long for the end of the heading start the block instead. Returns the rest.
static StStatements print_heading_comments(Printer *printer, StStatements list, unsigned indent) {
    Comments comments = trailing_comments(printer, list, 0);
    if (comments_fit_after(printer->line.out, comments))
        return list;
    comments_write_above(printer->line.out, indent, comments);
    return (StStatements){.items = list.items + comments.count,
                          .count = list.count - comments.count};
}

// The standard wants a statement in every arm and loop, if only the empty one.
static void print_block(Printer *printer, StStatements list, unsigned indent) {
    list = print_heading_comments(printer, list, indent);
    drop_first_empty_line(printer, list);
    print_statements(printer, list, indent);
    EACH (statement, list)
        if (!comment_of(printer, statement))
            return;
    if (dialect_lacks(printer->dialect, FEATURE_EMPTY_STATEMENTS))
        print_idle_statement(printer, indent);
    else
        line_put(printer->line.out, indent, ";");
}

void st_write_statements(WrittenFile *file, const Project *project, const Dialect *dialect,
                         const Pou *pou, unsigned indent, UsedVariables *used) {
    if (!pou->body.blocks.count)
        return;
    Arena scratch = {0};
    WorkingCopy working;
    working_copy_start(&working, &scratch, project, pou, used);
    working.dialect = dialect;
    StStatements list = working_structure(&working);
    Printer printer = {.file = file,
                       .line = {.out = &file->text, .arena = &scratch},
                       .working = &working,
                       .body = &working.body,
                       .dialect = dialect,
                       .used = used};
    print_statements(&printer, list, indent);
    st_print_stray_comments(&printer, indent);
    arena_free(&scratch);
}
