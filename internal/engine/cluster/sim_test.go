package cluster

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// unlimited is a bandwidth at which bytes take no time.
var unlimited = math.Inf(1)

// receipt says whose message the server has just received, and when.
type receipt struct {
	worker  int
	seconds float64
}

// timeline returns the server's first receipts, when each worker k
// keeps computing rows[k] rows of 3 entries and exchanging 2 numbers.
func timeline(model Model, rows []int, messages int) []receipt {
	var receipts []receipt
	serve := func(server ServerLink) {
		for range messages {
			worker, _ := server.Receive()
			receipts = append(receipts, receipt{worker, server.Seconds()})
			server.Reply(worker, Continue)
		}
	}
	work := func(index int, link WorkerLink) {
		for signal := Continue; signal != Stop; {
			link.Compute(rows[index], 3*rows[index])
			signal = link.Exchange(make([]float64, 2))
		}
	}
	Simulate(model, len(rows), 1, serve, work)
	return receipts
}

func TestExchangesFollowTheirTimelines(t *testing.T) {
	for _, c := range []struct {
		name  string
		model Model
		rows  []int
		want  []receipt
	}{
		{
			name:  "work costs by row and by entry",
			model: Model{PerRow: 100, PerNonzero: 1, Bandwidth: unlimited, Spread: 1},
			rows:  []int{2},
			want:  []receipt{{0, 206}, {0, 412}}, // 2·100 + 6·1 each.
		},
		{
			name:  "latency is paid both ways",
			model: Model{Latency: 10, Bandwidth: unlimited, Spread: 1},
			rows:  []int{1},
			want:  []receipt{{0, 10}, {0, 30}, {0, 50}},
		},
		{
			name:  "the cost of a message is paid once an exchange",
			model: Model{PerMessage: 7, Bandwidth: unlimited, Spread: 1},
			rows:  []int{1},
			want:  []receipt{{0, 7}, {0, 14}},
		},
		{
			name:  "bytes are paid both ways",
			model: Model{Bandwidth: 4, Spread: 1}, // 16 bytes take 4 seconds.
			rows:  []int{1},
			want:  []receipt{{0, 4}, {0, 12}, {0, 20}},
		},
		{
			name:  "latencies overlap",
			model: Model{Latency: 10, Bandwidth: unlimited, Spread: 1},
			rows:  []int{1, 1},
			want:  []receipt{{0, 10}, {1, 10}, {0, 30}, {1, 30}},
		},
		{
			name:  "the earliest message is first, and the lower worker's in a tie",
			model: Model{PerRow: 1, Bandwidth: unlimited, Spread: 1},
			rows:  []int{6, 2, 5},
			want:  []receipt{{1, 2}, {1, 4}, {2, 5}, {0, 6}, {1, 6}, {1, 8}, {1, 10}, {2, 10}, {0, 12}},
		},
		{
			// All arrive at 1 + 100, and each holds the server for 7 + 4 to receive and 4 to reply.
			// WorkerLink 0's reply leaves at 116, so its next message finds the server idle at 116 + 100 + 1 + 100.
			name:  "messages queue at the server",
			model: Model{PerRow: 1, Latency: 100, PerMessage: 7, Bandwidth: 4, Spread: 1},
			rows:  []int{1, 1, 1},
			want:  []receipt{{0, 112}, {1, 127}, {2, 142}, {0, 328}, {1, 343}},
		},
	} {
		got := timeline(c.model, c.rows, len(c.want))
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

// jobSeconds returns how long each worker takes over a job that costs the fastest 1 and the slowest 16.
func jobSeconds(workers int, seed uint64) []float64 {
	seconds := make([]float64, workers)
	serve := func(server ServerLink) {
		for range workers {
			worker, _ := server.Receive()
			seconds[worker] = server.Seconds()
		}
	}
	work := func(_ int, link WorkerLink) {
		link.Compute(1, 1)
		link.Exchange(nil)
	}
	Simulate(Model{PerRow: 0.5, PerNonzero: 0.5, Bandwidth: unlimited, Spread: 16}, workers, seed, serve, work)
	return seconds
}

func TestSpeedsAreSpreadEvenlyOnALogScale(t *testing.T) {
	for _, want := range [][]float64{{1}, {1, 16}, {1, 4, 16}, {1, 2, 4, 8, 16}} {
		got := jobSeconds(len(want), 1)
		slices.Sort(got)
		if !floats.EqualApprox(got, want, 1e-14) {
			t.Errorf("the job takes %v, want %v", got, want)
		}
	}
}

func TestSeedDecidesWhichWorkersAreSlow(t *testing.T) {
	first := jobSeconds(9, 1)
	if !slices.Equal(first, jobSeconds(9, 1)) {
		t.Error("one seed gives two sets of speeds")
	}
	if slices.Equal(first, jobSeconds(9, 2)) {
		t.Error("the seed changes nothing")
	}
}

func TestSumTakesRoundsOfDoublingAfterTheLastWorker(t *testing.T) {
	model := Model{PerRow: 1, Latency: 100, PerMessage: 7, Bandwidth: 4, Spread: 1}
	const round = 100 + 7 + 16/4

	// The server is a rank too, so the rounds are ⌈log₂(workers + 1)⌉.
	for workers, rounds := range map[int]int{1: 1, 2: 2, 3: 2, 4: 3, 7: 3, 8: 4} {
		var seconds []float64
		serve := func(server ServerLink) {
			for range 2 {
				server.Sum(make([]float64, 2))
				seconds = append(seconds, server.Seconds())
			}
		}
		work := func(index int, link WorkerLink) {
			for range 2 {
				link.Compute(workers-index, 0) // WorkerLink 0 is the last to arrive.
				link.Sum(make([]float64, 2))
			}
		}
		Simulate(model, workers, 1, serve, work)

		each := float64(workers + rounds*round)
		want := []float64{each, 2 * each}
		if !slices.Equal(seconds, want) {
			t.Errorf("%d workers: the sums end at %v, want %v", workers, seconds, want)
		}
	}
}

func TestSumReachesEveryRank(t *testing.T) {
	ranks := [][]float64{{1, 2}, {10, 20}, {100, 200}}
	serve := func(server ServerLink) { server.Sum(ranks[0]) }
	work := func(index int, link WorkerLink) { link.Sum(ranks[index+1]) }
	Simulate(Model{Bandwidth: 1, Spread: 1}, 2, 1, serve, work)
	for rank, got := range ranks {
		if !slices.Equal(got, []float64{111, 222}) {
			t.Errorf("rank %d has %v, want [111 222]", rank, got)
		}
	}
}

func TestReplyCarriesValuesAndTag(t *testing.T) {
	values := []float64{3}
	var tags []Signal
	serve := func(server ServerLink) {
		for _, signal := range []Signal{EndEpoch, Continue} {
			worker, message := server.Receive()
			message[0] *= 2
			server.Reply(worker, signal)
		}
	}
	work := func(_ int, link WorkerLink) {
		for range 3 {
			tags = append(tags, link.Exchange(values))
		}
	}
	Simulate(Model{Bandwidth: 1, Spread: 1}, 1, 1, serve, work)

	want := []Signal{EndEpoch, Continue, Stop} // The server leaves without a third reply.
	if !slices.Equal(tags, want) || values[0] != 12 {
		t.Errorf("got tags %v and value %v, want %v and 12", tags, values[0], want)
	}
}

func TestCheckPassesOnItsVerdictAtNoCost(t *testing.T) {
	verdicts := []bool{true, true, false}
	serve := func(server ServerLink) {
		for _, verdict := range verdicts {
			inspect := func() bool { return verdict }
			if server.Interrupt(inspect) != verdict || server.Check(inspect) != verdict {
				t.Errorf("the server loses the verdict %v", verdict)
			}
		}
		if server.Seconds() != 0 {
			t.Errorf("the checks took %v seconds", server.Seconds())
		}
	}
	var heard []bool
	work := func(_ int, link WorkerLink) {
		for range verdicts {
			heard = append(heard, link.Check())
		}
	}
	Simulate(Model{Latency: 1, PerMessage: 1, Bandwidth: 1, Spread: 1}, 1, 1, serve, work)
	if !slices.Equal(heard, verdicts) {
		t.Errorf("the worker heard %v, want %v", heard, verdicts)
	}
}
