// A libFuzzer target for each parser. PLCC_FUZZ names the one to run; tools/fuzz.mk runs them all.
#include "analysis/run/trace.h"
#include "driver/translation.h"
#include "frontends/codesys2/codesys2.h"
#include "frontends/control_expert/control_expert.h"
#include "frontends/ir/read.h"
#include "frontends/machine/machine.h"
#include "frontends/scl/scl.h"
#include "frontends/step5/step5.h"
#include "frontends/step7/step7.h"
#include "ir/validate.h"
#include "src/commands.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

// The targets share one set of seeds, so each passes over what is not for its parser.

static bool contains(const Source *source, const char *text) {
    return memmem(source->bytes, source->length, text, strlen(text)) != NULL;
}

static bool is_twincat_object(Source *source) {
    return xml_recognises(source) && contains(source, "<TcPlcObject");
}

static bool is_twincat_project(Source *source) {
    return xml_recognises(source) && contains(source, "<Project");
}

static bool is_codesys2(Source *source) {
    return !xml_recognises(source) && codesys2_recognises(source);
}

static bool is_plcopen(Source *source) {
    return xml_recognises(source) && !contains(source, "ExchangeFile") &&
           !is_twincat_object(source) && !is_twincat_project(source);
}

static bool is_control_expert(Source *source) {
    return (xml_recognises(source) && contains(source, "ExchangeFile")) ||
           control_expert_recognises_archive(source);
}

static bool is_step7(Source *source) {
    return step7_content_of(source) != STEP7_NOTHING;
}

static bool is_scl(Source *source) {
    return !xml_recognises(source) && !is_step7(source) && scl_recognises(source);
}

static bool is_step5_text(Source *source) {
    return !xml_recognises(source) && !is_step7(source) && !is_scl(source) &&
           step5_recognises_text(source);
}

static bool is_step5_binary(Source *source) {
    return step5_recognises_project(source);
}

static bool is_ir(Source *source) {
    return ir_recognises(source);
}

static bool is_iec_text(Source *source) {
    return !xml_recognises(source) && !is_step5_text(source) && !is_step5_binary(source) &&
           !is_ir(source) && !is_control_expert(source) && !is_codesys2(source) &&
           !is_step7(source) && !is_scl(source);
}

static bool is_rules(Source *source) {
    return contains(source, "{") && contains(source, "\":");
}

static bool is_machine(Source *source) {
    return machine_recognises(source, NULL);
}

static bool is_table(Source *source) {
    return !contains(source, "END_") && !xml_recognises(source);
}

// Programs

// A translation that does not read back is a fault as well, if nothing was wrong with its source.
static void read_back(const Buffer *text) {
    Diagnostics diagnostics = {0};
    Source *source = source_from_text(&diagnostics.sources, "output", text->data, text->length);
    project_free(load_source(&(LoadSettings){0}, source, &diagnostics));
    EACH (each, diagnostics.list)
        if (each->severity == SEVERITY_ERROR && each->code != CODE_LIMIT) {
            fprintf(stderr, "the output does not read back: %s\n", each->text);
            abort();
        }
    diagnostics_free(&diagnostics);
}

static bool is_no_invalid_ir(const Diagnostic *diagnostic, void *context) {
    (void)context;
    return diagnostic->code != CODE_INVALID_IR;
}

static void write_target(Result *result, Project *project, const char *target) {
    WriteSettings settings = {.target = target_find(target, project->diagnostics),
                              .optimise = {.level = HIGHEST_LEVEL, .validates = true}};
    result_free(result);
    target_write(result, project, &settings);
}

static Project *load(const char *path, Diagnostics *diagnostics) {
    return load_files(&(LoadSettings){.views.listing = true}, (Words){.items = &path, .count = 1},
                      diagnostics);
}

static void write_and_free(Project *project, bool is_from_ir, Diagnostics *diagnostics) {
    Result result = {0};
    bool is_sound = !diagnostics->error_count;
    // The IR's reader refuses bad input with the code that elsewhere means a fault in plcc.
    if (is_from_ir)
        diagnostics_filter(diagnostics, is_no_invalid_ir, NULL);
    if (project && project->listing && is_sound) {
        write_target(&result, project, "abstract");
        write_target(&result, project, "il-xml");
    }
    if (project)
        write_target(&result, project, "st");
    if (is_sound && !diagnostics->error_count)
        read_back(&result_main_file(&result)->text);
    result_free(&result);
    project_free(project);
}

static void translate(const char *path, Diagnostics *diagnostics) {
    write_and_free(load(path, diagnostics), false, diagnostics);
}

static void translate_ir(const char *path, Diagnostics *diagnostics) {
    write_and_free(load(path, diagnostics), true, diagnostics);
}

