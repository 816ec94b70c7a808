package ops

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"strings"

	"graphgen/core/graph"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
	"graphgen/pycore/internal/dynamic"
)

// algorithm offers a Go function to Python as an operation on a graph. The function has the form
//
//	func(ctx context.Context, g *graph.Graph or *graph.Weighted, options...) (results..., error)
//
// For a *graph.Weighted, the argument "weight" names the edge property. The options are the fields of a struct, under
// their names in snake case, or plain parameters, under the names in takes. See [takeOption] for how an option is read,
// and [packValues] and [packNamed] for how the results are sent.
type algorithm struct {
	name string
	run  any

	// Go does not keep the names of parameters and results, so these give them, in order and separated by spaces.
	takes string // the parameters after the graph, other than a struct of options
	gives string // the results before the error; empty if there is one, and it is a number or a value per node

	keys map[string]string // the name of the argument for a field, where it is not the field's name in snake case
}

var (
	graphType    = reflect.TypeFor[*graph.Graph]()
	weightedType = reflect.TypeFor[*graph.Weighted]()
)

// check reports a line that does not fit its function. The compiler cannot, so this runs as the library loads.
func (a algorithm) check() error {
	f := reflect.TypeOf(a.run)
	if f == nil || f.Kind() != reflect.Func ||
		f.NumIn() < 2 || f.In(0) != reflect.TypeFor[context.Context]() || f.In(1) != graphType && f.In(1) != weightedType ||
		f.NumOut() < 2 || f.Out(f.NumOut()-1) != reflect.TypeFor[error]() {
		return fmt.Errorf("algorithm %s must take a context and a graph, and return a result and an error", a.name)
	}
	plain := 0
	for i := 2; i < f.NumIn(); i++ {
		if f.In(i).Kind() != reflect.Struct {
			plain++
		}
	}
	if len(strings.Fields(a.takes)) != plain {
		return fmt.Errorf("algorithm %s must name its %d plain parameters in takes", a.name, plain)
	}
	if results := f.NumOut() - 1; max(len(strings.Fields(a.gives)), 1) != results {
		return fmt.Errorf("algorithm %s must name its %d results in gives", a.name, results)
	}
	return nil
}

// call runs the algorithm, and returns what Python is to receive.
func (a algorithm) call(ctx context.Context, g *graph.Graph, args bridge.Arguments) (any, error) {
	parameters, err := a.parameters(ctx, g, args)
	if err != nil {
		return nil, err
	}
	returned := reflect.ValueOf(a.run).Call(parameters)
	results, failure := returned[:len(returned)-1], returned[len(returned)-1]
	if !failure.IsNil() {
		return nil, failure.Interface().(error)
	}
	names := strings.Fields(a.gives)
	switch len(names) {
	case 0:
		return packValues(ctx, g, results[0].Interface())
	case 1:
		return packNamed(g, results[0].Interface()), nil
	}
	packed := map[string]any{}
	for i, name := range names {
		packed[name] = packNamed(g, results[i].Interface())
	}
	return packed, nil
}

// parameters returns all that the function is to be called with.
func (a algorithm) parameters(ctx context.Context, g *graph.Graph, args bridge.Arguments) ([]reflect.Value, error) {
	f := reflect.TypeOf(a.run)
	parameters := []reflect.Value{reflect.ValueOf(ctx), reflect.ValueOf(g)}
	if f.In(1) == weightedType {
		var property string
		if err := args.Take("weight", &property); err != nil {
			return nil, err
		}
		w, err := weighted(ctx, g, property)
		if err != nil {
			return nil, err
		}
		parameters[1] = reflect.ValueOf(w)
	}
	names := strings.Fields(a.takes)
	for i := 2; i < f.NumIn(); i++ {
		parameter := reflect.New(f.In(i)).Elem()
		var err error
		if parameter.Kind() == reflect.Struct {
			err = a.takeFields(g, args, parameter)
		} else {
			err = takeOption(g, args, names[0], parameter.Addr().Interface())
			names = names[1:]
		}
		if err != nil {
			return nil, err
		}
		parameters = append(parameters, parameter)
	}
	return parameters, args.CheckAllTaken()
}

// takeFields fills in a struct of options. Python has its own defaults and sends every option, so a zero from it is meant,
// and a field named KeepZeros is set.
func (a algorithm) takeFields(g *graph.Graph, args bridge.Arguments, options reflect.Value) error {
	for _, field := range reflect.VisibleFields(options.Type()) {
		if field.Anonymous || !field.IsExported() {
			continue
		}
		target := options.FieldByIndex(field.Index)
		if field.Name == "KeepZeros" {
			target.SetBool(true)
			continue
		}
		name := cmp.Or(a.keys[field.Name], bridge.SnakeCase(field.Name))
		if err := takeOption(g, args, name, target.Addr().Interface()); err != nil {
			return err
		}
	}
	return nil
}

