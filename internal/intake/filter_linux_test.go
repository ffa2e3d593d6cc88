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
