// Feeds libxml2's push parser a piece at a time, queues the tags that it finds, and lets a reader
// pull them.
#include "config.h"
#include "frontends/xml/encoding.h"
#include "frontends/xml/xml.h"
#include "support/dynamic.h"
#include "support/limits.h"

#include <libxml/parser.h>

// It brings ICU and the C++ library, which take longer to load than a small ST file to translate.
#define XML_SYMBOLS(X)                                                                             \
    X(xmlCreatePushParserCtxt)                                                                     \
    X(xmlCtxtUseOptions)                                                                           \
    X(xmlParseChunk)                                                                               \
    X(xmlStopParser)                                                                               \
    X(xmlFreeParserCtxt)
DYNAMIC_LIBRARY(Libxml, libxml_load, XML_SYMBOLS)

enum {
    PIECE_BYTES = 12 * 1024, // so that its tags stay in the cache, and in one chunk of an arena
    RELEASE_BYTES = 1024 * 1024
};

typedef struct Tag {
    XmlElement *element; // NULL for an end tag
    Fragment before;     // the text since the tag before
} Tag;

struct Xml {
    Reader *reader;
    Source *source;
    Libxml libxml;
    xmlParserCtxtPtr parser;
    Arena arena;
    size_t fed, released;
    bool is_finished;
    Diagnostic failure; // has no text while all is well

    // The parser's side.
    uint32_t parsed_depth;
    Buffer text;
    uint32_t text_line;
    bool follows_start;

    // The queue. Its elements are in one of two arenas, which take turns.
    VECTOR(Tag) tags;
    uint32_t taken;
    Arena recycled[2];
    unsigned current;
    bool needs_both; // what is being captured began in the other arena

    // The reader's side.
    uint32_t depth;        // of elements whose start it has taken, but not their end
    VECTOR(Buffer) levels; // each holds a copy of the streamed element at that depth
};

static Place parser_place(const Xml *xml) {
    return place_in(xml->source, (uint32_t)xml->parser->input->line, 0);
}

static void fail(Xml *xml, Code code, Place place, const char *text) {
    if (!xml->failure.text)
        xml->failure = (Diagnostic){.code = code, .place = place, .text = text};
}

static void stop(Xml *xml, Code code, const char *text) {
    fail(xml, code, parser_place(xml), text);
    xml->libxml.xmlStopParser(xml->parser);
}

static bool is_indentation(const Buffer *text) {
    if (text->data[0] != '\n')
        return false;
    size_t i = 1;
    while (i + 4 <= text->length &&
           (memcmp(text->data + i, "    ", 4) == 0 || memcmp(text->data + i, "\t\t\t\t", 4) == 0))
        i += 4;
    for (; i < text->length; i++)
        if (text->data[i] != '\t' && text->data[i] != ' ' && text->data[i] != '\n')
            return false;
    return true;
}

// A CR that is left was written as a character reference.
static size_t copy_without_returns(char *to, const char *from, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++)
        if (from[i] != '\r')
            to[count++] = from[i];
        else if (i + 1 == length || from[i + 1] != '\n')
            to[count++] = '\n';
    return count;
}

static void queue_tag(Xml *xml, XmlElement *element) {
    Fragment before = {"", 0, place_in(xml->source, xml->text_line, 0)};
    bool is_leaf = xml->follows_start && !element;
    if (xml->text.length && (is_leaf || !is_indentation(&xml->text))) {
        char *text = arena_allocate(&xml->recycled[xml->current], xml->text.length + 1);
        before.length = copy_without_returns(text, xml->text.data, xml->text.length);
        before.text = text;
    }
    PUSH(&xml->arena, xml->tags, (Tag){element, before});
    xml->text.length = 0;
    xml->text_line = (uint32_t)xml->parser->input->line;
    xml->follows_start = element != NULL;
}

// How libxml2 passes an attribute.
typedef struct ParsedAttribute {
    const char *name, *prefix, *space, *value, *value_end;
} ParsedAttribute;

// The element, its attributes and their values make one allocation, in that order.
static XmlElement *new_element(Arena *arena, const ParsedAttribute *parsed, uint32_t count) {
    size_t size = sizeof(XmlElement) + count * (sizeof(XmlAttribute) + 1);
    for (uint32_t i = 0; i < count; i++)
        size += (size_t)(parsed[i].value_end - parsed[i].value);
    XmlElement *element = arena_allocate(arena, size);
    XmlAttribute *attributes = (XmlAttribute *)(element + 1);
    char *values = (char *)(attributes + count);
    for (uint32_t i = 0; i < count; i++) {
        size_t length = (size_t)(parsed[i].value_end - parsed[i].value);
        attributes[i] = (XmlAttribute){parsed[i].name, memcpy(values, parsed[i].value, length)};
        values += length + 1;
    }
    element->attributes = attributes;
    element->attribute_count = count;
    element->text.text = element->tail.text = "";
    return element;
}

