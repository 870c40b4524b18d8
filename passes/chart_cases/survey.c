// Finds what the project's code and configuration do to each variable, before any chart is
// expanded.
#include "passes/chart_cases/cases.h"

static void note(Survey *survey, const Variable *variable, bool is_written) {
    VariableUsage *usage = &survey->variables[variable_storage(variable)->id];
    usage->is_named = true;
    usage->writes += is_written;
}

// `cell.Fill.X := TRUE` writes each of the three.
static void note_written(Survey *survey, const Body *body, Value lvalue) {
    for (const Quad *quad = body_quad(body, lvalue);
         quad_form(quad) == FORM_LVALUE && quad->op != OP_DEREFERENCE;
         quad = body_quad(body, quad->a))
        if (quad_has_variable(quad))
            note(survey, quad->variable, true);
}

// Nothing tells which of its structures an opaque function takes by reference, as SETSTEP does.
static void note_opaque_call(Survey *survey, const Body *body, const Quad *call) {
    for (Value link = call->b; link; link = body_quad(body, link)->b) {
        const Quad *argument = body_quad(body, body_quad(body, link)->a);
        if (argument->op == OP_LOAD && type_is(argument->type, CLASS_AGGREGATE))
            note_written(survey, body, argument->a);
    }
}

static void note_operand(Survey *survey, const Quad *user, const Quad *operand) {
    if (operand->op != OP_VARIABLE && operand->op != OP_MEMBER)
        return;
    VariableUsage *usage = &survey->variables[variable_storage(operand->variable)->id];
    bool takes_flag = user->op == OP_MEMBER && name_is(user->variable->name, "X");
    usage->has_flag_read |= takes_flag;
    usage->wider_uses += !takes_flag;
}

static void note_whole(Survey *survey, const Variable *variable, bool is_written) {
    note(survey, variable, is_written);
    survey->variables[variable_storage(variable)->id].wider_uses++;
}

static void note_body(Survey *survey, const Body *body) {
    EACH (quad, body->quads)
        note_operand(survey, quad, body_quad(body, quad->a));
    EACH (quad, body->quads)
        if (quad->op == OP_VARIABLE || quad->op == OP_MEMBER)
            note(survey, quad->variable, false);
        else if (quad->op == OP_STORE || quad->op == OP_ARGUMENT || quad->op == OP_ADDRESS)
            note_written(survey, body, quad->a);
        else if (quad->op == OP_CALL && pou_is_opaque(quad->callee))
            note_opaque_call(survey, body, quad);
}

// Recursion follows the nesting of the value.
static void note_initial(Survey *survey, const Initial *initial) {
    if (!initial)
        return;
    if (initial->kind == INITIAL_ADDRESS)
        note(survey, initial->target, true);
    EACH (part, initial->parts) {
        if (part->member)
            note(survey, part->member, true);
        note_initial(survey, part->value);
    }
}

static void note_name(Survey *survey, const Name *name) {
    map_slot(survey->arena, &survey->namesakes, (uintptr_t)name->key)->number++;
}

static void note_scope(Survey *survey, const Scope *scope) {
    EACH (variable, scope->variables) {
        note_name(survey, (*variable)->name);
        note_initial(survey, (*variable)->initial);
        EACH (enumerator, (*variable)->type->enumerators)
            note_name(survey, enumerator->name);
    }
}

static void note_configuration(Survey *survey, const Configuration *configuration) {
    EACH (path, configuration->paths) {
        bool is_written = path->is_writable || !path->access_name;
        if (path->root)
            note_whole(survey, path->root, is_written);
        EACH (member, path->members)
            note_whole(survey, *member, is_written);
    }
    EACH (resource, configuration->resources)
        EACH (program, (*resource)->programs)
            EACH (connection, program->connections)
                if (connection->variable)
                    note_whole(survey, connection->variable,
                               connection->pin->section != SECTION_INPUT);
}

static void note_pou(Survey *survey, Pou *pou) {
    Bodies bodies = pou_bodies(survey->arena, pou);
    EACH (body, bodies)
        note_body(survey, *body);
    note_scope(survey, &pou->scope);
    note_name(survey, pou->name);
    if (pou->base)
        map_put(survey->arena, &survey->extended, pou->base, pou);
    for (uint32_t i = 0; pou->chart && i < pou->chart->steps.count; i++)
        PUSH(survey->arena, survey->steps, pou->chart->steps.items[i].variable);
}

Survey *survey_project(Arena *arena, Project *project, const ChartSettings *settings) {
    Survey *survey = NEW(arena, Survey);
    *survey = (Survey){arena, project, settings,
                       NEW_ARRAY(arena, VariableUsage, project->variable_count), .extended = {}};
    Pous pous = project_all_pous(arena, project);
    EACH (pou, pous)
        note_pou(survey, *pou);
    EACH (routine, project->startups)
        note_body(survey, &(*routine)->body);
    note_scope(survey, &project->globals);
    EACH (type, project->types) {
        note_initial(survey, (*type)->initial);
        note_scope(survey, &(*type)->members);
        note_name(survey, (*type)->name);
        EACH (enumerator, (*type)->enumerators)
            note_name(survey, enumerator->name);
    }
    EACH (configuration, project->configurations)
        note_configuration(survey, *configuration);
    return survey;
}

VariableUsage survey_usage(const Survey *survey, const Variable *variable) {
    return survey->variables[variable_storage(variable)->id];
}

bool survey_name_is_unique(const Survey *survey, const Variable *step) {
    return map_find(&survey->namesakes, (uintptr_t)step->name->key)->number == 1;
}

static bool is_shown(const Variable *variable, void *survey) {
    return !map_get(&((Survey *)survey)->hidden, variable);
}

void drop_hidden_steps(Survey *survey) {
    Project *project = survey->project;
    Map owners = {}, abandoned = {};
    if (survey->timeless.count)
        drop_step_times(project, survey->arena, survey->steps, &survey->timeless);
    EACH (step, survey->steps) {
        Pou *owner = (*step)->owner;
        if (is_shown(*step, survey))
            continue;
        if (!(*step)->type->location.file)
            map_put(survey->arena, &abandoned, (*step)->type, *step);
        if (!map_get(&owners, owner))
            scope_filter(&project->arena, &owner->scope, is_shown, survey);
        map_put(survey->arena, &owners, owner, owner);
    }
    EACH (step, survey->steps)
        if (is_shown(*step, survey))
            map_put(survey->arena, &abandoned, (*step)->type, NULL);
    forget_types(project, &abandoned);
}
