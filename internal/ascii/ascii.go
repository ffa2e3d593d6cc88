// Package ascii handles text that needs no escape. Nearly all of a listing
// is such text, so the bytes are tested eight at a time.
package ascii

import (
	"encoding/binary"
	"slices"
)

// ones has a 1 in each byte of a word, and highBits the highest bit of each.
const ones, highBits = 0x0101010101010101, 0x8080808080808080

// PrintablePrefix counts the first bytes that lie between the space and the tilde.
func PrintablePrefix(text string) int {
	at := 0
	for at+8 <= len(text) && unprintable(word(text[at:at+8])) == 0 {
		at += 8
	}
	// The last word may overlap the one before it.
	if at > 0 && at+8 > len(text) && unprintable(word(text[len(text)-8:])) == 0 {
		return len(text)
	}
	for at < len(text) && isPrintable(text[at]) {
		at++
	}
	return at
}

// AppendQuoted appends a text in quotation marks. It gives false, and b as it
// was, if a byte is not printable, or is itself a quotation mark or a backslash.
func AppendQuoted(b []byte, text string) ([]byte, bool) {
	longer := slices.Grow(b, len(text)+2)[:len(b)+len(text)+2]
	longer[len(b)], longer[len(longer)-1] = '"', '"'
	out, refused := longer[len(b)+1:][:len(text)], uint64(0)
	if len(text) < 8 {
		for i := range out {
			out[i], refused = text[i], refused|uint64(unquotableBytes[text[i]])
		}
	} else {
		last := len(text) - 8
		for at := 0; at < last; at += 8 {
			refused |= copyWord(out[at:at+8], text[at:at+8])
		}
		refused |= copyWord(out[last:], text[last:])
	}
	if refused != 0 {
		return b, false
	}
	return longer, true
}

// copyWord copies eight bytes, and gives 0 if all are quotable.
func copyWord(out []byte, text string) uint64 {
	w := word(text)
	binary.LittleEndian.PutUint64(out, w)
	// A byte that equals a mark becomes 0, and taking 1 from that sets its high bit.
	return unprintable(w) | (((w^ones*'"')-ones)|((w^ones*'\\')-ones))&highBits
}

// unquotableBytes holds 1 for each byte that AppendQuoted refuses.
var unquotableBytes = func() (table [256]byte) {
	for c := range table {
		if !isPrintable(byte(c)) || c == '"' || c == '\\' {
			table[c] = 1
		}
	}
	return table
}()

func isPrintable(c byte) bool { return c >= ' ' && c <= '~' }

// word gives the first eight bytes. The compiler makes one load of this.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// unprintable is 0 if all bytes are printable. Taking a space from a lower byte sets
// its high bit, and so does adding 1 to a byte above the tilde.
func unprintable(w uint64) uint64 { return (w | (w - ones*' ') | (w + ones)) & highBits }
