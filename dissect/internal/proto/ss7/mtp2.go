package ss7

import (
	"encoding/binary"
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
)

// What the pseudo-header of a link says of Q.703 annex A, which has longer sequence numbers for fast links.
const (
	annexUnused = iota
	annexUsed
	annexUnknown
)

const (
	basicHeaderSize    = 3
	extendedHeaderSize = 6
	checksumSize       = 2
	// longOrLonger is the highest length that the basic header can give.
	longOrLonger = 63
)

var (
	mtp2Layer    = field.Protocol("mtp2", "MTP2")
	pseudoHeader = field.Layout{
		field.At(0, 1, field.Uint("mtp2.sent", "Sent by the capturing node", field.Structural).Named(field.YesNo)),
		field.At(1, 1, field.Uint("mtp2.annex_a", "Annex A numbering", field.Structural).
			Named(field.Names{annexUnused: "no", annexUsed: "yes", annexUnknown: "not known"})),
		field.At(2, 2, field.Uint("frame.link_nr", "Link", field.Structural)),
	}
	backwardSequence = field.Uint("mtp2.bsn", "Backward sequence number", field.Structural).Sized(1, 2)
	forwardSequence  = field.Uint("mtp2.fsn", "Forward sequence number", field.Structural).Sized(1, 2)
	lengthIndicator  = field.Uint("mtp2.li", "Length indicator", field.Structural).Sized(1, 2).
				Headline(field.RankTransport).Named(field.Names{0: "fill-in unit", 1: "link status", 2: "link status"})
)

var unitRepeated = decode.NewDecision("the MTP2 signal unit was seen before")

// mtp2WithHeader reads a signal unit after a pseudo-header that gives its direction and link.
func (d *Decoder) mtp2WithHeader(cx *decode.Context, b []byte) {
	const size = 4
	cx.Layer(mtp2Layer, b)
	if cx.Lay(b, pseudoHeader); cx.Need(b, size, "pseudo-header", "LINKTYPE_MTP2_WITH_PHDR") {
		d.signalUnit(cx, uint64(b[0])<<16|uint64(big.Uint16(b[2:])), b[1], b[size:])
	}
}

func (d *Decoder) mtp2(cx *decode.Context, b []byte) {
	cx.Layer(mtp2Layer, b)
	d.signalUnit(cx, 0, annexUnknown, b)
}

const longestUnitRetry = 2 * time.Second // Q.703 12.3: T7

// signalUnit reads what follows the flag. link tells apart the links and directions that share an interface of the capture.
func (d *Decoder) signalUnit(cx *decode.Context, link uint64, annex byte, b []byte) {
	const shortestMessage = 3
	extended := annex == annexUsed || annex != annexUnused && isExtended(b, cx.Missing)
	width, sequenceMask, lengthMask := 1, 0x7f, 0x3f
	if extended {
		width, sequenceMask, lengthMask = 2, 0xfff, 0x1ff
	}
	if !cx.Need(b, 3*width, "MTP2 header", "Q.703 2.2") {
		return
	}
	read := func(def *field.Def, index, mask int) int {
		octets := b[index*width:][:width]
		value := (int(octets[width-1])<<8 | int(octets[0])) & mask
		cx.Number(def, octets, int64(value))
		return value
	}
	read(backwardSequence, 0, sequenceMask)
	sequence, length, rest := read(forwardSequence, 1, sequenceMask), read(lengthIndicator, 2, lengthMask), b[3*width:]
	if length < shortestMessage {
		cx.AddAny(field.Data, rest)
		return
	}
	if (extended || length < longOrLonger) && length <= len(rest) {
		rest, cx.Missing = rest[:length], 0 // without a checksum
	}
	link = digest.Mix(1, uint64(cx.Probe)<<33|uint64(cx.Interface)<<17|link)
	repeated := false
	if cx.Tracking() {
		// The checksum of a long unit may be there, and differs when the unit is sent again with another BSN.
		sum := digest.Bytes(uint32(link>>32)^uint32(sequence), rest[:max(len(rest)-checksumSize, min(len(rest), longOrLonger-1))])
		repeated = d.units.Observe(cx, uint64(sum), sum, longestUnitRetry) != 0
	}
	if cx.Repeated(unitRepeated, rest, repeated) {
		cx.AddAny(field.Data, rest)
		return
	}
	d.mtp3Over(cx, link, rest)
}

// isExtended tells the header of annex A from the basic one by the length that fits.
func isExtended(b []byte, missing int) bool {
	fits := func(headerSize, length int) bool {
		spare := len(b) + missing - headerSize - length
		return spare == 0 || spare == checksumSize
	}
	if len(b) < extendedHeaderSize || !fits(extendedHeaderSize, int(binary.LittleEndian.Uint16(b[4:]))) {
		return false
	}
	if length := int(b[2] & 0x3f); length < longOrLonger && !fits(basicHeaderSize, length) {
		return true
	}
	_, basic := bestLabel(b[basicHeaderSize:])
	_, extended := bestLabel(b[extendedHeaderSize:])
	return extended > basic
}

// detectMTP2 is certain of a signal unit that holds a whole SCCP message.
func detectMTP2(b []byte) decode.Evidence {
	size := basicHeaderSize
	if isExtended(b, 0) {
		size = extendedHeaderSize
	}
	return detectMTP3(b[min(size, len(b)):])
}
