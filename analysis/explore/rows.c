// A hash table of rows of numbers.
#include "analysis/explore/rows.h"

#include "support/map.h"

#include <string.h>

Numbers rows_get(const Rows *rows, uint32_t index) {
    uint32_t start = index ? rows->ends.items[index - 1] : 0;
    return (Numbers){.items = rows->words.items + start, .count = rows->ends.items[index] - start};
}

static uint32_t *find_slot(const Rows *rows, const uint32_t *row, uint32_t length) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < length; i++)
        hash = hash_mix(hash, row[i] + UINT64_C(1));
    for (;; hash++) {
        uint32_t *slot = &rows->slots[hash & (rows->slot_count - 1)];
        if (!*slot)
            return slot;
        Numbers known = rows_get(rows, *slot - 1);
        if (known.count == length && (!length || !memcmp(known.items, row, length * sizeof *row)))
            return slot;
    }
}

static void grow(Rows *rows) {
    rows->slot_count = rows->slot_count ? 4 * rows->slot_count : 16;
    rows->slots = NEW_ARRAY(&rows->arena, uint32_t, rows->slot_count);
    for (uint32_t index = 0; index < rows_count(rows); index++) {
        Numbers row = rows_get(rows, index);
        *find_slot(rows, row.items, row.count) = index + 1;
    }
}

uint32_t rows_intern(Rows *rows, const uint32_t *row, uint32_t length) {
    if (rows_count(rows) >= rows->slot_count / 2)
        grow(rows);
    uint32_t *slot = find_slot(rows, row, length);
    if (!*slot) {
        RESERVE(&rows->arena, rows->words, rows->words.count + length + 1);
        for (uint32_t i = 0; i < length; i++)
            rows->words.items[rows->words.count++] = row[i];
        PUSH(&rows->arena, rows->ends, rows->words.count);
        *slot = rows_count(rows);
    }
    return *slot - 1;
}

void rows_clear(Rows *rows) {
    arena_free(&rows->arena);
    *rows = (Rows){0};
}
