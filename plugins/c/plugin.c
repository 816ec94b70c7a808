/* A random walk with restart. It returns the share of the steps spent at each node, which tends to PageRank
 * personalised to the source. Its parameters are source, steps, alpha and seed. */
#include "graphgen.h"

static uint64_t state;

/* A number in [0, 1), from the high bits of a linear congruential generator. */
static double uniform(void) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / (double)(1ull << 53);
}

GG_EXPORT(graphgen_run) void graphgen_run(void) {
    int32_t source = gg_param_node(GG_TEXT("source"));
    if (source < 0) gg_fail(GG_TEXT("the parameter source must name a node"));
    double steps = gg_param(GG_TEXT("steps"), 100000), alpha = gg_param(GG_TEXT("alpha"), 0.85), restarts = 0;
    state = (uint64_t)gg_param(GG_TEXT("seed"), 0);

    uint32_t n = gg_node_count(), at = source;
    double *visits = gg_allocate(n, sizeof *visits);
    uint32_t *targets = gg_allocate(n, sizeof *targets);
    for (double step = 0; step < steps; step++) {
        visits[at] += 1 / steps;
        /* Sorted, so that a seed gives the same walk on every representation. */
        uint32_t degree = uniform() < alpha ? gg_neighbors(at, GG_SORTED, targets, NULL, n) : 0;
        restarts += degree == 0;
        at = degree ? targets[(uint32_t)(uniform() * degree)] : (uint32_t)source;
    }
    gg_output_column(GG_TEXT("visits"), visits, 0);
    gg_output_scalar(GG_TEXT("restarts"), restarts);
}
