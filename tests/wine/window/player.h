/* A game's window as the game sees it, and as the player sees and clicks on it. */
#pragma once

#include "base/util.h"
#include "rig/rig.h"

#define GAME_WIDTH 320
#define GAME_HEIGHT 240

/* What the game's window procedure has been told. */
extern struct game {
    SIZE size; /* in the last WM_SIZE */
    UINT size_messages;
    UINT clicks, wheels;
    POINT click, wheel; /* the positions in those messages */
    POINT message_position;
} game;

/* Call this first, while nothing is patched. */
void player_init(void);
/* Gives the fixture a window with that client area, and the focus. */
void open_game(struct rig *rig, RECT client, DWORD style);
/* The same at GAME_WIDTH by GAME_HEIGHT, with a frame and a swap chain. */
void start_game(struct rig *rig, UINT flags);
void release_chain(struct rig *rig);
bool game_is_fullscreen(struct rig *rig);
LRESULT CALLBACK game_procedure(HWND window, UINT message, WPARAM wparam, LPARAM lparam);
/* A compiler may read an import once for a whole function, so these are out of line. */
SIZE game_client_size(HWND window);
POINT game_cursor(void);

RECT real_client_rect(HWND window); /* on the screen */
POINT real_cursor(void);
RECT real_clip(void);
LONG real_style(HWND window);
bool imports_are_patched(void);
RECT monitor_rect(struct rig *rig, UINT index);
bool same_rect(RECT a, RECT b);

/* Presents a new colour with one white pixel at `mark`, until the screen shows the colour just inside
 * `picture`. Where that is narrower than the real client area, there must be black just outside. */
void expect_picture(struct rig *rig, RECT picture, POINT mark);
/* Through the X server, at a position on the screen. Each waits for the game's message. */
void player_click(POINT at);
void player_scroll(POINT at);

#define assert_point(point, expected_x, expected_y) \
    assert_pair((point).x, (point).y, expected_x, expected_y, __FILE__, __LINE__)
#define assert_size(size, width, height) assert_pair((size).cx, (size).cy, width, height, __FILE__, __LINE__)
void assert_pair(LONG x, LONG y, LONG expected_x, LONG expected_y, const char *file, int line);
