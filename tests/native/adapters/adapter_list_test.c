#include "support/test.h"

#include <string.h>

#include "dxgi/adapter/list.h"

#define MIB (UINT64_C(1) << 20)
#define GIB (UINT64_C(1) << 30)
#define DEFAULTS .vendor_id = -1, .device_id = -1

/* A test names each GPU by its first letter, and each monitor by the letter of the GPU that drives it. */
static const struct gpu catalogue[] = {
    {"AMD Radeon",
     GPU_DISCRETE,
     0x1002,
     0x744c,
     {0xa1, 0xb2},
     {1},
     {'A', 0},
     8 * GIB,
     16 * GIB,
     DXVK_3,
     false},
    {"Nvidia GeForce", GPU_DISCRETE, 0x10de, 0x2684, {0xc3}, {2}, {'N', 0}, 6 * GIB, 15 * GIB, DXVK_1, false},
    {"Intel Graphics", GPU_INTEGRATED, 0x8086, 0x9a49, {0xd4}, {3}, {'I', 0}, 11 * GIB, 0, DXVK_2_7, false},
    {"External Radeon",
     GPU_EXTERNAL,
     0x1002,
     0x73bf,
     {0xe5},
     {4},
     {'E', 0},
     15 * GIB,
     15 * GIB,
     DXVK_3,
     false},
    {"Virtio", GPU_OTHER, 0x1af4, 0x1050, {0xf6}, {5}, {'V', 0}, 0, 0, DXVK_NONE, false},
    {"llvmpipe", GPU_CPU, 0x10005, 0, {0x07}, {6}, {'l', 0}, 2 * GIB, 0, DXVK_3, false},
};

static struct gpu gpus[MAX_GPUS];
static struct monitor monitors[MAX_MONITORS];
static struct machine machine;
static struct settings options;
static struct adapter_list list;

static void rebuild(void)
{
    memset(&list, 0xcc, sizeof(list));
    adapter_list_build(&list, &machine, &options);
}

static void build(const char *gpu_letters, const char *monitor_letters)
{
    machine = (struct machine){
        gpus, strlen(gpu_letters), monitors, strlen(monitor_letters), 32 * GIB, false, DXVK_NONE};
    for (size_t i = 0; i < machine.gpu_count; i++) {
        for (size_t j = 0; j < COUNT_OF(catalogue); j++) {
            if (catalogue[j].name[0] == gpu_letters[i])
                gpus[i] = catalogue[j];
        }
    }
    for (size_t i = 0; i < machine.monitor_count; i++)
        monitors[i] = (struct monitor){.luid = {monitor_letters[i] == '0' ? 0 : monitor_letters[i], 0}};
    rebuild();
}

/* Basic Render is M. */
static const char *order(DXGI_GPU_PREFERENCE preference)
{
    static char letters[MAX_ADAPTERS + 1];
    size_t count = 0;

    for (const struct adapter_info *adapter; (adapter = adapter_list_at(&list, preference, count));)
        letters[count++] = adapter->name[0];
    letters[count] = 0;
    return letters;
}

static int reset(void **state)
{
    options = (struct settings){DEFAULTS};
    return 0;
}

