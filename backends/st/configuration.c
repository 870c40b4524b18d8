// Writes configurations, and decides where the globals are declared.
//
// The standard has globals only inside a configuration, and no configuration without a program. So
// free-standing globals move into the one configuration that runs something, if there is one. plcc
// invents no task to make one, since that would be inventing when the machine's code runs.
#include "backends/st/declarations.h"

#include "backends/st/expression.h"
#include "ir/literal.h"

#include <string.h>

static bool runs_programs(const Resource *resource) {
    return resource->programs.count;
}

static bool runs_periodically(const Configuration *configuration) {
    EACH (resource, configuration->resources)
        EACH (program, (*resource)->programs)
            if (program->task && program->task->interval)
                return true;
    return false;
}

static bool is_idle(const Configuration *configuration) {
    EACH (resource, configuration->resources)
        if (runs_programs(*resource))
            return false;
    return true;
}

static bool is_empty_list(const GlobalList *list) {
    return !list->scope.variables.count && !list->comments.count;
}

static bool is_resource_written(const Declarer *declarer, const Resource *resource) {
    if (declarer->declares_only || runs_programs(resource))
        return true;
    return !declarer->project->is_excerpt && (resource->tasks.count || resource->comments.count ||
                                              !is_empty_list(&resource->globals));
}

// An excerpt, as --pou makes, keeps a configuration only if that runs a program periodically, and
// so can be compiled. A whole project keeps all but an empty one, which the standard does not
// allow.
static bool is_written(const Declarer *declarer, const Configuration *configuration) {
    if (declarer->declares_only || declarer->project->is_excerpt)
        return declarer->declares_only || runs_periodically(configuration);
    EACH (resource, configuration->resources)
        if (is_resource_written(declarer, *resource))
            return true;
    return configuration->paths.count || configuration->comments.count ||
           !is_empty_list(&configuration->globals);
}

// Otherwise the tasks are set up in the target's tool, and all globals stand free.
static bool holds_globals(const Declarer *declarer) {
    return !dialect_lacks(declarer->dialect, FEATURE_CONFIGURATIONS);
}

const Configuration *host_of_globals(const Declarer *declarer) {
    const Configuration *host = NULL;
    EACH (configuration, declarer->project->configurations) {
        if (!is_written(declarer, *configuration) || is_idle(*configuration))
            continue;
        if (host)
            return NULL;
        host = *configuration;
    }
    return declarer->declares_only || !holds_globals(declarer) ? NULL : host;
}

// Whether the global is left to a library, or to the rest of a project of which this is an excerpt.
static bool global_is_elsewhere(const Declarer *declarer, const Variable *global) {
    return (global->list && global->list->is_elsewhere) ||
           (declarer->project->is_excerpt && !declarer->declares_only && !declarer->host &&
            holds_globals(declarer));
}

static void add_globals(const Declarer *declarer, Variables *variables, const GlobalList *list) {
    EACH (global, list->scope.variables)
        if (!((*global)->flags & VARIABLE_IMPLICIT))
            PUSH(declarer->line.arena, *variables, *global);
}

Variables free_standing_globals(const Declarer *declarer, bool are_elsewhere) {
    Arena *arena = declarer->line.arena;
    Map written_lists = {0};
    EACH (configuration, declarer->project->configurations) {
        if (!is_written(declarer, *configuration) || !holds_globals(declarer))
            continue;
        map_put(arena, &written_lists, &(*configuration)->globals, *configuration);
        EACH (resource, (*configuration)->resources)
            if (is_resource_written(declarer, *resource))
                map_put(arena, &written_lists, &(*resource)->globals, *resource);
    }
    Variables globals = {0};
    EACH (global, declarer->project->globals.variables)
        if (!((*global)->flags & VARIABLE_IMPLICIT) && !map_get(&written_lists, (*global)->list) &&
            global_is_elsewhere(declarer, *global) == are_elsewhere)
            PUSH(arena, globals, *global);
    return globals;
}

static void declare_task(Declarer *declarer, const Task *task) {
    Buffer *out = declarer->line.out;
    line_start(&declarer->line, declarer->indent);
    buffer_format(out, "TASK %s(", task->name->text);
    if (task->single)
        buffer_format(out, "SINGLE := %s, ", task->single->name->text);
    if (task->interval_variable) {
        buffer_format(out, "INTERVAL := %s, ", task->interval_variable->name->text);
    } else if (task->interval) {
        declarer_put(declarer, "INTERVAL := ");
        literal_write(out, type_basic(TYPE_TIME), (Scalar){.integer = task->interval});
        declarer_put(declarer, ", ");
    }
    buffer_format(out, "PRIORITY := %u", task->priority);
    line_finish(&declarer->line, ");");
}

static void write_connections(Declarer *declarer, const ProgramInstance *program) {
    Line *line = &declarer->line;
    declarer_put(declarer, "(");
    line_mark(line, MARK_OPEN_LIST);
    line_mark(line, MARK_GAP);
    EACH (connection, program->connections) {
        if (connection != program->connections.items)
            line_put_comma(line);
        buffer_format(line->out, "%s %s ", connection->pin->name->text,
                      connection->pin->section == SECTION_OUTPUT ? "=>" : ":=");
        if (connection->variable)
            declarer_put(declarer, connection->variable->name->text);
        else
            st_constant_write(line->out, connection->pin->type, connection->constant);
    }
    line_mark(line, MARK_CLOSE);
    declarer_put(declarer, ")");
}

