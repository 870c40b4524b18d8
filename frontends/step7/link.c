// Turns a block's statements into instructions, with their labels, callees and arguments.
#include "frontends/step7/program.h"

#include "support/graph.h"

#include <strings.h>

const S7Variable *s7_area_variable(S7Program *program, S7Area area, bool is_written) {
    if (area == S7_PERIPHERALS)
        area = is_written ? S7_OUTPUTS : S7_INPUTS;
    return &program->areas[area].whole;
}

static void link_place(S7Program *program, S7Block *block, S7Instruction *instruction,
                       S7Place *place, bool is_written) {
    place->is_written = is_written;
    if (place->is_peripheral)
        place->variable = s7_area_variable(program, S7_PERIPHERALS, is_written);
    block->uses_pointers |= place->pointer || place->operand->address_register;
    // Naming a data block in front of an operand opens it. A pointer to it does not.
    bool is_access = place->kind == PLACE_ADDRESS
                         ? place->operand->kind != S7_OPERAND_POINTER
                         : place->kind == PLACE_VARIABLE && place->variable->outer &&
                               !s7_is_structure(place->variable->type) &&
                               place->variable->type->kind != S7_ARRAY;
    if (is_access && place->variable->space->area == S7_DATA)
        instruction->opened = place->variable->space->block;
}

// Calls

static bool is_own_name(const S7Program *program, const S7Block *block, const S7Operand *operand) {
    return operand->kind == S7_OPERAND_NAME && operand->spelling != S7_IN_QUOTES &&
           !operand->block.kind &&
           s7_find_member(program, block->space.type, operand->path.items->member);
}

// A type that the input lacks is taken for a UDT until something calls it.
static void make_callable(S7Block *block) {
    if (block && block->kind == S7_UDT && !block->source)
        block->kind = S7_FB;
}

// The block that a call names. NULL if it names an instance, or a number picks the block.
static S7Block *named_callee(S7Program *program, const S7Block *block,
                             const S7Statement *statement) {
    const S7Operand *operand = statement->operand;
    bool is_symbol = operand->kind == S7_OPERAND_NAME && operand->path.count == 1 &&
                     !operand->block.kind && !is_own_name(program, block, operand);
    if (!is_symbol && (operand->kind != S7_OPERAND_BLOCK || operand->pointer))
        return NULL;
    S7BlockName name =
        is_symbol ? (S7BlockName){.symbol = operand->path.items->member} : operand->block;
    S7BlockKind kind = statement->call->instance.kind ? S7_FB : S7_FC;
    S7Block *callee = s7_block_named(program, name, kind, statement->location);
    make_callable(callee);
    return callee->kind == S7_DB ? NULL : callee;
}

void s7_note_instances(S7Program *program, S7Block *block) {
    EACH (statement, block->source->code) {
        S7Block *callee = statement->call ? named_callee(program, block, statement) : NULL;
        const S7Operand *operand = callee ? &statement->call->instance : NULL;
        if (!operand || !operand->kind || !s7_has_instances(callee))
            continue;
        S7Place instance = s7_link_operand(program, block, operand, false, statement->location);
        S7Block *data = s7_whole_block(&instance);
        if (data && !data->source && !data->space.type->block)
            data->space.whole.type = data->space.type = callee->space.type;
    }
}

// Old code uses `UC` of its own FB as a subroutine, often many times, which is one fault.
static void refuse_bare_call(S7Program *program, S7Block *block, const S7Instruction *call) {
    SourceLocation location = call->statement->location;
    const char *name = call->callee->name->text;
    if (call->callee != block)
        s7_reject(program, block, CODE_ARGUMENTS, location,
                  "a call of %s needs an instance of it; ST cannot run it on whichever instance DB "
                  "is open, as UC does",
                  name);
    else if (!block->has_errors)
        s7_reject(program, block, CODE_RECURSION, location,
                  "%s calls itself here, which ST forbids; move the code that such a call runs "
                  "into a block of its own",
                  name);
}

