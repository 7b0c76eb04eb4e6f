package threads

import (
	"testing"

	"github.com/vrbench/vrbench/internal/machine"
)

func TestLockExcludesWritersAndReaders(t *testing.T) {
	const rounds = 2000
	for _, size := range []int{2, machine.CPUs() + 2} {
		var lock RWLock
		var a, b int
		Run(size, func(team *Team) {
			if team.Crowded() != (size > machine.CPUs()) || team.Crowded() && team.CPUs() != nil {
				t.Errorf("%d members: crowded %v on CPUs %v", size, team.Crowded(), team.CPUs())
			}
			team.Do(func(int) {
				for range rounds {
					lock.Lock()
					a++
					b++
					lock.Unlock()
					lock.RLock()
					if a != b {
						t.Error("a reader saw half a write")
					}
					lock.RUnlock()
				}
			})
		})
		if a != size*rounds {
			t.Errorf("%d members: counted %d, want %d", size, a, size*rounds)
		}
	}
}
