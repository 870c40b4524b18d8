// A STEP 7 program whose names are resolved, and the stages that work on it. step7.h has the map.
#ifndef FRONTENDS_STEP7_PROGRAM_H
#define FRONTENDS_STEP7_PROGRAM_H

#include "frontends/siemens/declare.h"
#include "frontends/siemens/lower.h"
#include "frontends/step7/places.h"

// What a call gives for one parameter.
typedef struct S7Actual {
    const S7Argument *argument;
    S7Member *formal;
    S7Place place;
    // If it is a variable of type ANY that BLKMOV or FILL gets, where that points.
    S7Place *target;
    // A member of the caller's local data that holds a copy of the actual during the call, because
    // the callee wants a pointer and the actual has no address that it could use.
    S7Member *stand_in;
    bool is_copied; // the callee works on a copy of it, and could tell that from a reference
} S7Actual;

// What the code above a loop brings to its head.
typedef struct S7LoopStart {
    S7Value count, addresses[2];
} S7LoopStart;

typedef struct S7Instruction {
    const S7Statement *statement;
    S7Place place;   // of a call, its instance
    S7Block *callee; // NULL if a number picks it at run time; `place` is then that number
    VECTOR(S7Actual) actuals;
    S7Value *handed; // of a call, or of `L DBLG`: the S7Handed registers before it
    // For each of those that it reads, a variable that holds the same, or NULL; see holders.c.
    const S7Variable **holders;
    const S7LoopStart *loop_start; // if a jump leads back to it
    S7Block *opened;               // the data block that an operand of it names, and so opens
} S7Instruction;

typedef enum S7SystemKind {
    SYSTEM_STANDARD, // a block of the standard
    SYSTEM_LIBRARY,  // a function of library/step7
    SYSTEM_CLOCK,    // a block of library/step7, of which all calls share one instance
    SYSTEM_COPY,     // BLKMOV
    SYSTEM_FILL
} S7SystemKind;

typedef struct S7SystemPin {
    const char *name;
    Section section;
    TypeKind type;       // TYPE_ANY for an ANY
    const char *st_name; // if it has another in ST
} S7SystemPin;

// A block that the CPU or Siemens' library has, and whose behaviour plcc supplies.
typedef struct S7System {
    S7BlockKind kind;
    uint32_t number;
    const char *symbol, *st_name;
    S7SystemKind behaviour;
    S7SystemPin pins[9];
} S7System;

typedef enum S7Width {
    WIDTH_BIT,
    WIDTH_BYTE,
    WIDTH_WORD,
    WIDTH_DOUBLE_WORD,
    WIDTH_COUNT
} S7Width;

// The actions by which an FB reads and writes its own instance at a computed address, and the
// variables that they work on. An action has no parameters.
typedef struct S7OwnAccessors {
    bool is_needed[2][WIDTH_COUNT]; // for reading, and for writing
    const Name *actions[2][WIDTH_COUNT];
    const Name *contents[WIDTH_COUNT];
    const Name *offset, *bit_number;
} S7OwnAccessors;

struct S7Block {
    S7BlockKind kind;
    uint32_t number;
    bool has_number; // otherwise plcc has chosen one that is free
    const char *symbol;
    const Name *name;
    const S7BlockSource *source; // NULL if the input lacks it
    const S7System *system;
    bool is_given;         // the input has it in another language
    const Name *instance;  // of a SYSTEM_CLOCK
    const S7Symbol *entry; // in the symbol table
    SourceLocation location;
    bool has_errors, is_laid_out, is_being_laid_out;

    S7Space space; // a DB's data, a UDT's members, or a code block's variables but for its TEMPs
    S7Space local;
    S7Start *starts;        // of a DB: its actual values
    bool is_passed;         // of a DB: a call gets it as a whole
    uint32_t first_scratch; // where the local data goes on after the TEMPs
    const Name *local_name; // of the global that holds the local data, if one does

