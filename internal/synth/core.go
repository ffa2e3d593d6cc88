package synth

import (
	"encoding/binary"
	"slices"
	"time"
)

// Stage is the place of a message in its transaction.
type Stage uint8

// The stages.
const (
	Begins Stage = iota
	Continues
	Ends
	Aborts
)

// Core is a transaction between the MSC and the HLR.
type Core interface {
	Send(up bool, stage Stage, component []byte)
}

// The global titles of the MSC and the HLR.
const (
	MSCTitle = "4915550000001"
	HLRTitle = "4915550000002"
)

// Dialogue is a MAP dialogue that the MSC begins.
type Dialogue struct {
	*Network
	phone    Phone
	ids      [2][]byte
	context  []byte
	answered bool
}

// MAP prepares a dialogue in the latest version of a context, or with 0 in version 1.
func (n *Network) MAP(p Phone, context byte) *Dialogue {
	d := &Dialogue{Network: n, phone: p, ids: [2][]byte{binary.BigEndian.AppendUint32(nil, n.next()), binary.BigEndian.AppendUint32(nil, n.next())}}
	version := byte(3)
	if context == ssContext || context == ussdContext {
		version = 2
	}
	if context != 0 {
		d.context = TLV(0xa1, TLV(6, []byte{4, 0, 0, 1, 0, context, version}))
	}
	return d
}

func external(syntax string, value []byte) []byte {
	return TLV(0x28, TLV(6, Hex(syntax)), TLV(0xa0, value))
}

// TCAP encodes the dialogue's next message. An abort of its beginning refuses the context.
func (d *Dialogue) TCAP(up bool, stage Stage, component []byte) []byte {
	own, peer := d.ids[0], d.ids[1]
	if !up {
		own, peer = peer, own
	}
	var pdu, components []byte
	switch {
	case d.context == nil:
	case stage == Begins:
		open := TLV(0xa0, TLV(0x80, []byte{0x96}, TBCD(d.phone.IMSI)), TLV(0x81, Number(MSCTitle)))
		pdu = TLV(0x60, Hex("80 02 07 80"), d.context, TLV(0xbe, external("04 00 00 01 01 01 01", open)))
	case !up && !d.answered && stage == Aborts:
		pdu = TLV(0x61, d.context, Hex("a2 03 02 01 01 a3 05 a1 03 02 01 02"))
	case !up && !d.answered:
		pdu = TLV(0x61, d.context, Hex("a2 03 02 01 00 a3 05 a1 03 02 01 00"))
	case stage == Aborts:
		pdu = TLV(0x64, Octet(0x80, 0))
	}
	if d.answered = d.answered || !up; pdu != nil {
		pdu = TLV(0x6b, external("00 11 86 05 01 01 01", pdu))
	}
	if component != nil {
		components = TLV(0x6c, component)
	}
	origin, destination := TLV(0x48, own), TLV(0x49, peer)
	return TLV([...]byte{0x62, 0x65, 0x64, 0x67}[stage], slices.Concat([...][][]byte{{origin}, {origin, destination}, {destination}, {destination}}[stage]...), pdu, components)
}

// Party encodes an SCCP address with an international global title.
func Party(title string, ssn byte) []byte {
	digits := TBCD(title + "0"[:len(title)%2])
	return append([]byte{0x12, ssn, 0, 0x12 - byte(len(title)%2), 4}, digits...)
}

// Parties gives the called and the calling address of a message to the HLR, or if not up from it.
func Parties(up bool) (called, calling []byte) {
	if up {
		return Party(HLRTitle, 6), Party(MSCTitle, 7)
	}
	return Party(MSCTitle, 7), Party(HLRTitle, 6)
}

// UDT encodes a unitdata message.
func UDT(called, calling, data []byte) []byte {
	return slices.Concat([]byte{9, 0x80, 3, byte(3 + len(called)), byte(3 + len(called) + len(calling))}, lv(called), lv(calling), lv(data))
}

// XUDT encodes a segment of an extended unitdata message.
func XUDT(called, calling, data []byte, first bool, remaining byte) []byte {
	if first {
		remaining |= 0x80
	}
	before := 4 + len(called) + len(calling)
	return slices.Concat([]byte{0x11, 0x81, 15, 4, byte(4 + len(called)), byte(before), byte(before + len(data))},
		lv(called), lv(calling), lv(data), []byte{0x10, 4, remaining, 1, 0, 0, 0})
}

// Send writes the dialogue's next message, in segments if it is long.
func (d *Dialogue) Send(up bool, stage Stage, component []byte) {
	const segment = 200
	called, calling := Parties(up)
	data := d.TCAP(up, stage, component)
	messages := [][]byte{UDT(called, calling, data[:min(len(data), segment)])}
	if parts := slices.Collect(slices.Chunk(data, segment)); len(parts) > 1 {
		messages = nil
		for i, part := range parts {
			messages = append(messages, XUDT(called, calling, part, i == 0, byte(len(parts)-1-i)))
		}
	}
	hops := [][2]byte{{msc, hlr}}
	if d.ViaSTP && up {
		hops = [][2]byte{{msc, stp}, {stp, hlr}}
	} else if d.ViaSTP {
		hops = [][2]byte{{stp, hlr}, {msc, stp}}
	}
	for _, hop := range hops {
		for _, message := range messages {
			d.SCCP(hop[0], hop[1], up, message)
		}
	}
}

// Session is an SS session on GSUP.
type Session struct {
	*Network
	phone Phone
	id    uint32
}

// GSUP prepares a session.
func (n *Network) GSUP(p Phone) *Session { return &Session{n, p, n.next()} }

// Message encodes one of the session, with its IPA header.
func (s *Session) Message(stage Stage, component []byte) []byte {
	last := append([]byte{0x35}, lv(component)...)
	if stage == Aborts {
		last = Octet(2, 17)
	}
	return IPA(0xee, []byte{5, [...]byte{0x20, 0x20, 0x22, 0x21}[stage], 1}, lv(TBCD(s.phone.IMSI)),
		binary.BigEndian.AppendUint32([]byte{0x30, 4}, s.id), Octet(0x31, min(byte(stage)+1, 3)), last)
}

// Send writes the session's next message.
func (s *Session) Send(up bool, stage Stage, component []byte) {
	s.Stream(Route(msc, hlr, 4222, up), s.Message(stage, component))
}

// Exchange writes a call-independent transaction over each link, from the phone
// inwards, and then over core if it is not nil. The phone sends the first
// component and every second one; the network takes a while over each of its own.
func (n *Network) Exchange(links []Link, core Core, delay time.Duration, components ...[]byte) {
	for i, component := range components {
		up, stage, message := i%2 == 0, Continues, SS(i%2 == 0, FacilityMessage, Facility(component))
		if i == 0 {
			stage, message = Begins, SS(true, Register, Facility(component), Hex("7f 01 00"))
		} else if i == len(components)-1 {
			stage, message = Ends, SS(up, ReleaseComplete, Facility(component))
		}
		order := slices.Clone(links)
		if up && i > 0 {
			n.Wait(20 * delay) // the subscriber reads and types
		} else if !up {
			n.Wait(delay)
			slices.Reverse(order)
		}
		if core != nil && !up {
			core.Send(up, stage, component)
		}
		for _, link := range order {
			link.Send(up, message)
		}
		if core != nil && up {
			core.Send(up, stage, component)
		}
	}
	for _, link := range links {
		link.Close()
	}
}
