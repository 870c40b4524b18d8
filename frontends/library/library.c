// Finds a declaration in the built-in ST files, without parsing any of them.
//
// A declaration runs from a line that starts with FUNCTION_BLOCK, FUNCTION or TYPE and its name to
// the line that starts with the matching END_. In a file with variants, one text serves for several
// types: $S is the suffix of the name, $T the type, and $L and $H are the ends of its range.
#include "frontends/library/library.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

typedef struct Variant {
    const char *suffix, *type, *low, *high;
} Variant;

typedef struct LibraryFile {
    const unsigned char *text; // terminated
    Provenance provenance;
    const char *semantics;   // the only one under which the file applies; NULL for all
    const Variant *variants; // ends with an empty one; NULL if the text is as it stands
} LibraryFile;

static const unsigned char blocks[] = {
#include "frontends/library/blocks.st.bytes"
    0};
static const unsigned char timers[] = {
#include "frontends/library/timers.st.bytes"
    0};
static const unsigned char counters[] = {
#include "frontends/library/counters.st.bytes"
    0};
static const unsigned char calendar[] = {
#include "frontends/library/calendar.st.bytes"
    0};
static const unsigned char control_expert[] = {
#include "frontends/library/control_expert.st.bytes"
    0};
static const unsigned char step5[] = {
#include "frontends/library/step5.st.bytes"
    0};

static const Variant timer_variants[] = {
    {"", "TIME", "", ""}, {"_TIME", "TIME", "", ""}, {"_LTIME", "LTIME", "", ""}, {0}};

static const Variant counter_variants[] = {
    {"", "INT", "-32768", "32767"},
    {"_INT", "INT", "-32768", "32767"},
    {"_DINT", "DINT", "-2147483648", "2147483647"},
    {"_LINT", "LINT", "LINT#-9223372036854775808", "9223372036854775807"},
    {"_UINT", "UINT", "0", "65535"},
    {"_UDINT", "UDINT", "0", "4294967295"},
    {"_ULINT", "ULINT", "0", "ULINT#18446744073709551615"},
    {0}};

// The first file that has a name wins, so a vendor's own form of a standard block comes first.
static const LibraryFile files[] = {
    {control_expert, PROVENANCE_SUPPLIED, "control-expert", NULL},
    {blocks, PROVENANCE_STANDARD, NULL, NULL},
    {timers, PROVENANCE_STANDARD, NULL, timer_variants},
    {counters, PROVENANCE_STANDARD, NULL, counter_variants},
    {calendar, PROVENANCE_STANDARD, NULL, NULL},
    {step5, PROVENANCE_SUPPLIED, NULL, NULL},
};

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static const char *next_line(const char *line) {
    const char *end = strchrnul(line, '\n');
    return *end ? end + 1 : end;
}

// The variant under which the name in a heading is the wanted one, or NULL.
static const Variant *match_name(const LibraryFile *file, const char *heading, const char *wanted) {
    static const Variant plain = {"", "", "", ""};
    if (toupper((unsigned char)*heading) != toupper((unsigned char)*wanted))
        return NULL;
    size_t length = 0;
    while (isalnum((unsigned char)heading[length]) || heading[length] == '_')
        length++;
    if (strncasecmp(heading, wanted, length) != 0)
        return NULL;
    if (!file->variants || !starts_with(heading + length, "$S"))
        return wanted[length] ? NULL : &plain;
    for (const Variant *variant = file->variants; variant->suffix; variant++)
        if (strcasecmp(wanted + length, variant->suffix) == 0)
            return variant;
    return NULL;
}

static const char *placeholder(const Semantics *semantics, const Variant *variant, char letter) {
    switch (letter) {
    case 'S':
        return variant->suffix;
    case 'T':
        return variant->type;
    case 'L':
        return semantics->counters_stop_at_zero ? "0" : variant->low;
    default:
        return semantics->counters_stop_at_preset ? "PV" : variant->high;
    }
}

static void copy_declaration(const Semantics *semantics, const LibraryFile *file,
                             const Variant *variant, const char *start, Buffer *text) {
    const char *last = start;
    while (*last && !starts_with(last, "END_FUNCTION") && !starts_with(last, "END_TYPE"))
        last = next_line(last);
    for (const char *at = start, *end = next_line(last); at < end; at++) {
        if (*at == '$' && file->variants)
            buffer_put(text, placeholder(semantics, variant, *++at));
        else
            buffer_put_char(text, *at);
    }
}

static bool find_in_file(const Semantics *semantics, const LibraryFile *file, const char *name,
                         Buffer *text) {
    static const char *const keywords[] = {"FUNCTION", "TYPE "};
    const char *start = (const char *)file->text;
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        for (const char *at = start; (at = strstr(at, keywords[i])); at++) {
            if (at != start && at[-1] != '\n')
                continue;
            const Variant *variant = match_name(file, at + strcspn(at, " \n") + 1, name);
            if (variant) {
                copy_declaration(semantics, file, variant, at, text);
                return true;
            }
        }
    }
    return false;
}

bool library_find(const Semantics *semantics, const char *name, Buffer *text,
                  Provenance *provenance) {
    for (const LibraryFile *file = files; file < files + COUNT_OF(files); file++) {
        bool applies = !file->semantics || strcmp(file->semantics, semantics->name) == 0;
        if (applies && find_in_file(semantics, file, name, text)) {
            *provenance = file->provenance;
            return true;
        }
    }
    return false;
}

Variable *library_find_pin(const Pou *pou, const Name *vendor_name) {
    static const struct {
        const char *vendor, *standard;
    } pins[] = {{"RESET", "R"}, {"LOAD", "LD"}, {"SET1", "S1"}, {"RESET1", "R1"}, {"SET", "S"}};
    if (pou->provenance != PROVENANCE_STANDARD)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(pins); i++)
        if (name_is(vendor_name, pins[i].vendor))
            EACH (variable, pou->scope.variables)
                if (name_is((*variable)->name, pins[i].standard))
                    return *variable;
    return NULL;
}
