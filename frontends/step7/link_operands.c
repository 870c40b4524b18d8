// Resolves the names and addresses in operands. What no source or table declares is inferred.
#include "frontends/step7/program.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct Linker {
    S7Program *program;
    S7Block *block;
    const S7Operand *operand;
    SourceLocation location;
} Linker;

#define REFUSE(linker, code, ...)                                                                  \
    s7_reject((linker)->program, (linker)->block, code, (linker)->location, __VA_ARGS__)

static S7Type *unknown_type(S7Program *program) {
    S7Type *type = s7_new_type(program, S7_VOID);
    type->is_inferred = true;
    return type;
}

S7Member *s7_need_member(S7Program *program, S7Type *structure, const char *text,
                         SourceLocation location) {
    if (structure->is_inferred && structure->kind == S7_VOID)
        structure->kind = S7_STRUCT;
    S7Member *member = s7_find_member(program, structure, text);
    if (member || !structure->is_inferred || structure->kind != S7_STRUCT)
        return member;
    member = s7_insert_member(program, structure, text, unknown_type(program), S7_UNPLACED);
    member->location = location;
    return member;
}

void s7_stretch(S7Program *program, S7Type *array, int32_t index) {
    if (array->kind == S7_VOID) {
        array->kind = S7_ARRAY;
        array->element = unknown_type(program);
        array->bounds = (S7Bounds){index, index};
    }
    if (array->kind != S7_ARRAY)
        return;
    array->bounds.low = index < array->bounds.low ? index : array->bounds.low;
    array->bounds.high = index > array->bounds.high ? index : array->bounds.high;
}

static const S7Variable *take_index(const Linker *linker, const S7Variable *array,
                                    const S7Step *step) {
    S7Program *program = linker->program;
    const S7Type *type = array->type;
    if (type->is_inferred && !step->variable_index)
        s7_stretch(program, array->type, step->index);
    if (type->kind == S7_STRING) {
        REFUSE(linker, CODE_UNSUPPORTED,
               "a single character of a STRING is not translated, as an S7 keeps characters "
               "beyond the string's length and ST does not");
    } else if (type->kind != S7_ARRAY) {
        REFUSE(linker, CODE_TYPE_CLASH,
               "this index follows something that is not a declared array");
    } else if (step->variable_index) {
        S7Place index =
            s7_link_operand(program, linker->block, step->variable_index, false, linker->location);
        S7Variable *element = s7_computed_element(program->arena, array, NO_VALUE);
        element->index_place = arena_copy(program->arena, &index, sizeof index);
        if (index.kind == PLACE_VARIABLE || index.kind == PLACE_CONSTANT)
            return element;
        REFUSE(linker, CODE_UNSUPPORTED, "an index must be a constant or a declared variable");
    } else if (step->index < type->bounds.low || step->index > type->bounds.high) {
        REFUSE(linker, CODE_OUT_OF_RANGE, "the index %d lies outside %d..%d", step->index,
               type->bounds.low, type->bounds.high);
    } else {
        return s7_element_of(program->arena, array, step->index);
    }
    return NULL;
}

static const S7Variable *take_member(const Linker *linker, const S7Variable *outer,
                                     const char *text) {
    S7Member *member = s7_need_member(linker->program, outer->type, text, linker->location);
    if (!member) {
        REFUSE(linker, CODE_UNKNOWN_MEMBER, "there is no member '%s' here", text);
        return NULL;
    }
    member->is_named = true;
    // ST cannot name an in-out from outside its block.
    member->is_copied |= member->section == SECTION_IN_OUT && !member->is_reference;
    return s7_member_of(linker->program->arena, outer, member);
}

