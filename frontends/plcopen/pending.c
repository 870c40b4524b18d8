// Refuses SFC and IL bodies in a build that lacks their readers.
#include "frontends/il/il.h"
#include "frontends/plcopen/internal.h"

static BodySyntax refuse(Reader *reader, Place place) {
    report_error(reader->diagnostics, CODE_UNSUPPORTED, place, "this language is not read yet");
    return (BodySyntax){0};
}

__attribute__((weak)) void plcopen_read_transitions(PlcopenPou *pou, const XmlElement *transitions) {
    refuse(pou->file->reader, transitions->place);
}

__attribute__((weak)) BodySyntax plcopen_read_chart(PlcopenPou *pou, const XmlElement *sfc) {
    return refuse(pou->file->reader, sfc->place);
}

__attribute__((weak)) void plcopen_read_chart_settings(PlcopenPou *pou, const XmlElement *settings) {
    refuse(pou->file->reader, settings->place);
}
