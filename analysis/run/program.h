// A body compiled to register code, which compile.c makes and execute.c runs.
#ifndef ANALYSIS_RUN_PROGRAM_H
#define ANALYSIS_RUN_PROGRAM_H

#include "analysis/run/parts.h"
#include "ir/departures.h"

typedef enum Opcode {
    RUN_NOTHING, // marks a gap in a table
#define INSTRUCTION(name, ...) RUN_##name,
#include "analysis/run/instructions.def"
#undef INSTRUCTION
} Opcode;

// A register is written by one quadruple, or holds a constant.
typedef uint32_t Register;

enum {
    REGISTER_ZERO,
    REGISTER_INSTANCE,
    REGISTER_FRAME,
    FIRST_FREE_REGISTER
};

typedef struct Instruction {
    uint16_t opcode, detail;
    uint32_t result, a, b;
} Instruction;

typedef struct BaseOffset {
    Register base;
    uint32_t offset;
} BaseOffset;

// How to get at a result. A number is in the register `at.base`. An lvalue is at that
// address, and so is a string or an aggregate, which is copied into the frame when it is loaded.
typedef struct ResultAccess {
    BaseOffset at;
    BaseOffset dimensions; // of an ARRAY[*]
    uint32_t capacity;     // of a string, in characters
    uint8_t bit;           // as in a Cell
    bool is_unchecked;     // it came from a pointer, so it may lie anywhere
    Register pointer;      // that it came from, or REGISTER_ZERO
} ResultAccess;

typedef struct ArrayAccess {
    Dimension dimension;
    Register base;
    bool is_unbounded; // behind a POINTER TO, whose bounds programs commonly make up
} ArrayAccess;

enum {
    GATE_FLAGS = 4
};

// A function of some BOOLs in memory and one in a register, as a truth table. The flags are the
// lowest bits of a row's number, and the register the highest.
typedef struct LogicGate {
    uint32_t table;
    Register extra;
    uint32_t offsets[GATE_FLAGS]; // from the instruction's A
} LogicGate;

typedef struct Call {
    Routine *callee;
    Routine *target;                // the callee, or the override that was last dispatched to
    uint32_t class_tag, class_size; // of the instance that it was dispatched for
    bool is_virtual, is_super;
    bool prepares; // it has no PREPARE of its own
    const Program *caller;
    const Quad *quad;
} Call;

struct Program {
    const Pou *pou;
    Semantics semantics; // by which its body computes
    VECTOR(Instruction) code;
    Numbers values; // the quadruple behind each instruction
    VECTOR(Scalar) registers;
    VECTOR(ArrayAccess) arrays;
    VECTOR(Call) calls;
    VECTOR(LogicGate) gates;
    VECTOR(const Variable *) edge_inputs;
    VECTOR(const Variable *) started; // those of its frame for which something has to run first
    ResultAccess *accesses;           // by value
    uint32_t *block_starts;           // by block
    uint32_t frame_size;
    uint32_t steps; // that the watchdog counts for a call: the instructions before any are fused
    bool is_bound;  // it has an instruction that is; see instructions.def
};

static inline bool type_is_in_memory(const Type *type) {
    return type->class & (CLASS_STRING | CLASS_AGGREGATE);
}

// Fills in the routine's `program` and `is_plain`.
void routine_compile(Runtime *runtime, Routine *routine);

// inspector.c

void inspector_leave_block(const Inspector *inspector, const Program *program, BlockId block);
Scalar inspector_alter(const Inspector *inspector, const Program *program, Scalar value);

// intrinsic.c

// Whether the arguments are of known types, and of the forms that the operator takes.
bool intrinsic_can_run(Runtime *runtime, const Body *body, const Quad *call);
bool intrinsic_run(Runtime *runtime, const Program *program, const Quad *call, Scalar *registers);
// The member of __SYSTEM.TYPE_CLASS, which is `classes`, that a type belongs to.
uint64_t any_class_of(const Type *classes, const Type *type);

#endif
