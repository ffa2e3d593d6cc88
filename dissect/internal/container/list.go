// Package container holds the generic lists and tables that decoders and the correlator keep their state in.
package container

// Link is the place of an item in a List. It lives inside the item, so joining a list allocates nothing.
type Link[T any] struct {
	item         *T
	older, newer *Link[T]
}

// List keeps items in the order in which they were pushed. Any of them can leave at once.
type List[T any] struct {
	oldest, newest *Link[T]
	count          int
}

// Len counts the items.
func (l *List[T]) Len() int { return l.count }

// Oldest gives nil if the list is empty.
func (l *List[T]) Oldest() *T {
	if l.oldest == nil {
		return nil
	}
	return l.oldest.item
}

// All gives the items, the oldest first.
func (l *List[T]) All(yield func(*T) bool) {
	for link := l.oldest; link != nil && yield(link.item); {
		link = link.newer
	}
}

// Push adds an item as the newest.
func (l *List[T]) Push(link *Link[T], item *T) {
	if link.item, link.older, link.newer = item, l.newest, nil; l.newest != nil {
		l.newest.newer = link
	} else {
		l.oldest = link
	}
	l.newest = link
	l.count++
}

// Remove takes out an item that is in the list.
func (l *List[T]) Remove(link *Link[T]) {
	if link.older != nil {
		link.older.newer = link.newer
	} else {
		l.oldest = link.newer
	}
	if link.newer != nil {
		link.newer.older = link.older
	} else {
		l.newest = link.older
	}
	*link = Link[T]{}
	l.count--
}

// Holds tells whether an item is in a list.
func (l *List[T]) Holds(link *Link[T]) bool { return link.item != nil }
