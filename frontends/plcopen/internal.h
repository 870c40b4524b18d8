// What the parts of the PLCopen reader share. Elements are captured unless a function says not.
#ifndef FRONTENDS_PLCOPEN_INTERNAL_H
#define FRONTENDS_PLCOPEN_INTERNAL_H

#include "frontends/network/network.h"
#include "frontends/xml/xml.h"

typedef struct Plcopen {
    Reader *reader;
    Xml *xml;
    Arena scratch;      // lives until the file is read
    Map warned;         // the names of the extensions that have been reported
    bool is_3s_dialect; // the file has shown an extension of the CODESYS family
} Plcopen;

typedef struct ChartContext ChartContext;

// The POU that is being read. The diagnostics' subject is set to it meanwhile.
typedef struct PlcopenPou {
    Plcopen *file;
    PouSyntax *syntax;    // an action's body is read with its owner's
    ChartContext *charts; // chart.c's own; NULL at first
} PlcopenPou;

// Bodies

// A <body> or an <inline>, in any language.
BodySyntax plcopen_read_body(PlcopenPou *pou, const XmlElement *body);
// The text within an element without the white space around it. It lives as long as the syntax.
Fragment plcopen_text(Plcopen *file, const XmlElement *element);
// Warns, once for each name, of an element or a <data> extension that is not understood.
void plcopen_skip(Plcopen *file, const XmlElement *element);

// Charts

// The POU's <transitions>, which come before its body.
void plcopen_read_transitions(PlcopenPou *pou, const XmlElement *transitions);
BodySyntax plcopen_read_chart(PlcopenPou *pou, const XmlElement *sfc);
// The <SFCSettings> of the chart that was read last.
void plcopen_read_chart_settings(PlcopenPou *pou, const XmlElement *settings);

// Diagrams

typedef struct Sheet Sheet;

Sheet *sheet_start(Plcopen *file, Language language);
// Adds an element of FBD, LD or CFC, or a comment. False if it is of another kind.
bool sheet_add(Sheet *sheet, const XmlElement *element);
// Adds a tap for a <transition>, fed by the <connection>s that are the children of `point`.
ElementId sheet_add_tap(Sheet *sheet, const XmlElement *transition, const XmlElement *point);
// Resolves the connections. For a chart, pass the result to body_diagram.
BodySyntax sheet_finish(Sheet *sheet);

#endif
