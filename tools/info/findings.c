#include "findings.h"

#include <stdio.h>
#include <string.h>

#define BIT(cause) (1U << CAUSE_##cause)
#define BASICS (BIT(DXGI_DLL) | BIT(LOADING) | BIT(DISPLAY) | BIT(DRIVER))

/* The causes that are enough to make each check fail. Vulkan needs Wine's display driver, and Direct3D 10 is
 * built on Direct3D 11. */
static const unsigned explained_by[CAUSE_COUNT] = {
    [CAUSE_LOADING] = BIT(DXGI_DLL),
    [CAUSE_DRIVER] = BIT(DXGI_DLL) | BIT(LOADING) | BIT(DISPLAY),
    [CAUSE_MODES] = BIT(DXGI_DLL) | BIT(DISPLAY),
    [CAUSE_D3D10_TRIAL] = BASICS | BIT(D3D11_DLLS) | BIT(D3D11_TRIAL),
    [CAUSE_D3D11_TRIAL] = BASICS | BIT(D3D11_DLLS),
    [CAUSE_D3D12_TRIAL] = BASICS | BIT(D3D12_DLLS),
};

static struct findings problems, notes;
static char first_of[CAUSE_COUNT][FINDING_SIZE];
static unsigned causes_found;

static void add(struct findings *findings, const char *text)
{
    for (unsigned i = 0; i < findings->count; i++) {
        if (!strcmp(findings->texts[i], text))
            return;
    }
    if (findings->count < MAX_FINDINGS)
        (void)snprintf(findings->texts[findings->count++], FINDING_SIZE, "%.*s", FINDING_SIZE - 1, text);
}

void findings_add_problem(enum cause cause, const char *text)
{
    if (cause == CAUSE_SETTING) {
        add(&problems, text);
    } else if (!(causes_found & 1U << cause)) {
        causes_found |= 1U << cause;
        (void)snprintf(first_of[cause], FINDING_SIZE, "%s", text);
    }
}

void findings_add_note(const char *text)
{
    add(&notes, text);
}

const struct findings *findings_problems(void)
{
    for (enum cause cause = 0; cause < CAUSE_COUNT; cause++) {
        if (causes_found & 1U << cause && !(causes_found & explained_by[cause]))
            add(&problems, first_of[cause]);
    }
    return &problems;
}

const struct findings *findings_notes(void)
{
    return &notes;
}
