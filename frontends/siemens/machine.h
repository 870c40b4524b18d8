// The processor that Siemens statement lists run on. frontends/step5 and frontends/step7 read the
// text, decide what each operand is, and leave the registers to this folder.
//
// 1. A reader describes each block as a routine of instructions (actions.h, and this file)
//      processors.c         how the S5s and S7s differ
//      formats.c            BCD, timers' presets and the S5's floats (formats.h)
// 2. The machine analyses them
//      flow.c               forwards: logic strings, brackets and zones
//      effects.c            which registers an instruction reads and writes (effects.h)
//      liveness.c           backwards: the registers that pass labels and calls
//      pins.c               the pins through which they pass calls
//      cells.c              cuts overlapping addresses into cells, one for each variable (cells.h)
//      banks.c              chooses the block for each timer and counter (banks.h)
//      updates.c            finds where a timer is called only so that it notices the time
//    The reader then declares POUs and variables, with declare.c and declare_tasks.c (declare.h)
//      uses.c               what an instruction does to its operand, for lists (uses.h)
// 3. It lowers them to quadruples, and asks the reader for the operands (lower.h)
//      lower.c              goes through the instructions, with their comments; it calls
//      lower_logic.c          for logic strings and the master control relay, with lower_edges.c
//      lower_words.c          for loads, transfers and the address registers
//      lower_numbers.c        for arithmetic, comparisons and conversions
//      lower_bits.c           for word logic and shifts
//      lower_jumps.c          for jumps and ends, with lower_labels.c and lower_loops.c
//      lower_timers.c         for timers and counters
//      lower_calls.c          for the registers around a call
//    All use lower_registers.c, lower_status.c and lower_values.c. lower_parts.c reads and writes
//    bits that are not one variable, lvalues.c tells which variables may overlap, and
//    lower_comments.c ties a comment to its operand.
#ifndef FRONTENDS_SIEMENS_MACHINE_H
#define FRONTENDS_SIEMENS_MACHINE_H

#include "frontends/reader.h"
#include "frontends/siemens/actions.h"

typedef struct StlProcessor {
    uint8_t accu_count; // with four, arithmetic refills accumulator 2 from 3, and 3 from 4
    // Otherwise its floats are the S5's KG, which has neither an infinity nor a NaN.
    bool has_ieee_reals;
    // A division by zero and a NaN set both condition codes. The codes of a quotient are those of
    // its true value, even if that does not fit.
    bool has_unordered_results;
    bool logic_clears_overflow;       // comparisons, word logic and shifts do
    bool calls_clear_stored_overflow; // as does the end of a block
    bool or_needs_string;             // a bare O does nothing unless a logic string is open
    bool shows_string;                // `L STW` includes the first check, STA and the OR bit
    bool bcd_may_overflow;            // a number with too many digits is left as it is, and sets OV
    bool stopped_timers_keep_time;    // rather than being cleared
    const char *from_bcd[2], *to_bcd[2]; // the library's functions, for 16 and for 32 bits
} StlProcessor;

// The small S5s are those up to the 115U.
extern const StlProcessor stl_s5_small, stl_s5_large, stl_s7_300, stl_s7_400;

// A set of StlRegisters. The bits above those are for variables that a reader wants followed too,
// and that outlast the routine.
typedef uint64_t StlLive;
#define STL_LIVE_VARIABLE(number) (UINT64_C(1) << (REGISTER_COUNT + (number)))
#define STL_LIVE_REGISTERS (STL_LIVE_VARIABLE(0) - 1)

typedef struct StlBank StlBank;
typedef struct StlRoutine StlRoutine;
typedef struct StlReader StlReader;
typedef VECTOR(StlBank *) StlBanks;
typedef VECTOR(StlRoutine *) StlRoutines;

// What the machine needs to know of one instruction. A reader keeps its own operand at the same
// index.
typedef struct StlInstruction {
    StlOperation operation;
    bool has_operand;     // the reader's hooks get it, unless it is a `status` or a `bank`
    uint8_t operand_bits; // 1, 8, 16 or 32
    bool is_constant;     // the operand is, and its bits are `amount`
    bool is_duration;     // that constant is written as a timer's preset
    bool is_indexed;      // its timer, counter, callee or target is chosen at run time
    bool is_plumbing;     // the reader has used what it computes, so it is never in vain
    uint32_t amount;      // also a segment's number
    StlStatus status;
    uint32_t target;   // of a jump. A list of jumps lies between the instruction and its target
    uint32_t store_at; // of an FP or FN, if not 0: nothing needs its memory bit before this label
    StlLive also_reads, also_writes; // what the operand needs or sets: `DB10.DBW 4` sets DB
    // Address and DB registers that it reads, but whose values the reader has in variables.
    StlLive held;
    // The DB register holds this number afterwards, if it is not 0. `also_writes` must say so too.
    uint16_t opens;
    StlBank *bank;         // the timer or counter that it names
    StlRoutines callees;   // several if the call chooses at run time
    StlBanks passed_banks; // among a call's arguments
    const char *label, *comment;
    SourceLocation location;
} StlInstruction;

