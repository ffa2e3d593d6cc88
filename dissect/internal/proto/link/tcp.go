package link

import (
	"cmp"
	"strings"

	"github.com/google/gopacket"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/reassembly"
)

var (
	tcpLayer  = field.Protocol("tcp", "TCP").Headline(field.RankPorts).Described(describeSegment)
	tcpHeader = ports("tcp",
		field.At(4, 4, field.Uint("tcp.seq_raw", "Sequence number", field.Public)),
		field.At(8, 4, field.Uint("tcp.ack_raw", "Acknowledgement number", field.Public)),
		field.At(12, 2, field.Uint("tcp.flags", "Flags", field.Public).Bits(0x0fff).Hex(4)),
		field.At(13, 1, field.Uint("tcp.flags.syn", "SYN", field.Public).Bits(0x02).Named(field.YesNo)),
		field.At(13, 1, field.Uint("tcp.flags.fin", "FIN", field.Public).Bits(0x01).Named(field.YesNo)),
		field.At(13, 1, field.Uint("tcp.flags.reset", "RST", field.Public).Bits(0x04).Named(field.YesNo)),
		field.At(13, 1, field.Uint("tcp.flags.push", "PSH", field.Public).Bits(0x08).Named(field.YesNo)),
		field.At(13, 1, field.Uint("tcp.flags.ack", "ACK", field.Public).Bits(0x10).Named(field.YesNo)),
		field.At(14, 2, field.Uint("tcp.window_size_value", "Window", field.Public)))
	tcpLength = field.Uint("tcp.len", "Payload length", field.NoValue).Headline(field.RankPorts)
)

// describeSegment gives the ports and the flags of a header.
func describeSegment(item *field.Item) string {
	const flagsAt = 13
	if len(item.Raw) <= flagsAt {
		return describePorts(item)
	}
	set := make([]string, 0, 8)
	for bit, name := range [...]string{"FIN", "SYN", "RST", "PSH", "ACK", "URG", "ECE", "CWR"} {
		if item.Raw[flagsAt]>>bit&1 != 0 {
			set = append(set, name)
		}
	}
	return describePorts(item) + " [" + strings.Join(set, ", ") + "]"
}

var (
	streamProtocol = decode.NewDecision("earlier segments show the TCP stream's protocol")
	bytesRepeated  = decode.NewDecision("bytes of the TCP segment were seen before")
	bytesContinue  = decode.NewDecision("bytes of the TCP segment continue an earlier message")
	streamJoined   = decode.NewDecision("the TCP segment completes a message")
	lateJoined     = decode.NewDecision("the TCP segment came after the end of its message")
	peerCutOff     = decode.NewDecision("the TCP segment answers a message that the peer has only begun")
)

// connection is one direction of a TCP connection whose protocol is known.
type connection struct {
	protocol *decode.Protocol
	*reassembly.Stream
	// firstAck is where the other direction stood at the first segment.
	firstAck uint32
}

func (d *Decoder) decodeTCP(cx *decode.Context, b []byte) {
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
	if d.tcp.RST {
		d.closing(cx, decode.Reset)
	} else if d.tcp.FIN {
		d.closing(cx, decode.Finished)
	}
}

// closing tells the connection's protocol of its end, if that asks to know. The sender may not have said anything yet.
func (d *Decoder) closing(cx *decode.Context, how decode.Closing) {
	var known *decode.Protocol
	if cx.Tracking() {
		from, to := cx.Ends()
		own, other := d.streams.Get(decode.Hop(from, to)), d.streams.Get(decode.Hop(to, from))
		if c := cmp.Or(own, other); c != nil && c.protocol.Closed != nil {
			known = c.protocol
		}
		if known != nil && how == decode.Finished && !cx.Excerpt && d.followsGap(own, other) {
			cx.State.StreamGaps++
		}
	}
	if protocol := cx.DecideProtocol(streamProtocol, decode.OverTCP, known, nil); protocol != nil {
		cx.DispatchClosing(protocol, how)
	}
}

// followsGap tells whether the capture lacks bytes before the FIN at hand. own is nil if its sender was not seen to say anything.
func (d *Decoder) followsGap(own, other *connection) bool {
	end := d.tcp.Seq + uint32(len(d.tcp.Payload))
	if own != nil {
		return reassembly.Skips(own.Next(), end)
	}
	return reassembly.Skips(other.firstAck, end)
}

