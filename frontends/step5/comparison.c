// Tells which blocks two STEP 5 files have in common, for comparing them.
#include "frontends/step5/routine.h"
#include "frontends/step5/step5.h"

static bool gives(const Project *project, uint32_t slot) {
    return project->step5->blocks[slot] && !project->step5->blocks[slot]->is_absent;
}

bool step5_share_a_block(const Project *a, const Project *b) {
    for (uint32_t slot = 0; a->step5 && b->step5 && slot < S5_BLOCK_SLOTS; slot++)
        if (gives(a, slot) && gives(b, slot))
            return true;
    return false;
}

bool step5_is_whole(const Project *project) {
    return project->step5->is_whole;
}

Pous step5_given_pous(Arena *arena, const Project *project) {
    Pous pous = {0};
    EACH (routine, project->step5->listed) {
        Pou *pou = project_find_pou(project, (*routine)->name);
        bool is_plain = (*routine)->name == s5_block_name(project->step5, (*routine)->block->id);
        if (pou && is_plain && !(*routine)->block->is_absent && !(*routine)->block->is_foreign)
            PUSH(arena, pous, pou);
    }
    return pous;
}

bool step5_is_on_both_sides(const Project *project, const Pou *pou) {
    EACH (routine, project->step5->listed)
        if ((*routine)->name == pou->name)
            return (*routine)->original->twin != NULL;
    return false;
}

static const char *first_difference(Arena *arena, const S5Block *a, const S5Block *b) {
    for (uint32_t i = 0; i < a->words.count && i < b->words.count; i++)
        if (a->words.items[i].value != b->words.items[i].value)
            return arena_format(arena,
                                "DW %u is KH %04X in the first file and KH %04X in the second", i,
                                a->words.items[i].value, b->words.items[i].value);
    if (a->words.count == b->words.count)
        return NULL;
    return arena_format(arena, "it has %u words in the first file and %u in the second",
                        a->words.count, b->words.count);
}

DataComparisons step5_compare_data(Arena *arena, const Project *project) {
    DataComparisons comparisons = {0};
    for (uint32_t slot = s5_slot(s5_data_block(0)); slot < S5_BLOCK_SLOTS; slot++) {
        const S5Block *block = project->step5->blocks[slot];
        if (block && block->twin)
            PUSH(arena, comparisons,
                 (DataComparison){s5_block_name(project->step5, block->id)->text,
                                  first_difference(arena, block, block->twin)});
    }
    return comparisons;
}
