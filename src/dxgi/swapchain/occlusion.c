/* What a factory's occlusion notifications watch: the windows of its swap chains. */
#include "dxgi/swapchain/state.h"

#include "window/window.h"

struct occlusion_poll {
    const struct object *factory;
    uint64_t changes;
};

static void poll_chain(const struct object *object, void *context)
{
    struct occlusion_poll *poll = context;

    if (object->class != &swapchain_class || object->parent != poll->factory)
        return;

    struct swapchain *chain = CONTAINER_OF(object, struct swapchain, object);
    poll->changes +=
        swapchain_note_occlusion(chain, window_is_minimised(chain->window) || fullscreen_focus_lost(chain));
}

/* Present counts changes too, so a program that saw an occlusion is told of its end, however brief it was. */
bool swapchain_poll_occlusion(struct object *factory, uint64_t *state)
{
    struct occlusion_poll poll = {factory, 0};
    const uint64_t old = *state;

    object_for_each(poll_chain, &poll);
    *state = poll.changes;
    return *state != old;
}
