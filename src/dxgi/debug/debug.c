/* IDXGIDebug1, and the log listener that posts refusals and warnings to the info queue. */
#include "dxgi/debug/debug.h"

#include <stdio.h>
#include <stdlib.h>

#include <d3d11.h>

#include "base/log.h"
#include "dxgi/debug/state.h"

#define MAX_LISTED 512

/* The IDs of our messages. Programs filter by them, so they never change. */
enum message_id { ID_REFUSAL = 0x10000, ID_PROBLEM, ID_LIVE_OBJECT, ID_LIVE_SUMMARY };

struct debug {
    struct object object;
    IDXGIDebug1 iface;
};

static const struct object_class debug_class;

static struct debug *debug_from(IDXGIDebug1 *iface)
{
    return CONTAINER_OF(iface, struct debug, iface);
}

/* A list of the live objects. It is made under the object list's lock, and reported after that is
 * released. */
struct census {
    unsigned count;
    struct live {
        const char *name;
        const void *address;
        const struct object *object, *parent;
        LONG refs;
    } listed[MAX_LISTED];
};

static void count_object(const struct object *object, void *context)
{
    struct census *census = context;

    if (object->class == &debug_class || object->class == &info_queue_class || object->untracked ||
        object->refs <= 0)
        return;
    if (census->count < MAX_LISTED)
        census->listed[census->count] =
            (struct live){object->class->name, (const char *)object + object->class->interfaces->offset,
                          object, object->parent, object->refs};
    census->count++;
}

static void report(DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity, enum message_id id, const char *text)
{
    log_info("%s", text);
    debug_post(PRODUCER_DXGI, DXGI_INFO_QUEUE_MESSAGE_CATEGORY_STATE_CREATION, severity, id, text);
}

static void report_census(const struct census *census, UINT flags)
{
    const unsigned listed = MIN(census->count, MAX_LISTED);
    unsigned reported = census->count;
    char text[160];

    for (const struct live *live = census->listed; live < census->listed + listed; live++) {
        LONG internal = 0;

        for (unsigned i = 0; i < listed; i++)
            internal += census->listed[i].parent == live->object;
        if (flags & DXGI_DEBUG_RLO_IGNORE_INTERNAL && live->refs <= internal) {
            reported--;
        } else if (flags & DXGI_DEBUG_RLO_DETAIL) {
            (void)snprintf(text, sizeof(text), "Live %s at %p, Refcount: %ld, IntRef: %ld", live->name,
                           live->address, live->refs - internal, internal);
            report(DXGI_INFO_QUEUE_MESSAGE_SEVERITY_WARNING, ID_LIVE_OBJECT, text);
        }
    }
    (void)snprintf(text, sizeof(text), "Live objects: %u", reported);
    if (reported && (flags & DXGI_DEBUG_RLO_SUMMARY || census->count > listed))
        report(DXGI_INFO_QUEUE_MESSAGE_SEVERITY_WARNING, ID_LIVE_SUMMARY, text);
}

COM_UNKNOWN(debug, IDXGIDebug1, debug_from)

METHOD(HRESULT, debug_ReportLiveObjects, (IDXGIDebug1 *, iface), (GUID, api), (DXGI_DEBUG_RLO_FLAGS, flags))
{
    const unsigned producers = debug_producers(&api);

    if (!producers)
        return refuse_producer();
    if (flags & ~DXGI_DEBUG_RLO_ALL)
        return refuse(E_INVALIDARG, "the flags %#x are not DXGI_DEBUG_RLO_FLAGS", (unsigned)flags);
    if (!(producers & 1U << PRODUCER_DXGI))
        return S_OK;

    struct census *census = calloc(1, sizeof(*census));
    if (!census)
        return refuse(E_OUTOFMEMORY, "no memory for the report");
    object_for_each(count_object, census);
    report_census(census, flags & (DXGI_DEBUG_RLO_SUMMARY | DXGI_DEBUG_RLO_DETAIL)
                              ? flags
                              : flags | DXGI_DEBUG_RLO_SUMMARY);
    free(census);
    return S_OK;
}

VOID_METHOD(debug_EnableLeakTrackingForThread, (IDXGIDebug1 *, iface))
{
    object_track_thread(true);
}

VOID_METHOD(debug_DisableLeakTrackingForThread, (IDXGIDebug1 *, iface))
{
    object_track_thread(false);
}

METHOD(BOOL, debug_IsLeakTrackingEnabledForThread, (IDXGIDebug1 *, iface))
{
    return object_thread_is_tracked();
}

static const IDXGIDebug1Vtbl debug_vtable = {
    COM_UNKNOWN_METHODS(debug),           debug_ReportLiveObjects,
    debug_EnableLeakTrackingForThread,    debug_DisableLeakTrackingForThread,
    debug_IsLeakTrackingEnabledForThread,
};

static void debug_destroy(struct object *object)
{
    free(CONTAINER_OF(object, struct debug, object));
}

static const struct interface_entry debug_interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGIDebug1, struct debug, iface),
    INTERFACE_ENTRY(IID_IDXGIDebug, struct debug, iface),
    {0},
};

static const struct object_class debug_class = {
    .name = "IDXGIDebug", .interfaces = debug_interfaces, .destroy = debug_destroy};

HRESULT debug_get_interface(REFIID iid, void **out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    if (iid && IsEqualIID(iid, &IID_IDXGIInfoQueue))
        return info_queue_create(iid, out);

    struct debug *debug = calloc(1, sizeof(*debug));
    if (!debug)
        return refuse(E_OUTOFMEMORY, "no memory for the debug interface");
    debug->iface.lpVtbl = &debug_vtable;
    object_init(&debug->object, &debug_class, NULL);
    return object_hand_out(&debug->object, iid, out);
}

static void hear(enum log_level level, int32_t result, const char *function, const char *text)
{
    /* Some failures, such as DXGI_ERROR_NOT_FOUND, are normal. They get a low severity, so that they do not
     * stop a program that breaks on errors and warnings. */
    DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity = DXGI_INFO_QUEUE_MESSAGE_SEVERITY_INFO;
    char line[900];

    if (level <= LOG_WARN)
        severity = result || level == LOG_ERROR ? DXGI_INFO_QUEUE_MESSAGE_SEVERITY_ERROR
                                                : DXGI_INFO_QUEUE_MESSAGE_SEVERITY_WARNING;
    if (result)
        (void)snprintf(line, sizeof(line), "%s: %s (0x%08x)", function, text, (unsigned)result);
    else
        (void)snprintf(line, sizeof(line), "%s: %s", function, text);
    debug_post(PRODUCER_DXGI, DXGI_INFO_QUEUE_MESSAGE_CATEGORY_MISCELLANEOUS, severity,
               result ? ID_REFUSAL : ID_PROBLEM, line);
}

void debug_enable(void)
{
    log_listen(hear);
}

static void *query(IUnknown *object, REFIID iid)
{
    void *out = NULL;

    return SUCCEEDED(IUnknown_QueryInterface(object, iid, &out)) ? out : NULL;
}

void debug_enable_for_device(IUnknown *device)
{
    /* On every layer, a Direct3D 10 device also answers ID3D11Device. */
    ID3D11Device *d3d11 = device ? query(device, &IID_ID3D11Device) : NULL;

    if (d3d11 && ID3D11Device_GetCreationFlags(d3d11) & D3D11_CREATE_DEVICE_DEBUG)
        debug_enable();
    com_release(d3d11);
}

void debug_shut_down(void)
{
    log_listen(NULL);
    debug_store_free(debug_lock());
    debug_unlock();
}
