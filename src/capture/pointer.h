/* The mouse pointer, as desktop duplication describes it. */
#pragma once

#include "display/monitor.h"

struct pointer {
    /* Of the shape's corner on the monitor; zeros if it is not there. */
    DXGI_OUTDUPL_POINTER_POSITION position;
    DXGI_OUTDUPL_POINTER_SHAPE_INFO info;
    void *shape;
    UINT shape_size;
    HCURSOR cursor; /* that the shape is of */
};

enum pointer_change { POINTER_SAME, POINTER_MOVED, POINTER_RESHAPED };

/* Brings it up to date. All zeros is a pointer that has not been seen yet. */
enum pointer_change pointer_update(struct pointer *pointer, const RECT *monitor);
void pointer_free(struct pointer *pointer);
