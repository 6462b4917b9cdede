/* Variables and files, as Windows gives them. */
#include "settings/resolve.h"

#include <stdlib.h>
#include <string.h>

#include "base/wide.h"

static char *variable(const char *name)
{
    WCHAR wide_name[SETTING_NAME_SIZE];

    if (!MultiByteToWideChar(CP_UTF8, 0, name, -1, wide_name, COUNT_OF(wide_name)))
        return NULL;

    const DWORD size = GetEnvironmentVariableW(wide_name, NULL, 0);
    WCHAR *wide = size > 1 ? calloc(size, sizeof(WCHAR)) : NULL;
    char *value = wide && GetEnvironmentVariableW(wide_name, wide, size) < size ? utf8_from_wide(wide) : NULL;

    free(wide);
    return value;
}

static enum file_status read_open_file(HANDLE file, uint8_t **bytes, size_t *size)
{
    LARGE_INTEGER length;
    DWORD count = 0;

    if (!GetFileSizeEx(file, &length))
        return FILE_UNREADABLE;
    if (length.QuadPart > MAX_SETTINGS_FILE)
        return FILE_TOO_LARGE;
    *bytes = malloc(length.LowPart + 1);
    if (!*bytes || (length.LowPart && !ReadFile(file, *bytes, length.LowPart, &count, NULL)))
        return FILE_UNREADABLE;
    *size = count;
    return FILE_READ;
}

static enum file_status read_file(const char *path, uint8_t **bytes, size_t *size)
{
    HANDLE file = file_open(path, GENERIC_READ, FILE_SHARE_ALL, OPEN_EXISTING);

    if (!file) {
        const DWORD error = GetLastError();

        return error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND ? FILE_MISSING
                                                                              : FILE_UNREADABLE;
    }

    const enum file_status status = read_open_file(file, bytes, size);
    CloseHandle(file);
    return status;
}

static char *full_path(const char *path)
{
    if (*path == '/' || *path == '~')
        return _strdup(path);

    WCHAR *wide = wide_from_utf8(path);
    const DWORD size = wide ? GetFullPathNameW(wide, 0, NULL, NULL) : 0;
    WCHAR *full = size ? calloc(size, sizeof(WCHAR)) : NULL;
    char *result = full && GetFullPathNameW(wide, size, full, NULL) < size ? utf8_from_wide(full) : NULL;

    free(full);
    free(wide);
    return result;
}

static bool is_loaded(const char *dll)
{
    return GetModuleHandleA(dll) != NULL;
}

static uint64_t version_of(const char *dll)
{
    HMODULE module = NULL;
    uint64_t version = 0;

    if (!GetModuleHandleExA(0, dll, &module))
        return 0;

    /* The fixed part follows three words and the key VS_VERSION_INFO, aligned to four bytes. */
    const size_t offset = 40;
    HRSRC found = FindResourceA(module, MAKEINTRESOURCEA(VS_VERSION_INFO), (LPCSTR)RT_VERSION);
    const char *resource = found ? LockResource(LoadResource(module, found)) : NULL;
    VS_FIXEDFILEINFO info = {0};

    if (resource && SizeofResource(module, found) >= offset + sizeof(info))
        memcpy(&info, resource + offset, sizeof(info));
    if (info.dwSignature == (DWORD)VS_FFI_SIGNATURE)
        version = (uint64_t)info.dwProductVersionMS << 32 | info.dwProductVersionLS;
    FreeLibrary(module);
    return version;
}

const struct settings_host settings_windows_host = {variable, read_file, full_path, is_loaded, version_of};
