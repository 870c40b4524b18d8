// Notes which bytes the program reaches, and gives a variable to each that has none.
//
// Addresses that nothing declares are cut into cells, as on an S5: the inputs, outputs and flags,
// local data beyond the TEMPs, and data blocks that the input lacks. The unused bits of a structure
// get members if something writes them, as `T DBW 0` may.
#include "frontends/step7/program.h"

enum {
    // How far a pointer is followed into an area if nothing bounds it. These are the sizes that
    // most S7-300s have.
    IMAGE_BYTES = 128,
    FLAG_BYTES = 256,
    PERIPHERAL_BYTES = 512,
    // And how far from where it starts, if that is known but the pointer is passed on.
    PASSED_BYTES = 32
};

typedef struct Surveyor {
    S7Program *program;
    S7Block *block;
    SourceLocation location;
    bool is_edge; // the instruction is an FP or FN
    bool has_warned_of_index, has_warned_of_address, has_warned_of_call;
    bool has_warned_of_instance, has_warned_of_area;
} Surveyor;

#define REFUSE(surveyor, code, ...)                                                                \
    s7_reject((surveyor)->program, (surveyor)->block, code, (surveyor)->location, __VA_ARGS__)

// Gaps

static void add_spare(S7Program *program, S7Type *structure, uint32_t offset, uint32_t bits) {
    const char *text = bits == 1
                           ? arena_format(program->arena, "Spare_%u_%u", offset / 8, offset % 8)
                           : arena_format(program->arena, "Spare_%u", offset / 8);
    S7Type *type = s7_elementary_type(program, stl_bit_string(bits));
    s7_insert_member(program, structure, text, type, offset)->is_cell = true;
}

// From `first` to before `end`, which count from the start of the type.
static void fill_gaps(S7Program *program, S7Type *type, uint32_t first, uint32_t end) {
    if (type->kind == S7_ARRAY && type->stride) {
        bool is_one = first / type->stride == (end - 1) / type->stride;
        fill_gaps(program, type->element, is_one ? first % type->stride : 0,
                  is_one ? (end - 1) % type->stride + 1 : type->stride);
    }
    if (type->kind != S7_STRUCT || type->is_gapless || type->is_inferred)
        return;
    type->is_gapless = !first && end >= type->bits && type->bits;
    for (uint32_t at = first; at < end;) {
        uint32_t index = s7_member_at(type, at);
        const S7Member *member = index < type->placed_count ? type->members.items[index] : NULL;
        if (member && member->offset <= at) {
            uint32_t next = member->offset + s7_member_bits(member);
            if (next == member->offset)
                return;
            if (!member->is_reference)
                fill_gaps(program, member->type, at - member->offset,
                          (next < end ? next : end) - member->offset);
            at = next;
        } else {
            bool is_byte = at % 8 == 0 && at + 8 <= end && (!member || member->offset >= at + 8);
            add_spare(program, type, at, is_byte ? 8 : 1);
            at += is_byte ? 8 : 1;
        }
    }
}

// Fixed addresses

// Where the bytes start that get cells, or S7_UNPLACED if the home has no such bytes.
static uint32_t first_free_bit(const S7Variable *home) {
    const S7Space *space = home->space;
    if (home->outer)
        return S7_UNPLACED;
    if (space->area == S7_LOCAL)
        return space->block->first_scratch;
    return space->area <= S7_FLAGS || space->type->is_inferred ? 0 : S7_UNPLACED;
}

static void note_cells(S7Program *program, S7Extent extent, bool is_volatile, bool is_region) {
    StlSpace *uses = &extent.home->space->uses;
    if (!is_region && extent.bits <= 32 && extent.bits != 24)
        stl_note_use(program->arena, uses, s7_bit_span(extent.offset, extent.bits), is_volatile);
    else
        stl_cover(program->arena, uses, extent.offset / 8,
                  (extent.offset % 8 + extent.bits + 7) / 8);
}

