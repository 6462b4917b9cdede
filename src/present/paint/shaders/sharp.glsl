// The `sharp` upscaler: one pass over the 4x4 texels around each pixel. It needs fetch(), which reads a texel.
//
// 1. Cubic convolution gives a first estimate (Keys, 1981).
// 2. The structure tensor of the three channels gives the direction of the local edge, and how clearly there is
//    one (Di Zenzo, 1986).
// 3. One step of diffusion runs along the edge, which evens out staircases, and one runs backwards across it, which
//    steepens it (the idea of Alvarez and Mazorra, 1994). Where no direction stands out, the second is a plain
//    unsharp mask. `sharpness` is its strength.
// 4. The result is clamped to the range of the four nearest texels, so that no halo can appear.

// Catmull-Rom weights of four texels in a row, for a point at `t` between the middle two.
vec4 cubic_weights(float t)
{
    return vec4(0, 1, 0, 0) + t * (vec4(-0.5, 0, 0.5, 0) + t * (vec4(1, -2.5, 2, -0.5) + t * vec4(-0.5, 1.5, -1.5, 0.5)));
}

// Linear light is filtered as its signed square root, so that highlights do not swamp what is beside them. Infinity,
// which a half-float buffer can hold, would otherwise spread as NaN.
vec3 compress(vec3 light)
{
    return sign(light) * sqrt(min(abs(light), 65504));
}

vec3 upscale(vec2 point, float sharpness, bool linear_light)
{
    const ivec2 first = ivec2(floor(point - 0.5)) - 1;
    const vec2 fraction = point - 1.5 - first;
    const vec4 columns = cubic_weights(fraction.x), rows = cubic_weights(fraction.y);
    vec3 texels[16], color = vec3(0);

    [[unroll]] for (int i = 0; i < 16; i++) {
        const vec3 texel = fetch(first + ivec2(i & 3, i >> 2)).rgb;

        texels[i] = linear_light ? compress(texel) : texel;
        color += columns[i & 3] * rows[i >> 2] * texels[i];
    }

    // Derivatives at each of the four nearest texels, interpolated to the point.
    vec3 dxx = vec3(0), dyy = vec3(0), dxy = vec3(0), tensor = vec3(0), low = texels[5], high = low;
    [[unroll]] for (int corner = 0; corner < 4; corner++) {
        const ivec2 side = ivec2(corner & 1, corner >> 1);
        const vec2 weights = mix(1 - fraction, fraction, vec2(side));
        const float weight = weights.x * weights.y;
        const int i = 5 + side.x + 4 * side.y;
        const vec3 centre = texels[i], west = texels[i - 1], east = texels[i + 1];
        const vec3 north = texels[i - 4], south = texels[i + 4];
        const vec3 north_west = texels[i - 5], north_east = texels[i - 3];
        const vec3 south_west = texels[i + 3], south_east = texels[i + 5];
        const vec3 falling = south_east - north_west, rising = north_east - south_west;
        const vec3 dx = 2 * (east - west) + falling + rising, dy = 2 * (south - north) + falling - rising; // Sobel

        tensor += weight * vec3(dot(dx, dx), dot(dy, dy), dot(dx, dy));
        dxx += weight * (west + east - 2 * centre);
        dyy += weight * (north + south - 2 * centre);
        dxy += weight * (north_west + south_east - north_east - south_west) / 4;
        low = min(low, centre);
        high = max(high, centre);
    }

    // The cosine and sine of twice the gradient's angle, times its coherence: zero where no direction stands out.
    const vec2 edge = vec2(tensor.x - tensor.y, 2 * tensor.z) / (tensor.x + tensor.y + 1e-3);
    const float coherence = length(edge);

    // Second derivatives: the Laplacian is the sum of those across and along the edge. The other two are scaled by
    // the coherence.
    const vec3 laplacian = dxx + dyy, across_minus_along = edge.x * (dxx - dyy) + edge.y * 2 * dxy;
    const vec3 along = (coherence * laplacian - across_minus_along) / 2;

    color += 0.35 * coherence * coherence * along - sharpness * (0.4 * laplacian + 0.3 * across_minus_along);
    color = clamp(color, low, high);
    return linear_light ? color * abs(color) : color;
}
