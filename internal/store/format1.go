package store

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/vrbench/vrbench/internal/spec"
)

// Format 1 has a file for each record, named by its key, and one for each manifest. Its pack has a line for each
// record, with the file's name, a colon and its content. These files are only ever read.
var (
	recordName   = regexp.MustCompile(`^[0-9a-f]{16}\.json$`)
	manifestName = regexp.MustCompile(`^.+@(quick|paper)(-mpi)?\.json$`)
)

// readFormat1 takes the last line of a name in the pack, unless that record has a file of its own too.
func (s *Store) readFormat1() error {
	pack := filepath.Join(s.dir, "records.xz")
	packed, err := s.readFile(pack)
	if err != nil {
		return err
	}
	for text := range bytes.Lines(packed) {
		name, content, _ := strings.Cut(string(text), ":")
		if !recordName.MatchString(name) {
			continue
		}
		if err := s.excuse(name+" in "+pack, s.addFormat1(name, []byte(content))); err != nil {
			return err
		}
	}

	for folder, names := range map[string]*regexp.Regexp{"records": recordName, "experiments": manifestName} {
		paths, _ := list(s.dir, folder, names) // The name may be that of a user's file.
		for _, path := range paths {
			text, err := s.readFile(path)
			if err == nil {
				err = s.excuse(path, s.addFormat1(filepath.Base(path), text))
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Store) addFormat1(name string, text []byte) error {
	l, err := decode(text)
	if err != nil {
		return err
	}
	if manifestName.MatchString(name) {
		l.Kind = manifestKind
		if err = s.add(l); err == nil {
			s.manifests[len(s.manifests)-1].Format1 = true
		}
		return err
	}
	r, err := parseRecord(l)
	if err == nil {
		r.ID = strings.TrimSuffix(name, ".json")
		s.records[r.ID] = r
	}
	return err
}

// UnmarshalJSON implements json.Unmarshaler. Format 1 had a key for each of its four axes, left out if it was 0.
func (c *CellUsed) UnmarshalJSON(text []byte) error {
	type plain CellUsed // Without this method.
	stored := struct {
		*plain
		Step          float64 `json:"step"`
		Spread        float64 `json:"spread"`
		ComputeFactor float64 `json:"compute_factor"`
		StepCost      float64 `json:"step_cost"`
	}{plain: (*plain)(c)}
	err := json.Unmarshal(text, &stored)
	for key, value := range map[string]float64{
		"step": stored.Step, "spread": stored.Spread,
		"compute_factor": stored.ComputeFactor, "step_cost": stored.StepCost,
	} {
		if value != 0 {
			c.At = c.At.With(key, spec.LevelOf(value))
		}
	}
	return err
}
