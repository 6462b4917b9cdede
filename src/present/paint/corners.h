/* Drawing a visual through a clip with rounded corners. */
#pragma once

#include "present/frame/composition_link.h"
#include "present/paint/pipeline.h"

bool corners_are_rounded(const struct composition_corner corners[4]);

/* As pipelines_draw. The shader takes one ellipse, so each rounded corner is a draw of its own. */
VkResult corners_draw(struct pipelines *pipelines, struct submission *submission, const struct quad *quad,
                      SIZE window, const struct composition_corner corners[4]);
