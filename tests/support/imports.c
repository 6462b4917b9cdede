#include "support/imports.h"

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

static void **find(HMODULE module, const char *text, bool whole, unsigned index)
{
    char *base = (char *)module;
    const IMAGE_NT_HEADERS *headers = (void *)(base + ((IMAGE_DOS_HEADER *)module)->e_lfanew);
    const DWORD table = headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;

    for (const IMAGE_IMPORT_DESCRIPTOR *dll = (void *)(base + table); dll->Name; dll++) {
        const IMAGE_THUNK_DATA *names = (void *)(base + dll->OriginalFirstThunk);

        for (size_t i = 0; names[i].u1.AddressOfData; i++) {
            if (IMAGE_SNAP_BY_ORDINAL(names[i].u1.Ordinal))
                continue;
            const char *name = base + names[i].u1.AddressOfData + offsetof(IMAGE_IMPORT_BY_NAME, Name);
            if ((whole ? !strcmp(name, text) : strstr(name, text) != NULL) && !index--)
                return (void **)(base + dll->FirstThunk) + i;
        }
    }
    return NULL;
}

void **import_find_like(HMODULE module, const char *part, unsigned index)
{
    return find(module, part, false, index);
}

void **import_find(HMODULE module, const char *name)
{
    return find(module, name, true, 0);
}

/* Newer linkers make the import table read-only. */
void *import_exchange(void **slot, void *function)
{
    DWORD protection;

    if (!slot || !VirtualProtect((void *)slot, sizeof(*slot), PAGE_READWRITE, &protection))
        return NULL;
    void *old = InterlockedExchangePointer(slot, function);
    VirtualProtect((void *)slot, sizeof(*slot), protection, &protection);
    return old;
}
