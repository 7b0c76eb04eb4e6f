package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/vrbench/vrbench/internal/data/textfile"
)

// Format is the version of what is written. To raise it, keep a folder of the old version under testdata.
const Format = 2

// ErrNewerFormat is the error for what a later release wrote.
var ErrNewerFormat = errors.New("written by a newer vrbench; upgrade to read it")

// A kind says what a line's content is.
type kind string

const (
	recordKind   kind = "record"   // A recordLine.
	sampleKind   kind = "sample"   // A sampleLine.
	blockKind    kind = "block"    // A Block.
	manifestKind kind = "manifest" // A Manifest.
)

// A line is the envelope of all that is stored. In format 1 it fills a file, whose folder gives its kind.
type line struct {
	Format   int             `json:"format"`
	Kind     kind            `json:"kind"`
	Checksum string          `json:"checksum"` // Of the kind and the content, without white space.
	Content  json.RawMessage `json:"content"`
}

// A recordLine begins a record. Its own samples follow the first Kept of the record that it continues.
type recordLine struct {
	Record
	Continues string `json:"continues,omitempty"`
	Kept      int    `json:"kept,omitempty"`
}

func (r *recordLine) length() int { return r.Kept + len(r.Samples) }

// A sampleLine adds a repetition, counted from 0, to a record of the same log.
type sampleLine struct {
	Record string `json:"record"`
	Rep    int    `json:"rep"`
	Sample
}

func encode[T recordLine | sampleLine | Block | Manifest](k kind, content *T) ([]byte, error) {
	text, err := json.Marshal(content)
	if err != nil {
		return nil, err
	}
	text, err = json.Marshal(line{Format, k, hash(append([]byte(k), text...)), text})
	return append(text, '\n'), err
}

// decode verifies a line. Any error but ErrNewerFormat means damage.
func decode(text []byte) (line, error) {
	var l line
	err := json.Unmarshal(bytes.TrimPrefix(text, []byte(textfile.BOM)), &l)
	if l.Format > Format { // A newer format may change all the rest, so this comes before the error.
		return l, fmt.Errorf("format %d is %w", l.Format, ErrNewerFormat)
	}
	if err != nil {
		return l, err
	}
	summed := bytes.NewBufferString(string(l.Kind))
	if json.Compact(summed, l.Content) != nil || l.Format < 1 || l.Checksum != hash(summed.Bytes()) {
		return l, errors.New("its checksum does not match")
	}
	return l, nil
}
