// Shows each POU's source in HTML: drawings of its diagrams and charts, and listings of its text.
#ifndef BACKENDS_REPORT_EXHIBITS_H
#define BACKENDS_REPORT_EXHIBITS_H

#include "frontends/reader.h"

// Set the arena.
typedef struct Exhibits {
    Arena *arena;
    Map by_unit; // a top-level POU to its pieces of HTML
} Exhibits;

// For loading the project with.
BodyViewer exhibits_viewer(Exhibits *exhibits);
// Then adds what a viewer is not shown: the POUs of text files, and STEP 5 blocks.
void exhibits_add_listings(Exhibits *exhibits, const Project *project);
// "" if there is nothing to show.
const char *exhibits_of(Exhibits *exhibits, const Pou *unit);

#endif
