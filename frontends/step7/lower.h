// Lowers the operands and calls of STEP 7 code. frontends/siemens lowers the rest.
#ifndef FRONTENDS_STEP7_LOWER_H
#define FRONTENDS_STEP7_LOWER_H

#include "frontends/siemens/lower.h"
#include "frontends/step7/program.h"

// The context of a lowerer.
typedef struct S7Job {
    S7Program *program;
    S7Block *block;
    Variable *position; // the counter of the loops that copy, once there is one
} S7Job;

typedef struct S7AccessorJob {
    S7Job job;
    S7Space *space;
    bool is_write;
} S7AccessorJob;

extern const StlReader s7_reader;

// For BodySyntax: `data` is an S7Job, or an S7AccessorJob.
void s7_lower_block(Lowering *lowering, const void *data);
void s7_lower_accessor(Lowering *lowering, const void *data);

// The rest is shared by the files that lower.

static inline const S7Job *s7_job(const StlLowerer *lowerer) {
    return lowerer->context;
}

static inline const S7Instruction *s7_instruction(const StlLowerer *lowerer) {
    return &s7_job(lowerer)->block->code.items[lowerer->index];
}

static inline Arena *s7_scratch(const StlLowerer *lowerer) {
    return lowerer->lowering->scratch;
}

// lower.c

// A register's value: the constant if it is known to be one, and else what the machine holds.
Value s7_handed_value(StlLowerer *lowerer, S7Handed which, S7Value known);

// lower_places.c

Value s7_lvalue(StlLowerer *lowerer, const S7Variable *variable);
Value s7_read_extent(StlLowerer *lowerer, S7Extent extent);
void s7_write_extent(StlLowerer *lowerer, S7Extent extent, Value value);
Value s7_read(StlLowerer *lowerer, const S7Place *place);
void s7_write(StlLowerer *lowerer, const S7Place *place, Value value);
// The variable that is exactly the place, or NO_VALUE.
Value s7_plain_lvalue(StlLowerer *lowerer, const S7Place *place);
Value s7_bank_lvalue(StlLowerer *lowerer, const S7Place *place);
// Stores the bits of a value in an lvalue of any elementary type.
void s7_store(StlLowerer *lowerer, Value lvalue, Value value);

// lower_pointers.c

// `value + number`, written as a difference if the number is negative.
Value s7_plus(StlLowerer *lowerer, Value value, int64_t number);
// A CASE on a data block's number, with an arm for each of these.
StlCases s7_open_blocks(StlLowerer *lowerer, Value number, S7Block *const *blocks, uint32_t count);
// The bits of a PLACE_ELEMENT, within the element that its pointer picks. If it covers several
// elements, this is one of them: the first, or one so many `further` on.
S7Extent s7_element_extent(StlLowerer *lowerer, const S7Place *place, uint32_t further);

// An address that is known only at run time.
typedef struct S7Target {
    const S7Variable *own; // the home that it lies in, if s7_is_own holds of that
    bool may_be_own;       // it lies in the FB's instance if its area is DI
    Value area, data;      // a BYTE and an INT
    Value address;         // a DWORD, of which the low 19 bits count
    Value plus;            // a DINT: so many bytes further on. NO_VALUE for none
    uint32_t plus_bits;
} S7Target;

S7Target s7_target_in(StlLowerer *lowerer, const S7Variable *home, Value address);
S7Target s7_target_of(StlLowerer *lowerer, const S7Place *place);
// Where a pointer with an area leads, if `data` is the number of its data block.
S7Target s7_target_of_pointer(StlLowerer *lowerer, Value pointer, Value data);
// Each reads, or writes `value` if that is given.
Value s7_access_target(StlLowerer *lowerer, S7Target target, uint32_t bits, Value value);
Value s7_access_computed(StlLowerer *lowerer, const S7Place *place, Value value);

// lower_accessors.c

// A CASE over the bytes of a home. It reads the one at `offset` into `content`, or writes it.
void s7_access_byte(StlLowerer *lowerer, const S7Variable *home, Value offset, Variable *content,
                    bool is_write);

// lower_copies.c

// Copies bytes, and starts `from` again whenever it runs out.
void s7_copy(StlLowerer *lowerer, S7Extent to, S7Extent from);
// BLKMOV and FILL.
void s7_move_memory(StlLowerer *lowerer, const S7Instruction *call);

// lower_calls.c

void s7_lower_call(StlLowerer *lowerer);

#endif
