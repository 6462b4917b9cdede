#include "layers/common/d3d11.h"

#include "base/com.h"
#include "layers/common/detach.h"

#define UAV_SLOTS D3D11_PS_CS_UAV_REGISTER_COUNT
#define TARGET_SLOTS D3D11_SIMULTANEOUS_RENDER_TARGET_COUNT

void context_lock_init(struct context_lock *lock, ID3D11DeviceContext *context)
{
    *lock = (struct context_lock){.multithread = com_peek(context, &IID_ID3D10Multithread)};
}

void context_lock_enter(struct context_lock *lock)
{
    lock->taken = lock->multithread && ID3D10Multithread_GetMultithreadProtected(lock->multithread);
    if (lock->taken)
        ID3D10Multithread_Enter(lock->multithread);
}

void context_lock_leave(struct context_lock *lock)
{
    if (lock->taken)
        ID3D10Multithread_Leave(lock->multithread);
}

static bool views(void *view, const ID3D11Resource *buffer)
{
    ID3D11Resource *resource = NULL;

    if (view)
        ID3D11View_GetResource((ID3D11View *)view, &resource);
    com_release(resource);
    return resource == buffer;
}

static void unbind_output_merger(ID3D11DeviceContext *context, const ID3D11Resource *buffer)
{
    ID3D11RenderTargetView *targets[TARGET_SLOTS] = {0};
    ID3D11RenderTargetView *kept_targets[TARGET_SLOTS];
    ID3D11UnorderedAccessView *uavs[UAV_SLOTS] = {0};
    ID3D11UnorderedAccessView *kept_uavs[UAV_SLOTS];
    ID3D11DepthStencilView *depth = NULL;
    UINT target_count = 0;
    bool bound = false;

    ID3D11DeviceContext_OMGetRenderTargetsAndUnorderedAccessViews(context, TARGET_SLOTS, targets, &depth, 0,
                                                                  UAV_SLOTS, uavs);
    for (UINT i = 0; i < TARGET_SLOTS; i++) {
        kept_targets[i] = views(targets[i], buffer) ? NULL : targets[i];
        kept_uavs[i] = views(uavs[i], buffer) ? NULL : uavs[i];
        bound |= kept_targets[i] != targets[i] || kept_uavs[i] != uavs[i];
        if (kept_targets[i])
            target_count = i + 1;
    }
    if (bound) {
        ID3D11DeviceContext_OMSetRenderTargetsAndUnorderedAccessViews(
            context, target_count, kept_targets, depth, target_count, UAV_SLOTS - target_count,
            kept_uavs + target_count, NULL);
    }
    for (UINT i = 0; i < TARGET_SLOTS; i++) {
        com_release(targets[i]);
        com_release(uavs[i]);
    }
    com_release(depth);
}

void d3d11_unbind(ID3D11DeviceContext *context, ID3D11Resource *buffer)
{
    ID3D11UnorderedAccessView *uavs[UAV_SLOTS] = {0};
    ID3D11UnorderedAccessView *none = NULL;

    if (!detach_has_always_worked())
        return;
    unbind_output_merger(context, buffer);
    ID3D11DeviceContext_CSGetUnorderedAccessViews(context, 0, UAV_SLOTS, uavs);
    for (UINT i = 0; i < UAV_SLOTS; i++) {
        if (views(uavs[i], buffer))
            ID3D11DeviceContext_CSSetUnorderedAccessViews(context, i, 1, &none, NULL);
        com_release(uavs[i]);
    }
}
