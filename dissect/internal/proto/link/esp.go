package link

import (
	"github.com/google/gopacket/layers"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

const (
	espHeaderSize = 8
	// espTunnelPort carries ESP in UDP past a NAT (RFC 3948).
	espTunnelPort = 4500
)

var (
	plainESPLayer    = field.Protocol("esp", "IPsec (null cipher)")
	cipheredESPLayer = field.Protocol("esp", "IPsec (encrypted)")
	espHeader        = field.Layout{
		field.At(0, 4, field.Uint("esp.spi", "Security parameters index", field.Hidden).Hex(8)),
		field.At(4, 4, field.Uint("esp.sequence", "Sequence number", field.Public)),
	}
	espCiphered   = field.Bytes("esp.encrypted_data", "Encrypted data", field.Hidden)
	espPadLength  = field.Uint("esp.pad_len", "Pad length", field.Public)
	espNextHeader = field.Uint("esp.protocol", "Next header", field.Public).Hex(2).Named(ipProtocols)
	espCheckValue = field.Bytes("esp.icv", "Integrity check value", field.Hidden)
)

// espForms holds the sizes that integrity algorithms put before and after the payload: first HMAC-96, as TS 33.203 has it, then GMAC and SHA-2.
var espForms = [...]struct{ vector, check int }{{0, 12}, {8, 16}, {0, 16}, {0, 24}, {0, 32}}

// esp reads a packet whose cipher is null (RFC 4303 2, RFC 2410). No header says so:
// it shows in a trailer that names a protocol, and a payload that is of that protocol (RFC 5879).
func (d *Decoder) esp(cx *decode.Context, b []byte) {
	for _, form := range espForms {
		start, trailer := espHeaderSize+form.vector, len(b)-form.check-2
		if cx.Missing > 0 || trailer < start || trailer-int(b[trailer]) < start {
			continue
		}
		payload, next := b[start:trailer-int(b[trailer])], layers.IPProtocol(b[trailer+1])
		if isPacketOf(next, payload) {
			header(cx, plainESPLayer, b, espHeaderSize, espHeader)
			cx.Add(espPadLength, b[trailer:trailer+1])
			cx.Add(espNextHeader, b[trailer+1:trailer+2])
			cx.Add(espCheckValue, b[trailer+2:])
			if !d.tooDeep(cx, payload) {
				d.transport(cx, next, payload)
			}
			return
		}
	}
	if !d.cutESP(cx, b) && header(cx, cipheredESPLayer, b, espHeaderSize, espHeader) {
		cx.AddAny(espCiphered, b[espHeaderSize:])
	}
}

// cutESP reads a packet that lost its trailer to the snap length, if a protocol recognizes what would be its payload.
func (d *Decoder) cutESP(cx *decode.Context, b []byte) bool {
	const udpHeaderSize = 8
	if cx.Missing == 0 || len(b) <= espHeaderSize+udpHeaderSize {
		return false
	}
	switch payload := b[espHeaderSize:]; {
	case isTCP(payload) && cx.Protocols.ByContent(decode.OverTCP, payload[4*(payload[12]>>4):]) != nil:
		header(cx, plainESPLayer, b, espHeaderSize, espHeader)
		d.decodeTCP(cx, payload)
	case int(big.Uint16(payload[4:])) < len(payload)+cx.Missing && cx.Protocols.ByContent(decode.OverUDP, payload[udpHeaderSize:]) != nil:
		header(cx, plainESPLayer, b, espHeaderSize, espHeader)
		cx.Missing = max(int(big.Uint16(payload[4:]))-len(payload), 0)
		d.decodeUDP(cx, payload)
	default:
		return false
	}
	return true
}

// isPacketOf looks for what ciphered bytes have by chance less than once in 65,000 times.
func isPacketOf(protocol layers.IPProtocol, b []byte) bool {
	switch protocol {
	case layers.IPProtocolUDP:
		return len(b) >= 8 && int(big.Uint16(b[4:])) == len(b)
	case layers.IPProtocolTCP:
		return isTCP(b)
	case layers.IPProtocolIPv4, layers.IPProtocolIPv6:
		return resemblesIP(b) && ipLength(b) == len(b)
	}
	return false
}

// isTCP asks for a header that fits, with no reserved bit and no urgent pointer.
func isTCP(b []byte) bool {
	return len(b) >= 20 && b[12]>>4 >= 5 && 4*int(b[12]>>4) <= len(b) && b[12]&0x0e == 0 && big.Uint16(b[18:]) == 0
}

// tunnelledESP leaves aside the key exchange and the keep-alives that share its port.
func (d *Decoder) tunnelledESP(cx *decode.Context, b []byte) {
	if len(b) > espHeaderSize && big.Uint32(b) != 0 && !d.tooDeep(cx, b) {
		d.esp(cx, b)
	}
}
