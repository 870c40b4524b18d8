// Copies a lowered body with changes, for what Control Expert does behind a program's back.
#ifndef FRONTENDS_CONTROL_EXPERT_REWRITING_H
#define FRONTENDS_CONTROL_EXPERT_REWRITING_H

#include "ir/builder.h"
#include "ir/chart.h"

// A body of the user's, and the POU in whose scope it is.
typedef struct UserBody {
    Pou *pou;
    Body *body;
} UserBody;

typedef VECTOR(UserBody) UserBodies;

UserBodies user_bodies(Arena *arena, const Project *project);

// Gets each quadruple with its operands already copied, and may build others before it. Returns a
// value to stand for it, or NO_VALUE to have it copied.
typedef Value Rewrite(Builder *builder, const Quad *quad, void *context);

void body_rewrite(Project *project, Body *body, Rewrite *rewrite, void *context);

#endif
