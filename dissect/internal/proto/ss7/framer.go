package ss7

import "starhash/dissect/internal/reassembly"

// m3uaFramer divides a TCP stream by the length in the common header. RFC 4666 1.3.1 allows TCP, and some stacks use it.
type m3uaFramer struct{}

func (m3uaFramer) Size(b []byte) int {
	if len(b) < commonHeaderSize {
		return commonHeaderSize
	}
	if !isM3UAHeader(b) {
		return len(b) // nothing says where the next message begins
	}
	return int(big.Uint32(b[4:]))
}

func isM3UAHeader(b []byte) bool {
	const longest = 1 << 16
	length := big.Uint32(b[4:])
	return b[0] == 1 && b[1] == 0 && (b[2] <= 4 || b[2] == 9) && b[3] <= 6 && length >= commonHeaderSize && length <= longest
}

func (f m3uaFramer) Fit(b []byte) reassembly.Fit {
	for ; len(b) > 0; b = b[f.Size(b):] {
		if b[0] != 1 || len(b) >= commonHeaderSize && !isM3UAHeader(b) {
			return reassembly.Broken
		}
		if f.Size(b) > len(b) {
			return reassembly.Partial
		}
	}
	return reassembly.Exact
}

func (f m3uaFramer) Resync(b []byte) int {
	const furthest = 2048
	for at := range min(len(b), furthest) {
		if rest := b[at:]; f.Fit(rest) != reassembly.Broken && (at == 0 || f.Size(rest) <= len(rest)) {
			return at
		}
	}
	return len(b)
}
