package serialization

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"os"
	"reflect"
	"slices"
	"unsafe"

	"github.com/vmihailenco/msgpack/v5"

	"graphgen/core/dedup"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// A snapshot is a sequence of msgpack objects: the magic string, the version, and then blocks. A block is a msgpack byte
// string and its CRC-32C. The first block is the manifest; the others hold its arrays in order, little-endian.
const (
	magic      = "ggraph"
	version    = 2
	blockBytes = 1 << 20
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// manifest is a graph's [graph.Header] as it is stored, and the list of the arrays that follow it.
type manifest struct {
	Layout         string       `msgpack:"layout"`
	Directed       bool         `msgpack:"directed"`
	NodeTypes      []nodeType   `msgpack:"node_types"`
	NodeProperties []string     `msgpack:"node_properties"`
	EdgeProperties []string     `msgpack:"edge_properties"`
	Query          string       `msgpack:"query"`
	DroppedRows    int64        `msgpack:"dropped_rows"`
	Arrays         []arrayEntry `msgpack:"arrays"`
}

type nodeType struct {
	Name string `msgpack:"name"`
	End  int    `msgpack:"end"`
}

type arrayEntry struct {
	Name   string `msgpack:"name"`
	Type   string `msgpack:"type"`
	Length int    `msgpack:"length"`
}

var elementTypes = map[string]reflect.Type{
	"uint8": reflect.TypeFor[uint8](), "uint16": reflect.TypeFor[uint16](), "uint32": reflect.TypeFor[uint32](),
	"uint64": reflect.TypeFor[uint64](), "int64": reflect.TypeFor[int64](), "float64": reflect.TypeFor[float64](),
}

// memoryOf returns a slice's own memory. Every machine that the library is built for is little-endian.
func memoryOf(slice reflect.Value) []byte {
	return unsafe.Slice((*byte)(slice.UnsafePointer()), slice.Len()*int(slice.Type().Elem().Size()))
}

// storedArray is one of a graph's [graph.Arrays], as the pieces of memory that it lies in.
type storedArray struct {
	element reflect.Type
	pieces  [][]byte
	bytes   int
}

func newStoredArray(array any) storedArray {
	slice := reflect.ValueOf(array)
	a := storedArray{element: slice.Type().Elem()}
	if a.element.Kind() == reflect.Slice {
		a.element = a.element.Elem()
		for i := range slice.Len() {
			a.pieces = append(a.pieces, memoryOf(slice.Index(i)))
		}
	} else {
		a.pieces = [][]byte{memoryOf(slice)}
	}
	for _, piece := range a.pieces {
		a.bytes += len(piece)
	}
	return a
}

// eachBlock calls f with each part of the array that makes one block. Only a block that spans pieces is a copy.
func (a storedArray) eachBlock(ctx context.Context, f func(part []byte) error) error {
	var joined []byte
	left := a.bytes
	for _, piece := range a.pieces {
		for len(piece) > 0 {
			size := min(blockBytes, left)
			part := piece[:min(size-len(joined), len(piece))]
			piece = piece[len(part):]
			if len(part) < size {
				joined = append(joined, part...)
				part = joined
			}
			if len(part) < size {
				continue
			}
			if err := errors.Join(ctx.Err(), f(part)); err != nil {
				return err
			}
			left -= size
			joined = joined[:0]
		}
	}
	return nil
}

// SnapshotBytes returns the size of the arrays in a snapshot of g, which are nearly all of it.
func SnapshotBytes(g *graph.Graph) (size int64) {
	_, arrays := g.FlattenInPieces()
	for _, array := range arrays {
		size += int64(newStoredArray(array).bytes)
	}
	return size
}

// Save writes a snapshot of g, with its representation, edits, properties and query.
func Save(ctx context.Context, g *graph.Graph, path string) error {
	size := g.Adjacency.Stats().Bytes + g.Nodes.Keys.Bytes()
	return writeAtomically(ctx, output{path, size, func(w io.Writer) error { return WriteSnapshot(ctx, g, w) }})
}

// WriteSnapshot is [Save] to a stream.
func WriteSnapshot(ctx context.Context, g *graph.Graph, w io.Writer) error {
	defer work.Begin(ctx, "saving", 0).End()
	h, arrays := g.FlattenInPieces()
	m := manifest{
		Layout: h.Layout, Directed: h.Directed, NodeProperties: h.NodeProperties, EdgeProperties: h.EdgeProperties,
		Query: h.Query, DroppedRows: h.DroppedRows,
	}
	for _, t := range h.NodeTypes {
		m.NodeTypes = append(m.NodeTypes, nodeType(t))
	}
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		if array := newStoredArray(arrays[name]); array.bytes > 0 {
			length := array.bytes / int(array.element.Size())
			m.Arrays = append(m.Arrays, arrayEntry{Name: name, Type: array.element.Name(), Length: length})
		}
	}
	buffered := bufio.NewWriter(w)
	enc := msgpack.NewEncoder(buffered)
	writeBlock := func(data []byte) error {
		return errors.Join(enc.EncodeBytes(data), enc.EncodeUint32(crc32.Checksum(data, castagnoli)))
	}
	block, err := msgpack.Marshal(m)
	err = errors.Join(err, enc.EncodeString(magic), enc.EncodeUint(version), writeBlock(block))
	for i := 0; err == nil && i < len(m.Arrays); i++ {
		err = newStoredArray(arrays[m.Arrays[i].Name]).eachBlock(ctx, writeBlock)
	}
	return errors.Join(err, buffered.Flush())
}

