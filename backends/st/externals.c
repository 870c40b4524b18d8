// Orders the VAR_EXTERNALs of a POU, and gives them the comments of their globals. In a long list,
// a heading stands above each group:
//
//     VAR_EXTERNAL
//         (* Inputs *)
//         Button_2 : BOOL; (* at the door *)
//         Button_10 : BOOL;
//         (* Outputs *)
//         Lamp : BOOL;
//
// Each name has a line of its own, since the standard allows no `a, b : BOOL` in this section.
#include "backends/st/declarations.h"

#include <ctype.h>
#include <string.h>

enum {
    HEADED_COUNT = 10 // a shorter list is taken in at a glance
};

typedef enum Group {
    GROUP_INPUTS,
    GROUP_OUTPUTS,
    GROUP_VARIABLES,
    GROUP_INSTANCES,
    GROUP_CONSTANTS // which have a section of their own, and so need no heading
} Group;

static const char *const headings[] = {"Inputs", "Outputs", "Variables", "Instances", NULL};

static Group group_of(const Variable *external) {
    AddressArea area = variable_area(variable_storage(external));
    if (external->flags & VARIABLE_CONSTANT)
        return GROUP_CONSTANTS;
    if (area == ADDRESS_INPUT || area == ADDRESS_OUTPUT)
        return area == ADDRESS_INPUT ? GROUP_INPUTS : GROUP_OUTPUTS;
    return type_resolve(external->type)->kind == TYPE_INSTANCE ? GROUP_INSTANCES : GROUP_VARIABLES;
}

// In any letter case, and with numbers by their value: F2_0 comes before F10_0.
static int compare_as_people_do(const char *a, const char *b) {
    while (*a && *b) {
        if (*a == *b && !isdigit((uint8_t)*a)) {
            a++;
            b++;
            continue;
        }
        size_t length = strspn(a, "0123456789"), other_length = strspn(b, "0123456789");
        if (length && other_length && length != other_length)
            return COMPARE(length, other_length);
        length = length && other_length ? length : 1;
        int order = strncasecmp(a, b, length);
        if (order)
            return order;
        a += length;
        b += length;
    }
    return COMPARE((uint8_t)*a, (uint8_t)*b);
}

typedef struct External {
    Group group;
    const char *name;
    const Variable *variable;
} External;

static int compare_externals(const void *left, const void *right) {
    const External *a = left, *b = right;
    return a->group != b->group ? COMPARE(a->group, b->group)
                                : compare_as_people_do(a->name, b->name);
}

static void sort_externals(Arena *arena, Variables externals) {
    VECTOR(External) sorted = {};
    EACH (each, externals)
        PUSH(arena, sorted, (External){group_of(*each), (*each)->name->text, *each});
    SORT(sorted, compare_externals);
    for (uint32_t i = 0; i < sorted.count; i++)
        externals.items[i] = sorted.items[i].variable;
}

// Only what fits beside the name is repeated.
static void add_reminder(Arena *arena, Variable *external) {
    EACH (comment, variable_storage(external)->comments)
        if (!external->comments.count && comment->flags == COMMENT_TRAILING && comment->text &&
            strlen(comment->text) + external->name->length < LINE_WIDTH * 2 / 3 &&
            !strchr(comment->text, '\n'))
            PUSH(arena, external->comments, *comment);
}

static void add_heading(Arena *arena, Variable *external, const char *heading) {
    Comments own = external->comments;
    external->comments = (Comments){0};
    PUSH(arena, external->comments, (Comment){.text = heading});
    EACH (comment, own)
        PUSH(arena, external->comments, *comment);
}

void arrange_externals(Arena *arena, Variables externals) {
    sort_externals(arena, externals);
    uint32_t count = 0;
    while (count < externals.count && group_of(externals.items[count]) != GROUP_CONSTANTS)
        count++;
    bool is_headed =
        count >= HEADED_COUNT && group_of(*externals.items) != group_of(externals.items[count - 1]);
    for (uint32_t i = 0; i < externals.count; i++) {
        Variable *copy = arena_copy(arena, externals.items[i], sizeof(Variable));
        if (!copy->comments.count) {
            copy->comments = (Comments){0};
            add_reminder(arena, copy);
        }
        if (is_headed && i < count && (!i || group_of(externals.items[i - 1]) != group_of(copy)))
            add_heading(arena, copy, headings[group_of(copy)]);
        externals.items[i] = copy;
    }
}