static void orders_and_outputs(void **state)
{
    static const struct {
        const char *gpus, *monitors, *choice, *plain, *low, *high;
        uint32_t outputs[3];
    } rows[] = {
        {"AI", "I", "", "AIM", "IAM", "AIM", {1}},
        {"AI", "AI", "", "AIM", "IAM", "AIM", {3}},
        {"AN", "NA", "", "NAM", "NAM", "NAM", {1, 2}},
        {"VI", "V", "", "VIM", "IVM", "IVM", {1}},
        {"IA", "A", "", "AIM", "IAM", "AIM", {1}},
        {"ANI", "INI", "", "NIAM", "INAM", "NAIM", {7}},
        {"lVIAE", "V", "", "EVAIM", "IAEVM", "EAIVM", {1}},
        {"IA", "??", "", "AIM", "IAM", "AIM", {3}},
        {"IA", "0I", "", "AIM", "IAM", "AIM", {3}},
        {"IA", "I?", "", "AIM", "IAM", "AIM", {3}},
        {"IA", "", "", "AIM", "IAM", "AIM", {0}},
        {"lA", "l", "", "AM", "AM", "AM", {1}},
        {"l", "??", "", "lM", "lM", "lM", {3}},
        {"", "??", "", "MM", "MM", "MM", {3}},
        {"ANI", "IA", "geFORCE", "NAIM", "NIAM", "NAIM", {1, 2}},
        {"AI", "AI", "intel", "IAM", "IAM", "IAM", {3}},
        {"AI", "I", "Intel Graphics", "IAM", "IAM", "IAM", {1}},
        {"AI", "I", "Voodoo", "AIM", "IAM", "AIM", {1}},
        {"AI", "A", "Integrated", "IAM", "IAM", "IAM", {1}},
        {"IE", "I", "discrete", "EIM", "EIM", "EIM", {1}},
        {"I", "I", "discrete", "IM", "IM", "IM", {1}},
        {"Al", "A", "llvmpipe", "AM", "AM", "AM", {1}},
        {"", "?", "Microsoft", "MM", "MM", "MM", {1}},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        memcpy(options.adapter, rows[i].choice, strlen(rows[i].choice) + 1);
        build(rows[i].gpus, rows[i].monitors);
        assert_string_equal(order(DXGI_GPU_PREFERENCE_UNSPECIFIED), rows[i].plain);
        assert_string_equal(order(DXGI_GPU_PREFERENCE_MINIMUM_POWER), rows[i].low);
        assert_string_equal(order(DXGI_GPU_PREFERENCE_HIGH_PERFORMANCE), rows[i].high);
        for (size_t j = 0; j < list.count; j++) {
            assert_int_equal(list.adapters[j].outputs, j < 3 ? rows[i].outputs[j] : 0);
            assert_int_equal(list.adapters[j].software, j == list.count - 1);
        }
    }
    assert_null(adapter_list_at(&list, (DXGI_GPU_PREFERENCE)3, 0));
    assert_null(adapter_list_at(&list, (DXGI_GPU_PREFERENCE)-1, 0));
    assert_null(adapter_list_at(&list, DXGI_GPU_PREFERENCE_UNSPECIFIED, SIZE_MAX));
}

static void filters_agree_with_dxvk(void **state)
{
    static const struct {
        struct settings settings;
        const char *order;
    } rows[] = {
        {{DEFAULTS, .filter_device_name = "Radeon"}, "EAM"},
        {{DEFAULTS, .filter_device_name = "radeon"}, "MM"},
        {{DEFAULTS, .filter_device_name = "llvm"}, "lM"},
        {{DEFAULTS, .filter_device_name = "l"}, "EIlM"},
        {{DEFAULTS, .filter_device_uuid = "a1b20000000000000000000000000000"}, "AM"},
        {{DEFAULTS, .filter_device_uuid = "1b2"}, "AM"},
        {{DEFAULTS, .filter_device_name = "Radeon", .filter_device_uuid = "e5"}, "EM"},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        options = rows[i].settings;
        build("lIAE", "I");
        assert_string_equal(order(DXGI_GPU_PREFERENCE_UNSPECIFIED), rows[i].order);
        assert_int_equal(list.adapters[0].outputs, 1);
    }
}

static void gpus_that_dxvk_skips_are_not_listed(void **state)
{
    static const struct {
        const char *gpus;
        enum dxvk_release dxvk;
        bool hide_integrated;
        const char *order;
    } rows[] = {
        {"INV", DXVK_NONE, false, "NIVM"}, {"INV", DXVK_1, false, "NIM"},  {"INV", DXVK_2_0, false, "IM"},
        {"IAl", DXVK_3, false, "AM"},      {"INl", DXVK_3, false, "NIM"}, /* it accepts no GPU */
        {"IAV", DXVK_NONE, true, "AM"},    {"AV", DXVK_NONE, true, "AVM"}, {"Il", DXVK_NONE, true, "IM"},
        {"IN", DXVK_2_0, true, "IM"},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        options.hide_integrated = rows[i].hide_integrated;
        build(rows[i].gpus, "I");
        machine.dxvk = rows[i].dxvk;
        rebuild();
        assert_string_equal(order(DXGI_GPU_PREFERENCE_UNSPECIFIED), rows[i].order);
        assert_int_equal(list.adapters[0].outputs, 1);
    }
}

