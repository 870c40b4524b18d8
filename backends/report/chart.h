// Draws a sequential function chart.
#ifndef BACKENDS_REPORT_CHART_H
#define BACKENDS_REPORT_CHART_H

#include "frontends/chart/chart.h"

void chart_draw(Buffer *out, const ChartSyntax *chart);

#endif
