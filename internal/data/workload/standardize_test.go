package workload

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

func TestStandardize(t *testing.T) {
	const text = "1 1:0.3 2:1700000000 3:1e160 4:1e-170 5:1\n" +
		"4 1:0.30000000000000004 2:1700000002 3:3e160 4:5e-170 5:1\n"
	read := func() *datasets.Dataset {
		data, _, err := datasets.Read(strings.NewReader(text), "a.svm", datasets.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		data.X = data.X.ToDense()
		return data
	}
	scaled, raw := read(), read()
	scaling := standardize(scaled, 2, true, objective.Alone{})
	want := []float64{0.3, 1, 1, 1, 1}
	if _, row := scaled.X.Row(1); !floats.EqualApprox(row, want, 1e-12) || scaled.Labels[1] != 1.5 {
		t.Errorf("the second row is %v with the label %v, want %v and 1.5", row, scaled.Labels[1], want)
	}

	// The scaled rows have the margins 0.3 − 9 + 5 and 0.3 + 9 + 5, and the labels' mean is 2.5.
	weights, offset := scaling.Undo([]float64{1, 2, 3, 4, 5})
	for i, want := range []float64{-1.2, 16.8} {
		if _, row := raw.X.Row(i); !(math.Abs(floats.Dot(row, weights)+offset-want) < 1e-5) {
			t.Errorf("row %d has the prediction %v, want %v", i, floats.Dot(row, weights)+offset, want)
		}
	}
}
