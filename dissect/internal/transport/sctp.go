package transport

import (
	"time"

	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/ss7"
)

const (
	sctpHeaderSize = 12
	dataHeaderSize = 16
	chunkData      = 0

	lastFragment  = 1
	firstFragment = 2
)

var (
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
		field.At(12, 4, field.Uint("sctp.data_payload_proto_id", "Payload protocol", field.Public).Named(ss7.PayloadNames)),
	}
)

type messageKey struct {
	association uint64
	// place holds the stream and the sequence number within it.
	place uint32
}

// chunkHistory holds the latest DATA chunks of all associations in fixed room.
// One that is pushed out before it is sent again goes unnoticed.
type chunkHistory [1 << 17]struct{ digest, second uint32 }

func (h *chunkHistory) repeats(association uint64, chunk []byte, now int64) bool {
	const longestRetry = 120
	slot := &h[(association+uint64(big.Uint32(chunk[4:])))%uint64(len(h))]
	sum, second := digest.Bytes(uint32(association>>32), chunk[4:])|1, uint32(now/int64(time.Second))
	repeated := slot.digest == sum && second-slot.second <= longestRetry
	slot.digest, slot.second = sum, second
	return repeated
}

func (d *Decoder) sctp(cx *pass.Context, b []byte) {
	if !header(cx, sctpLayer, b, sctpHeaderSize, sctpHeader) {
		return
	}
	cx.From.Port, cx.To.Port = big.Uint16(b), big.Uint16(b[2:])
	// Addresses are left out: a multi-homed peer sends a chunk again over another path.
	association := digest.Mix(digest.Mix(1, uint64(cx.Probe)), big.Uint64(b))
	if big.Uint32(b[4:]) == 0 {
		association = cx.Hop()
	}
	for rest := b[sctpHeaderSize:]; len(rest) >= 4; {
		cx.NextUnit()
		length := int(big.Uint16(rest[2:]))
		chunk := rest[:min(max(length, 4), len(rest))]
		isData := chunk[0] == chunkData && len(chunk) > dataHeaderSize
		if isData {
			cx.Root(chunkLayer, chunk[:dataHeaderSize])
		} else {
			cx.Root(chunkLayer, chunk)
		}
		cx.Lay(chunk, chunkHeader)
		if length != len(chunk) {
			cx.Malformed("RFC 9260 3.2", rest[2:4], "Expected a chunk length of 4 to %d, but it is %d.", len(rest), length)
			length = len(rest)
		}
		rest = rest[min((length+3)&^3, len(rest)):]
		if cx.LastUnit = len(rest) == 0; isData {
			d.dataChunk(cx, association, chunk)
		} else {
			cx.AddAny(field.Data, chunk[4:])
		}
	}
}

func (d *Decoder) dataChunk(cx *pass.Context, association uint64, chunk []byte) {
	cx.Lay(chunk, dataHeader)
	payload, repeated := chunk[dataHeaderSize:], false
	if cx.Tracking() {
		if d.chunks == nil {
			d.chunks = new(chunkHistory)
		}
		repeated = d.chunks.repeats(association, chunk, cx.State.Now)
	}
	if cx.Repeated(payload, repeated) {
		cx.Add(field.Data, payload)
		return
	}
	parts := len(cx.Parts)
	if first, last := chunk[1]&firstFragment != 0, chunk[1]&lastFragment != 0; !first || !last {
		cx.Add(pass.Fragment, payload)
		var joined *pass.Joined
		if cx.Tracking() {
			joined = d.messages.Add(cx, messageKey{association, big.Uint32(chunk[8:])},
				pass.Segment{Position: big.Uint32(chunk[4:]), Span: 1, First: first, Last: last, Data: payload})
		}
		if payload = cx.Join("Reassembled SCTP", joined); payload == nil {
			return
		}
	}
	d.SS7.UserMessage(cx, big.Uint32(chunk[12:]), payload)
	cx.Parts = cx.Parts[:parts]
}
