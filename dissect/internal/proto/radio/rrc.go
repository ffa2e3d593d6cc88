package radio

import (
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// GSMTAP's subtypes for the dedicated control channel, and the alternatives of
// its messages (TS 25.331 11.1) that matter here.
const (
	downlinkDCCH = 0
	uplinkDCCH   = 1

	directTransfer       = 5 // downlinkDirectTransfer and initialDirectTransfer
	uplinkDirectTransfer = 27
	connectionRelease    = 15
)

var (
	rrcLayer   = field.Protocol("rrc", "UMTS RRC")
	rrcChannel = field.Uint("gsmtap.rrc_sub_type", "RRC channel", field.Public).Headline(field.RankAdaptation).Named(field.Names{
		0: "DL-DCCH", 1: "UL-DCCH", 2: "DL-CCCH", 3: "UL-CCCH", 4: "PCCH", 5: "DL-SHCCH", 6: "UL-SHCCH", 7: "BCCH-FACH", 8: "BCCH-BCH",
	})
	rrcMessage = [2]*field.Def{
		downlinkDCCH: field.Uint("rrc.message", "Message", field.Public).Headline(field.RankLink).
			Named(field.Names{directTransfer: "downlinkDirectTransfer", connectionRelease: "rrcConnectionRelease"}),
		uplinkDCCH: field.Uint("rrc.message", "Message", field.Public).Headline(field.RankLink).
			Named(field.Names{directTransfer: "initialDirectTransfer", uplinkDirectTransfer: "uplinkDirectTransfer"}),
	}
	rrcDomain = field.Uint("rrc.cn_DomainIdentity", "Core network domain", field.Public).Named(field.Names{0: "cs-domain", 1: "ps-domain"})
)

// bitReader reads unaligned PER. Past the end it gives zeros and is overrun.
type bitReader struct {
	octets []byte
	at     int
}

func (r *bitReader) read(count int) (n int) {
	for range count {
		n <<= 1
		if r.at/8 < len(r.octets) {
			n |= int(r.octets[r.at/8] >> (7 - r.at%8) & 1)
		}
		r.at++
	}
	return n
}

func (r *bitReader) overrun() bool { return r.at > 8*len(r.octets) }

// last gives the octet of the last bit read.
func (r *bitReader) last() []byte {
	end := min((r.at+7)/8, len(r.octets))
	return r.octets[max(end-1, 0):end]
}

func (d *Decoder) rrc(cx *decode.Context, header, b []byte) {
	subtype := header[12]
	cx.Add(rrcChannel, header[12:13])
	cx.Layer(rrcLayer, b)
	if subtype > uplinkDCCH || len(b) == 0 {
		cx.AddAny(field.Data, b)
		return
	}
	r := bitReader{octets: b}
	if r.read(1) == 1 {
		r.at += 32 + 4 // integrityCheckInfo
	}
	kind := r.read(5)
	cx.Number(rrcMessage[subtype], r.last(), int64(kind))
	side, selectorBits := model.Uplink, 0
	switch {
	case subtype == downlinkDCCH && kind == directTransfer && r.read(1) == 0:
		side = model.Downlink
		r.at += 1 + 2 // one optional member, rrc-TransactionIdentifier
	case subtype == uplinkDCCH && kind == directTransfer:
		r.at += 2
		selectorBits = 16 // intraDomainNasNodeSelector
	case subtype == uplinkDCCH && kind == uplinkDirectTransfer:
		r.at += 2
	default:
		cx.Add(field.Data, b)
		if subtype == downlinkDCCH && kind == connectionRelease && cx.Tracking() {
			cx.Release(d.phone(cx).conn, true)
		}
		return
	}
	domain := r.read(1)
	cx.Number(rrcDomain, r.last(), int64(domain))
	r.at += selectorBits
	message := make([]byte, r.read(12)+1)
	for i := range message {
		message[i] = byte(r.read(8))
	}
	if r.overrun() {
		cx.Malformed("TS 25.331 10.3.1.8", b, "Expected a NAS message of %d bytes, but the frame ends first.", len(message))
		return
	}
	if cx.OnPDU != nil {
		// Alone, the message travels bare: its bits could not be masked in place.
		bare := slices.Concat(header, message)
		bare[2], bare[4], bare[12] = typeLayer3, [...]byte{model.Uplink: uplinkFlag >> 8, model.Downlink: 0}[side], 0
		cx.ExportAs(bare)
	}
	d.phoneLog(cx, typeUMTSRRC, side, cx.AddSource("Realigned NAS message", message))
}
