/* IDXGIInfoQueue and IDXGIDebug1. */
#include <stdio.h>
#include <string.h>

#include "rig/rig.h"

#include "dxgi/debug/interfaces.h"

#define QUEUE(method, ...) queue->lpVtbl->method(queue, __VA_ARGS__)
#define SEVERITY(name) DXGI_INFO_QUEUE_MESSAGE_SEVERITY_##name
#define CATEGORY(name) DXGI_INFO_QUEUE_MESSAGE_CATEGORY_##name
#define WILD 0x7eadbeef

static const GUID all = {0xe48ae283, 0xda80, 0x490b, {0x87, 0xe6, 0x43, 0xe9, 0xa9, 0xcf, 0xda, 0x08}};
static const GUID dxgi = {0x25cddaa4, 0xb1c6, 0x47e1, {0xac, 0x3e, 0x98, 0x87, 0x5b, 0x5a, 0x2e, 0x2a}};
static const GUID app = {0x06cd6e01, 0x4219, 0x4ebd, {0x87, 0x09, 0x27, 0xed, 0x23, 0x36, 0x0c, 0x62}};
static const GUID nobody = {.Data1 = WILD};

static IDXGIInfoQueue *queue;

static HRESULT call_export(const char *name, UINT flags, REFIID iid, void *out)
{
    typedef HRESULT WINAPI function(UINT flags, REFIID iid, void **out);

    return ((function *)(void (*)(void))GetProcAddress(LoadLibraryA("dxgi.dll"), name))(flags, iid, out);
}

static IDXGIFactory2 *debug_factory(void)
{
    IDXGIFactory2 *factory;

    assert_ok(call_export("CreateDXGIFactory2", DXGI_CREATE_FACTORY_DEBUG, &IID_IDXGIFactory2, &factory));
    return factory;
}

static int open_queue(void **state)
{
    assert_ok(call_export("DXGIGetDebugInterface1", 0, &IID_IDXGIInfoQueue, &queue));
    QUEUE(ClearStoredMessages, all);
    return 0;
}

static int close_queue(void **state)
{
    assert_released(queue);
    return 0;
}

/* It lasts until the next call. */
static const DXGI_INFO_QUEUE_MESSAGE *message_at(GUID producer, UINT64 index)
{
    static DXGI_INFO_QUEUE_MESSAGE space[32];
    SIZE_T size = sizeof(space);

    assert_ok(QUEUE(GetMessage, producer, index, space, &size));
    return space;
}

/* Every message's text, a line each. It empties the queue. */
static const char *drain(void)
{
    static char text[8192];
    size_t length = 0;

    text[0] = 0;
    for (UINT64 i = 0; i < QUEUE(GetNumStoredMessages, all) && length < sizeof(text); i++)
        length += snprintf(text + length, sizeof(text) - length, "%s\n", message_at(all, i)->pDescription);
    QUEUE(ClearStoredMessages, all);
    return text;
}

static void assert_explained(HRESULT hr, const char *call)
{
    char code[16];

    rig_context("%s", call);
    assert_true(FAILED(hr));
    (void)snprintf(code, sizeof(code), "(0x%08lx)", hr);
    assert_contains(drain(), code);
}

#define refused(call) assert_explained(call, #call)

/* The first case: nothing turns the messages off again. */
static void a_debug_device_turns_the_messages_on(void **state)
{
    HWND window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);
    IDXGIFactory7 *factory = rig_factory_create();

    assert_hr(IDXGIFactory7_EnumAdapters(factory, 0, NULL), DXGI_ERROR_INVALID_CALL);
    assert_string_equal(drain(), "");
    assert_released(factory);

    struct rig_device *device = rig_device_create(.flags = D3D11_CREATE_DEVICE_DEBUG);
    IDXGISwapChain4 *chain = rig_chain(device, window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
    QUEUE(ClearStoredMessages, all);
    assert_hr(IDXGISwapChain4_Present(chain, 5, 0), DXGI_ERROR_INVALID_CALL);
    assert_int_equal(message_at(dxgi, 0)->Severity, SEVERITY(ERROR));
    assert_memory_equal(&message_at(all, 0)->Producer, &dxgi, sizeof(GUID));
    assert_contains(drain(), "interval");
    assert_released(chain);
    rig_window_destroy(window);
    rig_device_destroy(device);
}

