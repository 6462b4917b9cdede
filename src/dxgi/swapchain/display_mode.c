/* The `displayMode` and `scaling` settings, as they bear on a swap chain's window: when it is made virtual,
 * and where its picture lies. */
#include "dxgi/swapchain/state.h"

#include "base/log.h"
#include "present/frame/geometry.h"

static bool is_own_window(HWND window)
{
    DWORD process = 0;

    return window && GetWindowThreadProcessId(window, &process) && process == GetCurrentProcessId();
}

void display_mode_init(struct swapchain *chain)
{
    const enum display_mode_choice choice = settings()->display_mode;
    const bool own = is_own_window(chain->window);

    chain->obeys_scaling = own && chain->presenter->ops->place;
    if (own && !(GetWindowLongW(chain->window, GWL_STYLE) & WS_CHILD))
        chain->display_mode = choice;
    else if (choice != DISPLAY_MODE_AUTO)
        log_warn("displayMode does not apply to a swap chain with no top-level window of this process");
}

/* The painter's own geometry, from a matrix back to a rectangle. */
static RECT picture_rect(const struct virtual_picture *virtual, SIZE client, enum scaling_choice forced)
{
    const struct picture picture = {.source = {0, 0, virtual->source.cx, virtual->source.cy},
                                    .scaling = virtual->asked};
    const DXGI_MATRIX_3X2_F matrix = geometry_in_window(&picture, client, forced);

    return (RECT){(LONG)matrix._31, (LONG)matrix._32, (LONG)(matrix._31 + matrix._11),
                  (LONG)(matrix._32 + matrix._22)};
}

static void locate(const struct virtual_picture *picture, struct pointer_map *map)
{
    map->real.picture = picture_rect(picture, map->real.client, picture->forced);
    map->program.picture = picture_rect(picture, map->program.client, SCALING_AUTO);
}

static struct virtual_picture picture_of(struct swapchain *chain, bool fullscreen)
{
    AcquireSRWLockShared(&chain->lock);
    const struct picture picture = chain->picture;
    const DXGI_MODE_ROTATION rotation =
        fullscreen ? rules_fullscreen_rotation(&chain->desc, chain->monitor.rotation) : picture.rotation;
    ReleaseSRWLockShared(&chain->lock);

    const bool sideways = rotation == DXGI_MODE_ROTATION_ROTATE90 || rotation == DXGI_MODE_ROTATION_ROTATE270;
    const SIZE source = {picture.source.right - picture.source.left,
                         picture.source.bottom - picture.source.top};
    const bool stretched = !chain->obeys_scaling || (fullscreen && picture.scaling == DXGI_SCALING_NONE);
    return (struct virtual_picture){
        .source = sideways ? (SIZE){source.cy, source.cx} : source,
        .asked = stretched ? DXGI_SCALING_STRETCH : picture.scaling,
        .forced = chain->obeys_scaling ? geometry_scaling(settings()) : SCALING_AUTO,
        .locate = locate,
    };
}

enum virtual_mode display_mode_in_fullscreen(struct swapchain *chain)
{
    if (chain->display_mode == DISPLAY_MODE_AUTO)
        return VIRTUAL_OFF;

    const struct virtual_picture picture = picture_of(chain, true);
    virtual_window_set_picture(chain->window, &picture);
    return chain->display_mode == DISPLAY_MODE_BORDERLESS ? VIRTUAL_BORDERLESS : VIRTUAL_FRAMED;
}

static bool picture_has_moved(HWND window, const struct virtual_picture *picture)
{
    RECT client = {0};

    GetClientRect(window, &client);
    struct pointer_map map = {.real.client = {client.right, client.bottom},
                              .program.client = {client.right, client.bottom}};
    locate(picture, &map);
    return !IsRectEmpty(&client) && !EqualRect(&map.real.picture, &map.program.picture);
}

/* Most recent games never call SetFullscreenState, but cover the monitor with a frameless window. */
static bool is_fullscreen_by_itself(HWND window)
{
    return (virtual_window_style(window) & WS_CAPTION) != WS_CAPTION && window_place(window).fills_monitor;
}

/* Programs make swap chains on hidden windows to find the methods to hook, and on their tool windows. So only
 * the first window that the player sees becomes borderless. */
static enum virtual_mode mode_outside_fullscreen(struct swapchain *chain, bool fullscreen,
                                                 const struct virtual_picture *picture)
{
    HWND window = chain->window;
    const enum virtual_mode now = virtual_window_mode(window);

    if (chain->display_mode == DISPLAY_MODE_BORDERLESS &&
        (now == VIRTUAL_BORDERLESS ||
         (IsWindowVisible(window) && !IsIconic(window) && !virtual_window_any_shown(VIRTUAL_BORDERLESS))))
        return VIRTUAL_BORDERLESS;
    if (chain->display_mode == DISPLAY_MODE_WINDOWED && !fullscreen && is_fullscreen_by_itself(window))
        return VIRTUAL_FRAMED;
    if (picture->forced != SCALING_AUTO && (now == VIRTUAL_POINTER || picture_has_moved(window, picture)))
        return VIRTUAL_POINTER;
    return VIRTUAL_OFF;
}

void display_mode_update(struct swapchain *chain, bool wait)
{
    const bool scaled = chain->obeys_scaling && geometry_scaling(settings()) != SCALING_AUTO;

    if (chain->display_mode == DISPLAY_MODE_AUTO && !scaled && !chain->made_virtual)
        return;

    const bool fullscreen = fullscreen_is_on(chain);
    const struct virtual_picture picture = picture_of(chain, fullscreen);
    const enum virtual_mode mode = mode_outside_fullscreen(chain, fullscreen, &picture);

    chain->made_virtual = mode != VIRTUAL_OFF;
    if (mode != VIRTUAL_OFF || virtual_window_mode(chain->window) != VIRTUAL_OFF)
        virtual_window_set_picture(chain->window, &picture);
    if (window_thread_request_virtual(chain->window_thread, mode))
        window_thread_apply(chain->window_thread, wait);
}
