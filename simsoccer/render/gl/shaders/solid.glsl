// Solids of one KIND. Each is ray cast inside a box round it, so it is round at any distance, and the share
// of a pixel that it covers is known: edges are smooth with one sample, which software OpenGL can afford.
// The DEPTH pass finds the nearest surface. CORE blends in all that lies within a pixel of it, which smooths
// the seams between shapes, and FRINGE adds the pixels that a shape covers only in part.

#ifdef VERTEX
in vec3 corner, a, b;
in float radius;
in vec4 tint;  // colour and gloss
out vec3 ray;  // This and `origin` are in the shape's frame, whose z is a capsule's or a cylinder's axis.
flat out vec3 origin, size, axis_x, axis_z;
flat out vec4 colour;

void main() {
    vec3 centre = 0.5 * (a + b), span = 0.5 * (b - a);
    if (KIND == CAPSULE) {
        axis_z = length(span) > 1e-6 ? normalize(span) : vec3(0.0, 0.0, 1.0);
        axis_x = normalize(cross(axis_z, abs(axis_z.z) < 0.9 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0)));
        size = vec3(radius, radius, length(span) + radius);
    } else {
        axis_z = vec3(0.0, 0.0, 1.0);
        axis_x = KIND == WALL ? normalize(vec3(span.xy, 0.0)) : vec3(1.0, 0.0, 0.0);
        size = vec3(KIND == WALL ? length(span.xy) : radius, radius, abs(span.z));
    }
    mat3 axes = mat3(axis_x, cross(axis_z, axis_x), axis_z);
    vec3 local = corner * (size + pixel * distance(eye, centre));
    origin = (eye - centre) * axes;
    ray = local - origin;
    colour = tint;
    gl_Position = projection * vec4(centre + axes * local, 1.0);
}

#else
in vec3 ray;
flat in vec3 origin, size, axis_x, axis_z;
flat in vec4 colour;

// The distance along the ray `d` to the surface, and by how much the ray misses it; negative for a hit.
vec2 meet(vec3 d) {
    float r = size.y, flat2 = dot(d.xy, d.xy) + 1e-9, closest = -dot(origin.xy, d.xy) / flat2;
    float aside = length(origin.xy + closest * d.xy), chord = sqrt(max(r * r - aside * aside, 0.0));
    float through = chord * inversesqrt(flat2);
    if (KIND == CAPSULE) {
        float end = size.z - r, entry = closest - through, z = origin.z + entry * d.z;
        vec3 cap = origin - vec3(0.0, 0.0, clamp(z, -end, end));
        float middle = -dot(cap, d);
        vec3 off = cap + middle * d;
        vec3 nearest = origin - vec3(0.0, 0.0, clamp(origin.z + closest * d.z, -end, end));
        return vec2(middle - sqrt(max(r * r - dot(off, off), 0.0)), length(cross(nearest, d)) - r);
    }
    vec3 steps = 1.0 / (d + 1e-9), middle = -origin * steps, reach = size * abs(steps);
    if (KIND == CYLINDER) {
        float level = sqrt(flat2), above = abs(origin.z + closest * d.z) - size.z;
        float entry = max(closest - through, middle.z - reach.z);
        return vec2(min(entry, closest + through), max(aside - r, above * level - chord * abs(d.z)));
    }
    vec3 near = middle - reach, far = middle + reach, e = abs(d);
    vec3 gaps = (abs(cross(origin, d)) - size.yzx * e.zxy - size.zxy * e.yzx) * inversesqrt(1.000001 - d * d);
    float entry = min(max(near.x, max(near.y, near.z)), min(far.x, min(far.y, far.z)));
    return vec2(entry, max(gaps.x, max(gaps.y, gaps.z)));
}

bool whole(vec2 hit) { return hit.y < -0.6 * pixel * hit.x; }

#if PASS == DEPTH
void main() {
    vec2 hit = meet(normalize(ray));
    gl_FragDepth = whole(hit) && hit.x > 0.0 ? hit.x / FAR : 1.0;
}

#else
uniform sampler2D depths;
uniform vec4 ball;  // centre and radius
uniform mat3 spin;
uniform float pentagons;  // 1 for a black-and-white ball
out vec4 result;

vec3 outwards(vec3 p, float bevel) {
    if (KIND == CAPSULE) return vec3(p.xy, p.z - clamp(p.z, size.y - size.z, size.z - size.y));
    vec3 core = max(size - bevel, 0.0);
    if (KIND == WALL) return p - clamp(p, -core, core);
    return vec3(p.xy * max(1.0 - core.y / length(p.xy), 0.0), max(p.z - core.z, 0.0) + 1e-7);
}

// Twelve patches, at the corners of an icosahedron, show how the ball rolls.
float patches(vec3 n, float blur) {
    vec3 p = abs(n * spin), nearness = 0.5257 * p + 0.8507 * p.yzx;
    float nearest = max(nearness.x, max(nearness.y, nearness.z));
    if (pentagons == 0.0) return smoothstep(-blur, blur, nearest - 0.95);
    // On a truncated icosahedron: whether the ray from the centre meets a pentagon before any hexagon.
    vec3 hexagons = 0.9342 * p + 0.3568 * p.yzx;
    float hexagon = max(0.57735 * (p.x + p.y + p.z), max(hexagons.x, max(hexagons.y, hexagons.z)));
    return smoothstep(-1.5 * blur, 1.5 * blur, 0.9742 * nearest - hexagon);
}

void main() {
    vec3 d = normalize(ray);
    vec2 hit = meet(d);
    float wide = pixel * hit.x, behind = hit.x - FAR * texelFetch(depths, ivec2(gl_FragCoord.xy), 0).r;
    float share = unit(0.5 - hit.y / (1.2 * wide)) * unit(1.05 - behind / (1.5 * wide));
    if (share <= 0.0 || hit.x <= 0.0 || whole(hit) != (PASS == CORE)) discard;

    mat3 axes = mat3(axis_x, cross(axis_z, axis_x), axis_z);
    vec3 n = normalize(axes * outwards(origin + hit.x * d, max(0.004, 1.5 * wide))), view = axes * d;
    vec3 at = eye + hit.x * view, paint = colour.rgb;
    if (KIND == CAPSULE && abs(size.z - ball.w) < 1e-6 && distance(at, ball.xyz) < ball.w + wide)
        paint = mix(paint, mix(vec3(0.62, 0.19, 0.04), vec3(0.1), pentagons), patches(n, 0.25 * wide / ball.w));

    // In linear light: the lamp, the ceiling and the carpet's glow, of which less reaches low places.
    float sun = unit(0.85 * dot(n, SUN) + 0.15), facing = unit(-dot(n, view));
    vec3 light = mix(vec3(0.13, 0.19, 0.14), vec3(0.40, 0.42, 0.47), 0.5 + 0.5 * n.z) + 0.14 * facing;
    light = light * (0.65 + 0.35 * unit(at.z * 12.0)) + vec3(0.62, 0.59, 0.53) * sun;
    float gleam = unit(dot(n, normalize(SUN - view))), rim = (1.0 - facing) * (1.0 - facing);
    gleam = gleam / (90.0 - 89.0 * gleam);
    vec3 linear = paint * paint * light + colour.a * (0.7 * gleam * gleam + 0.14 * rim * rim * unit(n.z + 0.6));
    result = vec4(lit(sqrt(min(linear, 1.0)), at), 1.0) * share;
}
#endif
#endif
