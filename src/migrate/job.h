// Translates each project in a worker process, which also writes its ST and its part of the report.
//
// src/migrate.c runs the files of this folder in this order:
//
//   walk.c             finds the files below the input folder
//   folder_settings.c  gives each the settings of the plcc.json above it
//   survey.c           reads each by itself, to learn what it declares and what it needs
//   group.c            sorts them into projects, and group_siemens.c those of STEP 5 and STEP 7
//   objects.c          gives each object of TwinCAT to the project that lists it
//   job.c              translates each project
//   report_builder.c   gathers what the report says of a project, with provenance.c
//   acceptance.c       holds its findings against those that a person has accepted
//   outputs.c          brings the output folder up to date
//   log.c              sums up repeated warnings
//
// workers.c runs the surveys and the jobs in processes, which answer through message.c.
#ifndef SRC_MIGRATE_JOB_H
#define SRC_MIGRATE_JOB_H

#include "backends/report/report.h"
#include "driver/translation.h"
#include "src/migrate/acceptance.h"
#include "src/migrate/outputs.h"

typedef struct StoredFile {
    const char *path; // within the output folder
    uint64_t hash;
} StoredFile;

typedef struct JobResult {
    Status status;
    Change change;
    Chapter chapter;
    VECTOR(StoredFile) stored; // for the manifest; a folder has its own
    const char *findings;      // its rows of FINDINGS_FILE
    Numbers acceptances;       // the rows that it had a use for
} JobResult;

typedef struct Jobs {
    Groups groups;
    const char *folder;
    const Options *options;
    Manifest *manifest; // as it was before this run
    const Acceptances *acceptances;
    Diagnostics *diagnostics; // its choices of -W and --strict hold for each job
} Jobs;

// A result for each group, whose diagnostics are added in that order. NULL after an error.
JobResult *migrate_groups(const Jobs *jobs);

#endif
