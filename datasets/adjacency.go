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
		if number == 1 {
			nodes, err = strconv.Atoi(string(line))
			if err != nil || nodes < 1 || nodes > MaxDim {
				return &ParseError{Line: 1, Err: fmt.Errorf("%s is not a node count", quote(line))}
			}
			return fitGraph(nodes, 0)
		}
		lists++
		for field := range bytes.FieldsSeq(line) {
			to, err := strconv.ParseInt(string(field), 10, 32)
			if err != nil || to < 0 || int(to) >= nodes || lists > nodes {
				return &ParseError{Line: number, Err: fmt.Errorf("arc from %d to %s is not within %d nodes", lists-1, quote(field), nodes)}
			}
			if err := list.add(int32(lists-1), int32(to)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if lists < nodes {
		return nil, &ParseError{Line: lists + 1, Err: fmt.Errorf("the file is truncated: %d successor lists for %d nodes", lists, nodes)}
	}
	return list.finish(nodes)
}
