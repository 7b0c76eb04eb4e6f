package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal/report"
)

// compareCommand is `vrbench compare`. Its warnings go to stderr, so that stdout can be JSON alone.
func (a *app) compareCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "compare RESULTS_DIR RESULTS_DIR...",
		Short:   "Compare machines, outcomes, times and verdicts with the first folder's",
		Args:    cobra.MinimumNArgs(2),
		Example: "  vrbench compare laptop server --figures both",
	}
	asJSON := command.Flags().Bool("json", false, "print as JSON")
	pageDir := command.Flags().String("figures", "", "also write the comparison as compare.html in this `folder`")
	command.RunE = work(func(_ context.Context, dirs []string) error {
		folders, err := a.readFolders(dirs)
		if err != nil {
			return err
		}
		comparison := report.Compare(folders)
		for _, warning := range comparison.Warnings {
			a.notef("warning: %s", warning)
		}
		if *pageDir != "" {
			path, err := comparison.WritePage(*pageDir)
			if err != nil {
				return err
			}
			a.notef("the comparison is %s", path)
		}
		if *asJSON {
			return comparison.WriteJSON(a.stdout)
		}
		return comparison.Print(a.stdout)
	})
	return command
}
