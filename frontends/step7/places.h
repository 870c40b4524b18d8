// What an operand of a STEP 7 instruction comes to: a variable, some bits, or a computed address.
#ifndef FRONTENDS_STEP7_PLACES_H
#define FRONTENDS_STEP7_PLACES_H

#include "frontends/siemens/cells.h"
#include "frontends/step7/types.h"

typedef struct S7Place S7Place;
typedef struct S7Space S7Space;
typedef struct S7Variable S7Variable;

// A variable or a part of one, as the last step of a path such as DB10.Drive[2].Speed.
struct S7Variable {
    const S7Variable *outer; // NULL for a whole space
    S7Space *space;
    S7Type *type;
    S7Member *member; // NULL for an element
    int32_t index;
    const S7Place *index_place; // the #i of TIA Portal's a[#i]
    Value index_value;          // while a body is lowered: an index that has been computed
    // Its offset counts from the whole space, unless a step on the way has none or is a reference.
    // That step is then its home. `home` is NULL in a variable that is its own.
    const S7Variable *home;
    uint32_t offset;
};

// The inputs, the outputs, the flags, one data block, or a block's parameters or local data.
struct S7Space {
    S7Area area;
    S7Block *block;
    S7Type *type;
    S7Variable whole;
    StlSpace uses; // of the addresses that nothing declares
    Map votes;     // for the types of those; see typing.c
    // An address that is computed at run time may lie in it, so it has accessors. Local data is
    // then a global.
    bool is_read_by_address, is_written_by_address;
};

enum : uint32_t {
    S7_UNBOUNDED = UINT32_MAX,
    S7_OFFSET_MASK = 0x7FFFF, // the bits of a pointer that hold byte and bit
    S7_AREA_MASK = 0xFF000000,
    S7_AREA_SHIFT = 24,
    S7_HAS_AREA = 0x80 // in the highest byte
};

// The registers that a block may use as its caller left them.
typedef enum S7Handed {
    HANDED_DB,
    HANDED_DI,
    HANDED_AR1,
    HANDED_AR2,
    HANDED_COUNT
} S7Handed;

// A further bit of S7Value.inherited: it was computed from the AR2 that an FB is called with.
enum {
    S7_FROM_INSTANCE_START = 1 << HANDED_COUNT
};

typedef enum S7ValueKind {
    S7_NUMBER,
    S7_INTO_BASE,    // a pointer into `base`, whose own address is not known and counts as 0
    S7_TO_REFERENCE, // a pointer to the six bytes by which the caller passes `base`
    S7_OWN_NUMBER,   // the number of the FB's own instance DB
    S7_LOST          // it was one of those, and has been through something that plcc cannot follow
} S7ValueKind;

// What is known of a number before the program runs: it is `least` plus a multiple of `step`, and
// that multiple is at most `span`. So after `L IB 0; SLD 4; + 32` it is {32, 16, 255 * 16}.
// Without a bound, `least` is only where it seems to count from.
typedef struct S7Value {
    S7ValueKind kind;
    const S7Variable *base;
    uint32_t least, step, span;
    uint32_t likely_span; // in a LOOP with a constant count; otherwise 0
    bool knows_area;      // its highest byte is that of `least`
    bool has_origin;      // it has no bound, but `least` is the value for the index 0
    bool is_walking;      // a loop moves it
    bool has_passed_call; // it is an address register, and the callee changes that
    uint8_t inherited;    // the S7Handed registers of the caller that it depends on, as bits
} S7Value;

// The index that a pointer comes to which a LOOP moves in each pass: `base - stride * counter`.
typedef struct S7Walk {
    const S7Place *counter; // NULL if there is no such loop
    int32_t base, stride;
    bool is_short; // all of that can be computed in INTs
} S7Walk;

// Where an indirect access may go.
typedef struct S7Reach {
    S7Area area; // S7_NO_AREA if only the pointer tells
    S7Value address;
    S7Value data[2]; // the DB and DI registers
    bool is_assumed; // that it stays within its array
    S7Walk walk;
} S7Reach;

typedef enum S7PlaceKind {
    PLACE_NONE,
    PLACE_CONSTANT, // `value`
    PLACE_VARIABLE, // `variable`
    PLACE_ADDRESS,  // the bits at `offset` within `variable`, which is a home
    PLACE_ELEMENT,  // those within the element of the array `variable` that the pointer picks
    PLACE_COMPUTED  // `reach`; within `variable` if that is given
} S7PlaceKind;

