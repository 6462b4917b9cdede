#include "window/window_thread.h"

#include <stdlib.h>

#include "base/log.h"
#include "window/hud_key.h"
#include "window/virtual_pointer.h"
#include "window/virtual_user32.h"

/* How long another thread waits for the window's thread to begin a change, and to end one. */
#define BEGIN_PATIENCE_MS 1000
#define END_PATIENCE_MS 5000

/* The state that the window is to be in. */
struct window_goal {
    bool fullscreen;
    RECT rect;
    enum virtual_mode fullscreen_mode, other_mode;
};

struct window_request {
    struct window_goal goal;
    /* These are carried out once. */
    bool cover, resize, reveal, noted;
    SIZE client;
    struct window_place place;
};

struct window_thread {
    HWND window;
    DWORD thread;
    bool flip;
    const struct window_thread_listener *listener;
    LONG refs;

    /* Under the lock */
    void *owner; /* NULL once it is being destroyed */
    struct window_thread *next;
    HHOOK queue_hook; /* shared by the links of one thread; NULL for another process's window */
    HHOOK send_hook;  /* only while a request is on its way, since it slows every sent message */
    struct window_request request;
    bool pending; /* the request has changed since work on it began */
    bool working;
    bool used; /* the player has pressed a key or a button in the window since we showed it */
    struct place_guard guard;

    /* These belong to the thread that is working. */
    struct window_memory memory;
    enum virtual_mode mode;
};

static SRWLOCK lock;
static CONDITION_VARIABLE work_ended;
static struct window_thread *links;
static UINT private_message; /* its lParam is the link; sent, it applies the request, and posted, it wakes */

/* A message handler may destroy the link that is being worked on. */
static void link_add_ref(struct window_thread *link)
{
    InterlockedIncrement(&link->refs);
}

static void link_release(struct window_thread *link)
{
    if (!InterlockedDecrement(&link->refs))
        free(link);
}

static enum virtual_mode mode_of(const struct window_goal *goal)
{
    return goal->fullscreen && goal->fullscreen_mode != VIRTUAL_OFF ? goal->fullscreen_mode
                                                                    : goal->other_mode;
}

/* A window stays virtual while any of its swap chains needs that, as when a game replaces one. */
static enum virtual_mode shared_mode(const struct window_thread *link)
{
    enum virtual_mode mode = mode_of(&link->request.goal);

    for (const struct window_thread *other = links; other; other = other->next) {
        if (other->window == link->window)
            mode = MAX(mode, mode_of(&other->request.goal));
    }
    return mode;
}

/* The window is made virtual first and real last, so that the real one takes no shape in between. */
static struct place_guard apply_request(struct window_thread *link, const struct window_request *request,
                                        enum virtual_mode mode)
{
    const struct window_goal *goal = &request->goal;
    const struct window_place *place = request->noted ? &request->place : NULL;
    const enum virtual_mode old_mode = link->mode;
    struct place_guard guard = {0};

    link->mode = mode;
    if (mode > old_mode)
        virtual_user32_set_mode(link->window, mode);
    if (!goal->fullscreen)
        guard = window_restore(link->window, &link->memory, place);
    else if (request->cover)
        guard = window_cover(link->window, &link->memory, place,
                             &(struct window_cover){goal->rect, goal->fullscreen_mode == VIRTUAL_OFF});
    if (request->resize && !goal->fullscreen)
        window_resize_client(link->window, request->client);
    if (request->reveal)
        window_reveal(link->window, &link->memory);
    if (mode < old_mode)
        virtual_user32_set_mode(link->window, mode);
    return mode == VIRTUAL_OFF && !request->resize ? guard : (struct place_guard){0};
}

static void remove_send_hook(struct window_thread *link)
{
    if (link->send_hook)
        UnhookWindowsHookEx(link->send_hook);
    link->send_hook = NULL;
}

/* Called with the lock, which it releases meanwhile. A request from a message handler is carried out when the
 * change that sent the message has ended. */
