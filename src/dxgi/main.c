#include "dxgi/main.h"

#include <windows.h>

#include "dxgi/debug/debug.h"
#include "dxgi/factory.h"
#include "dxgi/swapchain/create.h"
#include "present/pacing/frame_log.h"
#include "settings/settings.h"

static _Atomic bool attached;

bool main_has_run(void)
{
    return attached;
}

BOOL WINAPI DllMain(HINSTANCE instance, DWORD reason, void *process_is_ending);

/* When the process is ending its other threads are gone, perhaps with our locks, so nothing is touched. */
BOOL WINAPI DllMain(HINSTANCE instance, DWORD reason, void *process_is_ending)
{
    if (reason == DLL_PROCESS_ATTACH) {
        attached = true;
    } else if (reason == DLL_PROCESS_DETACH && !process_is_ending) {
        swapchain_shut_down();
        debug_shut_down();
        frame_log_shut_down();
        factory_shut_down();
        settings_shut_down();
    }
    return TRUE;
}
