package container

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

// Items gives all, the oldest first. They are valid until the queue changes.
func (q *Queue[T]) Items() []T { return q.items[q.head:] }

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

// DelayQueue gives items back in order when their time has come, or sooner if it holds too many.
type DelayQueue[T any] struct{ queue Queue[delayed[T]] }

type delayed[T any] struct {
	until int64
	item  T
}

// Add holds an item until a time, which must not be before that of the last one.
func (q *DelayQueue[T]) Add(until int64, item T) { q.queue.Push(delayed[T]{until, item}) }

// Due removes an item whose time has come and gives it, if there is one.
func (q *DelayQueue[T]) Due(now int64) (item T, ok bool) {
	if q.queue.Len() == 0 || q.queue.Front().until > now && q.queue.Len() < defaultLimit/2 {
		return item, false
	}
	return q.queue.Pop().item, true
}

// All visits the items that are held, the oldest first.
func (q *DelayQueue[T]) All(yield func(T) bool) {
	for _, held := range q.queue.Items() {
		if !yield(held.item) {
			return
		}
	}
}
