package link

import (
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/reassembly"
)

const (
	sctpHeaderSize = 12
	dataHeaderSize = 16
	chunkData      = 0

	lastFragment  = 1
	firstFragment = 2
)

var (
	payloadNames = field.Names{
		0: "not given", 1: "IUA", 2: "M2UA", 3: "M3UA", 4: "SUA", 5: "M2PA", 18: "S1AP", 19: "RUA", 20: "HNBAP", 46: "Diameter", 60: "NGAP",
	}
	sctpLayer  = field.Protocol("sctp", "SCTP")
	sctpHeader = ports("sctp",
		field.At(4, 4, field.Uint("sctp.verification_tag", "Verification tag", field.Public).Hex(8)),
		field.At(8, 4, field.Uint("sctp.checksum", "Checksum, not verified", field.Public).Hex(8)))
	chunkTypes = field.Names{
		0: "DATA", 1: "INIT", 2: "INIT ACK", 3: "SACK", 4: "HEARTBEAT", 5: "HEARTBEAT ACK", 6: "ABORT", 7: "SHUTDOWN",
		8: "SHUTDOWN ACK", 9: "ERROR", 10: "COOKIE ECHO", 11: "COOKIE ACK", 14: "SHUTDOWN COMPLETE", 64: "I-DATA", 192: "FORWARD TSN",
	}
	chunkLayer = field.Group("sctp.chunk", "SCTP chunk").
			Described(func(item *field.Item) string { return chunkTypes.Of(int64(item.Raw[0])) })
	chunkHeader = field.Layout{
		field.At(0, 1, field.Uint("sctp.chunk_type", "Type", field.Public).Named(chunkTypes).Headline(field.RankTransport)),
		field.At(2, 2, field.Uint("sctp.chunk_length", "Length", field.Public)),
	}
	dataHeader = field.Layout{
		field.At(1, 1, field.Uint("sctp.data_b_bit", "First fragment", field.Public).Bits(firstFragment).Named(field.YesNo)),
		field.At(1, 1, field.Uint("sctp.data_e_bit", "Last fragment", field.Public).Bits(lastFragment).Named(field.YesNo)),
		field.At(4, 4, field.Uint("sctp.data_tsn_raw", "Transmission sequence number", field.Public)),
		field.At(8, 2, field.Uint("sctp.data_sid", "Stream", field.Public).Hex(4)),
		field.At(10, 2, field.Uint("sctp.data_ssn", "Stream sequence number", field.Public)),
		field.At(12, 4, field.Uint("sctp.data_payload_proto_id", "Payload protocol", field.Public).Named(payloadNames)),
	}
)

var (
	chunkRepeated = decode.NewDecision("the SCTP chunk was seen before")
	chunksJoined  = decode.NewDecision("the SCTP chunk completes a message")
)

var retransmission = field.Uint("sctp.retransmission", "First sent in frame", field.NoValue)

const longestChunkRetry = 2 * time.Minute

// original gives the frame in which a DATA chunk was first seen, or 0 if it is new.
func (d *Decoder) original(cx *decode.Context, association uint64, chunk []byte) uint32 {
	first := uint32(0)
	if cx.Tracking() {
		first = d.chunks.Observe(cx, association+uint64(big.Uint32(chunk[4:])), digest.Bytes(uint32(association>>32), chunk[4:]), longestChunkRetry)
	}
	return cx.DecideFrame(chunkRepeated, first)
}

