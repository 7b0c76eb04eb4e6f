package datasets

import (
	"errors"
	"io"
)

// bitReader reads instantaneous codes, most significant bit first. After an error it returns zeros.
type bitReader struct {
	r       io.ByteReader
	current byte
	left    int
	err     error
}

func (b *bitReader) read(width int) int {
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
		b.left, width = b.left-take, width-take
		value = value<<take | int(b.current>>b.left)&(1<<take-1)
	}
	if b.err != nil {
		return 0
	}
	return value
}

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

// gamma reads Elias's γ code of n+1.
func (b *bitReader) gamma() int {
	width := b.unary()
	low := b.read(width)
	if b.err != nil {
		return 0
	}
	return (1<<width | low) - 1
}

// zeta reads Boldi and Vigna's ζ_k code of n+1.
func (b *bitReader) zeta(k int) int {
	h := b.unary()
	m := b.read(h*k + k - 1)
	if b.err != nil {
		return 0
	}
	if least := 1 << (h * k); m < least {
		return m + least - 1
	}
	return m<<1 + b.read(1) - 1
}