static void link_callee(S7Program *program, S7Block *block, S7Instruction *call) {
    const S7Statement *statement = call->statement;
    SourceLocation location = statement->location;
    call->callee = named_callee(program, block, statement);
    const S7Operand *operand = call->callee ? &statement->call->instance : statement->operand;
    call->place = s7_link_operand(program, block, operand, false, location);
    S7Block *type = call->place.kind == PLACE_VARIABLE ? call->place.variable->type->block : NULL;
    make_callable(type);
    if (!call->callee && type && s7_has_instances(type))
        call->callee = type;
    // UC runs an FB on whatever instance is open. If it is missing, its number says as much as its
    // name.
    if (call->callee && s7_has_instances(call->callee) && s7_is_missing(call->callee) &&
        !operand->kind && !statement->call->arguments.count) {
        call->place = s7_link_operand(program, block, statement->operand, false, location);
        call->callee = NULL;
    }
    S7Block *callee = call->callee;
    if (!callee) {
        if (statement->call->arguments.count || type || s7_whole_block(&call->place))
            s7_reject(program, block, CODE_TYPE_CLASH, location,
                      "this is neither an FC nor an instance of an FB");
    } else if (callee->kind == S7_OB || !s7_is_code(callee)) {
        s7_reject(program, block, CODE_TYPE_CLASH, location, "%s cannot be called",
                  callee->name->text);
    } else if (s7_has_instances(callee) && !operand->kind && !statement->call->arguments.count) {
        refuse_bare_call(program, block, call);
    } else if (s7_has_instances(callee) ? type != callee : operand->kind != S7_OPERAND_NONE) {
        s7_reject(program, block, CODE_ARGUMENTS, location,
                  s7_has_instances(callee) ? "a call of %s needs an instance of it"
                                           : "%s has no instances",
                  callee->name->text);
    } else {
        callee->call_count++;
    }
}

static S7Member *find_formal(S7Program *program, S7Block *callee, const S7Argument *argument,
                             uint32_t position) {
    S7Type *pins = callee->space.type;
    if (!argument->formal && !pins->is_inferred)
        return position < pins->members.count ? pins->members.items[position] : NULL;
    const char *text =
        argument->formal ? argument->formal : arena_format(program->arena, "P%u", position + 1);
    // TIA Portal also names a result after its function.
    bool is_result = callee->symbol && callee->result && strcasecmp(text, callee->symbol) == 0;
    S7Member *formal =
        is_result ? callee->result : s7_need_member(program, pins, text, argument->location);
    if (formal && pins->is_inferred && !s7_has_instances(callee) &&
        strcasecmp(text, "RET_VAL") == 0) {
        formal->section = SECTION_OUTPUT;
        callee->result = formal;
    }
    return formal && (pins->is_inferred || formal->section != SECTION_LOCAL) ? formal : NULL;
}

static bool is_given(const S7Instruction *call, const S7Member *formal) {
    EACH (actual, call->actuals)
        if (actual->formal == formal)
            return true;
    return false;
}

static void link_argument(S7Program *program, S7Block *block, S7Instruction *call,
                          const S7Argument *argument, uint32_t position) {
    S7Block *callee = call->callee;
    S7Member *formal = find_formal(program, callee, argument, position);
    if (!formal || is_given(call, formal)) {
        s7_reject(program, block, formal ? CODE_ARGUMENTS : CODE_UNKNOWN_PIN, argument->location,
                  formal ? "%s gets '%s' twice" : "%s has no parameter '%s'", callee->name->text,
                  argument->formal ? argument->formal : "in this position");
        return;
    }
    if (!argument->formal && (formal->is_reference || s7_is_structure(formal->type)))
        s7_reject(program, block, CODE_UNSUPPORTED, argument->location,
                  "a call by UC or CC is translated only with elementary parameters; use CALL");
    if (!argument->actual.kind)
        return;
    // Nothing tells what a missing block does with the pointers in braces, so it gets them as such.
    bool is_pointed_to = argument->formal || !callee->space.type->is_inferred;
    S7Actual actual = {.argument = argument,
                       .formal = formal,
                       .place = s7_link_operand(program, block, &argument->actual, is_pointed_to,
                                                argument->location)};
    bool is_pointer = formal->type->kind == S7_ANY || formal->type->kind == S7_POINTER;
    if (argument->actual.kind == S7_OPERAND_POINTER && !is_pointer && formal->type->bits)
        actual.place.bits = formal->type->bits;
    link_place(program, block, call, &actual.place,
               formal->section == SECTION_OUTPUT || formal->section == SECTION_IN_OUT);
    block->uses_pointers |= is_pointer;
    if (s7_whole_block(&actual.place))
        s7_whole_block(&actual.place)->is_passed = true;
    PUSH(program->arena, call->actuals, actual);
}

