package synth

import (
	"fmt"
	"slices"
	"time"
)

// The codes of the operations used here.
const (
	registerSS       = 10
	eraseSS          = 11
	activateSS       = 12
	interrogateSS    = 14
	notifySS         = 16
	registerPassword = 17
	getPassword      = 18
	dial             = 59
	prompt           = 60

	ssContext   = 18
	ussdContext = 19
)

// Subscriber gives the nth of the test network.
func Subscriber(n int) Phone {
	return Phone{fmt.Sprintf("00101%010d", 7310000+n), fmt.Sprintf("491555%07d", 100000+n)}
}

// Menu gives the components of a USSD dialogue from its texts: the code, each prompt with its answer, and the last word.
func Menu(texts ...string) (components [][]byte) {
	for i, text := range texts {
		switch id := byte((i+1)/2%100 + 1); {
		case i == 0:
			components = append(components, Invoke(1, dial, USSD(text)))
		case i == len(texts)-1:
			components = append(components, Result(1, dial, USSD(text)))
		case i%2 == 1:
			components = append(components, Invoke(id, prompt, USSD(text)))
		default:
			components = append(components, Result(id, prompt, USSD(text)))
		}
	}
	return components
}

// WithPasswords gives the components of a request for which the network asks for passwords in turn.
func WithPasswords(request, answer []byte, passwords ...string) [][]byte {
	components := [][]byte{request}
	for i, password := range passwords {
		components = append(components, Linked(byte(2+i), 1, getPassword, Octet(0x0a, byte(i))), Result(byte(2+i), getPassword, TLV(0x12, []byte(password))))
	}
	return append(components, answer)
}

func about(code byte, more ...[]byte) []byte { return Sequence(Octet(4, code), slices.Concat(more...)) }

var telephony = Octet(0x83, 0x11)

// Samples gives what writes each sample, by file name.
var Samples = map[string]func(*Network){
	"ussd-menus.pcapng": ussdMenus, "passwords.pcapng": passwords, "multiparty.pcapng": multiparty,
	"interworking.pcapng": interworking, "map.pcapng": throughSTP, "3g.pcapng": thirdGeneration,
	"volte.pcapng": volte, "smpp.pcapng": applications, "ut.pcapng": settings,
}

func ussdMenus(n *Network) {
	for i, dialogue := range [][][]byte{
		Menu("*100#", "Your balance is 12.50 EUR."),
		Menu("*150#", "Welcome to Example Bank\n1. Balance\n2. Send money\n3. Help", "2", "Number to send to:", "015550100777",
			"Amount:", "25", "Enter your PIN:", "48213", "Sent 25 EUR to 015550100777. Reference 90412375."),
		Menu("*120#", "اختر اللغة:\n1. العربية\n2. English", "1", "رصيدك 15 دينار."),
		Menu("*121#", "Το υπόλοιπό σας είναι 8 €."),
		{Invoke(1, dial, USSD("*101*5550123412341234#")), Error(1, 36)},
		Menu("*130#", "You have 1.2 GB left."),
		{Invoke(1, dial, USSD("*130#")), Error(1, 34)},
	} {
		p, delay := Subscriber(i%4), 60*time.Millisecond+time.Duration(i)*25*time.Millisecond
		if i >= 5 {
			delay *= 30
		}
		n.Exchange([]Link{n.A(p)}, n.MAP(p, ussdContext), delay, dialogue...)
		n.Wait(4 * time.Second)
	}
}

func passwords(n *Network) {
	speech, number := Octet(0x83, 0x10), Number("4930123")
	forwarded := Sequence(speech, Octet(0x84, 7), TLV(0x85, number), Octet(0x87, 20))
	bar := Invoke(1, activateSS, about(0x93))
	wrong := WithPasswords(bar, Error(1, 38), "1111")
	for _, components := range [][][]byte{
		{Invoke(1, registerSS, about(0x2a, telephony, TLV(0x84, number), Octet(0x85, 20))), Result(1, registerSS, TLV(0xa0, Octet(4, 0x2a), Sequence(forwarded)))},
		{Invoke(1, interrogateSS, about(0x2a)), Result(1, interrogateSS, TLV(0xa3, forwarded))},
		{Invoke(1, eraseSS, about(0x21)), Result(1, eraseSS)},
		{Invoke(1, interrogateSS, about(0x41)), Result(1, interrogateSS, TLV(0xa2, speech))},
		WithPasswords(bar, Result(1, activateSS, TLV(0xa1, Octet(4, 0x93), Sequence(Sequence(speech, Octet(0x84, 5))))), "2580"),
		WithPasswords(Invoke(1, registerPassword, Octet(4, 0x90)), Result(1, registerPassword, TLV(0x12, []byte("9137"))), "2580", "9137", "9137"),
		wrong, wrong, wrong, wrong,
	} {
		n.Exchange([]Link{n.Um(Subscriber(1))}, nil, 200*time.Millisecond, components...)
		n.Wait(6 * time.Second)
	}
}

