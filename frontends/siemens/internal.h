// What the files that lower share among themselves.
#ifndef FRONTENDS_SIEMENS_INTERNAL_H
#define FRONTENDS_SIEMENS_INTERNAL_H

#include "frontends/siemens/effects.h"
#include "frontends/siemens/lower.h"

static inline const StlProcessor *stl_processor(const StlLowerer *lowerer) {
    return lowerer->program->processor;
}

static inline StlAction stl_action(const StlLowerer *lowerer) {
    return lowerer->instruction->operation.action;
}

// Whether any of these registers is read after the instruction.
static inline bool stl_needs(const StlLowerer *lowerer, StlLive registers) {
    return (lowerer->after & registers) != 0;
}

static inline const Type *stl_type(const StlLowerer *lowerer, Value value) {
    return lowered_type(lowerer->lowering, value);
}

// NO_VALUE is one too.
static inline bool stl_is_constant(const StlLowerer *lowerer, Value value) {
    return !value || lowered(lowerer->lowering, value)->op == OP_CONSTANT;
}

// Each lowers the instructions of its groups, or some of GROUP_COMPUTE.
void stl_lower_logic(StlLowerer *lowerer);
void stl_lower_zone(StlLowerer *lowerer);
void stl_lower_move(StlLowerer *lowerer);
void stl_lower_transfer(StlLowerer *lowerer);
void stl_lower_address(StlLowerer *lowerer);
void stl_lower_computation(StlLowerer *lowerer);
void stl_lower_bits(StlLowerer *lowerer);
void stl_lower_jump(StlLowerer *lowerer);
void stl_lower_end(StlLowerer *lowerer);
void stl_lower_call(StlLowerer *lowerer);
void stl_drive_bank(StlLowerer *lowerer);

// lower.c

// Ends the IF that sets and resets share, if one is open.
void stl_close_if(StlLowerer *lowerer);

// lower_values.c

// The bits of a constant as the accumulator has them.
uint32_t stl_constant_bits(const StlLowerer *lowerer, Value constant);
// `a OR b` and `a AND b`, where NO_VALUE is FALSE.
Value stl_either(StlLowerer *lowerer, Value a, Value b);
Value stl_both(StlLowerer *lowerer, Value a, Value b);
// Reports an error unless the project's conversions copy the bits of a REAL, as an S7's do.
void stl_require_bit_copies(StlLowerer *lowerer);

// lvalues.c

// Whether it is a variable, or a member of one, with no index.
bool stl_is_fixed(const Body *body, Value lvalue);
// Each of these holds only if that is certain.
bool stl_are_same(const Body *body, Value a, Value b);
bool stl_are_apart(const Body *body, Value a, Value b);
// Whether anything from this quadruple on may write a fixed lvalue.
bool stl_may_change(const Body *body, Value first, Value lvalue);
// A copy of a fixed lvalue, for another use.
Value stl_name_again(StlLowerer *lowerer, Value lvalue);

// lower_comments.c

// Whether the action is a check, a load or a computation.
bool stl_is_part_of_expression(StlAction action);
// For such an instruction, once it has been lowered to the values from `first` on. One without an
// operand, such as `>F`, comments on the operand before it.
void stl_comment_on_operand(StlLowerer *lowerer, Value first);
// Returns `constant`, which now has the comments of `old`.
Value stl_in_place_of(StlLowerer *lowerer, Value old, Value constant);

// lower_logic.c

// Whether the master control relay lets the instruction write; NO_VALUE if it has no say.
Value stl_relay(StlLowerer *lowerer);

// lower_edges.c

// Returns the RLO that it found.
Value stl_lower_edge(StlLowerer *lowerer);
// Before each instruction: makes an edge's store, unless that can wait still longer.
void stl_store_edge(StlLowerer *lowerer);
// Makes that store now. One that waits for a label is made as that is entered.
void stl_finish_edge(StlLowerer *lowerer);

// lower_words.c

// The instruction's operand, whether that is the machine's or the reader's.
Value stl_read(StlLowerer *lowerer);
// Puts a result in accumulator 1. One of 16 bits leaves the high word as it was.
void stl_set_result(StlLowerer *lowerer, Value result);

// lower_status.c

