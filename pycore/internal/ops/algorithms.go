package ops

import (
	"graphgen/core/algo"
	"graphgen/pycore/internal/dynamic"
)

// algorithms are the algorithms that Python can run, one to a line. See [algorithm] for what a line means.
var algorithms = []algorithm{
	{name: "articulation_points", run: algo.ArticulationPoints, gives: "nodes"},
	{name: "attribute_assortativity", run: dynamic.AttributeAssortativity, takes: "name labels nodes"},
	{name: "betweenness_centrality", run: dynamic.Betweenness},
	{name: "bridges", run: algo.Bridges, gives: "lower higher"},
	{name: "center", run: algo.Center, gives: "nodes"},
	{name: "closeness_centrality", run: dynamic.Closeness, takes: "nodes scaled"},
	{name: "clustering", run: algo.Clustering},
	{name: "conductance", run: algo.Conductance, takes: "nodes others"},
	{name: "connected_components", run: algo.ConnectedComponents},
	{name: "core_number", run: algo.CoreNumbers},
	{name: "degree", run: dynamic.Degree, takes: "direction"},
	{name: "degree_assortativity", run: algo.DegreeAssortativity},
	{name: "densest_subgraph", run: algo.Densest, takes: "rounds", gives: "nodes density"},
	{name: "diameter", run: dynamic.Diameter},
	{name: "distances", run: dynamic.Distances, takes: "source"},
	{name: "eccentricity", run: dynamic.Eccentricity, takes: "nodes"},
	{name: "eigenvector_centrality", run: algo.Eigenvector},
	{name: "harmonic_centrality", run: dynamic.Harmonic, takes: "nodes sources"},
	{name: "hits", run: algo.HITS, gives: "hubs authorities"},
	{name: "katz_centrality", run: algo.Katz},
	{name: "label_propagation", run: dynamic.LabelPropagation, takes: "max_iter seed synchronous origins"},
	{name: "leiden", run: algo.Leiden},
	{name: "louvain", run: algo.Louvain, takes: "resolution seed"},
	{name: "modularity", run: algo.Modularity, takes: "labels resolution"},
	{name: "neighbor_density", run: algo.NeighborDensity},
	{name: "pagerank", run: algo.PageRank, keys: map[string]string{"Personalization": "jumps"}},
	{name: "periphery", run: algo.Periphery, gives: "nodes"},
	{name: "radius", run: dynamic.Radius},
	{name: "recommend", run: algo.Recommend, takes: "node k measure", gives: "nodes scores"},
	{name: "shortest_path", run: algo.ShortestPath, takes: "source target", gives: "nodes"},
	{name: "similar", run: algo.Similar, takes: "node k measure", gives: "nodes scores"},
	{name: "strongly_connected_components", run: algo.StrongComponents},
	{name: "transitivity", run: algo.Transitivity},
	{name: "triangles", run: algo.Triangles},
}

func init() {
	for _, a := range algorithms {
		if err := a.check(); err != nil {
			panic(err)
		}
		onGraph(a.name, a.call)
	}
}
