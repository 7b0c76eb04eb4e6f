package runner

import (
	"strings"
	"testing"
	"time"
)

func TestTerseProgressTakesFewLines(t *testing.T) {
	for terse, want := range map[bool]int{true: 3, false: 100} {
		var out strings.Builder
		p := newProgress(Config{Progress: &out, Terse: terse}, nil)
		p.total = 100
		for range p.total {
			p.lastLine = time.Time{} // As if each run were long.
			p.advance(1)
		}
		if got := strings.Count(out.String(), "\n"); got != want {
			t.Errorf("terse %v: %d lines, want %d", terse, got, want)
		}
	}
}
