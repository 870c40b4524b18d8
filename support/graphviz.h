// Reads and lays out DOT with Graphviz, which is loaded only when one of these is called.
#ifndef SUPPORT_GRAPHVIZ_H
#define SUPPORT_GRAPHVIZ_H

#include "support/diagnostics.h"

// An attribute that is not set is "".
typedef struct DotNode {
    const char *name, *label;
} DotNode;

typedef struct DotEdge {
    uint32_t tail, head;
    const char *label;
} DotEdge;

typedef struct DotAttribute {
    const char *name, *value;
} DotAttribute;

// Nodes and edges are in the order of the file.
typedef struct DotGraph {
    VECTOR(DotNode) nodes;
    VECTOR(DotEdge) edges;
    VECTOR(DotAttribute) attributes; // of the graph
    bool is_directed;
} DotGraph;

// The source must be decoded. False after an error.
bool graphviz_read(const Source *source, Arena *arena, DotGraph *graph, Diagnostics *diagnostics);
// Appends the picture that `dot` makes of the text. False after an error.
bool graphviz_write_svg(Buffer *out, const char *dot, Diagnostics *diagnostics);

// Appends text for use between the quotes of a label, so that it is shown as it is.
void dot_write_text(Buffer *out, const char *text);

#endif