static void note_leaves(Surveyor *surveyor, S7Extent extent, bool is_written) {
    Arena scratch = {0};
    S7Variables leaves = s7_leaves(&scratch, extent);
    EACH (leaf, leaves) {
        S7Member *top = s7_top_member(*leaf);
        if (!s7_is_addressable(*leaf)) {
            REFUSE(surveyor, CODE_UNSUPPORTED,
                   "this takes '%s' apart by its address, which ST cannot do with a string, a "
                   "reference or a type of unknown size",
                   top ? top->text : "");
            break;
        }
        for (const S7Variable *part = *leaf; part->outer; part = part->outer)
            if (part->member && part->member->section == SECTION_IN_OUT &&
                part->outer->space->area == S7_DATA)
                part->member->is_copied = true;
        if (top)
            top->is_written |= is_written;
    }
    arena_free(&scratch);
}

static void note_extent(Surveyor *surveyor, S7Extent extent, const S7Place *place, bool is_region) {
    const S7Variable *home = extent.home;
    uint32_t free = first_free_bit(home);
    uint32_t end = extent.offset + extent.bits;
    const S7Block *owner = home->space->block;
    if (extent.bits > 1 && extent.offset % 8) {
        REFUSE(surveyor, CODE_OUT_OF_RANGE, "only a bit can start within a byte; an S7 stops here");
    } else if (end > (free == S7_UNPLACED && home->type->bits ? home->type->bits : S7_AREA_BITS)) {
        REFUSE(surveyor, CODE_OUT_OF_RANGE, "this reaches byte %u, beyond the end of %s",
               (end - 1) / 8,
               home->member ? home->member->text
               : owner      ? owner->name->text
                            : "its area");
    } else if (owner && owner->is_given) {
        REFUSE(surveyor, CODE_UNSUPPORTED,
               "%s is given in another language, so its members need their names here",
               owner->name->text);
    } else if (extent.offset >= free) {
        note_cells(surveyor->program, extent, place->is_peripheral, is_region);
    } else {
        if (end > free)
            note_cells(surveyor->program, (S7Extent){home, free, end - free}, false, true);
        extent.bits = (end < free ? end : free) - extent.offset;
        if (place->is_written)
            fill_gaps(surveyor->program, home->type, extent.offset, extent.offset + extent.bits);
        note_leaves(surveyor, extent, place->is_written);
    }
}

// Computed addresses

static void expose(S7Program *program, S7Space *space, bool is_written) {
    if (space->type->is_inferred || (space->block && space->block->is_given)) {
        program->lacks_data = true;
        return;
    }
    *(is_written ? &space->is_written_by_address : &space->is_read_by_address) = true;
    uint32_t end = space->area == S7_LOCAL ? space->block->first_scratch : space->type->bits;
    if (end)
        fill_gaps(program, space->type, 0, end);
}

static void expose_data(S7Program *program, bool is_written) {
    if (program->exposes_data[is_written])
        return;
    program->exposes_data[is_written] = true;
    EACH (block, program->blocks)
        if ((*block)->kind == S7_DB && (*block)->source)
            expose(program, &(*block)->space, is_written);
}

static void cover(S7Program *program, const S7Place *place) {
    S7Space *space = place->variable->space;
    S7Value address = place->reach->address;
    uint32_t span = address.likely_span ? address.likely_span : address.span;
    uint32_t first = place->offset / 8;
    uint32_t end = space->area == S7_FLAGS ? FLAG_BYTES : IMAGE_BYTES;
    end = place->is_peripheral ? PERIPHERAL_BYTES : end;
    if (span < S7_AREA_BITS - place->offset && place->bits)
        end = (place->offset + span + place->bits + 7) / 8;
    else if (first < end)
        first = 0;
    else
        end = first + PASSED_BYTES;
    stl_cover(program->arena, &space->uses, first, end - first);
}

static void warn_of_address(Surveyor *surveyor) {
    if (!surveyor->has_warned_of_address)
        s7_warn(
            surveyor->program, surveyor->block, CODE_POINTER, surveyor->location,
            "%s computes addresses, which reach only what the ST declares; any other reads as 0 "
            "and sets S7_AccessFault",
            surveyor->block->name->text);
    surveyor->has_warned_of_address = true;
}

static void check_area(Surveyor *surveyor, const S7Reach *reach) {
    if (reach->area != S7_NO_AREA || !s7_is_constant(reach->address) ||
        surveyor->has_warned_of_area)
        return;
    surveyor->has_warned_of_area = true;
    s7_warn(surveyor->program, surveyor->block, CODE_POINTER, surveyor->location,
            "this pointer names the area 16#%02X, which the ST lacks; an access there reads 0 or "
            "writes nothing, and sets S7_AccessFault",
            reach->address.least >> S7_AREA_SHIFT);
}

