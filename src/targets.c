// The table of what plcc can write.
#include "src/targets.h"

#include <string.h>

static const Target targets[] = {
    {"st", "Structured Text with all declarations", target_write_st, true},
    {"ir", "the intermediate representation, which reads back", target_write_ir, false},
    {"xst", "ST in a section file for Control Expert", target_write_xst, false},
    {"plcopen", "ST in PLCopen XML", target_write_plcopen, true},
    {"abstract", "STEP 5 as IF-THEN-ELSE statements", target_write_abstract, false},
    {"il-xml", "a STEP 5 listing in XML", target_write_il_xml, false},
    {"mealy", "a Mealy machine in DOT", target_write_flow, false},
    {"svg", "the same as a picture", target_write_flow_svg, false},
    {"c", "the PC half of an adapter, with its header", target_write_c, false},
    {0},
};

const Target *target_find(const char *name, Diagnostics *diagnostics) {
    for (const Target *target = targets; name && target->name; target++)
        if (strcmp(target->name, name) == 0)
            return target;
    if (name)
        report_usage(diagnostics, "unknown target '%s'; see plcc --help", name);
    else
        report_usage(diagnostics, "say what to write, as in --to st; see plcc --help");
    return NULL;
}

void targets_write_help(Buffer *out) {
    buffer_put(out, "\nTARGET:\n");
    for (const Target *target = targets; target->name; target++)
        buffer_format(out, "  %-10s%s\n", target->name, target->description);
}
