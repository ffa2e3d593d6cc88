package field

import (
	"slices"
	"strconv"

	"starhash/dissect/internal/model"
)

// Source is a buffer that items point into.
type Source struct {
	Name string
	Data []byte
}

// Set tells for each Def.ID whether the field is in it. A nil Set is empty.
type Set []bool

// NewSet gives an empty set with room for every field.
func NewSet() Set { return make(Set, idsUsed) }

// Everything gives the set of all fields that decoders record.
func Everything() Set {
	all := NewSet()
	for _, def := range declared {
		all[def.ID] = !def.Derived
	}
	return all
}

// Tree is the sink of the decoders. It records only the fields that are wanted,
// so the first pass, a filter and a full tree all run the same code. Keep its methods
// small enough to be inlined, so that an unwanted field costs no function call.
//
// Decoders pass it sub-slices of a source, and it works out their offsets from their
// capacity. So a decoder must never clip one with a three-index slice expression.
type Tree struct {
	Items   []Item
	Faults  []Fault
	Sources []Source
	Unit    uint16
	// Missing counts the bytes that the unit at hand lacks because the snap length cut its packet short.
	Missing int
	// Masking tells that the mask's marks are wanted, and with them every field.
	Masking bool
	depth   uint16
	// firstFault is the first of the unit at hand.
	firstFault int
	// on tells that some field is wanted, and wantsLayout that one of them is in a Layout.
	on, wantsLayout bool
	// layers counts the protocols met, by Def.layer.
	layers []int
	// numbered counts the layers that are known only by a number.
	numbered map[numberedLayer]int
	wanted   Set
	// wantsFamily tells for each Family whether one of its fields is wanted.
	wantsFamily []want
}

// Want sets the fields to record, which may be none. It must be called before the first frame.
func (t *Tree) Want(wanted Set) {
	if t.on, t.wanted = wanted != nil, wanted; !t.on {
		t.wanted = NewSet()
	}
	t.wantsLayout = t.on && slices.ContainsFunc(laidOut, t.Wants)
	t.Masking, t.wantsFamily = t.Wants(Structure), make([]want, len(families))
	if t.layers == nil {
		t.layers = make([]int, len(protocols))
	}
}

// Layers counts those met so far, by label.
func (t *Tree) Layers() map[string]int {
	counts := map[string]int{}
	for i, def := range protocols {
		if t.layers[i] > 0 {
			counts[def.Label] += t.layers[i]
		}
	}
	for layer, count := range t.numbered {
		counts[layer.def.Label+" "+strconv.Itoa(layer.number)] = count
	}
	return counts
}

// Reset empties the tree and gives the frame as decoders must slice it.
func (t *Tree) Reset(frame []byte) []byte {
	frame = slices.Clip(frame)
	t.Items, t.Faults, t.Sources = t.Items[:0], t.Faults[:0], append(t.Sources[:0], Source{"Frame", frame})
	t.depth, t.Unit, t.firstFault, t.Missing = 0, 0, 0, 0
	return frame
}

// NextUnit starts a further PDU of the frame.
func (t *Tree) NextUnit() { t.Unit, t.firstFault = t.Unit+1, len(t.Faults) }

// AddSource adds a buffer and gives it as decoders must slice it.
func (t *Tree) AddSource(name string, data []byte) []byte {
	data = data[:len(data):len(data)]
	t.Sources = append(t.Sources, Source{name, data})
	return data
}

// Locate finds a sub-slice of a source. Anything else is placed, empty, at the end of the last one.
func (t *Tree) Locate(b []byte) (place model.Place, found bool) {
	last := len(t.Sources) - 1
	for i := last; i >= 0 && cap(b) > 0; i-- {
		data := t.Sources[i].Data
		if offset := len(data) - cap(b); offset >= 0 && &data[offset] == &b[:1][0] {
			return model.Place{Source: uint16(i), Offset: int32(offset), Length: int32(len(b))}, true
		}
	}
	return model.Place{Source: uint16(last), Offset: int32(len(t.Sources[last].Data))}, false
}

// Place is Locate for bytes that are known to be in a source.
func (t *Tree) Place(b []byte) model.Place {
	place, _ := t.Locate(b)
	return place
}

// On tells whether anything is recorded.
func (t *Tree) On() bool { return t.on }

// Wants tells whether a field is recorded.
func (t *Tree) Wants(def *Def) bool { return t.wanted[def.ID] }

