package wasm

import (
	"math"
	"slices"

	"github.com/tetratelabs/wazero/api"

	"graphgen/core/csr"
	"graphgen/core/value"
	vc "graphgen/core/vertexcentric"
	"graphgen/core/work"
)

const (
	absent     = math.MaxUint32 // the i32 -1, which a function returns for a parameter or property that is not there
	maxOutputs = 64             // how many columns a plugin may have, and how many scalars
)

// The flags of neighbors.
const (
	incoming = 1
	sorted   = 2
)

// The flags of declare_gather.
const (
	weighted = 1
	bothWays = 2
)

// The arrays of read_array and write_array. The numbers from 0 up are the program's columns.
const (
	gatheredArray       = -1
	previousArray       = -2
	haltedArray         = -3
	degreeArray         = -4
	weightedDegreeArray = -5
)

// abi is version 1 of the functions that a plugin can import. Their names, signatures and meanings never change.
var abi = map[string]hostFunction{
	"node_count": {":i", func(c call) uint64 { return uint64(c.g.Len()) }},
	"directed":   {":i", func(c call) uint64 { return fromBool(c.g.Directed) }},
	"param": {"iif:f", func(c call) uint64 {
		id, given := c.Params[c.text()]
		if !given {
			return c.args[2]
		}
		if !id.Key.Kind.IsNumber() {
			stop("the plugin's parameter %s must be a number, not %s", c.text(), id)
		}
		return api.EncodeF64(id.Key.Float())
	}},
	"param_text": {"iiii:i", func(c call) uint64 {
		if id, given := c.Params[c.text()]; given {
			return c.writeText(2, id.Key.String())
		}
		return absent
	}},
	"param_node": {"ii:i", func(c call) uint64 {
		if id, given := c.Params[c.text()]; given {
			return uint64(must(c.g.Nodes.Find(id)))
		}
		return absent
	}},
	"neighbors":   {"iiiii:i", call.neighbors},
	"exists_edge": {"ii:i", func(c call) uint64 { return fromBool(c.g.HasArc(c.node(0), c.node(1))) }},
	"edge_property": {"iiii:f", func(c call) uint64 {
		if p, u, v := c.g.EdgeProperty(c.text()), c.node(2), c.node(3); p != nil && c.g.HasArc(u, v) {
			return api.EncodeF64(p.At(u, v).Float())
		}
		return api.EncodeF64(math.NaN())
	}},
	"node_property": {"iii:f", func(c call) uint64 { return api.EncodeF64(c.nodeProperty().Float()) }},
	"node_text": {"iiiii:i", func(c call) uint64 {
		if held := c.nodeProperty(); held.Kind != value.Null {
			return c.writeText(3, held.String())
		}
		return absent
	}},
	"read_array": {"iiii:", call.readArray},
	"print":      {"ii:", func(c call) uint64 { return uint64(must(c.Write(c.bytes(0, int(c.u32(1)))))) }},
	"fail": {"ii:", func(c call) uint64 {
		stop("the plugin failed: %s", c.text())
		return 0
	}},

	"output_column": {"iiii:", func(c call) uint64 {
		c.onlyIf(!c.isVertexProgram, "graphgen_run")
		if len(c.result.Columns) >= freeColumns {
			must(0, c.takeColumns(1))
		}
		values := must(work.Make[float64](c.ctx, c.g.Len(), "the plugin's result"))
		c.readValues(2, values)
		return c.addColumn(Column{Name: c.text(), Values: values, Integers: c.u32(3) != 0})
	}},
	"output_scalar": {"iif:", func(c call) uint64 {
		c.onlyIf(!c.isVertexProgram, "graphgen_run")
		c.result.Scalars[c.text()] = c.f64(2)
		return c.lastOutput(len(c.result.Scalars))
	}},

	"declare_column": {"iii:i", func(c call) uint64 {
		c.onlyIf(c.isVertexProgram && c.batch == nil, "graphgen_setup")
		c.program.Columns = append(c.program.Columns, c.text())
		return c.addColumn(Column{Name: c.text(), Integers: c.u32(2) != 0})
	}},
	"declare_aggregator": {"iii:i", func(c call) uint64 {
		c.program.Aggregators = append(c.program.Aggregators, vc.Aggregator{Name: c.text(), Op: c.declaredOp(2)})
		return c.lastOutput(len(c.program.Aggregators))
	}},
	"declare_gather": {"ii:", func(c call) uint64 {
		c.program.Gather = vc.Gather{Op: c.declaredOp(0), Weighted: c.u32(1)&weighted != 0, BothWays: c.u32(1)&bothWays != 0}
		return 0
	}},
	"write_array": {"iii:", call.writeArray},
	"aggregated":  {"i:f", func(c call) uint64 { return api.EncodeF64(c.current().Aggregated[c.aggregator()]) }},
	"aggregate": {"if:", func(c call) uint64 {
		k := c.aggregator()
		c.batch.Partials[k] = c.program.Aggregators[k].Op.Combine(c.batch.Partials[k], c.f64(1))
		return 0
	}},
}

