#include "base/wide.h"

#include <stdbool.h>
#include <stdlib.h>
#include <wchar.h>

#define LONGEST_PATH 32768
#define ROOT_SIZE 1024

char *utf8_from_wide(const WCHAR *wide)
{
    const int size = WideCharToMultiByte(CP_UTF8, 0, wide, -1, NULL, 0, NULL, NULL);
    char *text = calloc((size_t)size + 1, 1);

    if (text)
        WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, size, NULL, NULL);
    return text;
}

WCHAR *wide_from_utf8(const char *text)
{
    const int size = MultiByteToWideChar(CP_UTF8, 0, text, -1, NULL, 0);
    WCHAR *wide = calloc((size_t)size + 1, sizeof(WCHAR));

    if (wide)
        MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, size);
    return wide;
}

char *module_path(HMODULE module)
{
    WCHAR *wide = calloc(LONGEST_PATH + 1, sizeof(WCHAR));

    if (!wide)
        return NULL;
    GetModuleFileNameW(module, wide, LONGEST_PATH);

    char *path = utf8_from_wide(wide);
    free(wide);
    return path;
}

/* Wine gives the home folder as an NT path, and the whole of Linux's tree as the device "unix", which is
 * there even if the drive Z: is not. Win32 resolves ".." and forward slashes after \\.\ as in any other path.
 */
WCHAR *wide_path(const char *path)
{
    const bool in_home = path[0] == '~' && (path[1] == '/' || path[1] == '\\');
    WCHAR root[ROOT_SIZE];
    DWORD length = GetEnvironmentVariableW(L"WINEHOMEDIR", root, ROOT_SIZE);

    if (length && path[0] == '/' && path[1] != '/')
        length = (DWORD)lstrlenW(lstrcpyW(root, L"\\??\\unix"));
    else if (!in_home)
        length = 0;
    else if (!length)
        length = GetEnvironmentVariableW(L"USERPROFILE", root, ROOT_SIZE);
    if (!length || length >= ROOT_SIZE)
        return wide_from_utf8(path);
    if (!wcsncmp(root, L"\\??\\", 4))
        wmemcpy(root, L"\\\\.\\", 4);

    const int size = MultiByteToWideChar(CP_UTF8, 0, path + in_home, -1, NULL, 0);
    WCHAR *wide = calloc(length + (size_t)size + 1, sizeof(WCHAR));

    if (wide)
        MultiByteToWideChar(CP_UTF8, 0, path + in_home, -1, wmemcpy(wide, root, length) + length, size);
    return wide;
}

HANDLE file_open(const char *path, DWORD access, DWORD sharing, DWORD disposition)
{
    WCHAR *wide = wide_path(path);
    HANDLE file =
        wide ? CreateFileW(wide, access, sharing, NULL, disposition, FILE_ATTRIBUTE_NORMAL, NULL) : NULL;
    const DWORD error = wide ? GetLastError() : ERROR_NOT_ENOUGH_MEMORY;

    free(wide);
    SetLastError(error);
    return file == INVALID_HANDLE_VALUE ? NULL : file;
}
