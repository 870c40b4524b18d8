// Runs register code: the faults that stop a scan, the rarer instructions, calls, and last the
// inner loop, which calls and is called by them.
#include "analysis/run/program.h"
#include "ir/arithmetic.h"
#include "ir/evaluate.h"
#include "ir/text.h"
#include "support/limits.h"

#include <inttypes.h>
#include <string.h>

// Keeps a long or rare instruction out of the inner loop, whose own state then fits in registers.
#define OUT_OF_LINE [[gnu::noinline]]

enum {
    GENERAL_STEPS = 16 // what the watchdog counts for an instruction that works from the quadruple
};

// Faults. Each function records why the scan stops, and then returns false.

bool runtime_halt(Runtime *runtime, StopKind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    runtime->stop = (Stop){.kind = kind};
    runtime->stop.text = arena_format_list(&runtime->texts, format, arguments);
    va_end(arguments);
    return false;
}

static bool runtime_halt_at_opaque(Runtime *runtime, const Pou *pou) {
    return runtime_halt(runtime, STOP_OPAQUE, "%s cannot be run, as the input does not define it",
                        pou_unit(pou)->name->text);
}

// Returns true if the semantics take the first element instead.
OUT_OF_LINE static bool execute_bad_index(Runtime *runtime, const Dimension *dimension,
                                          int64_t index) {
    return runtime->project->semantics.bad_index_takes_first ||
           runtime_halt(runtime, STOP_FAULT, "index %" PRId64 " is outside %" PRId64 "..%" PRId64,
                        index, dimension->low,
                        (int64_t)((uint64_t)dimension->low + dimension->count - 1));
}

OUT_OF_LINE static bool execute_bad_address(Runtime *runtime, uint64_t base) {
    return runtime_halt(runtime, STOP_FAULT,
                        base < NULL_GAP ? "a pointer, reference or in-out leads nowhere"
                                        : "a pointer leads outside the memory");
}

OUT_OF_LINE static bool execute_watchdog(Runtime *runtime) {
    return runtime_halt(runtime, STOP_WATCHDOG,
                        "the watchdog ended a scan of over %" PRId64 " steps", runtime->watchdog);
}

OUT_OF_LINE static bool execute_opaque(Runtime *runtime, const Program *program, const Quad *quad) {
    const Body *body = &program->pou->body;
    if (quad_has_variable(quad) && variable_needs_library(runtime, quad->variable))
        return runtime_halt(
            runtime, STOP_OPAQUE,
            "'%s' cannot be used, as its declaration needs what the input does not define",
            quad->variable->name->text);
    const Type *types[] = {quad->type, body_quad(body, quad->a)->type,
                           body_quad(body, quad->b)->type};
    const Pou *missing = quad->op == OP_CALL && pou_is_opaque(quad->callee) ? quad->callee : NULL;
    for (size_t i = 0; i < COUNT_OF(types) && !missing; i++)
        if (types[i]->kind == TYPE_INSTANCE && pou_is_opaque(types[i]->pou))
            missing = types[i]->pou;
    if (!missing)
        return runtime_halt(runtime, STOP_OPAQUE,
                            quad->op == OP_SWITCH
                                ? "this CASE has a label that the input does not define"
                                : "this uses a value whose type is not known");
    return runtime_halt_at_opaque(runtime, missing);
}

// Instructions that work from the quadruple

OUT_OF_LINE static bool execute_string_copy(Runtime *runtime, uint64_t to, uint64_t from,
                                            uint32_t unit, uint32_t capacity) {
    arena_reset(&runtime->scratch);
    const Text *text = memory_get_text(runtime, &runtime->scratch, from, unit, capacity);
    runtime->steps_left -= GENERAL_STEPS + text->length;
    return memory_put_text(runtime, to, unit, capacity, text) || execute_bad_address(runtime, to);
}

static uint64_t address_value(const Scalar *registers, BaseOffset address) {
    return registers[address.base].bits + address.offset;
}

// An aggregate stands for its address, which is all that SEL and MUX need.
static Operand operand_of(Runtime *runtime, const Program *program, Value value,
                          const Scalar *registers) {
    const Type *type = body_quad(&program->pou->body, value)->type;
    const ResultAccess *access = &program->accesses[value];
    Operand operand = {type, {.bits = address_value(registers, access->at)}};
    if (type->class == CLASS_STRING) {
        operand.value.text = memory_get_text(runtime, &runtime->scratch, operand.value.bits,
                                             type_unit_bytes(type), access->capacity);
        runtime->steps_left -= operand.value.text->length;
    }
    return operand;
}

