// What happens to a project between reading and writing.
#include "src/pipeline.h"

#include "ir/effects.h"

void pipeline_expand(Project *project) {
    project_summarise_effects(project);
}

bool pipeline_optimise(Project *project, const Options *options) {
    pipeline_expand(project);
    return options != NULL;
}
