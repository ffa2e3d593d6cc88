package intake

import (
	"bytes"
	"encoding/binary"
	"net/netip"

	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
)

// mostServers bounds those that are remembered. A network has a few.
const mostServers = 1024

// tcpServers picks Ut, SIP and SMPP, which may be on any port, from other TCP. It remembers
// each socket that was sent a request of theirs, and keeps all to and from it. The zero value is ready.
type tcpServers struct{ known map[netip.AddrPort]bool }

func (s *tcpServers) keep(frame []byte, link capfile.Link) bool {
	from, to, payload := tcpSegment(frame, link)
	switch {
	case s.known[from] || s.known[to]:
		return true
	case !isXCAPRequest(payload) && !isSIPRequest(payload) && !isSMPPRequest(payload):
		return false
	case s.known == nil || len(s.known) == mostServers:
		s.known = map[netip.AddrPort]bool{}
	}
	s.known[to] = true
	return true
}

func isXCAPRequest(payload []byte) bool {
	if !bytes.HasPrefix(payload, []byte("GET ")) && !bytes.HasPrefix(payload, []byte("PUT ")) && !bytes.HasPrefix(payload, []byte("DELETE ")) {
		return false
	}
	if end := bytes.IndexAny(payload, "?\n"); end >= 0 {
		payload = payload[:end]
	}
	return bytes.Contains(payload, []byte("/simservs.ngn.etsi.org/users/"))
}

func isSIPRequest(payload []byte) bool {
	line, _, _ := bytes.Cut(payload, []byte("\r\n"))
	return bytes.HasSuffix(line, []byte(" SIP/2.0"))
}

// isSMPPRequest asks for one whole PDU: a bind, a message, or the enquiry that keeps a link alive (SMPP 3.4 5.1.2.1).
func isSMPPRequest(payload []byte) bool {
	const headerSize = 16
	if len(payload) < headerSize || int(binary.BigEndian.Uint32(payload)) != len(payload) || binary.BigEndian.Uint32(payload[8:]) != 0 {
		return false
	}
	const bindReceiver, bindTransmitter, submitSM, deliverSM, bindTransceiver, enquireLink, dataSM = 1, 2, 4, 5, 9, 0x15, 0x103
	switch binary.BigEndian.Uint32(payload[4:]) {
	case bindReceiver, bindTransmitter, bindTransceiver, submitSM, deliverSM, dataSM, enquireLink:
		return true
	}
	return false
}

// tcpSegment gives nothing for a frame that is not TCP, directly over IP or in GTP-U.
func tcpSegment(b []byte, link capfile.Link) (from, to netip.AddrPort, payload []byte) {
	const tcp, udp, udpHeader, leastHeader = 6, 17, 8, 20
	if link == capfile.LinkEthernet {
		b = ipPacket(b)
	}
	var source, destination netip.Addr
	var protocol byte
	switch {
	case len(b) >= 20 && b[0]>>4 == 4:
		protocol = b[9]
		source, destination, b = netip.AddrFrom4([4]byte(b[12:])), netip.AddrFrom4([4]byte(b[16:])), b[min(4*int(b[0]&0xf), len(b)):]
	case len(b) >= 40 && b[0]>>4 == 6:
		protocol = b[6]
		source, destination, b = netip.AddrFrom16([16]byte(b[8:])), netip.AddrFrom16([16]byte(b[24:])), b[40:]
	}
	if protocol == udp && len(b) > udpHeader && binary.BigEndian.Uint16(b[2:]) == packet.GTPPort && packet.IsGTP(b[udpHeader:]) {
		tunnel := b[udpHeader:]
		return tcpSegment(tunnel[min(packet.GTPHeaderSize(tunnel), len(tunnel)):], capfile.LinkRaw)
	}
	if protocol != tcp || len(b) < leastHeader {
		return from, to, nil
	}
	from, to = netip.AddrPortFrom(source, binary.BigEndian.Uint16(b)), netip.AddrPortFrom(destination, binary.BigEndian.Uint16(b[2:]))
	return from, to, b[min(4*int(b[12]>>4), len(b)):]
}

// ipPacket gives the IP packet in an Ethernet frame, or nil.
func ipPacket(b []byte) []byte {
	for b = b[min(12, len(b)):]; len(b) >= 4 && (b[0] == 0x81 || b[0] == 0x88 && b[1] == 0xa8); {
		b = b[4:] // a VLAN tag
	}
	if len(b) < 2 || string(b[:2]) != "\x08\x00" && string(b[:2]) != "\x86\xdd" {
		return nil
	}
	return b[2:]
}
