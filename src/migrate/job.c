// Translates each project in a worker process.
#include "src/migrate/job.h"

#include "src/migrate/folder_settings.h"
#include "src/migrate/provenance.h"
#include "src/migrate/report_builder.h"
#include "src/migrate/workers.h"

#include <signal.h>
#include <string.h>
#include <sys/wait.h>

typedef struct Job {
    const Jobs *all;
    const Group *group;
    Words paths;
    Diagnostics diagnostics;
    ReportBuilder builder;
    Translation translation;
    JobResult result;
} Job;

static const char *usual_dialect(const Options *options) {
    if (options->to && strcmp(options->to, "twincat") == 0)
        return "codesys";
    return options->to && strcmp(options->to, "xst") == 0 ? "control-expert" : "iec";
}

// Its tag table is named after it.
static bool writes_scl(const Group *group) {
    return strcmp(path_extension(group->output), ".scl") == 0;
}

// A job always keeps going, so that the report shows the POUs that could be translated even if
// others could not. --keep-going decides only whether that ST is stored.
static void start_job(Job *job, const Jobs *jobs, uint32_t number) {
    const Group *group = &jobs->groups.items[number];
    *job = (Job){
        .all = jobs,
        .group = group,
        .translation = {.settings = group->settings->translation, .diagnostics = &job->diagnostics},
        .diagnostics = diagnostics_fork(jobs->diagnostics),
        .builder = {.diagnostics = &job->diagnostics,
                    .shows_sites = group->settings->translation.write.target->views.sites,
                    .folder = jobs->folder,
                    .report = {.number = number + 1, .output = group->output}}};
    Arena *arena = &job->diagnostics.arena;
    job->translation.settings.keeps_going = true;
    // Several projects keep the processors busy by themselves.
    if (jobs->groups.count > 1)
        job->translation.settings.load.threads = 1;
    if (writes_scl(group))
        job->translation.settings.write.name = group->output;
    job->translation.settings.load.views.of_pous = true;
    job->translation.settings.load.has_arbitrary_order = !group->is_named;
    const Dialect *dialect = job->translation.settings.write.dialect;
    job->builder.report.dialect = dialect ? dialect->name : usual_dialect(jobs->options);
    EACH (file, group->files) {
        PUSH(arena, job->paths, path_join(arena, jobs->folder, (*file)->path));
        PUSH(arena, job->builder.report.files, (*file)->path);
        EACH (object, (*file)->objects)
            PUSH(arena, job->builder.report.files, (*object)->path);
    }
}

// Among many projects, a diagnostic without a location must at least name its project's file.
static void locate_diagnostics(Job *job) {
    Sources *sources = &job->diagnostics.sources;
    const Source *first = sources->files.count
                              ? sources->files.items[0]
                              : source_from_text(sources, job->paths.items[0], "", 0);
    diagnostics_sort(&job->diagnostics);
    EACH (diagnostic, job->diagnostics.list)
        if (!diagnostic->location.file)
            diagnostic->location = location_in(first, 0, 0);
}

static void list_files(Job *job) {
    Arena *arena = &job->diagnostics.arena;
    const FolderSettings *settings = job->group->settings;
    Words further = {};
    EACH (path, settings->files)
        PUSH(arena, further, *path);
    const char *named[] = {settings->options.map, settings->options.accepted};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (named[i])
            PUSH(arena, further, named[i]);
    ProjectReport *report = &job->builder.report;
    report->inputs = provenance_of_inputs(&job->diagnostics, job->all->folder, further);
    if (report->has_output)
        report->outputs =
            provenance_of_outputs(arena, &job->translation.result.written, report->output);
}

static void finish_report(Job *job) {
    Arena *arena = &job->diagnostics.arena;
    ProjectReport *report = &job->builder.report;
    locate_diagnostics(job);
    report->has_output = job->result.change != CHANGE_FAILED;
    list_files(job);
    report_builder_add_translation(&job->builder, &job->translation);
    report_gather_questions(arena, report);
    Buffer rows = {};
    job->result.acceptances =
        acceptances_apply(job->all->acceptances, report, &rows, &job->diagnostics);
    job->result.findings = buffer_finish(&rows, arena);
    if (report->rejections.count && job->result.status != STATUS_USAGE)
        job->result.status = STATUS_ERRORS;
    locate_diagnostics(job);
    job->result.chapter = report_chapter(arena, report);
}

static void finish_job(Job *job, Buffer *reply) {
    finish_report(job);
    message_put_number(reply, job->result.status);
    message_put_number(reply, job->result.change);
    message_put_number(reply, job->result.stored.count);
    EACH (file, job->result.stored) {
        message_put_text(reply, file->path);
        buffer_append(reply, (const char *)&file->hash, sizeof file->hash);
    }
    buffer_append(reply, (const char *)&job->result.chapter.tally, sizeof(Tally));
    message_put_text(reply, job->result.chapter.row);
    message_put_text(reply, job->result.chapter.section);
    message_put_text(reply, job->result.chapter.suite);
    message_put_text(reply, job->result.findings);
    message_put_number(reply, job->result.acceptances.count);
    EACH (row, job->result.acceptances)
        message_put_number(reply, *row);
    message_put_diagnostics(reply, &job->diagnostics);
    translation_free(&job->translation);
    diagnostics_free(&job->diagnostics);
}

