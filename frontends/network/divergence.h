// Finds out whether it shows in a diagram that runtimes order and read it differently.
#ifndef FRONTENDS_NETWORK_DIVERGENCE_H
#define FRONTENDS_NETWORK_DIVERGENCE_H

#include "frontends/network/schedule.h"

// The topmost box or contact that sees another write of its variable, or box or coil that no longer
// has the last word, if the sinks run from the top of the sheet and each reads afresh. `schedule`
// is by network. NO_ELEMENT if there is none, or if the search would take too long.
ElementId diagram_find_divergence(const Diagram *diagram, const Schedule *schedule,
                                  const Semantics *semantics);

#endif
