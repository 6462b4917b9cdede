/* The parts of dxgidebug.h that older versions of mingw-w64 lack. */
#pragma once

#include <windows.h>

#include <dxgidebug.h>

/* DECLARE_INTERFACE_, which does not compile with CONST_VTABLE there. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define DEBUG_INTERFACE(Name)             \
    typedef struct Name##Vtbl Name##Vtbl; \
    typedef struct Name {                 \
        const Name##Vtbl *lpVtbl;         \
    } Name;                               \
    struct Name##Vtbl
/* NOLINTEND(bugprone-macro-parentheses) */

#ifndef __IDXGIInfoQueue_INTERFACE_DEFINED__

static const GUID IID_IDXGIInfoQueue = {
    0xd67441c7, 0x672a, 0x476f, {0x9e, 0x82, 0xcd, 0x55, 0xb4, 0x49, 0x49, 0xce}};

typedef enum {
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_UNKNOWN,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_MISCELLANEOUS,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_INITIALIZATION,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_CLEANUP,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_COMPILATION,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_STATE_CREATION,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_STATE_SETTING,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_STATE_GETTING,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_RESOURCE_MANIPULATION,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_EXECUTION,
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY_SHADER,
} DXGI_INFO_QUEUE_MESSAGE_CATEGORY;

typedef enum {
    DXGI_INFO_QUEUE_MESSAGE_SEVERITY_CORRUPTION,
    DXGI_INFO_QUEUE_MESSAGE_SEVERITY_ERROR,
    DXGI_INFO_QUEUE_MESSAGE_SEVERITY_WARNING,
    DXGI_INFO_QUEUE_MESSAGE_SEVERITY_INFO,
    DXGI_INFO_QUEUE_MESSAGE_SEVERITY_MESSAGE,
} DXGI_INFO_QUEUE_MESSAGE_SEVERITY;

typedef int DXGI_INFO_QUEUE_MESSAGE_ID;

typedef struct {
    GUID Producer;
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY Category;
    DXGI_INFO_QUEUE_MESSAGE_SEVERITY Severity;
    DXGI_INFO_QUEUE_MESSAGE_ID ID;
    const char *pDescription;
    SIZE_T DescriptionByteLength;
} DXGI_INFO_QUEUE_MESSAGE;

typedef struct {
    UINT NumCategories;
    DXGI_INFO_QUEUE_MESSAGE_CATEGORY *pCategoryList;
    UINT NumSeverities;
    DXGI_INFO_QUEUE_MESSAGE_SEVERITY *pSeverityList;
    UINT NumIDs;
    DXGI_INFO_QUEUE_MESSAGE_ID *pIDList;
} DXGI_INFO_QUEUE_FILTER_DESC;

typedef struct {
    DXGI_INFO_QUEUE_FILTER_DESC AllowList, DenyList;
} DXGI_INFO_QUEUE_FILTER;

