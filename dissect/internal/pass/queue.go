package pass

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

// Lingering holds things for echoWindow after they end, so that copies from a
// further hop still find them.
type Lingering[T any] struct{ queue Queue[lingerer[T]] }

type lingerer[T any] struct {
	until int64
	item  T
}

// Add starts an item's wait.
func (l *Lingering[T]) Add(now int64, item T) { l.queue.Push(lingerer[T]{now + echoWindow, item}) }

// Due gives an item whose wait is over, if there is one.
func (l *Lingering[T]) Due(now int64) (item T, ok bool) {
	if l.queue.Len() == 0 || l.queue.Front().until > now && l.queue.Len() < defaultLimit/2 {
		return item, false
	}
	return l.queue.Pop().item, true
}
