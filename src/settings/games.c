/* What each game needs was found by DXVK's users and developers. Their players would lose it with our DLL. */
#include "settings/games.h"

#include <string.h>

#include "base/text.h"

#define AS_NVIDIA "customVendorId=10de"
#define REAL_NVIDIA "hideNvidiaGpu=false"

const struct game game_table[] = {
    {"ACS.exe|HITMAN2.exe|starwarsbattlefrontii.exe|MW2CR.exe|h1_sp64_ship.exe|h1_mp64_ship.exe|h1-mod.exe|"
     "h2m-mod.exe|hmw-mod.exe|iw7_ship.exe|iw7-mod.exe|GW2.Main_Win64_Retail.exe",
     AS_NVIDIA, "on an AMD GPU it calls AMD's Windows libraries, and fails without them"},
    {"MirrorsEdgeCatalyst*.exe|starwarsbattlefront.exe|starwarsbattlefronttrial.exe|EliteDangerous64.exe",
     AS_NVIDIA, "the path that it takes for AMD GPUs does not work under Wine"},
    {"RidersRepublic*.exe", "hideAmdGpu=true", "its own copy of AMD's library needs AMD's Windows driver"},
    {"BatmanAK.exe", "hideIntelGpu=true", "it starts only on an AMD or Nvidia GPU"},
    {"Kena-Win64-Shipping.exe", "hideIntelGpu=true", "its water flickers when it sees an Intel GPU"},
    {"farcry3_d3d11.exe|fc3_blooddragon_d3d11.exe|FarCry4.exe|FCPrimal.exe", REAL_NVIDIA ";hideIntelGpu=true",
     "it predicts from the vendor how a clear is rounded, and Intel rounds as AMD does"},
    {"Diablo IV.exe", REAL_NVIDIA, "it finds no GPU if the IDs differ from the system's"},
    {"RiftApart.exe", REAL_NVIDIA, "it offers no ray tracing on a GPU that claims to be AMD's"},
    {"s2_sp64_ship.exe|NFS16.exe|MassEffectAndromeda.exe|GRB.exe|granblue_fantasy_relink.exe|Crysis3.exe",
     REAL_NVIDIA, "it runs worse, or not at all, on an Nvidia GPU that claims to be AMD's"},
    {"GoW.exe", REAL_NVIDIA ";maxFrameLatency=1",
     "it relies on the real vendor's library, and on a short queue"},
    {"cm3.exe", "customDeviceDesc=Vulkan GPU", "a long adapter name crashes it"},
    {"WOFF.exe", "customDeviceDesc=Vulkan GPU", "it draws no water on an adapter named Radeon"},
    {"MgsGroundZeroes.exe", "maxDeviceMemory=4095",
     "its textures lose detail with 4 GiB of video memory or more"},
    {"ACShadows.exe|Anno117.exe", "enableDummyCompositionSwapchain=true",
     "it needs a composition swap chain to be made, though it never shows it"},
    {"AWayOut*.exe", "maxFrameLatency=1", "it stutters when frames queue up"},
    {"SonicFrontiers.exe", "maxFrameLatency=1", "its shadows and plants flicker when frames queue up"},
    {"CrashBandicootNSaneTrilogy.exe|Fallout76.exe|EDF5.exe", "syncInterval=1",
     "the sync interval that it picks for itself makes it stutter"},
    {"ShantaeCurse.exe|MSFC.exe|Varstray_steam*.exe|BLADESTORM Nightmare/Launch_*.exe", "maxFrameRate=60",
     "it plays too fast beyond 60 frames a second"},
    {"TEW2.exe", "maxFrameRate=120", "it plays too fast beyond 120 frames a second"},
};
const size_t game_count = COUNT_OF(game_table);

static bool is_among(const char *program, const char *names)
{
    for (;;) {
        const char *end = names + strcspn(names, "|");

        if (path_matches(program, (struct span){names, end}))
            return true;
        if (!*end)
            return false;
        names = end + 1;
    }
}

const struct game *game_find(const char *program)
{
    for (size_t i = 0; i < game_count; i++) {
        if (is_among(program, game_table[i].programs))
            return &game_table[i];
    }
    return NULL;
}

bool game_is_unreal(const char *program)
{
    return is_among(program, "*-Win64-Shipping*|LibertyCity.exe|ViceCity.exe|SanAndreas.exe");
}
