// Ties each comment inside a start value to the element that it follows, or to the opening bracket.
// The declaration has the comments too, so they are not lost if its value is not written as a list.
#include "frontends/st/inner_comments.h"
#include "frontends/text/parser.h"

// The elements in the order of the text, after the list itself.
typedef struct Elements {
    VECTOR(const Expression *) values;
    SourceLocations locations;
} Elements;

static bool is_list(const Expression *value) {
    return value->kind == EXPRESSION_ARRAY || value->kind == EXPRESSION_STRUCTURE;
}

// A repetition such as 3(0) has the form of a call.
static bool is_counted(const Expression *value) {
    return value->kind == EXPRESSION_CALL && value->left->kind == EXPRESSION_LITERAL;
}

static void add_element(Arena *arena, Elements *elements, const Expression *value) {
    PUSH(arena, elements->values, value);
    PUSH(arena, elements->locations, expression_start(value));
}

// Recursion follows the nesting of the value.
static void add_elements(Arena *arena, Elements *elements, const Expression *list) {
    for (const Expression *item = list->right; item; item = item->next) {
        const Expression *value = item->kind == EXPRESSION_INPUT ? item->left : item;
        if (value && (is_list(value) || is_counted(value)))
            add_elements(arena, elements, value);
        else if (value)
            add_element(arena, elements, value);
    }
}

static void add_comment(Parser *parser, Map *ties, const Expression *value, Comment comment) {
    MapValue *slot = map_slot(&parser->reader->arena, ties, (uintptr_t)value);
    if (!slot->pointer)
        slot->pointer = NEW(&parser->reader->project->arena, Comments);
    PUSH(&parser->reader->project->arena, *(Comments *)slot->pointer, comment);
}

// A comment without text ends a line, so that each comment heads or trails the same elements.
static void keep_lines(Parser *parser, Map *ties, Elements elements) {
    for (uint32_t i = 1; i + 1 < elements.values.count; i++)
        if (elements.locations.items[i].line != elements.locations.items[i + 1].line)
            add_comment(parser, ties, elements.values.items[i], (Comment){NULL, 0});
}

const Map *tie_comments_to_value(Parser *parser, const Expression *value, uint32_t end_token) {
    uint32_t end = parser->comments_taken;
    while (end < parser->comments.count && parser->comments.items[end].next_token <= end_token)
        end++;
    if (end == parser->comments_taken || !value || !is_list(value))
        return NULL;
    Elements elements = {};
    add_element(&parser->scratch, &elements, value);
    add_elements(&parser->scratch, &elements, value);
    Map *ties = NEW(&parser->reader->arena, Map);
    for (uint32_t i = parser->comments_taken; i < end; i++) {
        const PendingComment *comment = &parser->comments.items[i];
        uint32_t index = st_operand_before(elements.locations, comment);
        if (index < elements.values.count)
            add_comment(parser, ties, elements.values.items[index],
                        (Comment){comment->comment.text, st_inner_flags(comment)});
    }
    if (ties->count)
        keep_lines(parser, ties, elements);
    return ties;
}