static void refuse_on_adapter(IDXGIFactory2 *factory)
{
    IDXGIAdapter1 *adapter;
    IDXGIOutput *output;
    DXGI_MODE_DESC mode;
    void *out;

    assert_ok(IDXGIFactory2_EnumAdapters1(factory, 0, &adapter));
    assert_ok(IDXGIAdapter1_EnumOutputs(adapter, 0, &output));
    refused(IDXGIAdapter1_GetDesc1(adapter, NULL));
    refused(IDXGIAdapter1_EnumOutputs(adapter, 0, NULL));
    refused(IDXGIAdapter1_CheckInterfaceSupport(adapter, &nobody, NULL));
    refused(IDXGIAdapter1_GetParent(adapter, &nobody, &out));
    refused(IDXGIAdapter1_GetPrivateData(adapter, &nobody, NULL, NULL));
    refused(IDXGIOutput_GetDesc(output, NULL));
    refused(IDXGIOutput_GetDisplayModeList(output, DXGI_FORMAT_R8G8B8A8_UNORM, 0, NULL, NULL));
    refused(IDXGIOutput_FindClosestMatchingMode(output, &(DXGI_MODE_DESC){0}, &mode, NULL));
    refused(IDXGIOutput_SetGammaControl(output, NULL));

    /* A correct program may meet this one, and may break on warnings. */
    assert_hr(IDXGIOutput_GetDisplayModeList(output, DXGI_FORMAT_R8G8B8A8_UNORM, 0, &(UINT){1}, &mode),
              DXGI_ERROR_MORE_DATA);
    assert_int_equal(message_at(all, 0)->Severity, SEVERITY(INFO));
    assert_released(output);
    assert_released(adapter);
}

static void refuse_on_chain(void)
{
    struct rig_device *device = rig_device_create();
    HWND window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);
    IDXGISwapChain4 *chain;
    void *out;

    refused(rig_chain_try(device, window, (DXGI_SWAP_CHAIN_DESC1){.BufferCount = 17}, &chain));
    refused(rig_chain_try(device, window, (DXGI_SWAP_CHAIN_DESC1){.Format = WILD}, &chain));
    chain = rig_chain(device, window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
    refused(IDXGISwapChain4_Present(chain, 0, DXGI_PRESENT_ALLOW_TEARING));
    refused(IDXGISwapChain4_GetBuffer(chain, 99, device->buffer_iid, &out));
    refused(IDXGISwapChain4_GetBuffer(chain, 0, &nobody, &out));
    refused(IDXGISwapChain4_GetDesc1(chain, NULL));
    refused(IDXGISwapChain4_SetMaximumFrameLatency(chain, 2));
    refused(IDXGISwapChain4_SetColorSpace1(chain, WILD));
    refused(IDXGISwapChain4_SetSourceSize(chain, WILD, 1));

    IUnknown *buffer = rig_back_buffer(device, chain);
    refused(IDXGISwapChain4_ResizeBuffers(chain, 0, 64, 64, DXGI_FORMAT_UNKNOWN, 0));
    rig_release(buffer);
    assert_released(chain);
    rig_window_destroy(window);
    rig_device_destroy(device);
}

static void each_refusal_leaves_a_message(void **state)
{
    IDXGIFactory2 *factory = debug_factory();

    refused(IDXGIFactory2_EnumAdapters(factory, 0, NULL));
    refused(IDXGIFactory2_MakeWindowAssociation(factory, NULL, WILD));
    refused(IDXGIFactory2_CreateSwapChain(factory, NULL, NULL, NULL));
    refuse_on_adapter(factory);
    refuse_on_chain();
    assert_released(factory);
}

