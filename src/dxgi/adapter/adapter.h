/* An adapter: one entry of a factory's list. */
#pragma once

#include "base/com.h"
#include "dxgi/adapter/snapshot.h"

extern const struct object_class adapter_class;

/* `info` is in the factory's `snapshot`. */
HRESULT adapter_create(struct object *factory, const struct snapshot *snapshot,
                       const struct adapter_info *info, struct object **out);

/* What is behind one of our adapters, with the GPU's true IDs. It lasts as long as the adapter. */
const struct adapter_info *adapter_get_info(const struct object *adapter);

/* A new object for the factory's adapter with that LUID; if it has none, or `luid` is NULL, for its first. */
HRESULT adapter_find(struct object *factory, const struct snapshot *snapshot, const LUID *luid,
                     struct object **adapter);
/* A new object for the output with that device name, on whichever adapter of `any`'s factory has it. */
HRESULT adapter_find_output(const struct object *any, const WCHAR *name, IDXGIOutput **out);
