// Reads the IR's text form, which docs/ir.md describes.
#ifndef FRONTENDS_IR_READ_H
#define FRONTENDS_IR_READ_H

#include "frontends/reader.h"

bool ir_recognises(const Source *source);
void ir_read(Reader *reader, Source *source);

#endif
