package synth

import (
	"slices"
	"time"
)

// The last octets of more nodes' addresses. The gateway is the RNC of its femtocells.
const (
	hnb        = 20
	hnbGateway = 21
	rnc        = 22
	mme        = 23
)

// OpenType puts a length of aligned PER before a value.
func OpenType(content ...[]byte) []byte {
	body := slices.Concat(content...)
	if len(body) < 0x80 {
		return lv(body)
	}
	return append([]byte{0x80 | byte(len(body)>>8), byte(len(body))}, body...)
}

// Element encodes one of a message of RANAP, RUA or HNBAP.
func Element(id byte, value ...[]byte) []byte {
	return append([]byte{0, id, 0x40}, OpenType(value...)...)
}

// Initiating encodes the first message of a procedure of RANAP, RUA or HNBAP.
func Initiating(procedure byte, elements ...[]byte) []byte {
	return append([]byte{0, procedure, 0x40}, OpenType([]byte{0, 0, byte(len(elements))}, slices.Concat(elements...))...)
}

// Successful encodes the answer to one.
func Successful(procedure byte, elements ...[]byte) []byte {
	return append([]byte{0x20}, Initiating(procedure, elements...)[1:]...)
}

// The values of a RANAP cause.
var (
	NormalRelease        = Hex("22")
	RadioConnectionLost  = Hex("0b 40")
	SuccessfulRelocation = Hex("02 80")
)

// UTRAN is a phone's connection on Iu or Iuh.
type UTRAN struct {
	// RANAP writes a message from the radio network, or if not up to it.
	RANAP func(up bool, message []byte)
	// Cause is what Close gives.
	Cause []byte
	// finish ends the transport, given the last RANAP message.
	finish func(last []byte)
}

// The domains of the core network.
const (
	CircuitDomain = 0x00
	PacketDomain  = 0x80
)

// InitialUE encodes the message that opens a connection in a domain.
func InitialUE(domain byte, nas []byte) []byte {
	return Initiating(19, Element(3, []byte{domain}), Element(15, Hex("00 00f110 0001")), Element(58, Hex("00 00f110 0001 0007")),
		Element(16, OpenType(nas)), Element(79, Hex("000001")), Element(86, Hex("00f110 0017")))
}

// DirectTransfer encodes the RANAP message that carries layer 3.
func DirectTransfer(up bool, nas []byte) []byte {
	if up {
		return Initiating(20, Element(16, OpenType(nas)))
	}
	return Initiating(20, Element(16, OpenType(nas)), Element(59, []byte{0}))
}

// CommonID encodes the message that names the subscriber.
func CommonID(p Phone) []byte { return Initiating(15, Element(23, []byte{0x50}, TBCD(p.IMSI))) }

// Paging encodes the message that calls for a phone by both its IMSI and its TMSI.
func Paging(p Phone) []byte {
	return Initiating(14, Element(3, []byte{CircuitDomain}), Element(23, []byte{0x50}, TBCD(p.IMSI)), Element(64, []byte{0}, p.tmsi()))
}

// Send is for Link.
func (u *UTRAN) Send(up bool, message []byte) { u.RANAP(up, DirectTransfer(up, message)) }

// Close is for Link.
func (u *UTRAN) Close() {
	u.RANAP(false, Initiating(1, Element(4, u.Cause)))
	u.finish(Successful(1))
}

// TemporaryRequest is a service request that names the phone only by a TMSI.
func (p Phone) TemporaryRequest() []byte {
	return slices.Concat(Hex("05 24 78 03 53 58 02 05 f4"), p.tmsi())
}

func (p Phone) tmsi() []byte { return append([]byte{0xc7}, TBCD(p.IMSI[len(p.IMSI)-6:])...) }

// Iu opens an SCCP connection from an RNC with the phone's service request, and names the subscriber.
func (n *Network) Iu(p Phone) *UTRAN {
	link := n.IuWith(InitialUE(CircuitDomain, p.TemporaryRequest()))
	link.RANAP(false, CommonID(p))
	return link
}

// IuWith opens one with any RANAP message.
func (n *Network) IuWith(first []byte) *UTRAN { return n.iuFrom(rnc, first) }

func (n *Network) iuFrom(node byte, first []byte) *UTRAN {
	const longestSegment = 128
	serial := n.next()
	reference := []byte{byte(serial), byte(serial >> 8), byte(serial >> 16)}
	n.SCCP(node, msc, true, slices.Concat([]byte{1}, reference, Hex("02 02 04 02 42 8e 0f"), lv(first), []byte{0}))
	n.SCCP(node, msc, false, slices.Concat([]byte{2}, reference, reference, []byte{2, 0}))
	link := &UTRAN{Cause: NormalRelease}
	link.RANAP = func(up bool, message []byte) {
		for ; len(message) > longestSegment; message = message[longestSegment:] {
			n.SCCP(node, msc, up, slices.Concat([]byte{6}, reference, []byte{1, 1}, lv(message[:longestSegment])))
		}
		n.SCCP(node, msc, up, slices.Concat([]byte{6}, reference, []byte{0, 1}, lv(message)))
	}
	link.finish = func(last []byte) {
		link.RANAP(true, last)
		n.SCCP(node, msc, false, slices.Concat([]byte{4}, reference, reference, []byte{0, 0}))
		n.SCCP(node, msc, true, slices.Concat([]byte{5}, reference, reference))
	}
	return link
}