static void on_start(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *space,
                     int space_count, const xmlChar **spaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes) {
    (void)prefix, (void)space, (void)space_count, (void)spaces;
    Xml *xml = data;
    if (xml->parsed_depth == LIMIT_NESTING) {
        stop(xml, CODE_LIMIT,
             arena_format(&xml->arena, "XML elements nest deeper than the limit of %d",
                          LIMIT_NESTING));
        return;
    }
    XmlElement *element =
        new_element(&xml->recycled[xml->current], (const ParsedAttribute *)attributes,
                    (uint32_t)(attribute_count - defaulted_count));
    element->name = (const char *)name;
    element->place = parser_place(xml);
    element->depth = xml->parsed_depth++;
    queue_tag(xml, element);
}

static void on_end(void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *space) {
    (void)name, (void)prefix, (void)space;
    Xml *xml = data;
    xml->parsed_depth--;
    queue_tag(xml, NULL);
}

static void on_text(void *data, const xmlChar *text, int length) {
    buffer_append(&((Xml *)data)->text, (const char *)text, (size_t)length);
}

// Refusing every DOCTYPE leaves no way to declare an entity or to name another file.
static void on_doctype(void *data, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id) {
    (void)name, (void)public_id, (void)system_id;
    stop(data, CODE_FORMAT,
         "an export has no DOCTYPE, and plcc neither expands nor fetches XML entities");
}

// What plcc wrote for itself to read back, and other tools pass over: the header that names the
// semantics, and the signatures of library blocks.
static void on_instruction(void *data, const xmlChar *target, const xmlChar *contents) {
    Xml *xml = data;
    const char *text = (const char *)contents;
    if (strcmp((const char *)target, "plcc") != 0 || !text)
        return;
    Fragment fragment = {text, strlen(text), parser_place(xml)};
    for (const char *end = text; fragment.place.line > 1 && (end = strchr(end, '\n')); end++)
        fragment.place.line--;
    st_parse_declarations(xml->reader, fragment, (Context){.is_export = true, .is_library = true});
}

static void on_error(void *data, const xmlError *error) {
    Xml *xml = data;
    if (error->level != XML_ERR_FATAL)
        return;
    const char *message = error->message ? error->message : "out of memory";
    if (error->code == XML_ERR_DOCUMENT_END && xml->parser->instate != XML_PARSER_EPILOG)
        message = "the file ends too early";
    fail(xml, CODE_SYNTAX, place_in(xml->source, (uint32_t)error->line, 0),
         arena_format(&xml->arena, "malformed XML: %.*s", (int)strcspn(message, "\n"), message));
}

static void start_parser(Xml *xml) {
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                             .startElementNs = on_start,
                             .endElementNs = on_end,
                             .characters = on_text,
                             .ignorableWhitespace = on_text,
                             .cdataBlock = on_text,
                             .processingInstruction = on_instruction,
                             .internalSubset = on_doctype,
                             .serror = (xmlStructuredErrorFunc)on_error};
    xml->parser = xml->libxml.xmlCreatePushParserCtxt(&handler, xml, NULL, 0, NULL);
    if (!xml->parser)
        memory_exhausted();
    // NOENT only makes &amp; in an attribute arrive as '&'. HUGE lifts limits that are below ours.
    xml->libxml.xmlCtxtUseOptions(xml->parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_HUGE |
                                                   XML_PARSE_IGNORE_ENC);
}

static void feed_piece(Xml *xml) {
    // The parser scans a long unfinished tag or CDATA again for each piece, so pieces grow with it.
    size_t wanted = PIECE_BYTES + (size_t)(xml->parser->input->end - xml->parser->input->cur);
    size_t rest = xml->source->length - xml->fed;
    size_t length = rest < wanted ? rest : wanted;
    const char *piece = xml->source->bytes + xml->fed;
    if (xml->libxml.xmlParseChunk(xml->parser, piece, (int)length, length == rest) &&
        !xml->parser->wellFormed)
        fail(xml, CODE_SYNTAX, parser_place(xml), "malformed XML");
    xml->fed += length;
    xml->is_finished = length == rest || xml->failure.text;
    if (xml->fed - xml->released >= RELEASE_BYTES || xml->is_finished)
        source_consumed(xml->source, xml->released = xml->fed);
}

