// Turns the options, which are words, into the typed settings of the driver's stages.
#include "src/settings.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

static bool is(const char *option, const char *value) {
    return option && strcmp(option, value) == 0;
}

// Whether the option is left out, or has one of its two values.
static bool is_either(const char *option, const char *first, const char *second) {
    return !option || is(option, first) || is(option, second);
}

static Deployment deployment_of(const Options *options, Diagnostics *diagnostics) {
    if (!is_either(options->deploy, "split", "pc"))
        report_usage(diagnostics, "--deploy takes split or pc, not '%s'", options->deploy);
    return is(options->deploy, "pc") ? DEPLOY_PC : DEPLOY_SPLIT;
}

bool settings_for_loading(LoadSettings *settings, const Options *options,
                          Diagnostics *diagnostics) {
    uint32_t earlier_errors = diagnostics->error_count;
    *settings = (LoadSettings){
        .pou = options->pou,
        .encoding = options->encoding,
        .threads = (uint32_t)MIN(options->jobs, UINT32_MAX),
        .step5 = {.mnemonics = options->mnemonics,
                  .cpu = options->cpu,
                  .calls = options->operation_codes ? STEP5_CALLS_CODED : STEP5_CALLS_USUAL,
                  .shows_symbols = options->symbols},
        .has_local_flags = options->local_flags,
        .names_types = options->named_types,
        .libraries = options->libraries,
        .defines = options->defines,
        .undefines = options->undefines,
        .makes_stubs = options->stubs,
        .adds_wiring = options->wiring,
        .deployment = deployment_of(options, diagnostics),
        .retains_only_marked = is(options->retain, "marked"),
        .keeps_step_times = options->step_times};
    if (!is_either(options->retain, "all", "marked"))
        report_usage(diagnostics, "--retain takes all or marked, not '%s'", options->retain);
    if (options->semantics)
        settings->semantics = load_find_semantics(options->semantics, diagnostics);
    if (options->from)
        settings->from = formats_find_language(options->from, diagnostics);
    if (options->map)
        settings->mapping = mapping_read(options->map, options->encoding, diagnostics);
    return diagnostics->error_count == earlier_errors;
}

// The path of the shipped rule of this name, or else the name itself. The search starts at the
// program's own folder, as it is installed and as it is built, so an installed tree may be moved.
static const char *find_shipped_rule(Arena *arena, const char *name) {
    static const char *const folders[] = {"../share/plcc/rules", "../rules", "../../rules"};
    char program[PATH_MAX] = "";
    char *slash =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    for (size_t i = 0; slash && !strchr(name, '/') && i < COUNT_OF(folders); i++) {
        const char *path = arena_format(arena, "%.*s/%s/%s%s", (int)(slash - program), program,
                                        folders[i], name, strchr(name, '.') ? "" : ".json");
        if (access(path, R_OK) == 0)
            return path;
    }
    return name;
}

bool settings_for_optimising(OptimiseSettings *settings, const Options *options,
                             Diagnostics *diagnostics) {
    Arena *arena = &diagnostics->arena;
    const char *level = options->level;
    if (level && (!isdigit((uint8_t)level[0]) || level[1])) {
        report_usage(diagnostics, "there is no level '%s'; use -O0, -O1 or -O2", level);
        return false;
    }
    if (!is_either(options->charts, "case", "equations")) {
        report_usage(diagnostics, "--charts takes case or equations, not '%s'", options->charts);
        return false;
    }
    *settings = (OptimiseSettings){.level = level ? (unsigned)(*level - '0') : HIGHEST_LEVEL,
                                   .passes = options->passes,
                                   .rules_encoding = options->encoding,
                                   .keeps_equations = is(options->charts, "equations"),
                                   .keeps_step_flags = options->step_flags,
                                   .validates = options->validate_ir,
                                   .log = stderr,
                                   .print_after = options->print_after,
                                   .shows_statistics = options->stats};
    EACH (path, options->rules)
        PUSH(arena, settings->rules,
             access(*path, F_OK) == 0 ? *path : find_shipped_rule(arena, *path));
    return true;
}

ExploreSettings settings_for_exploring(const Options *options, ProgressLine *line) {
    return (ExploreSettings){.pou = options->pou,
                             .watch = options->watch,
                             .has_panel = options->panel,
                             .private_names = options->private_names,
                             .most_states = options->max_states,
                             .keeps_equal_states = options->no_minimise,
                             .progress = reporting_has_terminal() ? reporting_show_states : NULL,
                             .context = line};
}

