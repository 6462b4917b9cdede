#include "base/process.h"

/* Where the PEB points to the loader's lock. */
#define LOADER_LOCK_OFFSET (sizeof(void *) == 8 ? 0x110 : 0xa0)

NTSYSAPI void *NTAPI RtlGetCurrentPeb(void);
NTSYSAPI BOOLEAN NTAPI RtlDllShutdownInProgress(void);

/* The answer is kept: asking takes the loader's lock, whose holder may be waiting for the caller. */
bool process_on_wine(void)
{
    static _Atomic enum { UNKNOWN, WINE, WINDOWS } system;

    if (system == UNKNOWN)
        system = GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version") ? WINE : WINDOWS;
    return system == WINE;
}

bool process_on_wayland(void)
{
    return GetModuleHandleW(L"winewayland.drv");
}

bool process_in_dll_main(void)
{
    const char *peb = RtlGetCurrentPeb();
    const CRITICAL_SECTION *lock = *(CRITICAL_SECTION *const *)(const void *)(peb + LOADER_LOCK_OFFSET);

    return lock && HandleToULong(lock->OwningThread) == GetCurrentThreadId();
}

bool process_is_exiting(void)
{
    return RtlDllShutdownInProgress();
}

static HMODULE own_module(DWORD flags)
{
    static const WCHAR inside;
    HMODULE module = NULL;

    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | flags, &inside, &module);
    return module;
}

HANDLE process_start_thread(LPTHREAD_START_ROUTINE run, void *context, DWORD *id)
{
    HMODULE module = own_module(0);
    HANDLE thread = module ? CreateThread(NULL, 0, run, context, 0, id) : NULL;

    if (module && !thread)
        FreeLibrary(module);
    return thread;
}

void process_end_thread(void)
{
    FreeLibraryAndExitThread(own_module(GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT), 0);
}

void process_join_thread(HANDLE *thread)
{
    if (!*thread)
        return;
    /* A thread needs the loader's lock in order to end. */
    if (!process_in_dll_main())
        WaitForSingleObject(*thread, INFINITE);
    CloseHandle(*thread);
    *thread = NULL;
}
