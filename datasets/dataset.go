package datasets

import (
	"encoding/binary"
	"encoding/hex"
	"math"

	"github.com/zeebo/xxh3"
	"gonum.org/v1/gonum/floats"
)

// Dataset is a matrix with one label for each row.
type Dataset struct {
	X      *Matrix
	Labels []float64

	// Vertices is positive for a graph. Its rows are then arcs, as FromArcs lays them out.
	Vertices int
}

// Digest returns a hash of the shape, labels and nonzeros. It does not depend on how the data was spelled or is stored.
func (d *Dataset) Digest() string {
	hash := xxh3.New()
	var buffer []byte
	word := func(w uint64) { buffer = binary.LittleEndian.AppendUint64(buffer, w) }

	// Stored results name their data by this hash, so the words and their order must not change.
	word(uint64(d.X.rows))
	word(uint64(d.X.cols))
	word(uint64(d.Vertices))
	for i, label := range d.Labels {
		if label == 0 {
			label = 0 // Not -0.
		}
		word(math.MaxUint64) // No index, so it marks the start of a row.
		word(math.Float64bits(label))
		d.X.entries(i, func(j int32, v float64) {
			word(uint64(j))
			word(math.Float64bits(v))
		})

		// Words are hashed in batches, which spares a call for each.
		if len(buffer) > 1<<16 {
			_, _ = hash.Write(buffer) // A hash cannot fail.
			buffer = buffer[:0]
		}
	}
	_, _ = hash.Write(buffer)
	sum := hash.Sum128().Bytes()
	return hex.EncodeToString(sum[:])
}

// Normalize scales each row to unit length, in place. Empty rows stay empty.
func (d *Dataset) Normalize() {
	for i := range d.X.rows {
		_, values := d.X.Row(i)
		norm := floats.Norm(values, 2) // Scaled inside, so 1e200 does not overflow.
		if norm == 0 {
			continue
		}
		for k, v := range values {
			values[k] = v / norm
		}
	}
}