func (d *Decoder) sctp(cx *decode.Context, b []byte) {
	if !header(cx, sctpLayer, b, sctpHeaderSize, sctpHeader) {
		return
	}
	cx.From.Port, cx.To.Port = big.Uint16(b), big.Uint16(b[2:])
	// Addresses are left out: a multi-homed peer sends a chunk again over another path.
	association := digest.Pair(uint64(cx.Probe), big.Uint64(b))
	if big.Uint32(b[4:]) == 0 {
		association = cx.Hop()
	}
	cutShort := cx.Missing > 0
	for rest := b[sctpHeaderSize:]; len(rest) >= 4; {
		cx.NextUnit()
		length := int(big.Uint16(rest[2:]))
		chunk := rest[:min(max(length, 4), len(rest))]
		if cx.Missing = 0; cutShort && length > len(rest) {
			cx.Missing = length - len(rest)
		}
		isData := chunk[0] == chunkData && len(chunk) > dataHeaderSize
		if isData {
			cx.Root(chunkLayer, chunk[:dataHeaderSize])
		} else {
			cx.Root(chunkLayer, chunk)
		}
		cx.Lay(chunk, chunkHeader)
		if length != len(chunk) {
			cx.Overrun("RFC 9260 3.2", field.BareLength(rest[2:4], length-len(rest)), "Expected a chunk length of 4 to %d, but it is %d.", len(rest), length)
			length = len(rest)
		}
		rest = rest[min((length+3)&^3, len(rest)):]
		if isData {
			d.dataChunk(cx, association, chunk)
		} else {
			cx.AddAny(field.Data, chunk[4:])
		}
	}
}

func (d *Decoder) dataChunk(cx *decode.Context, association uint64, chunk []byte) {
	cx.Lay(chunk, dataHeader)
	if cx.Tracking() {
		d.followSequence(cx, association, big.Uint32(chunk[4:]))
	}
	payload := chunk[dataHeaderSize:]
	if first := d.original(cx, association, chunk); first != 0 {
		cx.MarkRepeat(payload)
		if first != cx.Frame {
			cx.Number(retransmission, payload[:0], int64(first))
		}
		cx.Add(field.Data, payload)
		return
	}
	parts := len(cx.Parts)
	if first, last := chunk[1]&firstFragment != 0, chunk[1]&lastFragment != 0; !first || !last {
		cx.Add(decode.Fragment, payload)
		var joined *reassembly.Joined
		if cx.Tracking() {
			streamAndSequence := big.Uint32(chunk[8:])
			joined = d.messages.Add(cx, digest.Pair(association, uint64(streamAndSequence)),
				reassembly.Segment{Position: big.Uint32(chunk[4:]), Span: 1, First: first, Last: last, Data: payload})
		}
		if payload = cx.Join(chunksJoined, "SCTP", joined); payload == nil {
			return
		}
	}
	if protocol := sctpProtocol(cx, big.Uint32(chunk[12:]), payload); protocol != nil {
		cx.Dispatch(protocol, payload)
	} else {
		cx.Add(field.Data, payload)
	}
	cx.Parts = cx.Parts[:parts]
}

// sequence is what the TSNs of one direction of an association have shown.
type sequence struct {
	next    uint32
	lastGap int64
}

// followSequence sets cx.LastGap.
func (d *Decoder) followSequence(cx *decode.Context, association uint64, tsn uint32) {
	s := d.associations.Get(association)
	if s == nil {
		s = &sequence{next: tsn}
		d.associations.Put(cx, association, s)
	}
	if ahead := int32(tsn - s.next); ahead >= 0 {
		if s.next = tsn + 1; ahead > 0 && !cx.Excerpt {
			s.lastGap = cx.State.Now
		}
	}
	cx.LastGap = s.lastGap
}

// sctpProtocol goes by a rule, the payload identifier, the content and the ports, in that order.
func sctpProtocol(cx *decode.Context, ppid uint32, b []byte) *decode.Protocol {
	if protocol, ruled := cx.Protocols.ByRule(decode.SCTPPPID, ppid, ppid); ruled {
		return protocol
	}
	if protocol, ruled := cx.ByPortRule(decode.SCTPPort); ruled {
		return protocol
	}
	if protocol := cx.Protocols.ByNumber(decode.OverSCTP, ppid); protocol != nil || ppid != 0 && payloadNames[int64(ppid)] != "" {
		return protocol
	}
	if protocol := cx.Protocols.ByContent(decode.OverSCTP, b); protocol != nil {
		return protocol
	}
	return cx.ByPort(decode.OverSCTP)
}