static void work(struct window_thread *link)
{
    if (link->working)
        return;
    link->working = true;
    while (link->pending) {
        const struct window_request request = link->request;
        const enum virtual_mode mode = shared_mode(link);

        /* A program's ShowWindow on a window that we have shown leaves no trace. So one that the player is
         * using is not hidden again. */
        link->used &= !request.reveal;
        link->memory.shown &= !link->used;
        link->request = (struct window_request){.goal = request.goal};
        link->pending = false;
        link->guard = (struct place_guard){0};
        ReleaseSRWLockExclusive(&lock);
        const struct place_guard guard = apply_request(link, &request, mode);
        AcquireSRWLockExclusive(&lock);
        link->guard = guard;
    }
    remove_send_hook(link);
    link->working = false;
    WakeAllConditionVariable(&work_ended);
}

static void await_work(const struct window_thread *link)
{
    const ULONGLONG start = GetTickCount64();

    while (link->pending || link->working) {
        const ULONGLONG patience = link->working ? END_PATIENCE_MS : BEGIN_PATIENCE_MS;
        const ULONGLONG waited = GetTickCount64() - start;

        if (waited >= patience) {
            log_info("the window's thread is busy; the window will change when it handles its messages");
            break;
        }
        SleepConditionVariableSRW(&work_ended, &lock, (DWORD)(patience - waited), 0);
    }
}

static struct window_thread *find_link(HWND window, LPARAM address)
{
    struct window_thread *link = links;

    while (link && ((LPARAM)link != address || link->window != window))
        link = link->next;
    return link;
}

static LRESULT CALLBACK watch_sent_messages(int code, WPARAM own, LPARAM pointer)
{
    const CWPSTRUCT *sent =
        (CWPSTRUCT *)pointer; /* NOLINT(performance-no-int-to-ptr): that is how a hook gets it */
    const LRESULT result = CallNextHookEx(NULL, code, own, pointer); /* The work removes this hook. */

    if (code == HC_ACTION && sent->message == private_message) {
        AcquireSRWLockExclusive(&lock);
        struct window_thread *link = find_link(sent->hwnd, sent->lParam);
        if (link) {
            link_add_ref(link);
            work(link);
            link_release(link);
        }
        ReleaseSRWLockExclusive(&lock);
    }
    return result;
}

/* It is sent, not posted: DXGI's own changes are, so engines that wait for their render thread handle only
 * sent messages meanwhile. */
static bool send_request(struct window_thread *link)
{
    if (link->send_hook || link->working) /* The window's thread will see the request as it is by then. */
        return true;
    link->send_hook = SetWindowsHookExW(WH_CALLWNDPROC, watch_sent_messages, NULL, link->thread);
    return link->send_hook && SendNotifyMessageW(link->window, private_message, 0, (LPARAM)link);
}

static void apply(struct window_thread *link, bool wait)
{
    AcquireSRWLockExclusive(&lock);
    if (link->pending) {
        if (!link->queue_hook || link->thread == GetCurrentThreadId() || !IsWindow(link->window) ||
            !send_request(link))
            work(link);
        else if (wait)
            await_work(link);
    }
    ReleaseSRWLockExclusive(&lock);
}

void window_thread_apply(struct window_thread *link, bool wait)
{
    link_add_ref(link);
    apply(link, wait);
    link_release(link);
}

void window_thread_note_place(struct window_thread *link)
{
    const struct window_place place = window_place(link->window);

    AcquireSRWLockExclusive(&lock);
    if (!link->pending && !link->working && !link->request.noted) { /* Otherwise it is between two shapes. */
        link->request.place = place;
        link->request.noted = true;
    }
    ReleaseSRWLockExclusive(&lock);
}

/* It does not wait for the window's thread. */
static void post_place(HWND window, HWND order, const RECT *rect, UINT flags)
{
    virtual_SetWindowPos(window, order, rect->left, rect->top, rect->right - rect->left,
                         rect->bottom - rect->top, flags | SWP_ASYNCWINDOWPOS | SWP_NOACTIVATE);
}

