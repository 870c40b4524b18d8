// Compiles a call. Inputs go into the instance or the callee's frame, and outputs come back
// afterwards.
#include "analysis/run/compiler.h"

enum {
    MOST_INLINED_QUADS = 160 // enough for the standard's timers and counters
};

typedef struct Calling {
    Compiler *compiler;
    ResultAccess instance;
    Register frame; // the callee's
} Calling;

static ResultAccess pin_access(const Calling *calling, const Variable *pin) {
    return access_of_slot(calling->compiler, pin, calling->instance, calling->frame);
}

static void store_constant(Compiler *compiler, BaseOffset *at, uint64_t bits) {
    emit_store(compiler, (ResultAccess){.at = *at}, type_basic(TYPE_ULINT),
               access_in(constant_register(compiler, bits)));
    at->offset += sizeof bits;
}

// Tells an ARRAY[*] the bounds of its argument, which may be such an array itself.
static void pass_dimensions(Compiler *compiler, BaseOffset to, const Type *pin, Value argument) {
    BaseOffset from = access_of(compiler, argument).dimensions;
    const Type *type = type_of(compiler, argument);
    for (; type_is_open_array(pin) && type->kind == TYPE_ARRAY; from.offset += sizeof(Dimension)) {
        if (type->range) {
            Dimension dimension = layout_dimension(&compiler->runtime->layout, type);
            store_constant(compiler, &to, (uint64_t)dimension.low);
            store_constant(compiler, &to, dimension.count);
            store_constant(compiler, &to, dimension.stride);
        } else {
            emit_check(compiler, (ResultAccess){.at = from, .is_unchecked = true},
                       sizeof(Dimension));
            emit_copy(compiler, to, from, sizeof(Dimension));
            to.offset += sizeof(Dimension);
        }
        pin = type_resolve(pin->base);
        type = type_resolve(type->base);
    }
}

// A bit has no address, so an in-out gets a copy of it. The access of the OP_ARGUMENT `link` says
// where that copy is.
static void pass_reference(const Calling *calling, Value link) {
    Compiler *compiler = calling->compiler;
    const Quad *quad = body_quad(compiler->body, link);
    const Type *type = type_resolve(quad->variable->type);
    ResultAccess argument = access_of(compiler, quad->a);
    if (argument.bit) {
        ResultAccess copy = compiler->accesses[link] = access_in_frame(compiler, type, 0);
        emit_store(compiler, copy, type, emit_load(compiler, argument, type));
        argument = copy;
    }
    ResultAccess pin = pin_access(calling, quad->variable);
    emit_store(compiler, pin, type_basic(TYPE_UDINT),
               access_in(emit_address(compiler, argument.at)));
    pin.at.offset += REFERENCE_BYTES;
    pass_dimensions(compiler, pin.at, type, quad->a);
}

// Where the value of a pin is, which VAR_CONFIG may have moved.
static ResultAccess pin_value_access(const Calling *calling, const Variable *pin) {
    ResultAccess access = pin_access(calling, pin);
    if (!variable_is_by_reference(&calling->compiler->runtime->layout, pin))
        return access;
    return (ResultAccess){.at = emit_load(calling->compiler, access, type_basic(TYPE_UDINT)).at,
                          .is_unchecked = true};
}

static bool is_any_input(const Variable *pin) {
    return pin->type->kind == TYPE_POINTER && pin->type->style == POINTER_ANY;
}

