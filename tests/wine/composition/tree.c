#include "tree.h"

struct tree tree;

static void *kept[256];
static size_t kept_count;
static HANDLE handles[32];
static size_t handle_count;

void *tree_keep(void *object)
{
    assert_true(kept_count < ARRAYSIZE(kept));
    return kept[kept_count++] = object;
}

int tree_setup(void **state)
{
    rig_setup(state);
    tree.rig = *state;
    tree.window = tree.rig->window;
    tree.media = tree_keep(rig_query(tree.rig->device->factory, IDXGIFactoryMedia));
    assert_ok(
        DCompositionCreateDevice2(tree.rig->device->object, &IID_IDCompositionDevice, (void **)&tree.device));
    assert_ok(call(tree.device, CreateTargetForHwnd, tree.window, TRUE, &tree.target));
    assert_ok(call(tree.device, CreateVisual, &tree.root));
    assert_ok(call(tree.target, SetRoot, tree_keep(tree.root)));
    return 0;
}

int tree_teardown(void **state)
{
    rig_release(tree.target);
    while (kept_count)
        rig_release(kept[--kept_count]);
    while (handle_count)
        CloseHandle(handles[--handle_count]);
    rig_teardown(state);
    return rig_release(tree.device) ? -1 : 0;
}

IDCompositionVisual *tree_visual(IDCompositionVisual *parent, void *content, float x, float y)
{
    IDCompositionVisual *visual;

    assert_ok(call(tree.device, CreateVisual, &visual));
    tree_keep(visual);
    assert_ok(call(visual, SetContent, content));
    assert_ok(call(visual, SetOffsetX, x));
    assert_ok(call(visual, SetOffsetY, y));
    assert_ok(call(parent, AddVisual, visual, FALSE, NULL));
    return visual;
}

HANDLE tree_surface(IDCompositionVisual *visual)
{
    IUnknown *surface;
    HANDLE handle;

    assert_ok(DCompositionCreateSurfaceHandle(COMPOSITIONOBJECT_ALL_ACCESS, NULL, &handle));
    assert_true(handle_count < ARRAYSIZE(handles));
    handles[handle_count++] = handle;
    assert_ok(call(tree.device, CreateSurfaceFromHandle, handle, &surface));
    assert_ok(call(visual, SetContent, tree_keep(surface)));
    return handle;
}

void tree_commit(void)
{
    assert_ok(call(tree.device, Commit));
    assert_ok(call(tree.device, WaitForCommitCompletion));
}

void expect_box(RECT box, uint32_t color, uint32_t around)
{
    expect_pixel(tree.window, box.left, box.top, color);
    expect_pixel(tree.window, box.right - 1, box.bottom - 1, color);
    expect_pixel(tree.window, box.left - 1, box.top, around);
    expect_pixel(tree.window, box.left, box.top - 1, around);
    expect_pixel(tree.window, box.right, box.bottom - 1, around);
    expect_pixel(tree.window, box.right - 1, box.bottom, around);
}
