// What an instruction of a Siemens statement list does, whatever its mnemonic.
#ifndef FRONTENDS_SIEMENS_ACTIONS_H
#define FRONTENDS_SIEMENS_ACTIONS_H

#include "ir/listing.h"

// Sets of the processor's registers.
typedef enum StlRegister {
    REGISTER_ACCU1 = 1 << 0, // the low words of the four accumulators
    REGISTER_ACCU2 = 1 << 1,
    REGISTER_HIGH1 = 1 << 4, // and their high words
    REGISTER_HIGH2 = 1 << 5,
    REGISTER_RLO = 1 << 8,   // the result of the logic operation
    REGISTER_FIRST = 1 << 9, // the next check starts a logic string
    REGISTER_OR = 1 << 10,   // a finished AND group was true
    REGISTER_CC0 = 1 << 11,  // condition code: the last result was negative
    REGISTER_CC1 = 1 << 12,  // it was positive
    REGISTER_OV = 1 << 13,   // it overflowed
    REGISTER_OS = 1 << 14,   // some result has overflowed
    // Only an S7 has the rest.
    REGISTER_BR = 1 << 15,  // the binary result, which diagrams show as ENO
    REGISTER_STA = 1 << 16, // the bit that was last read or written; only `L STW` shows it
    REGISTER_AR1 = 1 << 17, // the address registers
    REGISTER_AR2 = 1 << 18,
    REGISTER_DB = 1 << 19, // the numbers of the open data blocks
    REGISTER_DI = 1 << 20,

    REGISTERS_ACCU1 = REGISTER_ACCU1 | REGISTER_HIGH1,
    REGISTERS_OPERANDS = REGISTER_ACCU1 | REGISTER_ACCU2,
    REGISTERS_LOW_WORDS = 0x0F,
    REGISTERS_HIGH_WORDS = 0xF0,
    REGISTERS_ACCUS = REGISTERS_LOW_WORDS | REGISTERS_HIGH_WORDS,
    REGISTERS_STRING = REGISTER_FIRST | REGISTER_OR,
    REGISTERS_LOGIC = REGISTER_RLO | REGISTERS_STRING,
    REGISTERS_CC = REGISTER_CC0 | REGISTER_CC1,
    REGISTERS_CODES = REGISTERS_CC | REGISTER_OV,
    REGISTERS_OVERFLOW = REGISTER_OV | REGISTER_OS,
    REGISTERS_STATUS = REGISTERS_LOGIC | REGISTERS_CODES | REGISTER_OS | REGISTER_BR | REGISTER_STA,
    REGISTERS_ADDRESS = REGISTER_AR1 | REGISTER_AR2,
    REGISTERS_DATA = REGISTER_DB | REGISTER_DI,
    REGISTERS_POINTING = REGISTERS_ADDRESS | REGISTERS_DATA,
    // Those that a call and a return carry along.
    REGISTERS_CARRIED = REGISTERS_ACCUS | REGISTER_RLO | REGISTERS_CODES | REGISTER_BR
} StlRegister;

enum {
    ACCU_COUNT = 4,
    REGISTER_COUNT = 21
};

// Actions that the stages treat alike.
typedef enum StlGroup {
    GROUP_LAYOUT,   // only shapes the listing
    GROUP_CHECK,    // builds the RLO
    GROUP_BIT,      // writes a bit
    GROUP_BANK,     // drives a timer or a counter
    GROUP_MOVE,     // fills the accumulators, or moves them among themselves
    GROUP_TRANSFER, // stores accumulator 1
    GROUP_COMPUTE,  // works on the accumulators
    GROUP_ADDRESS,  // works on the address registers, or swaps the data blocks
    GROUP_ZONE,     // of the master control relay
    GROUP_JUMP,
    GROUP_CALL,
    GROUP_END, // leaves the block
    GROUP_OTHER
} StlGroup;

typedef enum StlAction {
#define ACTION(action, ...) DO_##action,
#include "frontends/siemens/actions.def"
#undef ACTION
    STL_ACTION_COUNT
} StlAction;

typedef struct StlActionInfo {
    const char *name;
    StlGroup group;
    ListingAction listed_as;
    ListingClass class;
    uint32_t reads, writes; // StlRegisters
} StlActionInfo;

extern const StlActionInfo stl_actions[STL_ACTION_COUNT];

static inline StlGroup stl_group(StlAction action) {
    return stl_actions[action].group;
}

static inline bool stl_is_jump(StlAction action) {
    return stl_group(action) == GROUP_JUMP;
}

static inline bool stl_is_call(StlAction action) {
    return stl_group(action) == GROUP_CALL;
}

static inline bool stl_is_layout(StlAction action) {
    return stl_group(action) == GROUP_LAYOUT;
}

// Whether it may change its operand.
static inline bool stl_is_write(StlAction action) {
    StlGroup group = stl_group(action);
    return group == GROUP_BIT || group == GROUP_BANK || group == GROUP_TRANSFER ||
           action == DO_EDGE || action == DO_TRANSFER_ADDRESS;
}

// Whether it starts a timer, or sets a counter, with the value in accumulator 1.
static inline bool stl_takes_preset(StlAction action) {
    return stl_actions[action].listed_as == LISTING_START;
}

// What `S` and `R` do if their operand turns out to be a timer or a counter. Others do the same.
static inline StlAction stl_action_on_bank(StlAction action) {
    if (action == DO_SET)
        return DO_PRESET;
    return action == DO_RESET ? DO_CLEAR : action;
}

// A table of mnemonics maps each one to this. `XN` is {DO_CHECK_NOT, OP_XOR}, and `+I` is
// {DO_COMPUTE, OP_ADD, TYPE_INT}.
typedef struct StlOperation {
    StlAction action;
    Op op;
    TypeKind type;  // what it takes the accumulators for: TYPE_INT, TYPE_DINT or TYPE_REAL
    uint8_t number; // of its address register: 1 or 2
} StlOperation;

// Operands that are part of the processor.
typedef enum StlStatus {
    STATUS_NONE,
    STATUS_BR,
    STATUS_OV,
    STATUS_OS,
    STATUS_UNORDERED, // this and the next six test the last result
    STATUS_ZERO,
    STATUS_NOT_ZERO,
    STATUS_POSITIVE,
    STATUS_NEGATIVE,
    STATUS_NOT_NEGATIVE,
    STATUS_NOT_POSITIVE,
    STATUS_WORD,      // L STW and T STW
    STATUS_AR2,       // LAR1 AR2 and TAR1 AR2
    STATUS_DB_NUMBER, // the reader's hook reads this and the rest
    STATUS_DI_NUMBER,
    STATUS_DB_LENGTH,
    STATUS_DI_LENGTH,
    STATUS_COUNT
} StlStatus;

// How the status says that the last result compares with zero, or OP_NOTHING.
Op stl_status_relation(StlStatus status);

static inline bool stl_status_tests_codes(StlStatus status) {
    return status == STATUS_UNORDERED || stl_status_relation(status) != OP_NOTHING;
}

#endif