static void a_message_is_read_in_two_calls(void **state)
{
    DXGI_INFO_QUEUE_MESSAGE header = {.ID = 7};
    SIZE_T size = 0;

    assert_ok(QUEUE(AddMessage, dxgi, CATEGORY(SHADER), SEVERITY(WARNING), 42, "first"));
    assert_ok(QUEUE(AddApplicationMessage, SEVERITY(MESSAGE), "100%s"));
    assert_hr(QUEUE(GetMessage, all, 0, NULL, &size), S_FALSE);
    assert_int_equal(size, sizeof(header) + sizeof("first"));
    size--;
    assert_hr(QUEUE(GetMessage, all, 0, &header, &size), DXGI_ERROR_MORE_DATA);
    assert_int_equal(header.ID, 7);

    const DXGI_INFO_QUEUE_MESSAGE *first = message_at(all, 0);
    assert_true(first->ID == 42 && first->Category == CATEGORY(SHADER) &&
                first->Severity == SEVERITY(WARNING));
    assert_int_equal(first->DescriptionByteLength, sizeof("first"));
    assert_string_equal(message_at(app, 0)->pDescription, "100%s");
    QUEUE(ClearStoredMessages, dxgi);
    assert_string_equal(drain(), "100%s\n");
}

static void the_limit_drops_the_oldest(void **state)
{
    const UINT64 discarded = QUEUE(GetNumMessagesDiscardedByMessageCountLimit, app);

    assert_int_equal(QUEUE(GetMessageCountLimit, app), 1024);
    assert_ok(QUEUE(SetMessageCountLimit, app, 2));
    for (char text[] = "a"; *text <= 'e'; text[0]++)
        assert_ok(QUEUE(AddApplicationMessage, SEVERITY(INFO), text));
    assert_int_equal(QUEUE(GetNumMessagesDiscardedByMessageCountLimit, app), discarded + 3);
    assert_string_equal(drain(), "d\ne\n");
    assert_ok(QUEUE(SetMessageCountLimit, app, UINT64_MAX));
}

static void add_ids(void)
{
    for (char text[] = "1"; *text <= '3'; text[0]++)
        assert_ok(QUEUE(AddMessage, app, CATEGORY(UNKNOWN), SEVERITY(INFO), *text - '0', text));
}

static void storage_filters_stack(void **state)
{
    DXGI_INFO_QUEUE_FILTER deny_two = {.DenyList = {.NumIDs = 1, .pIDList = &(int){2}}};
    DXGI_INFO_QUEUE_FILTER deny_three = {.DenyList = {.NumIDs = 1, .pIDList = &(int){3}}};
    DXGI_INFO_QUEUE_FILTER read[2];
    SIZE_T size = sizeof(read);

    assert_ok(QUEUE(PushStorageFilter, all, &deny_two));
    assert_ok(QUEUE(PushCopyOfStorageFilter, app));
    assert_ok(QUEUE(AddStorageFilterEntries, app, &deny_three));
    assert_int_equal(QUEUE(GetStorageFilterStackSize, app), 2);
    assert_ok(QUEUE(GetStorageFilter, app, read, &size));
    assert_int_equal(read->DenyList.NumIDs, 2);
    assert_int_equal(read->DenyList.pIDList[1], 3);
    add_ids();
    assert_string_equal(drain(), "1\n");
    assert_int_equal(QUEUE(GetNumMessagesDeniedByStorageFilter, app), 2);

    QUEUE(PopStorageFilter, app);
    assert_ok(QUEUE(PushDenyAllStorageFilter, app));
    add_ids();
    QUEUE(PopStorageFilter, app);
    add_ids();
    QUEUE(ClearStorageFilter, app);
    add_ids();
    assert_string_equal(drain(), "1\n3\n1\n2\n3\n");
    QUEUE(PopStorageFilter, all);
    QUEUE(PopStorageFilter, all);
    assert_int_equal(QUEUE(GetStorageFilterStackSize, app), 0);
}

static void a_retrieval_filter_only_hides(void **state)
{
    DXGI_INFO_QUEUE_FILTER only_two = {.AllowList = {.NumIDs = 1, .pIDList = &(int){2}}};

    add_ids();
    assert_ok(QUEUE(PushRetrievalFilter, app, &only_two));
    assert_int_equal(QUEUE(GetNumStoredMessages, app), 3);
    assert_int_equal(QUEUE(GetNumStoredMessagesAllowedByRetrievalFilters, app), 1);
    assert_int_equal(message_at(app, 0)->ID, 2);
    assert_ok(QUEUE(PushEmptyRetrievalFilter, app));
    assert_string_equal(drain(), "1\n2\n3\n");
    QUEUE(PopRetrievalFilter, app);
    QUEUE(PopRetrievalFilter, app);
}

