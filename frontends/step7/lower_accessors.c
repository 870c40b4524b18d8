// Lowers the CASE that finds a byte by its offset. An array is one arm, however long it is:
//
//     CASE OFFSET OF
//         0: CONTENT := DB7.Mode;
//         2..17: CASE (OFFSET - 2) MOD 2 OF 0: CONTENT := high byte of DB7.Level[(OFFSET - 2) / 2]
//         ...
#include "frontends/step7/lower.h"

enum {
    LONGEST_LISTED_BITS = 16 // an array up to this size gets an arm for each byte
};

// A byte, or the whole bytes of an array.
typedef struct Arm {
    uint32_t first, last;
    const S7Variable *array;
} Arm;

typedef VECTOR(Arm) Arms;

typedef struct Access {
    StlLowerer *lowerer;
    Variable *content;
    bool is_write;
} Access;

static void add_bytes(Arena *arena, Arms *arms, uint32_t offset, uint32_t bits) {
    for (uint32_t byte = offset / 8; 8 * byte < offset + bits; byte++)
        if (!arms->count || LAST(*arms).last < byte)
            PUSH(arena, *arms, (Arm){byte, byte, NULL});
}

static void list_arms(Arena *arena, const S7Variable *variable, Arms *arms) {
    const S7Type *type = variable->type;
    if (s7_is_structure(type)) {
        for (uint32_t i = 0; i < type->placed_count; i++) {
            S7Member *member = type->members.items[i];
            bool is_hidden = member->section == SECTION_IN_OUT && !member->is_copied &&
                             variable->space->area == S7_DATA;
            if (!member->is_reference && !is_hidden)
                list_arms(arena, s7_member_of(arena, variable, member), arms);
        }
    } else if (type->kind == S7_ARRAY && type->bits > LONGEST_LISTED_BITS) {
        uint32_t whole = type->bits / 8 * 8;
        PUSH(arena, *arms,
             (Arm){variable->offset / 8, (variable->offset + whole) / 8 - 1, variable});
        add_bytes(arena, arms, variable->offset + whole, type->bits - whole);
    } else if (type->kind == S7_ARRAY || s7_is_addressable(variable)) {
        add_bytes(arena, arms, variable->offset, type->bits);
    }
}

static void move_byte(const Access *access, S7Extent extent) {
    StlLowerer *lowerer = access->lowerer;
    if (access->is_write)
        s7_write_extent(lowerer, extent, build_read(lowerer->builder, access->content));
    else
        build_write(lowerer->builder, access->content,
                    stl_as(lowerer, s7_read_extent(lowerer, extent), TYPE_BYTE));
}

static void move_eight_bits(const Access *access, const S7Variable *array, Value distance) {
    StlLowerer *lowerer = access->lowerer;
    Value first = stl_apply(lowerer, OP_MULTIPLY, distance, 8);
    StlPart parts[8];
    for (uint32_t i = 0; i < 8; i++) {
        Value index = s7_plus(lowerer, first, (int64_t)array->type->bounds.low + 7 - i);
        parts[i] = (StlPart){
            {i, 1}, s7_lvalue(lowerer, s7_computed_element(s7_scratch(lowerer), array, index))};
    }
    if (access->is_write)
        stl_write_parts(lowerer, (BitSpan){0, 8}, parts, 8,
                        build_read(lowerer->builder, access->content));
    else
        build_write(lowerer->builder, access->content,
                    stl_read_parts(lowerer, (BitSpan){0, 8}, parts, 8));
}

static void select_byte(const Access *access, const S7Variable *home, Value offset, bool may_miss);

static void move_in_array(const Access *access, Arm arm, Value offset) {
    StlLowerer *lowerer = access->lowerer;
    const S7Type *type = arm.array->type;
    Value distance = s7_plus(lowerer, offset, -(int64_t)arm.first);
    if (type->stride == 1) {
        move_eight_bits(access, arm.array, distance);
        return;
    }
    uint32_t size = type->stride / 8;
    Value index =
        s7_plus(lowerer, size == 1 ? distance : stl_apply(lowerer, OP_DIVIDE, distance, size),
                type->bounds.low);
    const S7Variable *element = s7_computed_element(s7_scratch(lowerer), arm.array, index);
    if (size == 1)
        move_byte(access, (S7Extent){element, 0, 8});
    else
        select_byte(access, element, stl_apply(lowerer, OP_MODULO, distance, size),
                    !s7_is_addressable(element));
}

static void select_byte(const Access *access, const S7Variable *home, Value offset, bool may_miss) {
    StlLowerer *lowerer = access->lowerer;
    Arms arms = {0};
    list_arms(s7_scratch(lowerer), home, &arms);
    uint32_t count = arms.count - !may_miss;
    uint32_t *keys = NEW_ARRAY(s7_scratch(lowerer), uint32_t, count + 1);
    uint32_t *lasts = NEW_ARRAY(s7_scratch(lowerer), uint32_t, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        keys[i] = arms.items[i].first;
        lasts[i] = arms.items[i].last;
    }
    StlCases cases = stl_open_ranges(lowerer, offset, keys, lasts, count);
    for (uint32_t i = 0; i <= count; i++) {
        stl_enter_case(lowerer, cases, i);
        if (i == arms.count)
            build_store(lowerer->builder, stl_global(lowerer, s7_job(lowerer)->program->fault_name),
                        build_bool(lowerer->builder, true));
        else if (arms.items[i].array)
            move_in_array(access, arms.items[i], offset);
        else
            move_byte(access, (S7Extent){home, 8 * arms.items[i].first, 8});
    }
    stl_close_cases(lowerer, cases);
}

void s7_access_byte(StlLowerer *lowerer, const S7Variable *home, Value offset, Variable *content,
                    bool is_write) {
    if (!is_write)
        build_write(lowerer->builder, content, stl_integer(lowerer, TYPE_BYTE, 0));
    select_byte(&(Access){lowerer, content, is_write}, home, offset, true);
}

void s7_lower_accessor(Lowering *lowering, const void *data) {
    S7AccessorJob job = *(const S7AccessorJob *)data;
    StlLowerer lowerer = stl_lowerer(lowering, &job.job.program->machine, &job.job);
    bool is_own = s7_is_own(&job.space->whole);
    const S7Block *block = job.space->block;
    Variable *offset = lowering_find_own_variable(
        lowering, is_own ? block->own.offset : project_name(lowering->project, "OFFSET"));
    Variable *content = lowering->pou->result;
    if (!content)
        content = lowering_find_own_variable(lowering,
                                             is_own ? block->own.contents[WIDTH_BYTE]
                                                    : project_name(lowering->project, "CONTENT"));
    s7_access_byte(&lowerer, &job.space->whole, build_read(lowerer.builder, offset), content,
                   job.is_write);
}
