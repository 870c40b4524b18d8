// The blocks and functions that are written in ST and built into plcc.
#ifndef FRONTENDS_LIBRARY_LIBRARY_H
#define FRONTENDS_LIBRARY_LIBRARY_H

#include "ir/pou.h"
#include "ir/semantics.h"

// Appends the ST that declares the POU or type of this name, in any letter case, as it is under
// these semantics, and tells whose it is. False if the library has none.
bool library_find(const Semantics *semantics, const char *name, Buffer *text,
                  Provenance *provenance);

// The pin of a standard block that a vendor knows by another name, such as R for RESET; or NULL.
// Code then names the standard's pin, and so does the ST that is written.
Variable *library_find_pin(const Pou *pou, const Name *vendor_name);

#endif
