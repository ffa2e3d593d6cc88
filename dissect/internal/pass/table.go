package pass

import "time"

// DefaultLimit and defaultLife bound a Table that does not say otherwise.
const (
	DefaultLimit = 100_000
	defaultLife  = int64(6 * time.Hour)
)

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
func (t *Table[K, V]) Put(cx *Context, key K, value V) {
	state := cx.State
	if t.young == nil {
		if t.Limit == 0 {
			t.Limit = DefaultLimit
		}
		if t.Life == 0 {
			t.Life = defaultLife
		}
		t.young, t.born = map[K]V{}, state.Now
	}
	if full := len(t.young) >= t.Limit; full || state.Now-t.born > t.Life {
		if full && len(t.old) > 0 {
			state.Losses[LostState] += len(t.old)
		}
		t.old, t.young, t.born = t.young, map[K]V{}, state.Now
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

// Queue is a first-in, first-out list.
type Queue[T any] struct {
	items []T
	head  int
}

// Len counts the items.
func (q *Queue[T]) Len() int { return len(q.items) - q.head }

// Push adds an item at the back.
func (q *Queue[T]) Push(item T) {
	if len(q.items) == cap(q.items) && q.head > len(q.items)/2 {
		kept := copy(q.items, q.items[q.head:])
		clear(q.items[kept:])
		q.items, q.head = q.items[:kept], 0
	}
	q.items = append(q.items, item)
}

// Front gives the oldest item; the queue must not be empty.
func (q *Queue[T]) Front() T { return q.items[q.head] }

// Pop removes the oldest item and gives it.
func (q *Queue[T]) Pop() T {
	var none T
	item := q.items[q.head]
	q.items[q.head] = none
	q.head++
	return item
}

// Lingering holds things for EchoWindow after they end, so that copies from a
// further hop still find them.
type Lingering[T any] struct{ queue Queue[lingerer[T]] }

type lingerer[T any] struct {
	until int64
	item  T
}

// Add starts an item's wait.
func (l *Lingering[T]) Add(now int64, item T) { l.queue.Push(lingerer[T]{now + EchoWindow, item}) }

// Due gives an item whose wait is over, if there is one.
func (l *Lingering[T]) Due(now int64) (item T, ok bool) {
	if l.queue.Len() == 0 || l.queue.Front().until > now && l.queue.Len() < DefaultLimit/2 {
		return item, false
	}
	return l.queue.Pop().item, true
}
