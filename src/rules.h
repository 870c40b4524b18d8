// The --rules option: finds the files, applies their rules and warns of those that are wrong.
#ifndef SRC_RULES_H
#define SRC_RULES_H

#include "passes/rules/rules.h"
#include "src/options.h"

void rules_run(Project *project, const Options *options);

// Runs a rule's pattern and its action side by side, and warns of inputs on which they differ.
void rule_compare(Project *project, const RuleUse *use);

#endif
