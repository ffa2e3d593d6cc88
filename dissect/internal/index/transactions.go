package index

import (
	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
)

// A transaction's slot holds the number of its flow's record, with severalLegs set if the flow has others.
const (
	slotSize    = 8
	severalLegs = 1 << 63
)

// Start takes in a transaction that has just begun. It stays in memory until it settles.
func (x *Index) Start(t *correlate.Transaction) {
	if x.unsettled == nil {
		x.unsettled = map[uint32]*correlate.Transaction{}
	}
	x.unsettled[t.Position] = t
	x.TransactionCount++
}

// Settle stores a flow that nothing can change any more.
func (x *Index) Settle(legs []*correlate.Transaction) {
	x.coder.Data = x.coder.Data[:0]
	x.Dictionaries.CodeFlow(&x.coder, &legs, x.codeDependencies)
	var slot [slotSize]byte
	if number := x.appendRecord(&x.Flows, x.coder.Data); len(legs) > 1 {
		little.PutUint64(slot[:], number|severalLegs)
	} else {
		little.PutUint64(slot[:], number)
	}
	for _, t := range legs {
		x.pager.write(&x.Slots, int64(t.Position)*slotSize, slot[:])
		x.addTransactionNumbers(t)
		delete(x.unsettled, t.Position)
	}
}

func (x *Index) slot(position uint32) uint64 {
	var slot [slotSize]byte
	x.pager.read(&x.Slots, int64(position)*slotSize, slot[:])
	return little.Uint64(slot[:])
}

// Transaction gives the one at a position, or nil if there is none.
func (x *Index) Transaction(position int) *correlate.Transaction {
	if position < 0 || position >= x.TransactionCount {
		return nil
	}
	if t := x.unsettled[uint32(position)]; t != nil {
		return t
	}
	data := x.readRecord(&x.Flows, x.slot(uint32(position))&^severalLegs)
	if data == nil {
		return nil
	}
	var legs []*correlate.Transaction
	x.Dictionaries.CodeFlow(new(record.Reader(data)), &legs, x.codeDependencies)
	for _, t := range legs {
		if int(t.Position) == position {
			return t
		}
	}
	return nil
}

// IsSettled tells that the transaction at a position cannot change, and that each call of Transaction makes a new copy of it.
func (x *Index) IsSettled(position uint32) bool { return x.unsettled[position] == nil }

// StandsAlone tells cheaply that a settled transaction is the only leg of its flow.
func (x *Index) StandsAlone(position int) bool {
	if position < 0 || position >= x.TransactionCount {
		return false
	}
	slot := x.slot(uint32(position))
	return slot != 0 && slot&severalLegs == 0
}

// A stored dependency holds its Ref, and the numbers of Next and Also. Lists share their tails in the file too.
const dependencySize = 22

// codeDependencies codes a list as its number. A list that is read back holds only that, and Walk reads the rest.
func (x *Index) codeDependencies(c *record.Coder, list **model.Dependencies) {
	var number uint64
	if !c.Reading {
		number = x.storeDependencies(*list)
	}
	if record.Uint(c, &number); c.Reading && number != 0 {
		*list = &model.Dependencies{Stored: number}
	}
}

func storedNumber(list *model.Dependencies) uint64 {
	if list == nil {
		return 0
	}
	return list.Stored
}

// storeDependencies needs no recursion, since a list can be as long as the capture.
func (x *Index) storeDependencies(list *model.Dependencies) uint64 {
	pending := func(d *model.Dependencies) bool { return d != nil && d.Stored == 0 }
	if !pending(list) {
		return storedNumber(list)
	}
	for stack := []*model.Dependencies{list}; len(stack) > 0; {
		switch d := stack[len(stack)-1]; {
		case pending(d.Next):
			stack = append(stack, d.Next)
		case pending(d.Also):
			stack = append(stack, d.Also)
		default:
			var b [dependencySize]byte
			little.PutUint32(b[:], d.Frame)
			little.PutUint16(b[4:], d.Unit)
			little.PutUint64(b[6:], storedNumber(d.Next))
			little.PutUint64(b[14:], storedNumber(d.Also))
			d.Stored, stack = 1+uint64(x.pager.append(&x.Dependencies, b[:])), stack[:len(stack)-1]
		}
	}
	return list.Stored
}

// Walker visits the PDUs of lists of dependencies, each once, whether they are in memory or stored.
type Walker struct {
	index *Index
	// Seen holds the nodes in memory that were visited.
	Seen   map[*model.Dependencies]bool
	stored map[uint64]bool
}

// NewWalker makes one that has seen nothing.
func (x *Index) NewWalker() *Walker {
	return &Walker{x, map[*model.Dependencies]bool{}, map[uint64]bool{}}
}

// Walk visits those of a list.
func (w *Walker) Walk(list *model.Dependencies, visit func(model.Ref)) {
	if storedNumber(list) == 0 {
		list.Walk(w.Seen, visit)
		return
	}
	for todo := []uint64{list.Stored}; len(todo) > 0; {
		number := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; number == 0 || w.stored[number] {
			continue
		}
		w.stored[number] = true
		var b [dependencySize]byte
		w.index.pager.read(&w.index.Dependencies, int64(number-1), b[:])
		if ref := (model.Ref{Frame: little.Uint32(b[:]), Unit: little.Uint16(b[4:])}); ref.Frame != 0 {
			visit(ref)
		}
		todo = append(todo, little.Uint64(b[6:]), little.Uint64(b[14:]))
	}
}
