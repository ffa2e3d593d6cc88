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

// Table is a map that forgets. It keeps an entry for at least Life of capture
// time after its last use, unless more than Limit others were used since.
// A key of several parts is given as their hash. The zero value is ready.
type Table[K ~uint64, V comparable] struct {
	Limit      int
	Life       int64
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
	return value
}

// Put sets an entry.
func (t *Table[K, V]) Put(owner Timed, key K, value V) {
	clock := owner.Clock()
	if !t.used {
		t.used, t.Limit, t.Life, t.born = true, cmp.Or(t.Limit, defaultLimit), cmp.Or(t.Life, defaultLife), clock.Now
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
	t.young.Delete(key)
	t.old.Delete(key)
}

// Empty tells whether nothing is held.
func (t *Table[K, V]) Empty() bool { return t.young.Len()+t.old.Len() == 0 }
