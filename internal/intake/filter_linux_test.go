package intake

import (
	"slices"
	"testing"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/synth"
)

func TestOfAPhonesTrafficOnlySignallingIsRecorded(t *testing.T) {
	t.Parallel()
	udp := func(port uint16, payload ...[]byte) []byte {
		return synth.Route(1, 2, port, true).AppendUDP(nil, slices.Concat(payload...))
	}
	gtp, esp := synth.Hex("30 ff 0000 00000001"), udp(9)
	esp[9] = 50
	for name, c := range map[string]struct {
		packet []byte
		want   bool
	}{
		"SIP":                 {udp(5060), true},
		"SIP on another port": {udp(6100, []byte("SIP/2.0 200 OK\r\n")), true},
		"ESP":                 {esp, true},
		"SIP in GTP-U":        {udp(2152, gtp, udp(5060)), true},
		"ESP in GTP-U":        {udp(2152, gtp, esp), true},
		"browsing in GTP-U":   {udp(2152, gtp, udp(443)), false},
		"a cut GTP-U header":  {udp(2152, synth.Hex("34 ff 0000 00000001 0000 00 85")), false},
	} {
		if got := isSignalling(c.packet, capfile.LinkRaw, dissect.Options{}.Ports()); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestARequestShowsAServerOnAnyPort(t *testing.T) {
	t.Parallel()
	route := synth.Route(1, 2, 9000, true)
	plain := func(ip []byte) []byte { return ip }
	inGTP := func(ip []byte) []byte {
		return synth.Route(3, 4, 2152, true).AppendUDP(nil, append(synth.Hex("30 ff 0000 00000001"), ip...))
	}
	for name, c := range map[string]struct {
		request []byte
		carry   func(ip []byte) []byte
		want    bool
	}{
		"SIP":               {[]byte("REGISTER sip:example.net SIP/2.0\r\n"), plain, true},
		"SMPP":              {synth.SMPP(synth.EnquireLink, 0, 7), plain, true},
		"Ut in GTP-U":       {synth.HTTP("GET "+synth.XCAPPath("+49", "")+" HTTP/1.1", ""), inGTP, true},
		"browsing in GTP-U": {synth.HTTP("GET / HTTP/1.1", ""), inGTP, false},
		"another length":    {append(synth.SMPP(synth.EnquireLink, 0, 7), 0), plain, false},
	} {
		var servers tcpServers
		request := servers.keep(c.carry(route.AppendTCP(nil, 1, 1, c.request)), capfile.LinkRaw)
		answer := servers.keep(c.carry(route.Reverse().AppendTCP(nil, 1, 1, []byte("any"))), capfile.LinkRaw)
		if request != c.want || answer != c.want {
			t.Errorf("%s: the request is kept: %v, and its answer: %v", name, request, answer)
		}
	}
}