static void refill(Xml *xml) {
    if (!xml->needs_both) {
        xml->current ^= 1;
        arena_reset(&xml->recycled[xml->current]);
    }
    xml->tags.count = xml->taken = 0;
    while (!xml->tags.count && !xml->is_finished)
        feed_piece(xml);
}

// After a failure the open elements simply end.
static inline Tag take_tag(Xml *xml, bool is_capturing) {
    if (xml->taken == xml->tags.count) {
        refill(xml);
        xml->needs_both = is_capturing;
    }
    Tag tag = xml->tags.count ? xml->tags.items[xml->taken++] : (Tag){.before.text = ""};
    if (tag.element)
        xml->depth++;
    else if (xml->depth)
        xml->depth--;
    return tag;
}

// A streamed element outlasts the queue, so it moves to the room kept for its depth.
static const XmlElement *keep_streamed(Xml *xml, const XmlElement *element) {
    if (element->depth == xml->levels.count)
        PUSH(&xml->arena, xml->levels, (Buffer){0});
    const char *start = (const char *)element;
    size_t size = sizeof(XmlElement);
    if (element->attribute_count) {
        const char *last = element->attributes[element->attribute_count - 1].value;
        size = (size_t)(last - start) + strlen(last) + 1;
    }
    char *room = memcpy(buffer_reserve(&xml->levels.items[element->depth], size), start, size);
    XmlElement *copy = (XmlElement *)room;
    XmlAttribute *attributes = (XmlAttribute *)(copy + 1);
    for (uint32_t i = 0; i < copy->attribute_count; i++)
        attributes[i].value = room + (attributes[i].value - start);
    copy->attributes = attributes;
    return copy;
}

const XmlElement *xml_next_child(Xml *xml, const XmlElement *parent) {
    xml->needs_both = false;
    while (xml->depth > parent->depth) {
        Tag tag = take_tag(xml, false);
        if (tag.element && tag.element->depth == parent->depth + 1)
            return keep_streamed(xml, tag.element);
    }
    return NULL;
}

// The depth is bounded by LIMIT_NESTING.
static void capture(Xml *xml, XmlElement *element) {
    const XmlElement **link = &element->first_child;
    Fragment *text = &element->text;
    for (;;) {
        Tag tag = take_tag(xml, true);
        *text = tag.before;
        if (!tag.element)
            return;
        *link = tag.element;
        link = &tag.element->next;
        text = &tag.element->tail;
        capture(xml, tag.element);
    }
}

const XmlElement *xml_capture(Xml *xml, const XmlElement *element) {
    if (xml->depth == element->depth + 1)
        capture(xml, (XmlElement *)xml->levels.items[element->depth].data);
    return element;
}

static void free_xml(Xml *xml) {
    xml->libxml.xmlFreeParserCtxt(xml->parser);
    EACH (level, xml->levels)
        buffer_free(level);
    buffer_free(&xml->text);
    arena_free(&xml->recycled[0]);
    arena_free(&xml->recycled[1]);
    arena_free(&xml->arena);
}

// What was read of a broken file would only cause further errors.
static void take_back(Reader *reader, const Reader *before, uint32_t report_count) {
    reader->types.count = before->types.count;
    reader->pous.count = before->pous.count;
    reader->global_lists.count = before->global_lists.count;
    reader->configurations.count = before->configurations.count;
    reader->finishers.count = before->finishers.count;
    diagnostics_truncate(reader->diagnostics, report_count);
}

void xml_read(Reader *reader, Source *source,
              void (*read)(Reader *reader, Xml *xml, const XmlElement *root)) {
    Reader before = *reader;
    uint32_t report_count = reader->diagnostics->list.count;
    Xml xml = {.reader = reader,
               .source = source,
               .fed = xml_decode(reader->diagnostics, source, reader->code_page)};
    if (!libxml_load(&xml.libxml, XML_SONAME, reader->diagnostics))
        return;
    start_parser(&xml);
    Tag root = take_tag(&xml, false);
    if (root.element)
        read(reader, &xml, keep_streamed(&xml, root.element));
    reader->diagnostics->subject = (Subject){0};
    for (xml.needs_both = false; !xml.is_finished;)
        refill(&xml);
    if (xml.failure.text) {
        take_back(reader, &before, report_count);
        report_error(reader->diagnostics, xml.failure.code, xml.failure.place, "%s",
                     xml.failure.text);
    }
    free_xml(&xml);
}
