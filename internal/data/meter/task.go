package meter

import (
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/vrbench/vrbench/internal/machine"
)

// A Task is work that is under way.
type Task struct {
	meter *Meter
	began time.Time
	words func() string
}

// Begin starts a task, with words such as "reading a.svm".
func (m *Meter) Begin(what string) *Task { return m.BeginFunc(func() string { return what }) }

// BeginFunc starts a task whose words change. They are asked for from another goroutine, and must not use the meter.
func (m *Meter) BeginFunc(words func() string) *Task {
	t := &Task{meter: m, began: time.Now(), words: words}
	if m != nil {
		m.add(t)
	}
	return t
}

// End ends the task. It may be called again.
func (t *Task) End() {
	if t.meter != nil {
		t.meter.remove(t)
	}
}

// Count starts a task that counts the bytes written to it, from have, until it is closed.
// The size is not positive if it is unknown.
func (m *Meter) Count(what string, have, size int64) io.WriteCloser {
	c := &counter{}
	c.bytes.Store(have)
	c.task = m.BeginFunc(func() string {
		bytes := c.bytes.Load()
		if size <= 0 {
			return fmt.Sprintf("%s (%s)", what, machine.Bytes(float64(bytes)))
		}
		return fmt.Sprintf("%s (%d%% of %s)", what, 100*bytes/size, machine.Bytes(float64(size)))
	})
	return c
}

type counter struct {
	task  *Task
	bytes atomic.Int64
}

func (c *counter) Write(chunk []byte) (int, error) {
	c.bytes.Add(int64(len(chunk)))
	return len(chunk), nil
}

func (c *counter) Close() error {
	c.task.End()
	return nil
}
