package textfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"slices"
)

// A bzip2 stream is a header, blocks and an end. A block or an end starts at any bit, with a mark and a checksum.
// The library decodes only whole streams, so each block is given to it as a stream of its own.
//
// The pbzip2 package does the same, but builds tables when a program starts, which takes longer than a small solve.
const (
	bzip2Magic     = "BZh"
	bzip2BlockMark = 0x314159265359
	bzip2EndMark   = 0x177245385090
	bzip2MarkBits  = 48
	bzip2SumBits   = 32
	bzip2Longest   = 2 << 20 // No encoder writes a block of so many bytes.
)

// errNotBlocks says that a file is damaged, or that its data holds a mark by chance.
var errNotBlocks = errors.New("the file cannot be cut into blocks")

// bzip2Cutter finds a file's blocks.
type bzip2Cutter struct {
	file   *bufio.Reader
	window uint64 // The last bytes read.
	header []byte // Of the current stream. It is nil between streams.
	stored []byte // What has been read since the last block, from the byte in which the current mark starts.
	start  int    // The bit of stored at which that mark starts.
	sum    uint32 // The stream's checksum so far.
}

// next returns the next block, or one that fails with errNotBlocks.
func (c *bzip2Cutter) next() (block, bool) {
	decode, err := c.cut()
	if err != nil {
		decode = func() decoded { return decoded{err: errNotBlocks} }
	}
	return block{size: bzip2Longest, decode: decode}, !errors.Is(err, io.EOF)
}

// cut returns the decoder of the next block or end. It returns io.EOF only where a file may end.
func (c *bzip2Cutter) cut() (func() decoded, error) {
	if c.header == nil {
		header := make([]byte, len(bzip2Magic)+1) // The last byte bounds the blocks' size.
		if _, err := io.ReadFull(c.file, header); err != nil {
			return nil, err
		}
		c.header, c.stored, c.start, c.sum = header, nil, 0, 0
	}
	head := c.start + bzip2MarkBits + bzip2SumBits
	for 8*len(c.stored) < head {
		if !c.readByte() {
			return nil, errNotBlocks
		}
	}
	sum := uint32(bitsAt(c.stored, head-bzip2SumBits, bzip2SumBits))
	switch mark := bitsAt(c.stored, c.start, bzip2MarkBits); {
	case mark == bzip2EndMark && sum == c.sum && bytes.HasPrefix(c.header, []byte(bzip2Magic)):
		stored := slices.Concat(c.header, c.stored)
		c.header = nil
		return func() decoded { return decoded{stored: stored} }, nil
	case mark != bzip2BlockMark:
		return nil, errNotBlocks
	}
	end, found := c.findMark()
	if !found {
		return nil, errNotBlocks
	}
	header, stored, start := c.header, c.stored, c.start
	c.stored, c.start = append(make([]byte, 0, len(stored)*5/4), stored[end/8:]...), end%8
	c.sum = bits.RotateLeft32(c.sum, 1) ^ sum
	return func() decoded {
		text, err := io.ReadAll(bzip2.NewReader(bytes.NewReader(bzip2Stream(header, stored, start, end, sum))))
		return decoded{stored: stored[:end/8], text: text, err: err}
	}, nil
}

func (c *bzip2Cutter) readByte() bool {
	b, err := c.file.ReadByte()
	c.stored, c.window = append(c.stored, b), c.window<<8|uint64(b)
	return err == nil
}

// beforeMarkEnd has the bytes that can come just before the one in which a mark ends. It spares most comparisons.
var beforeMarkEnd = func() (can [256]bool) {
	for spare := range 8 {
		can[byte(uint64(bzip2BlockMark)>>(8-spare))], can[byte(uint64(bzip2EndMark)>>(8-spare))] = true, true
	}
	return can
}()

// findMark reads to the end of the next mark, and returns the bit of stored at which it starts.
func (c *bzip2Cutter) findMark() (start int, found bool) {
	for len(c.stored) < bzip2Longest && c.readByte() {
		if !beforeMarkEnd[byte(c.window>>8)] {
			continue
		}
		for spare := range 8 { // The bits of the last byte that follow the mark.
			if mark := c.window >> spare & (1<<bzip2MarkBits - 1); mark == bzip2BlockMark || mark == bzip2EndMark {
				return 8*len(c.stored) - spare - bzip2MarkBits, true
			}
		}
	}
	return 0, false
}

// bitsAt returns count bits of data, at most 56, from the given one on.
func bitsAt(data []byte, first, count int) uint64 {
	var word [8]byte
	copy(word[:], data[first/8:])
	return binary.BigEndian.Uint64(word[:]) << (first % 8) >> (64 - count)
}

// bzip2Stream returns a stream of the one block that lies between two bits of stored. A mark must follow it.
func bzip2Stream(header, stored []byte, start, end int, sum uint32) []byte {
	stream := append(make([]byte, 0, len(stored)+16), header...)
	for ; start+8 <= end; start += 8 {
		stream = append(stream, byte(binary.BigEndian.Uint16(stored[start/8:])>>(8-start%8)))
	}
	// The block's last few bits come first in one word with the end mark, and the checksum follows at once.
	left := end - start
	markBits := bitsAt(stored, start, left)<<bzip2MarkBits | bzip2EndMark
	free := 64 - left - bzip2MarkBits
	stream = binary.BigEndian.AppendUint64(stream, markBits<<free|uint64(sum)>>(bzip2SumBits-free))
	stream = binary.BigEndian.AppendUint32(stream, sum<<free)
	return stream[:len(stream)-free/8] // Whole bytes of padding would be taken for another stream.
}

// fallback reads from fast until that fails, and then the rest of the same text from what slow returns.
type fallback struct {
	fast  io.Reader
	slow  func() io.Reader // Nil once it is in use.
	given int64
}

func (f *fallback) Read(p []byte) (int, error) {
	n, err := f.fast.Read(p)
	f.given += int64(n)
	if err == nil || errors.Is(err, io.EOF) || f.slow == nil {
		return n, err
	}
	f.fast, f.slow = f.slow(), nil
	_, err = io.CopyN(io.Discard, f.fast, f.given)
	return n, err
}
