package datasets

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A BVGraph (Boldi and Vigna, "The WebGraph Framework I") is a stream of bits with each node's successors in turn:
//
//	degree      γ      if it is 0, the list ends here
//	reference   unary  how many nodes back the list to copy from is, or 0 for none
//	blocks      γ      with a reference only: their count, then their lengths
//	intervals   γ      if successors remain: their count, then a start and a length for each
//	residuals   ζ_k    a gap for each successor that still remains
//
// A window of 0 leaves out the reference, and a least interval length of 0 leaves out the intervals.

// bvProperties holds the parameters of a graph in Boldi and Vigna's compression format.
type bvProperties struct {
	nodes, arcs int
	window      int // How many nodes back a list may copy from; 0 if none does.
	minInterval int // The shortest run of successors that is coded as an interval; 0 if none is.
	zetaK       int // The parameter of the residuals' ζ code.
}

// readBVGraphFiles reads NAME.graph and NAME.properties, given either path or NAME alone.
func readBVGraphFiles(path string, o ReadOptions) (*Dataset, Summary, error) {
	summary := Summary{Format: BVGraph}
	base := strings.TrimSuffix(strings.TrimSuffix(path, ".properties"), ".graph")
	graph, err := os.Open(base + ".graph")
	if err != nil {
		return nil, summary, err
	}
	defer graph.Close()

	text, err := readSmallFile(base + ".properties")
	if err != nil {
		return nil, summary, fmt.Errorf("%s needs its properties file: %w", graph.Name(), err)
	}
	properties, err := parseBVProperties(string(text))
	if err != nil {
		return nil, summary, named(base+".properties", err)
	}

	data, err := readBVGraph(graph, properties, o, &summary)
	if err != nil {
		return nil, summary, named(graph.Name(), err)
	}
	return data, summary, nil
}

// parseBVProperties reads "key=value" lines, and refuses the variants of the format that bvDecoder lacks.
func parseBVProperties(text string) (bvProperties, error) {
	// These keys may be absent, and then have the format's defaults.
	values := map[string]string{"zetak": "3", "version": "0", "endianness": "big"}
	for line := range strings.Lines(text) {
		if key, value, ok := strings.Cut(line, "="); ok {
			values[strings.TrimSpace(key)] = strings.TrimSpace(value)
		}
	}

	var p bvProperties
	if values["compressionflags"] != "" || values["version"] != "0" || values["endianness"] != "big" ||
		!strings.HasSuffix(values["graphclass"], "BVGraph") {
		return p, errors.New(
			"only a big-endian BVGraph of version 0 with the default codes (no compressionflags) can be read")
	}

	for _, field := range []struct {
		key         string
		into        *int
		least, most int
	}{
		{"nodes", &p.nodes, 1, MaxDim},
		{"arcs", &p.arcs, 0, MaxDim},
		{"windowsize", &p.window, 0, 1 << 16},
		{"minintervallength", &p.minInterval, 0, MaxDim},
		{"zetak", &p.zetaK, 1, 16},
	} {
		value, err := strconv.Atoi(values[field.key])
		if err != nil || value < field.least || value > field.most {
			return p, fmt.Errorf("%s is %q and must be between %d and %d",
				field.key, values[field.key], field.least, field.most)
		}
		*field.into = value
	}
	return p, nil
}

// readBVGraph decodes the nodes' lists in order, so it needs no offsets file.
func readBVGraph(r io.Reader, p bvProperties, o ReadOptions, summary *Summary) (*Dataset, error) {
	if err := fitGraph(p.nodes, 0); err != nil {
		return nil, err
	}

	// The ring has a slot for the node being decoded, beside those that it may copy from.
	d := bvDecoder{bvProperties: p, bits: bitReader{r: bufio.NewReader(r)}, recent: make([][]int32, p.window+1)}
	list := arcList{options: o, summary: summary}
	for node := range p.nodes {
		successors, err := d.successors(node)
		if d.bits.err != nil {
			err = d.bits.err // It explains whatever nonsense was decoded after it.
		}
		if err != nil {
			return nil, fmt.Errorf("node %d of %d: %w", node, p.nodes, err)
		}
		for _, to := range successors {
			if err := list.add(int32(node), to); err != nil {
				return nil, err
			}
		}
	}

	// Damage can leave every list plausible, and the total is the last chance to see it.
	if d.decoded != p.arcs {
		return nil, fmt.Errorf("%d arcs where the properties promise %d", d.decoded, p.arcs)
	}
	return list.finish(p.nodes)
}

