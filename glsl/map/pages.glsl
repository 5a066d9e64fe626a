// The finest page of an adaptive map that holds a shadow coordinate.
#include "table.glsl"
uniform sampler2D tree;  // four entries a node, one for each quarter: the node below, and the page there
uniform sampler2DArray pages;
uniform float page_size;

struct Page {
    float index;  // -1 for none
    float scale;  // how many like it would span the map
    vec2 st;
};

Page page_of(ShadowCoord coord) {
    Page page = Page(-1.0, 1.0, vec2(0.0));
    vec2 st = coord.st;
    float node = is_inside(st) ? coord.layer.index : -1.0;
    for (float scale = 2.0; node >= 0.0; scale *= 2.0) {
        vec2 quarter = step(0.5, st);
        st = 2.0 * st - quarter;
        vec2 entry = texelFetch(tree, texel_of(int(4.0 * node + quarter.x + 2.0 * quarter.y)), 0).rg;
        if (entry.g >= 0.0) page = Page(entry.g, scale, (st * (page_size - 2.0) + 1.0) / page_size);
        node = entry.r;
    }
    return page;
}

float page_texel(Page page, vec2 st) {
    return textureLod(pages, vec3(st, page.index), 0.0).r;
}

float compare_in_page(Page page, float depth) {
#ifdef BLENDS_TEXELS
    vec2 blend = fract(page.st * page_size - 0.5), first = page.st - blend / page_size;
    vec3 d = vec3(1.0, 1.0, 0.0) / page_size;
    vec4 lit = step(depth, vec4(page_texel(page, first), page_texel(page, first + d.xz), page_texel(page, first + d.zy), page_texel(page, first + d.xy)));
    return mix(mix(lit.x, lit.y, blend.x), mix(lit.z, lit.w, blend.x), blend.y);
#else
    return step(depth, page_texel(page, page.st));
#endif
}
