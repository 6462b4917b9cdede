/* Desktop duplication: a monitor's frames, as a texture on the program's device. */
#pragma once

#include <windows.h>

#include <dxgi1_5.h>

#include "base/com.h"

/* Whether `candidate`, from the program, is one of our adapters and has another LUID than `adapter`. */
typedef bool other_adapter_test(const struct object *adapter, IDXGIAdapter *candidate);

/* The program's arguments, not yet checked. */
struct duplication_request {
    struct object *output;
    other_adapter_test *is_other_adapter;
    const WCHAR *monitor;
    IUnknown *device;
    UINT flags;
    UINT format_count;
    const DXGI_FORMAT *formats;
};

HRESULT duplication_create(const struct duplication_request *request, IDXGIOutputDuplication **out);
