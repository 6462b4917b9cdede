/* A waitable swap chain's semaphore. The program waits on it before each frame, and earns a turn back for
 * each frame that completes. The pacer may withhold an earned turn until the next frame should start.
 *
 * The caller serialises these functions. All zeros is a swap chain that has no such object. */
#pragma once

#include <windows.h>

#include "base/util.h"

struct latency_object {
    HANDLE semaphore;
    UINT latency;
    bool withholding;
    LONG earned;   /* and not yet given */
    LONG promised; /* to be given as soon as they are earned */
};

/* Makes the semaphore, with one turn. */
HRESULT latency_object_create(struct latency_object *object);
HANDLE latency_object_duplicate(const struct latency_object *object);
void latency_object_set_latency(struct latency_object *object, UINT latency);

void latency_object_earn(struct latency_object *object);
/* Gives a turn now, or else the next one that is earned. */
void latency_object_give(struct latency_object *object);
/* Turning it off gives all the turns that are earned. */
void latency_object_withhold(struct latency_object *object, bool withholding);
/* How many of the program's waits would return at once. */
LONG latency_object_turns(const struct latency_object *object);
/* No wait will ever block again. */
void latency_object_open(struct latency_object *object);
