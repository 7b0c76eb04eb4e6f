package threads

import (
	"runtime"
	"sync/atomic"
	"unsafe"

	"github.com/vrbench/vrbench/internal/engine/kernel"
)

// mailSlots is the length of a mailbox's ring. With four, the slot after the latest message is always free.
const mailSlots = 4

// A Mailbox carries numbered messages from one thread to all others. The numbers go up from 1, and the sender
// must never be more than two ahead of a reader.
//
// A message is cheap only if nobody waits for its cache lines to travel. So the sender
// fetches them a message early, and a reader can ask for them by Expect while it does other work.
type Mailbox struct {
	// A slot's first word is the number of its message, so that a short one is a single cache line.
	slots [mailSlots][]float64
}

// NewMailbox returns a mailbox for messages of up to so many words.
func NewMailbox(words int) *Mailbox {
	const pad = len(Pad{}) / 8
	size := (1 + words + pad - 1) / pad * pad
	memory := make([]float64, mailSlots*size+pad)
	memory = memory[pad-int(uintptr(unsafe.Pointer(&memory[0]))/8)%pad:]
	m := &Mailbox{}
	for k := range m.slots {
		m.slots[k] = memory[k*size:][:size]
	}
	return m
}

func numberIn(slot []float64) *uint64 { return (*uint64)(unsafe.Pointer(&slot[0])) }

// Send posts a message.
func (m *Mailbox) Send(number uint64, words []float64) {
	slot := m.slots[number%mailSlots]
	copy(slot[1:], words)
	kernel.Publish(numberIn(slot), number)
	kernel.PrefetchRangeForWrite(m.slots[(number+1)%mailSlots][:1+len(words)])
}

// Expect starts to fetch a message of so many words, which has probably been sent.
func (m *Mailbox) Expect(number uint64, words int) {
	kernel.PrefetchRow(nil, &m.slots[number%mailSlots][0], 1+words)
}

// Await returns once a message has been sent. A crowded thread gives up its CPU while it waits.
func (m *Mailbox) Await(number uint64, crowded bool) {
	sent := numberIn(m.slots[number%mailSlots])
	var wait spinner
	for atomic.LoadUint64(sent) != number {
		if crowded {
			runtime.Gosched()
		}
		wait.relax()
	}
}

// Message returns the words of a message that has been sent, followed by any that are left over in its slot.
func (m *Mailbox) Message(number uint64) []float64 { return m.slots[number%mailSlots][1:] }
