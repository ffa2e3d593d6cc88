package ipa

import (
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
)

// The service access points of TS 48.056 3.3.3.
const (
	sapiRSL        = 0
	sapiOML        = 62
	sapiManagement = 63
)

// The control field of Q.921 3.6, without the poll bit.
const (
	controlUI = 0x03
	pollBit   = 0x10
)

var (
	linuxLAPDLayer = field.Protocol("lapd.linux", "Linux LAPD capture")
	lapdLayer      = field.Protocol("lapd", "LAPD")
	lapdHeader     = field.Layout{
		field.At(0, 1, field.Uint("lapd.sapi", "SAPI", field.Structural).Bits(0xfc).
			Named(field.Names{sapiRSL: "signalling", sapiOML: "operation and maintenance", sapiManagement: "layer 2 management"})),
		field.At(0, 1, field.Uint("lapd.cr", "Command or response bit", field.Structural).Bits(0x02)),
		field.At(1, 1, field.Uint("lapd.tei", "Terminal", field.Structural).Bits(0xfe)),
		field.At(2, 1, field.Uint("lapd.control_field", "Control", field.Structural).Hex(2).Headline(field.RankAdaptation).Described(describeControl)),
	}
	sendSequence    = field.Uint("lapd.control.n_s", "N(S)", field.Structural).Bits(0xfe)
	receiveSequence = field.Uint("lapd.control.n_r", "N(R)", field.Structural).Bits(0xfe)

	omlLayer  = field.Protocol("gsm_abis_oml", "Abis OML")
	isdnLayer = field.Protocol("q931", "ISDN call control")
)

var frameRepeated = decode.NewDecision("the LAPD frame was seen before")

func describeControl(item *field.Item) string {
	switch control := item.Number; {
	case control&1 == 0:
		return "I frame"
	case control&2 == 0:
		return [...]string{"RR", "RNR", "REJ", "S"}[control>>2&3]
	default:
		return field.Names{controlUI: "UI", 0x6f: "SABME", 0x0f: "DM", 0x43: "DISC", 0x63: "UA", 0x87: "FRMR", 0xaf: "XID"}.Of(control &^ pollBit)
	}
}

// linuxLAPD skips the pseudo-header. Tools disagree on how it gives the direction, and RSL shows that anyway.
func (d *Decoder) linuxLAPD(cx *decode.Context, b []byte) {
	const size = 16
	cx.BeginPDU(b)
	if cx.Layer(linuxLAPDLayer, b[:min(size, len(b))]); cx.Need(b, size, "pseudo-header", "LINKTYPE_LINUX_LAPD") {
		cx.Add(field.Structure, b[:2])      // sent or received
		cx.Add(field.Structure, b[6:7])     // whether the host is the network's side
		cx.Add(field.Structure, b[14:size]) // the protocol
		d.lapd(cx, b[size:])
	}
}

func (d *Decoder) bareLAPD(cx *decode.Context, b []byte) {
	cx.BeginPDU(b)
	d.lapd(cx, b)
}

// lapd reads a frame of Q.921. Abis never splits a message over frames (TS 48.056 5.8.5).
func (d *Decoder) lapd(cx *decode.Context, b []byte) {
	size := 3
	if len(b) >= size && b[2]&3 != 3 {
		size = 4 // numbered frames have a second control octet
	}
	cx.Layer(lapdLayer, b[:min(size, len(b))])
	if cx.Lay(b, lapdHeader); !cx.Need(b, size, "LAPD header", "Q.921 2") {
		return
	}
	sapi, terminal, control, info := b[0]>>2, b[1]>>1, b[2], b[size:]
	numbered := control&1 == 0
	if numbered {
		cx.Add(sendSequence, b[2:3])
	}
	if size == 4 {
		cx.Add(receiveSequence, b[3:4])
	}
	switch {
	case len(info) == 0:
	case !numbered && control&^pollBit != controlUI:
		cx.Add(field.Data, info)
	case numbered && cx.Repeated(frameRepeated, info, cx.Tracking() && d.sentAgain(cx, b[:3], info)):
		cx.Add(field.Data, info)
	case sapi == sapiRSL && isISDN(info):
		opaque(cx, isdnLayer, info)
	case sapi == sapiRSL:
		d.rsl(cx, terminal, info)
	case sapi == sapiOML:
		opaque(cx, omlLayer, info)
	default:
		cx.Add(field.Data, info)
	}
}

const longestRetry = 2 * time.Second

// sentAgain tells whether an I frame was just seen with the same address and N(S).
func (d *Decoder) sentAgain(cx *decode.Context, header, info []byte) bool {
	sum := digest.Bytes(digest.Bytes(cx.Probe^uint32(cx.Interface), header), info)
	return d.frames.Observe(cx, uint64(sum), sum, longestRetry) != 0
}

// isISDN tells Q.931 from RSL. Both may begin with 8, but the length of a call reference is no type of RSL's there.
func isISDN(b []byte) bool { return len(b) > 1 && b[0] == 0x08 && b[1] <= 2 }

func opaque(cx *decode.Context, layer *field.Def, b []byte) {
	cx.Layer(layer, b)
	cx.Add(field.Data, b)
}
