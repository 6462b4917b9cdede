/* What the tests of scaling, filters and the HUD share. They change settings as a player does: by saving
 * vkdxgi.conf while the program presents. */
#pragma once

#include "picture/shot.h"

#include <stdlib.h>

/* Replaces vkdxgi.conf. */
void save_settings(const char *text);

/* Replaces the fixture's window with one on that monitor, counted from 0. `procedure` may be NULL. */
void open_window(struct rig *rig, int monitor, SIZE size, WNDPROC procedure);

/* Presents what `draw` draws, frame after frame, until the condition holds for a shot of the window. */
#define expect_shot(rig, draw, condition) expect_soon((present_and_shoot(rig, draw), (condition)))
void present_and_shoot(struct rig *rig, void (*draw)(struct rig *rig));

void each_scaling_has_its_edges_and_bars_on_each_monitor(void **state);
void a_buffer_larger_than_the_window_is_shrunk_to_fit(void **state);
void a_wrong_value_is_logged_and_changes_nothing(void **state);

void each_filter_draws_an_edge_in_its_way(void **state);
void nearest_keeps_columns_straight_at_one_and_a_half(void **state);
void sharp_evens_out_a_staircase(void **state);
void sharp_has_no_halo_in_hdr(void **state);

void the_hud_is_translucent_with_smooth_text(void **state);
void the_hud_follows_the_settings_and_the_window(void **state);
void the_graph_marks_a_slow_frame(void **state);
void the_key_toggles_the_hud_unseen_by_the_program(void **state);
void the_key_is_taken_from_raw_input_too(void **state);
