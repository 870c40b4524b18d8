// Finds out which members of each step are needed, and takes the others away. A T that nothing
// reads would cost a timer, and give a state machine endless states. A T that is declared but never
// counts would mislead whoever watches it.
#include "passes/expand_charts/expansion.h"

typedef struct Needs {
    uint32_t variable_count; // before the new types bring members of their own
    bool *is_step;           // by a variable's id
    StepMember *last;        // by a step's id: the last member that it needs
    StepVariables steps;
} Needs;

static StepMember last_declared(const Variable *step) {
    return (StepMember)(step->type->members.variables.count - 1);
}

static void need(Needs *needs, const Variable *step, StepMember member) {
    if (needs->last[step->id] < member)
        needs->last[step->id] = member;
}

static StepMember index_of(const Type *type, const Variable *member) {
    StepMember index = STEP_X;
    while (!name_equal(step_member(type, index)->name, member->name))
        index++;
    return index;
}

bool association_reads_time(const Semantics *semantics, const Association *association) {
    unsigned timed = ONLY(L) | ONLY(D) | (semantics->associations_are_events ? 0 : ONLY(DS));
    return QUALIFIER_BIT(association->qualifier) & timed;
}

static void note_own_needs(const Project *project, Needs *needs, const Step *step) {
    if (project->keeps_step_times || step->times[STEP_DELAY].blocks.count)
        need(needs, step->variable, STEP_T);
    if (step->times[STEP_MINIMUM].blocks.count || step->times[STEP_MAXIMUM].blocks.count)
        need(needs, step->variable, STEP_TOO_LONG);
    EACH (association, step->associations)
        if (association_reads_time(&project->semantics, association))
            need(needs, step->variable, STEP_T);
}

// The step that an lvalue is, or NULL.
static const Variable *step_at(const Needs *needs, const Quad *quad) {
    bool is_named = quad->op == OP_VARIABLE || quad->op == OP_MEMBER;
    bool is_old = is_named && quad->variable->id < needs->variable_count;
    return is_old && needs->is_step[quad->variable->id] ? quad->variable : NULL;
}

static void note_reads(Needs *needs, const Body *body) {
    EACH (quad, body->quads) {
        const Variable *step = step_at(needs, body_quad(body, quad->a));
        if (step)
            need(needs, step,
                 quad->op == OP_MEMBER ? index_of(step->type, quad->variable)
                                       : last_declared(step));
    }
}

static void note_paths(Needs *needs, const Configuration *configuration) {
    EACH (path, configuration->paths)
        EACH (member, path->members)
            if (needs->is_step[(*member)->id])
                need(needs, *member, last_declared(*member));
}

static void retype(const Needs *needs, const Body *body) {
    EACH (quad, body->quads) {
        const Variable *whole = step_at(needs, body_quad(body, quad->a));
        if (step_at(needs, quad))
            quad->type = quad->variable->type;
        else if (whole && quad->op == OP_MEMBER)
            quad->variable = type_member(whole->type, quad->variable->name);
    }
}

void forget_types(Project *project, const Map *types) {
    uint32_t kept = 0;
    EACH (type, project->types)
        if (map_get(types, *type))
            map_put(&project->arena, &project->types_by_name, (*type)->name->key, NULL);
        else
            project->types.items[kept++] = *type;
    project->types.count = kept;
}

// Gives the steps their new types, and forgets each generated type that loses its last step.
static void assign_types(Project *project, Arena *scratch, const Needs *needs) {
    Map abandoned = {0};
    EACH (step, needs->steps) {
        if (!(*step)->type->location.file)
            map_put(scratch, &abandoned, (*step)->type, *step);
        (*step)->type = chart_step_type(project, needs->last[(*step)->id]);
    }
    EACH (step, needs->steps)
        map_put(scratch, &abandoned, (*step)->type, NULL);
    forget_types(project, &abandoned);
}

static Needs no_needs(const Project *project, Arena *scratch) {
    return (Needs){.variable_count = project->variable_count,
                   .is_step = NEW_ARRAY(scratch, bool, project->variable_count),
                   .last = NEW_ARRAY(scratch, StepMember, project->variable_count)};
}

static Bodies all_bodies(Arena *scratch, Pous all) {
    Bodies bodies = {};
    EACH (pou, all) {
        Bodies own = pou_bodies(scratch, *pou);
        EACH (body, own)
            PUSH(scratch, bodies, *body);
    }
    return bodies;
}

void narrow_step_types(Project *project, Arena *scratch, Pous all) {
    Needs needs = no_needs(project, scratch);
    Bodies bodies = all_bodies(scratch, all);
    EACH (pou, all) {
        for (uint32_t i = 0; (*pou)->chart && i < (*pou)->chart->steps.count; i++) {
            const Step *step = &(*pou)->chart->steps.items[i];
            needs.is_step[step->variable->id] = true;
            PUSH(scratch, needs.steps, step->variable);
            note_own_needs(project, &needs, step);
        }
    }
    EACH (body, bodies)
        note_reads(&needs, *body);
    EACH (configuration, project->configurations)
        note_paths(&needs, *configuration);
    assign_types(project, scratch, &needs);
    EACH (body, bodies)
        retype(&needs, *body);
}

void drop_step_times(Project *project, Arena *scratch, StepVariables steps, const Map *timeless) {
    Needs needs = no_needs(project, scratch);
    Bodies bodies = all_bodies(scratch, project_all_pous(scratch, project));
    needs.steps = steps;
    EACH (step, steps) {
        needs.is_step[(*step)->id] = true;
        needs.last[(*step)->id] = map_get(timeless, *step) ? STEP_X : last_declared(*step);
    }
    assign_types(project, scratch, &needs);
    EACH (body, bodies)
        retype(&needs, *body);
    EACH (step, steps)
        if ((*step)->initial && map_get(timeless, *step))
            start_active(project, *step);
}
