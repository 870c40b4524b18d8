// A PLCopen diagram while it is read: sheet.c adds its elements, and connections.c wires them.
#ifndef FRONTENDS_PLCOPEN_SHEET_H
#define FRONTENDS_PLCOPEN_SHEET_H

#include "frontends/plcopen/internal.h"

// A <connection>, which may point forward.
typedef struct Link {
    uint64_t source; // a localId
    const Name *pin; // NULL if it names none
    PinId to;
    uint32_t line;
    int32_t source_y; // where the drawn wire starts; INT32_MIN if it is not drawn
} Link;

struct Sheet {
    Plcopen *file;
    Diagram *diagram;
    Arena arena;  // freed by sheet_finish
    Map elements; // by localId; NO_ELEMENT for a box that was left blank
    VECTOR(Link) links;
    uint32_t rung; // the number of the network that is being read, in the LD of CODESYS
    bool rung_has_logic;
};

// The number in an attribute such as localId. False, after a fault, if there is none.
bool sheet_read_id(Sheet *sheet, const XmlElement *element, const char *name, uint64_t *id);
// Notes the <connection>s in a <connectionPointIn>.
void sheet_read_links(Sheet *sheet, const XmlElement *point, PinId to);

#endif
