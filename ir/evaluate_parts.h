// The parts of `evaluate`, for its own files. Results are not yet wrapped to their type.
#ifndef IR_EVALUATE_PARTS_H
#define IR_EVALUATE_PARTS_H

#include "ir/evaluate.h"

// A real, or a whole number as the nearest double.
double operand_real(Operand operand);

// CONVERT, TRUNCATE, TO_BCD and FROM_BCD.
Scalar evaluate_conversion(const Evaluator *evaluator, Op op, const Type *type, Operand from);
// LENGTH to FIND.
Scalar evaluate_string(Arena *texts, Op op, const Operand *operands);

#endif
