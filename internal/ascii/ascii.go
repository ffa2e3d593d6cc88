// Package ascii finds how much of a text can be printed as it is. Nearly all of a
// listing can, so the bytes are tested eight at a time.
package ascii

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

// QuotablePrefix is PrintablePrefix, but also stops at a quotation mark or a backslash.
func QuotablePrefix(text string) int {
	at := 0
	for at+8 <= len(text) && unquotable(word(text[at:at+8])) == 0 {
		at += 8
	}
	if at > 0 && at+8 > len(text) && unquotable(word(text[len(text)-8:])) == 0 {
		return len(text)
	}
	for at < len(text) && isPrintable(text[at]) && text[at] != '"' && text[at] != '\\' {
		at++
	}
	return at
}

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

// unquotable is 0 if all bytes are quotable. A byte that equals the mark becomes 0, and taking 1 from that sets its high bit.
func unquotable(w uint64) uint64 {
	return unprintable(w) | (((w^ones*'"')-ones)|((w^ones*'\\')-ones))&highBits
}
