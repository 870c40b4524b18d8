// Hash maps from a pointer or a number to a pointer or a number. A zeroed map is empty.
// There is no way to walk a map: its order would differ between runs, and output must not.
#ifndef SUPPORT_MAP_H
#define SUPPORT_MAP_H

#include "support/memory.h"

typedef union MapValue {
    void *pointer;
    uint64_t number;
} MapValue;

typedef struct MapEntry {
    uint64_t key; // one more than the user's key, so that 0 marks a free entry
    MapValue value;
} MapEntry;

typedef struct Map {
    MapEntry *entries;
    uint32_t count, capacity;
} Map;

// The value under a key below UINT64_MAX, or NULL.
MapValue *map_find(const Map *map, uint64_t key);
// The value under a key, added as zero if new. The pointer is good until the next addition.
MapValue *map_slot(Arena *arena, Map *map, uint64_t key);

void *map_get(const Map *map, const void *key);
void map_put(Arena *arena, Map *map, const void *key, const void *value);

// Folds one more word into a hash.
static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ (hash >> 32);
}

#endif
