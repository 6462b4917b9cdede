/* The process that we live in: what it runs on, the states in which little is safe, and our threads in it. */
#pragma once

#include <windows.h>

#include <stdbool.h>

bool process_on_wine(void);
/* With Wine's Wayland driver, which does not hide a minimised window. It takes the loader's lock. */
bool process_on_wayland(void);

/* This thread is inside some DLL's DllMain: it must not wait for another thread. */
bool process_in_dll_main(void);
/* The other threads have been killed, perhaps with locks held. */
bool process_is_exiting(void);

/* A thread that holds this DLL, so that its code cannot be unloaded under it. It must end with
 * process_end_thread. NULL if it cannot be started. `id` may be NULL. */
HANDLE process_start_thread(LPTHREAD_START_ROUTINE run, void *context, DWORD *id);
__attribute__((noreturn)) void process_end_thread(void);
/* Waits for a thread that is ending, unless in DllMain, and closes and clears its handle, which may be NULL.
 */
void process_join_thread(HANDLE *thread);
