package meter

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// after lets time pass, and checks what the meter has printed since the last check.
func after(t *testing.T, wait time.Duration, m *Meter, want string) {
	t.Helper()
	time.Sleep(wait)
	synctest.Wait()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	out := m.out.(*strings.Builder)
	if out.String() != want {
		t.Errorf("after %v: got %q, want %q", wait, out, want)
	}
	out.Reset()
}

func TestALogIsNeverSilentForAMinute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := New(&strings.Builder{})
		whole := m.Begin("round 1")
		after(t, 40*time.Second, m, "")
		part := m.Begin("timing")
		after(t, time.Minute, m, "round 1: timing, 5s so far\nround 1: timing, 50s so far\n")
		part.End()

		// A note breaks the silence as well.
		fmt.Fprintln(m, "note")
		after(t, 44*time.Second, m, "note\n")
		after(t, time.Second, m, "round 1, 2m25s so far\n")
		whole.End()
		after(t, time.Hour, m, "")
	})
}

func TestShortTasksAddUpToALongSilence(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := New(&strings.Builder{})
		first := m.Begin("generating")
		after(t, 40*time.Second, m, "")
		first.End()
		file := m.Count("reading a", 100, 400)
		defer file.Close()
		fmt.Fprint(file, strings.Repeat("x", 100))
		after(t, 5*time.Second, m, "reading a (50% of 400 B), 5s so far\n")
	})
}

func TestATerminalHasOneLineThatFitsAndGoes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := newMeter(&strings.Builder{}, terminalSilence, func() int { return 31 })
		whole := m.Begin("solving")
		after(t, time.Second, m, "")
		part := m.Begin("certifying the optimum")
		after(t, time.Second, m, "\rsolving: c… optimum, 1s so far")
		part.End()
		after(t, time.Second, m, "\rsolving, 3s so far            ")
		erased := "\r" + strings.Repeat(" ", len("solving, 3s so far")) + "\r"
		fmt.Fprintln(m, "note")
		after(t, 2*time.Second, m, erased+"note\n\rsolving, 5s so far")
		whole.End()
		after(t, time.Minute, m, erased)
	})
}
