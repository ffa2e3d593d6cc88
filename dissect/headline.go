package dissect

import (
	"bytes"
	"cmp"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/proto/link"
)

// summarize names the uppermost layer, and lists the headlines of the highest rank and then any remarks.
func summarize(items []field.Item) (protocol, summary string) {
	const longest = 200
	rank, remarks := field.RankPorts, ""
	for i := range items {
		switch def := items[i].Def; {
		case def.Kind == field.KindProtocol && def != link.FrameLayer:
			protocol = def.Label
		case def.Rank == field.RankRemark:
			remarks += " " + items[i].Text()
		default:
			rank = max(rank, def.Rank)
		}
	}
	text, damaged := make([]byte, 0, 256), false
	for i := range items {
		switch def := items[i].Def; {
		case def.Rank != rank:
		case len(text) <= longest:
			text = appendHeadline(appendSeparator(text, 0), &items[i])
		default:
			damaged = damaged || def == field.Malformed || def == field.BadLength
			if !bytes.HasSuffix(text, []byte(" …")) {
				text = append(text, " …"...)
			}
		}
	}
	if damaged {
		remarks += " [malformed]"
	}
	return protocol, cmp.Or(string(text), protocol) + remarks
}

// appendSeparator sets the next part of a line off from those since start, if there are any.
func appendSeparator(b []byte, start int) []byte {
	if len(b) == start {
		return b
	}
	return append(b, " · "...)
}

// appendHeadline appends an item's words on one line.
func appendHeadline(b []byte, item *field.Item) []byte {
	start := len(b)
	b = item.AppendBrief(b)
	// The words move towards the start, over the white space that is dropped.
	line := b[:start]
	for word := range bytes.FieldsSeq(b[start:]) {
		if len(line) > start {
			line = append(line, ' ')
		}
		line = append(line, word...)
	}
	if len(line) == start {
		return append(line, item.Def.Label...)
	}
	return line
}
