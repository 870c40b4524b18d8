// plcc --to st.
#include "src/targets.h"

#include "backends/st/renaming.h"
#include "backends/st/writer.h"
#include "src/pipeline.h"
#include "support/output.h"

static bool write_variable_list(Project *project, const Options *options) {
    Buffer list = {0};
    st_write_variable_list(&list, project);
    bool is_written = output_write(options->vars_out, &list, project->diagnostics);
    buffer_free(&list);
    return is_written;
}

Status target_write_st(Project *project, const Options *options, Buffer *out) {
    if (!pipeline_optimise(project, options))
        return status_of(project->diagnostics);
    if (options->rename_instances)
        st_rename_instances(project);
    st_rename_unspellable(project, (Spelling){0});
    st_write_project(out, project);
    bool is_wanted = status_of(project->diagnostics) == STATUS_DONE || options->keep_going;
    if (options->vars_out && is_wanted && !write_variable_list(project, options))
        return STATUS_USAGE;
    return STATUS_DONE;
}
