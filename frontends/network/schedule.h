// Decides in which order a diagram's blocks, boxes, coils, jumps and labels run.
#ifndef FRONTENDS_NETWORK_SCHEDULE_H
#define FRONTENDS_NETWORK_SCHEDULE_H

#include "frontends/network/shape.h"

typedef struct Schedule {
    Numbers steps;       // elements. A contact or joint that is none is read when it is needed
    ElementId *networks; // see diagram_find_networks
    // Some wire may be read before its block has run, or on the far side of a label.
    bool reads_back;
    ElementId looped;      // a block in a loop of wires
    ElementId misnumbered; // one whose number contradicts its wires, so that none was followed
    ElementId cannot_wait; // one whose `after` contradicts the wires, and was not followed
} Schedule;

Schedule diagram_schedule(Arena *arena, const Diagram *diagram, const Semantics *semantics);

#endif
