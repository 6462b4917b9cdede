/* Which API call each thread is inside, so that a refusal from any helper is logged under the API's name. */
#pragma once

#include <stddef.h>

#define API_NAME_SIZE 96

/* A signature is what base/method.h makes of a definition: the type of the interface pointer, the function's
 * name and the arguments' names, as in "IDXGISwapChain4 *:swapchain_Present iface interval flags". An
 * export's has no type and no colon. */

/* Makes `signature`, a literal or NULL, the thread's current call. Returns the one before. */
const char *api_call_exchange(const char *signature);
const char *api_call_current(void); /* NULL outside any call */

/* "IDXGISwapChain::Present", or the export's name. Returns the rest of the signature. */
const char *api_call_name(const char *signature, char name[API_NAME_SIZE]);
