// What the files that build an abstraction share.
#ifndef BACKENDS_STEP5_ABSTRACTOR_H
#define BACKENDS_STEP5_ABSTRACTOR_H

#include "backends/step5/abstraction.h"

// A value that has not been assigned to its register yet.
typedef struct Pending {
    const char *text; // NULL if the register holds it
    Op op;            // OP_AND or OP_OR if that is its outermost operation
    S5Operand source; // of a load
} Pending;

typedef struct OpenBracket {
    Pending group, finished;
    bool has_group, has_finished;
} OpenBracket;

typedef struct RegisterNames {
    const char *accus[ACCU_COUNT], *rlo, *first, *finished, *cc1, *cc0;
} RegisterNames;

typedef struct Abstractor {
    Arena *arena;
    const S5Program *program;
    const S5Routine *routine;
    const RegisterNames *names;
    bool merges;
    Abstraction lines;

    uint32_t index;
    const S5Instruction *instruction;
    const S5State *state;
    S5Live after;

    Pending accus[2];
    Pending group, finished; // the RLO is `finished OR group`
    bool has_finished;
    VECTOR(OpenBracket) brackets;
} Abstractor;

const AbstractNode *abstract_actions(Abstractor *abstractor, const char *format, ...)
    PRINTF_LIKE(2);
const AbstractNode *abstract_choice(Abstractor *abstractor, const char *condition,
                                    const AbstractNode *then, const AbstractNode *otherwise);
void abstract_add(Abstractor *abstractor, const AbstractNode *node);
// Writes the assignment that was put off, if the value is needed, and forgets it.
void abstract_settle(Abstractor *abstractor, Pending *pending, const char *name, bool is_needed);
const char *abstract_operand(Abstractor *abstractor, S5Operand operand);
// Settles what writing the instruction's operand would change.
void abstract_before_write(Abstractor *abstractor);

// abstract_logic.c
void abstract_logic(Abstractor *abstractor);
void abstract_settle_logic(Abstractor *abstractor, S5Live needed);
// Ends the string, and returns its result.
const char *abstract_take_rlo(Abstractor *abstractor, bool is_needed_later);

// abstract_words.c
void abstract_words(Abstractor *abstractor);
void abstract_settle_accus(Abstractor *abstractor, S5Live needed);
const char *abstract_accu(const Abstractor *abstractor, unsigned number);

#endif
