package web

import (
	"slices"
	"sync"

	"starhash/dissect"
	"starhash/internal/report/explain"
)

// roleRanks orders the lifelines from left to right. A role stands at the depth of the interface that leads to it from the phone.
var roleRanks = sync.OnceValue(func() map[string]int {
	ranks := map[string]int{}
	for _, over := range explain.Interfaces() {
		if _, known := ranks[over.Roles[0]]; !known {
			ranks[over.Roles[0]] = over.Depth - 10
		}
		ranks[over.Roles[1]] = over.Depth
	}
	// These roles are no interface's usual ends.
	ranks["SGSN"], ranks["node"], ranks["EUSE"] = ranks["MSC"]-2, ranks["HLR"]-5, ranks["HLR"]+8
	ranks["gsmSCF"] = ranks["HLR"] + 7
	ranks["MME"] = ranks["MSC"] - 1
	return ranks
})

// rankOf places a node. An STP stands between the two nodes whose messages it relays,
// and the second of two nodes with the same role stands just right of the first.
func rankOf(end dissect.Endpoint, leg *explain.Leg) int {
	ranks, over := roleRanks(), explain.InterfaceOf(leg.Interface)
	rank, known := ranks[end.Role]
	switch {
	case end.Role == "CSCF":
		return ranks["MS"] + 1 + proxyPlace(end, leg)
	case end.Role == "STP" && over.RadioSide:
		return over.Depth - 5
	case end.Role == "STP" && (leg.From.Role == "gsmSCF" || leg.To.Role == "gsmSCF"):
		return ranks["HLR"] + 5
	case end.Role == "STP" && leg.From.Role == leg.To.Role:
		return ranks[leg.From.Role] + 1
	case end.Role == "STP":
		return ranks["HLR"] - 10
	case !known:
		// Other roles stand at the right, told apart by their second letter.
		if rank = ranks["HLR"] + 100; len(end.Role) > 1 {
			rank += int(end.Role[1])
		}
	}
	if end.Role == leg.From.Role && end != leg.From {
		rank += 2
	}
	return rank
}

// proxyPlace counts a leg's proxies from the phone on. Its first request passes them in order.
func proxyPlace(proxy dissect.Endpoint, leg *explain.Leg) int {
	const mostPlaces = 20
	var proxies []dissect.Endpoint
	for _, m := range leg.Messages {
		passed := []dissect.Endpoint{m.From, m.To}
		if m.Relay != nil {
			passed = slices.Insert(passed, 1, m.Relay.Via)
		}
		for _, node := range passed {
			if node.Role == proxy.Role && !slices.Contains(proxies, node) {
				proxies = append(proxies, node)
			}
		}
	}
	if leg.Initiator != "ms" {
		slices.Reverse(proxies)
	}
	return min(slices.Index(proxies, proxy), mostPlaces)
}
