/* What is the same for every Direct3D 10 and 11 device, whoever implements it. */
#pragma once

#include <windows.h>

#include <d3d11_4.h>

#include "base/util.h"

/* The immediate context's own lock, for a series of calls that another thread must not split. It is taken
 * only if the program has turned multithread protection on. One thread at a time may use the structure. */
struct context_lock {
    ID3D10Multithread *multithread; /* not referenced; may be NULL */
    bool taken;
};

void context_lock_init(struct context_lock *lock, ID3D11DeviceContext *context);
void context_lock_enter(struct context_lock *lock);
void context_lock_leave(struct context_lock *lock);

/* Takes `buffer` out of each place in the pipeline that writes to it, as a flip-model present does. */
void d3d11_unbind(ID3D11DeviceContext *context, ID3D11Resource *buffer);
