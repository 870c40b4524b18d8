// Tells a STEP 7 statement list from SCL and from plain ST, which have blocks that look the same.
#include "frontends/step7/parse.h"
#include "frontends/step7/step7.h"

#include "support/encoding.h"

#include <ctype.h>

enum {
    OPENING_BYTES = 4096, // enough to see how most files start
    GROWTH = 16,
    LOOKAHEAD_WORDS = 2
};

// Goes through a text word by word. A name in quotes, a string, := and any other sign are words.
typedef struct Skimmer {
    const char *word;
    size_t length;
    bool starts_line;
} Skimmer;

static bool is_letter(char character) {
    return isalnum((uint8_t)character) || character == '_' || !isascii(character);
}

static void advance(Skimmer *skimmer) {
    const char *end = skimmer->word + skimmer->length, *word = s7_skip_gap(end, true);
    size_t length = *word != '\0';
    if (*word == '"' || *word == '\'') {
        length += strcspn(word + 1, *word == '"' ? "\"\n" : "'\n");
        length += word[length] == *word;
    } else if (word[0] == ':' && word[1] == '=') {
        length++;
    }
    while (is_letter(*word) && is_letter(word[length]))
        length++;
    *skimmer = (Skimmer){word, length, memchr(end, '\n', (size_t)(word - end)) != NULL};
}

static Skimmer next_of(Skimmer skimmer) {
    advance(&skimmer);
    return skimmer;
}

static bool is(Skimmer skimmer, const char *word) {
    return may_be_same_letter(*skimmer.word, *word) && strlen(word) == skimmer.length &&
           strncasecmp(skimmer.word, word, skimmer.length) == 0;
}

static bool starts_with(Skimmer skimmer, const char *word) {
    return may_be_same_letter(*skimmer.word, *word) &&
           strncasecmp(skimmer.word, word, strlen(word)) == 0;
}

static bool is_among(Skimmer skimmer, const char *const *words) {
    while (*words && !is(skimmer, *words))
        words++;
    return *words != NULL;
}

static bool opens_code(Skimmer skimmer) {
    static const char *const words[] = {"FUNCTION", "FUNCTION_BLOCK", "ORGANIZATION_BLOCK", NULL};
    return is_among(skimmer, words);
}

static bool opens_data(Skimmer skimmer) {
    return is(skimmer, "DATA_BLOCK") || is(skimmer, "TYPE");
}

static bool closes_block(Skimmer skimmer) {
    return !skimmer.length || starts_with(skimmer, "END_FUNCTION") ||
           starts_with(skimmer, "END_ORGANIZATION_BLOCK") ||
           starts_with(skimmer, "END_DATA_BLOCK") || is(skimmer, "END_TYPE");
}

// A title is no code, whatever its words.
static void advance_past_titles(Skimmer *skimmer) {
    for (advance(skimmer); is(*skimmer, "TITLE") && is(next_of(*skimmer), "="); advance(skimmer))
        skimmer->length = strcspn(skimmer->word, "\n");
}

// As opposed to a variable or a function that is spelled like a mnemonic.
static bool starts_statement(Skimmer skimmer) {
    static const char *const uses[] = {":=", "(", "[", ".", ":", NULL};
    S7Meanings meanings = s7_meanings_of(skimmer.word, skimmer.length);
    Skimmer next = next_of(skimmer);
    return (meanings.in[S7_ENGLISH] || meanings.in[S7_GERMAN] || is(skimmer, "NETWORK") ||
            is(skimmer, "NETZWERK")) &&
           (!is_among(next, uses) || (is(skimmer, "NETWORK") && next.starts_line));
}

// The first statement that only one of the two languages has decides.
static Step7Content judge_body(Skimmer *skimmer) {
    static const char *const of_scl[] = {":=",     "IF",     "CASE",   "FOR", "WHILE",
                                         "REPEAT", "REGION", "RETURN", NULL};
    Step7Content content = STEP7_DECLARATIONS;
    bool is_start = true;
    for (advance_past_titles(skimmer); !closes_block(*skimmer); advance_past_titles(skimmer)) {
        if (is_among(*skimmer, of_scl))
            return STEP7_NOTHING;
        if ((is_start || skimmer->starts_line) && starts_statement(*skimmer))
            return STEP7_STATEMENTS;
        is_start = is(*skimmer, ";") || is(*skimmer, ":");
        content = is(*skimmer, ";") ? content : STEP7_UNCLEAR;
    }
    return content;
}

