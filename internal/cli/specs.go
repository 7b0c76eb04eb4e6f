package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/table"
)

// listCommand is `vrbench list`. Given a name, it prints that spec as it was written, for copying.
func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list [NAME]", Short: "List the built-in experiments, or print one's spec", Args: cobra.MaximumNArgs(1),
		RunE: work(func(_ context.Context, names []string) error {
			specs, err := spec.ReadNamed(names, spec.Profiles[0])
			if err != nil {
				return err
			}
			if len(names) == 1 {
				_, err := fmt.Fprint(a.stdout, specs[0].Text)
				return err
			}
			t := table.New("name", "shows", "after")
			for _, s := range specs {
				t.Add(s.Name, s.Title, s.Origin)
			}
			return t.Print(a.stdout, 80)
		}),
	}
}
