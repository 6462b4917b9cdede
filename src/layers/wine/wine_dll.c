/* We load a copy of Wine's DLL under another name. The override `dxgi=n` forbids the original, and a second
 * module named dxgi.dll could be given to whatever asks for that name next. */
#include "layers/wine/wine_dll.h"

#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/hash.h"
#include "base/log.h"
#include "base/module_file.h"

#ifdef _WIN64
#define IN_WINE_FOLDER L"\\x86_64-windows\\dxgi.dll"
#else
#define IN_WINE_FOLDER L"\\i386-windows\\dxgi.dll"
#endif

#define MAX_FILE_SIZE (64 << 20) /* an unstripped build has a few MB */
#define MAX_WINE_FOLDERS 16

struct contents {
    BYTE *data; /* NULL if the file cannot be read */
    DWORD size;
};

static struct contents read_file(const WCHAR *path)
{
    HANDLE file =
        CreateFileW(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_DELETE, NULL, OPEN_EXISTING, 0, NULL);
    struct contents contents = {0};

    if (file == INVALID_HANDLE_VALUE)
        return contents;

    const DWORD size = GetFileSize(file, NULL);
    contents.data = size && size <= MAX_FILE_SIZE ? malloc(size) : NULL;
    if (contents.data &&
        (!ReadFile(file, contents.data, size, &contents.size, NULL) || contents.size != size)) {
        free(contents.data);
        contents.data = NULL;
    }
    CloseHandle(file);
    return contents;
}

static bool file_holds(const WCHAR *path, const struct contents *wanted)
{
    const struct contents found = read_file(path);
    const bool same =
        found.data && found.size == wanted->size && !memcmp(found.data, wanted->data, found.size);

    free(found.data);
    return same;
}

/* Another process may be doing the same, so the file is renamed into place once it is complete. */
static void write_file(const WCHAR *folder, const WCHAR *path, const struct contents *contents)
{
    WCHAR draft[MAX_PATH];
    DWORD size = 0;

    if (!GetTempFileNameW(folder, L"vkd", 0, draft))
        return;

    HANDLE file = CreateFileW(draft, GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0, NULL);
    if (file != INVALID_HANDLE_VALUE) {
        WriteFile(file, contents->data, contents->size, &size, NULL);
        CloseHandle(file);
    }
    if (size != contents->size || !MoveFileExW(draft, path, MOVEFILE_REPLACE_EXISTING))
        DeleteFileW(draft);
}

static bool make_copy(const WCHAR *original, WCHAR copy[MODULE_PATH_SIZE])
{
    const struct contents contents = read_file(original);
    WCHAR folder[MAX_PATH];
    const DWORD length = GetTempPathW(MAX_PATH, folder);
    bool made = false;

    if (contents.data && length && length < MAX_PATH) {
        /* Each build of Wine gets a copy of its own. */
        const uint64_t hash = hash_bytes(HASH_START, contents.data, contents.size);
        WCHAR number[17];

        wcscpy(copy, folder);
        module_path_append(copy, L"vkdxgi-wine-");
        module_path_append(copy, _ui64tow(hash, number, 16));
        module_path_append(copy, L".dll");
        made = file_holds(copy, &contents);
        if (!made) {
            write_file(folder, copy, &contents);
            made = file_holds(copy, &contents);
        }
    }
    free(contents.data);
    return made;
}

static HMODULE load(const WCHAR *original)
{
    WCHAR copy[MODULE_PATH_SIZE];

    if (module_maker(original) != MAKER_WINE)
        return NULL;

    HMODULE module = make_copy(original, copy) ? LoadLibraryW(copy) : NULL;
    if (!module) {
        log_warn("no copy of %ls can be loaded from the temporary folder; trying the original", original);
        module = LoadLibraryW(original);
    }
    if (module)
        log_info("using Wine's own DLL, %ls", original);
    return module;
}

/* Wine names its folders in variables, as NT paths. */
static HMODULE load_from_variable(const WCHAR *variable, const WCHAR *tail)
{
    WCHAR path[MODULE_PATH_SIZE];
    const DWORD length = GetEnvironmentVariableW(variable, path, MODULE_PATH_SIZE);

    if (!length || length >= MODULE_PATH_SIZE || !module_path_append(path, tail))
        return NULL;
    if (!wcsncmp(path, L"\\??\\", 4))
        path[1] = L'\\';
    return load(path);
}

/* The system folder may hold our DLL or DXVK's. Wine's installation always has its own. */
static HMODULE find(void)
{
    WCHAR path[MODULE_PATH_SIZE];
    HMODULE module = module_system_path(path, L"dxgi.dll") ? load(path) : NULL;

    if (!module)
        module = load_from_variable(L"WINEBUILDDIR", L"\\dlls\\dxgi" IN_WINE_FOLDER);
    for (int i = 0; i < MAX_WINE_FOLDERS && !module; i++) {
        WCHAR variable[16] = L"WINEDLLDIR";

        _itow(i, variable + wcslen(variable), 10);
        module = load_from_variable(variable, IN_WINE_FOLDER);
    }
    return module;
}

HMODULE wine_dll(void)
{
    static void *loaded;

    /* No lock: one held across LoadLibrary could deadlock with the loader lock.
     * Racing threads get one module. */
    HMODULE module = InterlockedCompareExchangePointer(&loaded, NULL, NULL);
    if (!module) {
        module = find();
        if (module)
            InterlockedExchangePointer(&loaded, module);
    }
    if (!module) {
        log_error(
            "Wine's d3d11 needs Wine's own dxgi.dll, which cannot be loaded from the system folder or from "
            "Wine's installation. Move vkdxgi beside the program, run 'wineboot -u' to restore the system "
            "folder, and see that TEMP is writable; or use DXVK's d3d11.dll");
    }
    return module;
}
