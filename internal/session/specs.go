package session

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/experiments"
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// builtInNames returns the names of the embedded specs, in alphabetical order.
func builtInNames() []string {
	files, _ := fs.Glob(experiments.Specs, "*.yaml") // The pattern is valid.
	for k, file := range files {
		files[k] = strings.TrimSuffix(file, ".yaml")
	}
	return files
}

// NameError is a fault in the names of specs or of their parts, as opposed to one in a spec. The command line
// treats it as bad usage.
type NameError struct{ error }

// ReadSpecs reads the named specs, or all built-in ones if there is no name.
func ReadSpecs(names []string, profile string) ([]*spec.Spec, error) {
	if len(names) == 0 {
		names = builtInNames()
	}
	var specs []*spec.Spec
	for _, name := range names {
		s, err := readSpec(name, profile)
		if err != nil {
			return nil, err
		}

		// A spec that is named twice runs once. Case is ignored, as some file systems ignore it.
		k := slices.IndexFunc(specs, func(other *spec.Spec) bool { return strings.EqualFold(other.Name, s.Name) })
		switch {
		case k < 0:
			specs = append(specs, s)
		case specs[k].Text != s.Text || specs[k].File != s.File:
			err := fmt.Errorf("%s and %s are both named %s, so their figures would overwrite each other",
				specs[k].File, s.File, s.Name)
			return nil, NameError{err}
		}
	}
	return specs, nil
}

// readSpec takes a built-in spec before a file of the same name.
func readSpec(name, profile string) (*spec.Spec, error) {
	builtIn, err := experiments.Specs.Open(name + ".yaml")
	if err == nil {
		defer builtIn.Close()
		return spec.Read(builtIn, name+".yaml", profile)
	}
	// Without an extension, the name is more likely a misspelt experiment than a path.
	_, err = os.Stat(name)
	if os.IsNotExist(err) && filepath.Ext(name) == "" {
		return nil, NameError{suggest.Unknown("experiment", name, builtInNames())}
	}
	return spec.ReadFile(name, profile)
}
