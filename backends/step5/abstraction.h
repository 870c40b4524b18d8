// A STEP 5 block as IF-THEN-ELSE statements, after Bani Younis and Frey, "Formalization and
// Visualization of Non-binary PLC Programs". Where the paper and the manuals differ, the manuals
// hold.
#ifndef BACKENDS_STEP5_ABSTRACTION_H
#define BACKENDS_STEP5_ABSTRACTION_H

#include "frontends/step5/routine.h"

typedef enum AbstractExit {
    EXIT_NONE,
    EXIT_JUMP,
    EXIT_END
} AbstractExit;

// Either a choice, or actions and a way out.
typedef struct AbstractNode AbstractNode;
struct AbstractNode {
    const char *condition;
    const AbstractNode *then, *otherwise; // `otherwise` may be NULL
    const char *actions;                  // may be NULL
    AbstractExit exit;
    uint32_t target; // the instruction that a jump leads to
};

// A line with no node is only a label or a comment.
typedef struct AbstractLine {
    const AbstractNode *node;
    const char *comment;
    bool is_target;
    uint32_t index; // of the instruction that it comes from
} AbstractLine;

typedef VECTOR(AbstractLine) Abstraction;

// With `merges`, loads and checks are written where their values are used.
Abstraction abstract_routine(Arena *arena, const S5Program *program, const S5Routine *routine,
                             bool merges);
// The label of an instruction; its address if it has none.
const char *abstract_label(Arena *arena, const S5Routine *routine, uint32_t index);
// Whether a view of the project shows this routine: it has code, and --pou kept it.
bool abstract_is_shown(const Project *project, const S5Routine *routine);

#endif
