package serialization

import (
	"slices"
	"strconv"
)

// igraph rounds the ids of a GML file, and refuses the file if two become the same. NetworkX reads them exactly, and
// programs rely on that. Where ids would collide, one file serves both: a comment ends at a carriage return for igraph, but
// only at a line feed for NetworkX. So NetworkX sees "id 1152921504606846977", and igraph sees the equally valid
// "id 0 exactIds [ id 1152921504606846977 ]".
const (
	exactIDs   = "exactIds"
	igraphOnly = "\n#\r" // until the next line feed
)

// distinctAsDoubles reports whether the integers are still distinct, and within the range of an int64, after each is
// rounded to a float64. That is how igraph reads the ids of a GML file.
func distinctAsDoubles(ids []int64) bool {
	const exactBelow = 1 << 53
	var large []float64
	for _, id := range ids {
		if id >= exactBelow || id <= -exactBelow {
			large = append(large, float64(id))
		}
	}
	slices.Sort(large)
	return !slices.Contains(large, 1<<63) && len(slices.Compact(large)) == len(large)
}

// gmlIDs writes the numbers by which a GML file refers to nodes.
type gmlIDs struct {
	usual, forIgraph *nodeTexts // the second is nil unless the usual ones collide
}

// gmlEnd is a key, with spaces around it, and the node that it refers to.
type gmlEnd struct {
	key  string
	node uint32
}

func newGMLIDs(x *graphFile, own bool) gmlIDs {
	position := func(out []byte, v uint32) []byte { return strconv.AppendInt(out, int64(v), 10) }
	if !own {
		return gmlIDs{usual: newNodeTexts(x.Len(), position)}
	}
	keys := x.Nodes.Keys.Words()
	ids := gmlIDs{usual: newNodeTexts(x.Len(), func(out []byte, v uint32) []byte { return strconv.AppendInt(out, keys[v], 10) })}
	if x.largeIDs {
		ids.forIgraph = newNodeTexts(x.Len(), position)
	}
	return ids
}

func (ids gmlIDs) append(out []byte, ends ...gmlEnd) []byte {
	if ids.forIgraph == nil {
		return appendEnds(out, ids.usual, ends)
	}
	out = appendEnds(append(out, igraphOnly...), ids.forIgraph, ends)
	out = appendEnds(append(out, " "+exactIDs+" [\n"...), ids.usual, ends)
	return append(out, igraphOnly+" ]\n"...)
}

func appendEnds(out []byte, texts *nodeTexts, ends []gmlEnd) []byte {
	for _, end := range ends {
		out = texts.append(append(out, end.key...), end.node)
	}
	return out
}
