/* The problems and notes of all checks, reduced to one problem for each cause. */
#pragma once

#include "base/util.h"

#define FINDING_SIZE 2048
#define MAX_FINDINGS 48

enum cause {
    CAUSE_SETTING,    /* each wrong line is a cause of its own */
    CAUSE_DXGI_DLL,   /* it is not vkdxgi's, or does not load */
    CAUSE_D3D11_DLLS, /* d3d10core.dll too */
    CAUSE_D3D12_DLLS,
    CAUSE_LOADING, /* a crash or a hang as one of those DLLs loads */
    CAUSE_DISPLAY,
    CAUSE_DRIVER, /* no GPU, or a crash while listing them */
    CAUSE_MODES,
    CAUSE_D3D10_TRIAL,
    CAUSE_D3D11_TRIAL,
    CAUSE_D3D12_TRIAL,
    CAUSE_COUNT
};

struct findings {
    char texts[MAX_FINDINGS][FINDING_SIZE];
    unsigned count;
};

/* The first problem of a cause stands for it. */
void findings_add_problem(enum cause cause, const char *text);
void findings_add_note(const char *text);

/* Without those that follow from another. Call it once, after all the checks. */
const struct findings *findings_problems(void);
const struct findings *findings_notes(void);
