/* The compositor clock. Wine has no compositor to ask, so its frames lie on a fixed grid of the system's
 * clock, at the primary monitor's refresh rate. A frame's ID is its number on that grid. */
#pragma once

#include "dcomp/common/interfaces.h"

HRESULT compositor_frame_statistics(struct dcomp_frame_statistics *out);
HRESULT compositor_frame_id(UINT type, UINT64 *id);
HRESULT compositor_frame_times(UINT64 id, struct dcomp_frame_times *out, UINT *target_count);
/* As WaitForMultipleObjects, with the next frame as one more object after the last. */
DWORD compositor_wait(UINT count, const HANDLE *handles, DWORD timeout);