// The codes become those of comparing these; with no `right`, of comparing with zero.
void stl_set_codes(StlLowerer *lowerer, Value left, Value right);
// Sets CC1 to a BOOL, and clears CC0.
void stl_set_code_bit(StlLowerer *lowerer, Value truth);
// Sets OV, and with it OS.
void stl_set_overflow(StlLowerer *lowerer, Value overflow);
// `left op right` as the processor compares.
Value stl_compare(StlLowerer *lowerer, Op op, Value left, Value right);
// Whether the last result stands in this relation to zero.
Value stl_last_result_is(StlLowerer *lowerer, Op relation);
// REGISTER_CC0 or REGISTER_CC1.
Value stl_code(StlLowerer *lowerer, StlRegister which);
Value stl_read_status(StlLowerer *lowerer, StlStatus status);
void stl_write_status_word(StlLowerer *lowerer, Value word);

// lower_registers.c

// Whether the accumulator was last given a value of this type.
bool stl_holds(const StlLowerer *lowerer, unsigned number, TypeKind type);
// As an INT.
Value stl_low_byte(StlLowerer *lowerer, unsigned number);

// The types of the temporaries through which the accumulators pass.
typedef struct StlTypes {
    TypeKind of[ACCU_COUNT];
} StlTypes;

// Types that can hold whatever is `live`.
StlTypes stl_general_types(const StlLowerer *lowerer, StlLive live);
// `string` tells whether the string is open, and `accu_type` counts only for an accumulator.
Value stl_register_value(StlLowerer *lowerer, unsigned index, StringState string,
                         TypeKind accu_type);
void stl_set_register(StlLowerer *lowerer, unsigned index, Value value);
Variable *stl_temporary(StlLowerer *lowerer, unsigned index, TypeKind type);
void stl_store_registers(StlLowerer *lowerer, StlLive which, StringState string, StlTypes types);
void stl_load_registers(StlLowerer *lowerer, StlLive which, StlTypes types);

// lower_labels.c and lower_loops.c

// A jump to a label that has not been reached yet, and what it brought.
typedef struct StlArrival {
    BlockId from;
    StlAccu accus[ACCU_COUNT];
    StlTypes types;
} StlArrival;

struct StlLabel {
    BlockId block;
    VECTOR(StlArrival) arrivals;
    StlTypes types;  // once it is entered
    Value saved_rlo; // if the only jump here is a JNB: what that found
    // The lvalues of a LOOP that keeps its count in a variable. The counter takes the place of
    // accumulator 1's temporary. It is that variable if it can be, and otherwise one of its own.
    Value keeper, counter;
    bool is_for;
    Value first; // the first quadruple of the loop's body, after the transfer
};

StlLabel *stl_label(StlLowerer *lowerer, uint32_t index);
// The registers that reach a label through temporaries: the live ones whose value is not known.
StlLive stl_passed_to(StlLowerer *lowerer, uint32_t index);
// Starts the block of the instruction's label, which the code before it may fall into.
void stl_enter_label(StlLowerer *lowerer);
// Gives the registers what the temporaries hold for this label.
void stl_take_passed(StlLowerer *lowerer, uint32_t index);
// Stores the address and DB registers that this label needs, before a branch. They are the same on
// all its ways, and often still for the next jumps, so one store serves many.
void stl_store_pointers(StlLowerer *lowerer, uint32_t target);
// Jumps to the instruction's target if the condition holds, and goes on otherwise.
void stl_jump_if(StlLowerer *lowerer, Value condition, StringState string);

// Enters the instruction's label if that heads a LOOP that counts in a variable.
bool stl_enter_loop(StlLowerer *lowerer, StringState string);
void stl_lower_loop(StlLowerer *lowerer);
// If a loop counts in accumulator 1, this stores the count in its temporary before the jump back
// tests it. The loop can then be written as a REPEAT. Returns whether it did.
bool stl_store_count(StlLowerer *lowerer);

// lower_calls.c

// The pin of the routine itself through which the register passes, or NULL.
Variable *stl_own_register_pin(const StlLowerer *lowerer, unsigned index, Section section);

// lower_timers.c

// The state for a check, or the value for a load.
Value stl_read_bank(StlLowerer *lowerer);
// Brings up to date the timers that the routine may read before it has run them.
void stl_update_timers(StlLowerer *lowerer);
// Whether the instruction only leaves its arguments for the call of a later one.
bool stl_drive_waits(const StlLowerer *lowerer);

#endif
