/* Which DLLs a program gets, and why it does not get those beside it. */
#include "info.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/module_file.h"
#include "base/wide.h"
#include "vkdxgi/layer.h"

#define NAME_SIZE 64

/* Wine marks its DLLs just after the DOS header. */
static const char wine_mark[] = "Wine builtin DLL";

const char *narrow(const WCHAR *text)
{
    static char *last;

    free(last);
    last = utf8_from_wide(text);
    return last ? last : "";
}

int file_bits(const WCHAR *path)
{
    HANDLE file = CreateFileW(path, GENERIC_READ, FILE_SHARE_ALL, NULL, OPEN_EXISTING, 0, NULL);
    IMAGE_DOS_HEADER dos = {0};
    IMAGE_NT_HEADERS32 nt = {0};
    DWORD size;

    if (file == INVALID_HANDLE_VALUE)
        return 0;
    if (ReadFile(file, &dos, sizeof(dos), &size, NULL) && dos.e_magic == IMAGE_DOS_SIGNATURE &&
        SetFilePointer(file, dos.e_lfanew, NULL, FILE_BEGIN) != INVALID_SET_FILE_POINTER)
        ReadFile(file, &nt, sizeof(nt), &size, NULL);
    CloseHandle(file);
    if (nt.Signature != IMAGE_NT_SIGNATURE)
        return 0;
    return nt.OptionalHeader.Magic == IMAGE_NT_OPTIONAL_HDR64_MAGIC ? 64 : 32;
}

/* Not with GetFileVersionInfo, which under Wine follows the overrides to another file. */
static void read_version_text(const WCHAR *path, const WCHAR *key, char text[NAME_SIZE])
{
    HMODULE file = LoadLibraryExW(path, NULL, LOAD_LIBRARY_AS_DATAFILE);
    HRSRC found = file ? FindResourceA(file, MAKEINTRESOURCEA(VS_VERSION_INFO), (LPCSTR)RT_VERSION) : NULL;
    const void *resource = found ? LockResource(LoadResource(file, found)) : NULL;
    const WORD *language;
    const WCHAR *value;
    WCHAR query[NAME_SIZE];
    UINT length;

    (void)snprintf(text, NAME_SIZE, "unknown");
    if (resource && VerQueryValueW(resource, L"\\VarFileInfo\\Translation", (void **)&language, &length) &&
        length >= 4) {
        (void)swprintf(query, NAME_SIZE, L"\\StringFileInfo\\%04x%04x\\%ls", language[0], language[1], key);
        if (VerQueryValueW(resource, query, (void **)&value, &length) && length)
            (void)snprintf(text, NAME_SIZE, "%s", narrow(value));
    }
    if (file)
        FreeLibrary(file);
}

struct dll {
    const char *name;
    enum cause cause;
    const char *override; /* with those of the DLLs that must come from the same maker */
};

/* The file that Windows would load: the one in the game's folder, or else the system's. */
struct dll_file {
    WCHAR path[PATH_SIZE];
    char maker[NAME_SIZE];
    bool exists, is_local;
};

/* Before the DLL is loaded: afterwards Wine would answer with the resources of what it loaded in its place.
 */
static void find_file(const WCHAR *name, struct dll_file *file)
{
    file->exists = file->is_local = GetFullPathNameW(name, PATH_SIZE, file->path, NULL) &&
                                    GetFileAttributesW(file->path) != INVALID_FILE_ATTRIBUTES;
    if (!file->exists)
        file->exists =
            module_system_path(file->path, name) && GetFileAttributesW(file->path) != INVALID_FILE_ATTRIBUTES;
    if (file->exists && module_maker(file->path) == MAKER_WINE)
        (void)snprintf(file->maker, NAME_SIZE, "Wine");
    else if (file->exists)
        read_version_text(file->path, L"ProductName", file->maker);
}

static void advise_override(const struct dll *dll, const struct dll_file *file)
{
    const char *place = file->is_local ? "beside the game" : "in the system folder";

    if (dll->cause == CAUSE_DXGI_DLL)
        report_problem(dll->cause,
                       "Wine passes over the dxgi.dll (%s) %s, since nothing overrides it. Run "
                       "\"vkdxgi install GAME.exe\", or set WINEDLLOVERRIDES=dxgi=n,b. The installer's "
                       "override is for the game alone, so give this tool the game's path.",
                       file->maker, place);
    else if (!file->is_local || !strcmp(file->maker, "DXVK"))
        report_problem(dll->cause,
                       "Wine passes over the %s.dll (%s) %s, since nothing overrides it, and uses its own. "
                       "Add %s=n,b to WINEDLLOVERRIDES.",
                       dll->name, file->maker, place, dll->override);
    else /* perhaps a mod that was switched off on purpose */
        report_note("Wine passes over the %s.dll (%s) %s. To use it, add %s=n,b to WINEDLLOVERRIDES.",
                    dll->name, file->maker, place, dll->name);
}

