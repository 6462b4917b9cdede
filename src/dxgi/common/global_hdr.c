#include "dxgi/common/global_hdr.h"

static SRWLOCK lock;
static struct global_hdr state;

void global_hdr_set(DXGI_COLOR_SPACE_TYPE color_space, const DXGI_HDR_METADATA_HDR10 *metadata)
{
    AcquireSRWLockExclusive(&lock);
    state = (struct global_hdr){state.serial % MAXLONG + 1, color_space, *metadata};
    ReleaseSRWLockExclusive(&lock);
}

bool global_hdr_update(struct global_hdr *copy)
{
    AcquireSRWLockShared(&lock);
    const bool changed = copy->serial != state.serial;
    if (changed)
        *copy = state;
    ReleaseSRWLockShared(&lock);
    return changed;
}
