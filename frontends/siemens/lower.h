// Lowers routines to quadruples. This is what a reader gives for that, and what it may use.
//
// Between labels a register is simply the value that was last put in it. Where paths meet, and
// around calls that may not run, the registers that are still needed pass through temporaries.
#ifndef FRONTENDS_SIEMENS_LOWER_H
#define FRONTENDS_SIEMENS_LOWER_H

#include "frontends/check/lowering.h"
#include "frontends/siemens/banks.h"

// In all registers, NO_VALUE is zero.

// An instruction on 16 bits leaves the high word alone, so that word may come from an older value.
typedef struct StlAccu {
    Value value; // of any width
    Value upper; // if given, its high word goes above `value`; otherwise zeros do
} StlAccu;

// The RLO is `finished OR group`: the earlier groups of ANDs, and the open one. So a logic string
// becomes one sum of products.
typedef struct StlLogic {
    Value finished, group;
    Value first;     // whether the next check starts a string; only for STRING_EITHER
    Value lingering; // the OR bit, in place of `finished`, while StlState.or_is_apart
} StlLogic;

// The condition codes.
typedef struct StlCodes {
    Value left, right; // if `left` is given, they are those of comparing these
    Value unordered;   // unless this holds; `left` is then zero
    Value cc0, cc1;    // without `left` they are these
} StlCodes;

typedef struct StlRegisters {
    StlAccu accus[ACCU_COUNT];
    StlLogic logic;
    StlCodes codes;
    Value overflow, stored_overflow, br, sta, ar1, ar2, db, di;
    Value in_temporary[REGISTER_COUNT]; // what each one's temporary is known to hold
} StlRegisters;

// The store of an FP or FN that is still to be made, if `lvalue` is given.
typedef struct StlEdge {
    Value lvalue, rlo;
    uint32_t store_at; // as in its instruction
    SourceLocation location;
} StlEdge;

// What the latest TAR1 or TAR2 stored in a variable, if `lvalue` is given.
typedef struct StlSaving {
    Value lvalue, pointer;
    Value next;     // the first quadruple after the store
    uint32_t index; // of the instruction
} StlSaving;

typedef struct StlLabel StlLabel;
typedef struct StlCalling StlCalling;

typedef struct StlLowerer {
    Lowering *lowering;
    Builder *builder;
    const StlProgram *program;
    const StlRoutine *routine;
    void *context;                     // the reader's
    uint32_t index;                    // of the instruction that is being lowered
    const StlInstruction *instruction; // NULL before the first
    const StlState *state;
    StlLive after;
    uint32_t latest_label; // its instruction; a value from before that may not be at hand

    // The rest is the machine's own.
    StlRegisters registers;
    Variable *temporaries[REGISTER_COUNT][TYPE_VOID];
    Variable *spare[TYPE_VOID];
    StlLabel **labels;   // by instruction
    StlLogic *brackets;  // by instruction: what an opening one saved
    Map zones;           // the index of a zone's opening, from 1, to whether the zone is on
    StlCalling *calling; // during a call
    Argument drive[5];   // of the call that instructions on one timer or counter share
    uint32_t drive_count;
    BlockId after_if; // while sets and resets share one IF; else NO_BLOCK
    StlEdge edge;
    StlSaving saving;
    uint32_t preamble;  // of the label after this run of comments
    bool has_segments;  // more than one
    bool has_gap;       // an empty line is due
    Numbers operands;   // those of the expression's latest instruction that had any
    StlAction previous; // the latest action that was not layout
} StlLowerer;

// The hooks that take a lowerer are about its instruction.
struct StlReader {
    Value (*read)(StlLowerer *lowerer);              // the operand, of any elementary type
    void (*write)(StlLowerer *lowerer, Value value); // which it converts with stl_as
    Value (*plain_lvalue)(StlLowerer *lowerer);      // the variable that is exactly it, or NO_VALUE
    // Emits the call. The machine has dealt with a condition. See stl_register_arguments.
    void (*call)(StlLowerer *lowerer);
    void (*other)(StlLowerer *lowerer); // GROUP_OTHER, and a jump that is indexed
    void (*enter)(StlLowerer *lowerer); // before the first instruction
    const char *(*text)(const StlLowerer *lowerer, uint32_t index); // for comments

    // These may be NULL.
    // The lvalue of the timer or counter. Otherwise that is stl_bank_lvalue.
    Value (*bank_instance)(StlLowerer *lowerer);
    void (*before_call)(StlLowerer *lowerer); // outside the IF of a conditional one
    // The value of a register that is among the instruction's `held`.
    Value (*recall)(StlLowerer *lowerer, StlRegister which);
    // The one type of a routine's accumulators. Otherwise each has the type of what it carries.
    TypeKind (*accu_type)(const StlRoutine *routine);
    // Otherwise the error is reported at the instruction's location.
    void (*complain)(const StlRoutine *routine, uint32_t index, Code code, const char *text);
};

void stl_lower_routine(Lowering *lowering, const StlProgram *program, const StlRoutine *routine,
                       void *context);
// A lowerer with no routine, for code that a reader makes up.
StlLowerer stl_lowerer(Lowering *lowering, const StlProgram *program, void *context);

// lower_values.c

