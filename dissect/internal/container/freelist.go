package container

// FreeList keeps objects that are no longer used, so that a long scan makes no garbage of them.
type FreeList[T any] struct{ items []*T }

// Get gives a free object as it was left, or else a new one.
func (l *FreeList[T]) Get() *T {
	if len(l.items) == 0 {
		return new(T)
	}
	item := l.items[len(l.items)-1]
	l.items = l.items[:len(l.items)-1]
	return item
}

// Put takes an object that nothing refers to any more.
func (l *FreeList[T]) Put(item *T) {
	const most = 16384 // as many transactions as may wait to be listed
	if len(l.items) < most {
		l.items = append(l.items, item)
	}
}
