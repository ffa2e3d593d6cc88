package container

import (
	"cmp"
	"time"
)

// defaultLimit and defaultLife bound a Table that does not say otherwise.
const (
	defaultLimit = 100_000
	defaultLife  = int64(6 * time.Hour)
)

// Clock is the time that tables go by.
type Clock struct {
	Now int64
	// Forgotten counts the entries that tables dropped because they were full.
	Forgotten int
}

// Timed is whatever has a clock.
type Timed interface{ Clock() *Clock }

// Recall is told of a key that a table is asked about and may lack. It may put the entry there.
type Recall func(key uint64)

// Table is a map that forgets. It keeps an entry for at least Life of capture
// time after its last use, unless more than Limit others were used since.
// A key of several parts is given as their hash. The zero value is ready.
type Table[K ~uint64, V comparable] struct {
	Limit int
	Life  int64
	// Recall is nil unless a recording is being continued.
	Recall     Recall
	young, old Map[K, V]
	born       int64
	used       bool
}

// Get gives the zero value for a key that is not held.
func (t *Table[K, V]) Get(key K) V {
	var none V
	value := t.young.Get(key)
	if value == none && t.old.Len() > 0 {
		value = t.old.Delete(key)
		t.young.Put(key, value)
	}
	if t.Recall != nil && value == none {
		t.Recall(uint64(key))
		return t.young.Get(key)
	}
	return value
}

// Put sets an entry.
func (t *Table[K, V]) Put(owner Timed, key K, value V) {
	t.supersede(key)
	clock := owner.Clock()
	if !t.used {
		t.Limit, t.Life = t.Bounds()
		t.used, t.born = true, clock.Now
	}
	if full := t.young.Len() >= t.Limit; full || clock.Now-t.born > t.Life {
		if full {
			clock.Forgotten += t.old.Len()
		}
		t.old, t.young, t.born = t.young, Map[K, V]{}, clock.Now
	}
	t.young.Put(key, value)
	t.old.Delete(key)
}

// Delete removes an entry.
func (t *Table[K, V]) Delete(key K) {
	t.supersede(key)
	t.young.Delete(key)
	t.old.Delete(key)
}

// Empty tells whether nothing is held.
func (t *Table[K, V]) Empty() bool { return t.young.Len()+t.old.Len() == 0 }

// supersede recalls an entry that is about to change, so that its old value cannot come back later.
func (t *Table[K, V]) supersede(key K) {
	if t.Recall != nil {
		t.Recall(uint64(key))
	}
}

// Bounds gives Limit and Life, or their defaults.
func (t *Table[K, V]) Bounds() (limit int, life int64) {
	return cmp.Or(t.Limit, defaultLimit), cmp.Or(t.Life, defaultLife)
}

// All visits the entries, in no order.
func (t *Table[K, V]) All(yield func(K, V) bool) {
	for _, generation := range [...]*Map[K, V]{&t.young, &t.old} {
		for key, value := range generation.All {
			if !yield(key, value) {
				return
			}
		}
	}
}
