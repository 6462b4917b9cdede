#include "dxgi/swapchain/transitions.h"

#include "base/util.h"

/* An event that has no row for a state changes nothing. That is safe for EVENT_LOST, EVENT_MONITOR_CHANGED
 * and EVENT_STALLED during a transition, because they are polled, and so come again. */
static const struct transition {
    enum fullscreen_state from;
    enum fullscreen_event event;
    enum fullscreen_action action;
    enum fullscreen_state to;
} transitions[] = {
    /* clang-format off */
    {STATE_CREATING,   EVENT_SET_FULLSCREEN,  ACTION_BUSY,            STATE_CREATING},
    {STATE_CREATING,   EVENT_DONE,            ACTION_NONE,            STATE_WINDOWED},

    {STATE_WINDOWED,   EVENT_SET_FULLSCREEN,  ACTION_ENTER,           STATE_ENTERING},
    {STATE_WINDOWED,   EVENT_SET_OUTPUT,      ACTION_ENTER,           STATE_ENTERING},
    /* Not a transition: the program may go fullscreen from the WM_SIZE that this sends. */
    {STATE_WINDOWED,   EVENT_RESIZE_TARGET,   ACTION_RESIZE_WINDOW,   STATE_WINDOWED},

    {STATE_ENTERING,   EVENT_SET_OUTPUT,      ACTION_BUSY,            STATE_ENTERING},
    {STATE_ENTERING,   EVENT_SET_WINDOWED,    ACTION_BUSY,            STATE_ENTERING},
    {STATE_ENTERING,   EVENT_RESIZE_TARGET,   ACTION_BUSY,            STATE_ENTERING},
    {STATE_ENTERING,   EVENT_DONE,            ACTION_NONE,            STATE_FULLSCREEN},
    {STATE_ENTERING,   EVENT_FAILED,          ACTION_LEAVE,           STATE_LEAVING},

    {STATE_FULLSCREEN, EVENT_SET_OUTPUT,      ACTION_ENTER,           STATE_ENTERING},
    {STATE_FULLSCREEN, EVENT_SET_WINDOWED,    ACTION_LEAVE,           STATE_LEAVING},
    {STATE_FULLSCREEN, EVENT_RESIZE_TARGET,   ACTION_SET_MODE,        STATE_ENTERING},
    {STATE_FULLSCREEN, EVENT_LOST,            ACTION_LEAVE,           STATE_LEAVING},
    {STATE_FULLSCREEN, EVENT_MONITOR_CHANGED, ACTION_FIT_WINDOW,      STATE_ENTERING},
    {STATE_FULLSCREEN, EVENT_STALLED,         ACTION_RESTORE_DESKTOP, STATE_ABANDONED},

    {STATE_LEAVING,    EVENT_SET_FULLSCREEN,  ACTION_BUSY,            STATE_LEAVING},
    {STATE_LEAVING,    EVENT_SET_OUTPUT,      ACTION_BUSY,            STATE_LEAVING},
    {STATE_LEAVING,    EVENT_RESIZE_TARGET,   ACTION_BUSY,            STATE_LEAVING},
    {STATE_LEAVING,    EVENT_DONE,            ACTION_NONE,            STATE_WINDOWED},

    {STATE_ABANDONED,  EVENT_SET_FULLSCREEN,  ACTION_ENTER,           STATE_ENTERING},
    {STATE_ABANDONED,  EVENT_SET_OUTPUT,      ACTION_ENTER,           STATE_ENTERING},
    {STATE_ABANDONED,  EVENT_SET_WINDOWED,    ACTION_LEAVE,           STATE_LEAVING},
    {STATE_ABANDONED,  EVENT_RESIZE_TARGET,   ACTION_SET_MODE,        STATE_ENTERING},
    {STATE_ABANDONED,  EVENT_LOST,            ACTION_LEAVE,           STATE_LEAVING},
    /* clang-format on */
};

enum fullscreen_action fullscreen_transition(enum fullscreen_state *state, enum fullscreen_event event)
{
    for (const struct transition *row = transitions; row < transitions + COUNT_OF(transitions); row++) {
        if (row->from == *state && row->event == event) {
            *state = row->to;
            return row->action;
        }
    }
    return ACTION_NONE;
}
