/* Between our UTF-8 and Windows' UTF-16. The caller frees each string; NULL means that there is no memory. */
#pragma once

#include <windows.h>

#define FILE_SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

char *utf8_from_wide(const WCHAR *wide);
WCHAR *wide_from_utf8(const char *text);

/* The full path of a loaded module, or of the program for NULL. */
char *module_path(HMODULE module);
/* A path that a user typed, as Win32 takes it. It may start with ~/, and under Wine it may be a Linux path.
 */
WCHAR *wide_path(const char *path);
/* CreateFile on such a path, but a failure gives NULL. */
HANDLE file_open(const char *path, DWORD access, DWORD sharing, DWORD disposition);
