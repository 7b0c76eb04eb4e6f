package textfile

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"

	"github.com/ulikunitz/xz"
)

// An xz stream is a header, blocks, an index of their sizes, and a footer. The library decodes only whole
// streams, so each block is given to it as a stream of its own, and it still checks all of the content.
const (
	xzMagic = "\xfd7zXZ"
	xzEdge  = 12 // The length of a header, and of a footer.
)

// xzBlock is an entry of a stream's index.
type xzBlock struct {
	header         []byte // Of its stream.
	start          int64
	unpadded, text int64 // Its length as it is stored, and decompressed.
}

func padded(length int64) int64 { return (length + 3) &^ 3 }

// listXZBlocks walks the streams from the file's end. It returns nil if a block is too large to hold or
// anything is amiss, and leaves it to the serial decoder to say what.
func listXZBlocks(file io.ReaderAt, end int64) []xzBlock {
	before := func(length int64) []byte {
		if length > end || length > mostAhead {
			return nil
		}
		end -= length
		content := make([]byte, length)
		if _, err := file.ReadAt(content, end); err != nil {
			return nil
		}
		return content
	}
	var streams [][]xzBlock
	for end > 0 {
		footer := before(xzEdge)
		if !bytes.HasSuffix(footer, []byte("YZ")) || !bytes.Equal(footer[:4], xzSum(footer[4:10])) {
			return nil
		}
		blocks := parseXZIndex(before(4 * (int64(binary.LittleEndian.Uint32(footer[4:])) + 1)))
		for k := range slices.Backward(blocks) {
			end -= padded(blocks[k].unpadded)
			blocks[k].start = end
		}
		header := before(xzEdge)
		if blocks == nil || !bytes.HasPrefix(header, []byte(xzMagic)) {
			return nil
		}
		for k := range blocks {
			blocks[k].header = header
		}
		streams = append(streams, blocks)
	}
	slices.Reverse(streams)
	return slices.Concat(streams...)
}

// parseXZIndex returns the blocks' sizes, or nil.
func parseXZIndex(index []byte) []xzBlock {
	body := len(index) - 4
	if body < 4 || index[0] != 0 || !bytes.Equal(index[body:], xzSum(index[:body])) {
		return nil
	}
	numbers := bytes.NewReader(index[1:body])
	count, _ := binary.ReadUvarint(numbers) // Without a count there are no blocks.
	var blocks []xzBlock
	for range count {
		unpadded, _ := binary.ReadUvarint(numbers) // If this fails, so does the next.
		text, err := binary.ReadUvarint(numbers)
		if err != nil || max(unpadded, text) > mostAhead/2 {
			return nil
		}
		blocks = append(blocks, xzBlock{unpadded: int64(unpadded), text: int64(text)})
	}
	return blocks
}

func xzSum(content []byte) []byte {
	return binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(content))
}

// decode returns the text of the block that is stored as given.
func (b xzBlock) decode(stored []byte) ([]byte, error) {
	index := binary.AppendUvarint([]byte{0, 1}, uint64(b.unpadded))
	index = binary.AppendUvarint(index, uint64(b.text))
	index = append(index, make([]byte, -len(index)&3)...)
	footer := append(binary.LittleEndian.AppendUint32(nil, uint32(len(index)/4)), b.header[6:8]...)
	stream := slices.Concat(b.header, stored, index, xzSum(index), xzSum(footer), footer, []byte("YZ"))

	r, err := xz.NewReader(bytes.NewReader(stream))
	if err != nil {
		return nil, err
	}
	// One byte more takes the library to the index, against which it checks the length.
	text := bytes.NewBuffer(make([]byte, 0, b.text+bytes.MinRead))
	_, err = text.ReadFrom(io.LimitReader(r, b.text+1))
	if err == nil && int64(text.Len()) != b.text {
		err = io.ErrUnexpectedEOF
	}
	return text.Bytes(), err
}

// nextXZBlock returns a function that yields the listed blocks of a file in turn.
func nextXZBlock(file io.ReaderAt, blocks []xzBlock) func() (block, bool) {
	return func() (block, bool) {
		if len(blocks) == 0 {
			return block{}, false
		}
		b := blocks[0]
		blocks = blocks[1:]
		return block{size: b.text, decode: func() decoded {
			d := decoded{stored: make([]byte, padded(b.unpadded))}
			if _, d.err = file.ReadAt(d.stored, b.start); d.err == nil {
				d.text, d.err = b.decode(d.stored)
			}
			return d
		}}, true
	}
}
