package synth

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
)

// otherTraffic writes a frame of what shares a link with signalling: speech, web traffic, name look-ups and Diameter.
func (n *Network) otherTraffic() {
	const firstClient, clients, server = 128, 100, 250
	serial := n.next()
	client := byte(firstClient + serial/10%clients)
	switch serial % 10 {
	case 0, 1, 2, 3:
		rtp := binary.BigEndian.AppendUint16([]byte{0x80, 8}, uint16(serial))
		n.Packet(Route(client, server, 16384, serial%2 == 0).AppendUDP(nil, append(rtp, noise(serial, 168)...)))
	case 4, 5:
		n.Stream(Route(client, server, 443, false), tlsRecord(noise(serial, 1200)))
	case 6:
		n.Stream(Route(client, server, 443, true), tlsRecord(noise(serial, 100)))
	case 7:
		question := fmt.Appendf(nil, "\x01\x00\x00\x01\x00\x00\x00\x00\x00\x00\x07host%03d\x07example\x00\x00\x01\x00\x01", client)
		n.Packet(Route(client, server, 53, true).AppendUDP(nil, slices.Concat(noise(serial, 2), question)))
	default:
		const diameter = 46
		n.Chunk(Route(mme, server, 3868, serial%10 == 8), diameter, watchdog(serial/10, serial%10 == 8))
	}
}

// noise gives bytes without a pattern, the same for each seed.
func noise(seed uint32, size int) []byte {
	source, b := rand.NewPCG(uint64(seed), 0), make([]byte, 0, size+8)
	for len(b) < size {
		b = binary.LittleEndian.AppendUint64(b, source.Uint64())
	}
	return b[:size]
}

func tlsRecord(data []byte) []byte {
	return append(binary.BigEndian.AppendUint16([]byte{0x17, 3, 3}, uint16(len(data))), data...)
}

// watchdog encodes Diameter's Device-Watchdog request or answer (RFC 6733 5.5).
func watchdog(id uint32, request bool) []byte {
	pairs := slices.Concat(Hex("00000108 40000014"), []byte("mme1.example"), Hex("00000128 4000000f"), []byte("example\x00"))
	flags := byte(0x80)
	if !request {
		flags, pairs = 0, append(Hex("0000010c 4000000c 000007d1"), pairs...)
	}
	header := []byte{1, 0, 0, byte(20 + len(pairs)), flags, 0, 1, 0x18, 0, 0, 0, 0}
	return append(binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(header, id), id), pairs...)
}
