// Prepares a project for an inquiry, asks about each property, and puts the answers into words.
#include "driver/questions.h"

#include "backends/aiger.h"
#include "driver/counterexample.h"
#include "driver/native_library.h"
#include "driver/pipeline.h"
#include "driver/private_names.h"
#include "ir/effects.h"
#include "ir/schedule.h"
#include "passes/fault_flags.h"

enum {
    MOST_SCANS_TOLD = 8,
    // A plant has hundreds of fault sites. Once they have cost this much, each further gets less.
    FULL_SITE_UNITS = 6000000,
    BRIEF_SITE_UNITS = 14000000
};

typedef struct Hearing {
    Arena *arena;
    Project *project;
    Inquiry *inquiry;
    FaultSites sites;
    PropertyAnswers *answers;
    Diligence diligence; // the most that one question gets
} Hearing;

const char *questions_survey(Questions *questions, Project *project, const char *pou) {
    const Pou *subject = questions->sheet.subject;
    project->keeps_step_times = true;
    pipeline_optimise(project, &(OptimiseSettings){.is_for_running = true});
    questions->others = subject ? sharing_survey_around(&project->arena, project, subject) : NULL;
    return pou && subject ? subject->name->text : pou;
}

const char *property_title(Arena *arena, const Property *property) {
    const char *word = property_word(property->kind);
    if (property->name || !property->text)
        return arena_format(arena, "%s", property->name ? property->name : word);
    return arena_format(arena, "%s %s", word, property->text);
}

// Opening

// The properties that are no assumptions.
static Properties asked_of(Arena *arena, const Questions *questions) {
    Properties asked = {0};
    EACH (property, questions->sheet.properties)
        if ((*property)->kind != PROPERTY_ASSUME)
            PUSH(arena, asked, *property);
    return asked;
}

static bool check_questions(const Questions *questions, Project *project) {
    Arena *scratch = &project->diagnostics->arena;
    native_library_warn(project);
    if (!asked_of(scratch, questions).count)
        report_usage(project->diagnostics, "there is nothing to prove; give --always, --never, "
                                           "--reach, --faults, or --properties with one of those");
    else if (!questions->sheet.subject &&
             (project->is_excerpt || !project_schedule(scratch, project).count))
        report_usage(project->diagnostics, "the input has no program to run; pick a program, a "
                                           "block or a function with --pou");
    return !project->diagnostics->error_count;
}

// False after an error. The inquiry is to be closed in either case.
static bool hearing_open(Hearing *hearing, const Questions *questions, Project *project) {
    Diagnostics *diagnostics = project->diagnostics;
    Arena *arena = &diagnostics->arena;
    *hearing = (Hearing){arena, .project = project};
    InquirySettings settings = {
        questions->sheet.subject, questions->others, .longest_cycle = questions->longest_cycle,
        .keeps_power = questions->keeps_power, .makes_waveforms = questions->makes_waveforms};
    find_private_variables_of(project, questions->private_names, &settings.private_variables);
    EACH (property, questions->sheet.properties)
        if ((*property)->kind == PROPERTY_ASSUME)
            PUSH(arena, settings.assumptions, *property);
        else if ((*property)->kind == PROPERTY_FAULTS && !hearing->sites.count)
            hearing->sites = add_fault_flags(project);
    project_summarise_effects(project);
    hearing->inquiry = inquiry_open(project, settings);
    const char *contradiction = inquiry_contradiction(hearing->inquiry);
    if (contradiction)
        report_usage(diagnostics, "%s, so anything would hold", contradiction);
    return !diagnostics->error_count;
}

// Words

static void write_conditions(Buffer *out, Assumptions conditions, const char *first,
                             const char *further) {
    EACH (condition, conditions)
        buffer_format(out, ", %s %s", condition == conditions.items ? first : further, *condition);
}

static void write_assumptions(Buffer *out, Arena *arena, const Discovery *discovery) {
    Assumptions all = {0};
    if (discovery->left_alone.count)
        PUSH(arena, all,
             arena_format(arena, "no panel writes %s",
                          variable_names_text(arena, discovery->left_alone)));
    EACH (condition, discovery->conditions)
        PUSH(arena, all, *condition);
    write_conditions(out, all, "assuming that", "and that");
}

// "after 2 scans, with a = TRUE, if a panel writes 'b'; scan 1 has ...".
static void write_run(Buffer *out, const Discovery *discovery, bool tells_stop) {
    const Counterexample *run = &discovery->run;
    buffer_format(out, "in scan %u", run->scans.count);
    EACH (value, discovery->values) {
        buffer_put(out, value == discovery->values.items ? ", with " : ", ");
        valuation_write(out, value);
    }
    if (discovery->stop && tells_stop)
        buffer_format(out, ", which stops: %s", discovery->stop);
    write_conditions(out, discovery->conditions, "if", "and");
    for (uint32_t scan = 0; scan < run->scans.count && run->scans.count <= MOST_SCANS_TOLD;
         scan++) {
        buffer_format(out, "; scan %u has ", scan + 1);
        stimulus_write(out, run, scan);
    }
}