    // The rest is of code blocks.
    uint32_t index; // in S7Program.blocks
    S7Member *result;
    VECTOR(S7Instruction) code; // beside routine.code
    StlRoutine routine;
    S7Block *original; // of a copy; see aliasing.c
    VECTOR(S7Block *) copies;
    Map *footprint; // likewise
    uint32_t call_count;
    bool is_type;           // something is declared as an instance of it
    bool is_multi_instance; // some call has its instance inside the caller's
    bool passes_local;      // it gives a callee a pointer to its local data
    VECTOR(S7Actual *) stood_in_for;
    bool uses_pointers, opens_instance_register;
    bool points_to_instance, points_to_local; // it makes a pointer to its own variables
    bool changes_address[2];                  // it leaves AR1 or AR2 changed
    S7Value entry_values[HANDED_COUNT];
    bool has_entry_values;
    uint8_t handed; // the S7Handed registers that it uses as its caller left them, as bits
    const Name *handed_pins[HANDED_COUNT];
    S7OwnAccessors own;
};

typedef VECTOR(S7Block *) S7Blocks;

struct S7Program {
    Reader *reader;
    Arena *arena; // the reader's
    StlDeclarer declarer;
    StlProgram machine;

    S7Blocks blocks;
    S7Blocks code; // those with instructions, each after those that it calls
    Map blocks_by_number, blocks_by_symbol;
    Map symbols_by_name, symbols_by_address;
    const S7Sources *sources;
    uint32_t spare_number; // the last that a block without one was given
    S7Block *open_data[2]; // stand for the DB and DI of a caller that the input lacks

    S7Space areas[S7_FLAGS + 1]; // inputs, outputs and flags
    // If code picks a counter, or a timer, by its number, this stands for the array of them all.
    S7Member *bank_arrays[2];
    S7Space names; // timers, counters, and the symbols that no table has
    // These two are for reading, and for writing.
    bool crosses_areas[2];       // only its pointer tells where some access goes
    bool exposes_data[2];        // some access may go to any data block
    VECTOR(S7Extent) pointed_to; // the inputs, outputs and flags that such pointers start at
    bool is_german, needs_fault_flag, has_warned_of_preset;
    bool lacks_data;                       // a data block that is chosen at run time may be missing
    const Name *accessors[2][WIDTH_COUNT]; // for reading, and for writing
    const Name *fault_name, *call_stand_in, *length_stand_in;
    bool needs_accessor[2][WIDTH_COUNT];

    S7Type *elementary_types[TYPE_KIND_COUNT];
    S7Type *any_type, *pointer_type;
    uint32_t type_depth;
};

static inline bool s7_has_instances(const S7Block *block) {
    return block->kind == S7_FB || block->kind == S7_SFB;
}

static inline bool s7_is_code(const S7Block *block) {
    return block->kind != S7_DB && block->kind != S7_UDT;
}

// Whether nothing tells what it holds or does.
static inline bool s7_is_missing(const S7Block *block) {
    return !block->source && !block->system && !block->is_given;
}

static inline StlInstruction *s7_machine_instruction(const S7Block *block,
                                                     const S7Instruction *instruction) {
    return &block->routine.code.items[instruction - block->code.items];
}

static inline bool s7_is_reached(const S7Block *block, const S7Instruction *instruction) {
    return stl_is_reached(&block->routine.states[instruction - block->code.items]);
}

// program.c. A block with an error keeps its declarations, and gets no body. `block` may be NULL.
void s7_report(S7Program *program, S7Block *block, Severity severity, Code code,
               SourceLocation location, const char *format, ...) PRINTF_LIKE(6);
#define s7_reject(program, block, ...) s7_report(program, block, SEVERITY_ERROR, __VA_ARGS__)
#define s7_warn(program, block, ...) s7_report(program, block, SEVERITY_WARNING, __VA_ARGS__)
// A warning, or an error under --strict.
#define s7_assume(program, block, ...)                                                             \
    s7_report(program, block,                                                                      \
              (program)->reader->diagnostics->is_strict ? SEVERITY_ERROR : SEVERITY_WARNING,       \
              __VA_ARGS__)

