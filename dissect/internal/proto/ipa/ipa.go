// Package ipa decodes the IPA multiplex and what it carries: RSL on the Abis
// interface, GSUP, and SCCPlite. It also reads RSL from LAPD, as E1 lines carry it.
package ipa

import (
	"encoding/binary"
	"slices"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
	"starhash/dissect/internal/reassembly"
	"starhash/internal/capture/capfile"
)

const (
	headerSize = 3

	lastRSLStream = 0x20
	streamOsmocom = 0xee
	streamMGCP    = 0xfc
	streamSCCP    = 0xfd
	streamControl = 0xfe
	streamOML     = 0xff

	extensionGSUP = 0x05
)

var big = binary.BigEndian

var (
	layer  = field.Protocol("gsm_ipa", "IPA")
	header = field.Layout{
		field.At(0, 2, field.Uint("gsm_ipa.data_len", "Length", field.Structural)),
		field.At(2, 1, field.Uint("gsm_ipa.protocol", "Stream", field.Structural).Hex(2).Headline(field.RankAdaptation).Named(field.Names{
			0: "RSL", streamOsmocom: "Osmocom", streamMGCP: "MGCP", streamSCCP: "SCCP", streamControl: "IPA control", streamOML: "OML",
		})),
	}
	extension = field.Uint("gsm_ipa.osmo.protocol", "Osmocom protocol", field.Structural).Hex(2).Headline(field.RankAdaptation).
			Named(field.Names{0: "CTRL", 1: "MGCP", 2: "LAC", 3: "SMSC", 4: "ORC", extensionGSUP: "GSUP", 6: "OAP", 7: "RSPRO"})
	controlType = field.Uint("ipaccess.msg_type", "Message type", field.Public).Hex(2).Headline(field.RankAdaptation).
			Named(field.Names{0: "PING", 1: "PONG", 4: "identity request", 5: "identity response", 6: "identity acknowledge"})
)

// Decoder holds the channels and sessions of a first pass.
type Decoder struct {
	l3        l3.Decoder
	lines     lines
	transfers l3.Transfers
	frames    decode.History

	message  model.Message
	sessions container.Table[uint64, *session]
	ended    container.DelayQueue[*session]
	// directions holds the directions of GSUP links that were seen to carry anything.
	directions container.Table[uint64, bool]
}

// Register adds IPA, LAPD, and GSUP and RSL without either.
func Register(r *decode.Registry) {
	d := new(Decoder)
	r.Remember(func() []memory.Topic {
		return []memory.Topic{d.frames.Topic("lapd frame", longestRetry), memory.OfSet("gsup direction", &d.directions)}
	})
	r.Add(decode.Protocol{
		Name: "ipa", Label: "IPA", Over: decode.OverTCP, Ports: slices.Concat(model.Abis.TCPPorts, model.A.TCPPorts, model.GSUP.TCPPorts),
		Recognize: func(b []byte) bool { return framer{}.Fit(b) == reassembly.Exact },
		Framer:    framer{}, Decode: d.multiplex, Unfinished: unfinished,
		Dissectors: []string{"gsm_ipa", "gsm_ipa_tcp"},
	})
	r.Add(decode.Protocol{Name: "gsup", PasteOrder: 90, Resembles: resemblesGSUP, Decode: d.gsup})
	r.Add(decode.Protocol{
		Name: "gsup", Over: decode.Bare, Dissectors: []string{"gsup"}, Detect: decode.CertainIf(isGSUP),
		Decode: func(cx *decode.Context, b []byte) {
			cx.ExportAs(b)
			d.gsup(cx, b)
		},
	})
	r.Add(decode.Protocol{Name: "lapd", Over: decode.OverLink, Numbers: []uint32{uint32(capfile.LinkLAPD)}, Dissectors: []string{"lapd"}, Decode: d.bareLAPD})
	r.Add(decode.Protocol{Name: "linux_lapd", Over: decode.OverLink, Numbers: []uint32{uint32(capfile.LinkLinuxLAPD)}, Decode: d.linuxLAPD})
	r.Add(decode.Protocol{
		Name: "rsl", Over: decode.Bare, Dissectors: []string{"gsm_abis_rsl"}, Detect: decode.CertainIf(carriesLayer3),
		Decode: func(cx *decode.Context, b []byte) {
			cx.ExportAs(b)
			d.rsl(cx, 0, b)
		},
	})
}

func unfinished(cx *decode.Context, b []byte) {
	cx.Layer(layer, b)
	cx.Add(decode.Fragment, b)
}

// multiplex reads one whole message.
func (d *Decoder) multiplex(cx *decode.Context, b []byte) {
	cx.BeginPDU(b)
	cx.Layer(layer, b)
	if cx.Lay(b, header); !cx.Need(b, headerSize, "IPA header", "IPA") {
		return
	}
	switch stream, payload := b[2], b[headerSize:]; {
	case len(payload) == 0:
	case stream <= lastRSLStream:
		d.rsl(cx, stream, payload)
	case stream == streamSCCP:
		cx.Protocols.Named(decode.NoCarrier, "sccp").Decode(cx, payload)
	case stream == streamOsmocom:
		if cx.Add(extension, payload[:1]); payload[0] == extensionGSUP {
			d.gsup(cx, payload[1:])
		} else {
			cx.AddAny(field.Data, payload[1:])
		}
	case stream == streamControl:
		cx.Add(controlType, payload[:1])
		cx.AddAny(field.Data, payload[1:])
	default:
		cx.Add(field.Data, payload)
	}
}
