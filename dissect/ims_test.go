package dissect_test

import (
	"maps"

	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

// overSIP writes a dialogue with one prompt, leaving to carry how each message travels.
func overSIP(carry func(n *Network, route packet.Route, message []byte)) func(*Network) {
	return func(n *Network) {
		s := n.IMS(alice)
		s.Carry = func(route packet.Route, message []byte) { carry(n, route, message) }
		s.Converse(nil, "*100#", "Which?", "1", "Done")
	}
}

const conversed = "ims ok" + dialled + "result" + prompted + "result"

var imsCases = map[string]transportCase{
	"SIP on TCP":  {overSIP((*Network).Stream), conversed},
	"SIP on SCTP": {overSIP(func(n *Network, route packet.Route, message []byte) { n.Chunk(route, 0, message) }), conversed},
	"SIP on TCP, the first segment overtaken": {func(n *Network) {
		s := n.IMS(alice)
		s.Carry = func(route packet.Route, message []byte) {
			n.StreamSwapped(route, message[:300], message[300:])
			s.Carry = n.Stream
		}
		s.Converse(nil, "*100#", "Which?", "1", "Done")
	}, conversed},
}

func init() { maps.Copy(transportCases, imsCases) }
