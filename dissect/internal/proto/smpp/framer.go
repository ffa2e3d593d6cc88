package smpp

import "starhash/dissect/internal/reassembly"

// longestPDU is what reassembly can hold.
const longestPDU = 1 << 16

// framer is the reassembly.Framer of SMPP: each PDU begins with its length in four octets.
type framer struct{}

// plausible tells whether b may begin a PDU, as far as it reaches. Vendors have commands of their own, so any will do.
func plausible(b []byte) bool {
	if len(b) < 4 {
		return len(b) == 0 || b[0] == 0
	}
	size := big.Uint32(b)
	return size >= headerSize && size <= longestPDU
}

// evident tells that b holds the header of a PDU that the specification knows.
func evident(b []byte) bool {
	if len(b) < headerSize || !plausible(b) {
		return false
	}
	command, status := big.Uint32(b[4:]), big.Uint32(b[8:])
	return commandID.Names[int64(command)] != "" && (status == 0 || command&response != 0)
}

// recognize claims a stream on any port.
func recognize(b []byte) bool { return evident(b) && framer{}.Fit(b) != reassembly.Broken }

// Size makes one message of all the bytes that come before the next PDU, if b does not begin with one.
func (f framer) Size(b []byte) int {
	switch {
	case !plausible(b):
		return f.Resync(b)
	case len(b) < 4:
		return headerSize
	}
	return int(big.Uint32(b))
}

func (f framer) Fit(b []byte) reassembly.Fit {
	for ; len(b) > 0; b = b[f.Size(b):] {
		switch {
		case !plausible(b), len(b) >= headerSize && !evident(b):
			return reassembly.Broken
		case f.Size(b) > len(b):
			return reassembly.Partial
		}
	}
	return reassembly.Exact
}

func (framer) Resync(b []byte) int {
	if len(b) < headerSize && plausible(b) {
		return 0
	}
	for at := range b {
		if evident(b[at:]) {
			return at
		}
	}
	return len(b)
}
