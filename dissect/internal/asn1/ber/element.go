package ber

import (
	"fmt"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// Element is a cursor over a run of elements. It
// holds offsets, and cuts slices only when asked, since most are never needed.
type Element struct {
	Tag         Tag
	Constructed bool
	tree        *field.Tree
	b           []byte
	// The element begins at start, has its contents from content to end, and is followed by next. The run ends at limit.
	start, content, end, next, limit int
}

// Begin makes e stand before the first element in b, and report to the tree.
func (e *Element) Begin(t *field.Tree, b []byte) { e.tree, e.b, e.next, e.limit = t, b, 0, len(b) }

// Enter makes e stand before the first element within outer.
func (e *Element) Enter(outer *Element) {
	e.tree, e.b, e.next, e.limit = outer.tree, outer.b, outer.content, outer.end
}

// Whole gives the element with its tag and length.
func (e *Element) Whole() []byte { return e.b[e.start:e.next] }

// Content gives the contents octets.
func (e *Element) Content() []byte { return e.b[e.content:e.end] }

// Header gives the tag and the length.
func (e *Element) Header() []byte { return e.b[e.start:e.content] }

// Len counts the contents octets.
func (e *Element) Len() int { return e.end - e.content }

// Rest gives what follows the element in its run.
func (e *Element) Rest() []byte { return e.b[e.next:e.limit] }

// Place locates the whole element, given the place of the bytes that Begin was given.
func (e *Element) Place(all model.Place) model.Place {
	return model.Place{Source: all.Source, Offset: all.Offset + int32(e.start), Length: int32(e.next - e.start)}
}

// Next moves on, and gives false when nothing is left. It reports damage to the tree and reads on where it can.
func (e *Element) Next() bool { return e.next < e.limit && e.read(true) }

// NextIntact is Next, but at any damage it gives false and stays where it is.
func (e *Element) NextIntact() bool { return e.next < e.limit && e.read(false) }

// shortTags gives the tag that an identifier octet holds whole, or else longTag.
var shortTags = func() (tags [256]Tag) {
	for octet := range tags {
		if tags[octet] = Tag(octet>>6)<<30 | Tag(octet&0x1f); octet&0x1f == 0x1f {
			tags[octet] = longTag
		}
	}
	return tags
}()

const longTag = maxNumber

// read takes the usual element, whose tag and length are an octet each.
func (e *Element) read(lenient bool) bool {
	if b, at := e.b, uint(e.next); at+1 < uint(len(b)) {
		first, length := b[at], b[at+1]
		if tag, end := shortTags[first], int(at)+2+int(length); tag != longTag && length < 0x80 && end <= e.limit {
			e.Tag, e.Constructed, e.start, e.content, e.end, e.next = tag, first&0x20 != 0, int(at), int(at)+2, end, end
			return true
		}
	}
	return e.readLong(lenient)
}

func (e *Element) readLong(lenient bool) bool {
	in := e.Rest()
	tag, _, size, length := header(in)
	constructed, trailer := in[0]&0x20 != 0, 0
	open := length == indefinite
	if open && constructed {
		length, trailer = endOfContents(in[size:]), 2
	}
	switch intact := size > 0 && length >= 0 && length <= len(in)-size; {
	case intact:
	case !lenient:
		return false
	case size == 0:
		e.tree.Malformed("X.690 8.1.2", in, "Expected a tag and a length, but the element ends inside them.")
		e.next = e.limit
		return false
	default:
		size, trailer = mend(e.tree, in, open), 0
		length = len(in) - size
	}
	e.Tag, e.Constructed, e.start, e.content = tag, constructed, e.next, e.next+size
	e.end, e.next = e.content+length, e.content+length+trailer
	return true
}

// mend reports a length that does not fit, and gives the size of the header. All that follows the header is taken as the contents.
func mend(t *field.Tree, in []byte, open bool) int {
	tag, lengthAt, size, length := header(in)
	excess := 0
	report := func(clause, format string, args ...any) {
		misfit := field.Misfit{Header: in[:size], Length: in[size-1 : size], Excess: excess}
		t.WrongLength("X.690 "+clause, field.BadLength, misfit, format, args...)
	}
	switch oneOctet := int(in[lengthAt]); {
	case t.Missing > 0 && in[0]&0x20 != 0:
		// The packet was cut short inside the element, and what is left of its contents is in step.
	case open && in[0]&0x20 != 0:
		report("8.1.3.6", "Expected two zero octets to close the indefinite length of %v.", tag)
	case oneOctet >= 0x80 && oneOctet == len(in)-lengthAt-1:
		// Some encoders put lengths above 127 into one octet.
		size = lengthAt + 1
		report("8.1.3.5", "Expected the length %d as 81 %02x, but it is written in one octet.", oneOctet, oneOctet)
	case open:
		report("8.1.3.2", "Expected a definite length for the primitive %v.", tag)
	default:
		excess = size + length - len(in)
		report("8.1.3", "Expected the length of %v to fit the %d bytes that are left.", tag, len(in)-size)
	}
	return size
}

// Unwrap makes inner stand on the one element within an explicit tag, if that is what e is.
func (e *Element) Unwrap(inner *Element) bool {
	inner.Enter(e)
	if !e.Constructed || !inner.NextIntact() || inner.next != inner.limit {
		return false
	}
	e.Accept()
	return true
}

// Accept notes for the mask that the element was expected here, so that its tag and length are structure.
func (e *Element) Accept() {
	if e.tree.Masking {
		e.accept()
	}
}

func (e *Element) accept() { e.tree.Add(field.Structure, e.Header()) }

// Open accepts the element and starts a node for it, which the tree's Close ends.
func (e *Element) Open(def *field.Def) {
	if !e.tree.Wants(def) {
		e.tree.Descend()
		return
	}
	e.Accept()
	e.tree.Open(def, e.Whole())
}

// Record adds the element to the tree as a field.
func (e *Element) Record(def *field.Def, number int64) {
	if e.tree.Wants(def) {
		e.record(def, number)
	}
}

func (e *Element) record(def *field.Def, number int64) {
	e.tree.Value(def, e.Whole(), e.Content(), number)
}

var (
	unknownPrimitive = field.Bytes("ber.unknown", "unknown", field.Unknown).Described(func(item *field.Item) string {
		return fmt.Sprintf("%v %x", Tag(item.Number), item.Raw)
	})
	unknownConstructed = field.Group("ber.unknown_element", "unknown").Described(func(item *field.Item) string {
		return Tag(item.Number).String()
	})
)

// UnknownFields lists those that Unknown records.
func UnknownFields() []*field.Def {
	return []*field.Def{unknownPrimitive, unknownConstructed, field.Data}
}

// Unknown shows an element that no table knows, with all that it holds. It is
// no fault, so what cannot be parsed inside it stays bytes.
func (e *Element) Unknown() {
	if e.tree.On() {
		e.unknown(0)
	}
}

func (e *Element) unknown(depth int) {
	t := e.tree
	// The mask must not trust what looks like structure in there. Only an indefinite length needs it, to find its end.
	opaque := t.Masking && e.end == e.next
	if !e.Constructed || depth == MaxDepth || opaque {
		e.Record(unknownPrimitive, int64(e.Tag))
		return
	}
	t.Add(field.UnknownStructure, e.Header())
	if t.Open(unknownConstructed, e.Whole()); t.Wants(unknownConstructed) {
		t.Items[len(t.Items)-1].Number = int64(e.Tag)
	}
	var inner Element
	for inner.Enter(e); inner.NextIntact(); {
		inner.unknown(depth + 1)
	}
	t.AddAny(field.Data, inner.Rest())
	t.Close()
}
