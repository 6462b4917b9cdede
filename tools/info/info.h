/* vkdxgi-info.exe. Each check that loads a DLL runs in a child process, called a probe, so that the tool
 * survives a crash and reports it. */
#pragma once

#include <windows.h>

#include <dxgi1_6.h>

#include "report.h"

#define BITS ((int)sizeof(void *) * 8)
#define PATH_SIZE 1024
/* A crash in a driver can end a process with the code 0, so a probe says when it has finished. */
#define LAST_STEP "ending"

/* child.c: a probe runs as a copy of this tool with the game's name, since Wine's overrides and the sections
 * of settings go by that name. Its current folder is the game's. */
bool child_prepare(const WCHAR *program);
/* `cause` is what a crash or a hang of that probe is put down to. */
void child_run(const char *probe, enum cause cause);
void child_clean_up(void);

/* modules.c */
void probe_modules(void);
/* 32 or 64; 0 if the file is not a Windows program or DLL. */
int file_bits(const WCHAR *path);
/* The text in UTF-8, until the next call. */
const char *narrow(const WCHAR *text);

/* adapters.c */
void probe_adapters(void);
/* NULL, with a problem reported, if there is none. */
IDXGIFactory2 *factory_open(void);

/* trial.c */
void probe_d3d10(void);
void probe_d3d11(void);
void probe_d3d12(void);