// TIA Portal's %X3 and %B1 count from the lowest bit or byte of a number, which lies last.
static S7Place take_slice(const Linker *linker, const S7Variable *variable, const char *text) {
    static const uint8_t widths[UINT8_MAX + 1] = {['X'] = 1, ['B'] = 8, ['W'] = 16, ['D'] = 32};
    uint32_t bits = widths[toupper((unsigned char)text[1])];
    uint64_t lowest = bits ? bits * (uint64_t)(uint32_t)strtoul(text + 2, NULL, 10) : 0;
    uint32_t whole = variable->type->bits;
    if (!bits || !s7_is_scalar(variable->type) || lowest + bits > whole) {
        REFUSE(linker, CODE_OUT_OF_RANGE, "there is no part %s here, or its type is not declared",
               text);
        return (S7Place){0};
    }
    uint32_t first = whole - (uint32_t)lowest - bits;
    return (S7Place){.kind = PLACE_ADDRESS,
                     .variable = s7_home(variable),
                     .offset = variable->offset + s7_bit_span(first, bits).first,
                     .bits = bits};
}

static S7Place follow_path(const Linker *linker, const S7Variable *variable, uint32_t from) {
    S7Path path = linker->operand->path;
    for (const S7Step *step = path.items + from; variable && step < path.items + path.count;
         step++) {
        if (step->member && *step->member == '%' && step == &LAST(path))
            return take_slice(linker, variable, step->member);
        variable = step->member ? take_member(linker, variable, step->member)
                                : take_index(linker, variable, step);
    }
    return (S7Place){.kind = variable ? PLACE_VARIABLE : PLACE_NONE, .variable = variable};
}

static S7Place constant(S7Program *program, S7Value value) {
    return (S7Place){.kind = PLACE_CONSTANT,
                     .value = arena_copy(program->arena, &value, sizeof value)};
}

static S7Block *data_block(const Linker *linker, S7BlockName name) {
    S7Block *block = s7_block_named(linker->program, name, S7_DB, linker->location);
    s7_lay_out_block(linker->program, block);
    if (block->kind == S7_DB)
        return block;
    REFUSE(linker, CODE_TYPE_CLASH, "%s is not a data block", block->name->text);
    return NULL;
}

static S7Place link_block(const Linker *linker, S7BlockName name) {
    S7Block *block = s7_block_named(linker->program, name, S7_DB, linker->location);
    if (block->kind != S7_DB)
        return constant(linker->program, s7_constant_value(block->number));
    return (S7Place){.kind = PLACE_VARIABLE, .variable = &block->space.whole};
}

static S7Member *find_own(const S7Program *program, const S7Block *block, const char *text,
                          const S7Space **space) {
    *space = &block->space;
    S7Member *member = s7_find_member(program, block->space.type, text);
    if (!member) {
        *space = &block->local;
        member = s7_find_member(program, block->local.type, text);
    }
    return member;
}

static const S7Declaration *find_constant(const S7Block *block, const char *text) {
    EACH (declaration, block->source->variables)
        if (declaration->is_constant && declaration->initials.count &&
            strcasecmp(declaration->name, text) == 0)
            return declaration;
    return NULL;
}

static S7Place link_again(const Linker *linker, const S7Operand *operand) {
    return s7_link_operand(linker->program, linker->block, operand, false, linker->location);
}

// Hand-written sources put a # before global symbols too, or nothing at all.
static S7Place link_global(const Linker *linker, const char *text) {
    S7Program *program = linker->program;
    bool is_alone = linker->operand->path.count == 1;
    const S7Symbol *symbol = s7_find_symbol(program, text);
    S7BlockName name = {.symbol = text};
    if (symbol && symbol->operand.kind != S7_OPERAND_BLOCK) {
        if (!is_alone)
            REFUSE(linker, CODE_UNKNOWN_MEMBER, "\"%s\" has no members", text);
        return link_again(linker, &symbol->operand);
    }
    if (!symbol && is_alone && !s7_find_block(program, name))
        return follow_path(linker, &program->names.whole, 0);
    if (is_alone)
        return link_block(linker, name);
    S7Block *block = data_block(linker, name);
    return follow_path(linker, block ? &block->space.whole : NULL, 1);
}

