#include "present/pacing/pacer.h"

#include "base/process.h"
#include "base/wait.h"
#include "settings/settings.h"

/* A swap chain that takes turns with others is not held, since that would hold them too. */
#define FRAMES_TO_BE_ALONE 8
/* A program that has had its turn and does not present may be idle, or waiting for the turns that we
 * withhold. */
#define TURN_PATIENCE (100 * NS_PER_MS)
/* If it is the latter twice in this many frames, it takes several turns at once. */
#define STARVED_FRAMES 32

static void *volatile last_presenter; /* only compared */

static struct timeline *timeline_of(struct pacer *pacer)
{
    return &pacer->controller.timeline;
}

/* Under the lock. Gives the next frame its turn if that is due, and returns when to look again. */
static int64_t step_turn(struct pacer *pacer, int64_t now)
{
    if (pacer->turn == TURN_WAITING) {
        struct start start = controller_next_start(&pacer->controller, now);

        if (pacer->turn_time > start.time)
            start = (struct start){pacer->turn_time, HOLD_NONE};
        if (start.time > now)
            return start.time;
        if (!pacer->object.earned)
            return WAIT_FOR_EVER;
        /* If the turn was earned only now, the program's own latency has held the frame. */
        controller_start(&pacer->controller,
                         now - start.time < NS_PER_MS ? start : (struct start){now, HOLD_NONE});
        latency_object_give(&pacer->object);
        pacer->turn = TURN_GIVEN;
        pacer->turn_time = now + TURN_PATIENCE;
    }
    if (pacer->turn == TURN_GIVEN && now < pacer->turn_time)
        return pacer->turn_time;
    if (pacer->turn == TURN_GIVEN && !latency_object_turns(&pacer->object))
        pacer->lapsed_turns = pacer->object.earned;
    pacer->turn = TURN_UNPACED;
    latency_object_withhold(&pacer->object, false);
    return WAIT_FOR_EVER;
}

static DWORD WINAPI give_turns(void *context)
{
    struct pacer *pacer = context;

    AcquireSRWLockExclusive(&pacer->lock);
    while (!pacer->stopping)
        wait_until(&pacer->on_change, &pacer->lock, step_turn(pacer, clock_now()));
    pacer->timer_running = false;
    WakeAllConditionVariable(&pacer->on_change);
    ReleaseSRWLockExclusive(&pacer->lock);
    process_end_thread();
}

void pacer_stop(struct pacer *pacer)
{
    if (process_is_exiting())
        return;
    AcquireSRWLockExclusive(&pacer->lock);
    pacer->stopping = true;
    WakeAllConditionVariable(&pacer->on_change);
    while (pacer->timer_running)
        wait_until(&pacer->on_change, &pacer->lock, WAIT_FOR_EVER);
    latency_object_withhold(&pacer->object, false);
    ReleaseSRWLockExclusive(&pacer->lock);
    process_join_thread(&pacer->timer);
}

static int64_t period_of(double rate)
{
    return rate > 0 ? (int64_t)((double)NS_PER_SECOND / rate) : 0;
}

/* Under the lock. Our clock keeps the sync interval only where `no_display` does. */
static int64_t limit(struct pacer *pacer, const struct frame *frame, bool no_display)
{
    const struct settings *user = settings();
    const double rate = user->max_frame_rate;
    const bool never = rate == FRAME_RATE_NEVER_LIMITED;
    const int64_t now = clock_now();
    int64_t period =
        rate < 0 && !never ? limiter_once_exceeded(&pacer->limiter, now, period_of(-rate)) : period_of(rate);

    if (frame->background)
        period = MAX(period, period_of(user->background_frame_rate));
    if (no_display && (!never || frame->hidden))
        period = MAX(period, frame->interval * frame->refresh_period);

    const int64_t deadline = limiter_advance(&pacer->limiter, now, period);
    return frame->flags & DXGI_PRESENT_DO_NOT_WAIT ? 0 : deadline;
}

/* Under the lock, at a Present. A program that was merely slow has not touched the lapsed turns. */
static void check_starvation(struct pacer *pacer)
{
    const uint64_t frame = timeline_of(pacer)->reached[FRAME_PRESENTED];

    if (pacer->lapsed_turns && latency_object_turns(&pacer->object) < pacer->lapsed_turns) {
        pacer->takes_turns_ahead |= pacer->starved_frame && frame < pacer->starved_frame + STARVED_FRAMES;
        pacer->starved_frame = frame;
    }
    pacer->lapsed_turns = 0;
}

