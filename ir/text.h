// The characters of a STRING or WSTRING to and from UTF-8.
//
// A STRING holds Windows-1252 if that has all of its characters, and otherwise the bytes of UTF-8,
// as runtimes that were given such a file do. A WSTRING holds UTF-16.
#ifndef IR_TEXT_H
#define IR_TEXT_H

#include "ir/scalar.h"
#include "support/buffer.h"

typedef enum TextEncoding {
    TEXT_WINDOWS_1252,
    TEXT_UTF8,
    TEXT_UTF16
} TextEncoding;

// How a string with these characters is held.
TextEncoding text_encoding_for(const char *utf8, size_t length, bool is_wide);
// Adds characters to a text that has room for `length` more units.
void text_append_utf8(Text *text, TextEncoding encoding, const char *utf8, size_t length);
const Text *text_from_utf8(Arena *arena, const char *utf8, size_t length, bool is_wide);
// NULL, the empty text, stays NULL.
const Text *text_copy(Arena *arena, const Text *text);

// How the units of a string are to be read.
TextEncoding text_encoding_of(const Text *text, bool is_wide);
// Writes the character at `*index` and steps past it. If the unit there is no character, or a
// control character, nothing happens and the result is false.
bool text_write_character(Buffer *out, const Text *text, TextEncoding encoding, uint32_t *index);
// Writes all of it; a unit that is no character becomes '?'.
void text_write_utf8(Buffer *out, const Text *text, bool is_wide);

// -1, 0 or 1, unit by unit.
int text_compare(const Text *a, const Text *b);

#endif
