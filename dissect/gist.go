package dissect

import (
	"slices"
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

// gist says in one line what matters most among the items of a layer, for when it is folded.
func gist(items []field.Item) string {
	const mostHeadlines, mostDetails, longestHeadline = 4, 3, 60
	var headlines, details []string
	var source, destination string
	roles := gistRoles()
	for i := range items {
		switch item := &items[i]; roles[item.Def.ID] {
		case gistHeadline:
			if len(headlines) < mostHeadlines {
				headlines = append(headlines, clip(headline(item), longestHeadline))
			}
		case gistSource:
			source = withEnd(source, item)
		case gistDestination:
			destination = withEnd(destination, item)
		case gistDetail:
			if len(details) < mostDetails {
				details = append(details, item.Def.Label+" "+item.Text())
			}
		}
	}
	if source != "" || destination != "" {
		headlines = append(headlines, strings.TrimSpace(source+" → "+destination))
	}
	return strings.Join(slices.Concat(headlines, details), " · ")
}

// withEnd adds a part of an address to what is known of it, as a title follows its subsystem.
func withEnd(known string, item *field.Item) string {
	part, named := item.Def.Names[item.Number]
	if !named {
		part = item.Value()
	}
	return strings.TrimSpace(known + " " + part)
}

func clip(text string, longest int) string {
	for at := range text {
		if longest--; longest < 0 {
			return text[:at] + "…"
		}
	}
	return text
}
