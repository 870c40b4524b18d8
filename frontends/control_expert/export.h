// What the parts of the Control Expert reader share while they read one file.
#ifndef FRONTENDS_CONTROL_EXPERT_EXPORT_H
#define FRONTENDS_CONTROL_EXPERT_EXPORT_H

#include "frontends/xml/xml.h"

typedef struct Export {
    Reader *reader;
    Xml *xml;
} Export;

// Whether the element is an FBDSource, LDSource, STSource or ILSource.
bool export_is_source(const XmlElement *element);
// Reads such an element, which is streamed and has just started.
BodySyntax export_read_source(Export *export, const XmlElement *source);
// A name, address or expression as the tool spells it, such as a step's or a variable's.
const Name *export_name(Export *export, const char *text);
Expression *export_expression(Export *export, Fragment fragment);
// The text of a captured comment or textBox, tidied and in the reader's arena; NULL if it is blank.
const char *export_comment(Export *export, const XmlElement *element);

// Reads the children of a streamed SFCProgram that follow its identProgram, which made `section`.
void export_read_chart(Export *export, PouSyntax *section, const XmlElement *program);

#endif
