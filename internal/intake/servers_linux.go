package intake

import (
	"bytes"
	"encoding/binary"
	"net/netip"

	"starhash/internal/capture/capfile"
)

// mostServers bounds those that are remembered. A network has a few.
const mostServers = 1024

// xcapServers picks the traffic of Ut, which may be on any port, from other TCP. It remembers
// each server that was sent an XCAP request, and keeps all to and from it. The zero value is ready.
type xcapServers struct{ known map[netip.AddrPort]bool }

func (s *xcapServers) keep(frame []byte, link capfile.Link) bool {
	from, to, payload := tcpSegment(frame, link)
	switch {
	case s.known[from] || s.known[to]:
		return true
	case !isXCAPRequest(payload):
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

// tcpSegment gives nothing for a frame that is not TCP directly over IP.
func tcpSegment(b []byte, link capfile.Link) (from, to netip.AddrPort, payload []byte) {
	const tcp, leastHeader = 6, 20
	if link == capfile.LinkEthernet {
		b = ipPacket(b)
	}
	var source, destination netip.Addr
	switch {
	case len(b) >= 20 && b[0]>>4 == 4 && b[9] == tcp:
		source, destination, b = netip.AddrFrom4([4]byte(b[12:])), netip.AddrFrom4([4]byte(b[16:])), b[min(4*int(b[0]&0xf), len(b)):]
	case len(b) >= 40 && b[0]>>4 == 6 && b[6] == tcp:
		source, destination, b = netip.AddrFrom16([16]byte(b[8:])), netip.AddrFrom16([16]byte(b[24:])), b[40:]
	}
	if !source.IsValid() || len(b) < leastHeader {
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
