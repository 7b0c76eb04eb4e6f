package workload

import (
	"math"
	"strings"
	"testing"

	"github.com/vrbench/vrbench/datasets"
	"github.com/vrbench/vrbench/internal/engine/objective"
)

func TestStandardizeTellsRoundingFromVariation(t *testing.T) {
	const text = "1,0.3,1700000000\n0,0.30000000000000004,1700000002\n"
	data, _, err := datasets.Read(strings.NewReader(text), "a.csv", datasets.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	standardize(data, 2, false, objective.Alone{})
	if _, row := data.X.Row(1); row[0] != 0 || math.Abs(row[1]-1) > 1e-12 {
		t.Errorf("the second row is %v, want [0 1]", row)
	}
}
