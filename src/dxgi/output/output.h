/* An output: one monitor of an adapter. */
#pragma once

#include "base/com.h"
#include "display/monitor.h"
#include "dxgi/output/duplication.h"

HRESULT output_create(struct object *adapter, other_adapter_test *is_other_adapter,
                      const struct monitor *monitor, IDXGIOutput **out);

/* The monitor behind an output from the program: ours, a wrapper around ours, or another DLL's. */
bool output_get_monitor(IDXGIOutput *output, struct monitor *monitor);
