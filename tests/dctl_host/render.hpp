// Follows a DCTL, and runs it at each of `count` places, which are pairs of x and y.
#pragma once

#ifdef __CUDA__
#define ENTRY __attribute__((global))
#else
#define ENTRY
#endif

// `tally` gets the most reads that one pixel made, and the number of reads outside the frame.
extern "C" ENTRY void render(const float* pixels, int width, int height, const float* controls,
                             const int* places, int count, float3* results, int* tally) {
    for (int i = 0; i < count; i++) {
        int reads = 0;
        const Texture red{pixels, width, height, &reads, tally + 1};
        const Texture green{pixels + 1, width, height, &reads, tally + 1};
        const Texture blue{pixels + 2, width, height, &reads, tally + 1};
        const int* place = places + 2 * i;
        results[i] = transform(width, height, place[0], place[1], red, green, blue, controls);
        tally[0] = reads > tally[0] ? reads : tally[0];
    }
}
