package container

import "time"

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
// The zero value is ready.
type Table[K comparable, V comparable] struct {
	Limit      int
	Life       int64
	young, old map[K]V
	born       int64
}

// Get gives the zero value for a key that is not held.
func (t *Table[K, V]) Get(key K) V {
	value, ok := t.young[key]
	if !ok && len(t.old) > 0 {
		if value, ok = t.old[key]; ok {
			delete(t.old, key)
			t.young[key] = value
		}
	}
	return value
}

// Put sets an entry.
func (t *Table[K, V]) Put(owner Timed, key K, value V) {
	clock := owner.Clock()
	if t.young == nil {
		if t.Limit == 0 {
			t.Limit = defaultLimit
		}
		if t.Life == 0 {
			t.Life = defaultLife
		}
		t.young, t.born = map[K]V{}, clock.Now
	}
	if full := len(t.young) >= t.Limit; full || clock.Now-t.born > t.Life {
		if full {
			clock.Forgotten += len(t.old)
		}
		t.old, t.young, t.born = t.young, map[K]V{}, clock.Now
	}
	t.young[key] = value
	if len(t.old) > 0 {
		delete(t.old, key)
	}
}

// Delete removes an entry.
func (t *Table[K, V]) Delete(key K) {
	delete(t.young, key)
	if len(t.old) > 0 {
		delete(t.old, key)
	}
}

// Empty tells whether nothing is held.
func (t *Table[K, V]) Empty() bool { return len(t.young)+len(t.old) == 0 }
