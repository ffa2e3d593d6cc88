package link

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/internal/capture/capfile"
)

var (
	otherLink     = field.Protocol("other_link", "Unsupported link type")
	linkTypeField = field.Uint("frame.link_type", "Link type", field.NoValue).Headline(field.RankTransport).
			Described(func(item *field.Item) string { return "link type " + item.Value() })
)

var linkProtocol = decode.NewDecision("earlier frames show the protocol of the user link type")

// unclaimed reads a frame of a link type that no protocol claims. A rule may say what it holds.
// The link types that are set aside for users, which text2pcap writes, are also told by their content.
func (d *Decoder) unclaimed(cx *decode.Context, b []byte) {
	protocol, ruled := cx.Protocols.ByRule(decode.LinkType, uint32(cx.Link), uint32(cx.Link))
	if !ruled && cx.Link >= capfile.LinkUserFirst && cx.Link <= capfile.LinkUserLast && len(b) > 0 {
		protocol = d.detect(cx, b)
	}
	if protocol != nil {
		bare(cx, protocol, b)
		return
	}
	cx.NameLayer(otherLink, b, int(cx.Link))
	cx.Number(linkTypeField, b[:0], int64(cx.Link))
	cx.AddAny(field.Data, b)
}

// detect gives the protocol that a frame is certain to hold, else that of the last such frame, else one that is possible.
func (d *Decoder) detect(cx *decode.Context, b []byte) *decode.Protocol {
	suggested, evidence := cx.Protocols.Detect(b)
	var known *decode.Protocol
	if cx.Tracking() {
		known = d.userLinks.Get(uint64(cx.Link))
		if evidence == decode.Certain && known != suggested {
			known = suggested
			d.userLinks.Put(cx, uint64(cx.Link), known)
		}
	}
	return cx.DecideProtocol(linkProtocol, decode.Bare, known, suggested)
}

// bare reads a payload that comes without the layers that usually carry it.
func bare(cx *decode.Context, protocol *decode.Protocol, b []byte) {
	if protocol.Framer != nil {
		readMessages(cx, protocol, b, cx.Missing > 0)
		return
	}
	cx.NextUnit()
	cx.Dispatch(protocol, b)
}
