package textfile

import (
	"io"
	"runtime"
	"sync"
)

// mostAhead is the most bytes of text that are decoded ahead of their reader.
const mostAhead = 1 << 29

// A block is a part of a compressed file that can be decoded on its own.
type block struct {
	size   int64 // Of its text, or about that.
	decode func() decoded
}

// decoded is a block's bytes in the file, and its text.
type decoded struct {
	stored, text []byte
	err          error
}

// blockReader decodes blocks ahead of its reader, one on each core.
type blockReader struct {
	next     func() (b block, ok bool)
	progress io.Writer
	started  []startedBlock // Oldest first.
	ahead    int64          // The sum of their sizes.
	text     []byte         // What is left of the current block.
	decoders sync.WaitGroup
}

type startedBlock struct {
	size int64
	done chan decoded
}

func (r *blockReader) Read(p []byte) (int, error) {
	for len(r.text) == 0 {
		r.startMore()
		if len(r.started) == 0 {
			return 0, io.EOF
		}
		d := <-r.started[0].done
		r.ahead -= r.started[0].size
		r.started = r.started[1:]
		if d.err != nil {
			return 0, d.err
		}
		_, _ = r.progress.Write(d.stored) // Progress is not worth failing for.
		r.text = d.text
	}
	n := copy(p, r.text)
	r.text = r.text[n:]
	return n, nil
}

func (r *blockReader) startMore() {
	for len(r.started) <= runtime.GOMAXPROCS(0) && r.ahead < mostAhead {
		b, ok := r.next()
		if !ok {
			return
		}
		done := make(chan decoded, 1)
		r.started, r.ahead = append(r.started, startedBlock{b.size, done}), r.ahead+b.size
		r.decoders.Go(func() { done <- b.decode() })
	}
}
