package field

// Slot is a field at a fixed place. It belongs to one Layout, and to the parts of that.
type Slot struct {
	Offset, Length int
	Def            *Def
	// index is its place in laidOut.
	index int
}

// Layout is a fixed header, written like a specification's figure.
type Layout []Slot

// At makes a Slot, whose length is the size that the field expects.
func At(offset, length int, def *Def) Slot {
	laidOut = append(laidOut, def.Sized(length, length))
	return Slot{offset, length, def, len(laidOut) - 1}
}

// Lay records those slots that lie within b.
func (t *Tree) Lay(b []byte, layout Layout) {
	if t.wantsLayout && len(layout) > 0 && int(t.unwanted[layout[0].index]) < len(layout) {
		t.lay(b, layout)
	}
}

func (t *Tree) lay(b []byte, layout Layout) {
	someWanted := false
	for i := range layout {
		if slot := &layout[i]; t.wanted[slot.Def.ID] {
			if someWanted = true; slot.Offset+slot.Length <= len(b) {
				t.recordBytes(slot.Def, b[slot.Offset:slot.Offset+slot.Length])
			}
		}
	}
	if !someWanted {
		t.unwanted[layout[0].index] = uint8(len(layout))
	}
}
