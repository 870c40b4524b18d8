// Interned names. Each keeps its spelling, and spellings that differ only in case share a key.
#ifndef SUPPORT_NAME_H
#define SUPPORT_NAME_H

#include "support/memory.h"

#include <string.h>
#include <strings.h>

typedef struct Name Name;
struct Name {
    const Name *key; // the first spelling seen: compare and hash this pointer
    uint32_t length;
    uint32_t hash;
    char text[];
};

// A zeroed table is empty. Names of different tables compare only by their text.
typedef struct Names {
    Arena arena, tables;
    const Name **slots;
    uint32_t *hashes; // of each slot, so that a search need not visit the names; 0 if it is free
    uint32_t count, capacity;
} Names;

const Name *name_intern(Names *names, const char *text, size_t length);
const Name *name_of(Names *names, const char *text);
const Name *name_format(Names *names, const char *format, ...) PRINTF_LIKE(2);
// The key that a text would have, or NULL if no spelling of it was interned.
const Name *name_find(const Names *names, const char *text);
void names_free(Names *names);

// A quick first test for a case-blind comparison: if it is false, the two characters differ.
static inline bool may_be_same_letter(char a, char b) {
    return (a | 0x20) == (b | 0x20);
}

// Case-blind comparisons. A NULL name equals nothing.
static inline bool name_is(const Name *name, const char *text) {
    return name && may_be_same_letter(*name->text, *text) && strcasecmp(name->text, text) == 0;
}

static inline bool name_equal(const Name *a, const Name *b) {
    return a && b && a->key == b->key;
}

// Finds the candidate that a misspelt word most likely means. Set `wanted`, then offer each.
typedef struct Suggestion {
    const char *wanted;
    const char *best; // NULL while nothing is close
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
// "; did you mean 'best'?", or "".
const char *suggestion_text(const Suggestion *suggestion, Arena *arena);

// These two ignore letter case, as names do. The list of words ends with a null pointer.
static inline bool text_starts_with(const char *text, const char *word) {
    return strncasecmp(text, word, strlen(word)) == 0;
}

static inline bool text_is_among(const char *text, size_t length, const char *const *words) {
    for (; *words; words++)
        if ((!length || may_be_same_letter(*text, **words)) && strlen(*words) == length &&
            strncasecmp(text, *words, length) == 0)
            return true;
    return false;
}

#endif
