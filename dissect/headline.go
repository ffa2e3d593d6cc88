package dissect

import (
	"bytes"
	"cmp"
	"strings"

	"starhash/dissect/internal/decode/field"
)

// highestRank gives that of the headlines among the items.
func highestRank(items []field.Item) field.Rank {
	highest := field.RankPorts
	for i := range items {
		if rank := items[i].Def.Rank; rank != field.RankRemark {
			highest = max(highest, rank)
		}
	}
	return highest
}

// onlySummarized drops the items that summarize would not read.
func onlySummarized(items []field.Item) []field.Item {
	rank, kept := highestRank(items), items[:0]
	for i := range items {
		if items[i].Def.Rank >= rank {
			kept = append(kept, items[i])
		}
	}
	return kept
}

// summarize names the uppermost layer, which may be nil, and lists the headlines of the highest rank and then any remarks.
func summarize(uppermost *field.Def, items []field.Item) (protocol, summary string) {
	const longest = 200
	if uppermost != nil {
		protocol = uppermost.Label
	}
	rank, text, remarks, damaged := highestRank(items), make([]byte, 0, 256), "", false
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
	if len(text) == 0 {
		return protocol, protocol + remarks
	}
	return protocol, string(append(text, remarks...))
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
	// The words of a number are our own, and need no tidying.
	if b = item.AppendBrief(b); item.Def.Kind == field.KindNumber && len(b) > start || isOneLine(b[start:]) {
		return b
	}
	return append(b[:start], cmp.Or(strings.Join(strings.Fields(string(b[start:])), " "), item.Def.Label)...)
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
