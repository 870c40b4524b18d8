// Makes one instruction of several that work on BOOLs, which is most of what a PLC does. The nine
// instructions of
//
//     valve := (start AND ready AND NOT stop) OR manual;
//
// become one that looks the four variables up in a truth table, and stores the result.
//
// Operands are computed just before their operation, so it is enough to look at the end of the code
// that has been kept so far. While that is a gate, it can still grow.
#include "analysis/run/compiler.h"

#include <string.h>

enum {
    GATE_ROWS = 2 << GATE_FLAGS,
    EXTRA_BIT = 1 << GATE_FLAGS // of a row's number
};

// The truth tables of the first flag, and of the register.
static const uint32_t FIRST_FLAG = 0xAAAAAAAA, EXTRA = 0xFFFF0000;

// Loads and operations that have not been written yet.
typedef struct Formula {
    LogicGate gate;
    uint32_t flags; // how many of the gate's are in use
    Register base, result;
    Value value;
} Formula;

typedef struct Fuser {
    Program *program;
    Arena *arena;
    Workspace *workspace;
    uint32_t kept; // instructions, which overwrite the old ones
    VECTOR(Formula) pending;
} Fuser;

static void keep(Fuser *fuser, Instruction instruction, Value value) {
    fuser->program->code.items[fuser->kept] = instruction;
    fuser->program->values.items[fuser->kept++] = value;
}

static bool is_spare(const Fuser *fuser, Register number) {
    return fuser->workspace->is_spare.items[number];
}

// Flags that are not in use repeat the first, so that there is memory behind them.
static uint32_t add_gate(Fuser *fuser, const Formula *formula) {
    LogicGate gate = formula->gate;
    for (uint32_t i = formula->flags; i < GATE_FLAGS; i++)
        gate.offsets[i] = gate.offsets[0];
    PUSH(fuser->arena, fuser->program->gates, gate);
    return fuser->program->gates.count - 1;
}

static void keep_pending(Fuser *fuser) {
    EACH (formula, fuser->pending) {
        bool is_load = formula->gate.table == FIRST_FLAG;
        keep(fuser,
             (Instruction){is_load ? RUN_LOAD_BOOL : RUN_GATE, 0, formula->result, formula->base,
                           is_load ? formula->gate.offsets[0] : add_gate(fuser, formula)},
             formula->value);
    }
    fuser->pending.count = 0;
}

// The formula that is `depth` from the last, if it computes the register for its only reader.
static Formula *pending_for(const Fuser *fuser, uint32_t depth, Register number) {
    if (fuser->pending.count <= depth || !is_spare(fuser, number))
        return NULL;
    Formula *formula = &fuser->pending.items[fuser->pending.count - 1 - depth];
    return formula->result == number ? formula : NULL;
}

// Operations

// Adds the inputs of `other` to a formula, and gives the table of `other` in the rows of that
// formula. False if they do not fit.
static bool take_inputs(Formula *formula, const Formula *other, uint32_t *table) {
    if (formula->base != other->base || formula->flags + other->flags > GATE_FLAGS ||
        (formula->gate.extra && other->gate.extra))
        return false;
    *table = 0;
    for (uint32_t row = 0; row < GATE_ROWS; row++) {
        uint32_t other_row = (row % EXTRA_BIT) >> formula->flags | (row & EXTRA_BIT);
        *table |= (other->gate.table >> other_row & 1) << row;
    }
    memcpy(formula->gate.offsets + formula->flags, other->gate.offsets,
           other->flags * sizeof(uint32_t));
    formula->flags += other->flags;
    formula->gate.extra |= other->gate.extra;
    return true;
}

// The same for a register that is set by the time that the formula is computed. Before the code has
// run, only a constant's register is not zero.
static bool take_register(const Fuser *fuser, Formula *formula, Register other, uint32_t *table) {
    Scalar value = fuser->program->registers.items[other];
    if (other == REGISTER_ZERO || value.bits) {
        *table = value.bits ? UINT32_MAX : 0;
        return true;
    }
    if (formula->gate.extra)
        return false;
    formula->gate.extra = other;
    *table = EXTRA;
    return true;
}

static uint32_t combine(Opcode opcode, uint32_t a, uint32_t b) {
    if (opcode == RUN_AND)
        return a & b;
    return opcode == RUN_OR ? a | b : a ^ b;
}

