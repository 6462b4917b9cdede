#include "dxgi/swapchain/composition.h"

#include "base/log.h"
#include "display/monitor.h"
#include "layers/layers.h"
#include "settings/settings.h"

static struct composition *from_content(ICompositionContent *iface)
{
    return CONTAINER_OF(iface, struct composition, content);
}

static struct composition *from_media(IDXGISwapChainMedia *iface)
{
    return CONTAINER_OF(iface, struct composition, media);
}

COM_UNKNOWN_OF(content, ICompositionContent, from_content(iface)->owner)
COM_UNKNOWN_OF(media, IDXGISwapChainMedia, from_media(iface)->owner)

/* NULL if the chain has been released, or is a dummy that shows nothing. */
static struct presenter *presenter_of(ICompositionContent *iface)
{
    return from_content(iface)->hidden_window ? NULL : from_content(iface)->presenter;
}

METHOD(HRESULT, content_Place, (ICompositionContent *, iface), (const struct composition_place *, places),
       (UINT, count))
{
    struct presenter *presenter = presenter_of(iface);

    if (!presenter)
        return S_OK;
    from_content(iface)->window = count ? places[0].window : NULL;
    return presenter->ops->place(presenter, places, count);
}

METHOD(HRESULT, content_Update, (ICompositionContent *, iface))
{
    struct presenter *presenter = presenter_of(iface);

    return presenter ? presenter->ops->update(presenter) : S_OK;
}

METHOD(HRESULT, content_Repaint, (ICompositionContent *, iface))
{
    struct presenter *presenter = presenter_of(iface);

    return presenter ? presenter->ops->repaint(presenter) : S_OK;
}

static const struct ICompositionContentVtbl content_vtbl = {
    COM_UNKNOWN_METHODS(content),
    content_Place,
    content_Update,
    content_Repaint,
};

METHOD(HRESULT, media_GetFrameStatisticsMedia, (IDXGISwapChainMedia *, iface),
       (DXGI_FRAME_STATISTICS_MEDIA *, out))
{
    struct composition *composition = from_media(iface);
    HWND window = composition->window;
    DXGI_FRAME_STATISTICS statistics;
    struct monitor monitor = {0};

    if (!out || !composition->presenter)
        return refuse(DXGI_ERROR_INVALID_CALL,
                      "the out pointer is NULL, or the swap chain has been released");
    monitor_by_window(window, &monitor);
    presenter_statistics(composition->presenter, monitor_refresh_period(&monitor), &statistics);
    *out = (DXGI_FRAME_STATISTICS_MEDIA){
        .PresentCount = statistics.PresentCount,
        .PresentRefreshCount = statistics.PresentRefreshCount,
        .SyncRefreshCount = statistics.SyncRefreshCount,
        .SyncQPCTime = statistics.SyncQPCTime,
        .CompositionMode = window ? DXGI_FRAME_PRESENTATION_MODE_COMPOSED : DXGI_FRAME_PRESENTATION_MODE_NONE,
    };
    return S_OK;
}

/* The duration is only a request. We cannot change a panel's refresh rate, so the statistics never show it as
 * approved. */
METHOD(HRESULT, media_SetPresentDuration, (IDXGISwapChainMedia *, iface), (UINT, duration))
{
    return S_OK;
}

METHOD(HRESULT, media_CheckPresentDurationSupport, (IDXGISwapChainMedia *, iface), (UINT, desired),
       (UINT *, smaller), (UINT *, larger))
{
    if (!smaller || !larger)
        return refuse(DXGI_ERROR_INVALID_CALL, "a duration pointer is NULL");
    *smaller = *larger = 0;
    return S_OK;
}

static const IDXGISwapChainMediaVtbl media_vtbl = {
    COM_UNKNOWN_METHODS(media),
    media_GetFrameStatisticsMedia,
    media_SetPresentDuration,
    media_CheckPresentDurationSupport,
};

/* The program may not have loaded dcomp.dll yet, so we load the one that it would get. */
static void find_host(struct composition *composition)
{
    HMODULE module = LoadLibraryW(L"dcomp.dll");
    composition_host_function *get_host =
        module ? IMPORT(composition_host_function *, module, COMPOSITION_HOST_EXPORT) : NULL;

    composition->host = get_host ? get_host(COMPOSITION_VERSION) : NULL;
    composition->dcomp = composition->host ? module : NULL;
    if (module && !composition->host)
        FreeLibrary(module);
}

static void release_surroundings(struct composition *composition)
{
    /* Only its own thread can destroy a window. */
    if (composition->hidden_window && !DestroyWindow(composition->hidden_window))
        PostMessageW(composition->hidden_window, WM_CLOSE, 0, 0);
    if (composition->dcomp)
        FreeLibrary(composition->dcomp);
    composition->hidden_window = composition->window = NULL;
    composition->dcomp = NULL;
    composition->host = NULL;
}

/* For a dummy composition chain on a presenter that needs a window. */
static HRESULT create_on_hidden_window(struct composition *composition, struct presenter_info info)
{
    info.window = CreateWindowExW(WS_EX_TOOLWINDOW | WS_EX_NOACTIVATE, L"static", NULL, WS_POPUP, 0, 0,
                                  (int)info.desc.Width, (int)info.desc.Height, NULL, NULL, NULL, NULL);
    if (!info.window)
        return refuse(E_OUTOFMEMORY, "no hidden window: error %lu", GetLastError());
    info.desc.AlphaMode = DXGI_ALPHA_MODE_IGNORE;
    composition->hidden_window = info.window;
    return layers_create_presenter(&info, &composition->presenter);
}

HRESULT composition_create_presenter(struct composition *composition, struct object *owner,
                                     const struct presenter_info *info, struct presenter **out)
{
    const bool dummy = settings()->dummy_composition;

    *composition = (struct composition){
        .content = {&content_vtbl}, .media = {&media_vtbl}, .owner = owner, .window = info->window};
    *out = NULL;
    if (info->window) {
        const HRESULT hr = layers_create_presenter(info, out);

        composition->presenter = *out;
        return hr;
    }
    find_host(composition);
    if (!composition->host && !dummy)
        return refuse(DXGI_ERROR_UNSUPPORTED, "a composition swap chain cannot be shown without vkdxgi's "
                                              "dcomp.dll: put it beside the program, and override dcomp=n");

    HRESULT hr = layers_create_presenter(info, &composition->presenter);
    if (hr == DXGI_ERROR_UNSUPPORTED && dummy && !info->video)
        hr = create_on_hidden_window(composition, *info);
    if (FAILED(hr)) {
        composition->presenter = NULL;
        release_surroundings(composition);
    }
    *out = composition->presenter;
    return hr;
}

void composition_destroy_presenter(struct composition *composition)
{
    struct presenter *presenter = composition->presenter;

    if (composition->host)
        composition->host->unbind(&composition->content);
    composition->presenter = NULL;
    if (presenter)
        presenter_destroy(presenter);
    release_surroundings(composition);
}

HWND composition_window(const struct composition *composition)
{
    return composition->window;
}

HRESULT composition_bind(IUnknown *chain, HANDLE surface)
{
    ICompositionContent *content;
    HRESULT hr = IUnknown_QueryInterface(chain, &IID_ICompositionContent, (void **)&content);

    if (FAILED(hr))
        return hr;
    const struct composition_host *host = from_content(content)->host;
    hr = host ? host->bind(content, surface) : S_OK;
    com_release(content);
    if (hr == E_INVALIDARG)
        return refuse(DXGI_ERROR_INVALID_CALL, "%p is not a composition surface handle of this process",
                      surface);
    return hr;
}