// blocks.c

// Makes a block of each source, and learns the symbols.
void s7_gather_blocks(S7Program *program);
// NULL if nothing has named it yet.
S7Block *s7_find_block(const S7Program *program, S7BlockName name);
// The block, which is added as a missing one if need be. `kind` is for a name that tells none.
S7Block *s7_block_named(S7Program *program, S7BlockName name, S7BlockKind kind,
                        SourceLocation location);
// A further copy of an FC, which has yet to be linked.
S7Block *s7_copy_block(S7Program *program, S7Block *original);
// A block without a number or a symbol.
S7Block *s7_add_block(S7Program *program, S7BlockKind kind, const char *stem,
                      SourceLocation location);
const S7Symbol *s7_find_symbol(const S7Program *program, const char *name);
// The symbol of exactly this address, timer or counter, or NULL.
const S7Symbol *s7_symbol_at(const S7Program *program, const S7Operand *operand);
// "FC 10" and so on.
const char *s7_block_text(const S7Program *program, const S7Block *block);
const Name *s7_identifier(const S7Program *program, const char *text);
// Whether the input has a POU, type or global of this name in another language.
bool s7_is_given(const S7Program *program, const Name *name);

// system.c

// Gives a block that the input lacks its pins and its behaviour, if plcc has those.
void s7_supply(S7Program *program, S7Block *block);

// link.c and link_operands.c

// Fills the block's instructions.
void s7_link(S7Program *program, S7Block *block);
// Adds the data blocks that the code names as such, so that no such name is taken for a variable.
void s7_note_data_blocks(S7Program *program, const S7Block *block);
// With `is_argument`, a pointer stands for what it points to rather than for its own bits.
S7Place s7_link_operand(S7Program *program, S7Block *block, const S7Operand *operand,
                        bool is_argument, SourceLocation location);
// The member, which is added if the structure is inferred. Otherwise NULL if there is none.
S7Member *s7_need_member(S7Program *program, S7Type *structure, const char *text,
                         SourceLocation location);
// Makes an inferred type an array that has this index.
void s7_stretch(S7Program *program, S7Type *array, int32_t index);
// The size of what an ANY points to, from the code of its type. It is 0 for an unknown code.
uint32_t s7_any_bits(uint32_t code, uint32_t count);
// The data block that the place is as a whole, or NULL.
S7Block *s7_whole_block(const S7Place *place);
// The inputs, outputs or flags. A peripheral is an input, unless it is written.
const S7Variable *s7_area_variable(S7Program *program, S7Area area, bool is_written);
// Gives each instance DB that the input lacks the type of the FB that it is called with.
void s7_note_instances(S7Program *program, S7Block *block);
// Fills S7Program.code, and reports recursion.
void s7_order_calls(S7Program *program);

// The later stages, in their order. Each has a file of its own.

void s7_part_aliases(S7Program *program);
void s7_follow_pointers(S7Program *program);
void s7_find_walks(S7Block *block);
void s7_infer_types(S7Program *program);
void s7_lay_out_memory(S7Program *program);
void s7_follow_writes(S7Program *program, S7Block *block);
void s7_describe_code(S7Program *program, S7Block *block);
void s7_find_holders(S7Program *program, S7Block *block);
void s7_delay_edges(S7Block *block);
void s7_check_digits(S7Program *program, S7Block *block);

// facts.c

// A set of facts, which is empty at the block's start. At a label, those stay that all ways bring.
typedef struct S7Facts {
    uint64_t *now;
    uint32_t word_count;
    // Changes `now` as the instruction does. In the last round, `now` is final.
    void (*follow)(void *context, uint32_t index, bool is_last_round);
    void *context;
} S7Facts;

void s7_follow_facts(const S7Block *block, S7Facts facts);

