/* Settings from real files, the log and the per-frame CSV file. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rig/rig.h"

#define MEGABYTE (1 << 20)

static char scratch[MEGABYTE + 1];

static void write_file(const WCHAR *path, const void *bytes, size_t size)
{
    FILE *file = _wfopen(path, L"wb");

    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    (void)fclose(file);
}

static char *read_file(const WCHAR *path)
{
    HANDLE file =
        CreateFileW(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
    DWORD size = 0;

    assert_true(ReadFile(file, scratch, MEGABYTE, &size, NULL));
    CloseHandle(file);
    scratch[size] = 0;
    return scratch;
}

static unsigned count_of(const char *text, const char *part)
{
    unsigned count = 0;

    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static unsigned count_files(void)
{
    WIN32_FIND_DATAW found;
    HANDLE search = FindFirstFileW(L"*", &found);
    unsigned count = 1;

    while (FindNextFileW(search, &found))
        count++;
    FindClose(search);
    return count;
}

/* The settings are read here, if this is the process's first use of DXGI. */
static DXGI_ADAPTER_DESC first_adapter(void)
{
    IDXGIFactory7 *factory = rig_factory_create();
    DXGI_ADAPTER_DESC desc;
    IDXGIAdapter *adapter;

    assert_ok(IDXGIFactory7_EnumAdapters(factory, 0, &adapter));
    assert_ok(IDXGIAdapter_GetDesc(adapter, &desc));
    assert_released(adapter);
    assert_released(factory);
    return desc;
}

static const char *log_of_refusals(unsigned count)
{
    rig_log_begin();
    IDXGIFactory7 *factory = rig_factory_create();
    while (count--)
        assert_hr(IDXGIFactory7_EnumAdapters(factory, 0, NULL), DXGI_ERROR_INVALID_CALL);
    assert_released(factory);
    return rig_log_end();
}

static void settings_come_from_files_and_variables(void **state)
{
    static const WCHAR ours[] =
        L"\ufeffcustomDeviceDesc = \"Gr\u00f6\u00dfe\"\r\nsyncInterval = 9\r\n"
        L"[DIAGNOSIS_test.exe]\r\ncustomVendorId = 1234\r\n[b.exe]\r\ncustomVendorId = 9999";
    static const char dxvks[] = "dxgi.customVendorId = 8888\ndxgi.customDeviceId = 5678\n";

    if (!rig_in_child("VKDXGI_MAX_SHARED_MEMORY=300"))
        return;
    /* Ours is beside the program, and DXVK's in the current folder. */
    write_file(L"vkdxgi.conf", ours, sizeof(ours) - sizeof(WCHAR));
    assert_true(CreateDirectoryW(L"elsewhere", NULL) && SetCurrentDirectoryW(L"elsewhere"));
    write_file(L"dxvk.conf", dxvks, strlen(dxvks));
    rig_log_begin();
    const DXGI_ADAPTER_DESC desc = first_adapter();
    const char *log = rig_log_end();
    assert_true(DeleteFileW(L"..\\vkdxgi.conf"));

    assert_int_equal(lstrcmpW(desc.Description, L"Gr\u00f6\u00dfe"), 0);
    assert_int_equal(desc.VendorId, 0x1234);
    assert_int_equal(desc.DeviceId, 0x5678);
    assert_int_equal(desc.SharedSystemMemory, 300 * MEGABYTE);
    assert_contains(log, "\\vkdxgi.conf:2: syncInterval cannot be \"9\"");
    assert_int_equal(count_of(log, "\n"), 1);
}

