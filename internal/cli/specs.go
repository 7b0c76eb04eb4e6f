package cli

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vrbench/vrbench/experiments"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/suggest"
	"github.com/vrbench/vrbench/internal/table"
)

func (a *app) listCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list [NAME]", Short: "List the built-in experiments, or print one's spec", Args: cobra.MaximumNArgs(1),
		RunE: work(func(_ context.Context, names []string) error {
			specs, err := readSpecs(names, spec.Profiles[0])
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

func builtInNames() []string {
	files, _ := fs.Glob(experiments.Specs, "*.yaml") // The pattern is valid.
	for k, file := range files {
		files[k] = strings.TrimSuffix(file, ".yaml")
	}
	return files
}

// readSpecs reads the named specs, or all built-in ones if there is no name.
func readSpecs(names []string, profile string) ([]*spec.Spec, error) {
	if len(names) == 0 {
		names = builtInNames()
	}
	var specs []*spec.Spec
	for _, name := range names {
		s, err := readSpec(name, profile)
		if err != nil {
			return nil, err
		}
		switch k := slices.IndexFunc(specs, func(other *spec.Spec) bool { return strings.EqualFold(other.Name, s.Name) }); {
		case k < 0:
			specs = append(specs, s)
		case specs[k].Text != s.Text || specs[k].File != s.File:
			return nil, usagef("%s and %s are both named %s, so their figures would overwrite each other", specs[k].File, s.File, s.Name)
		}
	}
	return specs, nil
}

func readSpec(name, profile string) (*spec.Spec, error) {
	path := name + ".yaml"
	file, err := experiments.Specs.Open(path)
	if err != nil {
		path = name
		if file, err = os.Open(path); os.IsNotExist(err) && filepath.Ext(name) == "" {
			return nil, usageError{suggest.Unknown("experiment", name, builtInNames())}
		}
	}
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return spec.Read(file, path, profile)
}
