/* The private contract between dxgi.dll and our dcomp.dll. The two may come from different releases, so a
 * change here needs a new interface ID and a new version. */
#pragma once

#include <windows.h>

#include <dxgi1_3.h>

#define COMPOSITION_VERSION 2

static const IID IID_ICompositionContent = {
    0x5d1f6c3b, 0x92b7, 0x4e08, {0xa4, 0x6d, 0x31, 0xc8, 0x7e, 0x0b, 0xf2, 0x95}};

/* One rounded corner of a clip. Between the centre and the corner, only what is inside the ellipse shows. */
struct composition_corner {
    float x, y;               /* the ellipse's centre, in the client area */
    float radius_x, radius_y; /* signed, from the centre to the corner; zero for a square corner */
};

/* One place where a composition swap chain is shown. It has no padding, so memcmp compares two. */
struct composition_place {
    HWND window;
    DXGI_MATRIX_3X2_F transform; /* from the chain's pixels, or those of `part`, to the client area */
    RECT part;                   /* of the buffer; empty: the chain's own source rectangle */
    RECT clip;                   /* in the client area */
    struct composition_corner corners[4];
    float opacity;
    UINT depth;        /* a greater one is in front */
    ULONG_PTR nearest; /* scale by the nearest pixel, not bilinearly */
};

/* A composition swap chain answers this. None of its methods calls back into dcomp.dll. */
typedef struct ICompositionContent {
    const struct ICompositionContentVtbl *lpVtbl;
} ICompositionContent;

/* clang-format off */
struct ICompositionContentVtbl {
    HRESULT (STDMETHODCALLTYPE *QueryInterface)(ICompositionContent *content, REFIID iid, void **out);
    ULONG (STDMETHODCALLTYPE *AddRef)(ICompositionContent *content);
    ULONG (STDMETHODCALLTYPE *Release)(ICompositionContent *content);
    /* Replaces all the chain's places. It paints nothing, so that one commit paints each window once. */
    HRESULT (STDMETHODCALLTYPE *Place)(ICompositionContent *content, const struct composition_place *places,
                                       UINT count);
    /* For a chain that backs a drawing surface: makes buffer 0 its last frame. It paints nothing, and is not
     * paced. */
    HRESULT (STDMETHODCALLTYPE *Update)(ICompositionContent *content);
    /* Paints the windows that the chain is in or has just left, if they are out of date. */
    HRESULT (STDMETHODCALLTYPE *Repaint)(ICompositionContent *content);
};
/* clang-format on */

struct composition_host {
    /* Shows `content` wherever the surface handle is shown, in place of any other. It keeps no reference. */
    HRESULT (*bind)(ICompositionContent *content, HANDLE surface);
    /* Called before any content is destroyed. After it, dcomp.dll does not touch the content. */
    void (*unbind)(ICompositionContent *content);
};

/* The export by which dcomp.dll is known to be ours. It gives NULL for a version that it does not speak. */
#define COMPOSITION_HOST_EXPORT "vkdxgi_composition_host"
typedef const struct composition_host *composition_host_function(UINT version);
