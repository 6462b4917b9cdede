/* What the two renderers share. */
#include "game.h"

#include <d3dcompiler.h>

#include "base/clock.h"
#include "simgpu/simgpu.h"

double game_now(void)
{
    return (double)clock_now() / NS_PER_MS;
}

void game_sleep_until(double time)
{
    clock_sleep_until((int64_t)(time * NS_PER_MS));
}

ID3DBlob *game_compile_shader(void)
{
    static const char source[] = "[numthreads(1, 1, 1)] void main() {}";
    ID3DBlob *code = NULL;

    check(D3DCompile(source, sizeof(source) - 1, NULL, NULL, NULL, "main", "cs_5_0", 0, 0, &code, NULL));
    return code;
}

UINT game_dispatch_units(double milliseconds)
{
    return (UINT)(milliseconds * SIM_DISPATCH_UNITS_PER_MS);
}
