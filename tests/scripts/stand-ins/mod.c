/* A mod that is dxgi.dll. As ReShade does, it passes each call on to the ProxyLibrary of ReShade.ini, or else
 * to the system's dxgi.dll. */
#include <windows.h>

#include <stdio.h>

static FARPROC behind(const char *name)
{
    char library[MAX_PATH] = "C:\\windows\\system32\\dxgi.dll";

    if (GetPrivateProfileIntA("PROXY", "EnableProxyLibrary", 0, ".\\ReShade.ini"))
        GetPrivateProfileStringA("PROXY", "ProxyLibrary", "", library, MAX_PATH, ".\\ReShade.ini");
    printf("The mod passes %s on\n", name);
    return GetProcAddress(LoadLibraryA(library), name);
}

#define PASS_ON(name, parameters, arguments)                                                            \
    __declspec(dllexport) HRESULT WINAPI name parameters;                                               \
    HRESULT WINAPI name parameters                                                                      \
    {                                                                                                   \
        return ((__typeof__(&(name)))(void *)behind(#name))arguments; /* NOLINT(*-macro-parentheses) */ \
    }

PASS_ON(CreateDXGIFactory, (REFIID riid, void **factory), (riid, factory))
PASS_ON(CreateDXGIFactory1, (REFIID riid, void **factory), (riid, factory))
PASS_ON(CreateDXGIFactory2, (UINT flags, REFIID riid, void **factory), (flags, riid, factory))
