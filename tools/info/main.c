#include "info.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "settings/resolve.h"
#include "base/wide.h"

#define JSON_FORMAT 1

static const char usage[] =
    "Usage: vkdxgi-info.exe [--json] [--output FILE] [GAME.exe]\n"
    "Shows the DLLs, settings, adapters and monitors that the game would get, and tries each Direct3D.\n"
    "The game is not started. Without one, it shows what a game in this tool's folder would get.\n"
    "The exit code is 1 if a problem was found, and 2 if the tool could not look.\n";

static const struct {
    const char *name;
    void (*run)(void);
    enum cause cause; /* of a crash or a hang in it */
} probes[] = {{"modules", probe_modules, CAUSE_LOADING},
              {"dxgi", probe_adapters, CAUSE_DRIVER},
              {"d3d10", probe_d3d10, CAUSE_D3D10_TRIAL},
              {"d3d11", probe_d3d11, CAUSE_D3D11_TRIAL},
              {"d3d12", probe_d3d12, CAUSE_D3D12_TRIAL}};

static LONG WINAPI end_quietly(EXCEPTION_POINTERS *exception)
{
    TerminateProcess(GetCurrentProcess(), exception->ExceptionRecord->ExceptionCode);
    return EXCEPTION_EXECUTE_HANDLER;
}

static int run_probe(const WCHAR *name)
{
    WCHAR folder[PATH_SIZE];

    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    SetUnhandledExceptionFilter(end_quietly);
    GetCurrentDirectoryW(PATH_SIZE, folder);
    SetDllDirectoryW(folder);
    report_begin(REPORT_RECORD);
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        if (!strcmp(narrow(name), probes[i].name))
            probes[i].run();
    }
    report_step(LAST_STEP);
    return !TerminateProcess(GetCurrentProcess(), 0); /* so that no DLL's shutdown can crash or hang */
}

static void show_system(const WCHAR *program)
{
    typedef const char *CDECL version_function(void);
    version_function *wine = IMPORT(version_function *, GetModuleHandleW(L"ntdll.dll"), "wine_get_version");

    report_text("version", VKDXGI_VERSION);
    report_text("system", "%s%s", wine ? "Wine " : "Windows", wine ? wine() : "");
    report_text("program", "%s", narrow(program));
    report_number("bits", BITS);
}

static void show_settings(const WCHAR *program, bool all)
{
    static struct resolver resolver = {.host = &settings_windows_host};
    const struct settings_report *found = &resolver.report;
    char value[SETTING_TEXT_SIZE];

    resolver.program = narrow(program);
    settings_resolve(&resolver);
    report_object("settings");
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        const char *source = found->origins[i].source;

        setting_format(&setting_table[i], &found->values, value);
        if (all) {
            report_object(setting_table[i].key);
            report_text("value", "%s", value);
            report_text("source", "%s", *source ? source : "default");
            report_end();
        } else if (*source) {
            report_text(setting_table[i].key, "%s (%s)", value, source);
        }
    }
    report_end();
    for (size_t i = 0; i < MIN(found->notes.count, MAX_SETTING_PROBLEMS); i++)
        report_note("%s", found->notes.texts[i]);
    for (size_t i = 0; i < MIN(found->problems.count, MAX_SETTING_PROBLEMS); i++)
        report_problem(CAUSE_SETTING, "%s", found->problems.texts[i]);
    if (found->problems.count > MAX_SETTING_PROBLEMS)
        report_problem(CAUSE_SETTING, "%u more lines of settings are wrong.",
                       (unsigned)(found->problems.count - MAX_SETTING_PROBLEMS));
}

static bool find_program(const WCHAR *game, WCHAR program[PATH_SIZE])
{
    const DWORD length = game ? GetFullPathNameW(game, PATH_SIZE, program, NULL)
                              : GetModuleFileNameW(NULL, program, PATH_SIZE);
    const int bits = length && length < PATH_SIZE ? file_bits(program) : 0;

    if (!bits)
        (void)fprintf(stderr, "%s is missing, or is not a Windows program.\n", narrow(game ? game : program));
    else if (bits != BITS)
        (void)fprintf(stderr, "That is a %d-bit program: use the vkdxgi-info.exe in x%d/.\n", bits, bits);
    return bits == BITS;
}

static int diagnose(const WCHAR *game, bool json)
{
    WCHAR program[PATH_SIZE] = L"";

    if (!find_program(game, program))
        return 2;
    if (!child_prepare(program)) {
        (void)fprintf(stderr, "The game's folder or the temporary one cannot be used: error %lu.\n",
                      GetLastError());
        child_clean_up();
        return 2;
    }
    report_begin(json ? REPORT_JSON : REPORT_TEXT);
    if (json)
        report_number("format", JSON_FORMAT);
    show_system(program);
    show_settings(program, json);
    for (size_t i = 0; i < COUNT_OF(probes); i++) {
        report_object(probes[i].name);
        child_run(probes[i].name, probes[i].cause);
        report_end();
    }
    child_clean_up();
    return report_finish() != 0;
}

int wmain(int count, WCHAR **words);

int wmain(int count, WCHAR **words)
{
    const WCHAR *game = NULL;
    bool json = false;

    if (count == 3 && !wcscmp(words[1], L"--probe"))
        return run_probe(words[2]);
    SetConsoleOutputCP(CP_UTF8);
    for (int i = 1; i < count; i++) {
        const bool help =
            !wcscmp(words[i], L"--help") || !wcscmp(words[i], L"-h") || !wcscmp(words[i], L"/?");

        if (!wcscmp(words[i], L"--json")) {
            json = true;
        } else if (!wcscmp(words[i], L"--output") && i + 1 < count) {
            if (!_wfreopen(words[++i], L"w", stdout)) {
                (void)fprintf(stderr, "%s cannot be written.\n", narrow(words[i]));
                return 2;
            }
        } else if (help || game || words[i][0] == '-') {
            (void)fputs(usage, help ? stdout : stderr);
            return help ? 0 : 2;
        } else {
            game = words[i];
        }
    }
    return diagnose(game, json);
}
