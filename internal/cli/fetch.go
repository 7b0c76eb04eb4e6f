package cli

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal/data/catalog"
	"github.com/vrbench/vrbench/internal/data/diskcache"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// dataFetch is `vrbench data fetch`.
func (a *app) dataFetch() *cobra.Command {
	fetcher := &catalog.Fetcher{
		Notef: a.notef, Progress: a.progress.Count, Pause: time.Second, Stall: time.Minute,
	}
	var mirror string
	command := &cobra.Command{
		Use: "fetch NAME...", Short: "Download and verify the catalogue's data sets; the name all means every one",
		Args: cobra.MinimumNArgs(1),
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

			// One failed download does not stop the others.
			var failures []error
			for _, e := range entries {
				failures = append(failures, fetcher.Fetch(ctx, e))
			}
			return errors.Join(failures...)
		}),
	}
	command.Flags().StringVar(&mirror, "mirror", "",
		"the `URL` of a server with the same paths, in place of the official hosts")
	command.Flags().StringVar(&fetcher.Dir, "data-dir", "", "download into this `folder` (default: the cache)")
	return command
}

// toFetch returns the real data sets that the names ask for, in any case of letters. Each comes once, in
// the catalogue's order.
func toFetch(names []string) ([]catalog.Entry, error) {
	// The names are checked after the selection, which also collects those to suggest.
	known := []string{"all"}
	var entries []catalog.Entry
	for _, e := range catalog.Entries {
		if !e.Real() {
			continue
		}
		known = append(known, e.Name)
		asksFor := func(name string) bool { return name == "all" || strings.EqualFold(name, e.Name) }
		if slices.ContainsFunc(names, asksFor) {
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
