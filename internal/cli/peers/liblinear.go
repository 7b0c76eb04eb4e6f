//go:build peers

package main

/*
#cgo LDFLAGS: -llinear
#include <stdlib.h>
#include <linear.h>

static void quiet(const char *text) {}

static void release(struct model *m) { free_and_destroy_model(&m); }

// With C = 1, LIBLINEAR's objective is n times ours at λ = 1/n.
static struct model *fit(struct problem *p, int solver, double tolerance) {
	struct parameter settings = {.solver_type = solver, .eps = tolerance, .C = 1};
	set_print_string_function(quiet);
	srand(1);
	return train(p, &settings);
}
*/
import "C"

import (
	"fmt"
	"time"
	"unsafe"

	"github.com/vrbench/vrbench/internal/data/workload"
)

var liblinearVersion = fmt.Sprintf("%.2f", C.LIBLINEAR_VERSION/100.0)

// liblinear holds a copy of the data in C's memory.
type liblinear struct {
	problem *C.struct_problem
	blocks  []unsafe.Pointer // All that was allocated, for free.
}

// allocate returns n zeroed elements in C's memory, which last until l.free. LIBLINEAR's problem holds
// pointers, and cgo forbids passing those in Go's memory.
func allocate[T any](l *liblinear, n int) []T {
	var element T
	block := C.malloc(C.size_t(n) * C.size_t(unsafe.Sizeof(element)))
	l.blocks = append(l.blocks, block)
	all := unsafe.Slice((*T)(block), n)
	clear(unsafe.Slice((*byte)(block), n*int(unsafe.Sizeof(element))))
	return all
}

// newLiblinear copies the data into LIBLINEAR's form, in which indices start at 1 and −1 ends a row.
func newLiblinear(w *workload.Workload) *liblinear {
	l, x := &liblinear{}, w.X.ToCSR()
	n, d := x.Dims()

	// The nodes have room for every entry and end mark, so append never moves them out of C's memory.
	nodes := allocate[C.struct_feature_node](l, x.Nonzeros()+n)[:0]
	rows := allocate[*C.struct_feature_node](l, n)
	labels := allocate[C.double](l, n)
	for i, sign := range signs(w) {
		start := len(nodes)
		indices, values := x.Row(i)
		for k, j := range indices {
			nodes = append(nodes, C.struct_feature_node{index: C.int(j + 1), value: C.double(values[k])})
		}
		nodes = append(nodes, C.struct_feature_node{index: -1})
		rows[i], labels[i] = &nodes[start], C.double(sign)
	}
	l.problem = &allocate[C.struct_problem](l, 1)[0]
	*l.problem = C.struct_problem{l: C.int(n), n: C.int(d), y: &labels[0], x: &rows[0], bias: -1}
	return l
}

// fit trains with one of LIBLINEAR's solver types, and returns the weights and the seconds of training
// alone.
func (l *liblinear) fit(solver int, tolerance float64) ([]float64, float64, error) {
	start := time.Now()
	model := C.fit(l.problem, C.int(solver), C.double(tolerance))
	seconds := time.Since(start).Seconds()
	defer C.release(model)
	weights := make([]float64, l.problem.n)
	for j, v := range unsafe.Slice(model.w, len(weights)) {
		weights[j] = float64(v) * float64(*model.label) // They score its first label.
	}
	return weights, seconds, nil
}

func (l *liblinear) free() {
	for _, block := range l.blocks {
		C.free(block)
	}
}