func fromBool(b bool) uint64 { return uint64(value.BoolValue(b).Word) }

// onlyIf stops the plugin unless the call is allowed. The error names the place where it would be.
func (c call) onlyIf(allowed bool, place string) {
	if !allowed {
		stop("the plugin called %s, which belongs in %s", c.name, place)
	}
}

func (c call) current() *vc.Batch {
	c.onlyIf(c.batch != nil, "graphgen_compute")
	return c.batch
}

func (c call) aggregator() uint32 {
	return c.below(0, min(len(c.current().Partials), len(c.program.Aggregators)), "aggregator")
}

func (c call) declaredOp(i int) vc.Op {
	c.onlyIf(c.isVertexProgram && c.batch == nil, "graphgen_setup")
	return vc.Op(c.below(i, int(vc.Max)+1, "operation"))
}

// lastOutput returns the index of the last of count columns or scalars. It stops a plugin that has too many.
func (c call) lastOutput(count int) uint64 {
	if count > maxOutputs {
		stop("the plugin has over %d columns or scalars, which is the limit", maxOutputs)
	}
	return uint64(count - 1)
}

func (c call) addColumn(column Column) uint64 {
	c.result.Columns = append(c.result.Columns, column)
	return c.lastOutput(len(c.result.Columns))
}

func (c call) nodeProperty() value.Value {
	if values, v := c.g.Nodes.Property(c.text()), c.node(2); values != nil {
		return values.At(int(v))
	}
	return value.Value{}
}

// neighbors takes a node, flags, where to put the neighbours and their weights (0 for none), and how many fit there.
// It returns the number of neighbours, and writes nothing if they do not fit.
func (c call) neighbors() uint64 {
	u, direction := c.node(0), vc.Direction(c.u32(1)&incoming)
	var targets []uint32
	var weights []float64
	var err error
	if c.u32(3) == 0 {
		targets, err = c.walker.Neighbors(c.ctx, u, direction)
	} else {
		targets, weights, err = c.walker.WeightedNeighbors(c.ctx, u, direction)
	}
	must(0, err)
	if len(targets) > int(c.u32(4)) {
		return uint64(len(targets))
	}
	if c.u32(1)&sorted != 0 && !slices.IsSorted(targets) {
		targets, weights = sortByTarget(targets, weights)
	}
	writeValues(c, 2, targets)
	writeValues(c, 3, weights)
	return uint64(len(targets))
}

func sortByTarget(targets []uint32, weights []float64) ([]uint32, []float64) {
	ordered, orderedWeights := csr.SortedSet(slices.Clone(targets)), make([]float64, len(weights))
	for i, weight := range weights {
		at, _ := slices.BinarySearch(ordered, targets[i])
		orderedWeights[at] = weight
	}
	return ordered, orderedWeights
}

// readArray takes an array, the first node, how many, and where to put them.
func (c call) readArray() uint64 {
	var values []float64
	start := 0
	switch array := int32(c.u32(0)); array {
	case degreeArray, weightedDegreeArray:
		values = must(c.outDegrees(c.ctx, array == weightedDegreeArray))
	case previousArray:
		values = c.current().Previous
	case gatheredArray:
		values, start = c.current().Gathered, int(c.batch.First)
	case haltedArray:
		values, start = make([]float64, c.current().Len()), int(c.batch.First)
		for i, halted := range c.batch.Halted {
			values[i] = float64(fromBool(halted))
		}
	default:
		values, start = c.column(), int(c.batch.First)
	}
	first, count := int(c.u32(1))-start, int(c.u32(2))
	if first < 0 || first+count > len(values) {
		stop("the plugin passed read_array a bad node index: it can read nodes %d up to %d", start, start+len(values))
	}
	writeValues(c, 3, values[first:first+count])
	return 0
}

// writeArray takes an array, where the batch's values of it are, and how many.
func (c call) writeArray() uint64 {
	if count := c.current().Len(); int(c.u32(2)) != count {
		stop("the plugin passed write_array %d values for a batch of %d nodes", c.u32(2), count)
	}
	if int32(c.u32(0)) != haltedArray {
		c.readValues(1, c.column())
		return 0
	}
	votes := make([]float64, c.current().Len())
	c.readValues(1, votes)
	for i, vote := range votes {
		c.batch.Halted[i] = vote != 0
	}
	return 0
}

func (c call) column() []float64 {
	columns := c.current().Values
	return columns[c.below(0, len(columns), "column")]
}
