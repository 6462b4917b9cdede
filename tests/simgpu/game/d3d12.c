/* The game on Direct3D 12. As most do, it waits for the frame that last used the next buffer. */
#include "game.h"

#include "simgpu/simgpu.h"

#define DIRECT D3D12_COMMAND_LIST_TYPE_DIRECT
#define SLOTS DXGI_MAX_SWAP_CHAIN_BUFFERS

static ID3D12Device *device;
static ID3D12CommandQueue *queue;
static ID3D12CommandAllocator *allocators[SLOTS];
static ID3D12GraphicsCommandList *list;
static ID3D12RootSignature *root;
static ID3D12PipelineState *pipeline;
static D3D12_CPU_DESCRIPTOR_HANDLE view;
static ID3D12Fence *fence;
static HANDLE event;
static UINT64 frames;

static void create_pipeline(void)
{
    const D3D12_ROOT_SIGNATURE_DESC empty = {0};
    ID3DBlob *code = game_compile_shader();
    ID3DBlob *signature;

    check(D3D12SerializeRootSignature(&empty, D3D_ROOT_SIGNATURE_VERSION_1, &signature, NULL));
    check(ID3D12Device_CreateRootSignature(device, 0, ID3D10Blob_GetBufferPointer(signature),
                                           ID3D10Blob_GetBufferSize(signature), &IID_ID3D12RootSignature,
                                           (void **)&root));

    const D3D12_COMPUTE_PIPELINE_STATE_DESC desc = {
        .pRootSignature = root, .CS = {ID3D10Blob_GetBufferPointer(code), ID3D10Blob_GetBufferSize(code)}};
    check(
        ID3D12Device_CreateComputePipelineState(device, &desc, &IID_ID3D12PipelineState, (void **)&pipeline));
    ID3D10Blob_Release(signature);
    ID3D10Blob_Release(code);
}

static IUnknown *open_device(void)
{
    const D3D12_COMMAND_QUEUE_DESC queue_desc = {.Type = DIRECT};
    const D3D12_DESCRIPTOR_HEAP_DESC heap_desc = {.Type = D3D12_DESCRIPTOR_HEAP_TYPE_RTV,
                                                  .NumDescriptors = 1};
    ID3D12DescriptorHeap *heap;

    check(D3D12CreateDevice(NULL, D3D_FEATURE_LEVEL_11_0, &IID_ID3D12Device, (void **)&device));
    check(ID3D12Device_CreateCommandQueue(device, &queue_desc, &IID_ID3D12CommandQueue, (void **)&queue));
    check(ID3D12Device_CreateFence(device, 0, 0, &IID_ID3D12Fence, (void **)&fence));
    check(ID3D12Device_CreateDescriptorHeap(device, &heap_desc, &IID_ID3D12DescriptorHeap, (void **)&heap));
    heap->lpVtbl->GetCPUDescriptorHandleForHeapStart(heap, &view);
    for (size_t i = 0; i < SLOTS; i++)
        check(ID3D12Device_CreateCommandAllocator(device, DIRECT, &IID_ID3D12CommandAllocator,
                                                  (void **)&allocators[i]));
    check(ID3D12Device_CreateCommandList(device, 0, DIRECT, allocators[0], NULL,
                                         &IID_ID3D12GraphicsCommandList, (void **)&list));
    check(ID3D12GraphicsCommandList_Close(list));
    create_pipeline();
    event = CreateEventW(NULL, FALSE, FALSE, NULL);
    return (IUnknown *)queue;
}

static void await(UINT buffer_count)
{
    if (frames >= ID3D12Fence_GetCompletedValue(fence) + buffer_count) {
        check(ID3D12Fence_SetEventOnCompletion(fence, frames + 1 - buffer_count, event));
        WaitForSingleObject(event, INFINITE);
    }
}

static void transition(ID3D12Resource *buffer, D3D12_RESOURCE_STATES from, D3D12_RESOURCE_STATES to)
{
    const D3D12_RESOURCE_BARRIER barrier = {.Transition = {buffer, 0, from, to}};

    ID3D12GraphicsCommandList_ResourceBarrier(list, 1, &barrier);
}

static void draw(IDXGISwapChain3 *chain, UINT number, const struct load *load, double start)
{
    const float color[] = {(float)(number & 255) / 255, (float)(number >> 8 & 255) / 255, 0, 1};
    ID3D12CommandAllocator *allocator = allocators[frames % SLOTS];
    ID3D12Resource *buffer;

    game_sleep_until(start + load->cpu);
    check(IDXGISwapChain3_GetBuffer(chain, IDXGISwapChain3_GetCurrentBackBufferIndex(chain),
                                    &IID_ID3D12Resource, (void **)&buffer));
    ID3D12Device_CreateRenderTargetView(device, buffer, NULL, view);
    check(ID3D12CommandAllocator_Reset(allocator));
    check(ID3D12GraphicsCommandList_Reset(list, allocator, pipeline));
    ID3D12GraphicsCommandList_SetComputeRootSignature(list, root);
    ID3D12GraphicsCommandList_Dispatch(list, game_dispatch_units(load->gpu), 1, SIM_DISPATCH_MARK);
    transition(buffer, D3D12_RESOURCE_STATE_PRESENT, D3D12_RESOURCE_STATE_RENDER_TARGET);
    ID3D12GraphicsCommandList_ClearRenderTargetView(list, view, color, 0, NULL);
    transition(buffer, D3D12_RESOURCE_STATE_RENDER_TARGET, D3D12_RESOURCE_STATE_PRESENT);
    check(ID3D12GraphicsCommandList_Close(list));
    ID3D12CommandQueue_ExecuteCommandLists(queue, 1, (ID3D12CommandList **)&list);
    ID3D12Resource_Release(buffer);
}

static void presented(void)
{
    check(ID3D12CommandQueue_Signal(queue, fence, ++frames));
}

static void finish(void)
{
    await(1);
}

const struct renderer d3d12_renderer = {open_device, await, draw, presented, finish};
