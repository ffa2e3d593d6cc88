package dissect

import (
	"strings"
	"sync"

	"starhash/dissect/internal/decode/field"
)

// gistRole says what a field adds to the line of its folded layer. Most add nothing, and have 0.
type gistRole uint8

const (
	// gistHeadline comes first, as in a frame's summary.
	gistHeadline gistRole = iota + 1
	// gistSource and gistDestination stand on either side of an arrow.
	gistSource
	gistDestination
	// gistDetail comes last, with its label.
	gistDetail
)

// gistRoles is indexed by Def.ID.
var gistRoles = sync.OnceValue(func() []gistRole {
	named := map[gistRole]string{
		gistSource:      "eth.src ip.src ipv6.src sctp.srcport mtp3.opc m3ua.protocol_data_opc sccp.calling.digits sccp.calling.ssn",
		gistDestination: "eth.dst ip.dst ipv6.dst sctp.dstport mtp3.dpc m3ua.protocol_data_dpc sccp.called.digits sccp.called.ssn",
		gistDetail: "frame.number frame.len vlan.id vxlan.vni gsmtap.arfcn gsmtap.ts lapd.tei mtp2.fsn sccp.slr sccp.dlr tcap.otid tcap.dtid " +
			"gsup.session_id gsm_abis_rsl.ch_no_TN e212.imsi 3gpp.tmsi",
	}
	byName := map[string]gistRole{}
	for role, names := range named {
		for name := range strings.FieldsSeq(names) {
			byName[name] = role
		}
	}
	roles := make([]gistRole, len(field.NewSet()))
	for _, def := range field.All() {
		if roles[def.ID] = byName[def.Name]; def.Rank > field.RankPorts && def.Rank < field.RankRemark {
			roles[def.ID] = gistHeadline
		}
	}
	return roles
})

// appendGist says in one line what matters most among the items of a layer, for when it is folded.
func appendGist(b []byte, items []field.Item) []byte {
	const mostHeadlines, mostDetails, longestHeadline = 4, 3, 60
	roles, start := gistRoles(), len(b)
	headlines, details := 0, make([]*field.Item, 0, mostDetails)
	source, destination := make([]*field.Item, 0, 2), make([]*field.Item, 0, 2)
	for i := range items {
		switch item := &items[i]; roles[item.Def.ID] {
		case gistHeadline:
			if headlines++; headlines <= mostHeadlines {
				b = appendSeparator(b, start)
				b = clipFrom(appendHeadline(b, item), len(b), longestHeadline)
			}
		case gistSource:
			source = append(source, item)
		case gistDestination:
			destination = append(destination, item)
		case gistDetail:
			if len(details) < mostDetails {
				details = append(details, item)
			}
		}
	}
	b = appendEnds(b, start, source, destination)
	for _, item := range details {
		b = append(append(appendSeparator(b, start), item.Def.Label...), ' ')
		b = item.AppendText(b)
	}
	return b
}

// appendEnds adds two addresses with an arrow between them to the line that begins at start, unless both are empty.
func appendEnds(b []byte, start int, source, destination []*field.Item) []byte {
	const arrow = "→"
	line := appendSeparator(b, start)
	ends := len(line)
	if line = appendAddressParts(line, ends, source); len(line) > ends {
		line = append(line, ' ')
	}
	if line = appendAddressParts(append(line, arrow...), ends, destination); len(line) == ends+len(arrow) {
		return b
	}
	return line
}

// appendAddressParts adds the parts of an address, such as a subsystem and its title, as words to the text that begins at start.
func appendAddressParts(b []byte, start int, parts []*field.Item) []byte {
	for _, item := range parts {
		longer := b
		if len(b) > start {
			longer = append(b, ' ')
		}
		before := len(longer)
		if name, named := item.Def.Names[item.Number]; named {
			longer = append(longer, name...)
		} else {
			longer = item.AppendValue(longer)
		}
		if len(longer) > before {
			b = longer
		}
	}
	return b
}

// clipFrom cuts the text that begins at start down to so many characters.
func clipFrom(b []byte, start, longest int) []byte {
	if len(b)-start <= longest {
		return b
	}
	for at := range string(b[start:]) {
		if longest--; longest < 0 {
			return append(b[:start+at], "…"...)
		}
	}
	return b
}
