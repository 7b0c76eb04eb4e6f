package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal"
	"github.com/vrbench/vrbench/internal/machine"
)

// dataClean is `vrbench data clean`.
func (a *app) dataClean() *cobra.Command {
	command := &cobra.Command{
		Use: "clean", Short: "Remove the cache's old parsed copies; downloads always stay", Args: cobra.NoArgs,
	}
	all := command.Flags().Bool("all", false, "remove the current copies too")
	dryRun := command.Flags().Bool("dry-run", false, "list the copies, and remove nothing")
	command.RunE = work(func(context.Context, []string) error {
		loader, err := internal.NewLoader("", a.notef, a.progress)
		if err != nil {
			return err
		}
		copies, err := loader.Cache.OldCopies(loader.Code.Readers, *all)
		failures := []error{err}
		verb, remove := "removed", os.Remove
		if *dryRun {
			verb, remove = "would remove", func(string) error { return nil }
		}
		var bytes int64
		for _, old := range copies {
			if err := remove(old.Path); err != nil {
				failures = append(failures, err)
				continue
			}
			bytes += old.Bytes
			fmt.Fprintf(a.stdout, "%s a copy of %s (%s): %s\n",
				verb, cmp.Or(old.Source, "an unknown file"), machine.Bytes(float64(old.Bytes)), old.Why)
		}
		fmt.Fprintf(a.stdout, "%s %s in all\n", verb, machine.Bytes(float64(bytes)))
		return errors.Join(failures...)
	})
	return command
}
