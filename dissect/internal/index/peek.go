package index

import "bytes"

// Peeker rules transactions out by the bytes of their records, at a fraction of the cost of reading them.
type Peeker struct {
	index  *Index
	record []byte
}

// NewPeeker gives one for a single goroutine.
func (x *Index) NewPeeker() *Peeker { return &Peeker{index: x} }

// MaySpell is false only if no text of a transaction has all the bytes of one of the wordings in their order.
func (p *Peeker) MaySpell(position int, wordings []string) bool {
	x := p.index
	number := x.slot(uint32(position)) &^ severalLegs
	if number == 0 {
		return true // it has not settled
	}
	var size [4]byte
	x.pager.read(&x.Flows, int64(number-1), size[:])
	p.record = append(p.record[:0], make([]byte, little.Uint32(size[:]))...)
	x.pager.read(&x.Flows, int64(number-1)+int64(len(size)), p.record)
	for _, wording := range wordings {
		if spells(p.record, wording) {
			return true
		}
	}
	return false
}

func spells(record []byte, wording string) bool {
	for i := range len(wording) {
		at := bytes.IndexByte(record, wording[i])
		if at < 0 {
			return false
		}
		record = record[at+1:]
	}
	return true
}
