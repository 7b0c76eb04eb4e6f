package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestRun(t *testing.T) {
	t.Setenv("VRBENCH_CACHE", t.TempDir())
	var out strings.Builder
	if err := run(t.Context(), "runspec.yaml", t.TempDir(), &out); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`svrg on rcv1 \(stand-in\), threads 8: \d+ passes to a gap of 1e-6; the first run ends at \d.\de-1\d`,
		`sgd on rcv1 \(stand-in\), threads 1: no gap of 1e-6 in 40 passes`,
		`SVRG ends lower than SGD: holds`,
	} {
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("no match for %s in:\n%s", want, &out)
		}
	}
}