static unsigned printed;

static LONG WINAPI count_prints(EXCEPTION_POINTERS *exception)
{
    printed += exception->ExceptionRecord->ExceptionCode == DBG_PRINTEXCEPTION_C;
    return EXCEPTION_CONTINUE_SEARCH;
}

static void breaks_and_muting_are_kept(void **state)
{
    assert_ok(QUEUE(SetBreakOnSeverity, all, SEVERITY(ERROR), TRUE));
    assert_ok(QUEUE(SetBreakOnCategory, app, CATEGORY(SHADER), TRUE));
    assert_ok(QUEUE(SetBreakOnID, app, -5, TRUE));
    assert_true(QUEUE(GetBreakOnSeverity, dxgi, SEVERITY(ERROR)) && QUEUE(GetBreakOnID, app, -5));
    assert_true(QUEUE(GetBreakOnCategory, app, CATEGORY(SHADER)));
    assert_false(QUEUE(GetBreakOnID, dxgi, -5) || QUEUE(GetBreakOnSeverity, app, SEVERITY(INFO)));

    void *handler = AddVectoredExceptionHandler(TRUE, count_prints);
    assert_ok(QUEUE(AddApplicationMessage, SEVERITY(ERROR), "with no debugger, this does not break"));
    QUEUE(SetMuteDebugOutput, app, TRUE);
    assert_ok(QUEUE(AddApplicationMessage, SEVERITY(ERROR), "stored, but not printed"));
    RemoveVectoredExceptionHandler(handler);
    assert_int_equal(printed, 1);
    assert_int_equal(QUEUE(GetNumStoredMessages, app), 2);
    assert_true(QUEUE(GetMuteDebugOutput, app) && !QUEUE(GetMuteDebugOutput, dxgi));
    assert_ok(QUEUE(SetBreakOnSeverity, all, SEVERITY(ERROR), FALSE));
    assert_false(QUEUE(GetBreakOnSeverity, dxgi, SEVERITY(ERROR)));
}

static void null_and_wild_values_are_refused(void **state)
{
    DXGI_INFO_QUEUE_FILTER no_list = {.AllowList.NumIDs = 1};
    DXGI_INFO_QUEUE_FILTER endless = {.DenyList = {.NumIDs = WILD, .pIDList = &(int){0}}};
    void *out = &out;
    SIZE_T size = 0;
    const HRESULT results[] = {
        call_export("DXGIGetDebugInterface1", 0, &IID_IDXGIInfoQueue, NULL),
        call_export("DXGIGetDebugInterface1", WILD, &IID_IDXGIInfoQueue, &out),
        QUEUE(SetMessageCountLimit, nobody, 1),
        QUEUE(GetMessage, all, 0, NULL, NULL),
        QUEUE(GetMessage, all, UINT64_MAX, NULL, &size),
        QUEUE(GetMessage, nobody, 0, NULL, &size),
        QUEUE(AddMessage, all, CATEGORY(UNKNOWN), SEVERITY(INFO), 0, "a group produces nothing"),
        QUEUE(AddMessage, app, WILD, SEVERITY(INFO), 0, ""),
        QUEUE(AddApplicationMessage, -1, ""),
        QUEUE(AddApplicationMessage, SEVERITY(INFO), NULL),
        QUEUE(AddStorageFilterEntries, app, NULL),
        QUEUE(AddRetrievalFilterEntries, app, &no_list),
        QUEUE(PushStorageFilter, app, &endless),
        QUEUE(PushRetrievalFilter, app, NULL),
        QUEUE(PushEmptyStorageFilter, nobody),
        QUEUE(PushDenyAllRetrievalFilter, nobody),
        QUEUE(PushCopyOfRetrievalFilter, nobody),
        QUEUE(GetStorageFilter, app, NULL, NULL),
        QUEUE(GetRetrievalFilter, nobody, NULL, &size),
        QUEUE(SetBreakOnCategory, app, WILD, TRUE),
        QUEUE(SetBreakOnSeverity, app, WILD, TRUE),
        QUEUE(SetBreakOnID, nobody, 0, TRUE),
    };

    for (size_t i = 0; i < ARRAYSIZE(results); i++) {
        rig_context("call %u", (unsigned)i);
        assert_hr(results[i], E_INVALIDARG);
    }
    assert_null(out);
    assert_hr(call_export("DXGIGetDebugInterface1", 0, &nobody, &out), E_NOINTERFACE);
    assert_true(FAILED(call_export("DXGIGetDebugInterface1", 0, NULL, &out)));
    QUEUE(ClearRetrievalFilter, nobody);
    QUEUE(SetMuteDebugOutput, nobody, TRUE);
    assert_false(QUEUE(GetNumStoredMessages, nobody) || QUEUE(GetNumMessagesAllowedByStorageFilter, nobody) ||
                 QUEUE(GetBreakOnSeverity, nobody, WILD) || QUEUE(GetRetrievalFilterStackSize, nobody));
    assert_false(QUEUE(GetNumStoredMessages, app) || QUEUE(GetStorageFilterStackSize, app));
}

