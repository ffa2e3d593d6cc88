package decode

import (
	"encoding/binary"
	"net/netip"

	"starhash/dissect/internal/digest"
)

// Socket is an end of the packet at hand. Unlike a netip.AddrPort it holds no pointer, and is cheap to set and hash.
type Socket struct {
	// Host is a hash of the address, or 0 if the packet has none.
	Host uint64
	Port uint16
	size uint8
	// octets holds the address in its first size places.
	octets [16]byte
}

// SetAddress takes the four or sixteen octets of an address, and clears the port.
func (s *Socket) SetAddress(octets []byte) {
	if s.Port, s.size = 0, uint8(len(octets)); len(octets) == 4 {
		*(*[4]byte)(s.octets[:]) = [4]byte(octets)
		s.Host = digest.Mix(1, uint64(binary.BigEndian.Uint32(octets)))
		return
	}
	s.octets = [16]byte(octets)
	s.Host = digest.Pair(binary.BigEndian.Uint64(octets), binary.BigEndian.Uint64(octets[8:]))
}

// Addr is not valid if the packet has no address.
func (s *Socket) Addr() netip.Addr {
	address, _ := netip.AddrFromSlice(s.octets[:s.size])
	return address
}

// IsMulticast tells whether the address is that of a group.
func (s *Socket) IsMulticast() bool {
	return s.size == 4 && s.octets[0]>>4 == 0xe || s.size == 16 && s.octets[0] == 0xff
}

// AddrPort gives the address with the port.
func (s *Socket) AddrPort() netip.AddrPort { return netip.AddrPortFrom(s.Addr(), s.Port) }

// Ends hashes the sender's and the receiver's address and port.
func (cx *Context) Ends() (from, to uint64) {
	probe := uint64(cx.Probe) << 16
	return digest.Mix(cx.From.Host, probe|uint64(cx.From.Port)), digest.Mix(cx.To.Host, probe|uint64(cx.To.Port))
}

// Hop hashes both ends: it tells the sightings of one message apart.
func (cx *Context) Hop() uint64 { return Hop(cx.Ends()) }

// Hop hashes two ends, in that direction.
func Hop(from, to uint64) uint64 { return digest.Pair(from, to) }

// OnPort tells whether either end uses the port.
func (cx *Context) OnPort(port uint16) bool { return cx.From.Port == port || cx.To.Port == port }
