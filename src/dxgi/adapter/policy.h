/* What an adapter tells programs where the real values are known to break games. */
#pragma once

#include "dxgi/adapter/list.h"

/* Each fills in the name, the IDs, the memory sizes and the driver version. */
void adapter_describe_gpu(struct adapter_info *adapter, bool beside_discrete, const struct machine *machine,
                          const struct settings *settings);
void adapter_describe_basic(struct adapter_info *adapter, const struct machine *machine,
                            const struct settings *settings);

/* `size` bytes, held to a setting in MiB for which 0 means no limit. */
uint64_t adapter_limit_memory(uint64_t size, int32_t limit);