void window_thread_guard_place(struct window_thread *link)
{
    AcquireSRWLockExclusive(&lock);
    const bool strayed = !link->pending && place_guard_check(&link->guard, link->window);
    const RECT rect = link->guard.rect;
    ReleaseSRWLockExclusive(&lock);

    if (strayed) {
        log_info("the window manager has misplaced the window at a change of fullscreen; it is moved back");
        post_place(link->window, NULL, &rect, SWP_NOZORDER);
    }
}

void window_thread_request_fullscreen(struct window_thread *link, const RECT *rect, enum virtual_mode mode)
{
    AcquireSRWLockExclusive(&lock);
    link->request.goal.rect = *rect;
    link->request.goal.fullscreen_mode = mode;
    link->request.goal.fullscreen = link->request.cover = link->pending = true;
    ReleaseSRWLockExclusive(&lock);
}

void window_thread_request_windowed(struct window_thread *link)
{
    AcquireSRWLockExclusive(&lock);
    link->pending |= link->request.goal.fullscreen;
    link->request.goal.fullscreen = link->request.cover = false;
    link->request.noted &= link->pending;
    ReleaseSRWLockExclusive(&lock);
}

bool window_thread_request_virtual(struct window_thread *link, enum virtual_mode mode)
{
    AcquireSRWLockExclusive(&lock);
    const enum virtual_mode old = mode_of(&link->request.goal);
    link->request.goal.other_mode = mode;
    const bool differs = mode_of(&link->request.goal) != old;
    link->pending |= differs;
    ReleaseSRWLockExclusive(&lock);
    return differs;
}

void window_thread_request_client_size(struct window_thread *link, SIZE size)
{
    AcquireSRWLockExclusive(&lock);
    link->request.client = size;
    link->request.resize = link->pending = true;
    ReleaseSRWLockExclusive(&lock);
}

void window_thread_request_revealed(struct window_thread *link)
{
    AcquireSRWLockExclusive(&lock);
    link->request.reveal = link->pending = true;
    ReleaseSRWLockExclusive(&lock);
}

void window_thread_wake(struct window_thread *link)
{
    PostMessageW(link->window, private_message, 0, (LPARAM)link);
}

/* Called with the lock, which it releases meanwhile: the list may then have changed. */
static bool tell(const struct window_thread *link, enum window_thread_event event)
{
    const struct window_thread_listener *listener = link->listener;
    void *owner = link->owner;

    if (!owner || !listener->hold(owner))
        return false;
    ReleaseSRWLockExclusive(&lock);
    listener->handle(owner, event);
    AcquireSRWLockExclusive(&lock);
    return true;
}

static void handle_wake(MSG *message)
{
    const struct window_thread *link = find_link(message->hwnd, message->lParam);

    if (link) {
        message->message = WM_NULL;
        tell(link, WINDOW_WOKEN);
    }
}

static bool is_press(UINT message)
{
    return message == WM_KEYDOWN || message == WM_SYSKEYDOWN || message == WM_LBUTTONDOWN;
}

static void handle_press(const MSG *message)
{
    HWND window = GetAncestor(message->hwnd, GA_ROOT);
    const bool alt_enter = message->message == WM_SYSKEYDOWN && message->wParam == VK_RETURN &&
                           (HIWORD(message->lParam) & (KF_ALTDOWN | KF_REPEAT)) == KF_ALTDOWN;

    for (struct window_thread *link = links; link; link = link->next)
        link->used |= link->window == window;
    for (const struct window_thread *link = links; link && alt_enter; link = link->next) {
        if (link->window == window && tell(link, WINDOW_ALT_ENTER))
            return;
    }
}

