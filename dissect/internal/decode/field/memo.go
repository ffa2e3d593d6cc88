package field

import "starhash/dissect/internal/digest"

// Memo remembers what a decoder made of recent bytes, since networks repeat
// themselves: the same addresses, requests and menus. It keeps a result only
// if the decoder left nothing in the tree, so skipping it changes nothing.
//
// A result must depend on the bytes and the variant alone, and alias neither.
// A nil Memo remembers nothing.
type Memo[V any] [256]Remembered[V]

// Remembered is a place in a Memo.
type Remembered[V any] struct {
	variant uint32
	// asked and earlier are digests of the last two inputs that were not found here.
	asked, earlier uint16
	input          []byte
	Value          V
}

// Recall gives the place for b, which must not be empty, and tells whether it holds the result.
// After a fault or in a cut packet, bytes may read differently, so they get no place.
func (m *Memo[V]) Recall(t *Tree, variant uint32, b []byte) (place *Remembered[V], found bool) {
	if m == nil || len(t.Faults) > 0 || t.Missing > 0 {
		return nil, false
	}
	sum := digest.Bytes(variant, b)
	if place = &m[sum>>24]; place.variant == variant && string(place.input) == string(b) {
		return place, true
	}
	place.earlier, place.asked = place.asked, uint16(sum)
	return place, false
}

// Claim tells whether the result for b may be kept, in which case the caller sets Value. since is the tree before the decoder ran.
// Only what comes a second time is kept, so that what never repeats pushes nothing out.
func (r *Remembered[V]) Claim(t *Tree, since Mark, variant uint32, b []byte) bool {
	const longest = 256
	if r == nil || r.asked != r.earlier || len(b) > longest || len(t.Items) > since.Items || len(t.Faults) > 0 {
		return false
	}
	r.variant, r.input = variant, append(r.input[:0], b...)
	return true
}
