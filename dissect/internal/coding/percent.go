package coding

import "encoding/hex"

// PercentOctet reads the first octet of a text that may be percent-encoded (RFC 3986 2.1), and
// gives how many characters stand for it. A percent sign without two hex digits stands for itself.
func PercentOctet(b []byte) (octet byte, size int) {
	if b[0] == '%' && len(b) >= 3 {
		var decoded [1]byte
		if _, err := hex.Decode(decoded[:], b[1:3]); err == nil {
			return decoded[0], 3
		}
	}
	return b[0], 1
}

// PercentDecoded gives the whole of such a text.
func PercentDecoded(b []byte) string {
	decoded := make([]byte, 0, len(b))
	for len(b) > 0 {
		octet, size := PercentOctet(b)
		decoded, b = append(decoded, octet), b[size:]
	}
	return Latin(decoded)
}
