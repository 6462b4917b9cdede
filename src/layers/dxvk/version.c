#include "layers/dxvk/version.h"

#include "base/com.h"

static bool has_class_instances(ID3D11Device *device)
{
    ID3D11ClassLinkage *linkage;
    ID3D11ClassInstance *instance = NULL;

    if (FAILED(ID3D11Device_CreateClassLinkage(device, &linkage)))
        return false;
    const HRESULT hr = ID3D11ClassLinkage_CreateClassInstance(linkage, "vkdxgi", 0, 0, 0, 0, &instance);
    com_release(instance);
    com_release(linkage);
    return SUCCEEDED(hr);
}

bool dxvk_is_at_least(ID3D11Device *device, enum dxvk_version version)
{
    static const GUID destruction_notifier = {
        0xa06eb39a, 0x50da, 0x425b, {0x8c, 0x31, 0x4e, 0xec, 0xd6, 0xc2, 0x70, 0xf3}};
    static const GUID wine_chain_factory = {
        0x53cb4ff0, 0xc25a, 0x4164, {0xa8, 0x91, 0x0e, 0x83, 0xdb, 0x0a, 0x7a, 0xac}};

    switch (version) {
    case DXVK_2_0:
        return com_peek(device, &IID_IDXGIVkSwapChainFactory);
    case DXVK_2_1:
        return !com_peek(device, &wine_chain_factory);
    case DXVK_2_6:
        return com_peek(device, &IID_ID3DLowLatencyDevice);
    case DXVK_2_7:
        return com_peek(device, &destruction_notifier);
    default:
        return com_peek(device, &destruction_notifier) && has_class_instances(device);
    }
}
