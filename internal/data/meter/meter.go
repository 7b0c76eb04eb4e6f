// Package meter says what is under way, and for how long, whenever a command has been silent for a while.
//
// Work announces itself with [Meter.Begin], which prints nothing. A timer does the printing: on a terminal it keeps
// one line up to date, and in a log it adds a line now and then. It costs some microseconds a second, so it may go on
// during a timed run.
package meter

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/mattn/go-runewidth"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// The longest silences. Once a terminal shows the line, it is redrawn every second.
const (
	terminalSilence = 2 * time.Second
	logSilence      = 45 * time.Second
)

// A Meter shows the tasks that are under way. It is safe for concurrent use. A nil Meter takes tasks and shows none.
type Meter struct {
	out     io.Writer
	columns func() int // Nil unless out is a terminal.
	silence time.Duration

	mutex sync.Mutex
	tasks []*Task                  // The oldest first.
	due   time.Time                // When the silence has lasted too long.
	timer *time.Timer              // Nil while there is no task.
	line  *progressbar.ProgressBar // Nil unless the terminal shows one.
}

// New returns a meter that prints to out. All else that goes to out should go through the meter.
func New(out io.Writer) *Meter {
	file, ok := out.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return newMeter(out, logSilence, nil)
	}
	return newMeter(out, terminalSilence, func() int {
		const least, usual = 20, 80
		columns, _, err := term.GetSize(int(file.Fd()))
		if err != nil || columns < least {
			return usual
		}
		return columns
	})
}

func newMeter(out io.Writer, silence time.Duration, columns func() int) *Meter {
	return &Meter{out: out, columns: columns, silence: silence, due: time.Now().Add(silence)}
}

// Write prints whole lines, in place of the terminal's line of progress.
func (m *Meter) Write(text []byte) (int, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.erase()
	m.due = time.Now().Add(m.silence)
	return m.out.Write(text)
}

func (m *Meter) add(t *Task) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.tasks = append(m.tasks, t)
	if m.timer == nil {
		m.timer = time.AfterFunc(time.Until(m.due), m.tick)
	}
}

// remove leaves the terminal clean after the last task, so that results can follow on standard output.
func (m *Meter) remove(t *Task) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.tasks = slices.DeleteFunc(m.tasks, func(other *Task) bool { return other == t })
	if len(m.tasks) == 0 && m.timer != nil {
		m.timer.Stop()
		m.timer = nil
		m.erase()
	}
}

func (m *Meter) tick() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.timer == nil {
		return
	}
	if time.Until(m.due) <= 0 {
		m.show()
	}
	m.timer.Reset(time.Until(m.due))
}

// show prints the oldest task, which is the whole of the work, and the newest with its age.
func (m *Meter) show() {
	newest := m.tasks[len(m.tasks)-1]
	line := fmt.Sprintf("%s, %v so far", newest.words(), time.Since(newest.began).Round(time.Second))
	if len(m.tasks) > 1 {
		line = m.tasks[0].words() + ": " + line
	}
	line = strings.Map(printable, line) // It may hold a file's name.
	if m.columns == nil {
		fmt.Fprintln(m.out, line)
		m.due = time.Now().Add(m.silence)
		return
	}

	if m.line == nil {
		// The spinner turns when the line is drawn, so no other timer wakes a CPU during a timed run.
		m.line = progressbar.NewOptions(-1, progressbar.OptionSetWriter(m.out),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetElapsedTime(false))
	}
	const spinner = 5 // Its columns, and the spaces around the words.
	m.line.Describe(abridge(line, m.columns()-spinner))
	m.due = time.Now().Add(time.Second)
}

func printable(r rune) rune {
	if unicode.IsGraphic(r) {
		return r
	}
	return '?'
}

// abridge keeps a line from wrapping, after which it could not be overwritten. Its ends say the most.
func abridge(line string, room int) string {
	width, head := runewidth.StringWidth(line), room/3
	if width <= room {
		return line
	}
	return runewidth.Truncate(line, head, "") + runewidth.TruncateLeft(line, width-(room-head-1), "…")
}

func (m *Meter) erase() {
	if m.line != nil {
		_ = m.line.Clear() // Progress is not worth failing for.
		m.line = nil
	}
}
