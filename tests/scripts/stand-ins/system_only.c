/* A program that loads dxgi.dll as Microsoft's DXUT does, and says whose it got. */
#include <windows.h>

#include <initguid.h>

#include <dxgi.h>
#include <stdio.h>

#include <vkdxgi/layer.h>

int main(void)
{
    HMODULE dxgi = LoadLibraryExW(L"dxgi.dll", NULL, LOAD_LIBRARY_SEARCH_SYSTEM32);
    __typeof__(&CreateDXGIFactory1) create = (void *)GetProcAddress(dxgi, "CreateDXGIFactory1");
    IDXGIFactory *factory;
    IDXGIAdapter *adapter;
    void *extension;

    if (!create || FAILED(create(&IID_IDXGIFactory, (void **)&factory)) ||
        FAILED(factory->lpVtbl->EnumAdapters(factory, 0, &adapter)))
        return 1;
    const HRESULT hr = adapter->lpVtbl->QueryInterface(adapter, &IID_IVkDxgiAdapter, &extension);
    printf("dxgi.dll is %s\n", SUCCEEDED(hr) ? "vkdxgi" : "not vkdxgi");
    return 0;
}