static void note_own(Surveyor *surveyor, const S7Variable *home, bool is_written, S7Width width) {
    surveyor->program->needs_fault_flag = true;
    surveyor->block->own.is_needed[is_written][width] |= !home->outer;
    if (!home->outer)
        expose(surveyor->program, home->space, is_written);
    else if (!home->type->bits)
        REFUSE(surveyor, CODE_UNSUPPORTED,
               "this computes an address within a variable whose type is not in the input");
    else
        fill_gaps(surveyor->program, home->type, 0, home->type->bits);
    if (home->outer)
        s7_top_member(home)->is_written |= is_written;
}

static void note_targets(Surveyor *surveyor, const S7Place *place, bool is_written, S7Width width) {
    S7Program *program = surveyor->program;
    S7Block *block = surveyor->block;
    const S7Variable *home = place->variable;
    if (home && s7_is_own(home)) {
        note_own(surveyor, home, is_written, width);
        return;
    }
    program->needs_accessor[is_written][width] = true;
    if (home && home->space->area <= S7_FLAGS)
        cover(program, place);
    if (home) {
        expose(program, home->space, is_written);
        return;
    }
    expose_data(program, is_written);
    if (place->reach->area == S7_DATA || place->reach->area == S7_INSTANCE)
        return;
    program->crosses_areas[is_written] = true;
    if (block->points_to_local)
        expose(program, &block->local, is_written);
    if (s7_may_be_own(block, place))
        note_own(surveyor, &block->space.whole, is_written, width);
}

static void note_computed(Surveyor *surveyor, const S7Place *place, bool is_region) {
    Arena scratch = {0};
    S7Blocks choices = s7_choices(surveyor->program, &scratch, place);
    EACH (choice, choices)
        note_extent(surveyor, (S7Extent){&(*choice)->space.whole, place->offset, place->bits},
                    place, is_region);
    if (!choices.count) {
        warn_of_address(surveyor);
        check_area(surveyor, place->reach);
        S7Width width = is_region ? WIDTH_BYTE : s7_width(place->bits);
        note_targets(surveyor, place, place->is_written, width);
        // A bit is written by reading its byte first, and an edge reads the bit itself too.
        if (place->is_written && place->bits == 1)
            note_targets(surveyor, place, false, surveyor->is_edge ? WIDTH_BIT : WIDTH_BYTE);
    }
    arena_free(&scratch);
}

// Places

// DI is the outermost instance, in which a multi-instance starts at AR2.
static void check_instance_address(Surveyor *surveyor, const S7Place *place) {
    S7Block *block = surveyor->block;
    const S7Reach *reach = place->reach;
    if (!block->is_multi_instance || surveyor->has_warned_of_instance || !place->operand ||
        reach->area != S7_INSTANCE || reach->data[HANDED_DI].kind != S7_OWN_NUMBER ||
        reach->address.kind != S7_NUMBER || reach->address.inherited & S7_FROM_INSTANCE_START)
        return;
    surveyor->has_warned_of_instance = true;
    s7_assume(surveyor->program, block, CODE_POINTER, surveyor->location,
              "%s is called as a multi-instance, and AR2 is no part of this address. An S7 counts "
              "it from the start of the instance DB, but the ST from the block's own variables",
              block->name->text);
}

static void note_registers(Surveyor *surveyor, const S7Place *place) {
    S7Block *block = surveyor->block;
    const S7Reach *reach = place->reach;
    check_instance_address(surveyor, place);
    StlLive needed = s7_needed_registers(block, place);
    if (place->kind == PLACE_ELEMENT || place->kind == PLACE_COMPUTED)
        block->handed |= reach->address.inherited;
    block->handed |= (needed & REGISTER_DB ? reach->data[0].inherited : 0) |
                     (needed & REGISTER_DI ? reach->data[1].inherited : 0);
    if (reach->address.kind == S7_LOST)
        REFUSE(surveyor, CODE_UNSUPPORTED,
               "this pointer comes from the address of a parameter or of an inferred variable, and "
               "plcc cannot tell where it leads");
    if (reach->address.has_passed_call && !surveyor->has_warned_of_call)
        s7_assume(surveyor->program, block, CODE_POINTER, surveyor->location,
                  "a block that was called changes this address register; the ST keeps the value "
                  "that it had before the call");
    surveyor->has_warned_of_call |= reach->address.has_passed_call;
    if (reach->is_assumed && !surveyor->has_warned_of_index)
        s7_assume(surveyor->program, block, CODE_POINTER, surveyor->location,
                  "the pointers of %s that walk an array become indices, so they must stay within "
                  "it; an S7 would go on into the next variable",
                  block->name->text);
    surveyor->has_warned_of_index |= reach->is_assumed;
}

