package meter

import (
	"fmt"
	"slices"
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

// screen is a terminal, on which a carriage return lets a line be overwritten.
type screen struct {
	above  string
	line   []rune
	cursor int
}

func (s *screen) Write(text []byte) (int, error) {
	for _, r := range string(text) {
		switch r {
		case '\r':
			s.cursor = 0
		case '\n':
			*s = screen{above: s.String() + "\n"}
		default:
			s.line = slices.Replace(s.line, s.cursor, min(s.cursor+1, len(s.line)), r)
			s.cursor++
		}
	}
	return len(text), nil
}

func (s *screen) String() string { return s.above + strings.TrimRight(string(s.line), " ") }

func TestATerminalHasOneLineThatFitsAndGoes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const columns = 35
		s := &screen{}
		m := newMeter(s, terminalSilence, func() int { return columns })
		shows := func(wait time.Duration, want string) {
			t.Helper()
			time.Sleep(wait)
			synctest.Wait()
			m.mutex.Lock()
			defer m.mutex.Unlock()
			if s.String() != want || len(s.line) >= columns {
				t.Errorf("got %q in %d columns, want %q", s, len(s.line), want)
			}
		}
		whole := m.Begin("solving")
		shows(time.Second, "")
		part := m.Begin("certifying the optimum")
		shows(time.Second, "| solving: c… optimum, 1s so far")
		part.End()
		shows(time.Second, "/ solving, 3s so far")
		fmt.Fprintln(m, "note")
		shows(2*time.Second, "note\n| solving, 5s so far")
		whole.End()
		shows(time.Minute, "note\n")
	})
}

func TestWideLettersTakeTwoColumns(t *testing.T) {
	if got := abridge("数据数据数据.csv, 1s", 14); got != "数据… .csv, 1s" {
		t.Errorf("got %q", got)
	}
}
