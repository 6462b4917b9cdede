/* Running a probe, and adding what it says to the report. */
#include "info.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/wide.h"

#define PATIENCE_MS 90000
#define MAX_OUTPUT (1 << 20)
#define MAX_LOG_LINES 12

static WCHAR scratch[MAX_PATH + 32];
static WCHAR copy[COUNT_OF(scratch) + PATH_SIZE];
static WCHAR config[PATH_SIZE + 16];

bool child_prepare(const WCHAR *program)
{
    const WCHAR *name = wcsrchr(program, '\\') + 1;
    WCHAR folder[PATH_SIZE];
    WCHAR self[PATH_SIZE];

    lstrcpynW(folder, program, (int)(name - program) + 1);
    (void)swprintf(config, COUNT_OF(config), L"%lsvkdxgi.conf", folder);

    const DWORD length = GetTempPathW(MAX_PATH, scratch);
    if (!length || length >= MAX_PATH || !GetModuleFileNameW(NULL, self, PATH_SIZE))
        return false;
    (void)swprintf(scratch + length, COUNT_OF(scratch) - length, L"vkdxgi-info-%lu", GetCurrentProcessId());
    (void)swprintf(copy, COUNT_OF(copy), L"%ls\\%ls", scratch, name);
    CreateDirectoryW(scratch, NULL);
    return CopyFileW(self, copy, FALSE) && SetFileAttributesW(copy, FILE_ATTRIBUTE_NORMAL) &&
           SetCurrentDirectoryW(folder);
}

void child_clean_up(void)
{
    DeleteFileW(copy);
    RemoveDirectoryW(scratch);
}

/* A probe has the game's settings, but logs its presenter, keeps its small window bare, and writes to none of
 * the game's files. */
static void set_variables(void)
{
    static const char *const variables[][2] = {
        {"VKDXGI_LOG_LEVEL", "info"},     {"VKDXGI_LOG_FILE", "default"},  {"VKDXGI_FRAME_LOG", "default"},
        {"VKDXGI_HUD", "false"},          {"DXVK_LOG_PATH", "none"},       {"DXVK_STATE_CACHE", "0"},
        {"VKD3D_SHADER_CACHE_PATH", "0"}, {"VKDXGI_DISPLAY_MODE", "auto"}, {"DXVK_SHADER_CACHE", "0"}};

    for (size_t i = 0; i < COUNT_OF(variables); i++)
        SetEnvironmentVariableA(variables[i][0], variables[i][1]);
    if (GetEnvironmentVariableW(L"VKDXGI_CONFIG_FILE", NULL, 0) <= 1 &&
        GetFileAttributesW(config) != INVALID_FILE_ATTRIBUTES)
        SetEnvironmentVariableW(L"VKDXGI_CONFIG_FILE", config);
}

/* Outside the scratch folder, as Wine's services may inherit it and outlive us. */
static HANDLE open_output(void)
{
    SECURITY_ATTRIBUTES inherited = {sizeof(inherited), NULL, TRUE};
    WCHAR folder[MAX_PATH] = L"";
    WCHAR path[MAX_PATH] = L"";

    GetTempPathW(MAX_PATH, folder);
    GetTempFileNameW(folder, L"dxg", 0, path);
    return CreateFileW(path, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_ALL, &inherited, CREATE_ALWAYS,
                       FILE_FLAG_DELETE_ON_CLOSE, NULL);
}

/* The text lasts until the next call. */
static char *read_and_close(HANDLE file)
{
    static char text[MAX_OUTPUT + 1];
    DWORD size = 0;

    SetFilePointer(file, 0, NULL, FILE_BEGIN);
    ReadFile(file, text, MAX_OUTPUT, &size, NULL);
    CloseHandle(file);
    text[size] = 0;
    return text;
}

/* Gives the exit code, which is WAIT_TIMEOUT after a hang. */
static DWORD run(const char *probe, HANDLE record, HANDLE log)
{
    STARTUPINFOW startup = {
        .cb = sizeof(startup), .dwFlags = STARTF_USESTDHANDLES, .hStdOutput = record, .hStdError = log};
    PROCESS_INFORMATION process;
    WCHAR command[64] = L"vkdxgi-info --probe ";
    DWORD code = 0;

    MultiByteToWideChar(CP_UTF8, 0, probe, -1, command + wcslen(command), 16);
    if (!CreateProcessW(copy, command, NULL, NULL, TRUE, 0, NULL, NULL, &startup, &process))
        return GetLastError();
    if (WaitForSingleObject(process.hProcess, PATIENCE_MS) == WAIT_TIMEOUT) {
        TerminateProcess(process.hProcess, WAIT_TIMEOUT);
        WaitForSingleObject(process.hProcess, PATIENCE_MS);
    }
    GetExitCodeProcess(process.hProcess, &code);
    CloseHandle(process.hProcess);
    CloseHandle(process.hThread);
    return code;
}

/* Shows DXVK's and Wine's errors, and our own lines except those on settings, which have their own section.
 */
static void show_log(char *log)
{
    unsigned count = 0;

    for (char *line = strtok(log, "\r\n"); line && count < MAX_LOG_LINES; line = strtok(NULL, "\r\n")) {
        if (!strncmp(line, "vkdxgi: ", 8) ? strstr(line, ": settings: ") != NULL
                                          : !strstr(line, "err:") && strncmp(line, "wine: ", 6) != 0)
            continue;
        if (!count++)
            report_list("log");
        report_text(NULL, "%s", line);
    }
    if (count)
        report_end();
}

void child_run(const char *probe, enum cause cause)
{
    HANDLE record = open_output();
    HANDLE log = open_output();

    set_variables();
    const DWORD code = run(probe, record, log);
    const char *step = report_replay(read_and_close(record));

    if (strcmp(step, LAST_STEP) != 0) {
        report_text("died", "%s, with code %#lx, while %s", code == WAIT_TIMEOUT ? "hung" : "crashed", code,
                    step);
        report_problem(cause, "The %s check %s while %s. %s", probe,
                       code == WAIT_TIMEOUT ? "hung" : "crashed", step,
                       cause == CAUSE_DRIVER
                           ? "Update the GPU's Vulkan driver, and take out any Vulkan layer or overlay."
                           : "See under modules that the Direct3D DLLs are not a mix of DXVK's and Wine's. "
                             "If they are right, take out any mod or overlay, then update the GPU's driver.");
    }
    show_log(read_and_close(log));
}
