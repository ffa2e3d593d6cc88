package pass

// Spares keeps things that are done with, so that a long pass makes no garbage of them.
type Spares[T any] struct{ items []*T }

// Take gives a spare as it was left, or else a new one.
func (s *Spares[T]) Take() *T {
	if len(s.items) == 0 {
		return new(T)
	}
	item := s.items[len(s.items)-1]
	s.items = s.items[:len(s.items)-1]
	return item
}

// Keep takes a thing that nothing refers to any more.
func (s *Spares[T]) Keep(item *T) {
	const most = 4096
	if len(s.items) < most {
		s.items = append(s.items, item)
	}
}
