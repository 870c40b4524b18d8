// Recognises STEP 5 files, collects them, and translates them together once all are there.
#include "frontends/step5/input.h"
#include "frontends/step5/step5.h"

#include "frontends/step5/declare.h"
#include "support/decode.h"
#include "support/encoding.h"

#include <ctype.h>
#include <strings.h>

enum {
    SAMPLE_BYTES = 16384,
    NO_BREAK_SPACE = 0xA0,
    FOREIGN_LINES = 12 // more than this many unexplained lines, and a file is something else
};

bool s5_dialect_named(const char *name, S5Dialect *dialect) {
    *dialect = !strcasecmp(name, "german") || !strcasecmp(name, "de") ? S5_GERMAN : S5_ENGLISH;
    return *dialect == S5_GERMAN || !strcasecmp(name, "english") || !strcasecmp(name, "en");
}

bool step5_knows_mnemonics(const char *name) {
    S5Dialect dialect;
    return s5_dialect_named(name, &dialect);
}

static bool is_large_cpu(const char *name) {
    return !strcasecmp(name, "135U") || !strcasecmp(name, "155U");
}

bool step5_knows_cpu(const char *name) {
    return !strcasecmp(name, "90U") || !strcasecmp(name, "95U") || !strcasecmp(name, "100U") ||
           !strcasecmp(name, "115U") || is_large_cpu(name);
}

// Accented letters lie low in the DOS code pages, which keep the high codes for drawing boxes.
const char *s5_code_page(const Reader *reader, const char *bytes, size_t length) {
    long lead = 0; // of Windows
    for (size_t i = 1; !reader->code_page && i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        // Before a number, this is Windows' no-break space.
        lead += byte == NO_BREAK_SPACE && i + 1 < length && isdigit((unsigned char)bytes[i + 1])
                    ? 3
                    : 0;
        if (byte >= 0x80 && (isalpha((unsigned char)bytes[i - 1]) ||
                             (i + 1 < length && isalpha((unsigned char)bytes[i + 1]))))
            lead += byte >= 0xC0 && byte != 0xE1 ? 1 : byte <= 0xA5 ? -1 : 0;
    }
    return reader->code_page ? reader->code_page : lead > 0 ? "CP1252" : "CP850";
}

static bool looks_like_step5(const S5Scan *scan) {
    int lead = 0;
    for (uint32_t i = 0; i < scan->rows.count && lead > -FOREIGN_LINES && lead < FOREIGN_LINES;
         i++) {
        const S5Row *row = &scan->rows.items[i];
        bool is_neutral = row->kind == ROW_COMMENT || row->kind == ROW_DRAWING ||
                          (row->kind == ROW_STATEMENT && !row->mnemonic && !row->trailer);
        bool is_heading = row->kind >= ROW_HEADER && row->kind <= ROW_DECLARATION;
        if (!is_neutral && (row->kind != ROW_NAME || !strchr(row->text, ';')))
            lead +=
                is_heading || s5_row_fits(row, S5_GERMAN) || s5_row_fits(row, S5_ENGLISH) ? 1 : -1;
    }
    // A short listing with slips in it still starts as one.
    return scan->is_export || scan->is_printed || lead > 0 ||
           (scan->rows.count && scan->rows.items[0].kind == ROW_HEADER);
}

bool step5_recognises_text(const Source *source) {
    size_t mark = 0;
    encoding_detect(source->bytes, source->length, &mark);
    // Without zeros and what is not ASCII, any encoding is near enough to what it says.
    Buffer sample = {0};
    for (size_t i = mark; i < source->length && i < SAMPLE_BYTES; i++) {
        const char *at = source->bytes + i;
        at = *at == '\r' ? "\n" : (unsigned char)*at == NO_BREAK_SPACE ? " " : at;
        buffer_append(&sample, at, *at && isascii(*at));
    }
    Arena arena = {0};
    S5Scan scan = {.arena = &arena};
    s5_scan(&scan, buffer_text(&sample), sample.length, source->number);
    bool is_step5 = looks_like_step5(&scan);
    arena_free(&arena);
    buffer_free(&sample);
    return is_step5;
}

static void choose_dialects(S5Input *input) {
    const char *wanted = input->reader->step5.mnemonics;
    S5Program *program = input->program;
    program->dialect = S5_ENGLISH;
    bool is_chosen = wanted && s5_dialect_named(wanted, &program->dialect);
    EACH (file, input->files) {
        if (wanted)
            file->has_dialect = s5_dialect_named(wanted, &file->dialect);
        else if (!file->has_dialect && !file->is_binary)
            s5_detect_dialect(input, file);
        if (file->has_dialect && !is_chosen)
            program->dialect = file->dialect;
        is_chosen |= file->has_dialect;
        program->is_whole |= file->is_whole;
    }
}

static void translate(Reader *reader, void *data) {
    S5Input *input = data;
    S5Program *program = input->program;
    program->is_large = reader->step5.cpu && is_large_cpu(reader->step5.cpu);
    choose_dialects(input);
    EACH (file, input->files)
        s5_read_symbols(input, file);
    EACH (file, input->files)
        (file->is_binary ? s5_read_project_file : s5_assemble)(input, file);
    s5_link(input);
    s5_plan_routines(program);
    s5_find_live_registers(program);
    s5_review(program);
    s5_lay_out_memory(program);
    s5_choose_types(program);
    s5_declare(reader, program);
    reader->project->step5 = program;
    reader->project->find_alias = s5_find_alias;
}

static S5Input *input_of(Reader *reader) {
    EACH (finisher, reader->finishers)
        if (finisher->prepare == translate)
            return finisher->data;
    S5Input *input = NEW(&reader->arena, S5Input);
    input->reader = reader;
    input->program = NEW(&reader->project->arena, S5Program);
    input->program->project = reader->project;
    PUSH(&reader->arena, reader->finishers, (Finisher){.prepare = translate, .data = input});
    return input;
}

void s5_add_file(Reader *reader, S5File file) {
    S5Input *input = input_of(reader);
    PUSH(&reader->arena, input->files, file);
}

void step5_read_text(Reader *reader, Source *source) {
    decode_source(reader->diagnostics, source, reader->code_page,
                  s5_code_page(reader, source->bytes, source->length));
    S5Scan scan = {.arena = &reader->arena};
    s5_scan(&scan, source->bytes, source->length, source->number);
    s5_add_file(reader, (S5File){.source = source,
                                 .rows = scan.rows,
                                 .is_generated = scan.is_export || scan.is_printed,
                                 .is_foreign = scan.is_foreign});
}

void step5_read_project(Reader *reader, Source *source) {
    s5_add_file(reader, (S5File){.source = source, .is_binary = true, .is_whole = true});
}
