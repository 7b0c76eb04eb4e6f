package session

import (
	"github.com/vrbench/vrbench/internal/spec"
	"github.com/vrbench/vrbench/internal/support/owned"
)

// checkFiles refuses names that stand, in dir, for an input or for a file that is not vrbench's.
func checkFiles(dir string, inputs []string, names ...string) error {
	folder, err := owned.Open(dir, inputs...)
	if err != nil {
		return err
	}
	return folder.Check(names...)
}

// checkResults is checkFiles for what a run publishes in the results folder.
func (s *Session) checkResults() error {
	return checkFiles(s.Results, s.Figures.inputs, "bench.txt", "bench-simulated.txt", "claims.json")
}

// inputs returns the specs' own files, and those of their data.
func (s *Session) inputs(specs []*spec.Spec) (files []string) {
	for _, one := range specs {
		files = append(files, one.File)
		for _, d := range one.Data {
			problem := one.Workload(d.Name, 1)
			inputs, _ := s.Loader.Inputs(problem.Source) // The plan reports what cannot be found.
			files = append(append(files, problem.Test), inputs...)
		}
	}
	return files
}
