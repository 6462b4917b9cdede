/* On Windows, as far as stand-ins can show it: windows_dxgi.c and calling_loader.c. Each case
 * has a process of its own, since vkdxgi decides once. */
#include "rig/rig.h"

#include <winternl.h>

#include "process/exports.h"

#define SYSTEM_DXGI L"C:\\windows\\system32\\dxgi.dll"
#define WINE_DXGI L"wine.dll"

typedef long any_export(void *a, void *b, void *c, void *d, void *e, void *f, void *g);

static const char compat_text[] = "NoSuchQuirk=1";

static HMODULE load_ours(void)
{
    HMODULE module = LoadLibraryW(L"dxgi.dll");

    assert_non_null(module);
    return module;
}

static HMODULE become_windows(void)
{
    assert_true(CopyFileW(L"windows.dll", SYSTEM_DXGI, FALSE));
    return load_ours();
}

static const struct windows_record *windows_record(void)
{
    static const struct windows_record not_loaded;
    HMODULE module = GetModuleHandleW(SYSTEM_DXGI);

    return module ? (void *)GetProcAddress(module, "record") : &not_loaded;
}

static HRESULT create_factory(HMODULE ours, void **factory)
{
    return ((__typeof__(&CreateDXGIFactory1))(void *)GetProcAddress(ours, "CreateDXGIFactory1"))(
        &IID_IDXGIFactory1, factory);
}

static HRESULT loader_result(void)
{
    HMODULE loader = GetModuleHandleW(L"vulkan-1.dll");

    assert_non_null(loader);
    return *(HRESULT *)(void *)GetProcAddress(loader, "last_result");
}

static void assert_factory_is_ours(HMODULE ours)
{
    MEMORY_BASIC_INFORMATION region;
    IUnknown *factory;

    assert_ok(create_factory(ours, (void **)&factory));
    assert_true(VirtualQuery(factory->lpVtbl, &region, sizeof(region)));
    assert_ptr_equal(region.AllocationBase, ours);
    assert_released(factory);
}

static void every_export_passes_its_arguments_and_result(void **state)
{
#define ROW(name, argument_count) {#name, argument_count},
    static const struct {
        const char *name;
        size_t argument_count;
    } exports[] = {FOR_EACH_EXPORT(ROW)};
    static void *words[MAX_EXPORT_ARGUMENTS];

    if (!rig_in_child("VKDXGI_PRESENTER"))
        return;

    HMODULE ours = become_windows();
    for (size_t i = 0; i < ARRAYSIZE(exports); i++) {
        any_export *function = (void *)GetProcAddress(ours, exports[i].name);
        const long result = function(words, words + 1, words + 2, words + 3, words + 4, words + 5, words + 6);
        const struct windows_record *record = windows_record();

        assert_int_equal(record->count, i + 1);
        assert_string_equal(record->last.name, exports[i].name);
        if (lstrcmpA(exports[i].name, "SetAppCompatStringPointer")) /* which has none */
            assert_int_equal(result, WINDOWS_ANSWER);
        /* Some are 32-bit numbers. */
        for (size_t j = 0; j < exports[i].argument_count; j++)
            assert_int_equal(PtrToUlong(record->last.arguments[j]), PtrToUlong(words + j));
    }
    assert_null(GetModuleHandleW(L"vulkan-1.dll"));
}

static void dxvk_gets_our_objects_and_the_vulkan_loader_gets_the_systems(void **state)
{
    if (!rig_in_child("VKDXGI_PRESENTER"))
        return;
    assert_true(CopyFileW(L"dxvk.dll", L"d3d11.dll", FALSE));
    assert_factory_is_ours(become_windows());
    assert_true(DeleteFileW(L"d3d11.dll"));
    assert_hr(loader_result(), WINDOWS_ANSWER);
}

/* As when a layer starts Vulkan before it asks us for anything. */
static void the_vulkan_loader_gets_the_systems_objects_when_it_calls_first(void **state)
{
    if (!rig_in_child("VKDXGI_PRESENTER=vulkan"))
        return;

    HMODULE ours = become_windows();
    void *(*get)(void *, const char *) =
        (void *)GetProcAddress(LoadLibraryW(L"vulkan-1.dll"), "vkGetInstanceProcAddr");

    get(NULL, "vkCreateInstance");
    assert_hr(loader_result(), WINDOWS_ANSWER);
    assert_int_equal(windows_record()->count, 1);
    assert_factory_is_ours(ours);
}

static void with_no_system_dll_the_loaders_call_is_refused(void **state)
{
    if (!rig_in_child("VKDXGI_PRESENTER"))
        return;
    assert_true(CopyFileW(WINE_DXGI, SYSTEM_DXGI, FALSE));
    assert_factory_is_ours(load_ours());
    assert_hr(loader_result(), DXGI_ERROR_INVALID_CALL);
}

static struct {
    HRESULT result;
    void *factory;
    bool system_was_loaded;
} early = {E_PENDING, &early, false};

/* The loader calls this when a DLL is mapped and bound, before its DllMain. */
static void CALLBACK call_early(ULONG reason, const void *data, void *context)
{
    HMODULE ours = GetModuleHandleW(L"dxgi.dll");
    const struct {
        ULONG flags;
        const UNICODE_STRING *path, *name;
        HMODULE module;
    } *loaded = data;

    if (loaded->module != ours || early.result != E_PENDING)
        return;

    void (*set_compat)(SIZE_T, const char *) = (void *)GetProcAddress(ours, "SetAppCompatStringPointer");
    set_compat(sizeof(compat_text), compat_text);
    early.result = create_factory(ours, &early.factory);
    early.system_was_loaded = GetModuleHandleW(SYSTEM_DXGI);
}

static void calls_before_dll_main_load_nothing_and_lose_nothing(void **state)
{
    NTSTATUS (*watch)(ULONG, __typeof__(&call_early), void *, void **) =
        (void *)GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "LdrRegisterDllNotification");
    void *factory;
    void *cookie;

    if (!rig_in_child("VKDXGI_PRESENTER"))
        return;
    assert_int_equal(watch(0, call_early, NULL, &cookie), 0);

    HMODULE ours = become_windows();
    assert_hr(early.result, DXGI_ERROR_INVALID_CALL);
    assert_null(early.factory);
    assert_false(early.system_was_loaded);

    assert_hr(create_factory(ours, &factory), WINDOWS_ANSWER);
    const struct windows_call *first = &windows_record()->first;
    assert_string_equal(first->name, "SetAppCompatStringPointer");
    assert_int_equal((SIZE_T)first->arguments[0], sizeof(compat_text));
    assert_ptr_equal(first->arguments[1], compat_text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_export_passes_its_arguments_and_result),
        cmocka_unit_test(dxvk_gets_our_objects_and_the_vulkan_loader_gets_the_systems),
        cmocka_unit_test(the_vulkan_loader_gets_the_systems_objects_when_it_calls_first),
        cmocka_unit_test(with_no_system_dll_the_loaders_call_is_refused),
        cmocka_unit_test(calls_before_dll_main_load_nothing_and_lose_nothing),
    };

    CopyFileW(SYSTEM_DXGI, WINE_DXGI, TRUE); /* the first process keeps it for the others */
    return rig_run_tests(tests);
}
