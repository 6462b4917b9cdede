/* What all our COM objects share: identity, reference count, parent and private data. */
#pragma once

#include <windows.h>

#include <unknwn.h>

#include "base/destruction.h"
#include "base/method.h"
#include "base/private_data.h"
#include "base/util.h"

struct object;

struct interface_entry {
    const IID *iid;
    ptrdiff_t offset; /* from the struct object to the interface */
};

/* An entry for the interface `member` of `type`, whose struct object is named `object`. */
#define INTERFACE_ENTRY(iid, type, member) \
    {&(iid), (ptrdiff_t)offsetof(type, member) - (ptrdiff_t)offsetof(type, object)}

struct object_class {
    const char *name;
    const struct interface_entry *interfaces; /* ends with {0}; the first is also the object's IUnknown */
    bool (*hides)(const struct object *object, REFIID iid); /* optional: an entry that this object lacks */
    void (*destroy)(struct object *object);                 /* frees it, before its parent; not at exit */
    /* Optional: adds to the reference count in our place, and gives the new count. */
    LONG (*count)(struct object *object, LONG change);
};

struct object {
    const struct object_class *class;
    LONG refs;
    struct object *parent; /* referenced; may be NULL */
    struct private_data data;
    ID3DDestructionNotifier notifier; /* every IDXGIObject answers this too */
    struct destruction_callbacks callbacks;
    struct object *previous, *next; /* among the live objects */
    bool untracked;                 /* left out of reports of leaks */
};

/* The object starts with one reference. */
void object_init(struct object *object, const struct object_class *class, struct object *parent);
ULONG object_add_ref(struct object *object);
ULONG object_release(struct object *object);
/* For a list that holds no reference: fails once the last Release has begun. */
bool object_try_add_ref(struct object *object);
HRESULT object_query(struct object *object, REFIID iid, void **out);
/* Queries, then drops the caller's reference: the last step of making an object for the program. */
HRESULT object_hand_out(struct object *object, REFIID iid, void **out);
HRESULT object_get_parent(struct object *object, REFIID iid, void **out);

/* Our object of that class behind a pointer from the program, which may be a mod's wrapper around it; else
 * NULL. It adds no reference. */
struct object *object_unwrap(void *unknown, const struct object_class *class);

/* Visits each live object, under a lock that making or destroying one needs. */
void object_for_each(void (*visit)(const struct object *object, void *context), void *context);
/* Whether the objects that this thread makes from now on count as leaks. At first they do. */
void object_track_thread(bool track);
bool object_thread_is_tracked(void);

/* QueryInterface, for a private object that has only IUnknown. */
HRESULT STDMETHODCALLTYPE com_query_unknown(IUnknown *iface, REFIID iid, void **out);
/* The references that others hold on any COM object. */
ULONG com_references(void *unknown);
/* An interface that shares the object's count, without a reference; NULL if it has none such. */
void *com_peek(void *unknown, REFIID iid);
/* Releases any COM object, or nothing if it is NULL. */
void com_release(void *unknown);

/* NOLINTBEGIN(bugprone-macro-parentheses): Interface is a type. */

/* Defines IUnknown's methods. `object` is an expression that finds the struct object from `iface`. */
#define COM_UNKNOWN_OF(prefix, Interface, object)                                                 \
    METHOD(HRESULT, prefix##_QueryInterface, (Interface *, iface), (REFIID, iid), (void **, out)) \
    {                                                                                             \
        return object_query(object, iid, out);                                                    \
    }                                                                                             \
    METHOD(ULONG, prefix##_AddRef, (Interface *, iface))                                          \
    {                                                                                             \
        return object_add_ref(object);                                                            \
    }                                                                                             \
    METHOD(ULONG, prefix##_Release, (Interface *, iface))                                         \
    {                                                                                             \
        return object_release(object);                                                            \
    }

/* The same, where `from` takes an Interface pointer to the struct that holds `object`. */
#define COM_UNKNOWN(prefix, Interface, from) COM_UNKNOWN_OF(prefix, Interface, &from(iface)->object)

/* Defines IUnknown's and IDXGIObject's methods. */
#define COM_OBJECT(prefix, Interface, from)                                                         \
    COM_UNKNOWN(prefix, Interface, from)                                                            \
    METHOD(HRESULT, prefix##_SetPrivateData, (Interface *, iface), (REFGUID, name), (UINT, size),   \
           (const void *, data))                                                                    \
    {                                                                                               \
        return private_data_set(&from(iface)->object.data, name, size, data);                       \
    }                                                                                               \
    METHOD(HRESULT, prefix##_SetPrivateDataInterface, (Interface *, iface), (REFGUID, name),        \
           (const IUnknown *, data))                                                                \
    {                                                                                               \
        return private_data_set_interface(&from(iface)->object.data, name, (IUnknown *)data);       \
    }                                                                                               \
    METHOD(HRESULT, prefix##_GetPrivateData, (Interface *, iface), (REFGUID, name), (UINT *, size), \
           (void *, data))                                                                          \
    {                                                                                               \
        return private_data_get(&from(iface)->object.data, name, size, data);                       \
    }                                                                                               \
    METHOD(HRESULT, prefix##_GetParent, (Interface *, iface), (REFIID, iid), (void **, out))        \
    {                                                                                               \
        return object_get_parent(&from(iface)->object, iid, out);                                   \
    }

/* NOLINTEND(bugprone-macro-parentheses) */

/* The first entries of a vtable. */
#define COM_UNKNOWN_METHODS(prefix) prefix##_QueryInterface, prefix##_AddRef, prefix##_Release
#define COM_OBJECT_METHODS(prefix)                                                          \
    COM_UNKNOWN_METHODS(prefix), prefix##_SetPrivateData, prefix##_SetPrivateDataInterface, \
        prefix##_GetPrivateData, prefix##_GetParent