// The pin gets a description of its own, so that it outlasts the caller's frame.
static void pass_description(const Calling *calling, const Variable *pin, Value argument) {
    Compiler *compiler = calling->compiler;
    const Quad *quad = body_quad(compiler->body, argument);
    const Type *word = type_basic(TYPE_UDINT);
    ResultAccess description = access_moved(pin_access(calling, pin), POINTER_BYTES);
    emit_store(compiler, pin_access(calling, pin), word,
               access_in(emit_address(compiler, description.at)));
    if (quad->op != OP_ADDRESS) {
        emit_store(
            compiler, description, pin->type->base,
            (ResultAccess){.at.base = register_of(compiler, argument), .is_unchecked = true});
        return;
    }
    const Type *type = type_of(compiler, quad->a);
    const Type *classes = pin->type->base->members.variables.items[0]->type;
    Register fields[] = {
        constant_register(compiler, any_class_of(classes, type)), register_of(compiler, argument),
        constant_register(compiler, layout_type(&compiler->runtime->layout, type).size)};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        emit_store(compiler, access_moved(description, i * sizeof(uint32_t)), word,
                   access_in(fields[i]));
}

static void pass_input(const Calling *calling, Value link) {
    Compiler *compiler = calling->compiler;
    const Quad *quad = body_quad(compiler->body, link);
    const Variable *pin = quad->variable;
    if (pin->section == SECTION_IN_OUT || type_is_open_array(pin->type))
        pass_reference(calling, link);
    else if (is_any_input(pin))
        pass_description(calling, pin, quad->a);
    else if (pin->section != SECTION_OUTPUT)
        emit_store(compiler, pin_value_access(calling, pin), type_resolve(pin->type),
                   access_of(compiler, quad->a));
}

static void fetch_output(const Calling *calling, Value link) {
    Compiler *compiler = calling->compiler;
    const Quad *quad = body_quad(compiler->body, link);
    const Variable *pin = quad->variable;
    ResultAccess target = access_of(compiler, quad->a);
    bool was_copied = pin->section == SECTION_IN_OUT && target.bit;
    if (!was_copied && (pin->section != SECTION_OUTPUT || type_is_open_array(pin->type)))
        return;
    ResultAccess source = was_copied ? access_of(compiler, link) : pin_value_access(calling, pin);
    ResultAccess value = emit_load(compiler, source, type_resolve(pin->type));
    compiler->workspace->is_spare.items[value.at.base] = type_resolve(pin->type)->kind == TYPE_BOOL;
    emit_store(compiler, target, type_of(compiler, quad->a), value);
}

// Whether the argument has its pin's form, which one of an opaque type need not.
static bool argument_fits(const Compiler *compiler, Value link) {
    const Quad *quad = body_quad(compiler->body, link);
    if (!quad->variable)
        return false;
    const Type *pin = type_resolve(quad->variable->type);
    const Type *argument = type_of(compiler, quad->a);
    if (is_any_input(quad->variable) && argument->kind == TYPE_POINTER &&
        (type_is_generic(argument->base) || type_is_open_array(argument->base)))
        return false;
    bool is_derived = pin->kind == TYPE_INSTANCE && argument->kind == TYPE_INSTANCE &&
                      quad->variable->section != SECTION_OUTPUT &&
                      pou_derives_from(argument->pou, pin->pou);
    bool is_open = type_is_open_array(pin) && argument->kind == TYPE_ARRAY;
    bool is_number = argument->kind == TYPE_ENUMERATION && type_is(pin, CLASS_WHOLE) &&
                     pin->bits == argument->bits && quad->variable->section == SECTION_IN_OUT;
    return pin->kind != TYPE_ANY &&
           (type_same(pin, argument) || is_derived || is_open || is_number);
}

// A callee that does nothing can do without the arguments that do not fit.
static bool can_call(const Compiler *compiler, const Quad *call) {
    const Pou *unit = pou_unit(call->callee);
    const Variable *result = call->type->kind == TYPE_VOID ? NULL : call->callee->result;
    if (call->type->kind == TYPE_ANY || (result && is_retyped(call, result->type)))
        return false;
    if (unit->is_stub || compiler->runtime->routines[call->callee->id].is_skipped)
        return true;
    for (Value link = call->b; link; link = body_quad(compiler->body, link)->b)
        if (!argument_fits(compiler, link))
            return false;
    return !pou_is_opaque(unit);
}

