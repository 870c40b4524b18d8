// Extends one explanation of a recording by its latest row.
//
// Between two rows the PLC goes on scanning with the old inputs, and passes deadlines. Then it sees
// the new inputs, and may need some scans to respond. Every one of those scans must be "quiet",
// which is to change no output, or else give the outputs of the row.
#include "analysis/enforce/following.h"

#include "ir/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_SETTLING_SCANS = 16, // at one moment
    MOST_DEADLINES = 1000,    // between two rows
    MOST_SHIFTS = 4,          // deadlines near one row that it may be moved past
    MOST_EXTENSIONS = 1024    // of one account by one row
};

static const Observation *latest(const Follower *follower) {
    return &row_at(follower, follower->now)->seen;
}

static const Scalar *inputs_of(const Follower *follower, RowNumber row) {
    return row_at(follower, row)->seen.values;
}

// Outputs

// A logger keeps fewer digits than a REAL has.
static bool is_alike(const Follower *follower, const Type *type, Scalar a, Scalar b) {
    if (type->class == CLASS_REAL)
        return a.real == b.real || (isnan(a.real) && isnan(b.real)) ||
               (isfinite(a.real) && fabs(a.real - b.real) <= 1e-5 * fabs(a.real));
    if (type->class == CLASS_DURATION)
        return fabsl((long double)a.integer - b.integer) <= follower->tolerance.time;
    return type->class == CLASS_STRING ? text_compare(a.text, b.text) == 0 : a.bits == b.bits;
}

static bool output_is(const Follower *follower, uint32_t index, const Observation *row) {
    Rig *rig = follower->rig;
    Cell cell = rig->outputs.items[index].cell;
    uint32_t at = rig->inputs.count + index;
    return !row->is_given[at] ||
           is_alike(follower, cell.type, runtime_get(rig->runtime, cell), row->values[at]);
}

// Whether the rig has the outputs of the latest row.
static bool shows_latest(const Follower *follower) {
    for (uint32_t i = 0; i < follower->rig->outputs.count; i++)
        if (!output_is(follower, i, latest(follower)))
            return false;
    return true;
}

// Whether each output that has just changed has the value that the rig gives it.
static bool is_on_the_way(const Follower *follower) {
    const Scalar *before = row_at(follower, follower->now - 1)->seen.values;
    for (uint32_t i = 0, at = follower->rig->inputs.count; i < follower->rig->outputs.count;
         i++, at++)
        if (before[at].bits != latest(follower)->values[at].bits &&
            !output_is(follower, i, latest(follower)))
            return false;
    return true;
}

// Times and reals flow, so no logger has each of their values.
static bool was_quiet(const Follower *follower) {
    const Rig *rig = follower->rig;
    for (uint32_t i = 0; i < rig->outputs.count; i++)
        if (follower->outputs_before[i] != follower->outputs_after[i] &&
            !type_is(rig->outputs.items[i].cell.type, CLASS_REAL | CLASS_DURATION))
            return false;
    return true;
}

// Scans

static void note_scan(Follower *follower, Account *account, uint32_t transition) {
    SupposedScan scan = {account->last_scan, transition, account->applied, 0};
    account->last_scan = arena_copy(&follower->scans, &scan, sizeof scan);
}

static void save_state(Follower *follower, Account *account) {
    uint8_t *state =
        arena_allocate(&follower->states[follower->now % 2], follower->rig->state_size);
    rig_save(follower->rig, state);
    account->state = state;
}

bool account_scan(Follower *follower, Account *account, RowNumber inputs, int64_t clock) {
    Rig *rig = follower->rig;
    const Scalar *values = inputs_of(follower, inputs);
    account->clock = clock > account->clock ? clock : account->clock;
    account->applied = inputs;
    account->has_scanned = true;
    rig_restore(rig, account->state);
    rig_fingerprint_outputs(rig, follower->outputs_before);
    note_scan(follower, account,
              follower->tracker
                  ? tracker_step(follower->tracker, &account->machine_state, values, account->clock)
                  : TRACKER_LOST);
    bool is_done = rig_scan(rig, values, account->clock);
    rig_fingerprint_outputs(rig, follower->outputs_after);
    save_state(follower, account);
    return is_done;
}

