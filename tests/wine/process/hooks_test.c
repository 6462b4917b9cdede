/* An overlay that patches the first bytes of every method and export. */
#include "rig/rig.h"

#include "process/exports.h"
#include "process/hook.h"

#define MAX_HOOKS 512
#define FIRST_OWN_METHOD 3 /* after IUnknown's */

static struct {
    volatile LONG *calls;
    const char *owner;
    size_t slot;
} hooks[MAX_HOOKS];
static size_t hook_count;

static HMODULE dxgi;
static IDXGIFactory7 *factory;
static IDXGIAdapter4 *adapter;
static IDXGIOutput6 *output;

/* A function that the linker had merged with another would be found hooked already. */
static void hook(void *function, const char *owner, size_t slot)
{
    MEMORY_BASIC_INFORMATION region;

    rig_context("%s, slot %u", owner, (UINT)slot);
    assert_true(VirtualQuery(function, &region, sizeof(region)));
    assert_ptr_equal(region.AllocationBase, dxgi);
    assert_true(hook_count < MAX_HOOKS);
    hooks[hook_count].calls = hook_install(dxgi, function);
    if (!hooks[hook_count].calls)
        fail_msg("%s, slot %u, is shared or cannot be moved", owner, (UINT)slot);
    hooks[hook_count].owner = owner;
    hooks[hook_count++].slot = slot;
}

static void hook_vtable(const void *vtable, size_t size, const char *owner)
{
    for (size_t slot = 0; slot < size / sizeof(void *); slot++)
        hook(((void *const *)vtable)[slot], owner, slot);
}

#define HOOK_OBJECT(object) hook_vtable((object)->lpVtbl, sizeof(*(object)->lpVtbl), #object)
#define HOOK_EXPORT(name, argument_count) hook((void *)GetProcAddress(dxgi, #name), #name, FIRST_OWN_METHOD);

/* The hooks that fired since the last time. Reference counting is left out: COM leaves no other way to it. */
static LONG take_calls(bool print)
{
    LONG total = 0;

    for (size_t i = 0; i < hook_count; i++) {
        const LONG calls = InterlockedExchange(hooks[i].calls, 0);

        if (calls && hooks[i].slot >= FIRST_OWN_METHOD) {
            total += calls;
            if (print && total > 1)
                print_message("%s, slot %u, fired %ld times\n", hooks[i].owner, (UINT)hooks[i].slot, calls);
        }
    }
    return total;
}

#define assert_one_hook(call)                  \
    do {                                       \
        take_calls(false);                     \
        assert_ok(call);                       \
        assert_int_equal(take_calls(true), 1); \
    } while (0)

static void hook_everything(struct rig *rig)
{
    IDXGISwapChain4 *chain = rig->chain = rig_chain(rig->device, rig->window);
    IDXGIOutput *first;

    if (dxgi)
        return;
    dxgi = GetModuleHandleW(L"dxgi.dll");
    factory = rig_query(rig->device->factory, IDXGIFactory7);
    adapter = rig_query(rig->device->adapter, IDXGIAdapter4);
    assert_ok(IDXGIAdapter4_EnumOutputs(adapter, 0, &first));
    output = rig_query(first, IDXGIOutput6);
    rig_release(first);

    HOOK_OBJECT(factory);
    HOOK_OBJECT(adapter);
    HOOK_OBJECT(output);
    HOOK_OBJECT(chain);
    FOR_EACH_EXPORT(HOOK_EXPORT)
    rig_context("%s", "");
}

static void hooked_presents_reach_the_screen_and_fire_once(void **state)
{
    struct rig *rig = *state;

    hook_everything(rig);
    rig_fill(rig->device, rig->chain, RIG_ORANGE);
    assert_one_hook(IDXGISwapChain4_Present(rig->chain, 0, 0));
    expect_window(rig->window, RIG_ORANGE);
    rig_fill(rig->device, rig->chain, RIG_TEAL);
    assert_one_hook(IDXGISwapChain4_Present1(rig->chain, 1, 0, &(DXGI_PRESENT_PARAMETERS){0}));
    expect_window(rig->window, RIG_TEAL);
}

static void each_call_to_a_chain_fires_one_hook(void **state)
{
    struct rig *rig = *state;
    IDXGIOutput *containing;
    DXGI_SWAP_CHAIN_DESC1 desc1;
    DXGI_SWAP_CHAIN_DESC desc;

    hook_everything(rig);
    assert_one_hook(IDXGISwapChain4_GetDesc(rig->chain, &desc));
    assert_one_hook(IDXGISwapChain4_GetDesc1(rig->chain, &desc1));
    assert_one_hook(IDXGISwapChain4_ResizeBuffers(rig->chain, 0, 64, 64, DXGI_FORMAT_UNKNOWN, 0));
    assert_one_hook(IDXGISwapChain4_ResizeTarget(rig->chain, &desc.BufferDesc));
    assert_one_hook(IDXGISwapChain4_GetContainingOutput(rig->chain, &containing));
    assert_one_hook(IDXGISwapChain4_SetFullscreenState(rig->chain, TRUE, containing));
    assert_one_hook(IDXGISwapChain4_SetFullscreenState(rig->chain, FALSE, NULL));
    rig_release(containing);
}

