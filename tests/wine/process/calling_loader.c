/* A stand-in for vulkan-1.dll that makes a DXGI factory when it is used, as Windows' does to find drivers.
 * It finds none. */
#include <windows.h>

#include <dxgi.h>

__declspec(dllexport) void *vkGetInstanceProcAddr(void *instance, const char *name);

__declspec(dllexport) HRESULT last_result = E_PENDING;

void *vkGetInstanceProcAddr(void *instance, const char *name)
{
    __typeof__(CreateDXGIFactory1) *create =
        (void *)GetProcAddress(GetModuleHandleW(L"dxgi.dll"), "CreateDXGIFactory1");
    void *factory;

    last_result = create(&IID_IDXGIFactory1, &factory);
    return NULL;
}
