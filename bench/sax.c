// The least that any reader built on libxml2 can cost: it parses a file and counts the elements.
#include <libxml/parser.h>
#include <stdio.h>

static void on_start(void *count, const xmlChar *name, const xmlChar *prefix, const xmlChar *space,
                     int space_count, const xmlChar **spaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes) {
    (void)name, (void)prefix, (void)space, (void)space_count, (void)spaces;
    (void)attribute_count, (void)defaulted_count, (void)attributes;
    ++*(size_t *)count;
}

int main(int count, char **arguments) {
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC, .startElementNs = on_start};
    size_t elements = 0;
    if (count != 2 || xmlSAXUserParseFile(&handler, &elements, arguments[1]) != 0)
        return 1;
    printf("%zu elements\n", elements);
    return 0;
}
