#include "dcomp/clock.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/util.h"

enum { FRAME_CREATED, FRAME_CONFIRMED, FRAME_COMPLETED };

static UINT refresh_rate(void)
{
    DEVMODEW mode = {.dmSize = sizeof(mode)};

    EnumDisplaySettingsW(NULL, ENUM_CURRENT_SETTINGS, &mode);
    return mode.dmDisplayFrequency > 1 ? mode.dmDisplayFrequency : 60;
}

static int64_t frame_period(void)
{
    return NS_PER_SECOND / refresh_rate();
}

HRESULT compositor_frame_statistics(struct dcomp_frame_statistics *out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");

    const UINT hertz = refresh_rate();
    const int64_t period = NS_PER_SECOND / hertz;
    const int64_t now = clock_now();
    *out = (struct dcomp_frame_statistics){.last_frame_time.QuadPart = clock_to_qpc(now / period * period),
                                           .rate = {hertz, 1},
                                           .current_time.QuadPart = clock_to_qpc(now),
                                           .frequency.QuadPart = clock_to_qpc(NS_PER_SECOND),
                                           .next_frame_time.QuadPart =
                                               clock_to_qpc((now / period + 1) * period)};
    return S_OK;
}

HRESULT compositor_frame_id(UINT type, UINT64 *id)
{
    if (id)
        *id = 0;
    if (!id || type > FRAME_COMPLETED)
        return refuse(E_INVALIDARG, "the out pointer is NULL, or the type %u is unknown", type);
    *id = clock_now() / frame_period() - (type == FRAME_COMPLETED);
    return S_OK;
}

HRESULT compositor_frame_times(UINT64 id, struct dcomp_frame_times *out, UINT *target_count)
{
    const int64_t period = frame_period();

    if (target_count)
        *target_count = 0;
    if (!out || id > (UINT64)(clock_now() / period))
        return refuse(E_INVALIDARG, "the out pointer is NULL, or the frame has not started");

    const int64_t start = (int64_t)id * period;
    *out =
        (struct dcomp_frame_times){clock_to_qpc(start), clock_to_qpc(start + period), clock_to_qpc(period)};
    return S_OK;
}

DWORD compositor_wait(UINT count, const HANDLE *handles, DWORD timeout)
{
    if (count >= MAXIMUM_WAIT_OBJECTS || (count && !handles)) {
        log_warn("the compositor clock cannot be awaited with %u handles at %p", count,
                 (const void *)handles);
        return WAIT_FAILED;
    }

    const int64_t period = frame_period();
    const int64_t now = clock_now();
    const int64_t frame = (now / period + 1) * period;
    const int64_t end = MIN(frame, now + (int64_t)timeout * NS_PER_MS);
    const DWORD result = count
                             ? WaitForMultipleObjects(count, handles, FALSE, (DWORD)((end - now) / NS_PER_MS))
                             : WAIT_TIMEOUT;

    if (result != WAIT_TIMEOUT)
        return result;
    clock_sleep_until(end);
    return end == frame ? WAIT_OBJECT_0 + count : WAIT_TIMEOUT;
}