static void each_version_of_a_call_fires_only_its_own_hook(void **state)
{
    DXGI_MODE_DESC1 wanted1 = {640, 480, .Format = DXGI_FORMAT_R8G8B8A8_UNORM};
    DXGI_MODE_DESC wanted = {640, 480, .Format = DXGI_FORMAT_R8G8B8A8_UNORM};
    union {
        DXGI_ADAPTER_DESC adapter;
        DXGI_ADAPTER_DESC1 adapter1;
        DXGI_ADAPTER_DESC2 adapter2;
        DXGI_ADAPTER_DESC3 adapter3;
        DXGI_OUTPUT_DESC output;
        DXGI_OUTPUT_DESC1 output1;
        DXGI_MODE_DESC mode;
        DXGI_MODE_DESC1 mode1;
        UINT count;
    } out;
    void *made[5];

    hook_everything(*state);
    __typeof__(CreateDXGIFactory) *create = (void *)GetProcAddress(dxgi, "CreateDXGIFactory");
    __typeof__(CreateDXGIFactory1) *create1 = (void *)GetProcAddress(dxgi, "CreateDXGIFactory1");
    __typeof__(CreateDXGIFactory2) *create2 = (void *)GetProcAddress(dxgi, "CreateDXGIFactory2");

    assert_one_hook(create(&IID_IDXGIFactory, &made[0]));
    assert_one_hook(create1(&IID_IDXGIFactory, &made[1]));
    assert_one_hook(create2(0, &IID_IDXGIFactory, &made[2]));
    assert_one_hook(IDXGIFactory7_EnumAdapters(factory, 0, (IDXGIAdapter **)&made[3]));
    assert_one_hook(IDXGIFactory7_EnumAdapters1(factory, 0, (IDXGIAdapter1 **)&made[4]));
    assert_one_hook(IDXGIAdapter4_GetDesc(adapter, &out.adapter));
    assert_one_hook(IDXGIAdapter4_GetDesc1(adapter, &out.adapter1));
    assert_one_hook(IDXGIAdapter4_GetDesc2(adapter, &out.adapter2));
    assert_one_hook(IDXGIAdapter4_GetDesc3(adapter, &out.adapter3));
    assert_one_hook(IDXGIOutput6_GetDesc(output, &out.output));
    assert_one_hook(IDXGIOutput6_GetDesc1(output, &out.output1));
    assert_one_hook(IDXGIOutput6_GetDisplayModeList(output, wanted.Format, 0, &out.count, NULL));
    assert_one_hook(IDXGIOutput6_GetDisplayModeList1(output, wanted.Format, 0, &out.count, NULL));
    assert_one_hook(IDXGIOutput6_FindClosestMatchingMode(output, &wanted, &out.mode, NULL));
    assert_one_hook(IDXGIOutput6_FindClosestMatchingMode1(output, &wanted1, &out.mode1, NULL));
    for (size_t i = 0; i < ARRAYSIZE(made); i++)
        rig_release(made[i]);
}

static void each_way_to_make_a_chain_fires_one_hook(void **state)
{
    struct rig *rig = *state;
    HWND window = rig_window_create(RIG_WIDTH, RIG_HEIGHT);
    DXGI_SWAP_CHAIN_DESC1 desc1;
    DXGI_SWAP_CHAIN_DESC desc;
    IDXGISwapChain1 *chain1;
    IDXGISwapChain *chain;

    hook_everything(rig);
    assert_ok(IDXGISwapChain4_GetDesc(rig->chain, &desc));
    assert_ok(IDXGISwapChain4_GetDesc1(rig->chain, &desc1));
    desc.OutputWindow = window;
    assert_one_hook(IDXGIFactory7_CreateSwapChain(factory, rig->device->object, &desc, &chain));
    assert_released(chain);
    assert_one_hook(IDXGIFactory7_CreateSwapChainForHwnd(factory, rig->device->object, window, &desc1, NULL,
                                                         NULL, &chain1));
    assert_released(chain1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(hooked_presents_reach_the_screen_and_fire_once),
        rig_test(each_call_to_a_chain_fires_one_hook),
        rig_test(each_version_of_a_call_fires_only_its_own_hook),
        rig_test(each_way_to_make_a_chain_fires_one_hook),
    };

    return rig_run_tests(tests);
}
