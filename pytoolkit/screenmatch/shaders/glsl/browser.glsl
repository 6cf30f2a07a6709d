// The active picture and its angles, as the page's script sets them.

precision highp float;
precision highp int;

uniform int CHANNEL;
uniform ivec4 AREA, GRIDS;
uniform vec2 SIDES, ANGLES;
uniform vec4 STRENGTHS;

ivec4 area() { return AREA; }
vec2 sides() { return SIDES; }
ivec4 grids() { return GRIDS; }
vec2 angles() { return ANGLES; }