static void a_file_over_a_megabyte_is_refused(void **state)
{
    if (!rig_in_child("VKDXGI_CONFIG_FILE=trop gr\u00e0nd.conf", "DXVK_CONFIG_FILE=just.conf"))
        return;
    memset(scratch, '\n', sizeof(scratch));
    memcpy(scratch, "dxgi.customVendorId = 1111#", sizeof("dxgi.customVendorId = 1111#") - 1);
    write_file(L"just.conf", scratch, MEGABYTE);
    scratch[strcspn(scratch, "1")] = '2';
    write_file(L"trop gr\u00e0nd.conf", scratch, MEGABYTE + 1);
    rig_log_begin();
    assert_int_equal(first_adapter().VendorId, 0x1111);
    assert_contains(rig_log_end(), "trop gr\u00e0nd.conf: the file is over 1 MB");
}

static void by_default_a_correct_program_leaves_no_trace(void **state)
{
    struct rig *rig = *state;
    const unsigned files = count_files();

    rig_log_begin();
    rig->chain = rig_chain(rig->device, rig->window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
    rig_show(rig->device, rig->chain, RIG_TEAL);
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_window(rig->window, RIG_ORANGE);
    expect_pixel(rig->window, 16, 16, RIG_ORANGE); /* where the HUD would be */
    assert_null(strstr(rig_log_end(), "vkdxgi"));
    assert_int_equal(count_files(), files);
}

static void a_repeated_line_stops(void **state)
{
    const char *log = log_of_refusals(10000);

    assert_int_equal(count_of(log, "\n"), 3);
    assert_int_equal(count_of(log, "vkdxgi: warn: "), 3);
    assert_contains(log, "(0x887a0001) [no more like this are shown]\n");
}

static void the_level_error_hides_refusals(void **state)
{
    if (rig_in_child("VKDXGI_LOG_LEVEL=error"))
        assert_string_equal(log_of_refusals(1), "");
}

static void a_helpers_refusal_has_the_api_name(void **state)
{
    IDXGIFactory7 *factory = rig_factory_create();
    UINT size = 0;

    rig_log_begin();
    assert_hr(IDXGIFactory7_GetPrivateData(factory, NULL, &size, NULL), E_INVALIDARG);
    assert_contains(rig_log_end(), "vkdxgi: warn: IDXGIFactory::GetPrivateData: ");
    assert_released(factory);
}

static void trace_logs_each_call_with_arguments_and_result(void **state)
{
    IDXGIAdapter *adapter = NULL;

    if (!rig_in_child("VKDXGI_LOG_LEVEL=trace"))
        return;
    rig_log_begin();
    IDXGIFactory7 *factory = rig_factory_create();
    for (int i = 0; i < 100; i++)
        assert_hr(IDXGIFactory7_EnumAdapters(factory, 77, &adapter), DXGI_ERROR_NOT_FOUND);
    assert_released(factory);

    const char *log = rig_log_end();
    assert_contains(log, "vkdxgi: trace: CreateDXGIFactory2: thread ");
    assert_contains(log, ", flags 0, iid {a4966eed-76db-44da-84c1-ee9a7afb20a8}, ");
    assert_int_equal(count_of(log, "trace: IDXGIFactory::EnumAdapters: "), 100);
    assert_int_equal(count_of(log, ", index 77, "), 100);
    assert_int_equal(count_of(log, " -> 0x887a0002\n"), 100);
    assert_contains(log, "trace: IDXGIFactory::Release: ");
}

static void the_log_file_is_added_to(void **state)
{
    if (!rig_in_child("VKDXGI_LOG_LEVEL=Info", "VKDXGI_LOG_FILE=journal d'\u00e9t\u00e9.log"))
        return;
    write_file(L"journal d'\u00e9t\u00e9.log", "old\n", 4);

    const char *log = log_of_refusals(1);
    const char *file = read_file(L"journal d'\u00e9t\u00e9.log");
    assert_contains(log, "logLevel = info (VKDXGI_LOG_LEVEL)");
    assert_memory_equal(file, "old\n", 4);
    assert_string_equal(file + 4, log);
}

/* For a child, whose fixture would make its device before the test has written its files. */
static struct rig open_chain(int width)
{
    struct rig rig = {rig_device_create(), rig_window_create(width, RIG_HEIGHT), NULL};

    rig.chain = rig_chain(rig.device, rig.window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
    return rig;
}

static void files_that_cannot_be_written_are_named_once(void **state)
{
    if (!rig_in_child("VKDXGI_LOG_FILE=no\\such.log", "VKDXGI_FRAME_LOG=no\\such.csv"))
        return;
    rig_log_begin();
    const struct rig rig = open_chain(RIG_WIDTH);
    for (int i = 0; i < 3; i++)
        rig_show(rig.device, rig.chain, RIG_TEAL);
    expect_window(rig.window, RIG_TEAL);

    const char *log = rig_log_end();
    assert_int_equal(count_of(log, "no\\such.csv cannot be written"), 1);
    assert_int_equal(count_of(log, "no\\such.log cannot be written"), 1);
}

static void the_csv_has_a_row_for_each_frame(void **state)
{
    double previous = 0;
    char start[128];

    if (!rig_in_child("VKDXGI_FRAME_LOG=frames.csv", "VKDXGI_MAX_FRAME_RATE=20"))
        return;
    write_file(L"frames.csv", "an earlier run\n", 15);

    const struct rig rig = open_chain(RIG_WIDTH);
    for (UINT i = 0; i < 6; i++) {
        assert_ok(IDXGISwapChain4_Present(rig.chain, 0, DXGI_PRESENT_TEST));
        assert_ok(IDXGISwapChain4_Present(rig.chain, i % 2, 0));
    }
    /* A row waits for its frame to be shown. */
    for (int tries = 0; tries < 1000 && count_of(read_file(L"frames.csv"), "\n") < 7; tries++)
        Sleep(10);
    assert_string_equal(strtok(read_file(L"frames.csv"), "\n"),
                        "Application,ProcessID,SwapChainAddress,Runtime,SyncInterval,PresentFlags,Dropped,"
                        "TimeInSeconds,msInPresentAPI,msBetweenPresents,msUntilRenderComplete,"
                        "msUntilDisplayed,msBetweenDisplayChange,GPUTime,DisplayLatency");
    for (UINT i = 0; i < 6; i++) {
        const int length = snprintf(start, sizeof(start), "diagnosis_test.exe,%lu,0x%016llX,DXGI,%u,0,0,",
                                    GetCurrentProcessId(), (unsigned long long)(UINT_PTR)rig.chain, i % 2);
        char *row = strtok(NULL, "\n");

        assert_non_null(row);
        assert_contains(row, start);

        const double time = strtod(row + length, &row);
        const double inside = strtod(row + 1, &row);
        const double between = strtod(row + 1, &row);
        const double rendered = strtod(row + 1, &row);
        const double displayed = strtod(row + 1, &row);
        assert_true(inside > 0 && rendered > 0 && displayed >= rendered);
        assert_int_equal(count_of(row, ","), 3);
        assert_true(strtod(strrchr(row, ',') + 1, NULL) >= displayed);
        assert_float_equal(between, (time - previous) * 1000, 0.01);
        previous = time;
    }
    assert_null(strtok(NULL, "\n"));
    assert_true(previous > 0.15); /* the limiter's work */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(settings_come_from_files_and_variables),
        cmocka_unit_test(a_file_over_a_megabyte_is_refused),
        rig_test(by_default_a_correct_program_leaves_no_trace),
        cmocka_unit_test(a_repeated_line_stops),
        cmocka_unit_test(the_level_error_hides_refusals),
        cmocka_unit_test(a_helpers_refusal_has_the_api_name),
        cmocka_unit_test(trace_logs_each_call_with_arguments_and_result),
        cmocka_unit_test(the_log_file_is_added_to),
        cmocka_unit_test(files_that_cannot_be_written_are_named_once),
        cmocka_unit_test(the_csv_has_a_row_for_each_frame),
    };

    return rig_run_tests(tests);
}
