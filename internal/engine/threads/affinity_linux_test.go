package threads

import (
	"fmt"
	"slices"
	"testing"

	"github.com/vrbench/vrbench/internal/support/machine"
)

func TestEachMemberHasItsOwnCPU(t *testing.T) {
	allowed := affinity()
	size := machine.CPUs()
	seen := make([][]int, size)
	var reported []int
	Run(size, func(team *Team) {
		team.Do(func(member int) { seen[member] = affinity() })
		reported = team.CPUs()
	})
	for member, cpus := range seen {
		if len(cpus) != 1 || cpus[0] != reported[member] || !slices.Contains(allowed, cpus[0]) {
			t.Errorf("member %d runs on %v, reported %v, allowed %v", member, cpus, reported, allowed)
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(reported))); len(distinct) != size {
		t.Errorf("members share CPUs: %v", reported)
	}
	if after := affinity(); !slices.Equal(after, allowed) {
		t.Errorf("the caller's affinity changed from %v to %v", allowed, after)
	}
}

func TestCoresBeforeSiblings(t *testing.T) {
	got := coresFirst([]int{0, 1, 2, 3, 5}, func(cpu int) string { return fmt.Sprint(cpu / 2) })
	if want := []int{0, 2, 5, 1, 3}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
