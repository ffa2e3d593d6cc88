package ss7

import (
	"encoding/binary"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
)

const serviceSCCP = 3

// variant is a national form of SS7. They differ in the size of point codes.
type variant uint8

const (
	itu variant = iota
	// ansi also stands for the Chinese variant, which has the same label.
	ansi
	japan
)

var (
	// labelSizes counts the service information octet too.
	labelSizes = [...]int{itu: 5, ansi: 8, japan: 6}
	// standards gives the variant that a decode-as rule names.
	standards = map[string]variant{"itu": itu, "ansi": ansi, "china": ansi, "japan": japan}
)

// label is the routing label below SCCP. SCCPlite and SUA have none.
type label struct {
	origin, destination uint32
	present             bool
	variant             variant
	// link is a hash of the MTP2 link and its direction, or 0 over anything else.
	link uint64
}

// setCodes makes it the label of a carrier that gives point codes as plain numbers. Only their size shows the variant.
func (l *label) setCodes(origin, destination uint32) {
	l.origin, l.destination, l.present, l.variant, l.link = origin, destination, true, itu, 0
	if origin|destination > 0xffff {
		l.variant = ansi
	} else if origin|destination > 0x3fff {
		l.variant = japan
	}
}

var (
	services = field.Names{0: "network management", 1: "testing", 2: "special testing", serviceSCCP: "SCCP", 4: "TUP", 5: "ISUP", 13: "BICC"}

	mtp3Layer  = field.Protocol("mtp3", "MTP3")
	mtp3Header = field.Layout{
		field.At(0, 1, field.Uint("mtp3.network_indicator", "Network indicator", field.Public).Bits(0xc0).Hex(2)),
		field.At(0, 1, field.Uint("mtp3.service_indicator", "Service", field.Structural).Bits(0x0f).Hex(2).Named(services).Headline(field.RankAdaptation)),
	}
	destinationCode = field.Uint("mtp3.dpc", "Destination point code", field.Structural).Sized(2, 3).Also("mtp3.pc")
	originCode      = field.Uint("mtp3.opc", "Originating point code", field.Structural).Sized(2, 3).Also("mtp3.pc")
	linkSelection   = field.Uint("mtp3.sls", "Link selection", field.Public)
	otherUser       = field.Protocol("mtp3.other_user", "SS7 other than SCCP")
)

func littleEndian24(b []byte) uint32 { return uint32(b[0]) | uint32(b[1])<<8 | uint32(b[2])<<16 }

// bestLabel gives the variant after whose label b is most like a message of SCCP. Nothing in a label itself tells them apart.
func bestLabel(b []byte) (best variant, shape sccpShape) {
	if len(b) == 0 || b[0]&0xf != serviceSCCP {
		return itu, notSCCP
	}
	for v, size := range labelSizes {
		found := shapeOf(b[min(size, len(b)):])
		if found > startsAsSCCP && b[size] == dataForm2 {
			// GSM never uses DT2, but a DT1 after a Japanese label whose link selection is 7 looks just like one.
			found = startsAsSCCP
		}
		if found > shape {
			best, shape = variant(v), found
		}
		if shape == exactSCCP {
			break
		}
	}
	return best, shape
}

func detectMTP3(b []byte) decode.Evidence {
	if v, shape := bestLabel(b); shape >= paddedSCCP {
		return detectSCCP(b[labelSizes[v]:])
	}
	return decode.Impossible
}

// mtp3 reads a message from its service information octet on.
func (d *Decoder) mtp3(cx *decode.Context, b []byte) { d.mtp3Over(cx, 0, b) }

func (d *Decoder) mtp3Over(cx *decode.Context, link uint64, b []byte) {
	l := &d.label
	l.present, l.link = true, link
	if standard := cx.Protocols.Standard(); standard != "" {
		l.variant = standards[standard]
	} else {
		l.variant, _ = bestLabel(b)
	}
	size := labelSizes[l.variant]
	cx.Layer(mtp3Layer, b)
	if cx.Lay(b, mtp3Header); !cx.Need(b, size, "routing label", "Q.704 2.2") {
		return
	}
	var destination, origin []byte
	selection := b[size-1]
	switch l.variant {
	case itu:
		word := binary.LittleEndian.Uint32(b[1:])
		destination, origin, selection = b[1:3], b[2:5], selection>>4
		l.destination, l.origin = word&0x3fff, word>>14&0x3fff
	case ansi: // T1.111.4 2.2
		destination, origin = b[1:4], b[4:7]
		l.destination, l.origin = littleEndian24(destination), littleEndian24(origin)
	case japan: // JT-Q704 2.2
		destination, origin, selection = b[1:3], b[3:5], selection&0xf
		l.destination, l.origin = uint32(binary.LittleEndian.Uint16(destination)), uint32(binary.LittleEndian.Uint16(origin))
	}
	cx.Number(destinationCode, destination, int64(l.destination))
	cx.Number(originCode, origin, int64(l.origin))
	cx.Number(linkSelection, b[size-1:size], int64(selection))
	d.user(cx, b[0]&0xf, b[size:])
}

// user reads what follows the routing label in d.label.
func (d *Decoder) user(cx *decode.Context, service byte, b []byte) {
	if service != serviceSCCP {
		cx.Layer(otherUser, b)
		cx.AddAny(field.Data, b)
		return
	}
	d.decodeSCCP(cx, b)
}

// nodes hashes the sender and the receiver: by point code, which an STP leaves as it is, or else by socket.
func (d *Decoder) nodes(cx *decode.Context) (from, to uint64) {
	if !d.label.present {
		return cx.Ends()
	}
	probe := uint64(cx.Probe) << 32
	return probe | uint64(d.label.origin), probe | uint64(d.label.destination)
}

// hop tells the sightings of one message apart.
func (d *Decoder) hop(cx *decode.Context) uint64 {
	return digest.Mix(cx.Hop()^d.label.link, uint64(d.label.origin)<<32|uint64(d.label.destination))
}
