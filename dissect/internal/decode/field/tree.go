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
	// on tells that some field is wanted, wantsLayer that one is a protocol, and wantsLayout that one is in a Layout.
	on, wantsLayer, wantsLayout bool
	// layers counts the protocols met, by Def.layer, and uppermost is the last of the frame at hand, or -1.
	layers    []int
	uppermost int
	// numbered counts the layers that are known only by a number.
	numbered map[numberedLayer]int
	wanted   Set
	// wantsFamily tells for each Family whether one of its fields is wanted.
	wantsFamily []want
	// unwanted tells for each Slot how many of its layout, from it on, were found to be unwanted.
	unwanted []uint8
}

// Want sets the fields to record, which may be none. It must be called before the first frame.
func (t *Tree) Want(wanted Set) {
	t.on, t.wanted = wanted != nil, wanted
	t.wantsLayer, t.wantsLayout = slices.ContainsFunc(protocols, t.Wants), slices.ContainsFunc(laidOut, t.Wants)
	t.Masking, t.wantsFamily, t.unwanted = t.Wants(Structure), make([]want, len(families)), make([]uint8, len(laidOut))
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

// Uppermost gives the last layer of the frame at hand, whether it was recorded or not. It is nil if there is none.
func (t *Tree) Uppermost() *Def {
	if t.uppermost < 0 {
		return nil
	}
	return protocols[t.uppermost]
}

// Reset empties the tree and gives the frame as decoders must slice it.
func (t *Tree) Reset(frame []byte) []byte {
	frame = slices.Clip(frame)
	if t.Sources == nil {
		t.Sources = []Source{{Name: "Frame"}}
	}
	t.Items, t.Faults, t.Sources, t.Sources[0].Data = t.Items[:0], t.Faults[:0], t.Sources[:1], frame
	t.depth, t.Unit, t.firstFault, t.Missing, t.uppermost = 0, 0, 0, 0, -1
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

// Bytes gives those at a place.
func (t *Tree) Bytes(at model.Place) []byte { return t.Sources[at.Source].Data[at.Offset:][:at.Length] }

// On tells whether anything is recorded.
func (t *Tree) On() bool { return t.on }

// Wants tells whether a field is recorded.
func (t *Tree) Wants(def *Def) bool { return t.on && t.wanted[def.ID] }

//go:noinline
func (t *Tree) recordNode(def *Def, b []byte) { t.record(def, b, b, 0).Primitive = false }

//go:noinline
func (t *Tree) recordRoot(def *Def, b []byte) {
	root := t.record(def, b, b, 0)
	root.Depth, root.Primitive = 0, false
}

//go:noinline
func (t *Tree) recordBytes(def *Def, b []byte) { t.record(def, b, b, def.NumberOf(b)) }

// record fills an item in where it lies, since items are too large to copy cheaply.
//
//go:noinline
func (t *Tree) record(def *Def, span, raw []byte, number int64) *Item {
	t.Items = slices.Grow(t.Items, 1)[:len(t.Items)+1]
	item := &t.Items[len(t.Items)-1]
	item.Def, item.Raw, item.Number, item.Depth, item.Unit, item.Primitive = def, raw, number, t.depth, t.Unit, true
	item.Place = t.Place(span)
	return item
}

// Layer starts a protocol at the root. A decoder finishes its layer before it hands up.
func (t *Tree) Layer(def *Def, b []byte) {
	t.uppermost = def.layer
	t.layers[def.layer]++
	if t.depth = 1; t.wantsLayer && t.wanted[def.ID] {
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
	t.uppermost = def.layer
	t.Root(def, b)
}

// Root starts a node at the root that is not counted as a layer.
func (t *Tree) Root(def *Def, b []byte) {
	if t.depth = 1; t.on && t.wanted[def.ID] {
		t.recordRoot(def, b)
	}
}

// Open starts a node that holds what is added until Close.
func (t *Tree) Open(def *Def, b []byte) {
	if t.on && t.wanted[def.ID] {
		t.recordNode(def, b)
	}
	t.depth++
}

// OpenValue is Open for a node that has a value of its own.
func (t *Tree) OpenValue(def *Def, span, raw []byte, number int64) {
	if t.on && t.wanted[def.ID] {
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
	if t.on && t.wanted[def.ID] {
		t.recordBytes(def, b)
	}
}

// AddAny is Add for bytes that may be absent.
func (t *Tree) AddAny(def *Def, b []byte) {
	if t.on && t.wanted[def.ID] && len(b) > 0 {
		t.recordBytes(def, b)
	}
}

// Number records a field whose value the decoder worked out.
func (t *Tree) Number(def *Def, b []byte, number int64) {
	if t.on && t.wanted[def.ID] {
		t.record(def, b, b, number)
	}
}

// Value records a field that spans more than its content, such as a tag and a length.
func (t *Tree) Value(def *Def, span, raw []byte, number int64) {
	if t.on && t.wanted[def.ID] {
		t.record(def, span, raw, number)
	}
}

// Mark is a state that the tree can return to.
type Mark struct{ Items, Faults int }

// Mark notes the present state.
func (t *Tree) Mark() Mark { return Mark{len(t.Items), len(t.Faults)} }

// Rewind forgets all that was recorded since the mark.
func (t *Tree) Rewind(mark Mark) { t.Items, t.Faults = t.Items[:mark.Items], t.Faults[:mark.Faults] }
