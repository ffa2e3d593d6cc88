// Package ber reads the elements of X.690's basic encoding rules.
package ber

import (
	"fmt"
	"strconv"
	"strings"

	"starhash/dissect/internal/field"
	"starhash/dissect/internal/rule"
)

// MaxDepth bounds the nesting of elements. MAP's own types need less than 20.
const MaxDepth = 48

// Tag is a class and a number, without the constructed bit.
type Tag uint32

// The classes other than universal; add the number.
const (
	Application Tag = 1 << 30
	Context     Tag = 2 << 30
	Private     Tag = 3 << 30
	maxNumber   Tag = 1<<30 - 1
)

// Universal tags.
const (
	Boolean       Tag = 1
	Integer       Tag = 2
	BitString     Tag = 3
	OctetString   Tag = 4
	Null          Tag = 5
	OID           Tag = 6
	External      Tag = 8
	Enumerated    Tag = 10
	UTF8String    Tag = 12
	Sequence      Tag = 16
	Set           Tag = 17
	NumericString Tag = 18
	IA5String     Tag = 22
)

func (t Tag) String() string {
	return fmt.Sprintf("[%s%d]", [...]string{"UNIVERSAL ", "APPLICATION ", "", "PRIVATE "}[t>>30], uint32(t&maxNumber))
}

// Element is a tag, a length and contents. Its slices alias the input.
type Element struct {
	Tag            Tag
	Constructed    bool
	Whole, Content []byte
}

const indefinite = -1

// header reads a tag and a length. Size is 0 if they cannot be read.
func header(b []byte) (tag Tag, lengthAt, size, length int) {
	if len(b) < 2 {
		return 0, 0, 0, 0
	}
	tag, lengthAt = Tag(b[0]&0x1f), 1
	if tag == 0x1f { // X.690 8.1.2.4
		tag = 0
		for more := true; more; lengthAt++ {
			if lengthAt+1 >= len(b) || tag > maxNumber>>7 {
				return 0, 0, 0, 0
			}
			tag, more = tag<<7|Tag(b[lengthAt]&0x7f), b[lengthAt] >= 0x80
		}
	}
	tag |= Tag(b[0]>>6) << 30
	first := int(b[lengthAt])
	size = lengthAt + 1
	switch {
	case first < 0x80:
		return tag, lengthAt, size, first
	case first == 0x80:
		return tag, lengthAt, size, indefinite
	}
	for range first & 0x7f {
		if size == len(b) || length > len(b) {
			return tag, lengthAt, size, len(b) + 1
		}
		length, size = length<<8|int(b[size]), size+1
	}
	return tag, lengthAt, size, length
}

// endOfContents finds the two zero octets that close an indefinite length, or gives -1.
func endOfContents(b []byte) int {
	for at, open := 0, 1; ; {
		tag, _, size, length := header(b[at:])
		switch {
		case size == 0 || length > len(b)-at-size:
			return -1
		case length == indefinite:
			open, length = open+1, 0
		case tag == 0 && length == 0:
			if open--; open == 0 {
				return at
			}
		}
		at += size + length
	}
}

// Next reads the first element of *b into e and advances *b. It reports damage
// to the tree and reads on where it can. It gives false when nothing is left.
func Next(t *field.Tree, b *[]byte, e *Element) bool { return len(*b) > 0 && next(t, b, e) }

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

// next reads the usual element, whose tag and length are an octet each.
func next(t *field.Tree, b *[]byte, e *Element) bool {
	if in := *b; len(in) > 2 {
		if tag, end := shortTags[in[0]], 2+int(in[1]); tag != longTag && end < 2+0x80 && end <= len(in) {
			e.Tag, e.Constructed = tag, in[0]&0x20 != 0
			e.Whole, e.Content, *b = in[:end], in[2:end], in[end:]
			return true
		}
	}
	return nextLong(t, b, e)
}

