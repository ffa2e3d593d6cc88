// Package model holds what the decoders hand up and the correlator works on:
// interfaces, connections, messages, operations and identities. It knows no
// bytes and no encoding, so that any protocol can be mapped onto it.
package model

import "time"

// Interface is a link between two kinds of node. Its row in Interfaces is all
// that flows, ladders, sentences and live capture know of it.
type Interface struct {
	// Name is the value in JSON and filters, and Label how a sentence writes it.
	Name, Label string
	// Depth is its place on the way from the phone, at 0, to the application.
	Depth int
	// Roles holds the usual node on the phone's side, and then that on the application's.
	Roles [2]Role
	// Beyond, if set, is the node that Roles[1] may pass messages on to. Otherwise a message that is seen twice has crossed an STP.
	Beyond Role
	// Proxy, if set, is the role of the nodes that may stand between the two ends, and answer by themselves.
	Proxy Role
	// FirstReaction, if not 0, is how long an initiator waits for any message of the peer before it gives up.
	FirstReaction time.Duration
	// UDPPorts and TCPPorts are its default ports. SCTP needs none, since it names its payload.
	UDPPorts, TCPPorts []uint16
	// Encoding names how it writes parameters. Two legs are compared octet by octet only if theirs is the same.
	Encoding string
	// RadioSide tells that it carries layer 3 of TS 24.008, with several transactions on one connection.
	RadioSide bool
	// Dialogues tells that it carries TCAP dialogues. Those serve more than supplementary
	// services, may be passed on or tried again within one flow, and fall under GSM 09.11.
	Dialogues bool
	// Access is the radio network that it is part of, if it serves just one. No flow crosses two.
	Access string
	// Generation is 0 for the interfaces of the first release, and higher for those of each later one.
	// Transactions that begin in one frame are numbered in that order, so that a new interface shifts no ID.
	Generation int
}

const ber = "BER"

// The interfaces.
var (
	Um = AddInterface(Interface{
		Name: "um", Label: "Um", Depth: 10, Roles: [2]Role{MS, BTS}, UDPPorts: []uint16{4729}, Encoding: ber, RadioSide: true,
	})
	Abis = AddInterface(Interface{
		Name: "abis", Label: "Abis", Depth: 20, Roles: [2]Role{BTS, BSC}, TCPPorts: []uint16{3002, 3003}, Encoding: ber, RadioSide: true,
		Access: "GERAN",
	})
	A = AddInterface(Interface{
		Name: "a", Label: "A", Depth: 30, Roles: [2]Role{BSC, MSC}, TCPPorts: []uint16{5000}, Encoding: ber, RadioSide: true,
		Access: "GERAN",
	})
	// The time is timer B of RFC 3261 17.1.1.2.
	IMS = AddInterface(Interface{
		Name: "ims", Label: "IMS", Depth: 28, Roles: [2]Role{MS, IMSCore}, Proxy: CSCF, FirstReaction: 32 * time.Second,
		UDPPorts: []uint16{5060}, TCPPorts: []uint16{5060}, Encoding: "USSD in XML", Access: "IMS", Generation: 1,
	})
	// An HNB's gateway is the RNC of Iu, so their depths put both at one place.
	Iuh = AddInterface(Interface{
		Name: "iuh", Label: "Iuh", Depth: 25, Roles: [2]Role{HNB, HNBGateway}, Encoding: ber, RadioSide: true, Access: "UTRAN", Generation: 1,
	})
	Iu = AddInterface(Interface{
		Name: "iu", Label: "Iu", Depth: 35, Roles: [2]Role{RNC, MSC}, Encoding: ber, RadioSide: true, Access: "UTRAN", Generation: 1,
	})
	GSUP = AddInterface(Interface{
		Name: "gsup", Label: "GSUP", Depth: 40, Roles: [2]Role{MSC, HLR}, Beyond: EUSE, TCPPorts: []uint16{4222}, Encoding: ber,
	})
	MAP = AddInterface(Interface{
		Name: "map", Label: "MAP", Depth: 50, Roles: [2]Role{MSC, HLR}, Encoding: ber, Dialogues: true,
	})
	Ut = AddInterface(Interface{
		Name: "ut", Label: "Ut", Depth: 42, Roles: [2]Role{MS, XCAPServer}, Encoding: "XCAP", Access: "IMS", Generation: 1,
	})
	SMPP = AddInterface(Interface{
		Name: "smpp", Label: "SMPP", Depth: 70, Roles: [2]Role{Gateway, Application}, TCPPorts: []uint16{2775}, Encoding: "SMPP", Generation: 1,
	})
)

var interfaces []*Interface

// AddInterface adds a row to the table. It may only be called while packages are initialised.
func AddInterface(row Interface) *Interface {
	interfaces = append(interfaces, &row)
	return &row
}

// Interfaces lists the rows. Their order means nothing.
func Interfaces() []*Interface { return interfaces }
