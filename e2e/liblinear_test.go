//go:build linux

package e2e

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/internal/testkit/realdata"
)

// buildMockRival runs `make rivals` on a mock of LIBLINEAR, whose one weight is its count of threads.
func buildMockRival(t *testing.T, multicore bool) folder {
	checkout := folder{t, "."}
	f := newFolder(t, map[string]string{"Makefile": string(checkout.read("Makefile"))})
	for to, from := range map[string]string{"rivals": "rivals", "mock": "testdata/liblinear"} {
		if err := os.CopyFS(filepath.Join(f.dir, to), os.DirFS(from)); err != nil {
			t.Fatal(err)
		}
	}
	if !multicore {
		f.write("mock/linear.h", bytes.Replace(f.read("mock/linear.h"), []byte("int nr_thread;"), nil, 1))
	}
	f.succeed("make", "rivals", "LIBLINEAR_DIR=mock", "CXXFLAGS=-O0")
	return f
}

func TestLIBLINEARUsesTheThreadsThatItHas(t *testing.T) {
	t.Parallel()
	_, makeErr := exec.LookPath("make")
	_, compilerErr := exec.LookPath("g++")
	if makeErr != nil || compilerErr != nil || testing.Short() {
		t.Skip("it runs make and g++")
	}
	weight := func(w float64) string {
		text, _ := binary.Append([]byte(" 0 1\n"), binary.LittleEndian, w)
		return string(text)
	}
	builds := map[bool]folder{false: buildMockRival(t, false), true: buildMockRival(t, true)}
	for _, c := range []struct {
		multicore       bool
		solver, threads int
		want            string
	}{
		{true, 0, 3, weight(3)},
		{true, 0, 1, weight(1)},
		{true, 7, 1, "ready 1 LIBLINEAR 2.47 multi-core\n"},
		{true, 7, 2, "type 7 runs on one thread"},
		{false, 0, 1, "ready 1 LIBLINEAR 2.47\n"},
		{false, 0, 2, "build against its multi-core branch"},
	} {
		// The data is one empty row: a label and two offsets, all zero.
		const request = "vrbench 1\nloss logistic\nlambda 1\nbudgets tolerance\nseed 1\n" +
			"rows 1\nfeatures 1\nnonzeros 0\nparameter.type %d\nthreads %d\n\n%srun 0.1\nstop\n"
		adapter := builds[c.multicore].command("bin/liblinear-rival")
		adapter.Stdin = strings.NewReader(fmt.Sprintf(request, c.solver, c.threads, make([]byte, 3*8)))
		if got, err := adapter.CombinedOutput(); !strings.Contains(string(got), c.want) {
			t.Errorf("%#v: got %q, %v", c, got, err)
		}
	}
}

func TestSVMsAndTheBiasMatchLIBLINEAR(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("liblinear-train"); err != nil {
		t.Skip("liblinear-train is not installed")
	}
	files := map[string][]byte{"small": folder{t, "."}.read("testdata/small/classes.svm")}
	if path, ok := realdata.Find(t, "classic/heart_scale"); ok {
		files["heart"] = must(os.ReadFile(path))
	}
	for name, content := range files {
		f := newFolder(t, map[string]string{"data": string(content)})
		for loss, kind := range map[string]string{"logistic": "0", "squared-hinge": "2", "hinge": "3"} {
			f.succeed("liblinear-train", "-q", "-s", kind, "-c", "0.1", "-B", "2", "-e", "1e-9", "data", "model")
			head, weights, _ := strings.Cut(string(f.read("model")), "\nw\n")
			want := parseNumbers(weights)
			if labels := parseNumbers(strings.Split(head, "\n")[2][len("label"):]); labels[0] < labels[1] {
				floats.Scale(-1, want) // Its weights score the first label.
			}
			for _, solver := range []string{"auto", "sdca"} {
				stdout, _ := f.succeed("vrbench", "solve", "data", "--loss", loss,
					"--solver", solver, "--lambda", "10/n",
					"--bias", "2", "--target", "1e-11", "--max-passes", "1e5", "--weights", "-")
				if got := parseNumbers(stdout); len(got) != len(want) || !floats.EqualApprox(got, want, 1e-4) {
					t.Errorf("%s, %s by %s: got %v, want %v", name, loss, solver, got, want)
				}
			}
		}
	}
}

func parseNumbers(text string) (numbers []float64) {
	for word := range strings.FieldsSeq(text) {
		numbers = append(numbers, must(strconv.ParseFloat(word, 64)))
	}
	return numbers
}
