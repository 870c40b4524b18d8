// Hash maps with open addressing.
#include "support/map.h"

static MapEntry *probe(const Map *map, uint64_t stored_key) {
    uint32_t mask = map->capacity - 1;
    uint32_t index = (uint32_t)hash_mix(0, stored_key) & mask;
    while (map->entries[index].key && map->entries[index].key != stored_key)
        index = (index + 1) & mask;
    return &map->entries[index];
}

static void grow(Arena *arena, Map *map) {
    Map old = *map;
    map->capacity = old.capacity ? old.capacity * 2 : 8;
    map->entries = NEW_ARRAY(arena, MapEntry, map->capacity);
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.entries[i].key)
            *probe(map, old.entries[i].key) = old.entries[i];
}

MapValue *map_find(const Map *map, uint64_t key) {
    if (!map->count)
        return NULL;
    MapEntry *entry = probe(map, key + 1);
    return entry->key ? &entry->value : NULL;
}

MapValue *map_slot(Arena *arena, Map *map, uint64_t key) {
    if (map->count >= map->capacity / 4 * 3)
        grow(arena, map);
    MapEntry *entry = probe(map, key + 1);
    if (!entry->key) {
        entry->key = key + 1;
        map->count++;
    }
    return &entry->value;
}

void *map_get(const Map *map, const void *key) {
    const MapValue *value = map_find(map, (uintptr_t)key);
    return value ? value->pointer : NULL;
}

void map_put(Arena *arena, Map *map, const void *key, const void *value) {
    map_slot(arena, map, (uintptr_t)key)->pointer = (void *)value;
}
