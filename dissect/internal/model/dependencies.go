package model

// Ref names a PDU within a frame. Unit 0 is a fragment below the level of PDUs.
type Ref struct {
	Frame uint32
	Unit  uint16
}

// Place locates bytes of a frame. Source 0 is the frame itself, and later ones are reassembled.
type Place struct {
	Source         uint16
	Offset, Length int32
}

// Dependencies lists the PDUs that an export must hold for something to be decoded again. Lists share their tails.
type Dependencies struct {
	Ref
	Next, Also *Dependencies
	// Stored is the number under which an index has stored the list from here on, or 0.
	Stored uint64
}

// Prepend puts a PDU, with the earlier segments that it was joined from, before the list.
func (list *Dependencies) Prepend(pdu Ref, segments []Ref) *Dependencies {
	if list != nil && list.Ref == pdu {
		return list
	}
	for _, segment := range segments {
		list = &Dependencies{Ref: segment, Next: list}
	}
	return &Dependencies{Ref: pdu, Next: list}
}

// Walk visits each PDU of the list that is not in seen yet.
func (list *Dependencies) Walk(seen map[*Dependencies]bool, visit func(Ref)) {
	for todo := []*Dependencies{list}; len(todo) > 0; {
		list, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if list == nil || seen[list] {
			continue
		}
		seen[list] = true
		if list.Frame != 0 {
			visit(list.Ref)
		}
		todo = append(todo, list.Next, list.Also)
	}
}

// WalkOwn is Walk without the lists that were added as Also, which tell what other connections have shown.
func (list *Dependencies) WalkOwn(seen map[*Dependencies]bool, visit func(Ref)) {
	for ; list != nil && !seen[list]; list = list.Next {
		seen[list] = true
		if list.Frame != 0 {
			visit(list.Ref)
		}
	}
}
