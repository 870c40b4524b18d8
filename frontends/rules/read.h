// Reads files of JSON rules, which docs/rules.md describes.
#ifndef FRONTENDS_RULES_READ_H
#define FRONTENDS_RULES_READ_H

#include "frontends/reader.h"
#include "ir/rule.h"

// Adds the file's rules that are sound in form and whose blocks the project can have. The reader
// is a fresh one on a project that is already read; the rules last until its arena is freed.
void rules_read(Reader *reader, Source *source, Rules *rules);

#endif
