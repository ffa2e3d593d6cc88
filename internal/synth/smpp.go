package synth

import (
	"encoding/binary"
	"slices"
	"time"
	"unicode/utf16"

	"starhash/internal/capture/packet"
)

// The last octets of the addresses of a USSD gateway and its application.
const (
	gateway     = 20
	application = 21
)

// Commands of SMPP, and the bit that makes one a response.
const (
	SubmitSM        = 0x004
	DeliverSM       = 0x005
	BindTransceiver = 0x009
	EnquireLink     = 0x015
	DataSM          = 0x103
	SMPPResponse    = 0x80000000
)

// Values of ussd_service_op. Release is a vendor's.
const (
	PSSR         = 1
	USSR         = 2
	USSN         = 3
	PSSRResponse = 17
	USSRConfirm  = 18
	USSNConfirm  = 19
	USSDRelease  = 32
)

// SMPP encodes a PDU.
func SMPP(command, status, sequence uint32, body ...[]byte) []byte {
	content := slices.Concat(body...)
	var header []byte
	for _, word := range []uint32{uint32(16 + len(content)), command, status, sequence} {
		header = binary.BigEndian.AppendUint32(header, word)
	}
	return append(header, content...)
}

// SMPPOption encodes an optional parameter.
func SMPPOption(tag uint16, value ...byte) []byte {
	return append(binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(nil, tag), uint16(len(value))), value...)
}

// ShortMessage encodes the mandatory parameters of submit_sm or deliver_sm. A text beyond ASCII is in UCS-2.
func ShortMessage(source, destination, text string) []byte {
	coding, octets := byte(0), []byte(text)
	if len(text) != len([]rune(text)) {
		coding, octets = 8, nil
		for _, unit := range utf16.Encode([]rune(text)) {
			octets = binary.BigEndian.AppendUint16(octets, unit)
		}
	}
	return slices.Concat([]byte("USSD\x00\x01\x01"+source+"\x00\x01\x01"+destination+"\x00"), make([]byte, 7), []byte{coding, 0}, lv(octets))
}

// Bind is a connection from an application to its gateway.
type Bind struct {
	*Network
	// Route leads to the gateway.
	Route packet.Route
	// sequences holds the last numbers of the application and of the gateway.
	sequences [2]uint32
}

// SMPP binds an application to a port of the gateway.
func (n *Network) SMPP(port uint16) *Bind {
	b := &Bind{Network: n, Route: Route(application, gateway, port, true)}
	b.Request(false, BindTransceiver, 0, []byte("bank\x00s3cretpw\x00USSD\x00\x34\x00\x00\x00"))
	return b
}

// Request writes a PDU of the gateway or the application, and the response to it.
func (b *Bind) Request(fromGateway bool, command, status uint32, body ...[]byte) {
	route, sequence := b.Route, &b.sequences[0]
	if fromGateway {
		route, sequence = route.Reverse(), &b.sequences[1]
	}
	*sequence++
	b.Stream(route, SMPP(command, 0, *sequence, body...))
	var emptyID []byte
	if status == 0 && command != EnquireLink {
		emptyID = []byte{0}
	}
	b.Stream(route.Reverse(), SMPP(command|SMPPResponse, status, *sequence, emptyID))
}

// Send writes a step of a subscriber's dialogue, which its receiver accepts. A release comes from the gateway.
func (b *Bind) Send(p Phone, operation byte, text string) { b.Refuse(p, operation, text, 0) }

// Refuse is Send with the status of the response.
func (b *Bind) Refuse(p Phone, operation byte, text string, status uint32) {
	const shortCode, operationTag = "150", 0x0501
	if operation == USSR || operation == USSN || operation == PSSRResponse {
		b.Request(false, SubmitSM, status, ShortMessage(shortCode, p.MSISDN, text), SMPPOption(operationTag, operation))
	} else {
		b.Request(true, DeliverSM, status, ShortMessage(p.MSISDN, shortCode, text), SMPPOption(operationTag, operation))
	}
}

// Dial writes the start of a dialogue on MAP, where the MSC adds the subscriber's number, and then on SMPP.
func (b *Bind) Dial(p Phone, code string, status uint32) *Dialogue {
	d := b.MAP(p, ussdContext)
	d.Send(true, Begins, Invoke(1, dial, Sequence(USSD(code)[2:], TLV(0x80, Number(p.MSISDN)))))
	b.Refuse(p, PSSR, code, status)
	return d
}

// Converse writes a whole dialogue on MAP and SMPP, from texts as Menu takes them. The application takes a while over each of its own.
func (b *Bind) Converse(p Phone, delay time.Duration, texts ...string) {
	d, components := b.Dial(p, texts[0], 0), Menu(texts...)
	for i := 1; i < len(texts); i++ {
		switch {
		case i == len(texts)-1:
			b.Wait(delay)
			b.Send(p, PSSRResponse, texts[i])
			d.Send(false, Ends, components[i])
		case i%2 == 1:
			b.Wait(delay)
			b.Send(p, USSR, texts[i])
			d.Send(false, Continues, components[i])
		default:
			b.Wait(4 * time.Second) // the subscriber reads and types
			d.Send(true, Continues, components[i])
			b.Send(p, USSRConfirm, texts[i])
		}
	}
}

// applications writes dialogues that go well, one that is slow, and three ways to fail.
func applications(n *Network) {
	const quick, systemFailure, unavailable, throttled = 60 * time.Millisecond, 34, 0x64, 0x58
	b := n.SMPP(2775)
	b.Converse(Subscriber(41), quick, "*150#", "Example Bank\n1. Balance\n2. Send money", "1", "Enter your PIN:", "48213", "Your balance is 310.20 EUR.")
	n.Wait(5 * time.Second)
	b.Converse(Subscriber(42), 7*time.Second, "*150*3#", "Your statement is on its way.")
	b.Request(true, DeliverSM, 0, ShortMessage(Subscriber(42).MSISDN, "150", "STOP"))

	n.Wait(5 * time.Second)
	b.Dial(Subscriber(43), "*150#", unavailable).Send(false, Ends, Error(1, systemFailure))

	n.Wait(5 * time.Second)
	silent := b.Dial(Subscriber(44), "*150*2#", 0)
	n.Wait(10 * time.Second)
	b.Request(false, EnquireLink, 0)
	n.Wait(10 * time.Second)
	silent.Send(false, Ends, Error(1, systemFailure))
	b.Send(Subscriber(44), USSDRelease, "")

	n.Wait(5 * time.Second)
	b.Refuse(Subscriber(45), USSN, "Your loan is due tomorrow.", throttled)
	n.Wait(5 * time.Second)
	b.Converse(Subscriber(46), quick, "*150*1#", "Ваш баланс: 42 EUR")
}