bool pacer_begin(struct pacer *pacer, const struct frame *frame)
{
    const int64_t now = clock_now();

    AcquireSRWLockExclusive(&pacer->lock);
    if (frame->flags & DXGI_PRESENT_RESTART && !settings()->max_frame_rate)
        pacer->limiter.deadline = MIN(pacer->limiter.deadline, now);
    const bool allowed = !(frame->flags & DXGI_PRESENT_DO_NOT_WAIT) || now >= pacer->limiter.deadline;
    if (allowed) {
        check_starvation(pacer);
        /* Another thread of the program may be waiting for the turn that this frame did not wait for. */
        if (pacer->turn == TURN_WAITING)
            latency_object_give(&pacer->object);
        if (pacer->turn != TURN_UNPACED) {
            pacer->turn = TURN_GIVEN;
            pacer->turn_time = now + TURN_PATIENCE;
        }
        pacer->refresh_period = frame->refresh_period;
        pacer->interval = frame->interval;
        controller_present(&pacer->controller, frame->call.time);
    }
    ReleaseSRWLockExclusive(&pacer->lock);
    return allowed;
}

void pacer_retract(struct pacer *pacer)
{
    AcquireSRWLockExclusive(&pacer->lock);
    controller_retract(&pacer->controller);
    ReleaseSRWLockExclusive(&pacer->lock);
}

static enum aim choose_aim(struct pacer *pacer, const struct frame *frame, struct pacer_abilities abilities)
{
    const struct settings *user = settings();
    const bool alone = InterlockedExchangePointer(&last_presenter, pacer) == pacer;

    pacer->frames_alone = alone ? MIN(pacer->frames_alone + 1, FRAMES_TO_BE_ALONE) : 0;
    if (!abilities.may_hold || pacer->frames_alone < FRAMES_TO_BE_ALONE || frame->hidden ||
        frame->flags & DXGI_PRESENT_DO_NOT_WAIT)
        return AIM_NONE;
    /* DXVK keeps a longer interval with its frame limiter, which queues no frame, and we must not lag behind.
     */
    if (user->latency == LATENCY_GAME)
        return frame->interval > 1 ? AIM_LOWEST : AIM_NONE;
    return user->latency == LATENCY_LOWEST || user->latency_sleep == TRISTATE_ON ? AIM_LOWEST : AIM_STEADY;
}

/* Under the lock. Whether the latency object will hold the next frame, so that Present need not. It cannot
 * while the program has a turn in hand: at first, or for ever if it does not wait on the object. */
static bool leave_to_object(struct pacer *pacer, int64_t resume)
{
    if (pacer->takes_turns_ahead)
        return false;
    if (!pacer->timer && !process_in_dll_main()) {
        pacer->timer = process_start_thread(give_turns, pacer, NULL);
        pacer->timer_running = pacer->timer;
    }
    if (!pacer->timer)
        return false;
    latency_object_withhold(&pacer->object, true);

    const bool waiting = !pacer->object.promised && !latency_object_turns(&pacer->object);
    pacer->turn = waiting ? TURN_WAITING : TURN_GIVEN;
    pacer->turn_time = waiting ? resume : clock_now() + 2 * TURN_PATIENCE;
    if (waiting)
        step_turn(pacer, clock_now());
    WakeAllConditionVariable(&pacer->on_change);
    return waiting;
}

/* Under the lock. The time returned is the one aimed at, so that oversleeping counts as part of the frame. */
static struct start hold(struct pacer *pacer, int64_t now)
{
    struct start start = {now, HOLD_NONE};

    for (struct start next; (next = controller_next_start(&pacer->controller, now)).time > now;) {
        wait_until(&pacer->on_change, &pacer->lock, next.time);
        now = clock_now();
        start = (struct start){MIN(next.time, now), next.hold};
    }
    return start;
}

int64_t pacer_end(struct pacer *pacer, const struct frame *frame, struct pacer_abilities abilities)
{
    AcquireSRWLockExclusive(&pacer->lock);
    const struct control_rules rules = {choose_aim(pacer, frame, abilities), abilities.hidden_work,
                                        frame->refresh_period};
    const int64_t resume = limit(pacer, frame, abilities.no_vblank || frame->hidden);
    const int64_t now = clock_now();
    const bool paced = controller_plan(&pacer->controller, &rules, now);

    if (!paced) {
        pacer->turn = TURN_UNPACED;
        latency_object_withhold(&pacer->object, false);
    }
    if (!paced || !pacer->object.semaphore || !leave_to_object(pacer, resume)) {
        const struct start start = paced ? hold(pacer, now) : (struct start){now, HOLD_NONE};

        controller_start(&pacer->controller, resume > start.time ? (struct start){resume, HOLD_NONE} : start);
    }
    frame_rows_add(&pacer->rows, timeline_of(pacer), frame, MAX(resume, clock_now()));
    ReleaseSRWLockExclusive(&pacer->lock);
    return resume;
}