/* Says why the program did not get that file, if it did not. */
static void explain(const struct dll *dll, const struct dll_file *file, bool got_wines)
{
    const int bits = file_bits(file->path);
    /* An override would only bring in another DXGI that is not ours. */
    const bool unwanted = dll->cause == CAUSE_DXGI_DLL && !strcmp(file->maker, "DXVK");

    if (!bits)
        report_problem(dll->cause, "%s is damaged: it is not a DLL. Install it again.", narrow(file->path));
    else if (bits != BITS)
        report_problem(dll->cause, "%s is a %d-bit DLL, but the game is %d-bit. Take the one from x%d/.",
                       narrow(file->path), bits, BITS, BITS);
    else if (got_wines && strcmp(file->maker, "Wine") != 0 && !unwanted)
        advise_override(dll, file);
}

/* A mod passes on the interfaces that it does not know. */
static bool mod_loads_ours(void)
{
    IDXGIFactory2 *factory = factory_open();
    IDXGIAdapter *adapter;
    void *ours;

    return factory && SUCCEEDED(IDXGIFactory2_EnumAdapters(factory, 0, &adapter)) &&
           SUCCEEDED(IDXGIAdapter_QueryInterface(adapter, &IID_IVkDxgiAdapter, &ours));
}

/* It comes after explain, whose problem is the more exact and so is the one that is shown. */
static void judge_dxgi(const char *maker)
{
    const bool is_mod = maker && strcmp(maker, "Wine") != 0 && strcmp(maker, "DXVK") != 0;

    if (maker && !strcmp(maker, "vkdxgi"))
        return;
    if (is_mod && mod_loads_ours())
        report_note("The game's dxgi.dll is a mod (%s), which loads vkdxgi behind it.", maker);
    else
        report_problem(CAUSE_DXGI_DLL,
                       "The game's dxgi.dll is not vkdxgi's (it is: %s). Run \"vkdxgi install GAME.exe\".",
                       maker ? maker : "missing or disabled");
}

static void show_module(const struct dll *dll)
{
    WCHAR name[NAME_SIZE] = L"";
    WCHAR path[PATH_SIZE] = L"";
    char maker[NAME_SIZE] = "Wine";
    char text[NAME_SIZE];
    struct dll_file file;

    (void)snprintf(text, sizeof(text), "loading %s.dll", dll->name);
    report_step(text);
    MultiByteToWideChar(CP_UTF8, 0, text + strlen("loading "), -1, name, NAME_SIZE);
    find_file(name, &file);

    HMODULE module = LoadLibraryW(name);
    const DWORD error = GetLastError();
    const bool is_wines =
        module && !memcmp((char *)module + sizeof(IMAGE_DOS_HEADER), wine_mark, sizeof(wine_mark));

    if (file.exists)
        explain(dll, &file, is_wines);
    report_object(dll->name);
    report_flag("loaded", module != NULL);
    if (module) {
        /* Wine gives its own DLL the path of the file that it stands in for. */
        GetModuleFileNameW(module, path, PATH_SIZE);
        if (!is_wines)
            read_version_text(path, L"ProductName", maker);
        read_version_text(path, L"ProductVersion", text);
        report_text("maker", "%s", maker);
        report_text("path", "%s", is_wines ? "built into Wine" : narrow(path));
        if (!is_wines)
            report_text("version", "%s", text);
    } else {
        report_number("error", error);
    }
    report_end();
    if (dll->cause == CAUSE_DXGI_DLL)
        judge_dxgi(module ? maker : NULL);
}

void probe_modules(void)
{
    static const struct dll dlls[] = {{"dxgi", CAUSE_DXGI_DLL, "dxgi"},
                                      {"d3d10core", CAUSE_D3D11_DLLS, "d3d10core,d3d11"},
                                      {"d3d11", CAUSE_D3D11_DLLS, "d3d10core,d3d11"},
                                      {"d3d12", CAUSE_D3D12_DLLS, "d3d12,d3d12core"}};

    for (size_t i = 0; i < COUNT_OF(dlls); i++)
        show_module(&dlls[i]);
}
