package container

import (
	"math/bits"
	"math/rand/v2"
)

// Map is a hash map whose keys are numbers. A lookup mostly touches one cache line, where Go's own map touches three.
// A key that is not held has the zero value, and setting that deletes it. The zero Map is ready.
type Map[K ~uint64, V comparable] struct {
	// slots has a power of two of them. An entry lies in the first free one from its home on.
	slots []slot[K, V]
	count int
}

type slot[K, V comparable] struct {
	key   K
	value V
}

func (s *slot[K, V]) free() bool {
	var none V
	return s.value == none
}

// seeds keeps a capture from choosing keys that all have the same home.
var seeds = [2]uint64{rand.Uint64(), rand.Uint64() | 1}

func (m *Map[K, V]) home(key K) int {
	high, low := bits.Mul64(uint64(key)^seeds[0], seeds[1])
	home, _ := bits.Mul64((high^low)*seeds[1], uint64(len(m.slots)))
	return int(home)
}

func (m *Map[K, V]) after(at int) int { return (at + 1) & (len(m.slots) - 1) }

// find gives the slot that holds a key, or else the free one where it belongs.
func (m *Map[K, V]) find(key K) int {
	at := m.home(key)
	for m.slots[at].key != key && !m.slots[at].free() {
		at = m.after(at)
	}
	return at
}

// Len counts the entries.
func (m *Map[K, V]) Len() int { return m.count }

// Get gives the value of a key.
func (m *Map[K, V]) Get(key K) (value V) {
	if m.count == 0 {
		return value
	}
	return m.slots[m.find(key)].value
}

// Put sets the value of a key.
func (m *Map[K, V]) Put(key K, value V) {
	entry := slot[K, V]{key, value}
	if entry.free() {
		m.Delete(key)
		return
	}
	if m.count >= len(m.slots)/8*5 {
		m.grow()
	}
	s := &m.slots[m.find(key)]
	if s.free() {
		m.count++
	}
	*s = entry
}

func (m *Map[K, V]) grow() {
	old := m.slots
	m.slots = Pages[slot[K, V]](max(2*len(old), 16))
	for i := range old {
		if !old[i].free() {
			m.slots[m.find(old[i].key)] = old[i]
		}
	}
}

// Delete removes a key, and gives the value that it had.
func (m *Map[K, V]) Delete(key K) (value V) {
	if m.count == 0 {
		return value
	}
	gap := m.find(key)
	if m.slots[gap].free() {
		return value
	}
	value = m.slots[gap].value
	// A search stops at a free slot, so each entry whose home is not after the gap moves into it.
	mask := len(m.slots) - 1
	for at := m.after(gap); !m.slots[at].free(); at = m.after(at) {
		if fromHome := (at - m.home(m.slots[at].key)) & mask; fromHome >= (at-gap)&mask {
			m.slots[gap], gap = m.slots[at], at
		}
	}
	m.slots[gap] = slot[K, V]{}
	m.count--
	return value
}

// Pages is make for a table whose places are read before they are written. A fresh
// page that is first read is mapped twice by the kernel, which stops the other cores too.
func Pages[T any](length int) []T {
	table := make([]T, length)
	clear(table)
	return table
}

// All visits the entries, in no order.
func (m *Map[K, V]) All(yield func(K, V) bool) {
	for i := range m.slots {
		if s := &m.slots[i]; !s.free() && !yield(s.key, s.value) {
			return
		}
	}
}
