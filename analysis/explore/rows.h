// Interned rows of numbers: equal rows get the same index, numbered in the order in which they were
// added.
#ifndef ANALYSIS_EXPLORE_ROWS_H
#define ANALYSIS_EXPLORE_ROWS_H

#include "support/vector.h"

// A zeroed table is empty.
typedef struct Rows {
    Arena arena;
    Numbers words, ends;
    uint32_t *slots; // a row's index plus one
    uint32_t slot_count;
} Rows;

// The row must not lie in the table itself.
uint32_t rows_intern(Rows *rows, const uint32_t *row, uint32_t length);
// A view that is good until the next row is added.
Numbers rows_get(const Rows *rows, uint32_t index);
// Whether there is a row of this index, and it is that one.
bool rows_hold_at(const Rows *rows, uint32_t index, const uint32_t *row, uint32_t length);
void rows_clear(Rows *rows);

static inline uint32_t rows_count(const Rows *rows) {
    return rows->ends.count;
}

#endif
