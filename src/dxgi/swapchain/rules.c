#include "dxgi/swapchain/rules.h"

#include <math.h>

#include "base/log.h"
#include "present/frame/buffer_count.h"

#define MAX_SIZE 16384
#define MAX_SAMPLES 32
#define MAX_INTERVAL 4

#define KNOWN_USAGE                                                                       \
    (DXGI_USAGE_SHADER_INPUT | DXGI_USAGE_RENDER_TARGET_OUTPUT | DXGI_USAGE_BACK_BUFFER | \
     DXGI_USAGE_SHARED | DXGI_USAGE_READ_ONLY | DXGI_USAGE_DISCARD_ON_PRESENT | DXGI_USAGE_UNORDERED_ACCESS)
#define KNOWN_FLAGS 0x1fff
#define PROTECTED_FLAGS (DXGI_SWAP_CHAIN_FLAG_RESTRICTED_CONTENT | DXGI_SWAP_CHAIN_FLAG_HW_PROTECTED)
#define FIXED_FLAGS (DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING | DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT)
#define MONO_PRESENT_FLAGS                                                                                \
    (DXGI_PRESENT_TEST | DXGI_PRESENT_DO_NOT_SEQUENCE | DXGI_PRESENT_RESTART | DXGI_PRESENT_DO_NOT_WAIT | \
     DXGI_PRESENT_RESTRICT_TO_OUTPUT | DXGI_PRESENT_USE_DURATION | DXGI_PRESENT_ALLOW_TEARING)

static const struct display_format {
    DXGI_FORMAT format;
    UINT bytes;
    D3D_FEATURE_LEVEL level; /* the lowest that can display it */
    bool flip;
    bool gdi;
} display_formats[] = {
    {DXGI_FORMAT_R8G8B8A8_UNORM, 4, D3D_FEATURE_LEVEL_9_1, true, false},
    {DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, 4, D3D_FEATURE_LEVEL_9_1, false, false},
    {DXGI_FORMAT_B8G8R8A8_UNORM, 4, D3D_FEATURE_LEVEL_9_1, true, true},
    {DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, 4, D3D_FEATURE_LEVEL_9_1, false, true},
    {DXGI_FORMAT_R10G10B10A2_UNORM, 4, D3D_FEATURE_LEVEL_10_0, true, false},
    {DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, 4, D3D_FEATURE_LEVEL_10_0, false, false},
    {DXGI_FORMAT_R16G16B16A16_FLOAT, 8, D3D_FEATURE_LEVEL_10_0, true, false},
    {DXGI_FORMAT_B5G6R5_UNORM, 2, D3D_FEATURE_LEVEL_9_1, false, false},
    {DXGI_FORMAT_B5G5R5A1_UNORM, 2, D3D_FEATURE_LEVEL_9_1, false, false},
    {DXGI_FORMAT_B4G4R4A4_UNORM, 2, D3D_FEATURE_LEVEL_9_1, false, false},
};

bool rules_is_flip(DXGI_SWAP_EFFECT effect)
{
    return effect == DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL || effect == DXGI_SWAP_EFFECT_FLIP_DISCARD;
}

static bool discards(DXGI_SWAP_EFFECT effect)
{
    return effect == DXGI_SWAP_EFFECT_DISCARD || effect == DXGI_SWAP_EFFECT_FLIP_DISCARD;
}

UINT rules_reachable_buffers(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    return reachable_buffers(desc, traits->indexed);
}

DXGI_COLOR_SPACE_TYPE rules_default_color_space(DXGI_FORMAT format)
{
    return format == DXGI_FORMAT_R16G16B16A16_FLOAT ? DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709
                                                    : DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709;
}

DXGI_MODE_ROTATION rules_fullscreen_rotation(const DXGI_SWAP_CHAIN_DESC1 *desc, DXGI_MODE_ROTATION monitor)
{
    /* With this flag the program turns its image to suit the monitor's scan-out. Under Wine the display
     * server turns every window, so that image has to be turned back first. */
    return desc->Flags & DXGI_SWAP_CHAIN_FLAG_NONPREROTATED && monitor ? monitor
                                                                       : DXGI_MODE_ROTATION_IDENTITY;
}

bool rules_format_has_color_space(DXGI_FORMAT format, DXGI_COLOR_SPACE_TYPE color_space)
{
    /* Programs name sRGB for every format, FP16 too, to mean "no HDR". */
    return color_space == DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709 ||
           color_space == rules_default_color_space(format) ||
           (color_space == DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020 &&
            format == DXGI_FORMAT_R10G10B10A2_UNORM);
}