/* clang-format off */
#undef INTERFACE
#define INTERFACE IDXGIInfoQueue
DEBUG_INTERFACE(IDXGIInfoQueue)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **out) PURE;
    STDMETHOD_(ULONG, AddRef)(THIS) PURE;
    STDMETHOD_(ULONG, Release)(THIS) PURE;
    STDMETHOD(SetMessageCountLimit)(THIS_ GUID producer, UINT64 limit) PURE;
    STDMETHOD_(void, ClearStoredMessages)(THIS_ GUID producer) PURE;
    STDMETHOD(GetMessage)(THIS_ GUID producer, UINT64 index, DXGI_INFO_QUEUE_MESSAGE *message,
        SIZE_T *size) PURE;
    STDMETHOD_(UINT64, GetNumStoredMessagesAllowedByRetrievalFilters)(THIS_ GUID producer) PURE;
    STDMETHOD_(UINT64, GetNumStoredMessages)(THIS_ GUID producer) PURE;
    STDMETHOD_(UINT64, GetNumMessagesDiscardedByMessageCountLimit)(THIS_ GUID producer) PURE;
    STDMETHOD_(UINT64, GetMessageCountLimit)(THIS_ GUID producer) PURE;
    STDMETHOD_(UINT64, GetNumMessagesAllowedByStorageFilter)(THIS_ GUID producer) PURE;
    STDMETHOD_(UINT64, GetNumMessagesDeniedByStorageFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(AddStorageFilterEntries)(THIS_ GUID producer, DXGI_INFO_QUEUE_FILTER *filter) PURE;
    STDMETHOD(GetStorageFilter)(THIS_ GUID producer, DXGI_INFO_QUEUE_FILTER *filter, SIZE_T *size) PURE;
    STDMETHOD_(void, ClearStorageFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(PushEmptyStorageFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(PushDenyAllStorageFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(PushCopyOfStorageFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(PushStorageFilter)(THIS_ GUID producer, DXGI_INFO_QUEUE_FILTER *filter) PURE;
    STDMETHOD_(void, PopStorageFilter)(THIS_ GUID producer) PURE;
    STDMETHOD_(UINT, GetStorageFilterStackSize)(THIS_ GUID producer) PURE;
    STDMETHOD(AddRetrievalFilterEntries)(THIS_ GUID producer, DXGI_INFO_QUEUE_FILTER *filter) PURE;
    STDMETHOD(GetRetrievalFilter)(THIS_ GUID producer, DXGI_INFO_QUEUE_FILTER *filter, SIZE_T *size) PURE;
    STDMETHOD_(void, ClearRetrievalFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(PushEmptyRetrievalFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(PushDenyAllRetrievalFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(PushCopyOfRetrievalFilter)(THIS_ GUID producer) PURE;
    STDMETHOD(PushRetrievalFilter)(THIS_ GUID producer, DXGI_INFO_QUEUE_FILTER *filter) PURE;
    STDMETHOD_(void, PopRetrievalFilter)(THIS_ GUID producer) PURE;
    STDMETHOD_(UINT, GetRetrievalFilterStackSize)(THIS_ GUID producer) PURE;
    STDMETHOD(AddMessage)(THIS_ GUID producer, DXGI_INFO_QUEUE_MESSAGE_CATEGORY category,
        DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity, DXGI_INFO_QUEUE_MESSAGE_ID id, const char *text) PURE;
    STDMETHOD(AddApplicationMessage)(THIS_ DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity, const char *text) PURE;
    STDMETHOD(SetBreakOnCategory)(THIS_ GUID producer, DXGI_INFO_QUEUE_MESSAGE_CATEGORY category,
        BOOL enable) PURE;
    STDMETHOD(SetBreakOnSeverity)(THIS_ GUID producer, DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity,
        BOOL enable) PURE;
    STDMETHOD(SetBreakOnID)(THIS_ GUID producer, DXGI_INFO_QUEUE_MESSAGE_ID id, BOOL enable) PURE;
    STDMETHOD_(BOOL, GetBreakOnCategory)(THIS_ GUID producer, DXGI_INFO_QUEUE_MESSAGE_CATEGORY category) PURE;
    STDMETHOD_(BOOL, GetBreakOnSeverity)(THIS_ GUID producer, DXGI_INFO_QUEUE_MESSAGE_SEVERITY severity) PURE;
    STDMETHOD_(BOOL, GetBreakOnID)(THIS_ GUID producer, DXGI_INFO_QUEUE_MESSAGE_ID id) PURE;
    STDMETHOD_(void, SetMuteDebugOutput)(THIS_ GUID producer, BOOL mute) PURE;
    STDMETHOD_(BOOL, GetMuteDebugOutput)(THIS_ GUID producer) PURE;
};
#undef INTERFACE
/* clang-format on */

#endif

#ifndef __IDXGIDebug1_INTERFACE_DEFINED__

static const GUID IID_IDXGIDebug1 = {
    0xc5a05f0c, 0x16f2, 0x4adf, {0x9f, 0x4d, 0xa8, 0xc4, 0xd5, 0x8a, 0xc5, 0x50}};

/* clang-format off */
#undef INTERFACE
#define INTERFACE IDXGIDebug1
DEBUG_INTERFACE(IDXGIDebug1)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **out) PURE;
    STDMETHOD_(ULONG, AddRef)(THIS) PURE;
    STDMETHOD_(ULONG, Release)(THIS) PURE;
    STDMETHOD(ReportLiveObjects)(THIS_ GUID api, DXGI_DEBUG_RLO_FLAGS flags) PURE;
    STDMETHOD_(void, EnableLeakTrackingForThread)(THIS) PURE;
    STDMETHOD_(void, DisableLeakTrackingForThread)(THIS) PURE;
    STDMETHOD_(BOOL, IsLeakTrackingEnabledForThread)(THIS) PURE;
};
#undef INTERFACE
/* clang-format on */

#endif
