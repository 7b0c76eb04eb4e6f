package spec

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/vrbench/vrbench/experiments"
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

// RequestError is a fault in what is asked of specs, such as an unknown name, as opposed to one in a spec.
// The command line treats it as bad usage.
type RequestError struct{ Err error }

func (e RequestError) Error() string { return e.Err.Error() }

// ReadNamed reads the named specs, or all built-in ones if there is no name.
func ReadNamed(names []string, profile string) ([]*Spec, error) {
	if len(names) == 0 {
		names = builtInNames()
	}
	var specs []*Spec
	for _, name := range names {
		s, err := readNamed(name, profile)
		if err != nil {
			return nil, err
		}

		// A spec that is named twice runs once. Case is ignored, as some file systems ignore it.
		k := slices.IndexFunc(specs, func(other *Spec) bool { return strings.EqualFold(other.Name, s.Name) })
		switch {
		case k < 0:
			specs = append(specs, s)
		case specs[k].Text != s.Text || specs[k].File != s.File:
			err := fmt.Errorf("%s and %s are both named %s, so their figures would overwrite each other",
				specs[k].File, s.File, s.Name)
			return nil, RequestError{err}
		}
	}
	return specs, nil
}

// readNamed takes a built-in spec before a file of the same name.
func readNamed(name, profile string) (*Spec, error) {
	builtIn, err := experiments.Specs.Open(name + ".yaml")
	if err == nil {
		defer builtIn.Close()
		return Read(builtIn, name+".yaml", profile)
	}
	// Without an extension, the name is more likely a misspelt experiment than a path.
	_, err = os.Stat(name)
	if os.IsNotExist(err) && filepath.Ext(name) == "" {
		return nil, RequestError{suggest.Unknown("experiment", name, builtInNames())}
	}
	return ReadFile(name, profile)
}
