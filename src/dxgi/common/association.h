/* MakeWindowAssociation: what each factory has been told to leave alone, window by window. */
#pragma once

#include "base/com.h"

/* These two are the factory's methods, whole: they check their arguments. */
HRESULT association_set(struct object *factory, HWND window, UINT flags);
HRESULT association_get(struct object *factory, HWND *window);
/* When the factory is destroyed. */
void association_forget(struct object *factory);

/* The DXGI_MWA_* flags in force for that factory's swap chains on that window. */
UINT association_flags(const struct object *factory, HWND window);
