// Gives the POUs of a large translation a first try, side by side. Each scout is a prover of its
// own for a part of the POUs. It judges only one scan and never runs the interpreter, so it changes
// neither project. Whatever it cannot prove is judged afterwards in the usual way.
#include "analysis/prove/comparison.h"

#include "ir/batches.h"
#include "support/parallel.h"

enum {
    // Each surveys both projects, and proves again the callees that it shares with another.
    MOST_SCOUTS = 4
};

typedef struct Party {
    const Prover *leader;
    Batches batches;
    uint32_t scouts;
    bool *is_proved; // by the id of a POU of the first side
} Party;

static void scout_part(void *context, uint32_t number) {
    const Party *party = context;
    Prover *scout = prover_new_scout(party->leader);
    uint64_t count = party->batches.count;
    for (uint64_t i = count * number / party->scouts; i < count * (number + 1) / party->scouts; i++)
        EACH (pou, party->batches.items[i]) {
            const Pou *other = prover_partner(scout, *pou, 1);
            if (!other)
                continue;
            Judgement judgement = prover_judge(scout, *pou, other);
            party->is_proved[(*pou)->id] =
                judgement.verdict == VERDICT_PROVED && !judgement.assumptions.count;
        }
    prover_free(scout);
}

void prover_send_scouts(Prover *prover, Pous pous) {
    const Project *project = prover->projects[0];
    Party party = {.leader = prover, .batches = batches_of(&prover->arena, pous)};
    // Scouts know nothing of the links that rules make.
    if (party.batches.count < 2 || prover->links_by_path.count)
        return;
    party.is_proved = NEW_ARRAY(&prover->arena, bool, project->pou_count);
    party.scouts = party.batches.count < MOST_SCOUTS ? party.batches.count : MOST_SCOUTS;
    parallel_run(project->threads, party.scouts, scout_part, &party);
    EACH (pou, pous)
        if (party.is_proved[(*pou)->id])
            map_put(&prover->arena, &prover->scouted, *pou, prover_partner(prover, *pou, 1));
}