static LRESULT CALLBACK watch_queue(int code, WPARAM removal, LPARAM pointer)
{
    MSG *message = (MSG *)pointer; /* NOLINT(performance-no-int-to-ptr): that is how a hook gets it */

    if (code == HC_ACTION) {
        hud_key_filter(message, removal & PM_REMOVE);
        virtual_pointer_translate(message);
    }
    if (code == HC_ACTION && removal & PM_REMOVE &&
        (message->message == private_message || is_press(message->message))) {
        AcquireSRWLockExclusive(&lock);
        if (message->message == private_message)
            handle_wake(message);
        else
            handle_press(message);
        ReleaseSRWLockExclusive(&lock);
    }
    return CallNextHookEx(NULL, code, removal, pointer);
}

static bool has_flip_link(HWND window)
{
    for (const struct window_thread *link = links; link; link = link->next) {
        if (link->flip && link->owner && link->window == window)
            return true;
    }
    return false;
}

static HHOOK queue_hook_for(DWORD thread)
{
    for (const struct window_thread *link = links; link; link = link->next) {
        if (link->thread == thread && link->queue_hook)
            return link->queue_hook;
    }
    if (!private_message)
        private_message = RegisterWindowMessageW(L"vkdxgi window request");
    return private_message ? SetWindowsHookExW(WH_GETMESSAGE, watch_queue, NULL, thread) : NULL;
}

HRESULT window_thread_create(HWND window, bool flip, const struct window_thread_listener *listener,
                             void *owner, struct window_thread **out)
{
    DWORD process = 0;
    const DWORD thread = GetWindowThreadProcessId(window, &process);

    if (flip && window == GetDesktopWindow())
        return refuse(E_ACCESSDENIED, "the desktop window takes no flip-model swap chain");

    struct window_thread *link = malloc(sizeof(*link));
    if (!link)
        return refuse(E_OUTOFMEMORY, "no memory to watch the window");
    *link = (struct window_thread){window, thread, flip, listener, .refs = 1, .owner = owner};

    AcquireSRWLockExclusive(&lock);
    const bool taken = flip && has_flip_link(window);
    if (!taken) {
        link->queue_hook = process == GetCurrentProcessId() ? queue_hook_for(thread) : NULL;
        link->next = links;
        links = link;
    }
    ReleaseSRWLockExclusive(&lock);

    if (taken) {
        free(link);
        return refuse(E_ACCESSDENIED, "the window already has a flip-model swap chain");
    }
    *out = link;
    return S_OK;
}

static void remove_link(struct window_thread *link)
{
    bool shared = false;

    for (struct window_thread **slot = &links; *slot;) {
        if (*slot == link) {
            *slot = link->next;
        } else {
            shared |= (*slot)->queue_hook == link->queue_hook;
            slot = &(*slot)->next;
        }
    }
    if (link->queue_hook && !shared)
        UnhookWindowsHookEx(link->queue_hook);
    remove_send_hook(link);
}

void window_thread_destroy(struct window_thread *link)
{
    AcquireSRWLockExclusive(&lock);
    link->owner = NULL;
    ReleaseSRWLockExclusive(&lock);
    window_thread_request_windowed(link);
    window_thread_request_virtual(link, VIRTUAL_OFF);
    apply(link, true);

    AcquireSRWLockExclusive(&lock);
    remove_link(link);
    const bool stuck = link->pending && !link->working;
    const bool covering = stuck && link->memory.covering;
    const bool last_virtual =
        stuck && shared_mode(link) == VIRTUAL_OFF && virtual_window_mode(link->window) != VIRTUAL_OFF;
    const RECT rect = covering ? link->memory.before.rect : (RECT){0};
    ReleaseSRWLockExclusive(&lock);

    /* The window's thread is not listening. Styles cannot be set without waiting for it, but the place can.
     */
    if (last_virtual)
        virtual_user32_abandon(link->window);
    if (covering)
        post_place(link->window, HWND_NOTOPMOST, &rect, 0);
    link_release(link);
}

void window_thread_shut_down(void)
{
    AcquireSRWLockExclusive(&lock);
    while (links)
        remove_link(links);
    ReleaseSRWLockExclusive(&lock);
}