func multiparty(n *Network) {
	const setup, connect, hold, holdAcknowledge, holdReject, disconnect, buildMPTY, explicitCT = 0x05, 0x07, 0x18, 0x19, 0x1a, 0x25, 124, 126
	var link Link
	say := func(ti byte, up bool, kind byte, elements ...[]byte) {
		link.Send(up, CC(ti, up, kind, elements...))
		n.Wait(300 * time.Millisecond)
	}
	call := func(ti byte, to int) {
		say(ti, true, setup, Hex("04 01 a0 5e"), lv(Number(Subscriber(to).MSISDN)))
	}
	hangUp := func(ti byte, up bool, elements ...[]byte) {
		say(ti, up, disconnect, elements...)
		say(ti, !up, 0x2d)
		say(ti, up, ReleaseComplete)
	}
	twoCalls := func(subscriber int) {
		link = n.A(Subscriber(subscriber))
		call(0, 7)
		say(0, false, connect)
		say(0, true, hold)
		say(0, false, holdAcknowledge)
		call(1, 8)
		say(1, false, connect)
	}
	for subscriber, answer := range [][]byte{Result(1, buildMPTY), Error(1, 16)} {
		twoCalls(subscriber)
		say(1, true, FacilityMessage, Facility(Invoke(1, buildMPTY)))
		say(1, false, FacilityMessage, Facility(answer))
		hangUp(0, true, Cause(16))
		hangUp(1, true, Cause(16))
		link.Close()
	}
	twoCalls(2)
	say(1, true, FacilityMessage, Facility(Invoke(1, explicitCT)))
	n.Wait(17 * time.Second)
	hangUp(1, false, Cause(16), Facility(Result(1, explicitCT)))
	hangUp(0, false, Cause(16))
	link.Close()

	link = n.A(Subscriber(3))
	call(0, 7)
	say(0, false, connect)
	say(0, true, hold)
	say(0, false, holdReject, Cause(50))
	hangUp(0, true, Cause(16))
	call(1, 8)
	say(1, false, ReleaseComplete, []byte{8}, Cause(31), Facility(Invoke(1, notifySS, Sequence(Octet(0x81, 0x91), Octet(0x84, 5)))))
	call(2, 9)
	say(2, true, FacilityMessage, Facility(Invoke(1, 120, Sequence(Octet(0x80, 9)))))
	hangUp(2, false, Cause(29, 0x83))
	link.Close()
}

func interworking(n *Network) {
	request, answer := Invoke(1, dial, USSD("*100#")), Result(1, dial, USSD("Your balance is 3.10 EUR."))
	for i, fault := range []struct {
		version, toHLR, fromHLR, toPhone []byte
		stage                            Stage
	}{
		{Hex("7f 01 00"), Invoke(9, dial, USSD("*100#")), Result(9, dial, USSD("Your balance is 3.10 EUR.")), Facility(answer), Ends},
		{Hex("7f 01 00"), request, answer, Facility(Result(1, dial, USSD("Your balance is 3"))), Ends},
		{Hex("7f 01 00"), request, Error(1, 36), Facility(Error(1, 34)), Ends},
		{Hex("7f 01 00"), request, nil, append([]byte{8}, Cause(41)...), Aborts},
		{nil, request, answer, Facility(answer), Ends},
	} {
		link, dialogue := n.A(Subscriber(i)), n.MAP(Subscriber(i), ussdContext)
		link.Send(true, SS(true, Register, Facility(request), fault.version))
		dialogue.Send(true, Begins, fault.toHLR)
		n.Wait(80 * time.Millisecond)
		dialogue.Send(false, fault.stage, fault.fromHLR)
		link.Send(false, SS(false, ReleaseComplete, fault.toPhone))
		link.Close()
		n.Wait(5 * time.Second)
	}
}

// Attach writes a location update, in which the HLR sends the subscriber's services.
func (n *Network) Attach(p Phone) {
	const updateLocation, insertSubscriberData = 2, 7
	forwarding := func(code, status byte, more ...[]byte) []byte {
		return TLV(0xa0, Octet(4, code), Sequence(Sequence(Octet(0x83, 0x10), Octet(0x84, status), slices.Concat(more...))))
	}
	services := TLV(0xa7, forwarding(0x29, 7, TLV(0x85, Number("4915550000333")), Octet(0x86, 4)), forwarding(0x2a, 4),
		TLV(0xa1, Octet(4, 0x9b), Sequence(Sequence(Octet(0x84, 0x0d)))), TLV(0xa3, Octet(4, 0x11), Octet(0x84, 5)))
	d := n.MAP(p, 1)
	d.Send(true, Begins, Invoke(1, updateLocation, Sequence(TLV(4, TBCD(p.IMSI)), TLV(0x81, Number(MSCTitle)), TLV(4, Number(MSCTitle)))))
	d.Send(false, Continues, Invoke(1, insertSubscriberData, Sequence(TLV(0x81, Number(p.MSISDN)), Octet(0x82, 0x0a), TLV(0xa6, Octet(4, 0x11)), services)))
	d.Send(true, Continues, Result(1, insertSubscriberData))
	d.Send(false, Ends, Result(1, updateLocation, Sequence(TLV(4, Number(HLRTitle)))))
}

func throughSTP(n *Network) {
	n.ViaSTP = true
	for i := range 2 {
		p := Subscriber(i)
		n.Attach(p)
		n.Wait(3 * time.Second)
		n.Exchange(nil, n.MAP(p, ssContext), 30*time.Millisecond, Invoke(1, interrogateSS, about(0x21)), Result(1, interrogateSS, Octet(0x80, 4)))
		n.Wait(3 * time.Second)
		n.Exchange(nil, n.MAP(p, ssContext), 30*time.Millisecond, Invoke(1, registerSS, about(0x21, TLV(0x84, Number("4930123")))), Error(1, 20))
		n.Wait(3 * time.Second)
	}
	long := "This answer is longer than one SCCP message may be, so it travels in two segments, which are joined again on each side of the STP before it is read as MAP. Bye!"
	n.Exchange(nil, n.MAP(Subscriber(0), ussdContext), 90*time.Millisecond, Menu("*199#", long)...)
}
