// Package radio decodes GSMTAP: LAPDm from the air interface, and the bare
// layer 3 and UMTS RRC of phone logs.
package radio

import (
	"encoding/binary"
	"fmt"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
)

const (
	headerSize = 16

	typeUm      = 1
	typeLayer3  = 2
	typeUMTSRRC = 12

	uplinkFlag = 0x4000
	arfcnMask  = 0x3fff
	acchFlag   = 0x80
)

var (
	payloadTypes = field.Names{
		1: "Um", 2: "layer 3", 3: "Um burst", 4: "SIM", 5: "TETRA", 6: "TETRA burst", 7: "WiMAX burst", 8: "GPRS LLC",
		9: "GPRS SNDCP", 10: "GMR-1", 11: "UMTS RLC/MAC", 12: "UMTS RRC", 13: "LTE RRC", 14: "LTE MAC", 15: "LTE MAC framed",
		16: "Osmocom log", 17: "Qualcomm DIAG", 18: "LTE NAS", 19: "E1/T1", 20: "GSM RLP",
	}
	channelTypes = withSACCH(field.Names{
		0: "unknown", 1: "BCCH", 2: "CCCH", 3: "RACH", 4: "AGCH", 5: "PCH", 6: "SDCCH", 7: "SDCCH/4", 8: "SDCCH/8",
		9: "FACCH/F", 10: "FACCH/H", 11: "PACCH", 12: "CBCH", 13: "PDTCH", 14: "PTCCH", 15: "CBCH", 16: "voice/F", 17: "voice/H",
	})

	layer        = field.Protocol("gsmtap", "GSMTAP")
	versionField = field.Uint("gsmtap.version", "Version", field.Structural)
	header       = field.Layout{
		field.At(0, 1, versionField),
		field.At(2, 1, field.Uint("gsmtap.type", "Payload type", field.Structural).Named(payloadTypes).Headline(field.RankTransport)),
		field.At(3, 1, field.Uint("gsmtap.ts", "Timeslot", field.Public)),
		field.At(4, 2, field.Uint("gsmtap.arfcn", "ARFCN", field.Public).Bits(arfcnMask)),
		field.At(4, 2, field.Uint("gsmtap.uplink", "Uplink", field.Public).Bits(uplinkFlag).Named(field.YesNo)),
		field.At(4, 2, field.Uint("gsmtap.pcs_band", "PCS band", field.Public).Bits(0x8000).Named(field.YesNo)),
		field.At(8, 4, field.Uint("gsmtap.frame_nr", "GSM frame number", field.Public)),
		field.At(13, 1, field.Uint("gsmtap.antenna", "Antenna", field.Public)),
		field.At(14, 1, field.Uint("gsmtap.sub_slot", "Subslot", field.Public)),
	}
	headerLength = field.Uint("gsmtap.hdr_len", "Header length", field.Structural)
	signalLevel  = field.Uint("gsmtap.signal_dbm", "Signal level, dBm", field.Public)
	signalNoise  = field.Uint("gsmtap.snr_db", "Signal to noise, dB", field.Public)
	channelType  = field.Uint("gsmtap.chan_type", "Channel type", field.Structural).Named(channelTypes).Headline(field.RankTransport)

	otherVersion = field.Protocol("gsmtap.other_version", "GSMTAP of another version")
	otherTypes   = declareOtherTypes()
)

func withSACCH(names field.Names) field.Names {
	for code, name := range map[int64]string{6: "SACCH", 7: "SACCH/4", 8: "SACCH/8", 9: "SACCH/F", 10: "SACCH/H"} {
		names[code|acchFlag] = name
	}
	return names
}

// declareOtherTypes gives each payload a layer, so that a capture without SS can say what it holds.
func declareOtherTypes() []*field.Def {
	layers := []*field.Def{field.Protocol("gsmtap.payload", "GSMTAP of an unknown type")}
	for code := int64(1); payloadTypes[code] != ""; code++ {
		layers = append(layers, field.Protocol("gsmtap.payload", fmt.Sprintf("GSMTAP %s", payloadTypes[code])))
	}
	return layers
}