void account_restart(Follower *follower, Account *account, Start start) {
    if (start == START_NONE)
        return;
    rig_restore(follower->rig, account->state);
    rig_restart(follower->rig, start);
    save_state(follower, account);
    account->machine_state = start == START_COLD ? 0 : TRACKER_LOST;
    account->has_scanned = false;
}

static bool is_same_state(const Follower *follower, const Account *a, const Account *b) {
    return memcmp(a->state, b->state, follower->rig->state_size) == 0;
}

bool accounts_have_same_future(const Follower *follower, const Account *a, const Account *b) {
    return a->passed == b->passed && a->clock == b->clock && a->has_scanned == b->has_scanned &&
           row_at(follower, a->applied)->changed == row_at(follower, b->applied)->changed &&
           is_same_state(follower, a, b);
}

static void offer(Follower *follower, Account account, uint64_t artefacts) {
    account.artefacts += artefacts;
    PUSH(&follower->arena, follower->to_extend, account);
}

// For an account whose last scan gave the latest outputs.
static void offer_as_shown(Follower *follower, Account account, uint64_t artefacts) {
    account.last_scan->outputs = follower->now;
    account.explains_latest = true;
    offer(follower, account, artefacts);
}

// Between two rows

typedef struct Idling {
    Follower *follower;
    const Observation *row; // that is to come
    Accounts befores;       // in which it may find the PLC
    Account end, due;
    bool is_stuck; // the scan after `end`, which gives `due`, changes an output
} Idling;

static bool is_near(const Idling *idling, int64_t clock) {
    return idling->row->clock - clock <= idling->follower->tolerance.time;
}

// Scans with the old inputs at one moment, for as long as that quietly changes the state.
static void idle_at(Idling *idling, int64_t clock) {
    Follower *follower = idling->follower;
    for (uint32_t scan = 0; scan < MOST_SETTLING_SCANS; scan++) {
        Account next = idling->end;
        if (!account_scan(follower, &next, next.applied, clock) || !was_quiet(follower)) {
            idling->is_stuck = true;
            if (shows_latest(follower) &&
                (is_near(idling, clock) || follower->tolerance.output_delay))
                offer_as_shown(follower, next, 1);
            idling->due = next;
            return;
        }
        bool has_settled = is_same_state(follower, &idling->end, &next);
        idling->end.clock = next.clock;
        if (has_settled)
            return;
        idling->end = next;
        PUSH(&follower->states[follower->now % 2], idling->befores, next);
    }
}

Times account_deadlines(Follower *follower, const Account *account, RowNumber inputs) {
    if (!follower->rig->uses_clock)
        return (Times){0};
    return rig_deadlines(follower->rig, account->state, inputs_of(follower, inputs),
                         account->clock);
}

static bool is_at_deadline(Follower *follower, const Account *from, RowNumber inputs,
                           int64_t clock) {
    Times deadlines = clock - from->clock <= LONGEST_WAIT
                          ? account_deadlines(follower, from, inputs)
                          : rig_distant_deadlines(follower->rig, from->state,
                                                  inputs_of(follower, inputs), from->clock);
    EACH (deadline, deadlines)
        if (llabs(*deadline - clock) <= MILLISECOND)
            return true;
    return false;
}

// A test lets its clock jump straight to a deadline, past any others. No PLC that is merely late
// hits one so exactly.
static bool is_jump_of_test(Follower *follower, const Account *from, RowNumber row) {
    int64_t clock = row_at(follower, row)->seen.clock;
    return is_at_deadline(follower, from, from->applied, clock) ||
           is_at_deadline(follower, from, row, clock);
}

