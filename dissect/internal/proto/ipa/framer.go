package ipa

import "starhash/dissect/internal/reassembly"

// framer is the reassembly.Framer of IPA: each message has a length of two octets, and a stream identifier.
type framer struct{}

func (framer) Size(b []byte) int {
	if len(b) < 2 {
		return headerSize
	}
	return headerSize + int(big.Uint16(b))
}

func (f framer) Fit(b []byte) reassembly.Fit {
	for ; len(b) > 0; b = b[f.Size(b):] {
		if len(b) > headerSize && !f.plausible(b) {
			return reassembly.Broken
		}
		if len(b) <= headerSize || f.Size(b) > len(b) {
			return reassembly.Partial
		}
	}
	return reassembly.Exact
}

func (f framer) plausible(b []byte) bool {
	const longestUsual = 8192
	if size := f.Size(b); size == headerSize || size > longestUsual {
		return false
	}
	switch stream, first := b[2], b[headerSize]; {
	case stream <= lastRSLStream:
		return f.Size(b) >= headerSize+2 && discriminators[int64(first>>1)] != ""
	case stream == streamOsmocom, stream == streamControl:
		return first <= 7
	case stream == streamSCCP:
		return first >= 1 && first <= 0x14
	case stream == streamOML:
		return first == 0x80 || first == 0x10
	}
	return b[2] == streamMGCP
}

func (f framer) Resync(b []byte) int {
	const furthest = 2048
	for at := 0; at+headerSize < len(b) && at < furthest; at++ {
		if rest := b[at:]; f.Fit(rest) != reassembly.Broken && (at == 0 || f.Size(rest) <= len(rest)) {
			return at
		}
	}
	if len(b) <= headerSize && b[0] == 0 {
		return 0
	}
	return len(b)
}
