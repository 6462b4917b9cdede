#include "dxgi/common/notification.h"

#include <stdlib.h>

#include <dxgi.h>
#include <winternl.h>

#include "base/log.h"
#include "base/process.h"

#define POLL_INTERVAL_MS 100
#define JOIN_LIMIT_MS 1000

NTSYSAPI NTSTATUS NTAPI NtQueryEvent(HANDLE event, int class, void *info, ULONG size, ULONG *used);

struct registration {
    struct registration *next;
    struct object *owner;
    const struct notification_kind *kind;
    DWORD cookie;
    uint64_t state;
    bool due;     /* the watcher has yet to poll it in this round */
    HANDLE event; /* our own handle, since programs close theirs first; NULL for a window */
    HANDLE given; /* the value of the program's handle */
    HWND window;
    UINT message;
};

/* A Release in DllMain takes it, so the watcher must not wait for the loader while it holds it. */
static SRWLOCK lock;
static CONDITION_VARIABLE dismissed;
static struct registration *volatile registrations;
static DWORD last_cookie;
static HANDLE watcher;
static DWORD watcher_id;

static void fire(const struct registration *registration)
{
    if (registration->event)
        SetEvent(registration->event);
    else
        PostMessageW(registration->window, registration->message, 0, 0);
}

/* Called with the lock, which it releases meanwhile, so the registration may be gone afterwards. */
static void poll_unlocked(struct registration copy)
{
    ReleaseSRWLockExclusive(&lock);
    const bool changed = copy.kind->poll(NULL, &copy.state);
    AcquireSRWLockExclusive(&lock);

    for (struct registration *entry = registrations; entry; entry = entry->next) {
        if (entry->cookie == copy.cookie) {
            entry->state = copy.state;
            if (changed)
                fire(entry);
        }
    }
}

static struct registration *take_due(void)
{
    struct registration *entry = registrations;

    while (entry && !entry->due)
        entry = entry->next;
    if (entry)
        entry->due = false;
    return entry;
}

static void poll_all(void)
{
    for (struct registration *entry = registrations; entry; entry = entry->next)
        entry->due = entry->kind->poll;
    for (struct registration *entry = take_due(); entry; entry = take_due()) {
        if (entry->kind->may_load_dlls)
            poll_unlocked(*entry);
        else if (entry->kind->poll(entry->owner, &entry->state))
            fire(entry);
    }
}

static DWORD WINAPI watch(void *context)
{
    AcquireSRWLockExclusive(&lock);
    while (watcher_id == GetCurrentThreadId()) {
        poll_all();
        if (watcher_id == GetCurrentThreadId())
            SleepConditionVariableSRW(&dismissed, &lock, POLL_INTERVAL_MS, 0);
    }
    ReleaseSRWLockExclusive(&lock);
    process_end_thread();
}

/* Under the lock. */
static bool start_watcher(void)
{
    if (!watcher)
        watcher = process_start_thread(watch, NULL, &watcher_id);
    return watcher;
}

/* Under the lock. If the thread has no more to do, tells it to end and gives its handle. */
static HANDLE dismiss_idle_watcher(void)
{
    HANDLE thread = watcher;

    for (const struct registration *entry = registrations; entry; entry = entry->next) {
        if (entry->kind->poll)
            return NULL;
    }
    watcher = NULL;
    watcher_id = 0;
    WakeAllConditionVariable(&dismissed);
    return thread;
}

static void discard(struct registration *registration)
{
    if (registration->event)
        CloseHandle(registration->event);
    free(registration);
}

typedef NTSTATUS(NTAPI *compare_function)(HANDLE first, HANDLE second);

/* Under the lock. A closed handle's value may since have been given to another event. */
static bool is_registered(const struct registration *request, compare_function compare)
{
    for (const struct registration *entry = registrations; entry; entry = entry->next) {
        if (entry->owner == request->owner && entry->kind == request->kind &&
            entry->given == request->given && (!compare || !compare(entry->event, request->event)))
            return true;
    }
    return false;
}