// A block of ST has no BEGIN, and one of SCL may lack it. Either has code where that would stand.
static Step7Content judge_code_block(Skimmer *skimmer) {
    bool is_declaring = false, is_after_section = false;
    for (advance_past_titles(skimmer); !closes_block(*skimmer); advance_past_titles(skimmer)) {
        bool is_section = is(*skimmer, "VAR") || starts_with(*skimmer, "VAR_");
        if (!is_declaring && is(*skimmer, "BEGIN") && *next_of(*skimmer).word != ':')
            return judge_body(skimmer);
        // So a list that has lost its BEGIN or an END_VAR still gets the errors of one.
        if (is(*skimmer, "NETWORK") && is(next_of(*skimmer), "TITLE"))
            return STEP7_STATEMENTS;
        if (!is_declaring &&
            (is(*skimmer, ":=") || (is_after_section && !is_section && !is(*skimmer, ";"))))
            return STEP7_NOTHING;
        is_after_section = is(*skimmer, "END_VAR");
        is_declaring = is_section || (is_declaring && !is_after_section);
    }
    return STEP7_NOTHING;
}

// ST has a colon after a type's name, and no data blocks.
static Step7Content judge_data_block(Skimmer *skimmer) {
    static const char *const of_header[] = {"TITLE", "VERSION", "AUTHOR", "FAMILY", "NAME", NULL};
    Skimmer name = next_of(*skimmer), after = next_of(name);
    bool is_numbered = starts_with(name, "UDT") && !is(after, ":") && !is(after, "EXTENDS");
    if (is(*skimmer, "TYPE") && *name.word != '"' && !is_numbered && !is_among(after, of_header))
        return STEP7_NOTHING;
    while (!closes_block(*skimmer))
        advance_past_titles(skimmer);
    return STEP7_DECLARATIONS;
}

static Step7Content judge_blocks(Skimmer *skimmer) {
    Step7Content content = STEP7_NOTHING;
    while (opens_code(*skimmer) || opens_data(*skimmer)) {
        Step7Content own = (opens_code(*skimmer) ? judge_code_block : judge_data_block)(skimmer);
        if (own == STEP7_NOTHING || own == STEP7_STATEMENTS)
            return own;
        content = content == STEP7_UNCLEAR ? content : own;
        if (skimmer->length)
            skimmer->length = s7_closer_length(skimmer->word);
        do
            advance(skimmer);
        while (skimmer->length && !opens_code(*skimmer) && !opens_data(*skimmer));
    }
    return content;
}

// The encoding is not known yet. Dropping zeros makes the ASCII of any of them readable.
static const char *readable_start(Buffer *out, const Source *source, size_t most) {
    size_t mark = 0;
    encoding_detect(source->bytes, source->length, &mark);
    size_t end = source->length < most ? source->length : most;
    out->length = 0;
    char *to = buffer_reserve(out, end);
    for (size_t i = mark; i < end; i++) {
        to[out->length] = source->bytes[i] == '\r' ? '\n' : source->bytes[i];
        out->length += source->bytes[i] != '\0';
    }
    return buffer_text(out);
}

// Whether the text goes on past all that a judgement at this word can have looked at.
static bool is_clear_of_end(Skimmer skimmer) {
    for (int i = 0; i < LOOKAHEAD_WORDS; i++)
        advance(&skimmer);
    return skimmer.word[skimmer.length] != '\0';
}

// The first block mostly decides, so this reads ever more of the file rather than all at once.
Step7Content step7_content_of(const Source *source) {
    Buffer text = {0};
    Step7Content content = STEP7_SYMBOLS;
    bool is_decided = s7_starts_as_table(readable_start(&text, source, OPENING_BYTES));
    for (size_t most = OPENING_BYTES; !is_decided; most *= GROWTH) {
        Skimmer skimmer = next_of((Skimmer){.word = readable_start(&text, source, most)});
        content = judge_blocks(&skimmer);
        is_decided = most >= source->length || is_clear_of_end(skimmer);
    }
    buffer_free(&text);
    return content;
}
