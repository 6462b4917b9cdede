#include "window/import_patch.h"

#include <windows.h>

#include <stdatomic.h>
#include <string.h>
#include <wchar.h>
#include <winternl.h>

#define DLL_LOADED 1
#define BUILTIN_SIGNATURE "Wine builtin DLL"

/* What LdrRegisterDllNotification's callback is given. */
struct dll_notification {
    ULONG flags;
    const UNICODE_STRING *path, *name;
    void *base;
};

typedef void CALLBACK module_visitor(LDR_DATA_TABLE_ENTRY *module, void *context, BOOLEAN *stop);
typedef void CALLBACK dll_listener(ULONG reason, const struct dll_notification *dll, void *context);
typedef NTSTATUS NTAPI enumerate_function(void *reserved, module_visitor *visit, void *context);
typedef NTSTATUS NTAPI register_function(ULONG flags, dll_listener *listener, void *context, void **cookie);

extern IMAGE_DOS_HEADER __ImageBase;

static struct import_patch *patches;
static size_t patch_count;
static struct import_patch lookup_patch; /* of GetProcAddress */
/* Modules are patched only under the loader lock, and always to match this. */
static _Atomic bool enabled;

static any_function *exchange(const struct import_patch *patch, any_function *function)
{
    if (patch->original && function == (enabled ? patch->original : patch->replacement))
        return enabled ? patch->replacement : patch->original;
    return function;
}

/* Matching by address covers ordinals and API sets, and leaves alone a slot that a mod has patched. */
static any_function *wanted_for(any_function *function)
{
    for (size_t i = 0; i < patch_count; i++)
        function = exchange(&patches[i], function);
    return exchange(&lookup_patch, function);
}

static FARPROC WINAPI patched_GetProcAddress(HMODULE module, const char *name)
{
    return (FARPROC)wanted_for(IMPORT(any_function *, module, name));
}

static void patch_slots(any_function **slot)
{
    for (; *slot; slot++) {
        any_function *wanted = wanted_for(*slot);
        DWORD protection;

        /* The table may share a page with code that is running. */
        if (wanted != *slot &&
            VirtualProtect((void *)slot, sizeof(*slot), PAGE_EXECUTE_READWRITE, &protection)) {
            *slot = wanted;
            VirtualProtect((void *)slot, sizeof(*slot), protection, &protection);
        }
    }
}

static bool starts_with(const WCHAR *text, const WCHAR *start)
{
    return !_wcsnicmp(text, start, wcslen(start));
}

static bool belongs_to_program(const char *base, const WCHAR *path)
{
    const WCHAR *slash = wcsrchr(path, L'\\');
    const WCHAR *name = slash ? slash + 1 : path;
    WCHAR system[MAX_PATH + 1];
    const UINT length = GetWindowsDirectoryW(system, MAX_PATH);

    if (base == (const char *)&__ImageBase || !length || length >= MAX_PATH)
        return false;
    wmemcpy(system + length, L"\\", 2);
    return !starts_with(path, system) && !starts_with(name, L"d3d1") && !starts_with(name, L"dcomp.") &&
           memcmp(base + sizeof(IMAGE_DOS_HEADER), BUILTIN_SIGNATURE, strlen(BUILTIN_SIGNATURE)) != 0;
}

/* A packed program may have wiped its headers, so every address is checked. */
static void *in_image(char *base, const IMAGE_NT_HEADERS *headers, DWORD offset)
{
    return offset && offset < headers->OptionalHeader.SizeOfImage && !IsBadReadPtr(base + offset, 1)
               ? base + offset
               : NULL;
}

static void patch_module(char *base, const WCHAR *path)
{
    const IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)base)->e_lfanew);

    if (IsBadReadPtr(headers, sizeof(*headers)) || headers->Signature != IMAGE_NT_SIGNATURE ||
        headers->OptionalHeader.Magic != IMAGE_NT_OPTIONAL_HDR_MAGIC || !belongs_to_program(base, path))
        return;

    const IMAGE_DATA_DIRECTORY *directories = headers->OptionalHeader.DataDirectory;
    const IMAGE_IMPORT_DESCRIPTOR *dll =
        in_image(base, headers, directories[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress);
    const IMAGE_DELAYLOAD_DESCRIPTOR *delayed =
        in_image(base, headers, directories[IMAGE_DIRECTORY_ENTRY_DELAY_IMPORT].VirtualAddress);
    any_function **slots;

    for (; dll && dll->Name && (slots = in_image(base, headers, dll->FirstThunk)); dll++)
        patch_slots(slots);
    for (; delayed && (slots = in_image(base, headers, delayed->ImportAddressTableRVA)); delayed++)
        patch_slots(slots);
}

/* Wine calls this once the module's imports are bound, and before its DllMain. */
static void CALLBACK on_dll(ULONG reason, const struct dll_notification *dll, void *context)
{
    if (reason == DLL_LOADED && enabled)
        patch_module(dll->base, dll->path->Buffer);
}

static void prepare(struct import_patch *table, size_t count)
{
    register_function *listen =
        IMPORT(register_function *, GetModuleHandleW(L"ntdll.dll"), "LdrRegisterDllNotification");
    HMODULE self;
    void *cookie;

    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       (const WCHAR *)&__ImageBase, &self);
    for (size_t i = 0; i < count; i++)
        table[i].original = IMPORT(any_function *, GetModuleHandleW(L"user32.dll"), table[i].name);
    lookup_patch.replacement = (any_function *)patched_GetProcAddress;
    lookup_patch.original = IMPORT(any_function *, GetModuleHandleW(L"kernel32.dll"), "GetProcAddress");
    patches = table;
    patch_count = count;
    if (listen)
        listen(0, on_dll, NULL, &cookie);
}

struct change {
    struct import_patch *table;
    size_t count;
};

/* The enumeration holds the loader lock, so that is the one lock here. */
static void CALLBACK visit_module(LDR_DATA_TABLE_ENTRY *module, void *context, BOOLEAN *stop)
{
    const struct change *change = context;

    if (!patches)
        prepare(change->table, change->count);
    patch_module(module->DllBase, module->FullDllName.Buffer);
}

void import_patch_enable(struct import_patch *table, size_t count, bool enable)
{
    if (atomic_exchange(&enabled, enable) == enable)
        return;

    enumerate_function *enumerate =
        IMPORT(enumerate_function *, GetModuleHandleW(L"ntdll.dll"), "LdrEnumerateLoadedModules");
    if (enumerate)
        enumerate(NULL, visit_module, &(struct change){table, count});
}
