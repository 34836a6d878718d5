// What every shader begins with. Lengths are in metres, in the world's frame.

uniform mat4 projection;
uniform vec3 eye;
uniform float pixel;  // its size, one metre from the eye
uniform vec2 carpet;  // half its length and width
uniform float dusk;   // how fast the light fades beyond the carpet

const vec3 SUN = vec3(-0.36, -0.42, 0.833);  // towards the main lamp
const vec3 NIGHT = vec3(15.0, 20.0, 27.0) / 255.0;
const float FAR = 200.0;

float unit(float x) { return clamp(x, 0.0, 1.0); }

// The share of a pixel, `wide` across and `x` from the middle of a band, that the band covers.
float covered(float x, float reach, float wide) {
    return unit((reach - x) / wide + 0.5) - unit((-reach - x) / wide + 0.5);
}

// The lamps point at the field, so the room round it lies in half light.
vec3 lit(vec3 colour, vec3 at) {
    vec2 beyond = max(abs(at.xy) - carpet, 0.0);
    return mix(NIGHT, colour, 1.0 / (1.0 + dusk * (dot(beyond, beyond) + 0.6 * at.z * at.z)));
}
