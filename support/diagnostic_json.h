// Writes diagnostics for programs: as plain JSON, or as SARIF 2.1.0 for code-scanning services.
#ifndef SUPPORT_DIAGNOSTIC_JSON_H
#define SUPPORT_DIAGNOSTIC_JSON_H

#include "support/diagnostics.h"

// Each writes one whole document, even if there is nothing to report.
void diagnostics_write_json(Buffer *out, Diagnostics *diagnostics);
void diagnostics_write_sarif(Buffer *out, Diagnostics *diagnostics);

#endif