static bool compute(Runtime *runtime, const Program *program, const Quad *quad,
                    const Scalar *registers, Scalar *result) {
    Operand few[4];
    VECTOR(Operand) operands = {0};
    uint32_t count = 0;
    for (Operands each = operands_of(&program->pou->body, quad); each.value; operands_next(&each)) {
        Operand operand = operand_of(runtime, program, each.value, registers);
        if (quad->op == OP_MULTIPLEX)
            PUSH(&runtime->scratch, operands, operand);
        else
            few[count] = operand;
        count++;
    }
    Evaluator evaluator = {&program->semantics, &runtime->scratch};
    const Operand *all = operands.items ? operands.items : few;
    Fault fault = evaluate(&evaluator, quad->op, quad->type, all, count, result);
    if (fault == FAULT_SELECTOR)
        return runtime_halt(runtime, STOP_FAULT, "MUX has no input number %" PRId64,
                            registers[program->accesses[quad->a].at.base].integer);
    return fault == FAULT_NONE || runtime_halt(runtime, STOP_FAULT, "division by zero");
}

// Dimension `number`, from 1, of the array that is operand `a`.
static bool find_dimension(Runtime *runtime, const Program *program, const Quad *quad,
                           const Scalar *registers, int64_t number, Dimension *dimension) {
    const Type *type = body_quad(&program->pou->body, quad->a)->type;
    uint64_t address = address_value(registers, program->accesses[quad->a].dimensions);
    int64_t rest = number;
    for (; rest > 1 && type->kind == TYPE_ARRAY; rest--, address += sizeof(Dimension))
        type = type_resolve(type->base);
    if (rest != 1 || type->kind != TYPE_ARRAY)
        return runtime_halt(runtime, STOP_FAULT, "the array has no dimension %" PRId64, number);
    if (type->range)
        *dimension = layout_dimension(&runtime->layout, type);
    else if (memory_holds(runtime, address, sizeof(Dimension)))
        memcpy(dimension, runtime->memory + address, sizeof(Dimension));
    else
        return execute_bad_address(runtime, address);
    return true;
}

// The bounds of any array, and the size and elements of an ARRAY[*].
static bool measure(Runtime *runtime, const Program *program, const Quad *quad,
                    const Scalar *registers, Scalar *result) {
    Scalar second = registers[program->accesses[quad->b].at.base];
    bool is_bound = quad->op == OP_LOWER_BOUND || quad->op == OP_UPPER_BOUND;
    Dimension dimension = {0};
    if (!find_dimension(runtime, program, quad, registers, is_bound ? second.integer : 1,
                        &dimension))
        return false;
    uint64_t low = (uint64_t)dimension.low;
    if (quad->op != OP_INDEX) {
        uint64_t bound = quad->op == OP_LOWER_BOUND ? low : low + dimension.count - 1;
        Scalar value = {.bits = is_bound ? bound : dimension.count * dimension.stride};
        *result = type_wrap(quad->type, value);
        return true;
    }
    result->bits = address_value(registers, program->accesses[quad->a].at);
    if (second.bits - low >= dimension.count)
        return execute_bad_index(runtime, &dimension, second.integer);
    result->bits += (second.bits - low) * dimension.stride;
    return true;
}

OUT_OF_LINE static bool execute_general(Runtime *runtime, const Program *program, const Quad *quad,
                                        Scalar *registers) {
    const ResultAccess *access = &program->accesses[quad - program->pou->body.quads.items];
    runtime->steps_left -= GENERAL_STEPS;
    if (quad->op != OP_CONSTANT && quad_form(quad) != FORM_PURE)
        return measure(runtime, program, quad, registers, &registers[access->at.base]);
    if (quad->type->class == CLASS_STRING || quad->op == OP_MULTIPLEX ||
        body_quad(&program->pou->body, quad->a)->type->class == CLASS_STRING)
        arena_reset(&runtime->scratch);
    Scalar result = quad->constant;
    if (quad->op != OP_CONSTANT && !compute(runtime, program, quad, registers, &result))
        return false;
    if (quad->type->class == CLASS_STRING)
        memory_put_text(runtime, address_value(registers, access->at), type_unit_bytes(quad->type),
                        access->capacity, result.text);
    else
        registers[access->at.base] = result;
    return true;
}

