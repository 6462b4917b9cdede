/* The exports of Windows' dxgi.dll, each with its number of arguments. */
#pragma once

#define FOR_EACH_EXPORT(X)                 \
    X(ApplyCompatResolutionQuirking, 2)    \
    X(CompatString, 4)                     \
    X(CompatValue, 2)                      \
    X(CreateDXGIFactory, 2)                \
    X(CreateDXGIFactory1, 2)               \
    X(CreateDXGIFactory2, 3)               \
    X(DXGID3D10CreateDevice, 7)            \
    X(DXGID3D10CreateLayeredDevice, 5)     \
    X(DXGID3D10GetLayeredDeviceSize, 2)    \
    X(DXGID3D10RegisterLayers, 2)          \
    X(DXGIDeclareAdapterRemovalSupport, 0) \
    X(DXGIDisableVBlankVirtualization, 0)  \
    X(DXGIDumpJournal, 1)                  \
    X(DXGIGetDebugInterface1, 3)           \
    X(DXGIReportAdapterConfiguration, 1)   \
    X(PIXBeginCapture, 2)                  \
    X(PIXEndCapture, 1)                    \
    X(PIXGetCaptureState, 0)               \
    X(SetAppCompatStringPointer, 2)        \
    X(UpdateHMDEmulationStatus, 1)

#define MAX_EXPORT_ARGUMENTS 7

/* What the stand-in for that DLL answers to each, and how it shows the calls that it has had. */
#define WINDOWS_ANSWER 0x57494e

struct windows_call {
    const char *name;
    void *arguments[MAX_EXPORT_ARGUMENTS];
};

struct windows_record {
    int count;
    struct windows_call first, last;
};
