package synth

import (
	"bytes"
	"slices"
)

// Link is a phone's connection on one interface of the radio side.
type Link interface {
	// Send writes a layer 3 message from the phone, or if not up to it.
	Send(up bool, message []byte)
	Close()
}

type um struct {
	*Network
	slot, sub byte
	numbers   [2]byte
}

// Um opens a connection on the next SDCCH.
func (n *Network) Um(p Phone) Link {
	n.channels++
	link := &um{Network: n, slot: byte(n.channels % 8), sub: byte(n.channels / 8 % 8)}
	link.frame(true, 0x3f, p.serviceRequest(), false)
	link.frame(false, 0x73, p.serviceRequest(), false)
	return link
}

func (u *um) frame(up bool, control byte, info []byte, more bool) {
	const blockSize = 23
	number := uint32(u.Now.UnixMicro()/4615) % 2715648
	header := []byte{2, 4, 1, u.slot, 0, 20, 0xc4, 0, byte(number >> 24), byte(number >> 16), byte(number >> 8), byte(number), 8, 0, u.sub, 0}
	block := append([]byte{1, control, byte(len(info))<<2 | 1}, info...)
	if up {
		header[4] = 0x40
	} else if control&1 == 0 {
		block[0] = 3
	}
	if more {
		block[2] |= 2
	}
	u.buffer = Route(bts, bsc, 4729, true).AppendUDP(u.buffer[:0], slices.Concat(header, block, bytes.Repeat([]byte{0x2b}, blockSize-len(block))))
	u.Packet(u.buffer)
}

func (u *um) Send(up bool, message []byte) {
	const segment = 20
	own, other := &u.numbers[0], &u.numbers[1]
	if !up {
		own, other = other, own
	}
	for ; len(message) > 0; message = message[min(segment, len(message)):] {
		u.frame(up, *other<<5|*own<<1, message[:min(segment, len(message))], len(message) > segment)
		*own = (*own + 1) % 8
		u.frame(!up, *own<<5|1, nil, false)
	}
}

func (u *um) Close() {
	u.Send(false, Hex("06 0d 00"))
	u.frame(true, 0x53, nil, false)
	u.frame(false, 0x73, nil, false)
}

type abis struct {
	*Network
	channel byte
}

// Abis opens a connection on the next SDCCH of a BTS.
func (n *Network) Abis(p Phone) Link {
	n.channels++
	link := &abis{n, 0x40 | byte(n.channels%64)}
	link.rsl(true, 0x06, p.serviceRequest())
	return link
}

func (a *abis) rsl(up bool, kind byte, message []byte) {
	a.Stream(Route(bts, bsc, 3003, up), IPA(0, []byte{2, kind, 1, a.channel, 2, 0, 0x0b, 0, byte(len(message))}, message))
}

func (a *abis) Send(up bool, message []byte) {
	if up {
		a.rsl(up, 2, message)
	} else {
		a.rsl(up, 1, message)
	}
}

func (a *abis) Close() { a.Send(false, Hex("06 0d 00")) }

type aLink struct {
	*Network
	reference []byte
}

// A opens an SCCP connection, for which both ends pick the same reference.
func (n *Network) A(p Phone) Link {
	serial := n.next()
	link := &aLink{n, []byte{byte(serial), byte(serial >> 8), byte(serial >> 16)}}
	complete := slices.Concat([]byte{0}, lv(Hex("57 05 08 00 00f110 0001 0001 17"), lv(p.serviceRequest())))
	n.SCCP(bsc, msc, true, slices.Concat([]byte{1}, link.reference, Hex("02 02 04 02 42 fe 0f"), lv(complete), []byte{0}))
	n.SCCP(bsc, msc, false, slices.Concat([]byte{2}, link.reference, link.reference, []byte{2, 0}))
	return link
}

func (a *aLink) data(up bool, bssap ...[]byte) {
	a.SCCP(bsc, msc, up, slices.Concat([]byte{6}, a.reference, []byte{0, 1}, lv(bssap...)))
}

func (a *aLink) Send(up bool, message []byte) { a.data(up, []byte{1, 0}, lv(message)) }

func (a *aLink) Close() {
	a.data(false, Hex("00 04 20 04 01 09"))
	a.data(true, Hex("00 01 21"))
	a.SCCP(bsc, msc, false, slices.Concat([]byte{4}, a.reference, a.reference, []byte{0, 0}))
	a.SCCP(bsc, msc, true, slices.Concat([]byte{5}, a.reference, a.reference))
}
