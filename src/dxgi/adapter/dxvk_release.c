/* DXVK's version resource imitates Windows', and the adapters are listed before there is a device to ask. So
 * the release is told from the texts with which it logs that it skips a GPU. */
#include "dxgi/adapter/dxvk_release.h"

#include <stdatomic.h>
#include <string.h>

#include "base/module_file.h"
#include "base/wide.h"

static const struct {
    const char *text;
    enum dxvk_release release;
} marks[] = {
    {"storageBuffer8BitAccess", DXVK_3},
    {"Device does not support required feature", DXVK_2_7},
    {"Skipping Vulkan 1.0 adapter", DXVK_1},
};

static bool contains(const char *bytes, size_t size, const char *text)
{
    const size_t length = strlen(text);

    for (size_t at = 0; at + length <= size; at++) {
        if (bytes[at] == *text && !memcmp(bytes + at, text, length))
            return true;
    }
    return false;
}

static enum dxvk_release release_in(const char *bytes, size_t size)
{
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (contains(bytes, size, marks[i].text))
            return marks[i].release;
    }
    return DXVK_2_0;
}

static enum dxvk_release read_release(void)
{
    WCHAR path[MODULE_PATH_SIZE];

    if (!module_find(path, L"d3d11.dll") || module_maker(path) != MAKER_DXVK)
        return DXVK_NONE;

    HANDLE file = CreateFileW(path, GENERIC_READ, FILE_SHARE_ALL, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return DXVK_NONE;

    HANDLE mapping = CreateFileMappingW(file, NULL, PAGE_READONLY, 0, 0, NULL);
    const char *bytes = mapping ? MapViewOfFile(mapping, FILE_MAP_READ, 0, 0, 0) : NULL;
    const enum dxvk_release release = bytes ? release_in(bytes, GetFileSize(file, NULL)) : DXVK_NONE;

    if (bytes)
        UnmapViewOfFile(bytes);
    if (mapping)
        CloseHandle(mapping);
    CloseHandle(file);
    return release;
}

enum dxvk_release dxvk_release_in_use(void)
{
    static atomic_int known = -1;

    if (known < 0)
        known = (int)read_release();
    return (enum dxvk_release)known;
}
