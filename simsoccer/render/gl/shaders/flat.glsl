// Rectangles: the FLOOR, and PAINT on it and on the walls. Their colour is multiplied by the shadows.

#ifdef VERTEX
in vec3 corner, centre, along, across;  // `along` and `across` reach from the centre to an edge
in vec3 tint;
in float ring;  // Unless it is 0, only a ring of this half width is painted.
out vec3 at;
out vec2 spot;
flat out vec3 colour;
flat out vec3 outline;

void main() {
    vec2 size = vec2(length(along), length(across));
    vec3 u = along / size.x, v = across / size.y;
    float height = dot(eye - centre, cross(u, v));
    float range = distance(eye, centre + corner.x * along + corner.y * across);
    // A margin holds the blurred edge, which is wider at a glancing angle.
    spot = corner.xy * (size + min(pixel * range * range / max(height, 0.01), 0.4));
    at = centre + spot.x * u + spot.y * v;
    colour = tint;
    outline = vec3(size, ring);
    gl_Position = height > 0.0 ? projection * vec4(at, 1.0) : vec4(2.0, 2.0, 2.0, 1.0);
}

#else
in vec3 at;
in vec2 spot;
flat in vec3 colour;
flat in vec3 outline;
out vec4 result;

#ifdef FLOOR
uniform sampler2D pile;
uniform float stripe;  // its width

void main() {
    vec2 wide = fwidth(at.xy);
    vec2 inside = clamp((carpet - abs(at.xy)) / wide + 0.5, 0.0, 1.0);
    float wave = (abs(fract(at.x / (2.0 * stripe) + 0.25) - 0.5) - 0.25) * 2.0 * stripe;
    float grain = (texture(pile, at.xy * 1.7).r - 0.5) / (1.0 + 110.0 * (wide.x + wide.y));
    vec2 share = at.xy / carpet;
    vec3 green = mix(vec3(0.185, 0.515, 0.255), vec3(0.215, 0.565, 0.285), unit(wave / wide.x + 0.5));
    green *= 1.04 - 0.1 * dot(share, share) + 0.24 * grain;
    vec2 seam = clamp(abs(fract(at.xy * 2.0) - 0.5) / (2.0 * wide + 0.006), 0.0, 1.0);
    vec3 tiles = colour * (0.9 + 0.1 * seam.x * seam.y + 0.05 * grain);
    result = vec4(mix(lit(tiles, at), green, inside.x * inside.y), 1.0);
}

#else
void main() {
    vec2 wide = fwidth(spot), size = outline.xy;
    float share = covered(spot.x, size.x, wide.x) * covered(spot.y, size.y, wide.y);
    float away = length(spot) + 1e-7, blur = dot(abs(spot) / away, wide) + 1e-7;
    if (outline.z > 0.0) share = covered(away - size.x + outline.z, outline.z, blur);
    result = vec4(lit(colour, at), 1.0) * share;
}
#endif
#endif