struct S7Place {
    S7PlaceKind kind;
    const S7Operand *operand;
    const S7Variable *variable;
    uint32_t offset;
    uint32_t bits; // of an ANY, all that it covers; 0 for a POINTER
    S7Value *value;
    S7Place *pointer; // the #p of DBW [#p] and DB [#p]
    S7Reach *reach;   // if the operand depends on a register or a pointer
    bool is_peripheral, is_written;
};

// Whether it is several elements, as a DBD is in an array of words.
static inline bool s7_covers_elements(const S7Place *place) {
    return place->kind == PLACE_ELEMENT && place->bits > place->variable->type->stride;
}

// places.c

void s7_open_space(S7Program *program, S7Space *space, S7Area area, S7Block *block);
S7Variable *s7_member_of(Arena *arena, const S7Variable *outer, S7Member *member);
S7Variable *s7_element_of(Arena *arena, const S7Variable *array, int32_t index);
// An element whose index is known only at run time. It is its own home.
S7Variable *s7_computed_element(Arena *arena, const S7Variable *array, Value index);
bool s7_same_variable(const S7Variable *a, const S7Variable *b);

static inline const S7Variable *s7_home(const S7Variable *variable) {
    return variable->home ? variable->home : variable;
}

// The member of its space that it is or lies in; NULL for a whole space.
S7Member *s7_top_member(const S7Variable *variable);

// Consecutive bits of a home.
typedef struct S7Extent {
    const S7Variable *home; // NULL if they are not known
    uint32_t offset, bits;
} S7Extent;

S7Extent s7_extent_of(const S7Place *place);
bool s7_extents_overlap(S7Extent a, S7Extent b);
// Whether the place may share any of these bits, even through a parameter or an instance DB.
bool s7_may_overlap(const S7Place *place, S7Extent extent);
// The smallest variable that holds all of the extent.
const S7Variable *s7_variable_around(Arena *arena, S7Extent extent);
// The largest that starts with the extent and lies within it, or NULL.
const S7Variable *s7_variable_within(Arena *arena, S7Extent extent);
// The variable that is exactly the extent, or NULL. Of several, it is a scalar if one is.
const S7Variable *s7_exact_variable(Arena *arena, S7Extent extent);
// The member or element at its start, or NULL.
const S7Variable *s7_first_part(Arena *arena, const S7Variable *outer);

typedef VECTOR(const S7Variable *) S7Variables;
// The scalars, strings and references that have bits in the extent, in ascending order.
S7Variables s7_leaves(Arena *arena, S7Extent extent);
// Whether the bits of such a leaf can be had by their address.
bool s7_is_addressable(const S7Variable *leaf);

// The bits that a number at this offset takes, as ir/address.h counts them.
static inline BitSpan s7_bit_span(uint32_t offset, uint32_t bits) {
    return (BitSpan){bits == 1 ? offset ^ 7 : offset, bits};
}

// values.c

S7Value s7_constant_value(uint32_t bits);
// Any number of this many bits; any at all for 0.
S7Value s7_unknown_value(uint32_t bits);
// Sees to it that the ST has the same number at run time as the S7, and returns whether it can.
// The caller can pass the address of an elementary parameter, but no other base has one.
bool s7_show_value(S7Value value);
// An unknown result that was computed from `value`.
S7Value s7_obscured(S7Value value);
// `a op b` in 16 or 32 bits.
S7Value s7_compute(Op op, S7Value a, S7Value b, bool is_wide);
// The same with the low 24 bits of an address register, which keeps its area.
S7Value s7_advance(S7Value pointer, S7Value distance);
// What holds of both. `turns` is 0 unless `b` comes round a loop: then it is that loop's count, or
// S7_UNBOUNDED.
S7Value s7_join(S7Value a, S7Value b, uint32_t turns);
bool s7_same_value(S7Value a, S7Value b);

static inline bool s7_is_constant(S7Value value) {
    return value.kind == S7_NUMBER && !value.step;
}

// The area that the value names as a pointer; S7_NO_AREA if it names none, or that is not known.
static inline S7Area s7_pointer_area(S7Value value) {
    uint32_t code = value.least >> S7_AREA_SHIFT;
    return value.knows_area && (code & ~7U) == S7_HAS_AREA ? (S7Area)(code & 7) : S7_NO_AREA;
}

static inline uint32_t s7_pointer_bits(S7Area area, uint32_t offset) {
    return area == S7_NO_AREA ? offset : (S7_HAS_AREA | (uint32_t)area) << S7_AREA_SHIFT | offset;
}

#endif