static const char *live_objects(IDXGIDebug1 *debug, UINT flags)
{
    QUEUE(ClearStoredMessages, all);
    assert_ok(debug->lpVtbl->ReportLiveObjects(debug, all, flags));
    return drain();
}

static void live_objects_are_listed(void **state)
{
    IDXGIFactory2 *factory = debug_factory();
    IDXGIAdapter *adapter;
    IDXGIDebug1 *debug;
    char line[96];

    assert_ok(call_export("DXGIGetDebugInterface1", 0, &IID_IDXGIDebug1, &debug));
    assert_ok(IDXGIFactory2_EnumAdapters(factory, 0, &adapter));
    rig_release(factory);
    (void)snprintf(line, sizeof(line), "Live IDXGIAdapter at %p, Refcount: 1, IntRef: 0\n", (void *)adapter);
    assert_string_equal(live_objects(debug, DXGI_DEBUG_RLO_DETAIL | DXGI_DEBUG_RLO_IGNORE_INTERNAL), line);
    assert_contains(live_objects(debug, DXGI_DEBUG_RLO_DETAIL), "Live IDXGIFactory at");
    assert_string_equal(live_objects(debug, DXGI_DEBUG_RLO_SUMMARY), "Live objects: 2\n");
    assert_released(adapter);
    assert_string_equal(live_objects(debug, DXGI_DEBUG_RLO_ALL), "");

    assert_true(debug->lpVtbl->IsLeakTrackingEnabledForThread(debug));
    debug->lpVtbl->DisableLeakTrackingForThread(debug);
    assert_false(debug->lpVtbl->IsLeakTrackingEnabledForThread(debug));
    factory = debug_factory();
    debug->lpVtbl->EnableLeakTrackingForThread(debug);
    assert_string_equal(live_objects(debug, DXGI_DEBUG_RLO_ALL), "");
    assert_released(factory);

    assert_hr(debug->lpVtbl->ReportLiveObjects(debug, nobody, DXGI_DEBUG_RLO_ALL), E_INVALIDARG);
    assert_hr(debug->lpVtbl->ReportLiveObjects(debug, all, WILD), E_INVALIDARG);
    assert_released(debug);
}

#define queue_test(name) cmocka_unit_test_setup_teardown(name, open_queue, close_queue)

int main(void)
{
    const struct CMUnitTest tests[] = {
        queue_test(a_debug_device_turns_the_messages_on),
        queue_test(each_refusal_leaves_a_message),
        queue_test(a_message_is_read_in_two_calls),
        queue_test(the_limit_drops_the_oldest),
        queue_test(storage_filters_stack),
        queue_test(a_retrieval_filter_only_hides),
        queue_test(breaks_and_muting_are_kept),
        queue_test(null_and_wild_values_are_refused),
        queue_test(live_objects_are_listed),
    };

    return rig_run_tests(tests);
}