static HRESULT check_model(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    const bool flip = rules_is_flip(desc->SwapEffect);
    const UINT least = flip ? 2 : 1;
    const DXGI_SAMPLE_DESC *samples = &desc->SampleDesc;

    if (!flip && (UINT)desc->SwapEffect > DXGI_SWAP_EFFECT_SEQUENTIAL)
        return refuse(DXGI_ERROR_INVALID_CALL, "%u is not a swap effect", desc->SwapEffect);
    if (!flip && (traits->indexed || traits->composition))
        return refuse(DXGI_ERROR_INVALID_CALL, "%s needs a flip-model swap effect",
                      traits->composition ? "composition" : "Direct3D 12");
    if (desc->BufferCount < least || desc->BufferCount > DXGI_MAX_SWAP_CHAIN_BUFFERS)
        return refuse(DXGI_ERROR_INVALID_CALL, "the buffer count is %u; this swap effect takes %u to 16",
                      desc->BufferCount, least);
    if (!samples->Count || samples->Count > MAX_SAMPLES)
        return refuse(DXGI_ERROR_INVALID_CALL, "the sample count is %u; it must be 1 to 32", samples->Count);
    if (flip && (samples->Count > 1 || samples->Quality))
        return refuse(DXGI_ERROR_INVALID_CALL, "a flip-model swap chain cannot be multisampled");
    if (desc->BufferUsage & ~KNOWN_USAGE)
        return refuse(DXGI_ERROR_INVALID_CALL, "the usage %#x asks for CPU access or has unknown bits",
                      desc->BufferUsage);
    return S_OK;
}

static HRESULT check_look(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    const bool blends =
        desc->AlphaMode == DXGI_ALPHA_MODE_PREMULTIPLIED || desc->AlphaMode == DXGI_ALPHA_MODE_STRAIGHT;

    if ((UINT)desc->Scaling > DXGI_SCALING_ASPECT_RATIO_STRETCH)
        return refuse(DXGI_ERROR_INVALID_CALL, "%u is not a scaling", desc->Scaling);
    if (desc->Scaling == DXGI_SCALING_NONE && !rules_is_flip(desc->SwapEffect))
        return refuse(DXGI_ERROR_INVALID_CALL, "DXGI_SCALING_NONE needs a flip-model swap effect");
    if (desc->Scaling != DXGI_SCALING_STRETCH && traits->composition &&
        !(desc->Scaling == DXGI_SCALING_NONE && traits->surface_handle))
        return refuse(DXGI_ERROR_INVALID_CALL, "composition needs DXGI_SCALING_STRETCH");
    if ((UINT)desc->AlphaMode > DXGI_ALPHA_MODE_IGNORE)
        return refuse(DXGI_ERROR_INVALID_CALL, "%u is not an alpha mode", desc->AlphaMode);
    if (blends && !traits->composition)
        return refuse(DXGI_ERROR_INVALID_CALL, "only a composition swap chain can blend by its alpha");
    return S_OK;
}

static HRESULT check_flags(const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    const bool flip = rules_is_flip(desc->SwapEffect);

    if (desc->Flags & ~KNOWN_FLAGS)
        return refuse(DXGI_ERROR_INVALID_CALL, "the flags %#x are not all swap chain flags", desc->Flags);
    if (desc->Flags & DXGI_SWAP_CHAIN_FLAG_FOREGROUND_LAYER)
        return refuse(DXGI_ERROR_INVALID_CALL, "the foreground layer flag is for CoreWindow swap chains");
    if (desc->Flags & DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING && !flip)
        return refuse(DXGI_ERROR_INVALID_CALL, "the tearing flag needs a flip-model swap effect");
    if (desc->Flags & DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT && !flip)
        return refuse(DXGI_ERROR_INVALID_CALL, "the waitable flag needs a flip-model swap effect");
    if (desc->Stereo && !flip)
        return refuse(DXGI_ERROR_INVALID_CALL, "stereo needs a flip-model swap effect");
    if (desc->Stereo)
        return refuse(DXGI_ERROR_UNSUPPORTED, "there is no stereo display");
    if (desc->Flags & PROTECTED_FLAGS)
        return refuse(DXGI_ERROR_UNSUPPORTED, "there is no content protection");
    return S_OK;
}

static const struct display_format *find_format(DXGI_FORMAT format)
{
    for (size_t i = 0; i < COUNT_OF(display_formats); i++) {
        if (display_formats[i].format == format)
            return &display_formats[i];
    }
    return NULL;
}

