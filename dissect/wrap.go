package dissect

import (
	"io"
	"net/netip"
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/proto/link"
	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
)

// wrap writes each PDU in a fresh packet, numbering each stream and association anew.
// A PDU that the snap length cut short gets a packet that is cut at the same place.
func wrap(w io.Writer, pdus []isolatedPDU) error {
	const longestPayload = 65000
	out, err := capfile.NewWriter(w)
	sent := map[packet.Route]uint32{}
	for i := 0; i < len(pdus) && err == nil; i++ {
		pdu := &pdus[i]
		pdu.Data = pdu.Data[:min(len(pdu.Data), longestPayload)]
		payload := slices.Concat(pdu.Data, make([]byte, min(pdu.missing, longestPayload-len(pdu.Data))))
		p, padding := pdu.packet, 0
		switch protocol := pdu.Protocol; {
		case pdu.Closing != decode.StaysOpen:
			p.Link, p.Interface = capfile.LinkRaw, 0
			p.Data = pdu.route.AppendClosing(nil, 1+sent[pdu.route], 1+sent[pdu.route.Reverse()], pdu.Closing == decode.Reset)
		case protocol.Over == decode.OverLink && slices.Contains(protocol.Numbers, uint32(p.Link)):
			p.Data = payload
		case protocol.Dissectors != nil && (p.Link == capfile.LinkExportedPDU || !pdu.route.From.IsValid() || protocol.Over == decode.Bare):
			p.Link, p.Data = capfile.LinkExportedPDU, append(link.AppendExported(nil, protocol, pdu.route, pdu.tags), payload...)
		default:
			p.Link, p.Interface = capfile.LinkRaw, 0
			if p.Data = overIP(protocol, pdu.route, sent, payload); protocol.Over == decode.OverSCTP {
				padding = -len(payload) & 3
			}
		}
		if pdu.gapFollows {
			// On TCP, a skipped byte between whole messages costs nothing either.
			sent[pdu.route]++
			sent[pdu.route.Reverse()]++
		}
		if pdu.at = len(p.Data) - padding - len(payload); pdu.missing > 0 {
			p.Data, p.Length = p.Data[:pdu.at+len(pdu.Data)], len(p.Data)
		}
		err = out.Write(&p, pdu.comments...)
	}
	return err
}

// overIP puts a payload into a packet of its protocol's carrier. sent counts the bytes or chunks that each route has carried.
func overIP(protocol *decode.Protocol, route packet.Route, sent map[packet.Route]uint32, payload []byte) []byte {
	before := sent[route]
	switch protocol.Over {
	case decode.OverTCP:
		sent[route] += uint32(len(payload))
		return route.AppendTCP(nil, 1+before, 1+sent[route.Reverse()], payload)
	case decode.OverSCTP:
		sent[route]++
		tag := digest.Bytes(0, append(route.From.Addr().AsSlice(), route.To.Addr().AsSlice()...)) | 1
		chunk := packet.Chunk{TSN: before, Sequence: uint16(before), Payload: payload}
		if len(protocol.Numbers) > 0 {
			chunk.PPID = protocol.Numbers[0]
		}
		return route.AppendSCTP(nil, tag, chunk)
	}
	// On its usual port, any tool decodes it without being told.
	if ports := protocol.Ports; len(ports) > 0 && !slices.Contains(ports, route.To.Port()) && !slices.Contains(ports, route.From.Port()) {
		route.To = netip.AddrPortFrom(route.To.Addr(), ports[0])
	}
	return route.AppendUDP(nil, payload)
}
