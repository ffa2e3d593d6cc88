package dissect_test

import (
	"bytes"
	"slices"
	"testing"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	. "starhash/internal/synth"
)

func TestLengthsOfEthernetAndIPv4(t *testing.T) {
	t.Parallel()
	const rest, udp = "0009 0000 4011 0000 c0000263 c0000264", "0035 0035 0000 0000 abcd"
	for name, c := range map[string]struct{ afterAddresses, protocol, payload string }{
		"a trailer":                          {"0800 4500 001e" + rest + udp + "ffff", "UDP", "abcd"},
		"a length left to the network card":  {"0800 4500 0000" + rest + udp, "UDP", "abcd"},
		"options":                            {"0800 4600 0022" + rest + "94040000" + udp, "UDP", "abcd"},
		"an option that overruns the header": {"0800 4600 0022" + rest + "94080000" + udp, "IPv4", ""},
		"a header that is too short":         {"0800 4400 001e" + rest + udp, "IPv4", ""},
		"a packet shorter than its header":   {"0800 4500 0013" + rest + udp, "IPv4", ""},
		"IEEE 802.3 with padding":            {"0003 424203 000000", "Other than IP", "424203"},
	} {
		file := record(func(n *Network) {
			n.Frame(capfile.LinkEthernet, slices.Concat(make([]byte, 12), Hex(c.afterAddresses)))
		})
		var got *dissect.Frame
		eachFrame(t, bytes.NewReader(file), dissect.Query{Tree: true, Fields: []string{"udp.payload", "data.data"}}, func(f *dissect.Frame) { got = f })
		payload := append(slices.Concat(got.Values...), "")[0]
		if malformed := len(got.Findings) > 0; got.Protocol != c.protocol || payload != c.payload || malformed != (c.payload == "") {
			t.Errorf("%s: got %s with the payload %q and the findings %v", name, got.Protocol, payload, got.Findings)
		}
	}
}