func (d *Decoder) segment(cx *decode.Context, b []byte) {
	suggested, ruled := cx.ByPortRule(decode.TCPPort)
	if !ruled {
		suggested = cx.ByPortOrContent(decode.OverTCP, b)
	}
	cutShort := cx.Missing > 0
	cx.Missing = 0 // only the last message may lack bytes
	var c *connection
	var known *decode.Protocol
	var cut reassembly.Cut
	if cx.Tracking() && (suggested != nil || !ruled) {
		c = d.connectionOf(cx, suggested)
	}
	if c != nil {
		cx.Traffic(cx.Hop())
		if known, cut = c.protocol, c.Follow(cx, d.tcp.Seq, b, cx.Excerpt); cut.Gap {
			cx.State.StreamGaps++
		}
	}
	protocol := cx.DecideProtocol(streamProtocol, decode.OverTCP, known, suggested)
	if protocol == nil {
		unclaimedSegment(cx, b)
		return
	}
	if protocol.Overtakes != nil {
		d.cutOffPeer(cx, protocol, b, cut)
	}
	fresh := skipEarlier(cx, protocol, b, cut)
	cx.BeginStream(len(b) - len(fresh))
	unfinished := readMessages(cx, protocol, fresh, cutShort)
	var overtaken *reassembly.Joined
	if c != nil {
		overtaken = c.Keep(cx, cut, unfinished)
	}
	dispatchJoined(cx, protocol, lateJoined, overtaken)
}

// cutOffPeer reads the message that the other direction has begun, if the segment b answers it already.
func (d *Decoder) cutOffPeer(cx *decode.Context, protocol *decode.Protocol, b []byte, cut reassembly.Cut) {
	var begun *reassembly.Joined
	if cx.Tracking() && !cut.Late && !cut.Gap {
		answer := b[cut.Old+cut.Tail:]
		if cut.Joined != nil {
			answer = cut.Joined.Data
		}
		from, to := cx.Ends()
		peer := d.streams.Get(decode.Hop(to, from))
		if peer != nil && peer.protocol == protocol && peer.Begun() != nil && protocol.Overtakes(cx, answer, peer.Begun()) {
			begun = peer.CutOff(cx)
		}
	}
	cx.From, cx.To = cx.To, cx.From
	dispatchJoined(cx, protocol, peerCutOff, begun)
	cx.From, cx.To, cx.Missing = cx.To, cx.From, 0
}

// dispatchJoined reads the message that the segment completes, if there is one.
func dispatchJoined(cx *decode.Context, protocol *decode.Protocol, decision *decode.Decision, joined *reassembly.Joined) {
	parts := len(cx.Parts)
	if message := cx.Join(decision, protocol.Label, joined); message != nil {
		cx.DispatchInStream(protocol, message)
	}
	cx.Parts = cx.Parts[:parts]
}

// connectionOf gives the connection of the segment at hand. It begins to follow one once a protocol claims a segment of it.
func (d *Decoder) connectionOf(cx *decode.Context, suggested *decode.Protocol) *connection {
	c := d.streams.Get(cx.Hop())
	if c == nil && cx.State.Copying() {
		suggested = cmp.Or(d.earlierProtocols.Get(cx.Hop()), suggested)
	}
	if c == nil && suggested != nil {
		c = &connection{suggested, reassembly.NewStream(suggested.Framer, d.tcp.Seq), d.tcp.Ack}
		from, to := cx.Ends()
		if other := d.streams.Get(decode.Hop(to, from)); other != nil && !cx.Excerpt && reassembly.Skips(other.firstAck, d.tcp.Seq) {
			cx.State.StreamGaps++
		}
		d.streams.Put(cx, cx.Hop(), c)
	}
	return c
}

// skipEarlier reads the bytes that repeat or continue earlier segments, and gives those that follow.
func skipEarlier(cx *decode.Context, protocol *decode.Protocol, b []byte, cut reassembly.Cut) []byte {
	old := int(cx.Decide(bytesRepeated, uint32(cut.Old)))
	if old > 0 {
		cx.MarkRepeat(b)
		cx.Add(field.Data, b[:old])
	}
	tail := int(cx.Decide(bytesContinue, uint32(cut.Tail)))
	if tail > 0 {
		cx.Add(decode.Fragment, b[old:old+tail])
		dispatchJoined(cx, protocol, streamJoined, cut.Joined)
	}
	return b[old+tail:]
}

// readMessages decodes those that end in b, and gives the start of one that goes on in a later segment.
func readMessages(cx *decode.Context, protocol *decode.Protocol, b []byte, cutShort bool) (unfinished []byte) {
	for cx.Missing = 0; len(b) > 0; {
		size := protocol.Framer.Size(b)
		if size > len(b) && cutShort {
			cx.Missing, size = size-len(b), len(b)
		}
		if size > len(b) {
			if cx.NextUnit(); protocol.Unfinished != nil {
				protocol.Unfinished(cx, b)
			} else {
				cx.Add(decode.Fragment, b)
			}
			return b
		}
		cx.DispatchInStream(protocol, b[:size])
		b = b[size:]
	}
	return nil
}