static HRESULT check_format(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    const struct display_format *found = find_format(desc->Format);

    /* E_INVALIDARG is the answer of Direct3D 10 and 11, which Windows asks for the textures. */
    if (desc->Format == DXGI_FORMAT_UNKNOWN && !traits->indexed)
        return refuse(E_INVALIDARG, "the format is DXGI_FORMAT_UNKNOWN");
    if (rules_is_flip(desc->SwapEffect) && !(found && found->flip))
        return refuse(DXGI_ERROR_INVALID_CALL,
                      "the format is %u; the flip model takes RGBA8 and BGRA8 (not sRGB), RGB10A2 and FP16",
                      desc->Format);
    if (!found || traits->feature_level < found->level)
        return refuse(E_INVALIDARG, "the format %u cannot be displayed at feature level %#x", desc->Format,
                      traits->feature_level);
    if (desc->Flags & DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE && (!found->gdi || desc->SampleDesc.Count > 1))
        return refuse(DXGI_ERROR_INVALID_CALL, "a GDI-compatible swap chain needs BGRA8 with one sample");
    return S_OK;
}

static UINT largest_size(D3D_FEATURE_LEVEL level)
{
    static const struct {
        D3D_FEATURE_LEVEL below;
        UINT size;
    } limits[] = {
        {D3D_FEATURE_LEVEL_9_3, 2048}, {D3D_FEATURE_LEVEL_10_0, 4096}, {D3D_FEATURE_LEVEL_11_0, 8192}};

    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        if (level < limits[i].below)
            return limits[i].size;
    }
    return MAX_SIZE;
}

static HRESULT check_size(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    const UINT largest = largest_size(traits->feature_level);

    if (!desc->Width || !desc->Height)
        return refuse(DXGI_ERROR_INVALID_CALL, "the size is %ux%u, and there is no window to take it from",
                      desc->Width, desc->Height);
    if (desc->Width > largest || desc->Height > largest)
        return refuse(E_INVALIDARG, "the size is %ux%u; this feature level ends at %u", desc->Width,
                      desc->Height, largest);

    /* A driver that overcommits would take these, and the host would then swap or kill the program. */
    const uint64_t bytes = (uint64_t)desc->Width * desc->Height * find_format(desc->Format)->bytes *
                           desc->SampleDesc.Count * desc->BufferCount;
    if (traits->memory && bytes > traits->memory)
        return refuse(E_OUTOFMEMORY, "the buffers need %u MiB, and the adapter has %u", (UINT)(bytes >> 20),
                      (UINT)(traits->memory >> 20));
    return S_OK;
}

HRESULT rules_check_desc(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    HRESULT hr = check_model(traits, desc);

    if (SUCCEEDED(hr))
        hr = check_look(traits, desc);
    if (SUCCEEDED(hr))
        hr = check_flags(desc);
    if (SUCCEEDED(hr))
        hr = check_format(traits, desc);
    return SUCCEEDED(hr) ? check_size(traits, desc) : hr;
}

HRESULT rules_check_resize(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *old,
                           const DXGI_SWAP_CHAIN_DESC1 *desc)
{
    if ((old->Flags ^ desc->Flags) & FIXED_FLAGS)
        return refuse(E_INVALIDARG, "the tearing and waitable flags cannot change, as from %#x to %#x",
                      old->Flags, desc->Flags);
    return rules_check_desc(traits, desc);
}

HRESULT rules_check_scan(DXGI_MODE_SCANLINE_ORDER order, DXGI_MODE_SCALING scaling)
{
    if ((UINT)order > DXGI_MODE_SCANLINE_ORDER_LOWER_FIELD_FIRST)
        return refuse(DXGI_ERROR_INVALID_CALL, "%u is not a scanline order", order);
    if ((UINT)scaling > DXGI_MODE_SCALING_STRETCHED)
        return refuse(DXGI_ERROR_INVALID_CALL, "%u is not a mode scaling", scaling);
    return S_OK;
}

HRESULT rules_check_target(const DXGI_MODE_DESC *mode)
{
    if (!mode)
        return refuse(DXGI_ERROR_INVALID_CALL, "the mode is NULL");
    if (mode->Width > MAX_SIZE || mode->Height > MAX_SIZE)
        return refuse(DXGI_ERROR_INVALID_CALL, "no swap chain can fill %ux%u", mode->Width, mode->Height);
    return rules_check_scan(mode->ScanlineOrdering, mode->Scaling);
}

/* Whether `rect`, moved back by `offset`, lies in the buffer. */
static bool fits(const DXGI_SWAP_CHAIN_DESC1 *desc, const RECT *rect, POINT offset)
{
    return rect->left <= rect->right && rect->top <= rect->bottom && rect->left >= offset.x &&
           rect->top >= offset.y && (int64_t)rect->right - offset.x <= desc->Width &&
           (int64_t)rect->bottom - offset.y <= desc->Height;
}

