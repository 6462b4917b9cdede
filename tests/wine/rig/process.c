/* Child processes, and catching what this one prints. */
#include "internal.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHILD_VARIABLE "TEST_CHILD"
#define CHILD_PATIENCE_MS (6 * RIG_PATIENCE_MS)
#define MAX_VARIABLES 32
#define MAX_NAME 128
#define MAX_VALUE 4096

/* A file cannot fill up and block its writer, as a pipe can. */
static HANDLE create_scratch_file(void)
{
    SECURITY_ATTRIBUTES inherited = {sizeof(inherited), NULL, TRUE};
    WCHAR folder[MAX_PATH];
    WCHAR path[MAX_PATH];
    HANDLE file = INVALID_HANDLE_VALUE;

    if (GetTempPathW(MAX_PATH, folder) && GetTempFileNameW(folder, L"rig", 0, path))
        file = CreateFileW(path, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, &inherited,
                           CREATE_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, NULL);
    if (file == INVALID_HANDLE_VALUE)
        rig_fail("no temporary file could be made: error %lu", GetLastError());
    return file;
}

static char *read_and_close(HANDLE file)
{
    DWORD size = GetFileSize(file, NULL);
    char *text = calloc(1, (size_t)size + 1);

    SetFilePointer(file, 0, NULL, FILE_BEGIN);
    if (!text || !ReadFile(file, text, size, &size, NULL))
        rig_fail("the temporary file could not be read");
    CloseHandle(file);
    return text;
}

struct saved_variable {
    WCHAR name[MAX_NAME], value[MAX_VALUE];
    bool was_set;
};

/* `assignment` is UTF-8. */
static void set_variable(const char *assignment, struct saved_variable *saved)
{
    WCHAR text[MAX_NAME + MAX_VALUE];
    WCHAR *value;

    assert_true(MultiByteToWideChar(CP_UTF8, 0, assignment, -1, text, ARRAYSIZE(text)));
    value = wcschr(text, L'=');
    if (value)
        *value++ = 0;
    lstrcpynW(saved->name, text, MAX_NAME);
    saved->was_set = GetEnvironmentVariableW(text, saved->value, MAX_VALUE) != 0;
    SetEnvironmentVariableW(text, value);
}

static HANDLE start_process(const WCHAR *command, const char *const *variables, HANDLE output)
{
    static struct saved_variable saved[MAX_VARIABLES];
    STARTUPINFOW startup = {
        .cb = sizeof(startup), .dwFlags = STARTF_USESTDHANDLES, .hStdOutput = output, .hStdError = output};
    PROCESS_INFORMATION process = {0};
    WCHAR line[MAX_VALUE];
    size_t count = 0;

    lstrcpynW(line, command, ARRAYSIZE(line));
    for (; variables && variables[count]; count++) {
        assert_true(count < MAX_VARIABLES);
        set_variable(variables[count], &saved[count]);
    }
    if (CreateProcessW(NULL, line, NULL, NULL, TRUE, 0, NULL, NULL, &startup, &process))
        CloseHandle(process.hThread);
    while (count--)
        SetEnvironmentVariableW(saved[count].name, saved[count].was_set ? saved[count].value : NULL);
    return process.hProcess;
}

DWORD rig_run(const WCHAR *command, const char *const *variables, char **output)
{
    HANDLE file = create_scratch_file();
    HANDLE process = start_process(command, variables, file);
    ULONGLONG start = GetTickCount64();
    DWORD code = 0;
    char *text;

    if (!process)
        rig_fail("%ls could not be started", command);
    /* The child may send messages to our windows. */
    while (WaitForSingleObject(process, 10) == WAIT_TIMEOUT) {
        rig_pump();
        if (GetTickCount64() - start > CHILD_PATIENCE_MS)
            TerminateProcess(process, WAIT_TIMEOUT);
    }
    GetExitCodeProcess(process, &code);
    CloseHandle(process);

    text = read_and_close(file);
    if (output) {
        *output = text;
    } else {
        (void)fputs(text, stdout);
        (void)fflush(stdout);
        free(text);
    }
    return code;
}

bool rig_in_child_named(const char *test, const char *const *variables)
{
    const char *child = getenv(CHILD_VARIABLE);
    char filter[MAX_NAME + 16];
    char mark[MAX_NAME + 16];
    char verdict[MAX_NAME + 16];
    const char *all[MAX_VARIABLES + 1] = {filter, mark};
    char *output;
    DWORD code;
    bool passed;
    char missing[MAX_NAME] = "";

    if (child && !strcmp(child, test))
        return true;
    (void)snprintf(filter, sizeof(filter), "TEST_FILTER=%s", test);
    (void)snprintf(mark, sizeof(mark), CHILD_VARIABLE "=%s", test);
    for (size_t i = 0; variables[i] && i + 2 < MAX_VARIABLES; i++)
        all[i + 2] = variables[i];

    destroy_windows(); /* the fixture's would lie over the child's */
    code = rig_run(GetCommandLineW(), all, &output);
    /* A process that dies in a driver has an exit code of 0. */
    (void)snprintf(verdict, sizeof(verdict), "OK ] %s", test);
    passed = strstr(output, verdict) != NULL;
    if (strstr(output, MISSING_MARK))
        (void)sscanf(strstr(output, MISSING_MARK), MISSING_MARK "%127[^\r\n]", missing);
    /* The runner looks for the validation layers' messages, but must not count the case twice. */
    for (const char *line = strtok(output, "\r\n"); line; line = strtok(NULL, "\r\n")) {
        if (*line != '[' || !strncmp(line, "[  ERROR", 8) || !strncmp(line, "[   LINE", 8))
            print_message("    | %s\n", line);
    }
    free(output);
    if (code)
        rig_fail("%s failed in its child process, with code %#lx", test, code);
    skip_unless(!*missing, missing);
    if (!passed)
        rig_fail("the child process died, or has no test named %s", test);
    return false;
}

static struct {
    HANDLE file, standard_error;
    char *text;
} capture;

void rig_log_begin(void)
{
    (void)rig_log_end();
    capture.file = create_scratch_file();
    capture.standard_error = GetStdHandle(STD_ERROR_HANDLE);
    SetStdHandle(STD_ERROR_HANDLE, capture.file);
}

const char *rig_log_end(void)
{
    HANDLE file = capture.file;

    if (file) {
        SetStdHandle(STD_ERROR_HANDLE, capture.standard_error);
        capture.file = NULL;
        free(capture.text);
        capture.text = read_and_close(file);
    }
    return capture.text ? capture.text : "";
}
