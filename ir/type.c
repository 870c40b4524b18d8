// Data types: making them, comparing them and asking about them.
#include "ir/type.h"

#include "ir/pou.h"

#include <assert.h>
#include <string.h>
#include <strings.h>

const Type basic_types[] = {
    [TYPE_VOID] = {.kind = TYPE_VOID},
    [TYPE_ANY] = {.kind = TYPE_ANY},
    [TYPE_ERROR] = {.kind = TYPE_ERROR},
    [TYPE_INTEGER_LITERAL] = {.kind = TYPE_INTEGER_LITERAL, .class = CLASS_SIGNED, .bits = 64},
    [TYPE_REAL_LITERAL] = {.kind = TYPE_REAL_LITERAL, .class = CLASS_REAL, .bits = 64},
#define X(name, type_class, width)                                                                 \
    [TYPE_##name] = {.kind = TYPE_##name, .class = (type_class), .bits = (width)},
    ELEMENTARY_TYPES(X)
#undef X
};

const char *type_kind_name(TypeKind kind) {
    static const char *const names[] = {[TYPE_VOID] = "VOID",
                                        [TYPE_ANY] = "ANY",
                                        [TYPE_ERROR] = "ANY",
                                        [TYPE_INTEGER_LITERAL] = "ANY_INT",
                                        [TYPE_REAL_LITERAL] = "ANY_REAL",
#define X(name, type_class, width) [TYPE_##name] = #name,
                                        ELEMENTARY_TYPES(X)
#undef X
    };
    assert(!type_kind_is_derived(kind));
    return names[kind];
}

static const struct {
    const char *name;
    size_t length;
    TypeKind kind;
} elementary_names[] = {
#define NAMED(text, kind) {text, sizeof(text) - 1, kind},
#define X(name, type_class, width) NAMED(#name, TYPE_##name)
    ELEMENTARY_TYPES(X) NAMED("TIME_OF_DAY", TYPE_TOD) NAMED("LTIME_OF_DAY", TYPE_LTOD)
        NAMED("DATE_AND_TIME", TYPE_DT) NAMED("LDATE_AND_TIME", TYPE_LDT)
#undef X
#undef NAMED
};

const Type *type_elementary_named(const char *name, size_t length) {
    for (size_t i = 0; i < COUNT_OF(elementary_names); i++)
        if (elementary_names[i].length == length &&
            may_be_same_letter(*elementary_names[i].name, *name) &&
            strncasecmp(elementary_names[i].name, name, length) == 0)
            return type_basic(elementary_names[i].kind);
    return NULL;
}

const Type *type_of_class(TypeClass class, unsigned bits) {
    for (const Type *type = basic_types; type_is_elementary(type); type++)
        if (type->class == class && type->bits == bits)
            return type;
    return NULL;
}

Type *type_new(Arena *arena, TypeKind kind, const Type *base) {
    assert(type_kind_is_derived(kind));
    Type *type = NEW(arena, Type);
    type->kind = kind;
    type->base = base;
    if (kind == TYPE_ENUMERATION) {
        type->class = CLASS_ENUMERATION;
        type->bits = base ? type_resolve(base)->bits : 16;
    } else if (kind == TYPE_POINTER) {
        type->class = CLASS_POINTER;
        type->bits = POINTER_BITS;
    } else if (kind != TYPE_ALIAS) {
        type->class = CLASS_AGGREGATE;
    }
    return type;
}

const Type *type_array(Arena *arena, const Type *element, int64_t low, int64_t high) {
    Type *type = type_new(arena, TYPE_ARRAY, element);
    Range range = {.low.value.integer = low, .high.value.integer = high};
    type->range = arena_copy(arena, &range, sizeof range);
    return type;
}

const Type *type_pointer(Arena *arena, const Type *target, PointerStyle style) {
    Type *type = type_new(arena, TYPE_POINTER, target);
    type->style = style;
    return type;
}

const Type *type_string(Arena *arena, TypeKind kind, Constant length) {
    assert(kind == TYPE_STRING || kind == TYPE_WSTRING);
    Type *type = arena_copy(arena, type_basic(kind), sizeof(Type));
    type->length = length;
    return type;
}

const Type *type_plain_string(Arena *arena, TypeKind kind, uint32_t plain_length) {
    if (plain_length == DEFAULT_STRING_LENGTH)
        return type_basic(kind);
    Type *type = arena_copy(arena, type_basic(kind), sizeof(Type));
    type->length.value.integer = plain_length;
    type->has_implied_length = true;
    return type;
}

const Type *type_with_length_for(Arena *arena, const Type *type, uint32_t plain_length) {
    bool is_plain = !type->length.value.integer || type->has_implied_length;
    if (type->class != CLASS_STRING || !is_plain || type_string_length(type) == plain_length)
        return type;
    return type_string(arena, type->kind, (Constant){.value.integer = type_string_length(type)});
}

static bool same_bounds(const Range *a, const Range *b) {
    if (!a || !b)
        return a == b;
    // The target will tell whether they really are.
    if (a->low.is_unknown || a->high.is_unknown || b->low.is_unknown || b->high.is_unknown)
        return true;
    return a->low.value.integer == b->low.value.integer &&
           a->high.value.integer == b->high.value.integer;
}

bool type_same(const Type *a, const Type *b) {
    for (bool is_element = false;; a = a->base, b = b->base, is_element = true) {
        a = type_resolve(a);
        b = type_resolve(b);
        if (a == b || a->kind != b->kind)
            return a == b;
        if (a->class == CLASS_STRING)
            return !is_element || type_string_length(a) == type_string_length(b);
        // A pointer is only an address, so what it points to makes no difference.
        if (a->kind == TYPE_POINTER)
            return true;
        if (a->kind != TYPE_ARRAY || !same_bounds(a->range, b->range))
            return false;
    }
}

bool type_is_signed(const Type *type) {
    type = type_resolve(type);
    if (type->kind == TYPE_ENUMERATION)
        return !type->base || type_is(type->base, CLASS_SIGNED);
    return type->class & (CLASS_SIGNED | CLASS_TEMPORAL);
}

Scalar type_wrap(const Type *type, Scalar value) {
    type = type_resolve(type);
    if (type->kind == TYPE_REAL)
        return (Scalar){.real = (float)value.real};
    if (type->class == CLASS_TIME_OF_DAY)
        return (Scalar){.integer = (value.integer % DAY + DAY) % DAY};
    if (type->class == CLASS_STRING || type->bits == 0 || type->bits == 64)
        return value;
    uint64_t mask = (UINT64_C(1) << type->bits) - 1;
    bool is_negative = type_is_signed(type) && (value.bits >> (type->bits - 1) & 1);
    return (Scalar){.bits = is_negative ? value.bits | ~mask : value.bits & mask};
}

bool type_holds(const Type *type, bool is_negative, uint64_t magnitude) {
    type = type_resolve(type);
    uint64_t largest = UINT64_MAX >> (64 - type->bits);
    if (type_is_signed(type))
        return magnitude <= largest / 2 + is_negative;
    return is_negative ? magnitude == 0 : magnitude <= largest;
}

bool range_holds(const Range *range, const Type *type, Scalar value) {
    if (type_is_signed(type))
        return range->low.value.integer <= value.integer &&
               value.integer <= range->high.value.integer;
    return range->low.value.bits <= value.bits && value.bits <= range->high.value.bits;
}

uint32_t type_string_length(const Type *type) {
    int64_t length = type_resolve(type)->length.value.integer;
    return length ? (uint32_t)length : DEFAULT_STRING_LENGTH;
}

uint64_t type_array_length(const Type *type) {
    const Range *range = type_resolve(type)->range;
    return range ? range->high.value.bits - range->low.value.bits + 1 : 0;
}

const Initial *type_initial(const Type *type) {
    while (!type->initial && type->kind == TYPE_ALIAS)
        type = type->base;
    return type->initial;
}

Variable *type_member(const Type *type, const Name *name) {
    type = type_resolve(type);
    if (type->kind == TYPE_INSTANCE)
        return pou_find_variable(type->pou, name);
    for (; type && type->kind == TYPE_STRUCTURE; type = type->base) {
        Variable *member = scope_find(&type->members, name);
        if (member)
            return member;
    }
    // A structure may extend a library's, which is an opaque block.
    return type && type->pou ? pou_find_variable(type->pou, name) : NULL;
}

enum {
    MOST_SCANNED_ENUMERATORS = 16
};

struct EnumeratorIndex {
    Map by_name, by_value; // to the position of the first enumerator that has it
};

// A map has no room for the key with all bits set, so that shares one with its neighbour.
static uint64_t key_of_value(Scalar value) {
    return value.bits == UINT64_MAX ? value.bits - 1 : value.bits;
}

void type_index_enumerators(Arena *arena, Type *type) {
    if (type->enumerators.count <= MOST_SCANNED_ENUMERATORS)
        return;
    EnumeratorIndex *index = NEW(arena, EnumeratorIndex);
    for (uint32_t i = type->enumerators.count; i--;) {
        const Enumerator *each = &type->enumerators.items[i];
        map_slot(arena, &index->by_name, (uintptr_t)each->name->key)->number = i;
        if (!each->value.is_unknown)
            map_slot(arena, &index->by_value, key_of_value(each->value.value))->number = i;
    }
    type->index = index;
}

static const Enumerator *look_up(const Type *type, const Map *positions, uint64_t key) {
    const MapValue *position = map_find(positions, key);
    bool is_there = position && position->number < type->enumerators.count;
    return is_there ? &type->enumerators.items[position->number] : NULL;
}

const Enumerator *type_enumerator_named(const Type *type, const Name *name) {
    type = type_resolve(type);
    const Enumerator *likely =
        type->index && name ? look_up(type, &type->index->by_name, (uintptr_t)name->key) : NULL;
    if (likely && name_equal(likely->name, name))
        return likely;
    EACH (enumerator, type->enumerators)
        if (name_equal(enumerator->name, name))
            return enumerator;
    return NULL;
}

const Enumerator *type_enumerator_of(const Type *type, Scalar value) {
    type = type_resolve(type);
    const Enumerator *likely =
        type->index ? look_up(type, &type->index->by_value, key_of_value(value)) : NULL;
    if (likely && likely->value.value.integer == value.integer)
        return likely;
    EACH (enumerator, type->enumerators)
        if (enumerator->value.value.integer == value.integer && !enumerator->value.is_unknown)
            return enumerator;
    return NULL;
}