static uint32_t add_call(Compiler *compiler, const Quad *quad) {
    Routine *callee = runtime_routine(compiler->runtime, quad->callee);
    const Quad *instance = body_quad(compiler->body, quad->a);
    bool is_member = quad->callee->owner != NULL;
    // Behind a pointer, as THIS, or with an inherited method, the instance may be of a type that
    // extends the callee's. The callee is then looked up when the code runs.
    bool is_indirect =
        access_of(compiler, quad->a).is_unchecked ||
        (is_member && (instance->op == OP_THIS || instance->type->pou != pou_unit(quad->callee)));
    Call call = {.callee = callee,
                 .target = callee,
                 .is_super = quad->flags & QUAD_SUPER,
                 .caller = compiler->program,
                 .quad = quad,
                 .prepares = callee->pins_size == 0};
    call.is_virtual = is_indirect && !call.is_super;
    PUSH(&compiler->runtime->arena, compiler->program->calls, call);
    return compiler->program->calls.count - 1;
}

static bool is_small_leaf(const Pou *pou) {
    if (pou->owner || pou->kind == POU_FUNCTION || pou->has_errors || pou->chart || pou->is_stub ||
        pou_is_opaque(pou) || pou->body.quads.count > MOST_INLINED_QUADS)
        return false;
    EACH (quad, pou->body.quads)
        if (quad->op == OP_CALL)
            return false;
    return true;
}

// Calling a small block, such as an edge detector, takes longer than its body does.
static bool can_inline(Runtime *runtime, const Call *call) {
    Routine *callee = call->callee;
    if (runtime->inspector || call->is_virtual || call->is_super || !is_small_leaf(callee->pou))
        return false;
    if (!callee->program)
        routine_compile(runtime, callee);
    return callee->is_plain && !callee->program->is_bound;
}

// A hook reads the arguments from their registers.
static void keep_arguments(Compiler *compiler, const Quad *call) {
    for (Value link = call->b; link; link = body_quad(compiler->body, link)->b)
        compiler->workspace->is_spare
            .items[register_of(compiler, body_quad(compiler->body, link)->a)] = false;
}

ResultAccess compile_call(Compiler *compiler, const Quad *quad) {
    const Pou *callee = quad->callee;
    if (callee->intrinsic && intrinsic_can_run(compiler->runtime, compiler->body, quad)) {
        emit(compiler, (Instruction){.opcode = RUN_INTRINSIC});
        return access_in(new_register(compiler));
    }
    if (!can_call(compiler, quad)) {
        emit(compiler, (Instruction){.opcode = RUN_OPAQUE});
        return (ResultAccess){0};
    }
    uint32_t call = add_call(compiler, quad);
    Calling calling = {compiler, access_of(compiler, quad->a), REGISTER_ZERO};
    if (quad->a)
        calling.instance =
            emit_check(compiler, calling.instance,
                       layout_type(&compiler->runtime->layout, pou_unit(callee)->type).size);
    bool is_inlined =
        quad->a && can_inline(compiler->runtime, &compiler->program->calls.items[call]);
    Register instance = is_inlined ? REGISTER_ZERO : emit_address(compiler, calling.instance.at);
    if (!is_inlined)
        keep_arguments(compiler, quad);
    if (!compiler->program->calls.items[call].prepares)
        calling.frame = emit_value(compiler, RUN_PREPARE, 0, instance, call);
    for (Value link = quad->b; link; link = body_quad(compiler->body, link)->b)
        if (argument_fits(compiler, link))
            pass_input(&calling, link);
    if (is_inlined)
        compile_inline(compiler, compiler->program->calls.items[call].callee->program,
                       calling.instance);
    else
        emit(compiler, (Instruction){.opcode = RUN_CALL, .a = instance, .b = call});
    for (Value link = quad->b; link; link = body_quad(compiler->body, link)->b)
        if (argument_fits(compiler, link))
            fetch_output(&calling, link);
    if (quad->type->kind == TYPE_VOID)
        return (ResultAccess){0};
    return emit_load(compiler, pin_access(&calling, callee->result),
                     type_resolve(callee->result->type));
}
