// Finds the code that each comment of a diagram is about.
#ifndef FRONTENDS_NETWORK_CAPTIONS_H
#define FRONTENDS_NETWORK_CAPTIONS_H

#include "frontends/network/schedule.h"

typedef struct Caption {
    uint32_t step; // the index of the step that it stands above; past the last, it ends the body
    const Element *element; // whose comment it is
} Caption;

typedef VECTOR(Caption) Captions;

// In the order in which they are written.
Captions diagram_captions(Arena *arena, const Diagram *diagram, const Schedule *schedule);

#endif