static JobResult take_result(Message *message, Diagnostics *diagnostics) {
    JobResult result = {};
    result.status = message_take_number(message);
    result.change = message_take_number(message);
    for (uint32_t count = message_take_number(message); count; count--) {
        StoredFile file = {.path = message_take_text(message)};
        message_take_bytes(message, &file.hash, sizeof file.hash);
        PUSH(&diagnostics->arena, result.stored, file);
    }
    message_take_bytes(message, &result.chapter.tally, sizeof(Tally));
    result.chapter.row = message_take_text(message);
    result.chapter.section = message_take_text(message);
    result.chapter.suite = message_take_text(message);
    result.findings = message_take_text(message);
    for (uint32_t count = message_take_number(message); count; count--)
        PUSH(&diagnostics->arena, result.acceptances, message_take_number(message));
    message_take_diagnostics(message, diagnostics);
    return result;
}

static void translate(Job *job, const Options *options) {
    Diagnostics *diagnostics = &job->diagnostics;
    Translation *translation = &job->translation;
    report_builder_add_source(&job->builder, translation);
    job->result.status = translation_write(translation);
    if (options->verify)
        job->result.status = translation_verify(translation);
    const WrittenFile *file = result_main_file(&translation->result);
    if (!file || (job->result.status != STATUS_DONE && !options->keep_going))
        return;
    const WrittenFiles *written = &translation->result.written;
    uint32_t errors = diagnostics->error_count;
    job->result.change =
        written->is_folder
            ? outputs_update_folder(options, job->group->output, written, diagnostics)
            : outputs_update_translation(options, job->all->manifest, job->group, written,
                                         diagnostics);
    if (!written->is_folder && job->result.change != CHANGE_FAILED)
        EACH (each, written->files)
            PUSH(&diagnostics->arena, job->result.stored,
                 (StoredFile){outputs_path_of(job->group->output, *each),
                              manifest_hash((*each)->text.data, (*each)->text.length)});
    if (diagnostics->error_count > errors)
        job->result.status = status_of(diagnostics);
}

static void run_job(const void *context, uint32_t number, Buffer *reply) {
    const Jobs *jobs = context;
    Job job;
    start_job(&job, jobs, number);
    if (job.group->is_guessed)
        report_note(&job.diagnostics, CODE_FORMAT, (SourceLocation){0},
                    "the content leaves open which files of this folder belong together, so their "
                    "names decided; \"projects\" in a plcc.json settles it");
    if (translation_load_files(&job.translation, job.paths))
        translate(&job, jobs->options);
    else
        job.result.status = status_of(&job.diagnostics);
    finish_job(&job, reply);
}

// Makes up the reply of a worker that died. It ran out of memory if memory_exhausted ended it, and
// most likely also if the system killed it.
static Message reply_of_dead_worker(const Jobs *jobs, uint32_t number, int ending, Arena *arena) {
    Job job;
    start_job(&job, jobs, number);
    int cause = WIFSIGNALED(ending) ? WTERMSIG(ending) : 0;
    if (!cause && WEXITSTATUS(ending) == STATUS_UNDECIDED)
        report_error(&job.diagnostics, CODE_LIMIT, (SourceLocation){0}, "out of memory");
    else
        report_error(&job.diagnostics, CODE_CRASH, (SourceLocation){0}, "the translation died: %s",
                     cause ? strsignal(cause) : "it gave no result");
    bool is_over_budget = diagnostics_have_error(&job.diagnostics, CODE_LIMIT) ||
                          cause == SIGKILL || cause == SIGXCPU;
    job.result.status = is_over_budget ? STATUS_UNDECIDED : STATUS_ERRORS;
    Buffer reply = {0};
    finish_job(&job, &reply);
    return (Message){buffer_finish(&reply, arena)};
}

JobResult *migrate_groups(const Jobs *jobs) {
    Diagnostics *diagnostics = jobs->diagnostics;
    uint32_t count = jobs->groups.count;
    Reply *replies =
        workers_run(&(Work){"Translating", count, run_job, jobs}, jobs->options->jobs, diagnostics);
    JobResult *results = replies ? NEW_ARRAY(&diagnostics->arena, JobResult, count) : NULL;
    for (uint32_t i = 0; results && i < count; i++) {
        if (!replies[i].message.next)
            replies[i].message =
                reply_of_dead_worker(jobs, i, replies[i].ending, &diagnostics->arena);
        results[i] = take_result(&replies[i].message, diagnostics);
    }
    return results;
}