static void note_place(Surveyor *surveyor, const S7Place *place, bool is_region) {
    if (place->pointer)
        note_place(surveyor, place->pointer, false);
    if (place->reach)
        note_registers(surveyor, place);
    if (place->kind == PLACE_ADDRESS) {
        note_extent(surveyor, s7_extent_of(place), place, is_region);
    } else if (place->kind == PLACE_COMPUTED) {
        note_computed(surveyor, place, is_region);
    } else if (place->kind == PLACE_ELEMENT) {
        note_extent(surveyor, (S7Extent){s7_home(place->variable), place->offset, place->bits},
                    place, false);
    } else if (place->kind == PLACE_VARIABLE && place->is_written && place->variable->outer) {
        s7_top_member(place->variable)->is_written = true;
    }
}

// Calls

// The bytes that a pointer is passed to must be there for the callee to find.
static void note_pointer(Surveyor *surveyor, S7Actual *actual) {
    S7Program *program = surveyor->program;
    S7Place *place = &actual->place;
    S7Extent extent = s7_extent_of(place);
    if (place->reach)
        note_registers(surveyor, place);
    if (place->kind == PLACE_CONSTANT)
        return;
    if (!extent.home) {
        // Only its data block is chosen at run time, if it is P#DBX 0.0 or the like.
        if (place->reach && place->reach->address.step)
            REFUSE(surveyor, CODE_UNSUPPORTED,
                   "a pointer to an operand whose own address is computed is not translated");
    } else if (s7_is_own(extent.home)) {
        if (!extent.bits)
            REFUSE(surveyor, CODE_UNSUPPORTED,
                   "this passes a pointer to a variable whose size is not known");
        PUSH(program->arena, surveyor->block->stood_in_for, actual);
        if (place->variable->outer)
            s7_top_member(place->variable)->is_written |=
                place->variable->space->area != S7_NO_AREA || place->is_written;
    } else if (extent.home->space->area == S7_LOCAL) {
        surveyor->block->passes_local = true;
        if (extent.offset + extent.bits > surveyor->block->first_scratch)
            note_extent(surveyor, extent, place, true);
    } else if (extent.home->space->area <= S7_FLAGS) {
        extent.bits = actual->formal->type->kind == S7_ANY ? extent.bits : 8 * PASSED_BYTES;
        PUSH(program->arena, program->pointed_to, extent);
    }
}

bool s7_is_plain_copy(const S7Instruction *call) {
    const S7Type *types[2] = {NULL, NULL};
    EACH (actual, call->actuals)
        if (actual->formal->type->kind == S7_ANY && actual->place.kind == PLACE_VARIABLE &&
            !actual->target)
            types[actual->formal->section == SECTION_OUTPUT] = actual->place.variable->type;
    return types[0] && types[1] && s7_same_type(types[0], types[1]);
}

static bool is_computed_copy(const S7Instruction *call) {
    EACH (actual, call->actuals)
        if (actual->formal->type->kind == S7_ANY && !s7_extent_of(s7_region_of(actual)).home)
            return true;
    return false;
}

static void note_region(Surveyor *surveyor, const S7Instruction *call, const S7Actual *actual) {
    const S7Place *place = s7_region_of(actual);
    S7Extent extent = s7_extent_of(place);
    if (s7_is_plain_copy(call) || !extent.home) {
        note_place(surveyor, place, true);
    } else if (!extent.bits || extent.bits % 8) {
        REFUSE(surveyor, CODE_UNSUPPORTED, "the size of '%s' must be known, and be whole bytes",
               actual->formal->text);
    } else {
        note_extent(surveyor, extent, place, true);
        // The loop that copies then reaches this side by its address too.
        if (is_computed_copy(call) && s7_is_own(extent.home)) {
            note_own(surveyor, extent.home, place->is_written, WIDTH_BYTE);
        } else if (is_computed_copy(call)) {
            expose(surveyor->program, extent.home->space, place->is_written);
            surveyor->program->needs_accessor[place->is_written][WIDTH_BYTE] = true;
        }
    }
    if (place->kind == PLACE_CONSTANT)
        REFUSE(surveyor, CODE_TYPE_CLASH, "'%s' needs a variable or an ANY", actual->formal->text);
}

