// Package per reads the aligned variant of the packed encoding rules (X.691).
// It knows no types: the caller asks for each value with the bounds that its type has.
package per

import "math/bits"

// Reader reads values from octets. A read that runs past the end or breaks its
// bounds makes the reader fail, and from then on every read gives zero.
type Reader struct {
	octets []byte
	// at counts the bits that have been read.
	at     int
	failed bool
}

// NewReader begins at the first bit of b.
func NewReader(b []byte) Reader { return Reader{octets: b} }

// Failed tells whether any read has failed.
func (r *Reader) Failed() bool { return r.failed }

// Done tells whether all reads have succeeded, and left only the padding of the last octet.
func (r *Reader) Done() bool { return !r.failed && len(r.Rest()) == 0 }

// Consumed gives the octets of which any bit has been read.
func (r *Reader) Consumed() []byte { return r.octets[:(r.at+7)/8] }

// Rest gives the octets of which no bit has been read.
func (r *Reader) Rest() []byte { return r.octets[(r.at+7)/8:] }

func (r *Reader) align() { r.at = (r.at + 7) &^ 7 }

func (r *Reader) fail() int {
	r.failed = true
	return 0
}

// Bits reads a number of at most 16 bits, wherever it begins.
func (r *Reader) Bits(count int) (n int) {
	if r.failed || count > 8*len(r.octets)-r.at {
		return r.fail()
	}
	for count > 0 {
		unread := 8 - r.at%8
		taken := min(count, unread)
		n = n<<taken | int(r.octets[r.at/8])>>(unread-taken)&(1<<taken-1)
		r.at, count = r.at+taken, count-taken
	}
	return n
}

// Bit reads an extension bit, or one that says whether an optional member is present.
func (r *Reader) Bit() bool { return r.Bits(1) == 1 }

// Octets reads from the next octet boundary. If too few are left, it fails and gives those.
func (r *Reader) Octets(count int) []byte {
	rest := r.Rest()
	if r.failed {
		return rest[:0]
	}
	if count > len(rest) {
		r.failed, count = true, len(rest)
	}
	r.align()
	r.at += 8 * count
	return rest[:count]
}

// Integer reads a constrained whole number that has at most 65,536 values (X.691 11.5.7).
func (r *Reader) Integer(least, most int) int {
	width := bits.Len(uint(most - least))
	if most-least >= 255 {
		r.align()
		width = (width + 7) &^ 7
	}
	n := least + r.Bits(width)
	if r.failed || n > most {
		return r.fail()
	}
	return n
}

// Index reads the index of an extensible ENUMERATED or CHOICE that has so many
// alternatives in its root (X.691 14, 23). Those of the extension count on from there.
func (r *Reader) Index(root int) int {
	if !r.Bit() {
		return r.Integer(0, root-1)
	}
	// A normally small number (11.6). No type in use has the 65 additions that its long form is for.
	const longForm = 0x40
	n := r.Bits(7)
	if r.failed || n >= longForm {
		return r.fail()
	}
	return root + n
}

// Length reads an unconstrained length (X.691 11.9.3). It fails on the fragments of 16K octets or more.
func (r *Reader) Length() int {
	r.align()
	switch {
	case !r.Bit():
		return r.Bits(7)
	case !r.Bit():
		return r.Bits(14)
	}
	return r.fail()
}

// OpenType reads a length and so many octets, which is also the form of an unconstrained OCTET STRING.
func (r *Reader) OpenType() []byte { return r.Octets(r.Length()) }
