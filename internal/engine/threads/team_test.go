package threads

import (
	"testing"
	"time"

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

// Members meet through channels, so the order of their starts and ends is known, whatever their timing.
func TestTogetherCountsOnlyWhatTwoMembersOverlap(t *testing.T) {
	const nap = 20 * time.Millisecond
	runOn(2, nil, func(team *Team) {
		began := time.Now()
		var ends [2]time.Time
		met := make(chan struct{})
		team.Do(func(member int) {
			if member == 0 {
				met <- struct{}{}
			} else {
				<-met
				time.Sleep(2 * nap)
			}
			time.Sleep(nap)
			ends[member] = time.Now()
		})
		together, alone := team.Together(), ends[1].Sub(ends[0])
		if together < nap || together+alone/2 > time.Since(began) {
			t.Errorf("%v together and %v alone, of %v", together, alone, time.Since(began))
		}
	})
}