static S7Place link_name(const Linker *linker) {
    S7Program *program = linker->program;
    const S7Operand *operand = linker->operand;
    if (operand->block.kind || operand->block.symbol) {
        S7Block *block = data_block(linker, operand->block);
        return follow_path(linker, block ? &block->space.whole : NULL, 0);
    }
    const char *text = operand->path.items->member;
    if (operand->spelling == S7_IN_QUOTES)
        return link_global(linker, text);
    const S7Space *space;
    S7Member *member = find_own(program, linker->block, text, &space);
    if (member && member->actual)
        return link_again(linker, member->actual);
    if (member)
        return follow_path(linker, s7_member_of(program->arena, &space->whole, member), 1);
    const S7Declaration *declared = find_constant(linker->block, text);
    if (!declared)
        return link_global(linker, text);
    S7Operand literal = {.kind = S7_OPERAND_CONSTANT,
                         .constant = declared->initials.items->constant};
    return link_again(linker, arena_copy(program->arena, &literal, sizeof literal));
}

uint32_t s7_any_bits(uint32_t code, uint32_t count) {
    static const uint8_t bits[] = {0, 1, 8, 8, 16, 16, 32, 32, 32, 16, 32, 32, 16, 0, 64, [19] = 8};
    return code < COUNT_OF(bits) ? bits[code] * (count & UINT16_MAX) : 0;
}

static S7Place link_address(const Linker *linker) {
    S7Program *program = linker->program;
    const S7Operand *operand = linker->operand;
    bool is_pointer = operand->kind == S7_OPERAND_POINTER;
    S7Place place = {.kind = PLACE_ADDRESS,
                     .offset = operand->number,
                     .bits = is_pointer ? s7_any_bits(operand->type_code, operand->repeat)
                                        : operand->bits,
                     .is_peripheral = operand->area == S7_PERIPHERALS};
    bool is_indirect = operand->pointer || operand->address_register;
    if (operand->block.kind || operand->block.symbol) {
        S7Block *block = data_block(linker, operand->block);
        if (!block)
            return (S7Place){0};
        place.variable = &block->space.whole;
    } else if (operand->area == S7_LOCAL) {
        place.variable = &linker->block->local.whole;
    } else if (operand->area <= S7_FLAGS) {
        place.variable = &program->areas[operand->area].whole;
    }
    if (is_indirect || !place.variable) {
        place.kind = PLACE_COMPUTED;
        place.reach = NEW(program->arena, S7Reach);
    }
    return place;
}

static S7Place link_bank(const Linker *linker) {
    S7Program *program = linker->program;
    const S7Operand *operand = linker->operand;
    bool is_timer = operand->kind == S7_OPERAND_TIMER;
    // The blank keeps it apart from a symbol such as "T4".
    const char *text = arena_format(program->arena, "%c %u", is_timer ? 'T' : 'C', operand->number);
    text = operand->pointer ? arena_format(program->arena, "%c []", *text) : text;
    S7Member *member = s7_find_member(program, program->names.type, text);
    if (!member) {
        member =
            s7_insert_member(program, program->names.type, text,
                             s7_new_type(program, is_timer ? S7_TIMER : S7_COUNTER), S7_UNPLACED);
        member->symbol = operand->pointer ? NULL : s7_symbol_at(program, operand);
        member->number = operand->number;
        member->is_cell = true;
        member->location = linker->location;
    }
    if (operand->pointer)
        program->bank_arrays[is_timer] = member;
    return (S7Place){.kind = PLACE_VARIABLE,
                     .variable = s7_member_of(program->arena, &program->names.whole, member)};
}

// The value of P##name. One that points into an instance lacks AR2, which counts as 0 here.
static S7Place pointer_to(const Linker *linker, S7Place place) {
    S7Extent extent = s7_extent_of(&place);
    if (!extent.home)
        return (S7Place){0};
    const S7Space *space = extent.home->space;
    S7Value value = s7_constant_value(s7_pointer_bits(space->area, extent.offset));
    if (extent.home->outer) {
        bool is_reference = place.variable->member && place.variable->member->is_reference;
        value.kind = is_reference ? S7_TO_REFERENCE : S7_INTO_BASE;
        value.base = extent.home;
        value.least = s7_pointer_bits(S7_CALLERS_LOCAL, extent.offset);
    }
    linker->block->points_to_instance |= space->area == S7_INSTANCE && !value.base;
    return constant(linker->program, value);
}

