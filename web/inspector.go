package web

import (
	"slices"

	"starhash/dissect"
)

// Counterpart returns the frame that answers this frame's invoke, or that holds the invoke it answers. It is 0 if there is none.
func Counterpart(frame int, transactions ...*dissect.Transaction) int {
	for _, t := range transactions {
		for _, o := range t.Operations {
			if o.InvokeFrame == frame && o.AnswerFrame != 0 {
				return o.AnswerFrame
			}
			if o.AnswerFrame == frame && o.InvokeFrame != 0 {
				return o.InvokeFrame
			}
		}
	}
	return 0
}

// Inspector is a tree with the bytes that it was decoded from.
type Inspector struct {
	Title   string
	Tree    []*dissect.Node
	Sources []dissect.Source
	// Frame is 0 for pasted bytes. Counterpart is the frame of the matching invoke or answer.
	Frame, Counterpart int
	// Filters offers "apply as filter".
	Filters bool
}

// Unfolded tells whether a layer starts out open: the upper layers do, and any with a finding.
func (in *Inspector) Unfolded(layer *dissect.Node) bool {
	upper := []string{"gsm_a.dtap", "gsm_map", "gsup", "tcap", "http", "xcap", "smpp"}
	return layer == in.Tree[len(in.Tree)-1] || slices.Contains(upper, layer.Field) || hasFinding(layer)
}

func hasFinding(n *dissect.Node) bool {
	return len(n.Findings) > 0 || slices.ContainsFunc(n.Children, hasFinding)
}

// MostHexBytes bounds what the hex view shows of a buffer.
const MostHexBytes = 8192

// Printable gives a byte as the text column shows it.
func Printable(octet byte) string {
	if octet < ' ' || octet > '~' {
		return "·"
	}
	return string(rune(octet))
}
