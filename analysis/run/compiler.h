// What the files that make register code share.
#ifndef ANALYSIS_RUN_COMPILER_H
#define ANALYSIS_RUN_COMPILER_H

#include "analysis/run/program.h"

// What the bodies that go into one program share: its own, and those that are inlined.
typedef struct Workspace {
    Arena scratch;
    Map constants;         // to their registers
    VECTOR(bool) is_spare; // by register: a BOOL that only one instruction reads
} Workspace;

// Of one body.
typedef struct Compiler {
    Runtime *runtime;
    Program *program;
    Workspace *workspace;
    const Body *body;
    const Semantics *semantics;
    ResultAccess instance;
    Value inlined_call; // in the program's own body; NO_VALUE if this is that body
    Value value;        // being compiled
    const uint32_t *uses;
    ResultAccess *accesses; // by value
    uint32_t *block_starts; // by block, and one for the end
    Numbers jumps;          // the instructions that still hold the id of a block
} Compiler;

static inline ResultAccess access_of(const Compiler *compiler, Value value) {
    return compiler->accesses[value];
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
// Appends the code of a block's body, for the instance that the present quadruple calls.
void compile_inline(Compiler *compiler, const Program *callee, ResultAccess instance);

// compile_call.c

ResultAccess compile_call(Compiler *compiler, const Quad *quad);

// fuse.c

void program_fuse(Program *program, Arena *arena, Workspace *workspace);

#endif
