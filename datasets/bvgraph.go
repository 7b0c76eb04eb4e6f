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

// bvProperties holds the parameters of a graph in Boldi and Vigna's compression format.
type bvProperties struct {
	nodes, arcs, window, minInterval, zetaK int
}

func readBVGraphFiles(path string, o ReadOptions) (*Dataset, Summary, error) {
	summary := Summary{Format: BVGraph}
	base := strings.TrimSuffix(strings.TrimSuffix(path, ".properties"), ".graph")
	graph, err := os.Open(base + ".graph")
	if err != nil {
		return nil, summary, err
	}
	defer graph.Close()
	text, err := os.ReadFile(base + ".properties")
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

func parseBVProperties(text string) (bvProperties, error) {
	values := map[string]string{"zetak": "3", "version": "0", "endianness": "big"}
	for line := range strings.Lines(text) {
		if key, value, ok := strings.Cut(line, "="); ok {
			values[strings.TrimSpace(key)] = strings.TrimSpace(value)
		}
	}
	var p bvProperties
	if values["compressionflags"] != "" || values["version"] != "0" || values["endianness"] != "big" ||
		!strings.HasSuffix(values["graphclass"], "BVGraph") {
		return p, errors.New("only a big-endian BVGraph of version 0 with the default codes (no compressionflags) can be read")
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
			return p, fmt.Errorf("%s is %q and must be between %d and %d", field.key, values[field.key], field.least, field.most)
		}
		*field.into = value
	}
	return p, nil
}

func readBVGraph(r io.Reader, p bvProperties, o ReadOptions, summary *Summary) (*Dataset, error) {
	if err := fitGraph(p.nodes, 0); err != nil {
		return nil, err
	}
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
	if d.decoded != p.arcs {
		return nil, fmt.Errorf("%d arcs where the properties promise %d", d.decoded, p.arcs)
	}
	return list.finish(p.nodes)
}

var errDamagedGraph = errors.New("the graph is damaged, or does not match its properties")

type bvDecoder struct {
	bvProperties
	bits    bitReader
	recent  [][]int32 // A ring of the lists that a node may copy from.
	decoded int
}

// successors decodes a node's list: a part copied from an earlier list, runs of consecutive nodes, and the rest as gaps.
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
	for first, to := true, 0; ok && len(list) < degree; first = false {
		if gap := d.bits.zeta(d.zetaK); first {
			to = node + signed(gap)
		} else {
			to += gap + 1
		}
		list = append(list, int32(to))
		ok = to >= 0 && to < d.nodes && d.bits.err == nil
	}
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
	if back == 0 || back > min(d.window, node) {
		return list, back == 0
	}
	reference := d.recent[(node-back)%len(d.recent)]
	blocks := d.bits.gamma()
	for b := range blocks {
		length := d.bits.gamma() + min(b, 1)
		if length > len(reference) {
			return list, false
		}
		if b%2 == 0 {
			list = append(list, reference[:length]...)
		}
		reference = reference[length:]
	}
	if blocks%2 == 0 {
		list = append(list, reference...)
	}
	return list, true
}

func (d *bvDecoder) intervals(list []int32, node, degree int) ([]int32, bool) {
	next := 0
	for k := range d.bits.gamma() {
		if gap := d.bits.gamma(); k == 0 {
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

// signed undoes the mapping of 0, -1, 1, -2, ... to 0, 1, 2, 3, ....
func signed(n int) int { return n>>1 ^ -(n & 1) }