// A project's objects are found beside it, so it is taken to lie among those of the tests.
static void translate_twincat_project(const char *path, Diagnostics *diagnostics) {
    const Source *input = source_open(&diagnostics->sources, path);
    Source *project = source_from_text(
        &diagnostics->sources, "tests/data/twincat/line/Fuzz.plcproj", input->bytes, input->length);
    write_and_free(load_source(&(LoadSettings){0}, project, diagnostics), false, diagnostics);
}

// Everything else goes with a fixed program or machine.

static void apply_rules(const char *path, Diagnostics *diagnostics) {
    const char *files[] = {"tests/data/rules/choices.st", "tests/data/rules/latch.st"};
    OptimiseSettings optimise = {
        .level = HIGHEST_LEVEL, .rules = {.items = &path, .count = 1}, .validates = true};
    Translation translation = {
        .settings.write = {.target = target_find("st", diagnostics), .optimise = optimise},
        .diagnostics = diagnostics};
    if (translation_load_files(&translation, (Words){.items = files, .count = COUNT_OF(files)}))
        translation_write(&translation);
    translation_free(&translation);
}

static void enforce(const char *machine, const char *recording, Diagnostics *diagnostics) {
    const char *files[] = {machine, recording};
    Options options = {.files = {.items = files, .count = COUNT_OF(files)},
                       .output = "/dev/null",
                       .report = "/dev/null",
                       .output_delay = 1};
    command_enforce(&options, diagnostics);
}

static void enforce_machine(const char *path, Diagnostics *diagnostics) {
    enforce(path, "tests/data/enforce/split.csv", diagnostics);
}

// Loading the program would take a hundred times as long as the table, so it is done once.
static Project *program_for_tables(void) {
    static Diagnostics diagnostics;
    static Project *project;
    const char *path = "tests/fuzz/every_type.st";
    if (!project) {
        project = load_files(&(LoadSettings){0}, (Words){.items = &path, .count = 1}, &diagnostics);
        pipeline_expand(project);
    }
    return project;
}

static void read_table(const char *path, Diagnostics *diagnostics) {
    enforce("tests/data/enforce/press.kiss2", path, diagnostics);
    Project *project = program_for_tables();
    project->diagnostics = diagnostics;
    Runtime *runtime = runtime_new(project, NULL);
    FILE *nowhere = fopen("/dev/null", "w");
    Lines lines;
    if (lines_open(&lines, path, NULL, diagnostics))
        trace_run(runtime, project, (TraceFiles){&lines, NULL, nowhere, nowhere});
    lines_close(&lines);
    fclose(nowhere);
    runtime_free(runtime);
}

typedef struct FuzzTarget {
    const char *name;
    bool (*wants)(Source *source);
    void (*read)(const char *path, Diagnostics *diagnostics);
} FuzzTarget;

static const FuzzTarget targets[] = {
    {"iec-text", is_iec_text, translate},
    {"plcopen", is_plcopen, translate},
    {"twincat", is_twincat_object, translate},
    {"twincat-project", is_twincat_project, translate_twincat_project},
    {"codesys2", is_codesys2, translate},
    {"control-expert", is_control_expert, translate},
    {"step5-text", is_step5_text, translate},
    {"step5-binary", is_step5_binary, translate},
    {"step7", is_step7, translate},
    {"scl", is_scl, translate},
    {"ir", is_ir, translate_ir},
    {"rules", is_rules, apply_rules},
    {"machine", is_machine, enforce_machine},
    {"table", is_table, read_table},
};

static const FuzzTarget *chosen_target(void) {
    const char *name = getenv("PLCC_FUZZ");
    for (size_t i = 0; name && i < COUNT_OF(targets); i++)
        if (strcmp(targets[i].name, name) == 0)
            return &targets[i];
    fputs("PLCC_FUZZ must name a target; tools/fuzz.mk lists them\n", stderr);
    exit(STATUS_USAGE);
}

static bool is_wanted(const FuzzTarget *target, const char *bytes, size_t length) {
    Sources sources = {0};
    bool wants = target->wants(source_from_text(&sources, "input", bytes, length));
    sources_free(&sources);
    return wants;
}

// Printing follows each location into its file.
static void check_diagnostics(Diagnostics *diagnostics) {
    Buffer text = {0};
    diagnostics_sort(diagnostics);
    EACH (each, diagnostics->list)
        diagnostic_write_text(&text, &diagnostics->sources, each, false);
    if (diagnostics_have_error(diagnostics, CODE_INVALID_IR)) {
        fputs(buffer_text(&text), stderr);
        abort();
    }
    buffer_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    const FuzzTarget *target = chosen_target();
    if (!is_wanted(target, (const char *)bytes, length))
        return 0;
    int file = memfd_create("input", 0);
    if (write(file, bytes, length) != (ssize_t)length)
        abort();
    Diagnostics diagnostics = {0};
    target->read(arena_format(&diagnostics.arena, "/proc/self/fd/%d", file), &diagnostics);
    check_diagnostics(&diagnostics);
    diagnostics_free(&diagnostics);
    close(file);
    return 0;
}