func nextLong(t *field.Tree, b *[]byte, e *Element) bool {
	in := *b
	tag, lengthAt, size, length := header(in)
	if size == 0 {
		t.Malformed("X.690 8.1.2", in, "Expected a tag and a length, but the element ends inside them.")
		*b = nil
		return false
	}
	e.Tag, e.Constructed = tag, in[0]&0x20 != 0
	trailer := 0
	switch oneOctet := int(in[lengthAt]); {
	case length == indefinite && e.Constructed:
		if length, trailer = endOfContents(in[size:]), 2; length < 0 {
			badLength(t, "8.1.3.6", in[:size], "Expected two zero octets to close the indefinite length of %v.", tag)
			length, trailer = len(in)-size, 0
		}
	case length >= 0 && length <= len(in)-size:
	case oneOctet >= 0x80 && oneOctet == len(in)-lengthAt-1:
		// Some encoders put lengths above 127 into one octet.
		size, length = lengthAt+1, oneOctet
		badLength(t, "8.1.3.5", in[:size], "Expected the length %d as 81 %02x, but it is written in one octet.", length, length)
	case length == indefinite:
		badLength(t, "8.1.3.2", in[:size], "Expected a definite length for the primitive %v.", tag)
		length = len(in) - size
	default:
		length = len(in) - size
		badLength(t, "8.1.3", in[:size], "Expected the length of %v to fit the %d bytes that are left.", tag, length)
	}
	e.Whole, e.Content, *b = in[:size+length+trailer], in[size:size+length], in[size+length+trailer:]
	return true
}

var lengthField = field.Bytes("ber.bad_length", "malformed").Masked(field.Public).Headline(field.RankMessage).
	Also(field.Malformed.Name).Described(func(*field.Item) string { return "[bad length]" })

func badLength(t *field.Tree, clause string, head []byte, format string, args ...any) {
	t.Add(lengthField, head)
	t.Fault(rule.Malformed, "X.690 "+clause, lengthField, head, format, args...)
}

// Intact is Next for callers that have no tree: at any damage it gives false, and changes nothing.
func Intact(b *[]byte, e *Element) bool {
	in := *b
	if len(in) < 2 {
		return false
	}
	tag, size, length, trailer := shortTags[in[0]], 2, int(in[1]), 0
	if tag == longTag || length >= 0x80 {
		if tag, _, size, length = header(in); length == indefinite {
			length, trailer = endOfContents(in[size:]), 2
		}
	}
	if size == 0 || length < 0 || length > len(in)-size {
		return false
	}
	end := size + length + trailer
	e.Tag, e.Constructed = tag, in[0]&0x20 != 0
	e.Whole, e.Content, *b = in[:end], in[size:size+length], in[end:]
	return true
}

// Int reads the contents of an INTEGER of one to eight octets.
func Int(content []byte) (n int64, ok bool) {
	if len(content) == 0 || len(content) > 8 {
		return 0, false
	}
	n = int64(int8(content[0]))
	for _, octet := range content[1:] {
		n = n<<8 | int64(octet)
	}
	return n, true
}

// FormatOID gives the contents of an OBJECT IDENTIFIER in dotted form.
func FormatOID(content []byte) string {
	var arcs []string
	var arc uint64
	for _, octet := range content {
		if arc = arc<<7 | uint64(octet&0x7f); octet >= 0x80 {
			continue
		}
		if arcs == nil {
			root := min(arc/40, 2)
			arcs, arc = append(arcs, strconv.FormatUint(root, 10)), arc-40*root
		}
		arcs, arc = append(arcs, strconv.FormatUint(arc, 10)), 0
	}
	return strings.Join(arcs, ".")
}

var (
	unknownPrimitive = field.Bytes("ber.unknown", "unknown").Described(func(item *field.Item) string {
		return fmt.Sprintf("%v %x", Tag(item.Number), item.Raw)
	})
	unknownConstructed = field.Group("ber.unknown_element", "unknown").Described(func(item *field.Item) string {
		return Tag(item.Number).String()
	})
)

// Unknown shows an element that no table knows, with all that it holds. It is
// no fault, so what cannot be parsed inside it stays bytes.
func Unknown(t *field.Tree, e *Element) {
	if t.On() {
		unknown(t, e, 0)
	}
}

func unknown(t *field.Tree, e *Element, depth int) {
	if !e.Constructed || depth == MaxDepth {
		t.Value(unknownPrimitive, e.Whole, e.Content, int64(e.Tag))
		return
	}
	t.Open(unknownConstructed, e.Whole)
	if t.Wants(unknownConstructed) {
		t.Items[len(t.Items)-1].Number = int64(e.Tag)
	}
	var inner Element
	rest := e.Content
	for Intact(&rest, &inner) {
		unknown(t, &inner, depth+1)
	}
	t.AddAny(field.Data, rest)
	t.Close()
}