// Whether the master control relay is heeded, as a set: both, if it depends on the way taken.
typedef enum StlRelay {
    RELAY_IGNORED = 1 << 0,
    RELAY_HEEDED = 1 << 1
} StlRelay;

// What holds just before an instruction.
typedef struct StlState {
    StlLive live;     // what is still to be read
    uint32_t bracket; // the index, from 1, of the instruction that opened the innermost bracket
    uint32_t zone;    // likewise for the zones of the master control relay
    uint32_t first_jumper, last_jumper; // if it is a target
    uint8_t string;                     // a StringState
    uint8_t relay;                      // StlRelays
    bool has_or;                        // the OR bit may be set
    bool or_is_apart;                   // and the RLO be FALSE all the same, as after a NOT
    bool is_target;                     // of a jump
    bool is_in_loop;
    bool joins_next; // the next instruction on this timer or counter can share its call
} StlState;

// A block of code as one POU.
struct StlRoutine {
    const Name *name;            // for diagnostics
    VECTOR(StlInstruction) code; // ends with DO_END; empty if there is none to see
    StlState *states;            // by instruction
    bool is_program;             // the operating system calls it
    bool is_foreign;             // it may change any register that a return carries
    bool is_called;              // if not, what it leaves for its callers is guessed
    bool is_function;            // stl_declare_register_pins finds this
    void *owner;                 // the reader's own routine

    StlLive changes;           // what it may write
    StlLive live_in, live_out; // what it needs from its callers, and they from it
    StlRoutines callers;
    bool heeds_zones; // it or a callee does
    bool is_stale;    // its liveness must be found again
    StlBanks updates; // the timers that it calls first, so that they notice the time
};

typedef struct StlProgram {
    Project *project;
    const StlProcessor *processor;
    const StlReader *reader;  // see lower.h
    StlRoutines routines;     // each after those that it calls
    StlBanks banks;           // see banks.h
    bool has_coded_banks;     // all timers and counters take operation codes
    const char *segment_word; // for headings; NULL is "Network"
} StlProgram;

static inline bool stl_is_reached(const StlState *state) {
    return state->string != STRING_UNREACHED;
}

static inline bool stl_has_operand(const StlInstruction *instruction) {
    return instruction->has_operand || instruction->status != STATUS_NONE;
}

// TYPE_INT, TYPE_DINT or TYPE_REAL: what the instruction takes the accumulators for.
static inline TypeKind stl_number_type(const StlInstruction *instruction) {
    bool adds_long =
        instruction->operation.action == DO_ADD_CONSTANT && instruction->operand_bits == 32;
    return adds_long ? TYPE_DINT : instruction->operation.type;
}

// flow.c

// The instructions that may follow one: `first` to `last`, and the next if `falls_through`.
typedef struct StlSuccessors {
    uint32_t first, last;
    bool jumps, falls_through;
} StlSuccessors;

StlSuccessors stl_successors(const StlRoutine *routine, uint32_t index);
// Whether a logic string is open after an instruction with this state.
StringState stl_string_after(const StlInstruction *instruction, const StlState *state);
// Whether no jump from outside leads to an instruction after `first`, up to `last`.
bool stl_is_closed(const StlRoutine *routine, uint32_t first, uint32_t last);
// Whether the only jump to this instruction is a LOOP, and the only way into that loop is from
// above.
bool stl_heads_loop(const StlRoutine *routine, uint32_t head);
// Fills the states with all but liveness. If the code has no meaning, this reports why and returns
// false, and no instruction counts as reached.
bool stl_follow_flow(StlProgram *program, StlRoutine *routine);
// Reports an error at an instruction.
void stl_complain(const StlProgram *program, const StlRoutine *routine, uint32_t index, Code code,
                  const char *text);

// liveness.c

void stl_find_live_registers(StlProgram *program);
// What is still to be read after an instruction, whichever way it is left.
StlLive stl_live_after(const StlRoutine *routine, uint32_t index);
// Whether the instruction only loads or computes, and nothing reads what it leaves.
bool stl_is_in_vain(const StlProgram *program, const StlRoutine *routine, uint32_t index);

// pins.c. A register's index is the place of its bit in StlRegister.

// "ACCU1", "RLO" and so on; NULL for a high word.
const char *stl_register_name(unsigned index);
// The type of a variable that can hold the register, where `live` is what is needed of it.
TypeKind stl_register_type(const StlProgram *program, const StlRoutine *routine, unsigned index,
                           StlLive live);
// Whether that register is live on the way into, or out of, the routine, and so is a pin. The
// address registers and the open data blocks never are: the reader sets them.
bool stl_has_register_pin(const StlRoutine *routine, unsigned index, Section section);
// The name of that pin: ACCU1_IN, RLO_OUT and so on.
const Name *stl_register_pin(Project *project, unsigned index, Section section);
TypeKind stl_register_pin_type(const StlProgram *program, const StlRoutine *routine, unsigned index,
                               Section section);
// Appends those pins.
void stl_declare_register_pins(Reader *reader, const StlProgram *program, StlRoutine *routine,
                               PouSyntax *pou);

#endif
