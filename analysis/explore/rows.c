// A hash table of rows of numbers.
#include "analysis/explore/rows.h"

#include "support/map.h"

Numbers rows_get(const Rows *rows, uint32_t index) {
    uint32_t start = index ? rows->ends.items[index - 1] : 0;
    return (Numbers){.items = rows->words.items + start, .count = rows->ends.items[index] - start};
}

// Rows are too short for memcmp to pay.
bool rows_hold_at(const Rows *rows, uint32_t index, const uint32_t *row, uint32_t length) {
    if (index >= rows_count(rows))
        return false;
    Numbers known = rows_get(rows, index);
    uint32_t same = 0;
    while (same < length && same < known.count && known.items[same] == row[same])
        same++;
    return same == length && same == known.count;
}

static uint32_t *find_slot(const Rows *rows, const uint32_t *row, uint32_t length) {
    uint64_t hash = 0;
    for (uint32_t i = 0; i < length; i++)
        hash = hash_mix(hash, row[i] + UINT64_C(1));
    for (;; hash++) {
        uint32_t *slot = &rows->slots[hash & (rows->slot_count - 1)];
        if (!*slot || rows_hold_at(rows, *slot - 1, row, length))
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
