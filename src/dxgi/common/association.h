/* MakeWindowAssociation: the DXGI_MWA_* flags that each factory has for each window. */
#pragma once

#include "base/com.h"

/* These two implement the factory's methods, and check their arguments. */
HRESULT association_set(struct object *factory, HWND window, UINT flags);
HRESULT association_get(struct object *factory, HWND *window);
/* Removes all the factory's entries, when it is destroyed. */
void association_forget(struct object *factory);

/* The DXGI_MWA_* flags in force for that factory's swap chains on that window. */
UINT association_flags(const struct object *factory, HWND window);