static void add_answer(Hearing *hearing, const Property *property, Verdict verdict,
                       SourceLocation location, Buffer *text) {
    const char *line = arena_format(hearing->arena, "%s: %s",
                                    property_title(hearing->arena, property), buffer_text(text));
    PUSH(hearing->arena, hearing->answers->list,
         (PropertyAnswer){property, verdict, location, line});
    buffer_free(text);
}

static void keep_run(Hearing *hearing, const Discovery *discovery, bool is_failure) {
    if (hearing->answers->has_failing_run || (hearing->answers->trace && !is_failure))
        return;
    Buffer trace = {0};
    counterexample_write_trace(&trace, &discovery->run);
    hearing->answers->trace = buffer_finish(&trace, hearing->arena);
    hearing->answers->waveform =
        discovery->waveform ? arena_format(hearing->arena, "%s", discovery->waveform) : NULL;
    hearing->answers->has_failing_run = is_failure;
}

// Properties

static void judge_expression(Hearing *hearing, const Property *property) {
    Discovery found =
        inquiry_search(hearing->inquiry, (Goal){.property = property}, hearing->diligence);
    bool wants_run = property->kind == PROPERTY_REACH;
    Verdict verdict = (found.answer == REACH_FOUND) == wants_run ? VERDICT_PROVED : VERDICT_REFUTED;
    Buffer text = {0};
    if (found.answer == REACH_FOUND) {
        buffer_put(&text, wants_run ? "holds: it is reached " : "fails ");
        write_run(&text, &found, true);
        keep_run(hearing, &found, !wants_run);
    } else if (found.answer == REACH_IMPOSSIBLE) {
        buffer_put(&text, wants_run ? "fails: no run reaches it" : "holds");
        write_assumptions(&text, hearing->arena, &found);
    } else {
        verdict = VERDICT_UNDECIDED;
        buffer_format(&text, "undecided: %s", found.doubt);
    }
    add_answer(hearing, property, verdict, property->location, &text);
}

static void add_new_texts(Arena *arena, VariableNames *to, const char *const *texts,
                          uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        bool is_known = false;
        EACH (known, *to)
            is_known |= strcmp(*known, texts[i]) == 0;
        if (!is_known)
            PUSH(arena, *to, texts[i]);
    }
}

// Once one site fails, the verdict is settled.
static Diligence diligence_after(const Hearing *hearing, uint64_t spent, bool has_failed) {
    if (spent < FULL_SITE_UNITS && !has_failed)
        return hearing->diligence;
    return spent < BRIEF_SITE_UNITS ? DILIGENCE_BRIEF : DILIGENCE_QUICK;
}

static void tell_of_site(Hearing *hearing, const Property *property, const FaultSite *site,
                         const Discovery *found) {
    Buffer text = {0};
    SourceLocation location = site->quad ? site->quad->location : found->stop_location;
    buffer_put(&text, site->pou || !found->stop ? site->fault : found->stop);
    if (site->pou) {
        const Name *block = project_origin(hearing->project, site->quad)->block;
        buffer_format(&text, " in %s%s%s", pou_unit(site->pou)->name->text, block ? ", block " : "",
                      block ? block->text : "");
        location = location.file ? location : site->pou->location;
    }
    if (found->answer == REACH_FOUND) {
        buffer_put(&text, " happens ");
        write_run(&text, found, false);
        keep_run(hearing, found, true);
    } else {
        buffer_format(&text, " is undecided: %s", found->doubt);
    }
    add_answer(hearing, property, found->answer ? VERDICT_REFUTED : VERDICT_UNDECIDED, location,
               &text);
}

static void judge_faults(Hearing *hearing, const Property *property) {
    uint64_t before = inquiry_spent(hearing->inquiry);
    uint32_t counts[REACH_IMPOSSIBLE + 1] = {0};
    VariableNames left_alone = {0}, conditions = {0};
    EACH (site, hearing->sites) {
        Diligence diligence = diligence_after(hearing, inquiry_spent(hearing->inquiry) - before,
                                              counts[REACH_FOUND] > 0);
        Discovery found = inquiry_search(hearing->inquiry, (Goal){.site = site}, diligence);
        counts[found.answer]++;
        if (found.answer != REACH_IMPOSSIBLE) {
            tell_of_site(hearing, property, site, &found);
            continue;
        }
        add_new_texts(hearing->arena, &left_alone, found.left_alone.items, found.left_alone.count);
        add_new_texts(hearing->arena, &conditions, found.conditions.items, found.conditions.count);
    }
    Buffer text = {0};
    Verdict verdict = counts[REACH_UNDECIDED] ? VERDICT_UNDECIDED : VERDICT_PROVED;
    verdict = counts[REACH_FOUND] ? VERDICT_REFUTED : verdict;
    if (verdict == VERDICT_PROVED) {
        buffer_put(&text, "holds");
        write_assumptions(
            &text, hearing->arena,
            &(Discovery){.conditions = {conditions.items, conditions.count, conditions.count},
                         .left_alone = left_alone});
    } else {
        buffer_format(&text, "%s: %u can happen, %u cannot, and %u are undecided",
                      counts[REACH_FOUND] ? "fails" : "undecided", counts[REACH_FOUND],
                      counts[REACH_IMPOSSIBLE], counts[REACH_UNDECIDED]);
    }
    add_answer(hearing, property, verdict, property->location, &text);
}

