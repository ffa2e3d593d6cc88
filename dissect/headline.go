package dissect

import (
	"cmp"
	"strings"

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
	var text strings.Builder
	damaged := false
	for i := range items {
		def := items[i].Def
		if def.Rank != rank {
			continue
		}
		if text.Len() > longest {
			damaged = damaged || def == field.Malformed || def == field.BadLength
			if !strings.HasSuffix(text.String(), " …") {
				text.WriteString(" …")
			}
			continue
		}
		if text.Len() > 0 {
			text.WriteString(" · ")
		}
		text.WriteString(headline(&items[i]))
	}
	if damaged {
		remarks += " [malformed]"
	}
	return protocol, cmp.Or(text.String(), protocol) + remarks
}

// headline gives an item's words on one line.
func headline(item *field.Item) string {
	return cmp.Or(strings.Join(strings.Fields(item.Brief()), " "), item.Def.Label)
}