static bool fuse_operation(Fuser *fuser, Instruction operation, Value value) {
    bool is_b_last = pending_for(fuser, 0, operation.b);
    Formula *formula = pending_for(fuser, 0, is_b_last ? operation.b : operation.a);
    Register other = is_b_last ? operation.a : operation.b;
    if (!formula)
        return false;
    Formula *before = pending_for(fuser, 1, other);
    uint32_t table;
    if (before && take_inputs(before, formula, &table)) {
        formula = before;
        fuser->pending.count--;
    } else if (!take_register(fuser, formula, other, &table)) {
        return false;
    }
    formula->gate.table = combine(operation.opcode, formula->gate.table, table);
    formula->result = operation.result;
    formula->value = value;
    return true;
}

// Stores and jumps

static bool fuse_store(Fuser *fuser, Instruction store, Value value) {
    const Formula *last = pending_for(fuser, 0, store.result);
    if (!last || last->base != store.a)
        return false;
    Formula formula = POP(fuser->pending);
    keep_pending(fuser);
    bool is_copy = formula.gate.table == FIRST_FLAG;
    keep(fuser,
         (Instruction){is_copy ? RUN_COPY_BOOL : RUN_GATE_STORE, 0, store.b, store.a,
                       is_copy ? formula.gate.offsets[0] : add_gate(fuser, &formula)},
         value);
    return true;
}

static bool fuse_jump(Fuser *fuser, Instruction jump, Value value) {
    if (!pending_for(fuser, 0, jump.a))
        return false;
    Formula formula = POP(fuser->pending);
    keep_pending(fuser);
    uint32_t table = formula.gate.table ^= jump.opcode == RUN_JUMP_UNLESS ? UINT32_MAX : 0;
    Instruction fused = {RUN_GATE_JUMP, 0, formula.gate.offsets[0], formula.base, jump.b};
    if (table == FIRST_FLAG || table == ~FIRST_FLAG)
        fused.opcode = table == FIRST_FLAG ? RUN_JUMP_IF_SET : RUN_JUMP_IF_CLEAR;
    else
        fused.result = add_gate(fuser, &formula);
    keep(fuser, fused, value);
    return true;
}

static bool fuse(Fuser *fuser, Instruction instruction, Value value) {
    switch (instruction.opcode) {
    case RUN_LOAD_BOOL:
        PUSH(&fuser->workspace->scratch, fuser->pending,
             (Formula){{FIRST_FLAG, .offsets = {instruction.b}},
                       1,
                       instruction.a,
                       instruction.result,
                       value});
        return true;
    case RUN_AND:
    case RUN_OR:
    case RUN_XOR:
        return fuse_operation(fuser, instruction, value);
    case RUN_STORE_8:
        return fuse_store(fuser, instruction, value);
    case RUN_JUMP_IF:
    case RUN_JUMP_UNLESS:
        return fuse_jump(fuser, instruction, value);
    default:
        return false;
    }
}

static bool is_jump(Instruction instruction) {
    switch (instruction.opcode) {
    case RUN_JUMP:
    case RUN_JUMP_IF:
    case RUN_JUMP_UNLESS:
    case RUN_JUMP_IF_SET:
    case RUN_JUMP_IF_CLEAR:
    case RUN_GATE_JUMP:
        return true;
    default:
        return false;
    }
}

void program_fuse(Program *program, Arena *arena, Workspace *workspace) {
    uint32_t count = program->code.count;
    uint32_t blocks = program->pou->body.blocks.count;
    bool *is_target = NEW_ARRAY(&workspace->scratch, bool, count);
    uint32_t *new_numbers = NEW_ARRAY(&workspace->scratch, uint32_t, count); // of targets
    for (BlockId id = 0; id < blocks; id++)
        is_target[program->block_starts[id]] = true;
    EACH (instruction, program->code)
        if (is_jump(*instruction))
            is_target[instruction->b] = true;
    Fuser fuser = {program, arena, .workspace = workspace};
    for (uint32_t i = 0; i < count; i++) {
        Instruction instruction = program->code.items[i];
        Value value = program->values.items[i];
        if (is_target[i])
            keep_pending(&fuser);
        new_numbers[i] = fuser.kept;
        if (fuse(&fuser, instruction, value))
            continue;
        keep_pending(&fuser);
        keep(&fuser, instruction, value);
    }
    program->code.count = program->values.count = fuser.kept;
    for (BlockId id = 0; id < blocks; id++)
        program->block_starts[id] = new_numbers[program->block_starts[id]];
    EACH (instruction, program->code)
        if (is_jump(*instruction))
            instruction->b = new_numbers[instruction->b];
}
