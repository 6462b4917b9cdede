#include "display/window_thread.h"

#include <stdlib.h>

#include "base/log.h"
#include "display/hud_key.h"
#include "display/window.h"

/* How long another thread waits for the window's to begin a change, and to end one. */
#define BEGIN_PATIENCE_MS 1000
#define END_PATIENCE_MS 5000

enum private_message { MESSAGE_APPLY, MESSAGE_WAKE };

struct window_request {
    bool fullscreen;
    RECT monitor;
    /* These are wished for once. */
    bool place, resize, reveal, noted;
    SIZE client;
    RECT seen;
};

struct window_thread {
    HWND window;
    DWORD thread;
    bool sole;
    const struct window_thread_listener *listener;
    void *owner;
    LONG refs;

    /* Under the lock */
    struct window_thread *next;
    HHOOK hook; /* shared by the targets of one thread; NULL for another process's window */
    struct window_request request;
    bool pending; /* the wish has changed since work on it began */
    bool working;

    struct window_memory memory; /* belongs to whoever is working */
};

static SRWLOCK lock;
static CONDITION_VARIABLE work_ended;
static struct window_thread *links;
static UINT private_message;

/* A message handler may destroy the target that is being worked on. */
static void window_thread_add_ref(struct window_thread *link)
{
    InterlockedIncrement(&link->refs);
}

static void window_thread_release(struct window_thread *link)
{
    if (!InterlockedDecrement(&link->refs))
        free(link);
}

static void apply_request(struct window_thread *link, const struct window_request *request)
{
    const RECT seen = request->noted ? request->seen : window_rect(link->window);

    if (!request->fullscreen)
        window_restore(link->window, &link->memory, &seen);
    else if (request->place)
        window_cover(link->window, &link->memory, &seen, &request->monitor);
    if (request->resize && !request->fullscreen)
        window_resize_client(link->window, request->client);
    if (request->reveal)
        window_reveal(link->window, &link->memory);
}

/* Called with the lock, which it lets go meanwhile. What a message handler wishes for is done when the change
 * that sent the message has ended. */
static void work(struct window_thread *link)
{
    if (link->working)
        return;
    link->working = true;
    while (link->pending) {
        const struct window_request request = link->request;

        link->request = (struct window_request){.fullscreen = request.fullscreen, .monitor = request.monitor};
        link->pending = false;
        ReleaseSRWLockExclusive(&lock);
        apply_request(link, &request);
        AcquireSRWLockExclusive(&lock);
    }
    link->working = false;
    WakeAllConditionVariable(&work_ended);
}

static void await_work(const struct window_thread *link)
{
    const ULONGLONG start = GetTickCount64();

    while (link->pending || link->working) {
        const ULONGLONG patience = link->working ? END_PATIENCE_MS : BEGIN_PATIENCE_MS;
        const ULONGLONG waited = GetTickCount64() - start;

        if (waited >= patience)
            break;
        SleepConditionVariableSRW(&work_ended, &lock, (DWORD)(patience - waited), 0);
    }
}

static void apply(struct window_thread *link, bool wait)
{
    AcquireSRWLockExclusive(&lock);
    if (link->pending) {
        if (!link->hook || link->thread == GetCurrentThreadId() ||
            !PostMessageW(link->window, private_message, MESSAGE_APPLY, (LPARAM)link))
            work(link);
        else if (wait)
            await_work(link);
    }
    ReleaseSRWLockExclusive(&lock);
}

void window_thread_apply(struct window_thread *link, bool wait)
{
    window_thread_add_ref(link);
    apply(link, wait);
    window_thread_release(link);
}

void window_thread_note_place(struct window_thread *link)
{
    const RECT rect = window_rect(link->window);

    AcquireSRWLockExclusive(&lock);
    if (!link->pending && !link->working) { /* Otherwise the window is between two shapes. */
        link->request.seen = rect;
        link->request.noted = true;
    }
    ReleaseSRWLockExclusive(&lock);
}

void window_thread_request_fullscreen(struct window_thread *link, const RECT *monitor_or_null)
{
    AcquireSRWLockExclusive(&lock);
    link->request.fullscreen = link->request.place = monitor_or_null;
    if (monitor_or_null)
        link->request.monitor = *monitor_or_null;
    link->pending |= monitor_or_null || link->working || link->memory.covering;
    link->request.noted &= link->pending;
    ReleaseSRWLockExclusive(&lock);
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
    PostMessageW(link->window, private_message, MESSAGE_WAKE, (LPARAM)link);
}