// takeOption reads one argument into the option that the pointer points to. The option's type says what Python sends:
//
//	uint32     a node, as its id
//	[]uint32   nodes, as a list of ids; or numbers that are not nodes, such as labels, as a NumPy array
//	[]float64  a number for each node, as a [sparseVector]
//
// Any other type crosses as it is. None leaves an option at its zero value, except that it is not the id of any node.
func takeOption(g *graph.Graph, args bridge.Arguments, name string, pointer any) (err error) {
	switch option := pointer.(type) {
	case *uint32:
		var id bridge.ID
		if err := args.Take(name, &id); err != nil {
			return err
		}
		*option, err = g.Nodes.Find(graph.ID(id))
	case *[]uint32:
		if args.IsUint32Array(name) {
			return args.Take(name, (*bridge.Array[uint32])(option))
		}
		var ids *[]bridge.ID
		if err := args.Take(name, &ids); err != nil || ids == nil {
			return err
		}
		*option, err = g.Nodes.FindAll(bridge.GraphIDs(*ids))
	case *[]float64:
		var sparse *sparseVector
		if err := args.Take(name, &sparse); err != nil || sparse == nil {
			return err
		}
		*option, err = sparse.dense(g)
	default:
		err = args.Take(name, pointer)
	}
	return err
}

// sparseVector gives numbers to some nodes, and 0 to the others.
type sparseVector struct {
	Nodes  []bridge.ID           `msgpack:"nodes"`
	Values bridge.Array[float64] `msgpack:"values"`
}

// dense returns a value for each node of g.
func (v *sparseVector) dense(g *graph.Graph) ([]float64, error) {
	nodes, err := g.Nodes.FindAll(bridge.GraphIDs(v.Nodes))
	values := make([]float64, g.Len())
	for i, u := range nodes {
		values[u] = v.Values[i]
	}
	return values, err
}

// nodeValues is what Python makes a NodeValues from.
type nodeValues struct {
	Nodes  nodesRef `msgpack:"nodes"`
	Values any      `msgpack:"values"` // a bridge.Array
}

// packValues packs a result that has no name. A slice of numbers has a value for every node and a [dynamic.NodeValues] for
// some, and both become [nodeValues]. A single number crosses as it is.
func packValues(ctx context.Context, g *graph.Graph, result any) (any, error) {
	switch r := result.(type) {
	case []int32, []int64, []uint32, []float64:
		return nodeValues{Nodes: bridge.NewRef(g.Nodes), Values: asValues(r)}, nil
	case dynamic.NodeValues[int32]:
		return packSome(ctx, g, r.Nodes, r.Values)
	case dynamic.NodeValues[int64]:
		return packSome(ctx, g, r.Nodes, r.Values)
	case dynamic.NodeValues[uint32]:
		return packSome(ctx, g, r.Nodes, r.Values)
	case dynamic.NodeValues[float64]:
		return packSome(ctx, g, r.Nodes, r.Values)
	case bool, int, int64, float64:
		return r, nil
	}
	return nil, fmt.Errorf("a result of type %T cannot cross to Python", result)
}

func packSome(ctx context.Context, g *graph.Graph, nodes []uint32, values any) (nodeValues, error) {
	if err := work.Reserve(ctx, g.Nodes.Keys.BytesOf(len(nodes)), "listing the ids"); err != nil {
		return nodeValues{}, err
	}
	return nodeValues{Nodes: bridge.NewRef(g.Nodes.NamedIDs(nodes)), Values: asValues(values)}, nil
}

// asValues is [asArray] for the values of nodes, whose integers have 64 bits so that they do not wrap around in arithmetic.
func asValues(result any) any {
	switch r := result.(type) {
	case []int32:
		return bridge.Widened[int32]{Values: r}
	case []uint32:
		return bridge.Widened[uint32]{Values: r}
	}
	return asArray(result)
}

// packNamed packs a result that gives names. A []uint32 is a list of nodes and becomes their ids, and another slice of
// numbers becomes a NumPy array. Python receives one such result as it is, and several as a dict by their names.
func packNamed(g *graph.Graph, result any) any {
	if nodes, ok := result.([]uint32); ok {
		return idsOf(g.Nodes, nodes)
	}
	return asArray(result)
}

// asArray makes a slice of numbers cross as a NumPy array, and leaves anything else as it is.
func asArray(result any) any {
	switch r := result.(type) {
	case []int32:
		return bridge.Array[int32](r)
	case []int64:
		return bridge.Array[int64](r)
	case []uint32:
		return bridge.Array[uint32](r)
	case []float64:
		return bridge.Array[float64](r)
	}
	return result
}
