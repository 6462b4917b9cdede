#include "base/module_file.h"

#include <string.h>
#include <wchar.h>

/* Wine marks its DLLs just after the DOS header. */
static const char wine_mark[] = "Wine builtin DLL";

static const struct {
    const WCHAR *name;
    enum module_maker maker;
} companies[] = {
    {L"Microsoft Corporation", MAKER_MICROSOFT},
    {L"DXVK", MAKER_DXVK},
};

/* Whether `text`, with its terminator, is at that index. */
static bool has_at(const WCHAR *data, size_t length, size_t index, const WCHAR *text)
{
    const size_t size = wcslen(text) + 1;

    return index + size <= length && !wmemcmp(data + index, text, size);
}

/* In a version resource a value follows its key, after padding. */
static enum module_maker company_of(const WCHAR *resource, size_t length)
{
    static const WCHAR key[] = L"CompanyName";
    size_t index = 0;

    while (index < length && !has_at(resource, length, index, key))
        index++;
    index += COUNT_OF(key);
    while (index < length && !resource[index])
        index++;
    for (size_t i = 0; i < COUNT_OF(companies); i++) {
        if (has_at(resource, length, index, companies[i].name))
            return companies[i].maker;
    }
    return MAKER_OTHER;
}

enum module_maker module_maker(const WCHAR *path)
{
    HANDLE file =
        CreateFileW(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_DELETE, NULL, OPEN_EXISTING, 0, NULL);
    char head[sizeof(IMAGE_DOS_HEADER) + sizeof(wine_mark)] = {0};
    DWORD size;

    if (file == INVALID_HANDLE_VALUE)
        return MAKER_NOBODY;
    ReadFile(file, head, sizeof(head), &size, NULL);
    CloseHandle(file);
    /* This comes first, since Wine's version resources name Microsoft. */
    if (!memcmp(head + sizeof(IMAGE_DOS_HEADER), wine_mark, sizeof(wine_mark)))
        return MAKER_WINE;

    HMODULE module = LoadLibraryExW(path, NULL, LOAD_LIBRARY_AS_DATAFILE);
    HRSRC found =
        module ? FindResourceA(module, MAKEINTRESOURCEA(VS_VERSION_INFO), (LPCSTR)RT_VERSION) : NULL;
    const WCHAR *resource = found ? LockResource(LoadResource(module, found)) : NULL;
    const enum module_maker maker =
        resource ? company_of(resource, SizeofResource(module, found) / sizeof(WCHAR)) : MAKER_OTHER;

    if (module)
        FreeLibrary(module);
    return maker;
}

bool module_path_append(WCHAR path[MODULE_PATH_SIZE], const WCHAR *tail)
{
    const size_t length = wcslen(path);
    const size_t size = wcslen(tail) + 1;

    if (length + size > MODULE_PATH_SIZE)
        return false;
    wmemcpy(path + length, tail, size);
    return true;
}

bool module_system_path(WCHAR path[MODULE_PATH_SIZE], const WCHAR *name)
{
    const UINT length = GetSystemDirectoryW(path, MODULE_PATH_SIZE);

    return length && length < MODULE_PATH_SIZE && module_path_append(path, L"\\") &&
           module_path_append(path, name);
}

bool module_find(WCHAR path[MODULE_PATH_SIZE], const WCHAR *name)
{
    HMODULE module = GetModuleHandleW(name);
    const DWORD length = module ? GetModuleFileNameW(module, path, MODULE_PATH_SIZE)
                                : SearchPathW(NULL, name, NULL, MODULE_PATH_SIZE, path, NULL);

    return length && length < MODULE_PATH_SIZE;
}

static HMODULE find_ours(DWORD flag)
{
    HMODULE module = NULL;

    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | flag, wine_mark, &module);
    return module;
}

bool module_is_ours(HMODULE module)
{
    return module == find_ours(GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT);
}

void module_pin_ours(void)
{
    find_ours(GET_MODULE_HANDLE_EX_FLAG_PIN);
}