// Load reads a snapshot. One that is cut short, altered or from a newer release is a [fault.Format] error.
func Load(ctx context.Context, path string) (*graph.Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fileError("read", path, err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, fileError("read", path, err)
	}
	g, err := ReadSnapshot(ctx, file, info.Size())
	if fault.Is(err, fault.Format) {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return g, fileError("read", path, err)
}

// ReadSnapshot is [Load] from a stream that has size bytes. It allocates no more than that for any one array.
func ReadSnapshot(ctx context.Context, r io.Reader, size int64) (*graph.Graph, error) {
	stage := work.Begin(ctx, "loading", size)
	defer stage.End()
	s := &snapshotReader{dec: msgpack.NewDecoder(r), left: size, stage: stage}
	m, err := s.manifest()
	if err != nil {
		return nil, err
	}
	arrays := graph.Arrays{}
	for _, entry := range m.Arrays {
		if arrays[entry.Name], err = s.array(ctx, entry); err != nil {
			return nil, err
		}
	}
	if _, err := s.dec.PeekCode(); !errors.Is(err, io.EOF) {
		return nil, damaged("it goes on after its end")
	}
	h := graph.Header{
		Layout: m.Layout, Directed: m.Directed, NodeProperties: m.NodeProperties, EdgeProperties: m.EdgeProperties,
		Query: m.Query, DroppedRows: m.DroppedRows,
	}
	for _, t := range m.NodeTypes {
		h.NodeTypes = append(h.NodeTypes, graph.NodeType(t))
	}
	return graph.Assemble(h, arrays, dedup.Restore)
}

func damaged(how string) error {
	return fault.New(fault.Format, "the snapshot is damaged: %s. Copy it again, or extract and save the graph again", how)
}

type snapshotReader struct {
	dec    *msgpack.Decoder
	left   int64 // an upper bound on the bytes still to come
	buffer []byte
	stage  *work.Stage
}

func (s *snapshotReader) manifest() (m manifest, err error) {
	start := make([]byte, 1+len(magic))
	if s.dec.ReadFull(start) != nil || string(start) != "\xa6"+magic {
		return m, fault.New(fault.Format, "this is not a .ggraph snapshot; those come from %s", fault.Save)
	}
	found, err := s.dec.DecodeUint64()
	if err != nil || found == 0 {
		return m, damaged("it has no version")
	}
	if found > version {
		return m, fault.New(fault.Format, "the snapshot has format version %d, and this release reads up to %d; "+
			"upgrade %s", found, version, fault.Product)
	}
	block, err := s.block()
	if err != nil {
		return m, err
	}
	// Decoding allocates whatever a list's header asks for, so first see that the items are really there.
	if msgpack.NewDecoder(bytes.NewReader(block)).Skip() != nil || msgpack.Unmarshal(block, &m) != nil {
		return m, damaged("its manifest cannot be read")
	}
	return m, nil
}

// block reads the next block and checks it. The slice is valid until the next call.
func (s *snapshotReader) block() ([]byte, error) {
	const largest = 4 * blockBytes // a manifest holds a query, of up to 1 MB; this also bounds how deeply it can nest
	n, err := s.dec.DecodeBytesLen()
	if err != nil || n < 0 || int64(n) > min(s.left, largest) {
		return nil, damaged("it is cut short")
	}
	s.buffer = slices.Grow(s.buffer[:0], n)[:n]
	s.left -= int64(n)
	if s.dec.ReadFull(s.buffer) != nil {
		return nil, damaged("it is cut short")
	}
	s.stage.Add(n)
	const uint32Code = 0xce // with which msgpack starts an integer of four bytes
	var sum [5]byte
	if s.dec.ReadFull(sum[:]) != nil || sum[0] != uint32Code || binary.BigEndian.Uint32(sum[1:]) != crc32.Checksum(s.buffer, castagnoli) {
		return nil, damaged("a checksum does not match")
	}
	return s.buffer, nil
}

func (s *snapshotReader) array(ctx context.Context, entry arrayEntry) (any, error) {
	element := elementTypes[entry.Type]
	if element == nil || entry.Length < 0 || int64(entry.Length) > s.left/int64(element.Size()) {
		return nil, damaged("it is cut short")
	}
	size := int64(entry.Length) * int64(element.Size())
	if err := work.Reserve(ctx, size, "loading the snapshot"); err != nil {
		return nil, err
	}
	array := reflect.MakeSlice(reflect.SliceOf(element), entry.Length, entry.Length)
	work.AdviseHugePages(array.UnsafePointer(), size)
	return array.Interface(), newStoredArray(array.Interface()).eachBlock(ctx, func(part []byte) error {
		block, err := s.block()
		if err == nil && len(block) != len(part) {
			err = damaged("a block has the wrong size")
		}
		copy(part, block)
		return err
	})
}