// The accounts in which a row may find the PLC. There are none if a timer should have changed an
// output long before it.
static Accounts idle(Follower *follower, Account from, RowNumber row) {
    Arena *arena = &follower->states[follower->now % 2];
    Idling idling = {follower, &row_at(follower, row)->seen, .end = from};
    PUSH(arena, idling.befores, from);
    if (!from.has_scanned || follower->tolerance.has_every_scan)
        return idling.befores;
    idle_at(&idling, from.clock);
    uint32_t untimed = idling.befores.count;
    for (uint32_t i = 0; i < MOST_DEADLINES && !idling.is_stuck; i++) {
        Times deadlines = account_deadlines(follower, &idling.end, from.applied);
        if (!deadlines.count || deadlines.items[0] > idling.row->clock)
            break;
        int64_t deadline = deadlines.items[0];
        if (!is_near(&idling, idling.end.clock))
            idling.befores.count = untimed;
        idle_at(&idling, deadline);
        if (idling.is_stuck && !is_near(&idling, deadline + follower->period) &&
            !is_jump_of_test(follower, &from, row)) {
            follower->overdue = idling.due;
            return (Accounts){0};
        }
    }
    return idling.befores;
}

// A row's inputs

// Returns whether the first scan was quiet.
static bool respond_at(Follower *follower, Account account, RowNumber row, int64_t clock,
                       uint64_t artefacts) {
    account.passed = row;
    for (uint32_t scan = 0; scan < MOST_SETTLING_SCANS; scan++) {
        Account before = account;
        if (!account_scan(follower, &account, row, clock))
            return false;
        bool is_quiet = was_quiet(follower);
        follower->is_under_way |= is_on_the_way(follower);
        if (shows_latest(follower)) {
            offer_as_shown(follower, account, artefacts + scan);
            return is_quiet || scan;
        }
        if (is_quiet && !scan && row < follower->now)
            offer(follower, account, artefacts);
        if (!is_quiet || follower->tolerance.has_every_scan ||
            is_same_state(follower, &before, &account))
            return is_quiet || scan;
    }
    return true;
}

// A timer may run out a little before its time, or not yet a little after it.
static void respond_near_deadlines(Follower *follower, const Account *before, RowNumber row) {
    int64_t clock = row_at(follower, row)->seen.clock;
    int64_t shifts[MOST_SHIFTS];
    uint32_t count = 0;
    Times deadlines = account_deadlines(follower, before, row);
    EACH (deadline, deadlines) {
        if (llabs(*deadline - clock) > follower->tolerance.time || count + 2 > MOST_SHIFTS)
            continue;
        shifts[count++] = *deadline + (*deadline <= clock ? -MILLISECOND : MILLISECOND);
        if (*deadline > clock)
            shifts[count++] = *deadline;
    }
    for (uint32_t i = 0; i < count; i++)
        respond_at(follower, *before, row, shifts[i], 1);
}

// A logger may be quicker than the PLC, and so have rows without a scan between them.
static void skip_scan(Follower *follower, Account account, RowNumber row) {
    const KeptRow *kept = row_at(follower, row);
    if (kept->changed <= account.applied && kept->outputs_stand &&
        kept->seen.clock - account.clock <= follower->tolerance.time) {
        account.applied = account.passed = row;
        offer(follower, account, 1);
    }
}

// Only a simulation makes no scans in a long gap, and then it never does. So an account may pass
// such gaps for nothing until its first scan between rows, and then pays for them all. That keeps
// the two pure accounts ahead of the many that mix both ways.
static uint64_t price_of(Account *before, Accounts befores, bool is_long) {
    bool is_first = before == befores.items;
    uint64_t price = is_first ? 0 : 1;
    if (is_long)
        price = before == &LAST(befores) ? 0 : 2;
    if (is_first && !before->has_idled) {
        before->debt += price;
        return 0;
    }
    price += before->debt;
    before->debt = 0;
    before->has_idled = true;
    return price;
}