// isGSMTAP recognizes a datagram on any port by its header.
func isGSMTAP(b []byte) bool {
	if len(b) <= headerSize || b[0] != 2 || b[1] != headerSize/4 || payloadTypes[int64(b[2])] == "" || b[3] > 7 {
		return false
	}
	return b[2] != typeUm || channelTypes[int64(b[12])] != "" && b[14] < 32
}

// Decoder holds the channels and phones of a first pass.
type Decoder struct {
	l3       l3.Decoder
	channels container.Table[uint64, *channel]
	// slots holds the channels in use on each timeslot and subchannel, whatever their ARFCN.
	slots     container.Table[uint64, *[]*channel]
	transfers l3.Transfers
	phones    container.Table[uint64, *phone]
}

// Register adds GSMTAP, and layer 3 that names no interface.
func Register(r *decode.Registry) {
	d := new(Decoder)
	r.Remember(d.topics)
	r.Add(decode.Protocol{
		Name: "gsmtap", Over: decode.OverUDP, Ports: model.Um.UDPPorts, Recognize: isGSMTAP, PasteOrder: 20, Decode: d.datagram,
		Dissectors: []string{"gsmtap"}, Detect: decode.CertainIf(isGSMTAP),
	})
	r.Add(decode.Protocol{Name: "l3", Over: decode.Bare, Dissectors: []string{"gsm_a_dtap"}, Detect: detectLayer3, Decode: d.bareLayer3})
}

func (d *Decoder) datagram(cx *decode.Context, b []byte) {
	if len(b) == 0 {
		return
	}
	cx.NextUnit()
	if b[0] != 2 {
		cx.Layer(otherVersion, b)
		cx.Add(versionField, b[:1])
		cx.AddAny(field.Data, b[1:])
		return
	}
	size := headerSize
	if len(b) > 1 {
		size = max(size, 4*int(b[1]))
	}
	cx.Layer(layer, b[:min(size, len(b))])
	cx.Lay(b, header)
	if !cx.Need(b, size, "GSMTAP header", "GSMTAP") {
		return
	}
	if cx.On() {
		cx.Number(headerLength, b[1:2], 4*int64(b[1]))
		cx.Number(signalLevel, b[6:7], int64(int8(b[6])))
		cx.Number(signalNoise, b[7:8], int64(int8(b[7])))
	}
	side := model.Downlink
	if binary.BigEndian.Uint16(b[4:])&uplinkFlag != 0 {
		side = model.Uplink
	}
	if b[2] != typeUMTSRRC {
		cx.ExportAs(b)
	}
	switch payload := b[size:]; b[2] {
	case typeUm:
		cx.Add(channelType, b[12:13])
		d.um(cx, b[:size], side, payload)
	case typeLayer3:
		// SCAT leaves the uplink bit unset, so only a set bit is evidence.
		if side == model.Downlink {
			side = model.UnknownSide
		}
		d.phoneLog(cx, typeLayer3, side, payload)
	case typeUMTSRRC:
		d.rrc(cx, b[:size], payload)
	default:
		if other := cx.Protocols.ByNumber(decode.OverGSMTAP, uint32(b[2])); other != nil {
			other.Decode(cx, payload)
		} else {
			undecoded(cx, b[2], payload)
		}
	}
}

func undecoded(cx *decode.Context, payloadType byte, payload []byte) {
	if int(payloadType) >= len(otherTypes) {
		payloadType = 0
	}
	cx.Layer(otherTypes[payloadType], payload)
	cx.AddAny(field.Data, payload)
}

// source tells senders apart that may use the same channel numbers. Osmocom's
// virtual radio sends each direction from another host to another group.
func source(cx *decode.Context) uint64 {
	if cx.To.IsMulticast() {
		return uint64(cx.Probe)
	}
	return uint64(cx.Probe) + cx.From.Host + cx.To.Host
}