static void nvk_can_be_hidden_apart_from_nvidias_driver(void **state)
{
    static const struct {
        struct settings settings;
        bool on_nvk;
        uint32_t vendor;
    } rows[] = {
        {{DEFAULTS}, true, 0x1002},
        {{DEFAULTS, .enable_nvapi = true}, true, 0x10de},
        {{DEFAULTS, .hide_nvk = TRISTATE_OFF}, true, 0x10de},
        {{DEFAULTS, .hide_nvk = TRISTATE_OFF}, false, 0x1002},
        {{DEFAULTS, .enable_nvapi = true, .hide_nvk = TRISTATE_ON}, true, 0x1002},
        {{DEFAULTS, .enable_nvapi = true, .hide_nvk = TRISTATE_ON}, false, 0x10de},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        options = rows[i].settings;
        build("N", "?");
        gpus[0].on_nvk = rows[i].on_nvk;
        rebuild();
        assert_int_equal(list.adapters[0].vendor_id, rows[i].vendor);
    }
}

static void basic_render_is_never_disguised(void **state)
{
    options = (struct settings){.vendor_id = 1, .device_id = 2, .device_description = "Other"};
    build("Al", "A");

    const struct adapter_info *basic = &list.adapters[1];
    assert_string_equal(list.adapters[0].name, "Other");
    assert_string_equal(basic->name, "Microsoft Basic Render Driver");
    assert_int_equal(basic->vendor_id, 0x1414);
    assert_int_equal(basic->device_id, 0x8c);
    assert_int_equal(basic->dedicated_memory, 0);
    assert_int_equal(basic->shared_memory, 16 * GIB - 32 * MIB);
}

static void basic_render_draws_on_the_cpu_or_else_the_first_gpu(void **state)
{
    build("Al", "A");
    assert_ptr_equal(list.adapters[1].gpu, &gpus[1]);
    assert_int_equal(list.adapters[1].luid.LowPart, 'l');
    build("IA", "I");
    assert_ptr_equal(list.adapters[2].gpu, &gpus[1]);
    build("", "?");
    assert_null(list.adapters[0].gpu);
    assert_null(list.adapters[1].gpu);
}

static void assert_luids_are_unique(void)
{
    for (size_t i = 0; i < list.count; i++)
        assert_ptr_equal(adapter_list_find(&list, list.adapters[i].luid), &list.adapters[i]);
}

static void luids_are_vulkans_and_unique(void **state)
{
    static const char *const machines[] = {"", "l", "ll", "AA", "AIl", "AAAAAAAAAAAAAAAA"};

    for (size_t i = 0; i < COUNT_OF(machines); i++) {
        build(machines[i], "A?A?A?A?A?A?A?A?");
        assert_luids_are_unique();
        assert_int_equal(list.adapters[0].outputs, 0xffff);
    }
    build("NI", "?");
    assert_int_equal(list.adapters[0].luid.LowPart, 'N');
    assert_int_equal(list.adapters[1].luid.LowPart, 'I');
    assert_null(adapter_list_find(&list, (LUID){0}));
    assert_null(adapter_list_find(&list, (LUID){'N', 1}));
}

static void missing_luids_are_made_up_the_same_each_time(void **state)
{
    build("ANI", "?");
    gpus[0].luid = gpus[1].luid = gpus[2].luid = (LUID){0};
    rebuild();
    assert_luids_are_unique();
    assert_int_equal(list.adapters[0].luid.LowPart, '?');
    const LUID intel = list.adapters[2].luid;

    build("IA", "0");
    gpus[0].luid = gpus[1].luid = (LUID){0};
    rebuild();
    assert_luids_are_unique();
    assert_string_equal(adapter_list_find(&list, intel)->name, "Intel Graphics");
}

