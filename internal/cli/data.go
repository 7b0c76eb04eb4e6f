package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/support/machine"
	"github.com/vrbench/vrbench/internal/support/suggest"
	"github.com/vrbench/vrbench/internal/support/table"
)

func (a *app) dataCommand() *cobra.Command {
	return group("data", "List, inspect, download and convert data sets", a.dataList(), a.dataInfo(), a.dataFetch(), a.dataWrite())
}

func (a *app) dataList() *cobra.Command {
	var dataDir string
	command := &cobra.Command{
		Use: "list", Short: "List the catalogue, and which data sets are present", Args: cobra.NoArgs,
		RunE: work(func(context.Context, []string) error {
			loader, err := a.loader(dataDir)
			if err != nil {
				return err
			}
			t := table.New("name", "rows", "features", "status", "credit")
			for _, e := range catalog.Entries {
				status := "generated"
				features := humanize.Comma(int64(e.Shape.Features))
				if files := e.Find(loader.DataDir, loader.Cache.Downloads()); files != nil {
					status = "present"
				} else if e.Real() {
					status = "missing"
				}
				if e.Graph {
					features += " vertices"
				}
				t.Add(e.Name, humanize.Comma(int64(e.Shape.Rows)), features, status, e.Credit)
			}
			if err := t.Print(a.stdout, 80); err != nil {
				return err
			}
			_, err = fmt.Fprintf(a.stdout, "\n`vrbench data fetch NAME` downloads into %s.\nUntil then NAME means its stand-in, as NAME%s always does.\n",
				cmp.Or(dataDir, loader.Cache.Downloads()), catalog.StandInSuffix)
			return err
		}),
	}
	addDataDir(command.Flags(), &dataDir)
	return command
}

// withData returns a command that loads its first argument.
func (a *app) withData(command *cobra.Command, body func(data *workload.Data, args []string) error) *cobra.Command {
	var source sourceFlags
	source.add(command.Flags())
	command.RunE = work(func(_ context.Context, args []string) error {
		loader, err := source.open(a, args[0])
		if err != nil {
			return err
		}
		data, err := loader.Data(source.Source)
		if err != nil {
			return err
		}
		return body(data, args)
	})
	return command
}

func (a *app) dataInfo() *cobra.Command {
	command := &cobra.Command{Use: "info DATA", Short: "Describe a file or a catalogue entry", Args: cobra.ExactArgs(1)}
	asJSON := command.Flags().Bool("json", false, "print as JSON")
	return a.withData(command, func(data *workload.Data, _ []string) error {
		f := data.Facts
		overlap := workload.MeasureOverlap(data.X)
		labels := slices.Compact(slices.Sorted(slices.Values(data.Labels)))
		if *asJSON {
			return json.NewEncoder(a.stdout).Encode(struct {
				workload.Facts
				workload.Overlap
				Format datasets.Format `json:"format,omitempty"`
				Labels int             `json:"distinct_labels"`
			}{f, overlap, data.Summary.Format, len(labels)})
		}
		for _, line := range [][2]string{
			{"name", f.Qualify(f.Name)},
			{"credit", f.Credit},
			{"format", string(data.Summary.Format)},
			{"rows", fmt.Sprint(f.Rows)},
			{"features", fmt.Sprint(f.Features)},
			{"nonzeros", fmt.Sprintf("%d (%.4g a row)", f.Nonzeros, float64(f.Nonzeros)/float64(f.Rows))},
			{"labels", fmt.Sprintf("%d distinct, from %.6g to %.6g", len(labels), labels[0], labels[len(labels)-1])},
			{"storage", f.Storage + ", " + machine.Bytes(float64(f.Bytes))},
			{"overlap", fmt.Sprintf("Δ = %.3g, mean conflict degree %.0f", overlap.Delta, overlap.ConflictDegree)},
			{"digest", f.Digest},
		} {
			if line[1] != "" {
				fmt.Fprintf(a.stdout, "%-9s %s\n", line[0], line[1])
			}
		}
		return nil
	})
}

func (a *app) dataWrite() *cobra.Command {
	command := &cobra.Command{
		Use: "write DATA FILE", Short: "Write data as LIBSVM text, or as FILE's name says (.csv, .tsv, .edges; .gz, .xz, .zst)", Args: cobra.ExactArgs(2),
	}
	return a.withData(command, func(data *workload.Data, args []string) error { return datasets.WriteFile(args[1], data.Dataset) })
}

func (a *app) dataFetch() *cobra.Command {
	fetcher := &catalog.Fetcher{Notef: a.notef, Progress: a.downloadProgress, Pause: time.Second, Stall: time.Minute}
	var mirror string
	command := &cobra.Command{
		Use: "fetch NAME...", Short: "Download and verify the papers' data sets; the name all means every one", Args: cobra.MinimumNArgs(1),
		RunE: work(func(ctx context.Context, names []string) error {
			entries, err := toFetch(names)
			if err != nil {
				return err
			}
			if mirror != "" {
				address, err := url.Parse(mirror)
				fetcher.Mirror = address
				if err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https" {
					return usagef("--mirror must be an http or https address, not %q", mirror)
				}
			}
			fetcher.Dir = cmp.Or(fetcher.Dir, diskcache.Default().Downloads())
			if fetcher.Dir == "" {
				return errors.New("there is no cache folder: set VRBENCH_CACHE or give --data-dir")
			}
			var failures []error
			for _, e := range entries {
				failures = append(failures, fetcher.Fetch(ctx, e))
			}
			return errors.Join(failures...)
		}),
	}
	command.Flags().StringVar(&mirror, "mirror", "", "the `URL` of a server with the same paths, in place of the official hosts")
	command.Flags().StringVar(&fetcher.Dir, "data-dir", "", "download into this `folder` (default: the cache)")
	return command
}

func toFetch(names []string) ([]catalog.Entry, error) {
	known := []string{"all"}
	var entries []catalog.Entry
	for _, e := range catalog.Entries {
		if !e.Real() {
			continue
		}
		known = append(known, e.Name)
		if slices.ContainsFunc(names, func(name string) bool { return name == "all" || strings.EqualFold(name, e.Name) }) {
			entries = append(entries, e)
		}
	}
	for _, name := range names {
		if err := suggest.OneOf("data set to download", strings.ToLower(name), known); err != nil {
			return nil, usageError{err}
		}
	}
	return entries, nil
}

func (a *app) downloadProgress(file string, have, size int64) io.WriteCloser {
	if out, ok := a.stderr.(*os.File); ok && term.IsTerminal(int(out.Fd())) {
		bar := progressbar.NewOptions64(size, progressbar.OptionSetWriter(out), progressbar.OptionSetDescription(file),
			progressbar.OptionShowBytes(true), progressbar.OptionThrottle(200*time.Millisecond), progressbar.OptionClearOnFinish())
		_ = bar.Set64(have) // Progress is not worth failing for.
		return bar
	}
	return &progressLines{a: a, file: file, have: have, size: size}
}

// progressLines is a download's progress for a log.
type progressLines struct {
	a          *app
	file       string
	have, size int64
	last       time.Time
}

func (p *progressLines) Write(chunk []byte) (int, error) {
	p.have += int64(len(chunk))
	if time.Since(p.last) > 10*time.Second {
		total := "an unknown size"
		if p.size >= 0 {
			total = machine.Bytes(float64(p.size))
		}
		p.a.notef("%s: %s of %s", p.file, machine.Bytes(float64(p.have)), total)
		p.last = time.Now()
	}
	return len(chunk), nil
}

func (*progressLines) Close() error { return nil }
