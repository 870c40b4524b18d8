// The input files of a run: loading, decoding and finding lines.
#include "support/source.h"

#include "support/encoding.h"
#include "support/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

// Larger files are mapped, so that a streaming reader never holds all of one.
enum {
    MAPPED_FROM = 256 * 1024,
    RELEASED_FROM = 8 * 1024 * 1024, // source_consumed keeps the pages of a smaller file
    READ_SIZE = 64 * 1024
};

static void release_bytes(Source *source) {
    if (source->is_mapped)
        munmap((void *)source->bytes, source->length);
    else
        free((void *)source->bytes);
}

static void set_bytes(Source *source, Buffer *contents) {
    source->bytes = buffer_text(contents);
    source->length = contents->length;
    source->is_mapped = false;
    source->line_starts.count = 0;
    *contents = (Buffer){0};
}

static Source *add_source(Sources *sources, const char *path) {
    if (sources->files.count == UINT16_MAX) {
        errno = EMFILE;
        return NULL;
    }
    Source *source = NEW(&sources->arena, Source);
    source->path = arena_text(&sources->arena, path, strlen(path));
    PUSH(&sources->arena, sources->files, source);
    source->number = (uint16_t)sources->files.count;
    return source;
}

Source *source_adopt(Sources *sources, const char *path, Buffer *contents) {
    Source *source = add_source(sources, path);
    if (source)
        set_bytes(source, contents);
    buffer_free(contents);
    return source;
}

Source *source_from_text(Sources *sources, const char *path, const char *text, size_t length) {
    Buffer contents = {0};
    buffer_append(&contents, text, length);
    return source_adopt(sources, path, &contents);
}

static Source *read_stream(Sources *sources, const char *path, int descriptor) {
    Buffer contents = {0};
    while (contents.length <= LIMIT_FILE_BYTES) {
        ssize_t count = read(descriptor, buffer_reserve(&contents, READ_SIZE), READ_SIZE);
        if (count == 0)
            return source_adopt(sources, path, &contents);
        if (count < 0 && errno != EINTR)
            break;
        contents.length += count > 0 ? (size_t)count : 0;
    }
    int cause = contents.length > LIMIT_FILE_BYTES ? EFBIG : errno;
    buffer_free(&contents);
    errno = cause;
    return NULL;
}

static Source *read_file(Sources *sources, const char *path, int descriptor) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return NULL;
    if (status.st_size > LIMIT_FILE_BYTES) {
        errno = EFBIG;
        return NULL;
    }
    size_t length = (size_t)status.st_size;
    void *bytes = MAP_FAILED;
    // The zeros that fill the last page end the text, so a file that leaves none is copied.
    bool is_terminated = length % (size_t)sysconf(_SC_PAGESIZE) != 0;
    if (S_ISREG(status.st_mode) && length >= MAPPED_FROM && is_terminated &&
        sources->files.count < UINT16_MAX)
        bytes = mmap(NULL, length, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (bytes == MAP_FAILED)
        return read_stream(sources, path, descriptor);
    Source *source = add_source(sources, path);
    source->bytes = bytes;
    source->length = length;
    source->is_mapped = true;
    return source;
}

Source *source_open(Sources *sources, const char *path) {
    if (strcmp(path, "-") == 0)
        return read_stream(sources, "<stdin>", STDIN_FILENO);
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return NULL;
    Source *source = read_file(sources, path, descriptor);
    int cause = errno;
    close(descriptor);
    errno = cause;
    return source;
}

void sources_free(Sources *sources) {
    EACH (source, sources->files) {
        Source *undecoded = (Source *)(*source)->undecoded;
        if (undecoded)
            release_bytes(undecoded);
        free(undecoded);
        release_bytes(*source);
    }
    arena_free(&sources->arena);
    *sources = (Sources){0};
}

// CR LF, CR CR LF and a lone CR each become LF. The Ctrl-Z that DOS put at the end goes.
static void normalise_line_ends(Buffer *text) {
    while (text->length && text->data[text->length - 1] == '\x1A')
        text->length--;
    if (!text->length || !memchr(text->data, '\r', text->length))
        return;
    const char *end = buffer_text(text) + text->length;
    char *out = text->data;
    for (const char *in = text->data; in < end; in++) {
        if (*in != '\r')
            *out++ = *in;
        else if (in[1] != '\n' && (in[1] != '\r' || in[2] != '\n'))
            *out++ = '\n';
    }
    text->length = (size_t)(out - text->data);
}

void source_decode(Source *source, const char *code_page) {
    if (source->is_decoded)
        return;
    size_t mark_length;
    const char *encoding = encoding_detect(source->bytes, source->length, &mark_length);
    const char *bytes = source->bytes + mark_length;
    size_t length = source->length - mark_length;
    bool maybe_utf8 = !encoding || strcmp(encoding, "UTF-8") == 0;
    Buffer text = {0};
    if (maybe_utf8 && utf8_is_mostly_valid(bytes, length))
        utf8_repair(code_page, bytes, length, &text);
    else
        encoding_convert(maybe_utf8 ? code_page : encoding, "UTF-8", bytes, length, &text);
    normalise_line_ends(&text);
    source_consumed(source, source->length);
    source->undecoded = memcpy(memory_resize(nullptr, sizeof *source), source, sizeof *source);
    set_bytes(source, &text);
    source->is_decoded = true;
}

const char *source_original(const Source *source, size_t *length) {
    source = source->undecoded ? source->undecoded : source;
    *length = source->length;
    return source->bytes;
}

void source_consumed(const Source *source, size_t length) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    if (source->is_mapped && source->length >= RELEASED_FROM)
        madvise((void *)source->bytes, length / page * page, MADV_DONTNEED);
}

Source *source_at(const Sources *sources, SourceLocation location) {
    bool exists = location.file && location.file <= sources->files.count;
    return exists ? sources->files.items[location.file - 1] : NULL;
}

// Lines are indexed only as far as they are asked for.
static void index_lines(Sources *sources, Source *source, uint32_t count) {
    if (!source->line_starts.count)
        PUSH(&sources->arena, source->line_starts, 0);
    while (source->line_starts.count < count) {
        uint32_t start = LAST(source->line_starts);
        const char *end = memchr(source->bytes + start, '\n', source->length - start);
        if (!end)
            return;
        PUSH(&sources->arena, source->line_starts, (uint32_t)(end + 1 - source->bytes));
    }
}

const char *source_line(Sources *sources, SourceLocation location, size_t *length) {
    Source *source = source_at(sources, location);
    if (!source || location.line <= source->lines_before)
        return NULL;
    location.line -= source->lines_before;
    index_lines(sources, source, location.line);
    if (location.line > source->line_starts.count)
        return NULL;
    const char *start = source->bytes + source->line_starts.items[location.line - 1];
    size_t rest = (size_t)(source->bytes + source->length - start);
    const char *end = memchr(start, '\n', rest);
    *length = end ? (size_t)(end - start) : rest;
    while (*length && start[*length - 1] == '\r')
        --*length;
    return start;
}

size_t source_column(Sources *sources, SourceLocation location) {
    size_t length = 0;
    const char *line = source_line(sources, location, &length);
    size_t before = location.column ? location.column - 1U : 0;
    return (line && before <= length ? utf8_width(line, before) : before) + 1;
}

int location_compare(SourceLocation a, SourceLocation b) {
    if (a.file != b.file)
        return COMPARE(a.file, b.file);
    return a.line != b.line ? COMPARE(a.line, b.line) : COMPARE(a.column, b.column);
}
