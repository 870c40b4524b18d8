// The views of a STEP 5 listing. The project must have been read from one.
#ifndef BACKENDS_STEP5_VIEWS_H
#define BACKENDS_STEP5_VIEWS_H

#include "ir/project.h"

// Each block as IF-THEN-ELSE statements. With `merges`, the accumulators go where they can.
void step5_write_abstraction(Buffer *out, const Project *project, bool merges);

typedef struct FlowStyle {
    bool merges;
    bool is_picture; // transitions between the same two states share an arrow
} FlowStyle;

// The same as a Mealy machine in DOT: of the block that `pou` names, or of all if that is NULL.
void step5_write_flow(Buffer *out, const Project *project, const char *pou, FlowStyle style);
// The listing as ILCodeBlock elements.
void step5_write_xml(Buffer *out, const Project *project);

#endif
