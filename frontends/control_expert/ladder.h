// A Control Expert ladder between reading and wiring. It has no links: things connect by touching.
#ifndef FRONTENDS_CONTROL_EXPERT_LADDER_H
#define FRONTENDS_CONTROL_EXPERT_LADDER_H

#include "frontends/control_expert/canvas.h"

enum {
    LADDER_BLOCK_CELLS = 2 // wide, whatever its `width` says
};

typedef enum PortKind {
    PORT_OUTPUT,     // of the pin `index`
    PORT_LINK_END,   // of the horizontal link `index`
    PORT_INPUT,      // of the pin `index`
    PORT_LINK_START, // of the horizontal link `index`
    PORT_DOWN        // a vertical link to the row below
} PortKind;

// Something at the left edge of the cell (x, y).
typedef struct Port {
    int32_t x, y;
    PortKind kind;
    uint32_t index;
} Port;

struct Ladder {
    Canvas canvas;
    VECTOR(Port) ports; // the blocks' come last, when they are wired
    Numbers blocks;
    uint32_t link_count;
};

static inline void ladder_add_port(Ladder *ladder, Port port) {
    PUSH(ladder->canvas.arena, ladder->ports, port);
}

#endif
