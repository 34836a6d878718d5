// The soft shadow of each shape on the floor. It goes into the alpha channel, where the darkest wins.

#ifdef VERTEX
in vec3 corner, a, b;
in float kind, radius;
out vec2 spot;
flat out vec4 ends;
flat out vec2 sweep;
flat out vec4 look;  // radius, blur at either end, darkness

void main() {
    vec2 slant = -SUN.xy / SUN.z;
    vec2 from = a.xy + slant * a.z, to = b.xy + slant * b.z;
    float least = 0.003 + pixel * distance(eye, a);
    look = vec4(radius, least + 0.07 * a.z, least + 0.07 * b.z, 0.42);
    sweep = vec2(0.0);
    if (kind == WALL) {  // Its foot, swept along the light.
        to = b.xy + slant * a.z;
        sweep = slant * (b.z - a.z);
        look.yz = vec2(least + 0.03 * b.z);
    }
    if (kind == SHADOW) look = vec4(0.5 * radius, 0.8 * radius, 0.8 * radius, 0.55);
    ends = vec4(from, to - from);
    vec2 u = normalize(to - from + vec2(1e-6, 0.0)), v = vec2(-u.y, u.x);
    vec2 reach = look.x + max(look.y, look.z) + 0.5 * abs(vec2(dot(sweep, u), dot(sweep, v)));
    reach.x += 0.5 * distance(from, to);
    spot = 0.5 * (from + to + sweep) + corner.x * reach.x * u + corner.y * reach.y * v;
    gl_Position = projection * vec4(spot, 0.0, 1.0);
}

#else
in vec2 spot;
flat in vec4 ends;
flat in vec2 sweep;
flat in vec4 look;
out vec4 result;

void main() {
    vec2 off = spot - ends.xy, line = ends.zw, side = vec2(-line.y, line.x);
    off -= sweep * unit(dot(off, side) / (dot(sweep, side) + 1e-9));
    float along = unit(dot(off, line) / (dot(line, line) + 1e-9));
    off -= along * line;
    float blur = mix(look.y, look.z, along);
    result = vec4(1.0 - look.w * smoothstep(-blur, blur, look.x - length(off)));
}
#endif
