package dissect

import (
	"bytes"
	"cmp"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/proto/link"
)

// uppermost gives the place of the last layer among the items, or -1, and the highest rank of their headlines.
func uppermost(items []field.Item) (layer int, rank field.Rank) {
	layer, rank = -1, field.RankPorts
	for i := range items {
		switch def := items[i].Def; {
		case def.Kind == field.KindProtocol && def != link.FrameLayer:
			layer = i
		case def.Rank != field.RankRemark:
			rank = max(rank, def.Rank)
		}
	}
	return layer, rank
}

// onlySummarized drops the items that summarize would not read, which are most.
func onlySummarized(items []field.Item) []field.Item {
	layer, rank := uppermost(items)
	kept := items[:0]
	for i := range items {
		if i == layer || items[i].Def.Rank >= rank {
			kept = append(kept, items[i])
		}
	}
	return kept
}

// summarize names the uppermost layer, and lists the headlines of the highest rank and then any remarks.
func summarize(items []field.Item) (protocol, summary string) {
	const longest = 200
	layer, rank := uppermost(items)
	if layer >= 0 {
		protocol = items[layer].Def.Label
	}
	text, remarks, damaged := make([]byte, 0, 256), "", false
	for i := range items {
		switch def := items[i].Def; {
		case def.Rank == field.RankRemark:
			remarks += " " + items[i].Text()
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
	if b = item.AppendBrief(b); isOneLine(b[start:]) {
		return b
	}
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

// isOneLine tells that a text is words of printable ASCII with single spaces between them, as most are.
func isOneLine(text []byte) bool {
	last := byte(' ')
	for _, c := range text {
		if c < ' ' || c > '~' || c == ' ' && last == ' ' {
			return false
		}
		last = c
	}
	return last != ' '
}