/* Takes over the request's event. */
static HRESULT add(const struct registration *request, DWORD *cookie)
{
    const compare_function compare =
        IMPORT(compare_function, GetModuleHandleW(L"ntdll.dll"), "NtCompareObjects");
    struct registration *entry = malloc(sizeof(*entry));

    if (!entry) {
        if (request->event)
            CloseHandle(request->event);
        return refuse(E_OUTOFMEMORY, "no memory for a %s notification", request->kind->name);
    }
    *entry = *request;
    if (entry->kind->poll)
        entry->kind->poll(entry->owner, &entry->state);

    AcquireSRWLockExclusive(&lock);
    const bool twin = entry->event && entry->kind->refuses_twins && is_registered(entry, compare);
    const bool watched = !twin && (!entry->kind->poll || start_watcher());
    if (watched) {
        last_cookie = last_cookie % MAXLONG + 1;
        *cookie = entry->cookie = last_cookie;
        entry->next = registrations;
        registrations = entry;
        if (entry->kind->fires_at_first)
            fire(entry);
    }
    ReleaseSRWLockExclusive(&lock);

    if (watched)
        return S_OK;
    discard(entry);
    if (twin)
        return refuse(DXGI_ERROR_INVALID_CALL, "the %s event %p is already registered", request->kind->name,
                      request->given);
    return refuse(E_OUTOFMEMORY, "no thread could be started for a %s notification", request->kind->name);
}

static bool is_event(HANDLE handle)
{
    LONG info[2];

    return NtQueryEvent(handle, 0, info, sizeof(info), NULL) >= 0;
}

HRESULT notification_add_event(struct object *owner, const struct notification_kind *kind, HANDLE event,
                               DWORD *cookie)
{
    struct registration request = {.owner = owner, .kind = kind, .given = event};
    HANDLE process = GetCurrentProcess();

    if (!cookie)
        return refuse(DXGI_ERROR_INVALID_CALL, "the %s cookie's pointer is NULL", kind->name);
    *cookie = 0;
    if (event && DuplicateHandle(process, event, process, &request.event, EVENT_ALL_ACCESS, FALSE, 0)) {
        if (is_event(request.event))
            return add(&request, cookie);
        CloseHandle(request.event);
    }
    return refuse(DXGI_ERROR_INVALID_CALL, "the %s handle %p is not an event", kind->name, event);
}

HRESULT notification_add_window(struct object *owner, const struct notification_kind *kind, HWND window,
                                UINT message, DWORD *cookie)
{
    const struct registration request = {.owner = owner, .kind = kind, .window = window, .message = message};

    if (!cookie)
        return refuse(DXGI_ERROR_INVALID_CALL, "the %s cookie's pointer is NULL", kind->name);
    *cookie = 0;
    if (!IsWindow(window))
        return refuse(DXGI_ERROR_INVALID_CALL, "the %s handle %p is not a window", kind->name,
                      (void *)window);
    return add(&request, cookie);
}

/* With no kind, removes all of the owner's. */
static bool remove_matching(const struct object *owner, const struct notification_kind *kind, DWORD cookie)
{
    bool found = false;

    /* At exit the thread may have been killed with the lock held. */
    if (!registrations || process_is_exiting())
        return false;

    AcquireSRWLockExclusive(&lock);
    for (struct registration *volatile *link = &registrations; *link;) {
        struct registration *entry = *link;

        if (entry->owner == owner && (!kind || (entry->kind == kind && entry->cookie == cookie))) {
            *link = entry->next;
            discard(entry);
            found = true;
        } else {
            link = &entry->next;
        }
    }
    HANDLE thread = dismiss_idle_watcher();
    ReleaseSRWLockExclusive(&lock);

    /* Waiting lets a FreeLibrary that follows unload the DLL at once. No thread can end during a DllMain. */
    if (thread && !process_in_dll_main())
        WaitForSingleObject(thread, JOIN_LIMIT_MS);
    if (thread)
        CloseHandle(thread);
    return found;
}

HRESULT notification_remove(struct object *owner, const struct notification_kind *kind, DWORD cookie)
{
    if (!remove_matching(owner, kind, cookie))
        return refuse(DXGI_ERROR_INVALID_CALL, "no %s notification has the cookie %lu", kind->name, cookie);
    return S_OK;
}

void notification_forget(struct object *owner)
{
    remove_matching(owner, NULL, 0);
}