static void note_shown_address(Surveyor *surveyor, const S7Place *place) {
    S7Extent extent = s7_extent_of(place);
    if (place->kind == PLACE_VARIABLE && !extent.offset)
        s7_show_value(
            (S7Value){.kind = S7_INTO_BASE, .base = extent.home->outer ? extent.home : NULL});
    if (extent.home && extent.home->space->area <= S7_FLAGS)
        PUSH(surveyor->program->arena, surveyor->program->pointed_to,
             (S7Extent){extent.home, extent.offset, 8 * PASSED_BYTES});
}

static void note_actual(Surveyor *surveyor, const S7Instruction *call, S7Actual *actual) {
    S7Place *place = &actual->place;
    const S7Type *type = actual->formal->type;
    surveyor->location = actual->argument->location;
    if (actual->formal->shows_address)
        note_shown_address(surveyor, place);
    if (s7_makes_pointer(call, actual)) {
        if (s7_is_missing(call->callee) && place->reach)
            note_registers(surveyor, place);
        else if (!s7_is_missing(call->callee))
            note_pointer(surveyor, actual);
    } else if (s7_moves_memory(call->callee) && type->kind == S7_ANY) {
        note_region(surveyor, call, actual);
    } else if (place->kind == PLACE_VARIABLE && !s7_is_scalar(type) && type->bits &&
               !s7_same_type(type, place->variable->type) &&
               place->variable->type->bits == type->bits) {
        place->is_written = s7_writes_actual(call, actual);
        note_extent(surveyor, s7_extent_of(place), place, true);
    } else {
        place->is_written = false;
        if (s7_reads_actual(call, actual) ||
            (place->kind == PLACE_COMPUTED && !s7_has_instances(call->callee)))
            note_place(surveyor, place, place->bits > 32);
        place->is_written = s7_writes_actual(call, actual);
        if (place->is_written)
            note_place(surveyor, place, place->bits > 32);
    }
}

static void note_pointer_constant(S7Program *program, const S7Place *place) {
    S7Area area = place->kind == PLACE_CONSTANT ? s7_pointer_area(*place->value) : S7_NO_AREA;
    uint32_t offset = area == S7_NO_AREA ? 0 : place->value->least & ~S7_AREA_MASK;
    if (area >= S7_INPUTS && area <= S7_FLAGS && offset + 8 * PASSED_BYTES <= S7_AREA_BITS)
        PUSH(program->arena, program->pointed_to,
             (S7Extent){&program->areas[area].whole, offset, 8 * PASSED_BYTES});
}

static void survey(S7Program *program, S7Block *block) {
    Surveyor surveyor = {.program = program, .block = block};
    EACH (instruction, block->code) {
        if (!s7_is_reached(block, instruction))
            continue;
        surveyor.location = instruction->statement->location;
        surveyor.is_edge = instruction->statement->operation.action == DO_EDGE;
        note_place(&surveyor, &instruction->place, false);
        if (block->uses_pointers)
            note_pointer_constant(program, &instruction->place);
        EACH (actual, instruction->actuals)
            note_actual(&surveyor, instruction, actual);
        for (S7Handed i = 0; instruction->handed && i < HANDED_COUNT; i++)
            if (s7_handed_registers(instruction) >> i & 1)
                block->handed |= instruction->handed[i].inherited;
    }
}

void s7_lay_out_memory(S7Program *program) {
    EACH (block, program->code)
        survey(program, *block);
    for (unsigned is_written = 0; is_written < 2; is_written++) {
        if (!program->crosses_areas[is_written])
            continue;
        EACH (extent, program->pointed_to)
            note_cells(program, *extent, false, true);
        for (S7Area area = S7_INPUTS; area <= S7_FLAGS; area++)
            expose(program, &program->areas[area], is_written);
        EACH (block, program->code)
            if ((*block)->passes_local || (*block)->stood_in_for.count)
                expose(program, &(*block)->local, is_written);
    }
    s7_cut_cells(program);
}
