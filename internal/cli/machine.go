package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal/engine/threads"
	"github.com/vrbench/vrbench/internal/machine"
)

// survey is what `vrbench machine` prints. Its JSON fields are a promise to users' scripts.
type survey struct {
	Machine machine.Info  `json:"machine"`
	Order   []machine.CPU `json:"cpus"` // As threads take them on the idle machine.
	machine.Settings
	Busy      []int          `json:"busy_cpus"`
	Stolen    float64        `json:"stolen_share"` // Of the time during which the probes ran.
	Latencies []threads.Trip `json:"latencies"`
	Warnings  []string       `json:"warnings"`
}

// machineCommand is `vrbench machine`, which says how well this machine will measure.
func (a *app) machineCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "machine", Short: "Describe this machine, and what would spoil a measurement on it", Args: cobra.NoArgs,
		Example: "  vrbench machine --json > server.json",
	}
	asJSON := command.Flags().Bool("json", false, "print as JSON")
	command.RunE = work(func(context.Context, []string) error {
		s := takeSurvey()
		if *asJSON {
			return json.NewEncoder(a.stdout).Encode(s)
		}
		s.print(a.stdout)
		return nil
	})
	return command
}

func takeSurvey() survey {
	s := survey{Machine: machine.Describe(), Order: machine.OwnTopology().Order(nil), Busy: []int{}}
	first := 0
	if len(s.Order) > 0 {
		first = s.Order[0].ID
	}
	s.Settings = machine.ReadSettings(os.DirFS("/"), first)
	busy := threads.BusyCPUs()
	for _, c := range s.Order {
		if busy[c.ID] {
			s.Busy = append(s.Busy, c.ID)
		}
	}
	s.Stolen = threads.StolenShare()
	s.Latencies = threads.Trips()
	s.Warnings = s.warnings()
	return s
}

// warnings says what would spoil a measurement, and what to do about it.
func (s survey) warnings() []string {
	all := []string{}
	warn := func(applies bool, format string, args ...any) {
		if applies {
			all = append(all, fmt.Sprintf(format, args...))
		}
	}
	m := s.Machine
	warn(len(s.Order) == 0, "Threads cannot be pinned on this system, so it may move them during a run.")
	warn(m.CPUs == 1, "With one CPU, no speedup can be measured.")
	warn(len(s.Busy) > 0, "Other programs are using the CPUs %v. Runs avoid them while they can.", s.Busy)
	warn(s.Load > float64(m.CPUs)/2, "The load of the last minute is %.1f, on %d CPUs.", s.Load, m.CPUs)
	warn(s.Stolen > 0.05, "The host took %.0f%% of the CPUs' time for other guests.", 100*s.Stolen)
	warn(s.Governor != "" && s.Governor != "performance",
		"The governor %s changes the clock rate with the load. Set it to performance.", s.Governor)
	warn(s.Turbo == "on", "With turbo on, one thread has a faster clock than many, which lowers speedups.")
	warn(s.Virtual, "This is a virtual machine. Its CPUs may share cores with other guests, and their "+
		"latency may change by the minute.")
	for _, b := range m.Boundaries() {
		warn(true, "Threads beyond %d are unlike the first: %s.", b.Threads, b.Beyond)
	}
	return all
}

func (s survey) print(w io.Writer) {
	line := func(name, format string, args ...any) {
		fmt.Fprintf(w, "%-10s %s\n", name, fmt.Sprintf(format, args...))
	}
	line("machine", "%v", s.Machine)
	if len(s.Order) > 0 {
		var ids []string
		for _, c := range s.Order {
			ids = append(ids, fmt.Sprint(c.ID))
		}
		line("topology", "%v", s.Machine.Shape)
		line("pinning", "CPUs %s", strings.Join(ids, " "))
	}
	for _, trip := range s.Latencies {
		line("latency", "%d ns from CPU %d to %d, %s", trip.Latency, trip.From, trip.To, trip.Across)
	}
	line("governor", "%s", cmp.Or(s.Governor, "unknown"))
	line("turbo", "%s", cmp.Or(s.Turbo, "unknown"))
	line("load", "%.2f; %d CPUs busy, %.0f%% stolen", s.Load, len(s.Busy), 100*s.Stolen)
	for _, warning := range s.Warnings {
		line("warning", "%s", warning)
	}
	if len(s.Warnings) == 0 {
		line("warning", "none")
	}
}
