#include "window/hud_key.h"

#include <stdlib.h>

#include "settings/settings.h"

/* A program that uses raw input can get each press in two messages, this close in time. */
#define SAME_PRESS_MS 100

enum channel { CHANNEL_KEY_MESSAGES, CHANNEL_RAW_INPUT, CHANNELS };

struct key_event {
    enum channel channel;
    bool down;
    bool repeat;
};

static LONG windows_with_hud;
static LONG hiding;

static SRWLOCK lock;         /* for the three below */
static bool taken[CHANNELS]; /* the key is down, and the program did not see the press */
static enum channel toggled_by;
static DWORD toggled_at;

void hud_key_retain(void)
{
    InterlockedIncrement(&windows_with_hud);
}

void hud_key_release(void)
{
    InterlockedDecrement(&windows_with_hud);
}

bool hud_key_is_hiding(void)
{
    return hiding;
}

void hud_key_reveal(void)
{
    InterlockedExchange(&hiding, FALSE);
}

static bool read_raw_event(const MSG *message, UINT key, struct key_event *event)
{
    HRAWINPUT handle =
        (HRAWINPUT)message->lParam; /* NOLINT(performance-no-int-to-ptr): as WM_INPUT defines it */
    RAWINPUT input;
    UINT size = sizeof(input);

    if (GetRawInputData(handle, RID_INPUT, &input, &size, sizeof(input.header)) == (UINT)-1 ||
        input.header.dwType != RIM_TYPEKEYBOARD || input.data.keyboard.VKey != key)
        return false;
    *event =
        (struct key_event){.channel = CHANNEL_RAW_INPUT, .down = !(input.data.keyboard.Flags & RI_KEY_BREAK)};
    return true;
}

/* False if the message is not about that key. */
static bool read_event(const MSG *message, UINT key, struct key_event *event)
{
    const bool down = message->message == WM_KEYDOWN || message->message == WM_SYSKEYDOWN;

    if (message->message == WM_INPUT)
        return read_raw_event(message, key, event);
    *event = (struct key_event){CHANNEL_KEY_MESSAGES, down, HIWORD(message->lParam) & KF_REPEAT};
    return (down || message->message == WM_KEYUP || message->message == WM_SYSKEYUP) &&
           message->wParam == key;
}

/* GetKeyState is in step with the messages, but misses keys if the program has asked for raw input alone. */
static bool modifiers_are_down(const struct key_chord *chord, enum channel channel)
{
    for (size_t i = 0; i < COUNT_OF(chord->modifiers) && chord->modifiers[i]; i++) {
        const int modifier = chord->modifiers[i];

        if (GetKeyState(modifier) >= 0 && (channel != CHANNEL_RAW_INPUT || GetAsyncKeyState(modifier) >= 0))
            return false;
    }
    return true;
}

static void toggle(enum channel channel, DWORD time)
{
    if (channel != toggled_by && labs((LONG)(time - toggled_at)) < SAME_PRESS_MS)
        return;
    InterlockedXor(&hiding, TRUE);
    toggled_by = channel;
    toggled_at = time;
}

void hud_key_filter(MSG *message, bool removed)
{
    const struct key_chord *chord = windows_with_hud ? &settings()->hud_toggle_key : NULL;
    struct key_event event;

    if (!chord || !chord->key || !read_event(message, chord->key, &event))
        return;
    const bool chord_is_down = event.down && modifiers_are_down(chord, event.channel);

    /* Repeats and the release go the way that the press went, so the program never sees half a keystroke. */
    AcquireSRWLockExclusive(&lock);
    const bool press =
        event.down && !(event.channel == CHANNEL_RAW_INPUT ? taken[event.channel] : event.repeat);
    const bool take = press ? chord_is_down : taken[event.channel];
    if (removed)
        taken[event.channel] = take && event.down;
    if (removed && press && take)
        toggle(event.channel, message->time);
    ReleaseSRWLockExclusive(&lock);

    if (take)
        message->message = WM_NULL;
}
