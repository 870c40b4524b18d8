// The characters of a STRING or WSTRING to and from UTF-8.
#include "ir/text.h"

#include "support/encoding.h"
#include "support/vector.h"

// Where Windows-1252 differs from Unicode: the bytes from 16#80. Opening iconv for each literal
// would cost more than reading the rest of the file.
static const uint16_t windows_characters[32] = {
    0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};

static bool is_windows_special(uint32_t byte) {
    return byte >= 0x80 && byte < 0xA0;
}

// The byte for a character, or -1.
static int windows_byte(uint32_t character) {
    if (character <= 0xFF && !is_windows_special(character))
        return (int)character;
    for (int i = 0; i < (int)COUNT_OF(windows_characters); i++)
        if (windows_characters[i] == character)
            return 0x80 + i;
    return -1;
}

// A byte that starts no whole sequence stands for itself.
static uint32_t next_character(const char **cursor, const char *end) {
    uint32_t first = (uint8_t)*(*cursor)++;
    int more = (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0);
    if (!more || more > end - *cursor)
        return first;
    uint32_t character = first & (0x3FU >> more);
    while (more--)
        character = character << 6 | ((uint8_t)*(*cursor)++ & 0x3FU);
    return character;
}

static void put_character(Buffer *out, uint32_t character) {
    static const uint8_t first_marks[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    buffer_put_char(out, (char)(first_marks[more] | character >> (6 * more)));
    while (more--)
        buffer_put_char(out, (char)(0x80 | (character >> (6 * more) & 0x3F)));
}

TextEncoding text_encoding_for(const char *utf8, size_t length, bool is_wide) {
    if (is_wide)
        return TEXT_UTF16;
    for (const char *end = utf8 + length; utf8 < end;)
        if (windows_byte(next_character(&utf8, end)) < 0)
            return TEXT_UTF8;
    return TEXT_WINDOWS_1252;
}

void text_append_utf8(Text *text, TextEncoding encoding, const char *utf8, size_t length) {
    for (const char *end = utf8 + length; utf8 < end;) {
        uint32_t unit = encoding == TEXT_UTF8 ? (uint8_t)*utf8++ : next_character(&utf8, end);
        if (encoding == TEXT_WINDOWS_1252) {
            unit = (uint8_t)windows_byte(unit);
        } else if (unit > 0xFFFF) {
            text->units[text->length++] = (uint16_t)(0xD800 + ((unit - 0x10000) >> 10));
            unit = 0xDC00 + (unit & 0x3FF);
        }
        text->units[text->length++] = (uint16_t)unit;
    }
}

const Text *text_from_utf8(Arena *arena, const char *utf8, size_t length, bool is_wide) {
    Text *text = text_new(arena, (uint32_t)length);
    text->length = 0;
    text_append_utf8(text, text_encoding_for(utf8, length, is_wide), utf8, length);
    return text;
}

TextEncoding text_encoding_of(const Text *text, bool is_wide) {
    if (is_wide)
        return TEXT_UTF16;
    Buffer bytes = {0};
    for (uint32_t i = 0; i < text_length(text); i++)
        buffer_put_char(&bytes, (char)text->units[i]);
    TextEncoding encoding = utf8_is_valid(buffer_text(&bytes), bytes.length)
                                ? text_encoding_for(bytes.data, bytes.length, false)
                                : TEXT_WINDOWS_1252;
    buffer_free(&bytes);
    return encoding;
}

static bool is_surrogate(uint32_t unit, uint32_t first) {
    return (unit & 0xFC00) == first;
}

bool text_write_character(Buffer *out, const Text *text, TextEncoding encoding, uint32_t *index) {
    uint32_t unit = text->units[*index];
    uint32_t next = *index + 1 < text->length ? text->units[*index + 1] : 0;
    if (encoding == TEXT_WINDOWS_1252 && is_windows_special(unit))
        unit = windows_characters[unit - 0x80];
    if (is_surrogate(unit, 0xD800) && is_surrogate(next, 0xDC00)) {
        unit = 0x10000 + ((unit & 0x3FF) << 10) + (next & 0x3FF);
        ++*index;
    } else if (unit < ' ' || unit == 0x7F || (unit & 0xF800) == 0xD800 || unit >= 0xFFFE ||
               (encoding == TEXT_UTF16 && is_windows_special(unit))) {
        return false;
    }
    if (encoding == TEXT_UTF8)
        buffer_put_char(out, (char)unit);
    else
        put_character(out, unit);
    ++*index;
    return true;
}

void text_write_utf8(Buffer *out, const Text *text, bool is_wide) {
    TextEncoding encoding = text_encoding_of(text, is_wide);
    for (uint32_t i = 0; i < text_length(text);) {
        if (text_write_character(out, text, encoding, &i))
            continue;
        uint16_t unit = text->units[i++];
        buffer_put_char(out, (char)(unit && unit < 0x80 ? unit : '?'));
    }
}

int text_compare(const Text *a, const Text *b) {
    for (uint32_t i = 0; i < text_length(a) && i < text_length(b); i++)
        if (a->units[i] != b->units[i])
            return COMPARE(a->units[i], b->units[i]);
    return COMPARE(text_length(a), text_length(b));
}

const Text *text_copy(Arena *arena, const Text *text) {
    return text ? arena_copy(arena, text, sizeof(Text) + text->length * sizeof(uint16_t)) : nullptr;
}