// memory.c. Whether BLKMOV copies one variable to another of its type, which needs no addresses.
bool s7_is_plain_copy(const S7Instruction *call);

// cells.c

void s7_cut_cells(S7Program *program);
// "M 4.1", "DBW 2" and so on, in the program's language.
const char *s7_address_text(const S7Program *program, S7Area area, uint32_t offset, uint32_t bits);

// describe.c

StlRegister s7_handed_register(S7Handed which);
// Those of them that the instruction passes to its callee or reads itself, as bits.
unsigned s7_handed_registers(const S7Instruction *instruction);
// The registers whose values an access needs at run time.
StlLive s7_needed_registers(const S7Block *block, const S7Place *place);
// Whether a pointer that may lead anywhere may lead into the FB's own instance.
bool s7_may_be_own(const S7Block *block, const S7Place *place);
StlBank *s7_member_bank(S7Program *program, S7Member *member, bool is_formal);

// initials.c. The constant as a value of an elementary type.
Scalar s7_scalar(Arena *arena, const S7Constant *constant, const Type *type);

// settle.c. Turns a place whose `reach` is filled into the plainest kind that does the same.
void s7_settle(S7Program *program, S7Block *block, S7Place *place);
// The data blocks that a register may name. Empty if it may be any.
S7Blocks s7_candidates(const S7Program *program, Arena *arena, S7Value number);
// The same for a computed access whose offset is fixed, which is then a CASE on the number.
S7Blocks s7_choices(const S7Program *program, Arena *arena, const S7Place *place);

// typing.c

uint32_t s7_constant_bits(const S7Place *place);
void s7_infer_from_constant(S7Program *program, S7Type *type, const S7Constant *constant);
TypeKind s7_constant_type(const S7Place *place);
// The type for a cell that no symbol gives one.
TypeKind s7_voted_type(const S7Space *space, uint32_t offset, uint32_t bits);

// Whether the callee may write the actual, and whether it may read it.
bool s7_writes_actual(const S7Instruction *call, const S7Actual *actual);
bool s7_reads_actual(const S7Instruction *call, const S7Actual *actual);
// Whether the callee gets a pointer that the call has to make.
bool s7_makes_pointer(const S7Instruction *call, const S7Actual *actual);

static inline bool s7_moves_memory(const S7Block *callee) {
    return callee && callee->system &&
           (callee->system->behaviour == SYSTEM_COPY || callee->system->behaviour == SYSTEM_FILL);
}

// The data block that holds the instance of a call. NULL if that is within the caller's own.
static inline const S7Block *s7_instance_block(const S7Instruction *call) {
    const S7Variable *instance = call->callee ? call->place.variable : NULL;
    return instance && instance->space->area == S7_DATA ? instance->space->block : NULL;
}

// The parameter whose address the place is, if the caller has to pass that.
static inline const S7Member *s7_shown_parameter(const S7Place *place) {
    const S7Variable *base = place->kind == PLACE_CONSTANT ? place->value->base : NULL;
    return base && base->member && base->member->shows_address ? base->member : NULL;
}

// What BLKMOV or FILL works on.
static inline const S7Place *s7_region_of(const S7Actual *actual) {
    return actual->target ? actual->target : &actual->place;
}

// Whether only the block's own code can reach this home: it has no address that others could use.
static inline bool s7_is_own(const S7Variable *home) {
    return home->outer || home->space->area == S7_INSTANCE;
}

static inline bool s7_has_accessors(const S7Space *space) {
    return space->is_read_by_address || space->is_written_by_address;
}

// What the accessors know a data block by, or a block's local data.
static inline int16_t s7_number_at_run_time(const S7Space *space) {
    return (int16_t)(space->area == S7_LOCAL ? space->block->index + 1 : space->block->number);
}

static inline S7Width s7_width(uint32_t bits) {
    return bits == 1 ? WIDTH_BIT : (S7Width)(__builtin_ctz(bits) - 2);
}

#endif