var errDamagedGraph = errors.New("the graph is damaged, or does not match its properties")

// bvDecoder decodes one successor list after another.
// Its methods check every number against the properties, since the format has no checksum.
type bvDecoder struct {
	bvProperties
	bits    bitReader
	recent  [][]int32 // A ring of the lists that a node may copy from.
	decoded int       // Arcs so far, self-loops included.
}

// successors decodes a node's list: a part copied from an earlier list, runs of consecutive nodes,
// and the rest as gaps. Nodes must come in order. The list lies in the ring, and a later call overwrites it.
func (d *bvDecoder) successors(node int) ([]int32, error) {
	slot := &d.recent[node%len(d.recent)]
	list := (*slot)[:0]
	degree := d.bits.gamma()
	d.decoded += degree
	if degree > d.nodes || d.decoded > d.arcs {
		return nil, errDamagedGraph
	}

	ok := true
	if degree > 0 && d.window > 0 {
		list, ok = d.copied(list, node)
	}
	if ok && len(list) < degree && d.minInterval > 0 {
		list, ok = d.intervals(list, node, degree)
	}
	if ok {
		list, ok = d.residuals(list, node, degree)
	}

	// The three parts interleave. In a sound graph they have no node in common.
	slices.Sort(list)
	*slot = slices.Compact(list)
	if !ok || len(*slot) != degree {
		return nil, errDamagedGraph
	}
	return list, nil
}

// copied appends the blocks taken from a reference list. Blocks alternate between
// copying and skipping, and the last, unwritten one runs to the end.
func (d *bvDecoder) copied(list []int32, node int) ([]int32, bool) {
	back := d.bits.unary()
	if back == 0 { // There is no reference.
		return list, true
	}
	if back > min(d.window, node) {
		return list, false
	}

	reference := d.recent[(node-back)%len(d.recent)]
	blocks := d.bits.gamma()
	for b := range blocks {
		length := d.bits.gamma()
		if b > 0 {
			length++ // Only the first block can be empty, so the others are stored less one.
		}
		if length > len(reference) {
			return list, false
		}
		if b%2 == 0 {
			list = append(list, reference[:length]...)
		}
		reference = reference[length:]
	}
	// After an even number of blocks, the unwritten one copies.
	if blocks%2 == 0 {
		list = append(list, reference...)
	}
	return list, true
}

// intervals appends runs of consecutive nodes. The first starts at a signed distance from the node,
// and each of the others at a gap after the one before, which it cannot touch.
func (d *bvDecoder) intervals(list []int32, node, degree int) ([]int32, bool) {
	count := d.bits.gamma()
	next := 0
	for k := range count {
		gap := d.bits.gamma()
		if k == 0 {
			next = node + signed(gap)
		} else {
			next += gap + 1
		}
		length := d.bits.gamma() + d.minInterval
		if next < 0 || next+length > d.nodes || len(list)+length > degree {
			return list, false
		}
		for range length {
			list = append(list, int32(next))
			next++
		}
	}
	return list, true
}

// residuals fills the list up to the degree with single nodes.
// The first is at a signed distance from the node, and each of the others at a gap after the one before.
func (d *bvDecoder) residuals(list []int32, node, degree int) ([]int32, bool) {
	to := 0
	for k := range degree - len(list) {
		gap := d.bits.zeta(d.zetaK)
		if k == 0 {
			to = node + signed(gap)
		} else {
			to += gap + 1
		}
		if to < 0 || to >= d.nodes || d.bits.err != nil {
			return list, false
		}
		list = append(list, int32(to))
	}
	return list, true
}

// signed undoes the mapping of 0, -1, 1, -2, ... to 0, 1, 2, 3, ....
func signed(n int) int { return n>>1 ^ -(n & 1) }