//go:noinline
func (t *Tree) recordNode(def *Def, b []byte) {
	t.Items = append(t.Items, Item{def, b, 0, t.Place(b), t.depth, t.Unit, false})
}

//go:noinline
func (t *Tree) recordRoot(def *Def, b []byte) {
	t.depth = 0
	t.Open(def, b)
}

//go:noinline
func (t *Tree) recordBytes(def *Def, b []byte) { t.record(def, b, b, def.NumberOf(b)) }

//go:noinline
func (t *Tree) record(def *Def, span, raw []byte, number int64) {
	t.Items = append(t.Items, Item{def, raw, number, t.Place(span), t.depth, t.Unit, true})
}

// Layer starts a protocol at the root. A decoder finishes its layer before it hands up.
func (t *Tree) Layer(def *Def, b []byte) {
	t.layers[def.layer]++
	if t.depth = 1; t.wanted[def.ID] {
		t.recordRoot(def, b)
	}
}

type numberedLayer struct {
	def    *Def
	number int
}

// NameLayer is Layer for a protocol that is known only by a number of at most 16 bits. Each number is counted apart.
func (t *Tree) NameLayer(def *Def, b []byte, number int) {
	if t.numbered == nil {
		t.numbered = map[numberedLayer]int{}
	}
	t.numbered[numberedLayer{def, number}]++
	t.Root(def, b)
}

// Root starts a node at the root that is not counted as a layer.
func (t *Tree) Root(def *Def, b []byte) {
	if t.depth = 1; t.wanted[def.ID] {
		t.recordRoot(def, b)
	}
}

// Open starts a node that holds what is added until Close.
func (t *Tree) Open(def *Def, b []byte) {
	if t.wanted[def.ID] {
		t.recordNode(def, b)
	}
	t.depth++
}

// OpenValue is Open for a node that has a value of its own.
func (t *Tree) OpenValue(def *Def, span, raw []byte, number int64) {
	if t.wanted[def.ID] {
		t.record(def, span, raw, number)
	}
	t.depth++
}

// Descend is Open for a node that is known not to be wanted.
func (t *Tree) Descend() { t.depth++ }

// Close ends the node of the last Open.
func (t *Tree) Close() { t.depth-- }

// Add records a field whose value is its bytes.
func (t *Tree) Add(def *Def, b []byte) {
	if t.wanted[def.ID] {
		t.recordBytes(def, b)
	}
}

// AddAny is Add for bytes that may be absent.
func (t *Tree) AddAny(def *Def, b []byte) {
	if t.wanted[def.ID] && len(b) > 0 {
		t.recordBytes(def, b)
	}
}

// Number records a field whose value the decoder worked out.
func (t *Tree) Number(def *Def, b []byte, number int64) {
	if t.wanted[def.ID] {
		t.record(def, b, b, number)
	}
}

// Value records a field that spans more than its content, such as a tag and a length.
func (t *Tree) Value(def *Def, span, raw []byte, number int64) {
	if t.wanted[def.ID] {
		t.record(def, span, raw, number)
	}
}

// Slot is a field at a fixed place.
type Slot struct {
	Offset, Length int
	Def            *Def
}

// Layout is a fixed header, written like a specification's figure.
type Layout []Slot

// At makes a Slot, whose length is the size that the field expects.
func At(offset, length int, def *Def) Slot {
	laidOut = append(laidOut, def.Sized(length, length))
	return Slot{offset, length, def}
}

// Lay records those slots that lie within b.
func (t *Tree) Lay(b []byte, layout Layout) {
	if t.wantsLayout {
		t.lay(b, layout)
	}
}

func (t *Tree) lay(b []byte, layout Layout) {
	for i := range layout {
		if slot := &layout[i]; t.Wants(slot.Def) && slot.Offset+slot.Length <= len(b) {
			t.recordBytes(slot.Def, b[slot.Offset:slot.Offset+slot.Length])
		}
	}
}

// Mark is a state that the tree can return to.
type Mark struct{ Items, Faults int }

// Mark notes the present state.
func (t *Tree) Mark() Mark { return Mark{len(t.Items), len(t.Faults)} }

// Rewind forgets all that was recorded since the mark.
func (t *Tree) Rewind(mark Mark) { t.Items, t.Faults = t.Items[:mark.Items], t.Faults[:mark.Faults] }