/* Called with the lock, which it lets go meanwhile: the list may then have changed. */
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

static bool is_alt_enter(const MSG *message)
{
    return message->message == WM_SYSKEYDOWN && message->wParam == VK_RETURN &&
           (HIWORD(message->lParam) & (KF_ALTDOWN | KF_REPEAT)) == KF_ALTDOWN;
}

static void handle_private_message(MSG *message)
{
    struct window_thread *link = links;

    while (link && ((LPARAM)link != message->lParam || link->window != message->hwnd))
        link = link->next;
    if (!link)
        return;
    message->message = WM_NULL;
    if (message->wParam == MESSAGE_WAKE) {
        tell(link, WINDOW_WOKEN);
        return;
    }
    window_thread_add_ref(link);
    work(link);
    window_thread_release(link);
}

static void report_alt_enter(HWND focus)
{
    HWND window = GetAncestor(focus, GA_ROOT);

    for (const struct window_thread *link = links; link; link = link->next) {
        if (link->window == window && tell(link, WINDOW_ALT_ENTER))
            return;
    }
}

static LRESULT CALLBACK watch_messages(int code, WPARAM removal, LPARAM pointer)
{
    MSG *message = (MSG *)pointer; /* NOLINT(performance-no-int-to-ptr): that is how a hook gets it */

    if (code == HC_ACTION)
        hud_key_filter(message, removal & PM_REMOVE);
    if (code == HC_ACTION && removal & PM_REMOVE &&
        (message->message == private_message || is_alt_enter(message))) {
        AcquireSRWLockExclusive(&lock);
        if (message->message == private_message)
            handle_private_message(message);
        else
            report_alt_enter(message->hwnd);
        ReleaseSRWLockExclusive(&lock);
    }
    return CallNextHookEx(NULL, code, removal, pointer);
}

static bool window_is_taken(HWND window)
{
    for (const struct window_thread *link = links; link; link = link->next) {
        if (link->sole && link->owner && link->window == window)
            return true;
    }
    return false;
}

static HHOOK hook_for(DWORD thread)
{
    for (const struct window_thread *link = links; link; link = link->next) {
        if (link->thread == thread && link->hook)
            return link->hook;
    }
    if (!private_message)
        private_message = RegisterWindowMessageW(L"vkdxgi window request");
    return private_message ? SetWindowsHookExW(WH_GETMESSAGE, watch_messages, NULL, thread) : NULL;
}

HRESULT window_thread_create(HWND window, bool sole, const struct window_thread_listener *listener,
                             void *owner, struct window_thread **out)
{
    DWORD process = 0;
    const DWORD thread = GetWindowThreadProcessId(window, &process);
    struct window_thread *link = malloc(sizeof(*link));

    if (!link)
        return refuse(E_OUTOFMEMORY, "no memory to watch the window");
    *link = (struct window_thread){window, thread, sole, listener, owner, .refs = 1};

    AcquireSRWLockExclusive(&lock);
    const bool taken = sole && window_is_taken(window);
    if (!taken) {
        link->hook = process == GetCurrentProcessId() ? hook_for(thread) : NULL;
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
            shared |= (*slot)->hook == link->hook;
            slot = &(*slot)->next;
        }
    }
    if (link->hook && !shared)
        UnhookWindowsHookEx(link->hook);
}

void window_thread_destroy(struct window_thread *link)
{
    AcquireSRWLockExclusive(&lock);
    link->owner = NULL;
    ReleaseSRWLockExclusive(&lock);
    window_thread_request_fullscreen(link, NULL);
    apply(link, true);

    AcquireSRWLockExclusive(&lock);
    remove_link(link);
    const bool stuck = link->pending && !link->working && link->memory.covering;
    const RECT rect = stuck ? link->memory.before.rect : (RECT){0};
    ReleaseSRWLockExclusive(&lock);

    /* The window's thread is not listening. Styles cannot be set without waiting for it, but this can. */
    if (stuck)
        SetWindowPos(link->window, HWND_NOTOPMOST, rect.left, rect.top, rect.right - rect.left,
                     rect.bottom - rect.top, SWP_ASYNCWINDOWPOS | SWP_NOACTIVATE);
    window_thread_release(link);
}

void window_thread_shut_down(void)
{
    AcquireSRWLockExclusive(&lock);
    while (links)
        remove_link(links);
    ReleaseSRWLockExclusive(&lock);
}
