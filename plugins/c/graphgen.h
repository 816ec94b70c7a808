/* The C header for GraphGen plugins: version 1 of the ABI.
 *
 * Include it in one file, and define either graphgen_run, or graphgen_setup and graphgen_compute, each after
 * GG_EXPORT(its name). It needs no C library. Nodes are numbered from 0, in the order of their ids. */
#ifndef GRAPHGEN_H
#define GRAPHGEN_H

#include <stddef.h>
#include <stdint.h>

#define GG_EXPORT(name) __attribute__((export_name(#name)))
#define GG_IMPORT(name) __attribute__((import_module("graphgen"), import_name(#name)))

/* The two arguments that pass a string literal. */
#define GG_TEXT(literal) literal, sizeof(literal) - 1

enum { GG_INCOMING = 1, GG_SORTED = 2 };  /* flags of gg_neighbors */
enum { GG_SUM = 1, GG_MIN, GG_MAX };      /* operations */
enum { GG_WEIGHTED = 1, GG_BOTH_WAYS };   /* flags of gg_declare_gather */
enum { GG_WEIGHTED_DEGREE = -5, GG_DEGREE, GG_HALTED, GG_PREVIOUS, GG_GATHERED }; /* arrays */

GG_IMPORT(node_count) uint32_t gg_node_count(void);
GG_IMPORT(directed) int gg_directed(void);
GG_IMPORT(param) double gg_param(const char *name, size_t length, double fallback);
GG_IMPORT(param_text) int32_t gg_param_text(const char *name, size_t length, char *buffer, size_t capacity);
GG_IMPORT(param_node) int32_t gg_param_node(const char *name, size_t length);
GG_IMPORT(neighbors) uint32_t gg_neighbors(uint32_t v, int flags, uint32_t *targets, double *weights, size_t capacity);
GG_IMPORT(exists_edge) int gg_exists_edge(uint32_t u, uint32_t v);
GG_IMPORT(edge_property) double gg_edge_property(const char *name, size_t length, uint32_t u, uint32_t v);
GG_IMPORT(node_property) double gg_node_property(const char *name, size_t length, uint32_t v);
GG_IMPORT(node_text) int32_t gg_node_text(const char *name, size_t length, uint32_t v, char *buffer, size_t capacity);
GG_IMPORT(read_array) void gg_read_array(int array, uint32_t first, uint32_t count, double *into);
GG_IMPORT(print) void gg_print(const char *text, size_t length);
GG_IMPORT(fail) void gg_fail(const char *message, size_t length);

GG_IMPORT(output_column) void gg_output_column(const char *name, size_t length, const double *values, int integers);
GG_IMPORT(output_scalar) void gg_output_scalar(const char *name, size_t length, double value);

GG_IMPORT(declare_column) int gg_declare_column(const char *name, size_t length, int integers);
GG_IMPORT(declare_aggregator) int gg_declare_aggregator(const char *name, size_t length, int op);
GG_IMPORT(declare_gather) void gg_declare_gather(int op, int flags);
GG_IMPORT(write_array) void gg_write_array(int array, const double *values, uint32_t count);
GG_IMPORT(aggregated) double gg_aggregated(int aggregator);
GG_IMPORT(aggregate) void gg_aggregate(int aggregator, double value);

GG_EXPORT(graphgen_abi) int graphgen_abi(void) { return 1; }

/* Returns zeroed memory that is never freed. It takes whole pages of 64 KiB, so it suits a few large arrays. */
static inline void *gg_allocate(size_t count, size_t size) {
    uint64_t pages = ((uint64_t)count * size + 65535) / 65536;
    return (void *)(__builtin_wasm_memory_grow(0, pages > 65536 ? 65536 : (size_t)pages) * 65536);
}

#endif
