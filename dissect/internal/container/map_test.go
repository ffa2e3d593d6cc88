package container

import (
	"math/rand/v2"
	"testing"
)

func TestMapAgreesWithGoMap(t *testing.T) {
	for _, keys := range []uint64{1, 12, 100, 5000} {
		random := rand.New(rand.NewPCG(1, keys))
		var got Map[uint64, int]
		want := map[uint64]int{}
		for step := range 50_000 {
			key := random.Uint64N(keys) << 40 // 0 is a key like any other
			switch value := random.IntN(8); value {
			case 0:
				got.Put(key, 0)
				delete(want, key)
			case 1, 2:
				if had := got.Delete(key); had != want[key] {
					t.Fatalf("%d keys, step %d: deleted %d, want %d", keys, step, had, want[key])
				}
				delete(want, key)
			default:
				got.Put(key, value)
				want[key] = value
			}
			if key = random.Uint64N(keys) << 40; got.Get(key) != want[key] || got.Len() != len(want) {
				t.Fatalf("%d keys, step %d: got %d among %d, want %d among %d", keys, step, got.Get(key), got.Len(), want[key], len(want))
			}
		}
	}
}

func (c *Clock) Clock() *Clock { return c }

func TestTableForgetsOnlyWhatIsNotUsed(t *testing.T) {
	clock, table := new(Clock), Table[uint64, string]{Limit: 2}
	table.Put(clock, 1, "used")
	table.Put(clock, 2, "unused")
	table.Put(clock, 3, "third")
	table.Get(1)
	table.Put(clock, 4, "fourth")
	if table.Get(1) != "used" || table.Get(2) != "" || table.Get(3) != "third" || clock.Forgotten != 1 {
		t.Errorf("holds %q, %q and %q, and has forgotten %d", table.Get(1), table.Get(2), table.Get(3), clock.Forgotten)
	}
}
