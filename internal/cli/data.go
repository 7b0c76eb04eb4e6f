package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/machine"
	"github.com/vrbench/vrbench/internal/support/atomicfile"
	"github.com/vrbench/vrbench/internal/support/table"
)

// dataCommand is `vrbench data`, which holds the commands on data sets.
func (a *app) dataCommand() *cobra.Command {
	return group("data", "List, inspect, download and convert data sets, and clean the cache",
		a.dataList(), a.dataInfo(), a.dataFetch(), a.dataWrite(), a.dataClean())
}

// dataList is `vrbench data list`. It only looks for files, and reads none.
func (a *app) dataList() *cobra.Command {
	var dataDir string
	command := &cobra.Command{
		Use: "list", Short: "List the catalogue, and which data sets are present", Args: cobra.NoArgs,
		RunE: work(func(context.Context, []string) error {
			loader, err := internal.NewLoader(dataDir, a.notef, a.progress)
			if err != nil {
				return err
			}
			t := table.New("name", "rows", "features", "status", "credit")
			for _, e := range catalog.Entries {
				status := "generated"
				features := humanize.Comma(int64(e.Shape.Features))
				// Only a real data set can be missing. The others are generated when they are needed.
				if files := e.Find(loader.DataDir, loader.Cache.Downloads()); files != nil {
					status = "present"
				} else if e.HasStandIn() {
					status = "missing"
				} else if e.Real() {
					status = "missing, no stand-in"
				}
				if e.Graph {
					features += " vertices"
				}
				t.Add(e.Name, humanize.Comma(int64(e.Shape.Rows)), features, status, e.Credit)
			}
			if err := t.Print(a.stdout, 80); err != nil {
				return err
			}
			_, err = fmt.Fprintf(a.stdout, "\n`vrbench data fetch NAME` downloads into %s.\n"+
				"Until then NAME means its stand-in, if it has one, as NAME%s always does.\n",
				cmp.Or(dataDir, loader.Cache.Downloads()), catalog.StandInSuffix)
			return err
		}),
	}
	addDataDir(command.Flags(), &dataDir)
	return command
}

// withSource gives a command the source flags, and a body that gets its first argument as a source.
func (a *app) withSource(
	command *cobra.Command, body func(*workload.Loader, workload.Source, []string) error,
) *cobra.Command {
	var source sourceFlags
	source.add(command.Flags())
	command.RunE = work(func(_ context.Context, args []string) error {
		loader, err := source.open(a, args[0])
		if err != nil {
			return err
		}
		return body(loader, source.Source, args)
	})
	return command
}

// dataInfo is `vrbench data info`.
func (a *app) dataInfo() *cobra.Command {
	command := &cobra.Command{Use: "info DATA", Short: "Describe a file or a catalogue entry", Args: cobra.ExactArgs(1)}
	asJSON := command.Flags().Bool("json", false, "print as JSON")
	return a.withSource(command, func(loader *workload.Loader, source workload.Source, _ []string) error {
		data, unsure, err := loader.Survey(source)
		if err != nil {
			return err
		}
		f := data.Facts
		measuring := a.progress.Begin("measuring the overlap of the rows")
		overlap := workload.MeasureOverlap(data.X)
		labels := slices.Compact(slices.Sorted(slices.Values(data.Labels)))
		measuring.End()
		aboutLabels := fmt.Sprintf("%d distinct, from %.6g to %.6g", len(labels), labels[0], labels[len(labels)-1])
		if unsure != nil {
			a.notef("%s: %v", source.Name, unsure)
			labels, aboutLabels = nil, "could not tell the label, so every column of numbers counts as a feature"
		}
		if *asJSON {
			// The embedded structs make one flat object.
			return json.NewEncoder(a.stdout).Encode(struct {
				workload.Facts
				workload.Overlap
				Format datasets.Format `json:"format,omitempty"`
				Labels int             `json:"distinct_labels"`
				Unsure bool            `json:"label_unknown,omitempty"`
			}{f, overlap, data.Summary.Format, len(labels), unsure != nil})
		}

		// A fact that the data lacks, such as the format of generated data, gets no line.
		lines := [][2]string{
			{"name", f.Qualify(f.Name)},
			{"credit", f.Credit},
			{"format", string(data.Summary.Format)},
			{"rows", fmt.Sprint(f.Rows)},
			{"features", fmt.Sprint(f.Features)},
			{"nonzeros", fmt.Sprintf("%d (%.4g a row)", f.Nonzeros, float64(f.Nonzeros)/float64(f.Rows))},
			{"labels", aboutLabels},
			{"storage", f.Storage + ", " + machine.Bytes(float64(f.Bytes))},
			{"overlap", fmt.Sprintf("Δ = %.3g, mean conflict degree %.0f", overlap.Delta, overlap.ConflictDegree)},
			{"digest", f.Digest},
		}
		for _, line := range lines {
			if line[1] != "" {
				fmt.Fprintf(a.stdout, "%-9s %s\n", line[0], line[1])
			}
		}
		return nil
	})
}

// dataWrite is `vrbench data write`, which converts a file or saves generated data.
func (a *app) dataWrite() *cobra.Command {
	command := &cobra.Command{
		Use:   "write DATA FILE",
		Short: "Write data as LIBSVM text, or as FILE's name says (.csv, .tsv, .edges; .gz, .xz, .zst)",
		Args:  cobra.ExactArgs(2),
	}
	return a.withSource(command, func(loader *workload.Loader, source workload.Source, args []string) error {
		inputs, err := loader.Inputs(source)
		if err := cmp.Or(err, atomicfile.NotInput(args[1], inputs...)); err != nil {
			return err
		}
		data, err := loader.Data(source)
		if err != nil {
			return err
		}
		defer a.progress.Begin("writing " + args[1]).End()
		return datasets.WriteFile(args[1], data.Dataset)
	})
}
