package radio

import (
	"encoding/binary"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
)

// The control field of TS 44.006 3.8.1, without the poll bit.
const (
	controlUI   = 0x03
	controlSABM = 0x2f
	controlDISC = 0x43
	controlUA   = 0x63
	pollBit     = 0x10

	lapdmHeader = 3
	sacchHeader = 2
)

var (
	lapdmLayer = field.Protocol("lapdm", "LAPDm")
	lapdmLead  = field.Layout{
		field.At(0, 1, field.Uint("lapdm.sapi", "SAPI", field.Structural).Bits(0x1c).Named(field.Names{0: "signalling", 3: "short messages"})),
		field.At(0, 1, field.Uint("lapdm.cr", "Command or response bit", field.Structural).Bits(0x02)),
		field.At(1, 1, field.Uint("lapdm.control_field", "Control", field.Structural).Hex(2).Headline(field.RankLink).Described(describeControl)),
		field.At(2, 1, field.Uint("lapdm.length", "Length", field.Structural).Bits(0xfc)),
		field.At(2, 1, field.Uint("lapdm.m", "More segments", field.Structural).Bits(0x02).Named(field.YesNo)),
	}
	receiveSequence = field.Uint("lapdm.control.n_r", "N(R)", field.Structural).Bits(0xe0)
	sendSequence    = field.Uint("lapdm.control.n_s", "N(S)", field.Structural).Bits(0x0e)
	sacchLayer1     = field.Bytes("gsmtap.sacch_l1h", "SACCH power and timing advance", field.Hidden)

	ccchLayer   = field.Protocol("gsm_a.ccch", "GSM common control")
	ccchMessage = field.Uint("gsm_a.dtap.msg_rr_type", "Message type", field.Structural).Hex(2).Named(l3.RRMessages()).Headline(field.RankMessage)
)

var (
	frameRepeated  = decode.NewDecision("the LAPDm frame was seen before")
	frameIsSegment = decode.NewDecision("the LAPDm frame is a segment")
	messageJoined  = decode.NewDecision("the LAPDm frame completes a message")
)

func describeControl(item *field.Item) string {
	control := byte(item.Number)
	switch {
	case control&1 == 0:
		return "I frame " + string('0'+control>>1&7)
	case control&2 == 0:
		return [...]string{"RR", "RNR", "REJ", "S"}[control>>2&3] + " " + string('0'+control>>5)
	}
	return field.Names{controlUI: "UI", controlSABM: "SABM", 0x0f: "DM", controlDISC: "DISC", controlUA: "UA"}.Of(int64(control &^ pollBit))
}

// frame is a LAPDm frame on a dedicated channel.
type frame struct {
	key     channelKey
	side    model.Side
	number  uint32
	slow    bool
	sapi    byte
	control byte
	more    bool
	info    []byte
}

func (f *frame) numbered() bool { return f.control&1 == 0 }

// linkIndex tells apart the data links of a direction: SAPI 0 and 3, on the main channel and on the SACCH.
func (f *frame) linkIndex() byte {
	if f.slow {
		return 2 | f.sapi&1
	}
	return f.sapi & 1
}

func (d *Decoder) um(cx *decode.Context, header []byte, side model.Side, b []byte) {
	f := frame{side: side, number: binary.BigEndian.Uint32(header[8:]), slow: header[12]&acchFlag != 0}
	switch kind := header[12] &^ acchFlag; kind {
	case 1, 2, 4, 5:
		commonControl(cx, b[min(len(b), 1):]) // after the pseudo length
		return
	case 6, 7, 8, 10:
		f.key.Sub = header[14] & 7
	case 9:
	default:
		undecoded(cx, typeUm, b)
		return
	}
	f.key.Timeslot, f.key.arfcn = header[3]&7, binary.BigEndian.Uint16(header[4:])&arfcnMask
	if f.slow && len(b) >= sacchHeader {
		cx.Add(sacchLayer1, b[:sacchHeader])
		b = b[sacchHeader:]
	}
	if f.parse(cx, b) {
		d.link(cx, &f)
	}
}

func commonControl(cx *decode.Context, b []byte) {
	cx.Layer(ccchLayer, b)
	if len(b) > 1 && b[0] == 0x06 {
		cx.Add(ccchMessage, b[1:2])
		b = b[2:]
	}
	cx.AddAny(field.Data, b)
}

// parse reads the header and tells whether the frame can carry signalling.
func (f *frame) parse(cx *decode.Context, b []byte) bool {
	// Any other address is fill, cell broadcast, the short header of TS 44.006 2.1a, or still ciphered.
	if len(b) == 0 || b[0]&^0x02 != 0x01 && b[0]&^0x02 != 0x0d {
		undecoded(cx, typeUm, b)
		return false
	}
	cx.Layer(lapdmLayer, b)
	cx.Lay(b, lapdmLead)
	if !cx.Need(b, lapdmHeader, "LAPDm header", "TS 44.006 2.1") {
		return false
	}
	f.sapi, f.control, f.more = b[0]>>2&7, b[1], b[2]&2 != 0
	if f.control&3 != 3 {
		cx.Add(receiveSequence, b[1:2])
	}
	if f.numbered() {
		cx.Add(sendSequence, b[1:2])
	} else {
		f.control &^= pollBit
	}
	length, rest := int(b[2]>>2), b[lapdmHeader:]
	if length <= len(rest) {
		cx.Missing = 0 // at most the fill was cut off
	} else if cx.Missing > 0 {
		length = len(rest)
	} else {
		cx.Malformed("TS 44.006 3.6", b[2:], "Expected a length of at most %d, but it is %d.", len(rest), length)
		return false
	}
	switch {
	case f.numbered(), f.control == controlUI, f.control == controlSABM, f.control == controlUA:
		f.info = rest[:length]
	}
	cx.AddAny(field.Padding, rest[len(f.info):])
	return true
}

// link follows the data link and decodes the message that the frame holds or completes.
func (d *Decoder) link(cx *decode.Context, f *frame) {
	var got arrival
	if cx.Tracking() {
		got = d.track(cx, f)
	}
	if len(f.info) == 0 {
		return
	}
	message := f.info
	cx.Repeated(frameRepeated, f.info, got.repeated)
	if partial := cx.DecideFlag(frameIsSegment, got.partial); partial || f.more {
		cx.Add(decode.Fragment, f.info)
		if message = cx.Join(messageJoined, "LAPDm", got.joined); message == nil {
			return
		}
	}
	if f.slow && f.side == model.Downlink && f.control == controlUI && message[0] == 0x06 {
		commonControl(cx, message)
		return
	}
	d.l3.Decode(cx, message)
	if got.channel == nil {
		d.l3.Deliver(nil, f.side)
		return
	}
	d.deliver(cx, f, got.channel)
}