static S7Place link_kind(const Linker *linker, bool is_argument) {
    S7Program *program = linker->program;
    const S7Operand *operand = linker->operand;
    switch (operand->kind) {
    case S7_OPERAND_CONSTANT:
        return constant(program, s7_constant_value((uint32_t)operand->constant.bits));
    case S7_OPERAND_POINTER:
        if (is_argument && operand->area != S7_NO_AREA)
            return link_address(linker);
        return constant(program,
                        s7_constant_value(s7_pointer_bits(operand->area, operand->number)));
    case S7_OPERAND_ADDRESS:
        return link_address(linker);
    case S7_OPERAND_NAME:
        return link_name(linker);
    case S7_OPERAND_PLACE_OF:
        return is_argument ? link_name(linker) : pointer_to(linker, link_name(linker));
    case S7_OPERAND_TIMER:
    case S7_OPERAND_COUNTER:
        return link_bank(linker);
    case S7_OPERAND_BLOCK:
        return operand->pointer ? link_again(linker, operand->pointer)
                                : link_block(linker, operand->block);
    default:
        return (S7Place){0};
    }
}

// "Level":P is the module behind the tag's address.
static S7Place link_module(const Linker *linker, bool is_argument) {
    const S7Operand *name = linker->operand;
    const S7Symbol *tag = name->path.count == 1 && name->spelling != S7_AFTER_HASH
                              ? s7_find_symbol(linker->program, name->path.items->member)
                              : NULL;
    if (!tag || tag->operand.kind != S7_OPERAND_ADDRESS || tag->operand.area > S7_OUTPUTS) {
        REFUSE(linker, CODE_ADDRESS, ":P needs an input or an output of the tag table");
        return (S7Place){0};
    }
    S7Operand *module = arena_copy(linker->program->arena, &tag->operand, sizeof *module);
    module->is_output |= module->area == S7_OUTPUTS;
    module->area = S7_PERIPHERALS;
    return s7_link_operand(linker->program, linker->block, module, is_argument, linker->location);
}

S7Place s7_link_operand(S7Program *program, S7Block *block, const S7Operand *operand,
                        bool is_argument, SourceLocation location) {
    Linker linker = {program, block, operand, location};
    S7Place place = (operand->is_direct ? link_module : link_kind)(&linker, is_argument);
    place.operand = place.operand ? place.operand : operand;
    if (operand->pointer && operand->kind != S7_OPERAND_BLOCK) {
        S7Place pointer = link_again(&linker, operand->pointer);
        place.pointer = arena_copy(program->arena, &pointer, sizeof pointer);
    }
    return place;
}

S7Block *s7_whole_block(const S7Place *place) {
    return place->kind == PLACE_VARIABLE && !place->variable->outer ? place->variable->space->block
                                                                    : NULL;
}

static void note_data_block(S7Program *program, const S7Block *block, const S7Operand *operand,
                            bool is_block, SourceLocation location) {
    const S7Space *space;
    if (operand->block.symbol)
        s7_block_named(program, operand->block, S7_DB, location);
    if (operand->kind != S7_OPERAND_NAME || operand->block.kind || operand->block.symbol)
        return;
    const char *text = operand->path.items->member;
    bool is_own = operand->spelling != S7_IN_QUOTES && find_own(program, block, text, &space);
    if (!is_own && (is_block || operand->path.count > 1) && !s7_find_symbol(program, text))
        s7_block_named(program, (S7BlockName){.symbol = text}, S7_DB, location);
}

void s7_note_data_blocks(S7Program *program, const S7Block *block) {
    EACH (statement, block->source->code) {
        note_data_block(program, block, statement->operand,
                        statement->operation.action == DO_OPEN_DATA, statement->location);
        if (!statement->call)
            continue;
        note_data_block(program, block, &statement->call->instance, true, statement->location);
        EACH (argument, statement->call->arguments)
            note_data_block(program, block, &argument->actual, false, argument->location);
    }
}
