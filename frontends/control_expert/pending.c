// Refuses the two languages that the reader cannot take yet.
#include "frontends/control_expert/export.h"
#include "frontends/il/il.h"

BodySyntax il_parse_body(Reader *reader, Fragment fragment) {
    report_error(reader->diagnostics, CODE_UNSUPPORTED, fragment.place, "IL is not supported");
    return (BodySyntax){0};
}

void export_read_chart(Export *export, PouSyntax *section, const XmlElement *program) {
    report_error(export->reader->diagnostics, CODE_UNSUPPORTED, program->place,
                 "'%s' is in SFC, which is not supported", section->name->text);
}
