// Judges the properties of a project, for `plcc prove` and `--to aiger`.
#ifndef DRIVER_QUESTIONS_H
#define DRIVER_QUESTIONS_H

#include "analysis/property/inquiry.h"
#include "driver/driver.h"
#include "driver/load.h"
#include "frontends/property/property.h"

// Put it into the LoadSettings, and judge the project that they load.
typedef struct Questions {
    PropertySheet sheet;
    Words private_names;
    int64_t longest_cycle; // 0 for no limit
    bool keeps_power;
    bool is_quick; // no question gets full diligence
    bool makes_waveforms;
    const Sharing *others; // loading surveys this before it cuts the project down to one POU
} Questions;

// One line of the answer. `faults` has one for each place that fails or is undecided, and a last
// one.
typedef struct PropertyAnswer {
    const Property *property;
    Verdict verdict;
    SourceLocation location;
    const char *text; // it starts with the property's title
} PropertyAnswer;

// It lives in the arena of the diagnostics.
typedef struct PropertyAnswers {
    VECTOR(PropertyAnswer) list;
    // Of the first property that a run breaks, or else of the first that a run reaches. Or NULL.
    const char *trace, *waveform;
    bool has_failing_run;
} PropertyAnswers;

// For loading, once the project is checked. Returns the name of the POU to keep, or `pou`.
const char *questions_survey(Questions *questions, Project *project, const char *pou);
// Its name, or else what it says.
const char *property_title(Arena *arena, const Property *property);
// These two report only what keeps them from working at all. The first is given how the project was
// loaded, with its questions.
PropertyAnswers questions_judge(Project *project, const LoadSettings *loading, SourceList sources);
void questions_write_aiger(Buffer *out, const Questions *questions, Project *project);

#endif
