package packet

// GTPPort is that of GTP-U, and GTPUserData the type of a message that holds a phone's packet (TS 29.281 4.4.2, 6.1).
const (
	GTPPort     = 2152
	GTPUserData = 255
)

// IsGTP tells whether b begins with the version and protocol type of GTP-U.
func IsGTP(b []byte) bool { return len(b) > 0 && b[0]&0xf0 == 0x30 }

// GTPHeaderSize gives the size of the header that b begins with, with its extensions. It is above len(b) if b ends within it.
func GTPHeaderSize(b []byte) int {
	const short, long, optionalFields, extensions = 8, 12, 7, 4
	if b[0]&optionalFields == 0 {
		return short
	}
	// Each extension begins with its length in words, and ends with the type of the next.
	size := long
	for b[0]&extensions != 0 && size <= len(b) && b[size-1] != 0 {
		if size == len(b) || b[size] == 0 {
			return len(b) + 1
		}
		size += 4 * int(b[size])
	}
	return size
}
