#include "base/api_call.h"

#include <stdio.h>
#include <string.h>
#include <windows.h>

/* Not _Thread_local: mingw emulates that with allocations, which leak when the DLL is freed. Windows calls
 * some exports before the constructor has run. */
static DWORD slot = TLS_OUT_OF_INDEXES;

static __attribute__((constructor)) void take_slot(void)
{
    slot = TlsAlloc();
}

static __attribute__((destructor)) void free_slot(void)
{
    const DWORD taken = slot;

    slot = TLS_OUT_OF_INDEXES;
    if (taken != TLS_OUT_OF_INDEXES)
        TlsFree(taken);
}

const char *api_call_current(void)
{
    if (slot == TLS_OUT_OF_INDEXES)
        return NULL;

    const DWORD error = GetLastError(); /* TlsGetValue clears it */
    const char *signature = TlsGetValue(slot);

    SetLastError(error);
    return signature;
}

const char *api_call_exchange(const char *signature)
{
    const char *before = api_call_current();

    if (slot != TLS_OUT_OF_INDEXES)
        TlsSetValue(slot, (void *)signature);
    return before;
}

const char *api_call_name(const char *signature, char name[API_NAME_SIZE])
{
    const char *colon = strchr(signature, ':');
    const char *function = colon ? colon + 1 : signature;
    const char *end = function + strcspn(function, " ");
    size_t type_length = colon ? strcspn(signature, " *") : 0;

    /* One vtable serves every version of an interface, so the version's digit is left out. */
    while (type_length && strchr("0123456789", signature[type_length - 1]))
        type_length--;
    for (const char *letter = function; colon && letter < end; letter++) {
        if (*letter == '_')
            function = letter + 1;
    }
    (void)snprintf(name, API_NAME_SIZE, "%.*s%s%.*s", (int)type_length, signature, colon ? "::" : "",
                   (int)(end - function), function);
    return end;
}