static void memory_sizes_survive_32_bits(void **state)
{
    static const struct {
        const char *gpus;
        int32_t max_device, max_shared;
        bool is_32_bit;
        uint64_t dedicated, shared; /* of the last GPU */
    } rows[] = {
        {"N", 0, 0, false, 6 * GIB, 15 * GIB},
        {"A", 0, 0, false, 8 * GIB - 32 * MIB, 16 * GIB - 32 * MIB},
        {"A", 0, 0, true, 3 * GIB, 3 * GIB},
        {"N", 1000, 2000, true, 1000 * MIB, 2000 * MIB},
        {"N", 4096, 8192, false, 4 * GIB - 32 * MIB, 8 * GIB - 32 * MIB},
        {"N", INT32_MAX, -1, false, 6 * GIB, 15 * GIB},
        {"I", 0, 0, false, 11 * GIB, 11 * GIB},
        {"Il", 0, 0, false, 11 * GIB, 11 * GIB},
        {"IN", 0, 0, false, 512 * MIB, 11 * GIB},
        {"IE", 0, 0, false, 512 * MIB, 11 * GIB},
        {"V", 0, 0, false, 0, 16 * GIB - 32 * MIB},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        options.max_device_memory = rows[i].max_device;
        options.max_shared_memory = rows[i].max_shared;
        build(rows[i].gpus, "?");
        machine.is_32_bit = rows[i].is_32_bit;
        rebuild();
        assert_int_equal(list.adapters[list.count - 2].dedicated_memory, rows[i].dedicated);
        assert_int_equal(list.adapters[list.count - 2].shared_memory, rows[i].shared);
    }
    machine.memory = 0;
    rebuild();
    assert_true(list.adapters[0].shared_memory && list.adapters[1].shared_memory);
}

static void vendors_and_driver_versions(void **state)
{
    const uint64_t usual = 0x00230000ffffffff;
    const uint64_t nvidia = 0x002300000013270f;
    const struct {
        const char *gpu;
        struct settings settings;
        uint32_t vendor, device;
        uint64_t version;
    } rows[] = {
        {"A", {DEFAULTS}, 0x1002, 0x744c, usual},
        {"I", {DEFAULTS}, 0x8086, 0x9a49, usual},
        {"N", {DEFAULTS}, 0x1002, 0x73df, usual},
        {"N", {DEFAULTS, .enable_nvapi = true}, 0x10de, 0x2684, nvidia},
        {"N", {DEFAULTS, .hide_nvidia = TRISTATE_OFF}, 0x10de, 0x2684, nvidia},
        {"N", {DEFAULTS, .hide_nvidia = TRISTATE_ON, .enable_nvapi = true}, 0x1002, 0x73df, usual},
        {"I", {DEFAULTS, .hide_intel = TRISTATE_ON}, 0x1002, 0x73df, usual},
        {"A", {DEFAULTS, .hide_amd = TRISTATE_ON, .enable_nvapi = true}, 0x10de, 0x2487, nvidia},
        {"A", {DEFAULTS, .hide_amd = TRISTATE_ON}, 0xdead, 0xbeef, usual},
        {"A", {.vendor_id = 0x10de, .device_id = -1}, 0x10de, 0x744c, nvidia},
        {"N", {.vendor_id = -1, .device_id = 0}, 0x1002, 0, usual},
        {"A", {DEFAULTS, .driver_version = 0x0001000200030004}, 0x1002, 0x744c, 0x0001000200030004},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        options = rows[i].settings;
        build(rows[i].gpu, "?");
        assert_int_equal(list.adapters[0].vendor_id, rows[i].vendor);
        assert_int_equal(list.adapters[0].device_id, rows[i].device);
        assert_int_equal(list.adapters[0].driver_version, rows[i].version);
        assert_int_equal(list.adapters[0].luid.LowPart, rows[i].gpu[0]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(orders_and_outputs, reset),
        cmocka_unit_test_setup(filters_agree_with_dxvk, reset),
        cmocka_unit_test_setup(gpus_that_dxvk_skips_are_not_listed, reset),
        cmocka_unit_test_setup(nvk_can_be_hidden_apart_from_nvidias_driver, reset),
        cmocka_unit_test_setup(basic_render_is_never_disguised, reset),
        cmocka_unit_test_setup(basic_render_draws_on_the_cpu_or_else_the_first_gpu, reset),
        cmocka_unit_test_setup(luids_are_vulkans_and_unique, reset),
        cmocka_unit_test_setup(missing_luids_are_made_up_the_same_each_time, reset),
        cmocka_unit_test_setup(memory_sizes_survive_32_bits, reset),
        cmocka_unit_test_setup(vendors_and_driver_versions, reset),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