static bool is_labelled(Operand selector, const Range *label) {
    Scalar value = selector.value;
    Scalar low = label->low.value;
    Scalar high = label->high.value;
    if (selector.type->class == CLASS_STRING)
        return text_compare(low.text, value.text) <= 0 && text_compare(value.text, high.text) <= 0;
    if (selector.type->class == CLASS_REAL)
        return low.real <= value.real && value.real <= high.real;
    if (low.bits == high.bits)
        return value.bits == low.bits;
    return type_is_signed(selector.type)
               ? low.integer <= value.integer && value.integer <= high.integer
               : low.bits <= value.bits && value.bits <= high.bits;
}

// Returns the number of the instruction to go on with.
OUT_OF_LINE static uint32_t execute_switch(Runtime *runtime, const Program *program, BlockId block,
                                           const Scalar *registers) {
    const Body *body = &program->pou->body;
    const Block *from = body_block(body, block);
    Value value = block_exit(body, from)->a;
    if (body_quad(body, value)->type->class == CLASS_STRING)
        arena_reset(&runtime->scratch);
    Operand selector = operand_of(runtime, program, value, registers);
    const Edge *edge = from->edges;
    for (; edge->label_count; edge++)
        for (uint32_t i = 0; i < edge->label_count; i++)
            if (is_labelled(selector, &edge->labels[i]))
                return program->block_starts[edge->target];
    return program->block_starts[edge->target];
}

// Calls: frames, fresh VAR_TEMPs, edge inputs and the dispatch of methods

static bool execute(Runtime *runtime, Program *program, Scalar *registers);

bool memory_reserve(Runtime *runtime, uint64_t size) {
    if (size <= runtime->capacity)
        return true;
    if (size > RUNTIME_MEMORY_LIMIT)
        return runtime_halt(runtime, STOP_LIMIT, "the variables need more than the limit of 1 GiB");
    uint32_t capacity = (uint32_t)(size + size / 8 + 4096);
    runtime->memory = memory_resize(runtime->memory, capacity);
    memset(runtime->memory + runtime->capacity, 0, capacity - runtime->capacity);
    runtime->capacity = capacity;
    return true;
}

// Initialises the POU's variables that lie in `size` bytes at `start`. The result is a copy to use
// next time, or NULL if the values depend on where the frame or instance is.
static const uint8_t *initialise_area(Runtime *runtime, const Pou *pou, Bases bases, uint32_t start,
                                      uint32_t size) {
    memset(runtime->memory + start, 0, size);
    runtime->has_relative_initial = false;
    EACH (variable, pou->scope.variables)
        if (variable_is_block_temp(*variable) ||
            runtime->layout.slots[(*variable)->id].counts_from == SLOT_IN_FRAME)
            initialise_variable(runtime, *variable, bases);
    if (runtime->has_relative_initial)
        return NULL;
    return arena_copy(&runtime->arena, runtime->memory + start, size);
}

static void refresh(Runtime *runtime, const Pou *pou, uint32_t instance, uint32_t start,
                    uint32_t size, const uint8_t **fresh) {
    runtime->steps_left -= size / 16;
    if (*fresh)
        memcpy(runtime->memory + start, *fresh, size);
    else
        *fresh = initialise_area(runtime, pou, (Bases){instance, runtime->top}, start, size);
}

static bool compile_routine(Runtime *runtime, Routine *routine) {
    const Pou *pou = routine->pou;
    if (pou_is_opaque(pou_unit(pou)) && !routine->is_skipped && !pou_unit(pou)->is_stub)
        return runtime_halt_at_opaque(runtime, pou);
    if (pou->has_errors || pou->chart)
        return runtime_halt(runtime, STOP_OPAQUE, "%s cannot be run, as it has errors",
                            pou->name->text);
    routine_compile(runtime, routine);
    return true;
}

bool routine_reserve(Runtime *runtime, Routine *routine) {
    return (routine->program || compile_routine(runtime, routine)) &&
           memory_reserve(runtime, (uint64_t)runtime->top + routine->program->frame_size);
}

bool routine_prepare(Runtime *runtime, Routine *routine, uint32_t instance) {
    if (!routine_reserve(runtime, routine))
        return false;
    if (routine->variables_size)
        refresh(runtime, routine->pou, instance, runtime->top, routine->variables_size,
                &routine->fresh_frame);
    return true;
}

