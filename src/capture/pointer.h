/* The mouse pointer, as desktop duplication describes it. */
#pragma once

#include "display/monitor.h"

struct pointer {
    /* The position of the shape's top left corner on the monitor; zeros if the pointer is elsewhere. */
    DXGI_OUTDUPL_POINTER_POSITION position;
    DXGI_OUTDUPL_POINTER_SHAPE_INFO info;
    void *shape;
    UINT shape_size;
    HCURSOR cursor; /* that `shape` was read from */
};

enum pointer_change { POINTER_SAME, POINTER_MOVED, POINTER_RESHAPED };

/* Reads the pointer's position and shape. `pointer` starts as all zeros. */
enum pointer_change pointer_update(struct pointer *pointer, const RECT *monitor);
void pointer_free(struct pointer *pointer);
