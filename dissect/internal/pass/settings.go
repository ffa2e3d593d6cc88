package pass

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Selector is what a "decode as" rule matches on.
type Selector string

// The selectors.
const (
	UDPPort  Selector = "udp.port"
	TCPPort  Selector = "tcp.port"
	SCTPPort Selector = "sctp.port"
	SCTPPPID Selector = "sctp.ppid"
	SCCPSSN  Selector = "sccp.ssn"
	// MTP3 has no value: it picks the standard for the whole capture.
	MTP3 Selector = "mtp3"
)

var (
	sigtran = []string{"m3ua", "m2pa", "m2ua", "sua", "none"}
	choices = map[Selector][]string{
		UDPPort: {"gsmtap", "vxlan", "none"}, TCPPort: {"ipa", "none"}, SCTPPort: sigtran, SCTPPPID: sigtran,
		SCCPSSN: {"map", "bssap", "none"}, MTP3: {"itu", "ansi"},
	}
	// tshark's spellings.
	synonyms = strings.NewReplacer("gsm_ipa", "ipa", "gsm_map", "map", "sctp.ppi=", "sctp.ppid=", " ", "")
)

type selection struct {
	selector Selector
	value    uint32
}

// Settings holds the "decode as" rules. Nil has none.
type Settings struct{ rules map[selection]string }

// ParseSettings reads rules such as "tcp.port==5000,ipa".
func ParseSettings(rules []string) (*Settings, error) {
	if len(rules) == 0 {
		return nil, nil
	}
	settings := &Settings{map[selection]string{}}
	for _, text := range rules {
		match, protocol, _ := strings.Cut(synonyms.Replace(strings.ToLower(text)), ",")
		name, number, _ := strings.Cut(match, "==")
		selector := Selector(name)
		value, err := strconv.ParseUint(number, 0, 32)
		if choices[selector] == nil || err != nil && match != string(MTP3) {
			return nil, fmt.Errorf("decode as %q: expected udp.port, tcp.port, sctp.port, sctp.ppid or sccp.ssn, "+
				"as in tcp.port==5000,ipa; or mtp3,ansi", text)
		}
		if !slices.Contains(choices[selector], protocol) {
			return nil, fmt.Errorf("decode as %q: %s takes one of %s after a comma", text, selector, strings.Join(choices[selector], ", "))
		}
		settings.rules[selection{selector, uint32(value)}] = protocol
	}
	return settings, nil
}

// Forced gives the protocol that a rule sets for either value, or nothing.
func (s *Settings) Forced(selector Selector, one, other uint32) string {
	if s == nil {
		return ""
	}
	if protocol, ok := s.rules[selection{selector, one}]; ok {
		return protocol
	}
	return s.rules[selection{selector, other}]
}

// ForcedPort is Forced for the ports of the packet at hand.
func (cx *Context) ForcedPort(selector Selector) string {
	return cx.Settings.Forced(selector, uint32(cx.To.Port), uint32(cx.From.Port))
}
