package decode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Selector is what a decode-as rule matches on.
type Selector string

// The selectors.
const (
	UDPPort  Selector = "udp.port"
	TCPPort  Selector = "tcp.port"
	SCTPPort Selector = "sctp.port"
	SCTPPPID Selector = "sctp.ppid"
	SCCPSSN  Selector = "sccp.ssn"
	// LinkType is for the link types that no protocol claims.
	LinkType Selector = "link"
	// MTP3 has no value: it picks the standard for the whole capture.
	MTP3 Selector = "mtp3"
)

var (
	selectorCarriers = map[Selector]Carrier{UDPPort: OverUDP, TCPPort: OverTCP, SCTPPort: OverSCTP, SCTPPPID: OverSCTP, SCCPSSN: OverSCCP, LinkType: Bare}
	// tsharkSpellings lets people bring their rules along.
	tsharkSpellings = strings.NewReplacer("gsm_ipa", "ipa", "gsm_map", "map", "gsm_a_dtap", "l3", "frame.link_type=", "link=", "dlt=", "link=",
		"sctp.ppi=", "sctp.ppid=", " ", "")
)

type selection struct {
	selector Selector
	value    uint32
}

// choices lists what a rule may set for a selector. It is nil for an unknown one.
func (r *Registry) choices(selector Selector) (names []string) {
	if selector == MTP3 {
		return []string{"itu", "ansi", "japan", "china"}
	}
	carrier, known := selectorCarriers[selector]
	if !known {
		return nil
	}
	for _, p := range r.carriers[carrier] {
		names = append(names, p.Name)
	}
	return append(names, "none")
}

// SetRules reads decode-as rules such as "tcp.port==5000,ipa".
func (r *Registry) SetRules(rules []string) error {
	for _, text := range rules {
		match, protocol, _ := strings.Cut(tsharkSpellings.Replace(strings.ToLower(text)), ",")
		name, number, _ := strings.Cut(match, "==")
		selector := Selector(name)
		choices := r.choices(selector)
		value, err := strconv.ParseUint(number, 0, 32)
		if choices == nil || err != nil && match != string(MTP3) {
			return fmt.Errorf("decode as %q: expected udp.port, tcp.port, sctp.port, sctp.ppid, sccp.ssn or link, "+
				"as in tcp.port==5000,ipa; or mtp3,ansi", text)
		}
		if !slices.Contains(choices, protocol) {
			return fmt.Errorf("decode as %q: %s takes one of %s after a comma", text, selector, strings.Join(choices, ", "))
		}
		if claimant := r.ByNumber(OverLink, uint32(value)); selector == LinkType && claimant != nil {
			return fmt.Errorf("decode as %q: link type %d is always %s", text, value, claimant.Name)
		}
		if r.rules == nil {
			r.rules = map[selection]string{}
		}
		r.rules[selection{selector, uint32(value)}] = protocol
		r.standard = r.rules[selection{selector: MTP3}]
	}
	return nil
}

// Standard gives the variant of SS7 that a rule sets, or nothing.
func (r *Registry) Standard() string { return r.standard }

// ByRule gives the protocol that a rule sets for either value. It is nil if there is no rule, or if the rule says "none".
func (r *Registry) ByRule(selector Selector, one, other uint32) (p *Protocol, ruled bool) {
	if r.rules == nil {
		return nil, false
	}
	return r.byRule(selector, one, other)
}

func (r *Registry) byRule(selector Selector, one, other uint32) (p *Protocol, ruled bool) {
	for _, value := range [...]uint32{one, other} {
		if name, ok := r.rules[selection{selector, value}]; ok {
			return r.Named(selectorCarriers[selector], name), true
		}
	}
	return nil, false
}

// BySelector gives the protocol of a payload under a port or a payload identifier: by a rule, a claim or the content, in that order.
func (r *Registry) BySelector(selector Selector, value uint32, b []byte) *Protocol {
	if p, ruled := r.ByRule(selector, value, value); ruled {
		return p
	}
	carrier := selectorCarriers[selector]
	if selector == SCTPPPID {
		if p := r.ByNumber(carrier, value); p != nil {
			return p
		}
		return r.ByContent(carrier, b)
	}
	for _, p := range r.carriers[carrier] {
		if slices.Contains(p.Ports, uint16(value)) {
			return p
		}
	}
	return r.ByContent(carrier, b)
}

// ByPortRule is ByRule for the ports of the packet at hand.
func (cx *Context) ByPortRule(selector Selector) (p *Protocol, ruled bool) {
	return cx.Protocols.ByRule(selector, uint32(cx.To.Port), uint32(cx.From.Port))
}

// Ports lists, in order, the UDP and TCP ports that a protocol claims or a rule names.
func (r *Registry) Ports() (ports []uint16) {
	for _, p := range slices.Concat(r.carriers[OverUDP], r.carriers[OverTCP]) {
		ports = append(ports, p.Ports...)
	}
	for rule := range r.rules {
		if rule.selector == UDPPort || rule.selector == TCPPort {
			ports = append(ports, uint16(rule.value))
		}
	}
	slices.Sort(ports)
	return slices.Compact(ports)
}
