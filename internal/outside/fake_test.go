package outside

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/vrbench/vrbench/internal/machine"
)

// TestMain lets the test binary act as an outside solver.
func TestMain(m *testing.M) {
	if len(os.Args) == 3 && os.Args[1] == "fake" {
		fake(os.Args[2])
		return
	}
	os.Exit(m.Run())
}

// fake is gradient descent on the logistic loss, with the given fault. A pass takes a nanosecond by its clock.
// It notes its requests, and its own and its child's process ids, in files of its folder.
func fake(fault string) {
	if fault == "child" {
		time.Sleep(time.Minute)
		return
	}
	child := exec.Command(os.Args[0], "fake", "child")
	child.Stdout, child.Stderr = os.Stdout, os.Stderr
	must(child.Start())
	note("pids", os.Getpid(), child.Process.Pid)
	switch fault {
	case "deaf":
		time.Sleep(time.Minute)
	case "flood":
		for {
			fmt.Print("xxxxxxxxxxxxxxxx")
		}
	case "chatty":
		fmt.Println("loading")
	case "future":
		fmt.Println("ready 2")
	}

	in := bufio.NewReader(os.Stdin)
	header, descend := readProblem(in)
	features, _ := strconv.Atoi(header["features"])
	fmt.Println("ready 1", machine.Affinity(), header["parameter.name"], header["parameter.size"])
	x, passes := make([]float64, features), 0.0
	for {
		line, _ := in.ReadString('\n')
		request := strings.Fields(line)
		if len(request) == 0 || request[0] != "run" {
			return
		}
		note("requests", request)
		goal := passes + 1
		if len(request) == 2 {
			clear(x)
			passes = 0
			goal, _ = strconv.ParseFloat(request[1], 64)
		}
		for ; passes < goal; passes++ {
			descend(x)
		}
		seconds, weights := passes*1e-9, x
		switch {
		case passes < 2:
		case fault == "crash":
			fmt.Fprint(os.Stderr, strings.Repeat("noise\n", 1000), "out of \x1bcheese\n")
			os.Exit(3)
		case fault == "hang", fault == "slow" && passes > 7:
			time.Sleep(time.Minute)
		case fault == "done":
			fmt.Println("done")
			continue
		case fault == "short":
			weights = x[1:]
		case fault == "nan":
			x[1] = math.NaN()
		case strings.HasPrefix(fault, "seconds="):
			seconds, _ = strconv.ParseFloat(strings.TrimPrefix(fault, "seconds="), 64)
		}
		fmt.Println("report", seconds, passes, len(weights))
		must(binary.Write(os.Stdout, binary.LittleEndian, weights))
	}
}

// readProblem returns the header, and a step of gradient descent on the data.
func readProblem(in *bufio.Reader) (header map[string]string, descend func(x []float64)) {
	header = map[string]string{}
	for {
		line, err := in.ReadString('\n')
		must(err)
		key, value, ok := strings.Cut(strings.TrimSpace(line), " ")
		if !ok {
			break
		}
		header[key] = value
	}
	get := func(key string) float64 {
		v, err := strconv.ParseFloat(header[key], 64)
		must(err)
		return v
	}
	n, nonzeros, step, lambda := int(get("rows")), int(get("nonzeros")), get("step"), get("lambda")
	labels, offsets := make([]float64, n), make([]int64, n+1)
	indices, values := make([]int32, nonzeros), make([]float64, nonzeros)
	for _, array := range []any{labels, offsets, indices, values} {
		must(binary.Read(in, binary.LittleEndian, array))
	}
	return header, func(x []float64) {
		gradient := make([]float64, len(x))
		for i, label := range labels {
			var margin float64
			for k := offsets[i]; k < offsets[i+1]; k++ {
				margin += x[indices[k]] * values[k]
			}
			for k := offsets[i]; k < offsets[i+1]; k++ {
				gradient[indices[k]] -= label / (1 + math.Exp(label*margin)) * values[k] / float64(n)
			}
		}
		for j := range x {
			x[j] -= step * (gradient[j] + lambda*x[j])
		}
	}
}

func note(file string, values ...any) {
	f, err := os.OpenFile(file, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	must(err)
	defer f.Close()
	fmt.Fprintln(f, values...)
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