static void respond(Follower *follower, Account from, RowNumber row) {
    const Observation *seen = &row_at(follower, row)->seen;
    account_restart(follower, &from, seen->start);
    Accounts befores = idle(follower, from, row);
    bool is_long = seen->clock - from.clock > follower->tolerance.time;
    EACH (before, befores) {
        before->artefacts += price_of(before, befores, is_long);
        bool is_quiet = respond_at(follower, *before, row, seen->clock, 0);
        if (follower->tolerance.has_every_scan)
            continue;
        respond_near_deadlines(follower, before, row);
        if (!is_quiet && before->has_scanned)
            skip_scan(follower, *before, row);
    }
}

// Waiting

// If several inputs changed at once, the response can come until they change again.
static bool may_wait(const Follower *follower, const Account *account) {
    const KeptRow *next = row_at(follower, account->passed + 1);
    RowNumber prompt = account->passed + 1;
    bool may_be_split = count_differences(inputs_of(follower, account->applied), next->seen.values,
                                          follower->rig->inputs.count) > 1;
    while (may_be_split && prompt < follower->now &&
           row_at(follower, prompt + 1)->changed == next->changed &&
           row_at(follower, prompt + 1)->seen.clock - next->seen.clock <= follower->tolerance.time)
        prompt++;
    uint64_t late = row_at(follower, follower->now)->vector - row_at(follower, prompt)->vector;
    return follower->now - account->applied < LONGEST_LAG &&
           (late < follower->tolerance.output_delay || (may_be_split && prompt == follower->now));
}

// A scan can join the changes of different inputs, but a pulse that it misses is a fault.
static bool undoes_merged_change(const Follower *follower, const Account *account) {
    const Scalar *applied = inputs_of(follower, account->applied);
    const Scalar *passed = inputs_of(follower, account->passed);
    const Scalar *next = inputs_of(follower, account->passed + 1);
    for (uint32_t i = 0; i < follower->rig->inputs.count; i++)
        if (applied[i].bits != passed[i].bits && passed[i].bits != next[i].bits)
            return true;
    return false;
}

static void extend_once(Follower *follower, Account account) {
    RowNumber row = account.passed + 1;
    if (row > follower->now) {
        if (account.explains_latest)
            PUSH(&follower->arena, follower->results, account);
        return;
    }
    const KeptRow *next = row_at(follower, row);
    if (undoes_merged_change(follower, &account))
        return;
    follower->is_under_way = account.explains_latest;
    respond(follower, account, row);
    account.artefacts++;
    if (follower->is_under_way && may_wait(follower, &account))
        PUSH(&follower->arena, follower->results, account);
    if (follower->tolerance.merges_inputs && next->outputs_stand && !next->seen.start &&
        next->changed > account.applied && row - account.applied < LONGEST_LAG) {
        account.passed = row;
        offer(follower, account, 0);
    }
}

static bool is_repeat(const Follower *follower, uint32_t index) {
    const Account *account = &follower->to_extend.items[index];
    for (const Account *earlier = follower->to_extend.items; earlier < account; earlier++)
        if (earlier->artefacts <= account->artefacts &&
            earlier->explains_latest == account->explains_latest &&
            accounts_have_same_future(follower, earlier, account))
            return true;
    return false;
}

void account_extend(Follower *follower, Account account) {
    account.explains_latest = row_at(follower, follower->now)->outputs_stand;
    follower->to_extend.count = 0;
    offer(follower, account, 0);
    uint32_t next = 0;
    for (; next < follower->to_extend.count && next < MOST_EXTENSIONS; next++)
        if (!is_repeat(follower, next))
            extend_once(follower, follower->to_extend.items[next]);
    follower->has_dropped |= next < follower->to_extend.count;
}