// Iuh registers a phone at a femtocell, and opens a connection with its service request.
func (n *Network) Iuh(p Phone) *UTRAN {
	const port, rua, hnbap = 29169, 19, 20
	send := func(up bool, ppid uint32, message []byte) { n.Chunk(Route(hnb, hnbGateway, port, up), ppid, message) }
	serial := n.next()
	context := []byte{byte(serial >> 16), byte(serial >> 8), byte(serial)}
	identity := Element(5, []byte{0x0a}, TBCD(p.IMSI))
	send(true, hnbap, Initiating(3, identity, Element(12, Hex("40")), Element(13, Hex("0d"))))
	send(false, hnbap, Successful(3, identity, Element(4, context)))
	carry := func(procedure byte, ranap []byte, more ...[]byte) []byte {
		return Initiating(procedure, slices.Concat([][]byte{Element(7, []byte{0}), Element(3, context)}, more, [][]byte{Element(4, OpenType(ranap))})...)
	}
	send(true, rua, carry(1, InitialUE(CircuitDomain, p.TemporaryRequest()), Element(6, Hex("40"))))
	return &UTRAN{
		Cause:  NormalRelease,
		RANAP:  func(up bool, message []byte) { send(up, rua, carry(2, message)) },
		finish: func(last []byte) { send(true, rua, carry(3, last, Element(1, []byte{0}))) },
	}
}

// The SGsAP messages of a fallback.
const (
	SGsPaging         = 0x01
	SGsPagingReject   = 0x02
	SGsServiceRequest = 0x06
	SGsMOIndication   = 0x18
)

// SGs writes a message about a subscriber between the MME and the MSC.
func (n *Network) SGs(kind byte, p Phone, elements ...[]byte) {
	n.Chunk(Route(mme, msc, 29118, kind != SGsPaging), 0, slices.Concat([]byte{kind, 1}, lv(p.identity()), slices.Concat(elements...)))
}

// The GSMTAP types of a phone's log.
const (
	LoggedLayer3 = 2
	LoggedLTE    = 18
)

// Log writes a message as a phone logs it.
func (n *Network) Log(kind byte, up bool, message []byte) {
	header := append([]byte{2, 4, kind}, make([]byte, 13)...)
	if up {
		header[4] = 0x40
	}
	n.Packet(Route(bts, bsc, 4729, true).AppendUDP(nil, append(header, message...)))
}

func thirdGeneration(n *Network) {
	const delay = 90 * time.Millisecond
	next := func(subscriber int) Phone {
		n.Wait(5 * time.Second)
		return Subscriber(subscriber)
	}

	p := Subscriber(0)
	n.Exchange([]Link{n.Iu(p)}, n.MAP(p, ussdContext), delay, Menu("*100#", "Your balance is 12.50 EUR.")...)

	p = next(1)
	femtocell, behindGateway := n.Iuh(p), n.iuFrom(hnbGateway, InitialUE(CircuitDomain, p.TemporaryRequest()))
	n.Exchange([]Link{femtocell, behindGateway}, n.MAP(p, ussdContext), delay, Menu("*140#",
		"Data bundles\n1. 1 GB for a day, 1 EUR\n2. 5 GB for a week, 4 EUR\n3. 20 GB for a month, 12 EUR\n4. What is left of my bundle",
		"4", "You have 1.2 GB left.")...)

	p = next(2)
	n.SGs(SGsMOIndication, p, Hex("23 05 00f110 0001"), Hex("24 07 00f110 00000101"))
	n.Wait(2400 * time.Millisecond)
	n.Exchange([]Link{n.Iu(p)}, n.MAP(p, ssContext), delay, Invoke(1, interrogateSS, about(0x21)), Result(1, interrogateSS, Octet(0x80, 4)))

	p = next(3)
	callOrService := Octet(0x20, 1)
	n.SGs(SGsPaging, p, TLV(2, []byte("\x03vlr\x07example")), callOrService)
	n.Wait(640 * time.Millisecond)
	n.SGs(SGsServiceRequest, p, callOrService, Octet(0x25, 0))
	n.Wait(1900 * time.Millisecond)
	paged := n.IuWith(InitialUE(CircuitDomain, slices.Concat(Hex("06 27 00 03 53 58 02"), lv(p.identity()))))
	paged.Send(false, SS(true, Register, Facility(Invoke(1, 61, USSD("Your bundle ends tomorrow.")))))
	n.Wait(3 * delay)
	paged.Send(true, SS(false, FacilityMessage, Facility(Result(1, 61))))
	paged.Send(false, SS(true, ReleaseComplete))
	paged.Close()

	lost := n.Iu(next(0))
	lost.Send(true, SS(true, Register, Facility(Invoke(1, dial, USSD("*150#"))), Hex("7f 01 00")))
	n.Wait(delay)
	lost.Send(false, SS(false, FacilityMessage, Facility(Invoke(2, prompt, USSD("1. Balance\n2. Send money")))))
	n.Wait(8 * time.Second)
	lost.RANAP(true, Initiating(11, Element(4, RadioConnectionLost)))
	lost.Close()
}
