// Reads PLCopen XML, as Beremiz, OpenPLC Editor, CODESYS and its relatives write it.
#ifndef FRONTENDS_PLCOPEN_PLCOPEN_H
#define FRONTENDS_PLCOPEN_PLCOPEN_H

#include "frontends/xml/xml.h"

bool plcopen_recognises(const XmlElement *root);
void plcopen_read(Reader *reader, Xml *xml, const XmlElement *root);

#endif
