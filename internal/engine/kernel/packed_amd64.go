//go:build !purego

package kernel

// PackedDots sets dots[k] to the product of row k with Soft(x, threshold). It prefetches any further rows.
func PackedDots(x, words []float64, rows []Packed, dots []float64, threshold float64) {
	if useAVX2 {
		packedDotsAVX2(x, words, rows, dots, threshold)
	} else {
		packedDotsGo(x, words, rows, dots, threshold)
	}
}

//go:noescape
func packedDotsAVX2(x, words []float64, rows []Packed, dots []float64, threshold float64)

// PackedAxpys adds a multiple of each row to x.
func PackedAxpys(x, words []float64, rows []Packed, alphas []float64) {
	if useAVX2 {
		packedAxpysAVX2(x, words, rows, alphas)
	} else {
		packedAxpysGo(x, words, rows, alphas)
	}
}

//go:noescape
func packedAxpysAVX2(x, words []float64, rows []Packed, alphas []float64)
