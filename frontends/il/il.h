// Reads Instruction List where an export holds it as a piece of text.
#ifndef FRONTENDS_IL_IL_H
#define FRONTENDS_IL_IL_H

#include "frontends/st/parse.h"

// Instructions with their comments. Errors are reported, and the text is not kept.
BodySyntax il_parse_body(Reader *reader, Fragment fragment);

#endif
