// Cells: the pieces of storage that hold a program's values. A cell is identified by its path of
// names, so a variable has the same cell in two programs.
//
// Structures and instances are split into their members. An array is not split by index: all of
// `motors[i].speed` is the one cell `motors[].speed`, whose value is an array.
#ifndef ANALYSIS_TERMS_CELL_H
#define ANALYSIS_TERMS_CELL_H

#include "ir/type.h"

// What a term or a cell holds. An enumeration counts as its base type and a pointer as UDINT.
typedef struct Sort {
    uint8_t kind; // an elementary TypeKind, or TYPE_ANY for tuples and what nothing is known of
    uint8_t rank; // how many array dimensions lie around it
} Sort;

#define SORT_OF(type_kind) ((Sort){(uint8_t)(type_kind), 0})

static inline bool sort_equal(Sort a, Sort b) {
    return a.kind == b.kind && a.rank == b.rank;
}

static inline bool sort_is(Sort sort, unsigned classes) {
    return !sort.rank && (type_basic(sort.kind)->class & classes);
}

// The kind that holds a value of the type; TYPE_ANY for an aggregate.
TypeKind sort_kind_of(const Type *type);

typedef struct TermCell TermCell;
struct TermCell {
    const TermCell *parent; // NULL for a root
    const TermCell *top;    // the one just below the root that it is or lies in; a root's is itself
    const Name *name;       // NULL for the elements of an array
    const Name *label;      // for people: a located variable's own name, and otherwise `name`
    uint32_t id;            // its index in Cells.all
    Sort sort;              // of kind TYPE_VOID if it only has children
};

typedef VECTOR(const TermCell *) CellList;

typedef enum CellRoot {
    ROOT_GLOBALS,
    ROOT_ADDRESSES, // located variables, by address
    ROOT_UNITS,     // for each POU, the instance being scanned and the variables of one call
    ROOT_STATICS,   // for each POU, its VAR_STAT
    ROOT_TARGETS,   // what the in-outs of the POU being scanned stand for
    ROOT_HISTORIES, // for each volatile variable, how far it has been read
    ROOT_CLOCK,     // the time of this scan
    ROOT_WORLD,     // all the opaque calls and volatile writes so far, in their order
    ROOT_MEMORY,    // everything that a pointer can reach
    ROOT_COUNT
} CellRoot;

typedef struct Cells {
    Arena arena;
    Names names;
    Map name_numbers, children;
    Map moves;    // for cell_moved
    CellList all; // by id; the roots come first
} Cells;

void cells_start(Cells *cells);
void cells_free(Cells *cells);

static inline const TermCell *cell_root(const Cells *cells, CellRoot root) {
    return cells->all.items[root];
}

// A member, or with a NULL name the elements. Letter case is ignored.
const TermCell *cell_child(Cells *cells, const TermCell *parent, const char *name, TypeKind kind);
// The cell of a located variable.
const TermCell *cell_at_address(Cells *cells, const Variable *variable, TypeKind kind);
// The cell that lies within `to` as `cell` does within `from`: a.x moved from a to b is b.x.
const TermCell *cell_moved(Cells *cells, const TermCell *cell, const TermCell *from,
                           const TermCell *to);
bool cell_is_within(const TermCell *cell, const TermCell *ancestor);
CellRoot cell_root_of(const TermCell *cell);
// As ST would name it inside its POU, such as "timer.Q". Dimensions past the `indices` are "[]".
void cell_write(Buffer *out, const TermCell *cell, const int64_t *indices, uint32_t count);

#endif
