/* A fixture for DirectComposition: a device, and a target on the rig's window with a root visual. */
#pragma once

#include "dcomp/common/interfaces.h"
#include "rig/rig.h"

/* call(visual, SetOffsetX, 10): the system's header gives C no macros for these. */
#define call(object, method, ...) (object)->lpVtbl->method(object, ##__VA_ARGS__)

extern struct tree {
    struct rig *rig;
    HWND window;
    IDXGIFactoryMedia *media;
    IDCompositionDevice *device;
    IDCompositionTarget *target;
    IDCompositionVisual *root;
} tree;

#define tree_test(name) cmocka_unit_test_setup_teardown(name, tree_setup, tree_teardown)
int tree_setup(void **state);
int tree_teardown(void **state);

/* Gives back a reference, which the fixture releases at the test's end. So are all that follow. */
void *tree_keep(void *object);
/* In front of the parent's other children. */
IDCompositionVisual *tree_visual(IDCompositionVisual *parent, void *content, float x, float y);
/* A new surface handle, which the visual shows. */
HANDLE tree_surface(IDCompositionVisual *visual);
void tree_commit(void);
/* The colour reaches two opposite corners of the box, and has `around` beside them. */
void expect_box(RECT box, uint32_t color, uint32_t around);
