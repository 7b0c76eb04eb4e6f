package main

import (
	"reflect"
	"testing"

	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/outside"
	"github.com/vrbench/vrbench/solvers"
)

func TestHeadlinesSetTheBestOfEachSideAgainstEachOther(t *testing.T) {
	own := func(name string, threads int, seconds ...float64) contender {
		return contender{name: name, options: solvers.Options{Threads: threads}, seconds: seconds}
	}
	rival := func(name string, seconds ...float64) contender {
		return contender{name: name, program: &outside.Program{}, seconds: seconds}
	}
	on := func(name string, field ...contender) outcome {
		return outcome{data: workload.Facts{Name: name, Kind: workload.File}, field: field}
	}
	a := on("a", own("auto", 1, 0.1), own("auto", 2, 1), own("svrg", 1, 8), own("svrg-split", 2, 2),
		own("svrg-replica", 2, 4), rival("liblinear-s0", 9, 8, 7), rival("liblinear-s7"), rival("sklearn-sag", 16))
	b := on("b", own("auto", 2, 2), own("svrg", 1, 4), own("svrg-replica", 2, 4),
		rival("liblinear-s7", 1), rival("sklearn-sag"))
	want := [][]string{
		{headlines[0].name, "8", "0.5", "2", "0.5 on " + b.label()},
		{headlines[1].name, "4", "1", "2", "1 on " + b.label()},
		{headlines[2].name, "2", "2", "2", "2 on " + a.label()},
		{headlines[3].name, "2", "-", "-", "-"},
	}
	if got := ratioTable([]outcome{a, b}).Rows; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