static inline bool run(Runtime *runtime, Routine *routine, uint32_t instance) {
    Program *program = routine->program;
    Scalar *registers = program->registers.items;
    registers[REGISTER_INSTANCE].bits = instance;
    registers[REGISTER_FRAME].bits = runtime->top;
    runtime->top += program->frame_size;
    runtime->depth++;
    routine->calls_active++;
    routine->unit->unit_calls_active++;
    bool is_done = execute(runtime, program, registers);
    routine->unit->unit_calls_active--;
    routine->calls_active--;
    runtime->depth--;
    runtime->top -= program->frame_size;
    return is_done;
}

// While the body runs, an edge input shows the edge. Afterwards it shows its level again.
static void swap_edge_inputs(Runtime *runtime, const Program *program, uint32_t instance,
                             bool is_entering) {
    EACH (input, program->edge_inputs) {
        Cell cell = cell_of_variable(runtime, *input, (Bases){instance, runtime->top});
        uint8_t *level = runtime->memory + cell.address;
        uint8_t *was_active = runtime->memory + runtime_edge_memory(cell).address;
        bool is_falling = (*input)->flags & VARIABLE_FALLING_EDGE;
        bool is_active = (*level != 0) != is_falling;
        *level = is_entering ? is_active && !*was_active : *was_active != is_falling;
        if (is_entering)
            *was_active = is_active;
    }
}

// A body starts with fresh VAR_TEMPs, and so does an action that the body did not call.
static bool run_fresh(Runtime *runtime, Routine *routine, uint32_t instance, bool is_super) {
    Routine *unit = routine->unit;
    if (unit->temporaries_size && (unit == routine || !unit->unit_calls_active))
        refresh(runtime, unit->pou, instance, unit->temporaries, unit->temporaries_size,
                &unit->fresh_temporaries);
    if (routine->program->started.count && !frame_start(runtime, routine, instance))
        return false;
    if (is_super || !routine->program->edge_inputs.count)
        return run(runtime, routine, instance);
    swap_edge_inputs(runtime, routine->program, instance, true);
    bool is_done = run(runtime, routine, instance);
    swap_edge_inputs(runtime, routine->program, instance, false);
    return is_done;
}

// Through an interface, a routine can be entered again for another instance.
static bool run_again(Runtime *runtime, Routine *routine, uint32_t instance, bool is_super) {
    Arena saved = {0};
    Program *program = routine->program;
    size_t size = program->registers.count * sizeof(Scalar);
    const void *registers = arena_copy(&saved, program->registers.items, size);
    const void *temporaries =
        arena_copy(&saved, runtime->memory + routine->temporaries, routine->temporaries_size);
    bool is_done = run_fresh(runtime, routine, instance, is_super);
    memcpy(program->registers.items, registers, size);
    memcpy(runtime->memory + routine->temporaries, temporaries, routine->temporaries_size);
    arena_free(&saved);
    return is_done;
}

static inline bool count_call(Runtime *runtime, const Routine *routine) {
    if (runtime->depth >= LIMIT_NESTING)
        return runtime_halt(runtime, STOP_LIMIT, "calls nest deeper than the limit of %d",
                            LIMIT_NESTING);
    return (runtime->steps_left -= routine->program->steps) >= 0 || execute_watchdog(runtime);
}

bool routine_call(Runtime *runtime, Routine *routine, uint32_t instance, bool is_super) {
    if (!count_call(runtime, routine))
        return false;
    return routine->calls_active ? run_again(runtime, routine, instance, is_super)
                                 : run_fresh(runtime, routine, instance, is_super);
}

static const Pou *override_in(const Pou *class, const Pou *callee) {
    if (!callee->owner)
        return class;
    return callee->kind == POU_SETTER ? pou_find_setter(class, callee->name)
                                      : pou_find_member(class, callee->name);
}

static bool find_override(Runtime *runtime, Call *call, uint32_t tag) {
    const Pou *callee = call->callee->pou;
    const Pou *class =
        tag - 1 < runtime->project->pou_count ? runtime->routines[tag - 1].pou : NULL;
    if (!class || class->owner || !pou_derives_from(class, pou_unit(callee)))
        return runtime_halt(runtime, STOP_FAULT, "a pointer does not lead to an instance of %s",
                            pou_unit(callee)->name->text);
    const Pou *found = override_in(class, callee);
    Routine *target = found ? runtime_routine(runtime, found) : NULL;
    if (!target || target->pins_size != call->callee->pins_size ||
        pou_unit(found)->kind == POU_INTERFACE)
        return runtime_halt(runtime, STOP_OPAQUE, "%s has no %s that fits this call",
                            class->name->text, callee->name->text);
    call->target = target;
    call->class_tag = tag;
    call->class_size = layout_type(&runtime->layout, class->type).size;
    return true;
}

