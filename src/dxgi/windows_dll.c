#include "dxgi/windows_dll.h"

#include "base/log.h"
#include "base/module_file.h"
#include "settings/settings.h"

typedef void(WINAPI *set_compat_function)(SIZE_T size, const char *text);

enum answer { UNKNOWN, NO, YES };

/* No lock is held across LoadLibrary, where it could meet the loader's: racing threads get the same answers.
 */
static _Atomic enum answer exists, serves;

static SRWLOCK lock;
static HMODULE loaded; /* never freed: the program holds its objects, and may outlast us */
static SIZE_T compat_size;
static const char *compat_text;

bool windows_dll_exists(void)
{
    WCHAR path[MODULE_PATH_SIZE];

    if (exists == UNKNOWN)
        exists = module_system_path(path, L"dxgi.dll") && module_maker(path) == MAKER_MICROSOFT ? YES : NO;
    return exists == YES;
}

static void pass_compat_string(HMODULE module, SIZE_T size, const char *text)
{
    const set_compat_function set = IMPORT(set_compat_function, module, "SetAppCompatStringPointer");

    if (set)
        set(size, text);
}

static HMODULE load(void)
{
    WCHAR path[MODULE_PATH_SIZE];

    AcquireSRWLockShared(&lock);
    HMODULE module = loaded;
    const SIZE_T size = compat_size;
    const char *text = compat_text;
    ReleaseSRWLockShared(&lock);

    if (module || !windows_dll_exists() || !module_system_path(path, L"dxgi.dll"))
        return module;
    module = LoadLibraryW(path);
    if (!module || module_is_ours(module)) { /* a mod that hooks LoadLibrary may answer with us */
        log_error("the system's %ls cannot be loaded", path);
        if (module)
            FreeLibrary(module);
        exists = NO;
        return NULL;
    }
    if (text)
        pass_compat_string(module, size, text);

    AcquireSRWLockExclusive(&lock);
    loaded = module;
    ReleaseSRWLockExclusive(&lock);
    return module;
}

FARPROC windows_dll_export(const char *name)
{
    HMODULE module = load();

    return module ? GetProcAddress(module, name) : NULL;
}

static enum module_maker maker_in_use(const WCHAR *name)
{
    WCHAR path[MODULE_PATH_SIZE];

    return module_find(path, name) ? module_maker(path) : MAKER_NOBODY;
}

/* A d3d11.dll or d3d12.dll of another maker may be a mod over Microsoft's, so those prove nothing.
 * vkd3d-proton is known by its d3d12core.dll; any other layer needs the setting. */
static bool layer_needs_ours(void)
{
    return settings()->presenter != PRESENTER_AUTO || maker_in_use(L"d3d11.dll") == MAKER_DXVK ||
           maker_in_use(L"d3d12core.dll") == MAKER_OTHER;
}

bool windows_dll_serves_program(void)
{
    if (serves == UNKNOWN) {
        serves = windows_dll_exists() && !layer_needs_ours() ? YES : NO;
        if (serves == YES)
            log_info("Direct3D is Microsoft's, so the program gets the system's own objects");
    }
    return serves == YES;
}

void windows_dll_set_compat_string(SIZE_T size, const char *text)
{
    AcquireSRWLockExclusive(&lock);
    HMODULE module = loaded;
    compat_size = size;
    compat_text = text;
    ReleaseSRWLockExclusive(&lock);

    if (module)
        pass_compat_string(module, size, text);
}
