package datasets

import (
	"errors"
	"io"
)

// bitReader reads instantaneous codes, most significant bit first. After an error it returns zeros.
type bitReader struct {
	r       io.ByteReader
	current byte  // The byte being read.
	left    int   // How many of its low bits are unread.
	err     error // The first failure. Callers check it after a run of reads.
}

// read returns the next width bits as a number.
func (b *bitReader) read(width int) int {
	// No count or gap in a sound graph is this wide, and a wider one could overflow an int.
	const widest = 48
	if width > widest && b.err == nil {
		b.err = errDamagedGraph
	}
	value := 0
	for width > 0 && b.err == nil {
		if b.left == 0 {
			b.current, b.err = b.r.ReadByte()
			if errors.Is(b.err, io.EOF) {
				b.err = errors.New("the file is truncated")
			}
			b.left = 8
		}
		take := min(width, b.left)
		b.left -= take
		width -= take
		mask := 1<<take - 1
		value = value<<take | int(b.current>>b.left)&mask
	}
	if b.err != nil {
		return 0
	}
	return value
}

// unary counts the zeros before the next one, and consumes that too.
func (b *bitReader) unary() int {
	zeros := 0
	for b.read(1) == 0 {
		if b.err != nil {
			return 0
		}
		zeros++
	}
	return zeros
}

// gamma reads Elias's γ code of n+1 and returns n.
// The code is the place of the leading one in unary, and then the bits below it.
func (b *bitReader) gamma() int {
	width := b.unary()
	low := b.read(width)
	if b.err != nil {
		return 0
	}
	return (1<<width | low) - 1
}

// zeta reads Boldi and Vigna's ζ_k code of n+1 and returns n. The code is h in unary, where
// 2^(hk) ≤ n+1 < 2^(hk+k), and then the offset within that range in a minimal binary code.
func (b *bitReader) zeta(k int) int {
	h := b.unary()
	m := b.read(h*k + k - 1)
	if b.err != nil {
		return 0
	}

	// The first 2^(hk) offsets have short codes, and the others take one more bit.
	if least := 1 << (h * k); m < least {
		return m + least - 1
	}
	return m<<1 + b.read(1) - 1
}