// The project has one property besides the assumptions.
static void judge_only(PropertyAnswers *answers, const Questions *questions, Project *project) {
    Hearing hearing;
    if (hearing_open(&hearing, questions, project)) {
        const Property *property = asked_of(hearing.arena, questions).items[0];
        hearing.answers = answers;
        hearing.diligence = questions->is_quick ? DILIGENCE_BRIEF : DILIGENCE_FULL;
        (property->kind == PROPERTY_FAULTS ? judge_faults : judge_expression)(&hearing, property);
    }
    inquiry_close(hearing.inquiry);
}

// How far a search gets within its budget depends on the numbers of the terms and on what Z3 has
// seen before, and a property also changes the program: it keeps a step's time, or adds flags for
// faults. So each is judged in a project of its own, exactly as if no other had been given.
static void judge_apart(PropertyAnswers *answers, LoadSettings loading, SourceList sources,
                        Diagnostics *diagnostics) {
    Properties asked = asked_of(&diagnostics->arena, loading.questions);
    Questions single = *loading.questions;
    loading.questions = &single;
    for (uint32_t i = 0; i < asked.count && !diagnostics->error_count; i++) {
        uint32_t reported = diagnostics->list.count, answered = answers->list.count;
        single.sheet.only = i + 1;
        Project *project = load_sources(&loading, sources, diagnostics);
        if (!diagnostics->error_count) {
            diagnostics_truncate(diagnostics, reported);
            judge_only(answers, &single, project);
        }
        while (answered < answers->list.count)
            answers->list.items[answered++].property = asked.items[i];
        project_free(project);
    }
}

PropertyAnswers questions_judge(Project *project, const LoadSettings *loading, SourceList sources) {
    Diagnostics *diagnostics = project->diagnostics;
    PropertyAnswers answers = {0};
    if (!check_questions(loading->questions, project))
        return answers;
    if (asked_of(&diagnostics->arena, loading->questions).count == 1)
        judge_only(&answers, loading->questions, project);
    else
        judge_apart(&answers, *loading, sources, diagnostics);
    return answers;
}

// AIGER

static void write_circuit(Buffer *out, Hearing *hearing, Properties asked) {
    Arena *arena = hearing->arena;
    Diagnostics *diagnostics = hearing->project->diagnostics;
    VECTOR(Goal) goals = {0};
    Numbers outputs = {0};
    Words names = {0};
    EACH (property, asked) {
        bool is_faults = (*property)->kind == PROPERTY_FAULTS;
        for (uint32_t i = 0; i < (is_faults ? hearing->sites.count : 1); i++) {
            PUSH(arena, goals,
                 is_faults ? (Goal){.site = &hearing->sites.items[i]}
                           : (Goal){.property = *property});
            PUSH(arena, outputs, names.count);
        }
        PUSH(arena, names, property_title(arena, *property));
    }
    Netlist netlist = inquiry_netlist(hearing->inquiry, goals.items, outputs);
    if (netlist.obstacle) {
        report_error(diagnostics, CODE_UNSUPPORTED, (SourceLocation){0},
                     "no circuit can be made: %s", netlist.obstacle);
        return;
    }
    if (!netlist.net.is_exact)
        report_warning(diagnostics, CODE_ABSTRACTED, (SourceLocation){0},
                       "some values are free inputs of the circuit, so a run that sets an output "
                       "may be none of the program's");
    if (netlist.left_alone.count)
        report_note(diagnostics, CODE_ABSTRACTED, (SourceLocation){0},
                    "the circuit assumes that no panel writes %s",
                    variable_names_text(arena, netlist.left_alone));
    aiger_write(out, &netlist, names.items);
}

void questions_write_aiger(Buffer *out, const Questions *questions, Project *project) {
    if (!check_questions(questions, project))
        return;
    Hearing hearing;
    if (hearing_open(&hearing, questions, project))
        write_circuit(out, &hearing, asked_of(hearing.arena, questions));
    inquiry_close(hearing.inquiry);
}
