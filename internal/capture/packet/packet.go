// Package packet builds raw IP packets (capfile.LinkRaw) around a payload, with
// valid checksums. They are for capture files only: nothing here transmits.
package packet

import (
	"encoding/binary"
	"hash/crc32"
	"net/netip"
)

const (
	protocolTCP  = 6
	protocolUDP  = 17
	protocolSCTP = 132
)

var (
	big        = binary.BigEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// Route gives the two ends of a packet. If either is IPv6, the packet is.
type Route struct{ From, To netip.AddrPort }

// Reverse gives the route of an answer.
func (r Route) Reverse() Route { return Route{r.To, r.From} }

// AppendUDP appends a datagram to b.
func (r Route) AppendUDP(b, payload []byte) []byte {
	length := 8 + len(payload)
	b, sum := r.appendHeaders(b, protocolUDP, length)
	b = append(big.AppendUint16(b, uint16(length)), 0, 0)
	b = append(b, payload...)
	datagram := b[len(b)-length:]
	check := checksum(sum, datagram)
	if check == 0 {
		check = 0xffff // RFC 768: zero means none
	}
	big.PutUint16(datagram[6:], check)
	return b
}

// AppendTCP appends a segment with PSH and ACK set.
func (r Route) AppendTCP(b []byte, sequence, acknowledged uint32, payload []byte) []byte {
	const push = 0x08
	return r.appendSegment(b, sequence, acknowledged, push, payload)
}

// AppendClosing appends an empty segment with ACK and FIN set, or RST in place of FIN.
func (r Route) AppendClosing(b []byte, sequence, acknowledged uint32, reset bool) []byte {
	const fin, rst = 0x01, 0x04
	if reset {
		return r.appendSegment(b, sequence, acknowledged, rst, nil)
	}
	return r.appendSegment(b, sequence, acknowledged, fin, nil)
}

func (r Route) appendSegment(b []byte, sequence, acknowledged uint32, flags byte, payload []byte) []byte {
	const ack = 0x10
	length := 20 + len(payload)
	b, sum := r.appendHeaders(b, protocolTCP, length)
	b = big.AppendUint32(big.AppendUint32(b, sequence), acknowledged)
	b = append(append(b, 0x50, ack|flags, 0xff, 0xff, 0, 0, 0, 0), payload...)
	segment := b[len(b)-length:]
	big.PutUint16(segment[16:], checksum(sum, segment))
	return b
}

// Chunk is an SCTP DATA chunk on stream 1.
type Chunk struct {
	TSN, PPID uint32
	Sequence  uint16
	// Continues and Continued mark a fragment that is not the last, and not the first.
	Continues, Continued bool
	Payload              []byte
}

// AppendSCTP appends a packet of DATA chunks under a verification tag.
func (r Route) AppendSCTP(b []byte, tag uint32, chunks ...Chunk) []byte {
	length := 12
	for _, chunk := range chunks {
		length += 16 + (len(chunk.Payload)+3)&^3
	}
	b, _ = r.appendHeaders(b, protocolSCTP, length)
	b = append(big.AppendUint32(b, tag), 0, 0, 0, 0)
	for _, chunk := range chunks {
		flags := byte(3)
		if chunk.Continues {
			flags &^= 1
		}
		if chunk.Continued {
			flags &^= 2
		}
		b = big.AppendUint16(append(b, 0, flags), uint16(16+len(chunk.Payload)))
		b = big.AppendUint16(append(big.AppendUint32(b, chunk.TSN), 0, 1), chunk.Sequence)
		b = append(big.AppendUint32(b, chunk.PPID), chunk.Payload...)
		b = append(b, make([]byte, -len(chunk.Payload)&3)...)
	}
	whole := b[len(b)-length:]
	binary.LittleEndian.PutUint32(whole[8:], crc32.Checksum(whole, castagnoli))
	return b
}

// appendHeaders appends the IP header and both ports, and sums the pseudo-header.
func (r Route) appendHeaders(b []byte, protocol byte, length int) ([]byte, uint32) {
	from, to := r.From.Addr().Unmap(), r.To.Addr().Unmap()
	var addresses []byte
	if from.Is4() && to.Is4() {
		source, destination := from.As4(), to.As4()
		b = append(big.AppendUint16(append(b, 0x45, 0), uint16(20+length)), 0, 0, 0x40, 0, 64, protocol, 0, 0)
		b = append(append(b, source[:]...), destination[:]...)
		header := b[len(b)-20:]
		big.PutUint16(header[10:], checksum(0, header))
		addresses = header[12:]
	} else {
		source, destination := from.As16(), to.As16()
		b = append(big.AppendUint16(append(b, 0x60, 0, 0, 0), uint16(length)), protocol, 64)
		b = append(append(b, source[:]...), destination[:]...)
		addresses = b[len(b)-32:]
	}
	sum := uint32(^checksum(uint32(protocol)+uint32(length), addresses))
	return big.AppendUint16(big.AppendUint16(b, r.From.Port()), r.To.Port()), sum
}

// checksum is that of RFC 1071, continued from sum.
func checksum(sum uint32, data []byte) uint16 {
	for ; len(data) >= 2; data = data[2:] {
		sum += uint32(big.Uint16(data))
	}
	if len(data) == 1 {
		sum += uint32(data[0]) << 8
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	return ^uint16(sum)
}