static void declare_program(Declarer *declarer, const ProgramInstance *program) {
    const Variable *variable = program->variable;
    declare_comments_above(declarer, variable->comments);
    line_start(&declarer->line, declarer->indent);
    declarer_put(declarer, "PROGRAM ");
    if (variable->flags & (VARIABLE_RETAIN | VARIABLE_NON_RETAIN))
        declarer_put(declarer, variable->flags & VARIABLE_RETAIN ? "RETAIN " : "NON_RETAIN ");
    declarer_put(declarer, variable->name->text);
    if (program->task)
        buffer_format(declarer->line.out, " WITH %s", program->task->name->text);
    declare_type_and_initial(declarer, variable->type, NULL);
    if (program->connections.count)
        write_connections(declarer, program);
    declarer_finish_line(declarer, ";", variable->comments);
}

static void declare_list(Declarer *declarer, const GlobalList *list, Variables adopted) {
    if (holds_globals(declarer))
        add_globals(declarer, &adopted, list);
    declare_comments_above(declarer, list->comments);
    declare_variables(declarer, adopted);
}

static void declare_resource(Declarer *declarer, const Resource *resource) {
    declare_comments_above(declarer, resource->comments);
    if (resource->name)
        declarer_open(declarer,
                      arena_format(declarer->line.arena, "RESOURCE %s ON %s", resource->name->text,
                                   resource->processor ? resource->processor->text : "PLC"));
    declare_list(declarer, &resource->globals, (Variables){0});
    EACH (task, resource->tasks)
        declare_task(declarer, *task);
    EACH (program, resource->programs)
        declare_program(declarer, program);
    if (resource->name)
        declarer_close(declarer, "END_RESOURCE");
}

static void declare_path(Declarer *declarer, const PathEntry *entry) {
    line_start(&declarer->line, declarer->indent);
    if (entry->access_name)
        buffer_format(declarer->line.out, "%s : ", entry->access_name->text);
    declarer_put(declarer, entry->path);
    if (entry->address)
        buffer_format(declarer->line.out, " AT %s", entry->address->text);
    declare_type_and_initial(declarer, entry->type, entry->initial);
    if (entry->access_name)
        declarer_put(declarer, entry->is_writable ? " READ_WRITE" : " READ_ONLY");
    line_finish(&declarer->line, ";");
}

static void declare_paths(Declarer *declarer, const Configuration *configuration, bool are_access) {
    bool is_open = false;
    EACH (entry, configuration->paths) {
        if ((entry->access_name != NULL) != are_access)
            continue;
        if (!is_open)
            declarer_open(declarer, are_access ? "VAR_ACCESS" : "VAR_CONFIG");
        is_open = true;
        declare_path(declarer, entry);
    }
    if (is_open)
        declarer_close(declarer, "END_VAR");
}

static void declare_configuration(Declarer *declarer, const Configuration *configuration,
                                  Variables adopted) {
    line_put_empty(declarer->line.out);
    declare_comments_above(declarer, configuration->comments);
    line_start(&declarer->line, declarer->indent);
    buffer_format(declarer->line.out, "CONFIGURATION %s", configuration->name->text);
    declarer_finish_line(declarer, "", configuration->comments);
    declarer->indent += INDENT;
    declare_list(declarer, &configuration->globals, adopted);
    EACH (resource, configuration->resources)
        if (is_resource_written(declarer, *resource))
            declare_resource(declarer, *resource);
    declare_paths(declarer, configuration, true);
    declare_paths(declarer, configuration, false);
    declarer_close(declarer, "END_CONFIGURATION");
}

// Writes the name of the variable's list. Returns the variable without the comment in which a
// reader has noted that name.
static const Variable *head_list(Declarer *declarer, const Variable *first) {
    Arena *arena = declarer->line.arena;
    const char *name = first->list->name->text;
    comment_write(declarer->line.out, 0,
                  (Comment){arena_format(arena, "Global variable list %s", name), COMMENT_SPACED});
    const char *noted = first->comments.count ? first->comments.items->text : NULL;
    if (!noted || strcmp(noted, arena_format(arena, "Global list %s", name)) != 0)
        return first;
    Variable *copy = arena_copy(arena, first, sizeof(Variable));
    copy->comments =
        (Comments){.items = first->comments.items + 1, .count = first->comments.count - 1};
    return copy;
}

// The variables of each list follow its name, so that they can be pasted into a list of that name.
void declare_free_globals(Declarer *declarer) {
    Variables globals = free_standing_globals(declarer, false);
    for (uint32_t first = 0, end = 0; first < globals.count; first = end) {
        const GlobalList *list = globals.items[first]->list;
        while (end < globals.count && (holds_globals(declarer) || globals.items[end]->list == list))
            end++;
        if (!holds_globals(declarer) && list && list->name)
            globals.items[first] = head_list(declarer, globals.items[first]);
        declare_variables(declarer,
                          (Variables){.items = globals.items + first, .count = end - first});
    }
}

void declare_all_configurations(Declarer *declarer) {
    EACH (configuration, declarer->project->configurations)
        if (is_written(declarer, *configuration))
            declare_configuration(declarer, *configuration,
                                  *configuration == declarer->host
                                      ? free_standing_globals(declarer, false)
                                      : (Variables){0});
}