static HRESULT check_scroll(const DXGI_SWAP_CHAIN_DESC1 *desc, const DXGI_PRESENT_PARAMETERS *parameters)
{
    const POINT none = {0, 0};
    const POINT offset = parameters->pScrollOffset ? *parameters->pScrollOffset : none;

    if (desc->SwapEffect != DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL)
        return refuse(DXGI_ERROR_INVALID_CALL, "scrolling needs DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL");
    if (!parameters->DirtyRectsCount)
        return refuse(DXGI_ERROR_INVALID_CALL, "scrolling needs a dirty rectangle");
    if (!fits(desc, parameters->pScrollRect, none) || !fits(desc, parameters->pScrollRect, offset))
        return refuse(DXGI_ERROR_INVALID_CALL, "the scroll rectangle or its source leaves the buffer");
    return S_OK;
}

static HRESULT check_dirty(const DXGI_SWAP_CHAIN_DESC1 *desc, const DXGI_PRESENT_PARAMETERS *parameters)
{
    const POINT none = {0, 0};

    if (parameters->DirtyRectsCount && !parameters->pDirtyRects)
        return refuse(DXGI_ERROR_INVALID_CALL, "the dirty rectangles are NULL");
    if (parameters->DirtyRectsCount && (discards(desc->SwapEffect) || desc->SampleDesc.Count > 1))
        return refuse(DXGI_ERROR_INVALID_CALL, "dirty rectangles need a sequential chain with one sample");
    for (UINT i = 0; i < parameters->DirtyRectsCount; i++) {
        if (!fits(desc, &parameters->pDirtyRects[i], none))
            return refuse(DXGI_ERROR_INVALID_CALL, "dirty rectangle %u is inside out or leaves the buffer",
                          i);
    }
    return parameters->pScrollRect ? check_scroll(desc, parameters) : S_OK;
}

HRESULT rules_check_present(const struct chain_traits *traits, const DXGI_SWAP_CHAIN_DESC1 *desc,
                            bool fullscreen, const struct present_call *call)
{
    const bool tears = call->flags & DXGI_PRESENT_ALLOW_TEARING;

    if (call->interval > MAX_INTERVAL)
        return refuse(DXGI_ERROR_INVALID_CALL, "the interval is %u; the most is 4", call->interval);
    if (call->flags & ~MONO_PRESENT_FLAGS)
        return refuse(DXGI_ERROR_INVALID_CALL, "the flags %#x are unknown or for stereo", call->flags);
    if (call->flags & DXGI_PRESENT_RESTRICT_TO_OUTPUT && !traits->restricted)
        return refuse(DXGI_ERROR_INVALID_CALL, "the swap chain was made with no output to restrict it to");
    if (tears && !(desc->Flags & DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING))
        return refuse(DXGI_ERROR_INVALID_CALL, "the swap chain was made without the tearing flag");
    if (tears && (call->interval || fullscreen))
        return refuse(DXGI_ERROR_INVALID_CALL, "tearing needs interval 0 and a windowed swap chain");
    return call->parameters ? check_dirty(desc, call->parameters) : S_OK;
}

static bool is_fraction(float value)
{
    return value >= 0 && value <= 1; /* NaN is not */
}

HRESULT rules_check_color(const DXGI_RGBA *color)
{
    if (!color)
        return refuse(E_INVALIDARG, "the colour is NULL");
    if (!is_fraction(color->r) || !is_fraction(color->g) || !is_fraction(color->b) || !is_fraction(color->a))
        return refuse(E_INVALIDARG, "a part of the colour is outside 0 to 1");
    return S_OK;
}

HRESULT rules_check_transform(const DXGI_MATRIX_3X2_F *matrix)
{
    if (!matrix)
        return refuse(E_INVALIDARG, "the matrix is NULL");
    if (matrix->_12 != 0 || matrix->_21 != 0)
        return refuse(E_INVALIDARG, "the matrix may only scale and translate");
    if (!isfinite(matrix->_11) || !isfinite(matrix->_22) || !isfinite(matrix->_31) || !isfinite(matrix->_32))
        return refuse(E_INVALIDARG, "the matrix is not finite");
    return S_OK;
}

HRESULT rules_check_hdr_metadata(DXGI_HDR_METADATA_TYPE type, UINT size, const void *metadata)
{
    if (size && !metadata)
        return refuse(E_INVALIDARG, "the metadata is NULL");
    if (type == DXGI_HDR_METADATA_TYPE_NONE)
        return S_OK;
    if (type != DXGI_HDR_METADATA_TYPE_HDR10)
        return refuse(E_INVALIDARG, "the metadata's type is %u; only HDR10 is known", type);
    if (size != sizeof(DXGI_HDR_METADATA_HDR10))
        return refuse(E_INVALIDARG, "the size %u is not that of DXGI_HDR_METADATA_HDR10", size);
    return S_OK;
}
