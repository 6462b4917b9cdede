/* Cuts a layer's back buffer loose from the layer's own swap chain.
 *
 * In DXVK and Wine, a back buffer points at its swap chain, and references it whenever its own count rises
 * from zero. A view keeps the buffer alive but not that chain, so once the chain is destroyed,
 * ID3D11View::GetResource writes to freed memory. No interface clears the pointer, so we find it in the
 * buffer's memory and clear it there. The buffer then behaves as an ordinary texture, whose pointer is NULL.
 */
#pragma once

#include "base/com.h"

/* `buffer` is the ID3D11Texture2D of a new buffer, on which no reference is held. `chain` is DXVK's or
 * Wine's. */
void detach_from_dxvk(IUnknown *buffer, void *chain);
void detach_from_wine(IUnknown *buffer, void *chain);

/* Whether a view's resource may always be asked for: no buffer has had a layout that we could not follow. */
bool detach_has_always_worked(void);
