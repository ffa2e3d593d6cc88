package cluster

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSitesSpreadEvenlyAndThenStay(t *testing.T) {
	t.Parallel()
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		alive := []string{"a", "b", "c", "d", "e"}[:1+random.IntN(5)]
		leases := []leaseRow{{lease: lease{name: housekeepingLease}, server: "dead"}}
		for i := range random.IntN(20) {
			leases = append(leases, leaseRow{lease: lease{name: fmt.Sprint(i)}, server: []string{"", "dead", "a", "a", "b"}[random.IntN(5)], isLoad: true})
		}
		// round lets each server act once, and counts the moves.
		round := func() (moves int) {
			for _, at := range random.Perm(len(alive)) {
				take, give := plan(alive[at], true, leases, alive)
				for _, l := range take {
					leases[slices.Index(leases, l)].server = alive[at]
				}
				for _, l := range give {
					leases[slices.Index(leases, l)].server = ""
				}
				moves += len(take) + len(give)
			}
			return moves
		}
		if round(); slices.ContainsFunc(leases, func(l leaseRow) bool { return l.server == "dead" }) {
			if round(); slices.ContainsFunc(leases, func(l leaseRow) bool { return l.server == "dead" }) {
				t.Errorf("seed %d: a dead server still has leases after two rounds", seed)
			}
		}
		for rounds := 0; round() > 0; rounds++ {
			if rounds > 50 {
				t.Fatalf("seed %d: the leases keep moving", seed)
			}
		}
		held := make([]int, len(alive))
		for _, l := range leases[1:] {
			held[slices.Index(alive, l.server)]++
		}
		if slices.Max(held)-slices.Min(held) > 1 {
			t.Errorf("seed %d: the servers have %v sites", seed, held)
		}
	}
}

func TestAServerThatHasJustReturnedTakesNothingFromOthers(t *testing.T) {
	t.Parallel()
	leases := []leaseRow{{lease: lease{name: "north"}, server: "b", isLoad: true}, {lease: lease{name: "south"}, isLoad: true}}
	if take, _ := plan("a", false, leases, []string{"a"}); len(take) != 1 || take[0].name != "south" {
		t.Error(take)
	}
}