// An FB keeps what a parameter was last given. ST does that only for inputs.
static void check_left_out(S7Program *program, S7Block *block, const S7Instruction *call) {
    const S7Block *callee = call->callee;
    EACH (each, callee->space.type->members) {
        S7Member *formal = *each;
        bool is_needed =
            !s7_has_instances(callee) || formal->is_reference || s7_is_bank(formal->type);
        if (callee->space.type->is_inferred || formal->section == SECTION_LOCAL ||
            is_given(call, formal))
            continue;
        formal->is_copied |= !is_needed && formal->section == SECTION_IN_OUT;
        if (is_needed)
            s7_reject(program, block, CODE_ARGUMENTS, call->statement->location,
                      "this call of %s gives nothing for '%s'", callee->name->text, formal->text);
    }
}

static void link_call(S7Program *program, S7Block *block, S7Instruction *call) {
    link_callee(program, block, call);
    if (!call->callee || call->callee == block)
        return;
    const S7Call *source = call->statement->call;
    for (uint32_t i = 0; i < source->arguments.count; i++)
        link_argument(program, block, call, &source->arguments.items[i], i);
    check_left_out(program, block, call);
    // The code behind a CALL opens the instance as DI, and swaps the registers back afterwards.
    if (s7_whole_block(&call->place))
        call->opened = s7_whole_block(&call->place);
}

// Jumps

static Map find_labels(S7Program *program, S7Block *block) {
    Map labels = {0};
    EACH (statement, block->source->code) {
        if (!statement->label)
            continue;
        // Labels tell upper from lower case.
        const Name *label = reader_name(program->reader, statement->label);
        if (map_get(&labels, label))
            s7_reject(program, block, CODE_DUPLICATE, statement->location,
                      "the label '%s' is given twice", statement->label);
        map_put(program->arena, &labels, label, statement);
    }
    return labels;
}

// A label in another case is taken if none matches exactly.
static const S7Statement *find_label(const S7Program *program, const S7Block *block,
                                     const Map *labels, const char *text) {
    const S7Statement *found = map_get(labels, reader_name(program->reader, text));
    EACH (statement, block->source->code) {
        if (found)
            break;
        found = statement->label && strcasecmp(statement->label, text) == 0 ? statement : NULL;
    }
    return found;
}

static uint32_t link_jump(S7Program *program, S7Block *block, const Map *labels,
                          const S7Statement *jump) {
    const char *text = jump->operand->path.count ? jump->operand->path.items->member : "";
    const S7Statement *target = find_label(program, block, labels, text);
    if (!target)
        s7_reject(program, block, CODE_UNDECLARED, jump->location, "%s has no label '%s'",
                  block->name->text, text);
    return target ? (uint32_t)(target - block->source->code.items) : 0;
}

static bool is_marker(const S7Statement *statement, uint64_t number) {
    return statement->operation.action == DO_NOTHING &&
           statement->operand->kind == S7_OPERAND_CONSTANT &&
           statement->operand->constant.bits == number;
}

static bool moves_ar2(const S7Statement *statement, StlAction action, const S7Operand *place) {
    const S7Operand *operand = statement->operand;
    return statement->operation.action == action && operand->kind == S7_OPERAND_ADDRESS &&
           operand->area == S7_LOCAL && !operand->pointer && !operand->address_register &&
           operand->number == place->number;
}