// Reports the options that belong to another target. Every target refuses those that name a file,
// or the user would go on with a stale file. Only the state machines refuse the rest.
static void refuse_foreign_options(const Target *target, const Options *options,
                                   Diagnostics *diagnostics) {
    const struct {
        bool is_given;
        const char *name, *target;
        bool names_file;
    } bound[] = {{options->vars_out, "--vars-out", "st", true},
                 {options->state_map, "--state-map", "aut", true},
                 {options->register_map, "--register-map", "c", true},
                 {options->aut_order, "--aut-order", "aut", false},
                 {options->aut_style, "--aut-style", "aut", false},
                 {options->expand, "--expand", "mealy", false},
                 {options->single_input_change, "--single-input-change", "tour", false},
                 {options->settle, "--settle", "tour", false}};
    for (size_t i = 0; i < COUNT_OF(bound); i++)
        if (bound[i].is_given && (bound[i].names_file || target->kind == TARGET_MACHINE) &&
            !is(target->name, bound[i].target))
            report_usage(diagnostics, "%s goes with --to %s", bound[i].name, bound[i].target);
}

bool settings_for_dialect(WriteSettings *settings, const Options *options,
                          Diagnostics *diagnostics) {
    if (!options->dialect)
        return true;
    const char *target = settings->target->name;
    settings->dialect = target_find_dialect(options->dialect, diagnostics);
    if (!settings->dialect)
        return false;
    bool fits = is(target, "st") ||
                (is(target, "plcopen") && !settings->dialect->has_data_blocks) ||
                (is(target, "twincat") && is(options->dialect, "codesys")) ||
                (is(target, "xst") && is(options->dialect, "control-expert"));
    if (!fits)
        report_usage(diagnostics, "--dialect %s does not go with --to %s", options->dialect,
                     target);
    return fits;
}

bool settings_for_names(StSettings *settings, const Options *options, Diagnostics *diagnostics) {
    const char *style = options->temporaries;
    settings->renames_instances = options->rename_instances;
    settings->keeps_local_names = style ? is(style, "lv") : options->rename_instances;
    if (!is_either(style, "named", "lv"))
        report_usage(diagnostics, "--temporaries takes named or lv, not '%s'", style);
    return is_either(style, "named", "lv");
}

static MachineModel find_model(const char *name, Diagnostics *diagnostics) {
    static const char *const names[] = {[MODEL_STEPS] = "steps",
                                        [MODEL_SCAN] = "scan",
                                        [MODEL_FLOW] = "flow",
                                        [MODEL_STRUCTURE] = "structure"};
    for (MachineModel model = 0; model < COUNT_OF(names); model++)
        if (is(names[model], name))
            return model;
    report_usage(diagnostics, "unknown model '%s'; say steps, scan, flow or structure", name);
    return MODEL_USUAL;
}

static MachineSettings machine_settings(const Options *options, Diagnostics *diagnostics) {
    MachineModel model = options->model ? find_model(options->model, diagnostics) : MODEL_USUAL;
    if (!is_either(options->aut_order, "guard-first", "action-first"))
        report_usage(diagnostics, "unknown order '%s'; say guard-first or action-first",
                     options->aut_order);
    if (!is_either(options->aut_style, "plain", "jtorx"))
        report_usage(diagnostics, "unknown style '%s'; say plain or jtorx", options->aut_style);
    if (options->settle > HOUR / MILLISECOND)
        report_usage(diagnostics, "--settle goes up to an hour");
    return (MachineSettings){.model = model,
                             .has_action_first = is(options->aut_order, "action-first"),
                             .has_commas = is(options->aut_style, "jtorx"),
                             .state_map = options->state_map,
                             .expands = options->expand,
                             .changes_one_input = options->single_input_change,
                             .hold = (int64_t)(options->settle * MILLISECOND)};
}

bool settings_for_writing(WriteSettings *settings, const Options *options, ProgressLine *line,
                          Diagnostics *diagnostics) {
    if (!options->to) {
        report_usage(diagnostics, "say what to write, as in --to st; see plcc --help");
        return false;
    }
    const Target *target = target_find(options->to, diagnostics);
    if (!target)
        return false;
    *settings = (WriteSettings){.target = target,
                                .name = options->output,
                                .st = {.variable_list = options->vars_out},
                                .adapter = {.register_map = options->register_map},
                                .explore = settings_for_exploring(options, line)};
    refuse_foreign_options(target, options, diagnostics);
    settings->adapter.deployment = deployment_of(options, diagnostics);
    settings_for_dialect(settings, options, diagnostics);
    settings_for_names(&settings->st, options, diagnostics);
    if (target->kind == TARGET_MACHINE)
        settings->machine = machine_settings(options, diagnostics);
    return settings_for_optimising(&settings->optimise, options, diagnostics) &&
           !diagnostics->error_count;
}
