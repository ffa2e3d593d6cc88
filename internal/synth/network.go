package synth

import (
	"encoding/binary"
	"io"
	"net/netip"
	"slices"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
)

// Network writes the packets of an imaginary network, a little later each.
type Network struct {
	Now time.Time
	// Hop is the time between two packets.
	Hop time.Duration
	// ViaSTP shows each MAP message on both sides of an STP.
	ViaSTP bool
	Frames int
	// Err is the first failure to write.
	Err error

	out      *capfile.Writer
	buffer   []byte
	sent     map[packet.Route]uint32
	serial   uint32
	channels uint32
	// bind is the connection that the load "smpp" keeps using.
	bind *Bind
}

// NewNetwork begins a pcapng.
func NewNetwork(w io.Writer) *Network {
	n := &Network{Now: time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC), Hop: 3 * time.Millisecond, sent: map[packet.Route]uint32{}}
	n.out, n.Err = capfile.NewWriter(w)
	return n
}

// Wait lets time pass.
func (n *Network) Wait(d time.Duration) { n.Now = n.Now.Add(d) }

// Packet writes an IP packet.
func (n *Network) Packet(ip []byte) { n.Frame(capfile.LinkRaw, ip) }

// Frame writes a packet of any link type.
func (n *Network) Frame(link capfile.Link, data []byte) {
	n.Wait(n.Hop)
	if n.Frames++; n.Err == nil {
		n.Err = n.out.Write(&capfile.Packet{Time: n.Now.UnixNano(), Link: link, Data: data})
	}
}

// The last octets of the nodes' addresses in 192.0.2.0/24, which are also their point codes.
const (
	bts = 1
	bsc = 2
	msc = 3
	stp = 4
	hlr = 5
)

// Route gives the way from one node to another's port, or if not forward the way back.
func Route(from, to byte, port uint16, forward bool) packet.Route {
	end := func(host byte, port uint16) netip.AddrPort {
		return netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, host}), port)
	}
	route := packet.Route{From: end(from, 40000+uint16(from)), To: end(to, port)}
	if !forward {
		return route.Reverse()
	}
	return route
}

// IPA frames a message.
func IPA(stream byte, message ...[]byte) []byte {
	body := slices.Concat(message...)
	return append([]byte{byte(len(body) >> 8), byte(len(body)), stream}, body...)
}

// Stream writes the next bytes of a TCP connection.
func (n *Network) Stream(route packet.Route, data []byte) {
	n.buffer = route.AppendTCP(n.buffer[:0], 1+n.sent[route], 1+n.sent[route.Reverse()], data)
	n.sent[route] += uint32(len(data))
	n.Packet(n.buffer)
}

// StreamSwapped writes the next two segments of a TCP connection in the wrong order.
func (n *Network) StreamSwapped(route packet.Route, first, second []byte) {
	start := n.sent[route]
	n.sent[route] += uint32(len(first))
	n.Stream(route, second)
	end := n.sent[route]
	n.sent[route] = start
	n.Stream(route, first)
	n.sent[route] = end
}

// Parameter encodes one of a SIGTRAN message.
func Parameter(tag uint16, value ...[]byte) []byte {
	body := slices.Concat(value...)
	head := binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(nil, tag), uint16(4+len(body)))
	return slices.Concat(head, body, make([]byte, -len(body)&3))
}

// Sigtran encodes a message with the common header.
func Sigtran(class, kind byte, content ...[]byte) []byte {
	body := slices.Concat(content...)
	return append(binary.BigEndian.AppendUint32([]byte{1, 0, class, kind}, uint32(8+len(body))), body...)
}

// M3UA wraps an SCCP message between two point codes.
func M3UA(origin, destination byte, sccp []byte) []byte {
	return Sigtran(1, 1, Parameter(0x0210, []byte{0, 0, 0, origin, 0, 0, 0, destination, 3, 0, 0, 0}, sccp))
}

// Chunk writes a user message of an SCTP association.
func (n *Network) Chunk(route packet.Route, ppid uint32, message []byte) {
	tag := uint32(route.From.Addr().As4()[3])<<8 | uint32(route.To.Addr().As4()[3])
	n.buffer = route.AppendSCTP(n.buffer[:0], tag, packet.Chunk{TSN: n.sent[route], Sequence: uint16(n.sent[route]), PPID: ppid, Payload: message})
	n.sent[route]++
	n.Packet(n.buffer)
}

// SCCP writes a message over M3UA, from one node to the other or back.
func (n *Network) SCCP(from, to byte, forward bool, message []byte) {
	route := Route(from, to, 2905, forward)
	if !forward {
		from, to = to, from
	}
	n.Chunk(route, 3, M3UA(from, to, message))
}

func (n *Network) next() uint32 {
	n.serial++
	return n.serial
}
