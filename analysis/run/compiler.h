// What the files that make register code share.
#ifndef ANALYSIS_RUN_COMPILER_H
#define ANALYSIS_RUN_COMPILER_H

#include "analysis/run/program.h"

typedef struct Compiler {
    Runtime *runtime;
    Program *program;
    const Body *body;
    Arena scratch;
    Value value; // being compiled
    const uint32_t *uses;
    Map constants; // to their registers
} Compiler;

static inline ResultAccess access_of(const Compiler *compiler, Value value) {
    return compiler->program->accesses[value];
}

static inline Register register_of(const Compiler *compiler, Value value) {
    return access_of(compiler, value).at.base;
}

static inline const Type *type_of(const Compiler *compiler, Value value) {
    return body_quad(compiler->body, value)->type;
}

static inline ResultAccess access_in(Register base) {
    return (ResultAccess){.at.base = base};
}

// Whether a use has given a type to what is declared without one, and so has no room for it.
static inline bool is_retyped(const Quad *use, const Type *declared) {
    return type_is_generic(declared) && !type_same(use->type, declared);
}

// compile.c

Register new_register(Compiler *compiler);
Register constant_register(Compiler *compiler, uint64_t bits);
void emit(Compiler *compiler, Instruction instruction);
// Emits an instruction whose result is a new register.
Register emit_value(Compiler *compiler, Opcode opcode, unsigned detail, uint32_t a, uint32_t b);
// Room in the frame for one value.
ResultAccess access_in_frame(Compiler *compiler, const Type *type, uint32_t capacity);
// An offset too large for any variable stays too large, so that the check on it fails.
ResultAccess access_moved(ResultAccess access, uint64_t distance);
// Checks that `size` bytes are there, if the access came from a pointer. The pointer itself is
// checked too, since `p[100]` of a null one would land in some other variable.
ResultAccess emit_check(Compiler *compiler, ResultAccess access, uint32_t size);
Register emit_address(Compiler *compiler, BaseOffset address);
void emit_copy(Compiler *compiler, BaseOffset to, BaseOffset from, uint32_t size);
void emit_store(Compiler *compiler, ResultAccess lvalue, const Type *type, ResultAccess value);
ResultAccess emit_load(Compiler *compiler, ResultAccess lvalue, const Type *type);
// Where a variable's own bytes are, given those of its structure or instance and of the frame.
ResultAccess access_of_slot(Compiler *compiler, const Variable *variable, ResultAccess whole,
                            Register frame);

// compile_call.c

ResultAccess compile_call(Compiler *compiler, const Quad *quad);

#endif
