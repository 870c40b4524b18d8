// Reads files into a project.
#include "driver/load.h"

#include "driver/imports.h"
#include "driver/native_library.h"
#include "driver/plant.h"
#include "driver/questions.h"
#include "driver/wiring.h"
#include "frontends/check/checker.h"
#include "frontends/step5/step5.h"
#include "frontends/step7/step7.h"
#include "frontends/text/dialect_check.h"
#include "frontends/text/parse.h"
#include "passes/owners.h"
#include "passes/stubs/stubs.h"
#include "support/encoding.h"

const Semantics *load_find_semantics(const char *name, Diagnostics *diagnostics) {
    const Semantics *semantics = semantics_named(name);
    if (!semantics)
        report_usage(diagnostics, "unknown semantics '%s'; see plcc --help", name);
    return semantics;
}

bool load_check_settings(const LoadSettings *settings, Diagnostics *diagnostics) {
    const Step5Settings *step5 = &settings->step5;
    if (settings->encoding && !encoding_is_known(settings->encoding))
        report_usage(diagnostics, "unknown encoding '%s'; iconv -l lists them", settings->encoding);
    else if (step5->mnemonics && !step5_knows_mnemonics(step5->mnemonics))
        report_usage(diagnostics, "unknown mnemonics '%s'; say german or english",
                     step5->mnemonics);
    else if (step5->cpu && !step5_knows_cpu(step5->cpu) && !step7_knows_cpu(step5->cpu))
        report_usage(diagnostics, "unknown CPU '%s'; see plcc --help", step5->cpu);
    else
        return true;
    return false;
}

bool load_select_pou(Project *project, const char *name) {
    const Pou *pou = project_find_pou(project, project_name(project, name));
    if (pou) {
        project_select(project, pou);
        return true;
    }
    // If the input is too broken to show any POU, the name may well be right.
    if (!project->pous.count && project->diagnostics->error_count)
        return true;
    Suggestion suggestion = {.wanted = name};
    EACH (candidate, project->pous)
        suggestion_offer(&suggestion, (*candidate)->name->text);
    report_usage(project->diagnostics, "the input has no POU named '%s'%s", name,
                 suggestion_text(&suggestion, &project->arena));
    return false;
}

// A map may speak of any part of the project, so it comes first. The POU may have either name.
static bool map_and_select(Project *project, const LoadSettings *settings) {
    const Pou *pou =
        settings->pou ? project_find_pou(project, project_name(project, settings->pou)) : nullptr;
    if (settings->mapping && !mapping_apply(settings->mapping, project))
        return false;
    if (settings->has_local_flags)
        owners_take_flags(project);
    if (settings->names_types)
        owners_name_types(project);
    const char *name = pou ? pou->name->text : settings->pou;
    if (settings->questions)
        name = questions_survey(settings->questions, project, name);
    return !name || load_select_pou(project, name);
}

bool load_open_files(SourceList *sources, Words paths, Diagnostics *diagnostics) {
    uint32_t wanted = sources->count + paths.count;
    EACH (path, paths) {
        Source *source = diagnostics_open_source(diagnostics, *path);
        if (source)
            PUSH(&diagnostics->arena, *sources, source);
    }
    return sources->count == wanted;
}

void load_open_listed(Source *source, Diagnostics *diagnostics) {
    Project *project = project_new(diagnostics);
    Reader reader = reader_start(project);
    formats_read(&reader, source, FROM_ANY);
    arena_free(&reader.arena);
    project_free(project);
}

// The two generations share their options, and each heeds only a CPU of its own.
static void configure_siemens(Reader *reader, const LoadSettings *settings) {
    Step5Settings step5 = settings->step5;
    Step7Settings step7 = {.has_language = step5.mnemonics != NULL,
                           .is_german =
                               step5.mnemonics && strncasecmp(step5.mnemonics, "en", 2) != 0};
    if (step5.cpu && step7_knows_cpu(step5.cpu)) {
        step7.cpu = step5.cpu;
        step5.cpu = NULL;
    }
    step5.keeps_uncalled = settings->pou != NULL;
    step5_configure(reader, step5);
    step7_configure(reader, step7);
}

Project *load_sources(const LoadSettings *settings, SourceList sources, Diagnostics *diagnostics) {
    if (!load_check_settings(settings, diagnostics))
        return NULL;
    if (settings->adds_wiring && !wiring_add_source(&sources, settings, diagnostics))
        return NULL;
    Project *project = project_new(diagnostics);
    project->retention.is_narrowed = settings->retains_only_marked;
    project->keeps_step_times = settings->keeps_step_times;
    project->threads = settings->threads;
    Reader reader = reader_start(project);
    reader.code_page = settings->encoding;
    EACH (text, settings->defines)
        reader_define(&reader, *text, true);
    EACH (text, settings->undefines)
        reader_define(&reader, *text, false);
    reader.views = settings->views;
    reader.twins = settings->twins;
    reader.keeps_twins = settings->keeps_twins;
    reader.has_default_semantics = settings->has_default_semantics;
    reader.has_arbitrary_order = settings->has_arbitrary_order;
    reader.makes_stubs = settings->makes_stubs;
    configure_siemens(&reader, settings);
    if (settings->dialect)
        project->semantics = *dialect_semantics(settings->dialect, &project->semantics);
    if (settings->semantics) {
        project->semantics = *settings->semantics;
        reader.semantics_are_fixed = true;
    }
    formats_foresee(&reader, sources.items, sources.count);
    EACH (source, sources)
        formats_read(&reader, *source, settings->from);
    if (settings->dialect && settings->dialect->semantics)
        st_check_dialect(&reader, settings->dialect);
    Imports imports = imports_read(&reader, settings->libraries);
    if (settings->first_library)
        project->semantics.libraries = arena_format(
            &project->arena, "%s %s", settings->first_library, project->semantics.libraries);
    if (settings->questions)
        properties_read(&reader, &settings->questions->sheet, settings->pou);
    check_project(&reader, st_parse_declarations);
    imports_finish(&imports, &reader);
    if (reader.tolerates_unreached_faults && !settings->pou)
        project_drop_unreached_faults(project);
    plant_survey(project);
    if (settings->makes_stubs)
        stubs_prepare(project);
    if (!map_and_select(project, settings)) {
        project_free(project);
        return NULL;
    }
    plant_warn_of_system_bits(project);
    if (settings->dialect)
        refuse_as_written(project, settings->dialect, &native_library);
    return project;
}

Project *load_source(const LoadSettings *settings, Source *source, Diagnostics *diagnostics) {
    return load_sources(settings, (SourceList){.items = &source, .count = 1}, diagnostics);
}

Project *load_files(const LoadSettings *settings, Words paths, Diagnostics *diagnostics) {
    SourceList sources = {0};
    return load_open_files(&sources, paths, diagnostics)
               ? load_sources(settings, sources, diagnostics)
               : NULL;
}
