// plcc --to TARGET: reads a project and writes it in another form.
#include "src/commands.h"

#include "src/load.h"
#include "src/targets.h"
#include "support/output.h"

static Status translate(Project *project, const Target *target, const Options *options) {
    Diagnostics *diagnostics = project->diagnostics;
    if (diagnostics->error_count && !options->keep_going)
        return status_of(diagnostics);
    Buffer text = {0};
    Status status = target->write(project, options, &text);
    if (status == STATUS_DONE)
        status = status_of(diagnostics);
    bool is_wanted = status == STATUS_DONE || (options->keep_going && text.length);
    if (is_wanted && !output_write(options->output, &text, diagnostics))
        status = STATUS_USAGE;
    buffer_free(&text);
    return status;
}

Status command_translate(const Options *options, Diagnostics *diagnostics) {
    const Target *target = target_find(options->to, diagnostics);
    Project *project = target ? load_project(options, options->files, diagnostics) : NULL;
    Status status = project ? translate(project, target, options) : status_of(diagnostics);
    project_free(project);
    return status;
}
