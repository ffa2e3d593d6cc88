package ss7

import (
	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

// memos holds the parts of recent messages that seldom differ: a few pairs of nodes
// send most of them, and they open and accept a few application contexts.
type memos struct {
	headers  field.Memo[unitDataHeader]
	portions field.Memo[portion]
}

// unitDataHeader is what a connectionless message says before its data.
type unitDataHeader struct{ called, calling address }

// remembers is false in a replay, which reads too few frames to gain anything.
func (d *Decoder) remembers(cx *decode.Context) bool {
	if d.memos == nil && cx.State != nil {
		d.memos = new(memos)
	}
	return d.memos != nil
}

// recallOrReadHeader is header, unless that of a connectionless message has just been seen.
func (d *Decoder) recallOrReadHeader(cx *decode.Context, f *format, b []byte) (next int, ok bool) {
	if f.kind != unitData || f.long || !d.remembers(cx) {
		return d.header(cx, f, b)
	}
	calledPointer := 1 + len(f.fixed)
	callingPointer, dataPointer := calledPointer+1, calledPointer+2
	dataAt := f.target(b, dataPointer)
	if dataAt == 0 || dataAt > len(b) {
		return d.header(cx, f, b)
	}
	m, header, mark, variant := &d.sccp, b[:dataAt], cx.Mark(), uint32(d.label.variant)
	memo, found := d.memos.headers.Recall(&cx.Tree, variant, header)
	if found {
		m.called, m.calling = memo.Value.called, memo.Value.calling
		return dataPointer, true
	}
	next, ok = d.header(cx, f, b)
	// The parameters may come in any order (Q.713 1.3), so an address could lie after the data.
	_, holdsCalled := f.follow(header, calledPointer)
	_, holdsCalling := f.follow(header, callingPointer)
	if ok && holdsCalled && holdsCalling && memo.Claim(&cx.Tree, mark, variant, header) {
		memo.Value = unitDataHeader{m.called, m.calling}
	}
	return next, ok
}

// recallOrReadPortion fills in the dialogue portion of the message at hand.
func (d *Decoder) recallOrReadPortion(cx *decode.Context, e *ber.Element) {
	p := &d.tcap.portion
	if !d.remembers(cx) {
		p.read(cx, e)
		return
	}
	mark := cx.Mark()
	memo, found := d.memos.portions.Recall(&cx.Tree, 0, e.Whole())
	if found {
		*p = memo.Value
		return
	}
	if p.read(cx, e); memo.Claim(&cx.Tree, mark, 0, e.Whole()) {
		memo.Value = *p
	}
}
