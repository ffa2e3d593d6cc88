package render

// ones has a 1 in each byte of a word, and highBits the highest bit of each.
const ones, highBits = 0x0101010101010101, 0x8080808080808080

// printablePrefix counts the first bytes that lie between the space and the tilde.
// Nearly all of a listing does, so they are tested eight at a time.
func printablePrefix(text string) int {
	at := 0
	for at+8 <= len(text) && unprintable(word(text[at:at+8])) == 0 {
		at += 8
	}
	// The last word may overlap the one before it.
	if at > 0 && at+8 > len(text) && unprintable(word(text[len(text)-8:])) == 0 {
		return len(text)
	}
	for at < len(text) && text[at] >= ' ' && text[at] <= '~' {
		at++
	}
	return at
}

// word gives the first eight bytes. The compiler makes one load of this.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// unprintable is 0 if all bytes are printable. Taking a space from a lower byte sets
// its high bit, and so does adding 1 to a byte above the tilde.
func unprintable(w uint64) uint64 { return (w | (w - ones*' ') | (w + ones)) & highBits }