// A CALL that was read back from a CPU may stand expanded between BLD 7 and BLD 8. It saves AR2 and
// puts it back, which the ST does without being told. `first` is the BLD 7.
static void drop_saving_of_ar2(S7Statement *first) {
    static const S7Operand nothing = {0};
    S7Statement *users[2];
    uint32_t count = 0;
    for (S7Statement *statement = first + 1; !is_marker(statement, 8); statement++) {
        StlAction action = statement->operation.action;
        bool uses_ar2 = statement->operation.number == 2 || action == DO_SWAP_ADDRESSES ||
                        statement->operand->status == STATUS_AR2;
        if (statement->label || stl_is_jump(action) || stl_group(action) == GROUP_END ||
            is_marker(statement, 7) || (uses_ar2 && count == 2))
            return;
        if (uses_ar2)
            users[count++] = statement;
    }
    if (count < 2 || !moves_ar2(users[0], DO_TRANSFER_ADDRESS, users[1]->operand) ||
        !moves_ar2(users[1], DO_LOAD_ADDRESS, users[0]->operand))
        return;
    for (uint32_t i = 0; i < count; i++) {
        users[i]->operation = first->operation;
        users[i]->operand = &nothing;
    }
}

void s7_link(S7Program *program, S7Block *block) {
    uint32_t count = block->source->code.count;
    Map labels = find_labels(program, block);
    RESERVE(program->arena, block->code, count);
    RESERVE(program->arena, block->routine.code, count);
    EACH (statement, block->source->code) {
        if (is_marker(statement, 7))
            drop_saving_of_ar2(statement);
        StlAction action = statement->operation.action;
        const S7Operand *operand = statement->operand;
        S7Instruction instruction = {.statement = statement};
        StlInstruction decoded = {.operation = statement->operation,
                                  .status = operand->status,
                                  .amount = action == DO_SEGMENT ? operand->number : 0,
                                  .label = statement->label,
                                  .comment = statement->comment,
                                  .location = statement->location};
        if (statement->call) {
            link_call(program, block, &instruction);
        } else if (stl_is_jump(action)) {
            decoded.target = link_jump(program, block, &labels, statement);
        } else if (!stl_is_layout(action) && operand->kind) {
            decoded.has_operand = true;
            instruction.place =
                s7_link_operand(program, block, operand, false, statement->location);
            link_place(program, block, &instruction, &instruction.place, stl_is_write(action));
        }
        bool opens_data = action == DO_OPEN_DATA;
        block->uses_pointers |=
            stl_group(action) == GROUP_ADDRESS || (opens_data && operand->pointer);
        block->opens_instance_register |=
            action == DO_SWAP_DATA || (opens_data && operand->area == S7_INSTANCE);
        PUSH(program->arena, block->code, instruction);
        PUSH(program->arena, block->routine.code, decoded);
    }
}

// The order of calls

static void list_callees(const void *graph, uint32_t node, Arena *arena, Numbers *out) {
    const S7Program *program = graph;
    EACH (instruction, program->blocks.items[node]->code)
        if (instruction->callee)
            PUSH(arena, *out, instruction->callee->index);
}

static void refuse_recursion(S7Program *program, S7Block *block, const Components *components) {
    EACH (call, block->code)
        if (call->callee && !block->has_errors &&
            components->of_node[call->callee->index] == components->of_node[block->index])
            s7_reject(program, block, CODE_RECURSION, call->statement->location,
                      "%s comes to call itself here, which ST forbids", block->name->text);
}

void s7_order_calls(S7Program *program) {
    Arena scratch = {0};
    Components components =
        components_start(&scratch, program->blocks.count, program, list_callees);
    for (uint32_t i = 0; i < program->blocks.count; i++)
        components_search(&components, i);
    program->code.count = 0;
    EACH (index, components.found) {
        S7Block *block = program->blocks.items[*index];
        refuse_recursion(program, block, &components);
        if (block->code.count && !block->has_errors)
            PUSH(program->arena, program->code, block);
    }
    arena_free(&scratch);
}
