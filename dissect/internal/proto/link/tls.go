package link

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

var tlsLayer = field.Protocol("tls", "TLS (encrypted)")

// unclaimedSegment names a TCP segment as TLS if it begins a record (RFC 8446 5.1) or is on the port of SIP over TLS.
// Such streams are not followed, so their gaps count as no loss.
func unclaimedSegment(cx *decode.Context, b []byte) {
	const securePort, changeCipherSpec, applicationData, longestRecord = 5061, 20, 23, 1<<14 + 2048
	beginsRecord := len(b) >= 5 && b[0] >= changeCipherSpec && b[0] <= applicationData && b[1] == 3 && b[2] <= 4 && big.Uint16(b[3:]) <= longestRecord
	if beginsRecord || cx.OnPort(securePort) {
		cx.Layer(tlsLayer, b)
	}
	cx.Add(field.Data, b)
}