int64_t pacer_skip(struct pacer *pacer, const struct frame *frame)
{
    AcquireSRWLockExclusive(&pacer->lock);
    const int64_t resume = limit(pacer, frame, false);
    frame_rows_add(&pacer->rows, NULL, frame, MAX(resume, clock_now()));
    ReleaseSRWLockExclusive(&pacer->lock);
    return resume;
}

/* Under the lock. A drawing surface of DirectComposition has frames that were never presented. */
static void reach(struct pacer *pacer, enum milestone last, uint64_t number, UINT refreshes, int64_t time)
{
    const uint64_t *reached = timeline_of(pacer)->reached;

    for (enum milestone milestone = FRAME_SUBMITTED; milestone <= last; milestone++) {
        while (reached[milestone] < MIN(number, reached[FRAME_PRESENTED])) {
            const bool known =
                milestone == last && reached[milestone] + 1 == number && refreshes != SHOWN_UNKNOWN;

            controller_reach(&pacer->controller, milestone, known ? refreshes : 0, known ? time : 0);
            if (milestone == FRAME_SHOWN)
                frame_rows_shown(&pacer->rows, timeline_of(pacer), known);
        }
    }
}

static void unlock_and_wake(struct pacer *pacer)
{
    ReleaseSRWLockExclusive(&pacer->lock);
    WakeAllConditionVariable(&pacer->on_change);
}

void pacer_reach(struct pacer *pacer, enum milestone submitted_or_rendered, uint64_t number, int64_t time)
{
    AcquireSRWLockExclusive(&pacer->lock);
    reach(pacer, submitted_or_rendered, number, 0, time);
    unlock_and_wake(pacer);
}

void pacer_shown(struct pacer *pacer, uint64_t number, UINT refreshes, int64_t time)
{
    AcquireSRWLockExclusive(&pacer->lock);
    reach(pacer, FRAME_SHOWN, number, refreshes, time);
    unlock_and_wake(pacer);
}

void pacer_lose_sight(struct pacer *pacer)
{
    pacer_shown(pacer, UINT64_MAX, SHOWN_UNKNOWN, 0);
}

/* Under the lock. */
static void count(struct pacer *pacer, struct present_statistics completed, int64_t reported_period)
{
    const struct timeline *timeline = timeline_of(pacer);
    const struct frame_times *frame = TIMELINE_FRAME(timeline, completed.count);
    const bool measured = timeline->reached[FRAME_SHOWN] == completed.count && frame->refreshes;
    const int64_t period = pacer->controller.display.refresh.period;

    if (measured)
        completed.time = frame->at[FRAME_SHOWN];
    if (period || reported_period)
        statistics_count(&pacer->statistics, completed, pacer->interval, measured,
                         period ? period : reported_period);
}

void pacer_complete(struct pacer *pacer)
{
    const int64_t now = clock_now();

    AcquireSRWLockExclusive(&pacer->lock);
    count(pacer, (struct present_statistics){pacer->statistics.frames + 1, now}, pacer->refresh_period);
    latency_object_earn(&pacer->object);
    if (pacer->turn == TURN_WAITING)
        step_turn(pacer, now);
    unlock_and_wake(pacer);
}

void pacer_statistics(struct pacer *pacer, const struct present_statistics *theirs, int64_t refresh_period,
                      DXGI_FRAME_STATISTICS *out)
{
    AcquireSRWLockExclusive(&pacer->lock);
    if (theirs)
        count(pacer, *theirs, refresh_period);

    const struct refresh_count sync = statistics_sync(&pacer->statistics, refresh_period, clock_now());
    *out = (DXGI_FRAME_STATISTICS){.PresentCount = (UINT)pacer->statistics.frames,
                                   .PresentRefreshCount = (UINT)pacer->statistics.frame_refresh,
                                   .SyncRefreshCount = (UINT)sync.count,
                                   .SyncQPCTime.QuadPart = clock_to_qpc(sync.time)};
    ReleaseSRWLockExclusive(&pacer->lock);
}

struct frame_figures pacer_figures(struct pacer *pacer)
{
    AcquireSRWLockShared(&pacer->lock);
    const struct frame_figures figures = pacer->rows.latest;
    ReleaseSRWLockShared(&pacer->lock);
    return figures;
}

void pacer_return_turn(struct pacer *pacer)
{
    AcquireSRWLockExclusive(&pacer->lock);
    latency_object_earn(&pacer->object);
    latency_object_give(&pacer->object);
    ReleaseSRWLockExclusive(&pacer->lock);
}

void pacer_set_latency(struct pacer *pacer, UINT latency)
{
    AcquireSRWLockExclusive(&pacer->lock);
    latency_object_set_latency(&pacer->object, latency);
    ReleaseSRWLockExclusive(&pacer->lock);
}

void pacer_open(struct pacer *pacer)
{
    AcquireSRWLockExclusive(&pacer->lock);
    latency_object_open(&pacer->object);
    ReleaseSRWLockExclusive(&pacer->lock);
}
