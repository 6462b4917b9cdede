/* The fullscreen state machine, for every order of events. */
#include "support/test.h"

#include "base/util.h"
#include "dxgi/swapchain/transitions.h"

#define DEPTH 6

/* The world outside the table, as the actions would leave it. */
struct model {
    enum fullscreen_state state;
    bool working;    /* an action has begun, and has yet to report EVENT_DONE */
    bool fullscreen; /* what the swap chain reports, or will when that action ends */
    bool mode_set;
};

static void perform(struct model *model, enum fullscreen_action action)
{
    if (action == ACTION_ENTER || action == ACTION_SET_MODE || action == ACTION_LEAVE)
        model->fullscreen = model->mode_set = action != ACTION_LEAVE;
    if (action == ACTION_RESTORE_DESKTOP)
        model->mode_set = false;
    else if (action != ACTION_NONE && action != ACTION_BUSY && action != ACTION_RESIZE_WINDOW)
        model->working = true;
}

static void check_step(const struct model *before, enum fullscreen_event event, enum fullscreen_action action,
                       const struct model *after)
{
    const bool accepted = action != ACTION_BUSY;

    /* Two actions never overlap, and a call is turned away only during one. */
    if (before->working && event != EVENT_FAILED)
        assert_true(action == ACTION_NONE || action == ACTION_BUSY);
    assert_true(accepted || (before->working && after->state == before->state));
    assert_int_equal(after->working, after->state == STATE_ENTERING || after->state == STATE_LEAVING);

    /* S_OK is never the answer to a call that does not get its way. */
    if (accepted && (event == EVENT_SET_FULLSCREEN || event == EVENT_SET_OUTPUT))
        assert_true(after->fullscreen && (after->mode_set || after->working));
    if (accepted && event == EVENT_SET_OUTPUT)
        assert_int_equal(action, ACTION_ENTER);
    if (accepted && event == EVENT_SET_WINDOWED)
        assert_false(after->fullscreen || after->mode_set);
    if (accepted && event == EVENT_RESIZE_TARGET)
        assert_int_equal(action, before->fullscreen ? ACTION_SET_MODE : ACTION_RESIZE_WINDOW);

    /* The player gets the desktop back. */
    if (!before->working && (event == EVENT_LOST || event == EVENT_STALLED))
        assert_false(after->mode_set);
}

static unsigned explore(struct model before, int depth)
{
    unsigned seen = 1U << before.state;

    for (enum fullscreen_event event = 0; depth && event < EVENT_COUNT; event++) {
        struct model after = before;

        if ((event == EVENT_DONE && !before.working) ||
            (event == EVENT_FAILED && before.state != STATE_ENTERING))
            continue;
        const enum fullscreen_action action = fullscreen_transition(&after.state, event);
        after.working &= event != EVENT_DONE;
        perform(&after, action);
        check_step(&before, event, action, &after);
        seen |= explore(after, depth - 1);
    }
    return seen;
}

static void every_order_of_events_keeps_the_promises(void **state)
{
    const unsigned all = (1U << STATE_COUNT) - 1;

    assert_int_equal(explore((struct model){.state = STATE_WINDOWED}, DEPTH), all & ~(1U << STATE_CREATING));
}

static void alt_enter_waits_for_the_end_of_creation(void **state)
{
    enum fullscreen_state now = STATE_CREATING;

    assert_int_equal(fullscreen_transition(&now, EVENT_SET_FULLSCREEN), ACTION_BUSY);
    assert_int_equal(fullscreen_transition(&now, EVENT_DONE), ACTION_NONE);
    assert_int_equal(fullscreen_transition(&now, EVENT_SET_FULLSCREEN), ACTION_ENTER);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_order_of_events_keeps_the_promises),
        cmocka_unit_test(alt_enter_waits_for_the_end_of_creation),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
