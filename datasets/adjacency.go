package datasets

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
)

// readAdjacency reads WebGraph's ASCIIGraph. A blank line is a node without successors, so no line can be skipped.
func readAdjacency(r io.Reader, o ReadOptions, summary *Summary) (*Dataset, error) {
	list := arcList{options: o, summary: summary}
	nodes, lists := 0, 0
	err := eachLine(r, func(number int, line []byte) (err error) {
		// The first line is the node count, and line k+2 lists the successors of node k.
		if number == 1 {
			nodes, err = strconv.Atoi(string(line))
			if err != nil || nodes < 1 || nodes > MaxDim {
				return &ParseError{Line: 1, Err: fmt.Errorf("%s is not a node count", quote(line))}
			}
			return fitGraph(nodes, 0)
		}
		from := lists
		lists++
		for field := range bytes.FieldsSeq(line) {
			to, err := strconv.ParseInt(string(field), 10, 32)
			if err != nil || to < 0 || int(to) >= nodes || lists > nodes {
				fault := fmt.Errorf("arc from %d to %s is not within %d nodes", from, quote(field), nodes)
				return &ParseError{Line: number, Err: fault}
			}
			if err := list.add(int32(from), int32(to)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if lists < nodes {
		fault := fmt.Errorf("the file is truncated: %d successor lists for %d nodes", lists, nodes)
		return nil, &ParseError{Line: lists + 1, Err: fault}
	}
	return list.finish(nodes)
}