static bool dispatch(Runtime *runtime, Call *call, uint32_t instance) {
    uint32_t tag;
    memcpy(&tag, runtime->memory + instance, sizeof tag);
    if ((!tag || tag != call->class_tag) && !find_override(runtime, call, tag))
        return false;
    return memory_holds(runtime, instance, call->class_size) ||
           execute_bad_address(runtime, instance);
}

OUT_OF_LINE static bool call_prepare(Runtime *runtime, Call *call, uint32_t instance) {
    return (!call->is_virtual || dispatch(runtime, call, instance)) &&
           routine_prepare(runtime, call->target, instance);
}

OUT_OF_LINE static bool call_run(Runtime *runtime, Call *call, uint32_t instance) {
    Routine *routine = call->target;
    if (routine->is_plain && !call->is_virtual && !routine->calls_active)
        return count_call(runtime, routine) && run(runtime, routine, instance);
    if (call->prepares && !call_prepare(runtime, call, instance))
        return false;
    if (!call->target->hook)
        return routine_call(runtime, call->target, instance, call->is_super);
    routine_run_hook(runtime, call->target, instance, call->caller, call->quad);
    return true;
}

// The inner loop. Each instruction jumps straight to the next one's code.

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "loads and stores use the host's order");

static const Quad *quad_at(const Program *program, const Instruction *at) {
    return body_quad(&program->pou->body, program->values.items[at - program->code.items]);
}

static inline bool index_array(Runtime *runtime, const ArrayAccess *array, const Scalar *registers,
                               Scalar index, Scalar *address) {
    uint64_t position = index.bits - (uint64_t)array->dimension.low;
    address->bits = registers[array->base].bits;
    if (position >= array->dimension.count && !array->is_unbounded)
        return execute_bad_index(runtime, &array->dimension, index.integer);
    address->bits += position * array->dimension.stride;
    return true;
}

static inline uint8_t gate_value(const LogicGate *gate, const uint8_t *flags,
                                 const Scalar *registers) {
    static_assert(GATE_FLAGS == 4);
    unsigned row = (flags[gate->offsets[0]] != 0) + 2U * (flags[gate->offsets[1]] != 0) +
                   4U * (flags[gate->offsets[2]] != 0) + 8U * (flags[gate->offsets[3]] != 0) +
                   16U * (registers[gate->extra].bits != 0);
    return gate->table >> row & 1;
}

// The innermost call is the first to get here, and its quadruple is the one to report.
static bool stopped(Runtime *runtime, const Program *program, const Instruction *at) {
    if (!runtime->stop.quad) {
        runtime->stop.pou = program->pou;
        runtime->stop.quad = quad_at(program, at);
    }
    return false;
}

#define R registers[at->result]
#define A registers[at->a]
#define B registers[at->b]
#define LOAD(Type) (*(Type *)memcpy(&(Type){0}, memory + A.bits + at->b, sizeof(Type)))
#define STORE(Type, value) memcpy(memory + A.bits + at->b, &(Type){(Type)(value)}, sizeof(Type))
#define GATE(number) gate_value(&program->gates.items[number], memory + A.bits, registers)
#define GO_TO(index) goto *handlers[(at = code + (index))->opcode]
#define CHECKED(succeeds)                                                                          \
    if (!(succeeds))                                                                               \
    return stopped(runtime, program, at)
// A call may move the memory, to make room for its frame.
#define CALLING(succeeds)                                                                          \
    CHECKED(succeeds);                                                                             \
    memory = runtime->memory
// What a zero divisor does is up to the semantics.
#define DIVIDING(divisor, division)                                                                \
    if ((divisor) == 0)                                                                            \
        goto do_GENERAL;                                                                           \
    division

static bool execute(Runtime *runtime, Program *program, Scalar *registers) {
    static const void *const handlers[] = {
#define INSTRUCTION(name, ...) [RUN_##name] = &&do_##name,
#include "analysis/run/instructions.def"
#undef INSTRUCTION
    };
    const Instruction *const code = program->code.items;
    const Instruction *at;
    uint8_t *memory = runtime->memory;
    GO_TO(0);
#define INSTRUCTION(name, ...)                                                                     \
    do_##name : __VA_ARGS__;                                                                       \
    goto *handlers[(++at)->opcode];
#include "analysis/run/instructions.def"
#undef INSTRUCTION
}