// How many bits of an accumulator a value of this type fills. A TIME fills 32, and a DATE 16.
uint32_t stl_width(const Type *type);
// BOOL, BYTE, WORD or DWORD: the smallest that has so many bits.
TypeKind stl_bit_string(uint32_t bits);
Value stl_integer(StlLowerer *lowerer, TypeKind type, int64_t value);
// The same bits as another type, cut or extended with zeros. A REAL stands for its pattern, a TIME
// and a TOD for their milliseconds, and a DATE for the days since 1990.
Value stl_as(StlLowerer *lowerer, Value value, TypeKind kind);
// `value op number`, where a shift's number is an INT and any other has the value's type.
Value stl_apply(StlLowerer *lowerer, Op op, Value value, int64_t number);
// Whether any of the mask's bits is set.
Value stl_test_bits(StlLowerer *lowerer, Value bits, uint32_t mask);
Value stl_select(StlLowerer *lowerer, Value condition, Value if_false, Value if_true);
// Calls a function of the library with the values that follow, up to NO_VALUE.
#define STL_CALL(lowerer, name, ...)                                                               \
    stl_call_function(lowerer, name, (const Value[]){__VA_ARGS__, NO_VALUE})
Value stl_call_function(StlLowerer *lowerer, const char *name, const Value *values);
Argument stl_input(StlLowerer *lowerer, const char *pin, Value value);
void stl_call_instance(StlLowerer *lowerer, Value instance, const Argument *arguments,
                       uint32_t count);
// Calls a function that nothing defines.
void stl_call_undefined(StlLowerer *lowerer, const char *name, const Argument *arguments,
                        uint32_t count);
Value stl_global(StlLowerer *lowerer, const Name *name);
Value stl_member(StlLowerer *lowerer, Value lvalue, const char *name);
Value stl_output(StlLowerer *lowerer, Value instance, const char *pin);
// One for each elementary type, for a value that is read straight after it is written.
Variable *stl_spare_temporary(StlLowerer *lowerer, TypeKind type);

// A CASE with one arm for each key. Open it, enter and fill each arm in turn, and close it. Arm
// number `count` is the ELSE.
typedef struct StlCases {
    const Edge *edges;
    BlockId join;
} StlCases;

StlCases stl_open_cases(StlLowerer *lowerer, Value selector, const uint32_t *keys, uint32_t count);
// The same, where arm i takes the values from `keys[i]` to `lasts[i]`.
StlCases stl_open_ranges(StlLowerer *lowerer, Value selector, const uint32_t *keys,
                         const uint32_t *lasts, uint32_t count);
void stl_enter_case(StlLowerer *lowerer, StlCases cases, uint32_t number);
void stl_close_cases(StlLowerer *lowerer, StlCases cases);

// lower_parts.c

// A variable, and the bits of memory that it holds.
typedef struct StlPart {
    BitSpan span;
    Value lvalue;
} StlPart;

// The parts are in ascending order, and may reach beyond the span. Bits that none has read as 0.
Value stl_read_parts(StlLowerer *lowerer, BitSpan span, const StlPart *parts, uint32_t count);
void stl_write_parts(StlLowerer *lowerer, BitSpan span, const StlPart *parts, uint32_t count,
                     Value value);
// The bits `part` of a value that holds the bits `whole`.
Value stl_extract(StlLowerer *lowerer, Value value, BitSpan whole, BitSpan part);
// `bits`, with those of the mask set to `truth`.
Value stl_with_bit(StlLowerer *lowerer, Value bits, Value mask, Value truth);
// A word or double word of so many bits.
Value stl_join_halves(StlLowerer *lowerer, Value high, Value low, uint32_t bits);

// lower_registers.c

Value stl_accu(StlLowerer *lowerer, unsigned number, TypeKind type); // from 0
Value stl_rlo(StlLowerer *lowerer);
// Ends the logic string. The RLO stays as it is, or becomes `value` if that is given.
void stl_end_string(StlLowerer *lowerer, Value value);
// Any register but an accumulator. AR1 and AR2 are DWORDs, and DB and DI are INTs.
Value stl_register(StlLowerer *lowerer, StlRegister which);
// The same as it was computed, even if a temporary has it by now, so that it can be taken apart.
Value stl_register_expression(StlLowerer *lowerer, StlRegister which);
void stl_put_register(StlLowerer *lowerer, StlRegister which, Value value);

// lower_labels.c

// Ends the block with a jump to an instruction that is a target.
void stl_go_to(StlLowerer *lowerer, uint32_t index, StringState string);

// lower_timers.c

Value stl_bank_lvalue(StlLowerer *lowerer, const StlBank *bank);
// The time left, or the count, of the instruction's timer or counter; as BCD if `is_coded`.
Value stl_bank_value(StlLowerer *lowerer, bool is_coded);

// lower_calls.c. For each callee, the hook `call` uses the first of these before lower_call, and
// the second after it.

typedef VECTOR(Argument) StlArguments;

// Appends those for the callee's register pins. The vector grows in the lowering's `scratch`.
void stl_register_arguments(StlLowerer *lowerer, const StlRoutine *callee, StlArguments *arguments);
// `instance` is NO_VALUE for a function.
void stl_take_register_results(StlLowerer *lowerer, const StlRoutine *callee, Value instance);

#endif
