package decode

import (
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/reassembly"
)

// These fields show in a tree what the first pass decided.
var (
	reassembledField = field.Group("reassembled", "Reassembled")
	pieceField       = field.Uint("reassembled.frame", "From frame", field.NoValue)
	repeatField      = field.Group("repeated", "Repeat").Headline(field.RankMessage).
				Described(func(*field.Item) string { return "[seen before]" })
	relayField = field.Group("relayed", "Relayed").Headline(field.RankMessage).
			Described(func(*field.Item) string { return "[next hop]" })
	// Fragment is a part of a message that is not whole in this frame.
	Fragment = field.Bytes("fragment", "Fragment", field.Hidden).Headline(field.RankLink).
			Described(func(*field.Item) string { return "[fragment]" })
)

var joinedCutShort = NewDecision("a segment of the message was cut short")

// Repeated decides whether b was seen before, and marks that in the tree.
func (cx *Context) Repeated(decision *Decision, b []byte, repeated bool) bool {
	if repeated = cx.DecideFlag(decision, repeated); repeated {
		cx.MarkRepeat(b)
	}
	return repeated
}

// MarkRepeat shows in the tree that b was seen before.
func (cx *Context) MarkRepeat(b []byte) { cx.Add(repeatField, b[:0]) }

// Relayed decides whether the message b was just seen on another hop, and marks that in the tree.
func (cx *Context) Relayed(decision *Decision, b []byte, relayed bool) bool {
	if relayed = cx.DecideFlag(decision, relayed); relayed {
		cx.Add(relayField, b[:0])
	}
	return relayed
}

// Join decides whether the frame completes a message of the named protocol, and gives its bytes if so.
// They become a source of the tree. Its earlier PDUs are added to Parts, which the caller cuts back when it is done.
func (cx *Context) Join(decision *Decision, protocol string, joined *reassembly.Joined) []byte {
	if joined = cx.decideJoined(decision, joined); joined == nil {
		return nil
	}
	if cx.DecideFlag(joinedCutShort, joined.CutShort) {
		cx.Missing = max(cx.Missing, 1)
	}
	cx.Parts, cx.Joins = append(cx.Parts, joined.Parts...), append(cx.Joins, joined)
	if !cx.On() {
		return cx.AddSource(protocol, joined.Data)
	}
	data := cx.AddSource("Reassembled "+protocol, joined.Data)
	cx.Open(reassembledField, data)
	rest := data
	for _, piece := range joined.Pieces {
		cx.Number(pieceField, rest[:piece.Length], int64(piece.Frame))
		rest = rest[piece.Length:]
	}
	cx.Close()
	return data
}
