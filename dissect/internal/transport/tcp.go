package transport

import (
	"slices"

	"github.com/google/gopacket"

	"starhash/dissect/internal/field"
	"starhash/dissect/internal/ipa"
	"starhash/dissect/internal/pass"
)

var (
	tcpLayer  = field.Protocol("tcp", "TCP")
	tcpHeader = ports("tcp",
		field.At(4, 4, field.Uint("tcp.seq_raw", "Sequence number", field.Public)),
		field.At(8, 4, field.Uint("tcp.ack_raw", "Acknowledgement number", field.Public)),
		field.At(12, 2, field.Uint("tcp.flags", "Flags", field.Public).Bits(0x0fff).Hex(4)),
		field.At(13, 1, field.Uint("tcp.flags.syn", "SYN", field.Public).Bits(0x02).Named(field.YesNo)),
		field.At(13, 1, field.Uint("tcp.flags.fin", "FIN", field.Public).Bits(0x01).Named(field.YesNo)),
		field.At(13, 1, field.Uint("tcp.flags.reset", "RST", field.Public).Bits(0x04).Named(field.YesNo)))
	tcpLength = field.Uint("tcp.len", "Payload length", field.NoValue).Headline(field.RankTransport)
)

// stream is one direction of a TCP connection that carries IPA.
type stream struct {
	next uint32
	// split holds the start of a message whose end is still to come.
	split pass.Assembly
	// holes are the ranges that were skipped, and may still arrive late.
	holes []hole
	// adrift tells that the next byte may be in the middle of a message.
	adrift bool
}

type hole struct{ from, to uint32 }

// cut divides a segment: bytes seen before, then the end of an earlier message, then new messages.
type cut struct {
	isIPA     bool
	old, tail int
	joined    *pass.Joined
	// stream is set if an unfinished last message is to be kept.
	stream *stream
}

func (d *Decoder) decodeTCP(cx *pass.Context, b []byte) {
	size := 20
	if len(b) > 12 {
		size = max(size, 4*int(b[12]>>4))
	}
	if !header(cx, tcpLayer, b, size, tcpHeader) {
		return
	}
	if d.tcp.DecodeFromBytes(b, gopacket.NilDecodeFeedback) != nil {
		cx.Malformed("RFC 9293 3.1", b, "Expected the data offset and the options of TCP to agree.")
		return
	}
	cx.From.Port, cx.To.Port = uint16(d.tcp.SrcPort), uint16(d.tcp.DstPort)
	payload := d.tcp.Payload
	cx.Number(tcpLength, payload, int64(len(payload)))
	if cx.Tracking() && d.tcp.SYN {
		d.streams.Delete(cx.Hop())
	}
	if len(payload) > 0 {
		d.segment(cx, payload)
	}
}

func (d *Decoder) segment(cx *pass.Context, b []byte) {
	forced := cx.ForcedPort(pass.TCPPort)
	guess := forced == "ipa" || forced == "" && (ipa.OnPort(cx) || ipa.Chain(b) == ipa.Exact)
	var c cut
	if cx.Tracking() && forced != "none" {
		c = d.follow(cx, b, guess)
	}
	if !cx.DecideFlag(c.isIPA && !guess) && !guess {
		cx.Add(field.Data, b)
		return
	}
	old := int(cx.Decide(uint32(c.old)))
	if old > 0 {
		cx.MarkRepeat(b)
		cx.Add(field.Data, b[:old])
	}
	tail := int(cx.Decide(uint32(c.tail)))
	if tail > 0 {
		cx.Add(pass.Fragment, b[old:old+tail])
		parts := len(cx.Parts)
		if message := cx.Join("Reassembled IPA", c.joined); message != nil {
			d.IPA.Decode(cx, message, &d.SS7)
		}
		cx.Parts = cx.Parts[:parts]
	}
	for b = b[old+tail:]; len(b) > 0; {
		size := ipa.Size(b)
		if size > len(b) {
			cx.NextUnit()
			ipa.Unfinished(cx, b)
			if c.stream != nil {
				c.stream.split.Append(cx, b, false)
			}
			return
		}
		d.IPA.Decode(cx, b[:size], &d.SS7)
		b = b[size:]
	}
}

// follow places a segment in its stream.
func (d *Decoder) follow(cx *pass.Context, b []byte, likelyIPA bool) cut {
	const window, mostHoles = 1 << 24, 8
	sequence := d.tcp.Seq
	s := d.streams.Get(cx.Hop())
	if s == nil {
		if !likelyIPA {
			return cut{}
		}
		s = &stream{next: sequence, adrift: true}
		d.streams.Put(cx, cx.Hop(), s)
	}
	c := cut{isIPA: true, stream: s}
	switch ahead := int(int32(sequence - s.next)); {
	case ahead > 0 || ahead < -window:
		if ahead > 0 && ahead < window && !cx.Excerpt {
			s.holes = append(s.holes[max(len(s.holes)-mostHoles+1, 0):], hole{s.next, sequence})
			cx.Lose(pass.LostStream)
			cx.State.StreamGaps++
		}
		s.split.Abandon(cx)
		s.adrift = true
	case ahead < 0 && s.fill(sequence, uint32(len(b))):
		return cut{isIPA: true, tail: ipa.Resync(b)}
	case -ahead >= len(b):
		return cut{isIPA: true, old: len(b)}
	default:
		c.old = -ahead
	}
	s.next, b = sequence+uint32(len(b)), b[c.old:]
	if !s.split.Empty() {
		held := s.split.Held()
		missing := ipa.Size(slices.Concat(held[:min(len(held), 2)], b[:min(len(b), 2)])) - len(held)
		// A damaged length must not swallow the whole messages that follow it.
		if ipa.Chain(b) == ipa.Exact && (missing > len(b) || ipa.Chain(b[missing:]) == ipa.Broken) {
			s.split.Abandon(cx)
			return c
		}
		c.tail = min(missing, len(b))
		c.joined = s.split.Append(cx, b[:c.tail], c.tail == missing)
	} else if s.adrift {
		if c.tail = ipa.Resync(b); c.tail > 0 {
			cx.Lose(pass.LostTail)
		}
		s.adrift = c.tail == len(b)
	}
	return c
}

// fill tells whether a late segment lies in a hole, and closes that part of it.
func (s *stream) fill(from, length uint32) bool {
	for i, h := range s.holes {
		if size := h.to - h.from; from-h.from < size && from+length-h.from <= size {
			s.holes = slices.DeleteFunc(slices.Replace(s.holes, i, i+1, hole{h.from, from}, hole{from + length, h.to}),
				func(h hole) bool { return h.from == h.to })
			s.holes = s.holes[:min(len(s.holes), 16)]
			return true
		}
	}
	return false
}
