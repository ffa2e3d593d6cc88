package dissect_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	. "starhash/internal/synth"
)

// The RANAP procedures that end a connection, and the element of their cause.
const iuRelease, iuReleaseRequest, causeElement = 1, 11, 4

const cutOff = " aborted" + dialled + "unanswered"

// dataForm1 writes user data of an SCCP connection between an RNC or BSC and the MSC.
func dataForm1(n *Network, up bool, reference byte, data []byte) {
	n.SCCP(22, 3, up, slices.Concat([]byte{6, reference, 0, 0, 0, 1, byte(len(data))}, data))
}

// femtocell writes the messages of one context on Iuh.
type femtocell struct {
	*Network
	context byte
}

// The procedures of RUA.
const ruaConnect, ruaTransfer, ruaDisconnect = 1, 2, 3

func (f femtocell) hnbap(up bool, message []byte) { f.Chunk(Route(20, 21, 29169, up), 20, message) }

func (f femtocell) accept(p Phone) {
	f.hnbap(false, Successful(3, Element(5, []byte{0x0a}, TBCD(p.IMSI)), Element(4, []byte{0, 0, f.context})))
}

func (f femtocell) rua(up bool, procedure, domain byte, ranap []byte) {
	f.Chunk(Route(20, 21, 29169, up), 19,
		Initiating(procedure, Element(7, []byte{domain}), Element(3, []byte{0, 0, f.context}), Element(4, OpenType(ranap))))
}

func (f femtocell) dial(p Phone) {
	f.rua(true, ruaConnect, CircuitDomain, InitialUE(CircuitDomain, p.TemporaryRequest()))
	f.rua(true, ruaTransfer, CircuitDomain, DirectTransfer(true, register))
}

func (f femtocell) answer() {
	f.rua(false, ruaTransfer, CircuitDomain, DirectTransfer(false, complete))
}

var attachRequest = Hex("08 01 02 e5e0 71 0000 05 f4 c0000001")

var iuCases = map[string]transportCase{
	"Iu": {func(n *Network) { n.Exchange([]Link{n.Iu(alice)}, nil, 0, ask, tell) }, "iu" + answered},
	"Iu, a long message in segments": {func(n *Network) {
		n.Exchange([]Link{n.Iu(alice)}, nil, 0, ask, Result(1, 59, USSD(strings.Repeat("A long text. ", 14))))
	}, "iu" + answered},
	"Iu, the first message after the set-up": {func(n *Network) {
		n.SCCP(22, 3, true, Hex("01 070000 02 02 00 02 42 8e"))
		n.SCCP(22, 3, false, Hex("02 070000 080000 02 00"))
		dataForm1(n, true, 8, InitialUE(CircuitDomain, alice.TemporaryRequest()))
		dataForm1(n, true, 8, DirectTransfer(true, register))
		dataForm1(n, false, 7, DirectTransfer(false, complete))
	}, "iu" + answered},
	"Iu beside A, neither set-up captured": {func(n *Network) {
		dataForm1(n, true, 1, DirectTransfer(true, register))
		dataForm1(n, false, 2, DirectTransfer(false, complete))
		dataForm1(n, true, 3, append([]byte{1, 0, byte(len(register))}, register...))
		dataForm1(n, false, 4, append([]byte{1, 0, byte(len(complete))}, complete...))
	}, "iu" + answered + "; a" + answered},
	"Iu over SUA": {func(n *Network) {
		const connectionOriented, request, confirm, data = 8, 1, 2, 8
		send := func(up bool, kind byte, parameters ...[]byte) {
			n.Chunk(Route(22, 3, 14001, up), 4, Sigtran(connectionOriented, kind, parameters...))
		}
		source, destination := Parameter(0x0104, Hex("00000001")), Parameter(0x0105, Hex("00000001"))
		send(true, request, source, Parameter(0x010b, InitialUE(CircuitDomain, alice.TemporaryRequest())))
		send(false, confirm, destination, source)
		send(true, data, destination, Parameter(0x010b, DirectTransfer(true, register)))
		send(false, data, destination, Parameter(0x010b, DirectTransfer(false, complete)))
	}, "iu" + answered},
	"Iu, the radio connection lost": {func(n *Network) {
		link := n.Iu(alice)
		link.Send(true, register)
		link.RANAP(true, Initiating(iuReleaseRequest, Element(causeElement, RadioConnectionLost)))
		link.Close()
	}, "iu" + cutOff},
	"Iu-PS": {func(n *Network) {
		n.Exchange([]Link{n.IuWith(InitialUE(PacketDomain, attachRequest))}, nil, 0, ask, tell)
	}, ""},
	"Iuh": {func(n *Network) { n.Exchange([]Link{n.Iuh(alice)}, nil, 0, ask, tell) }, "iuh" + answered},
	"Iuh, the packet domain released meanwhile": {func(n *Network) {
		f := femtocell{n, 1}
		f.accept(alice)
		f.rua(true, ruaConnect, PacketDomain, InitialUE(PacketDomain, attachRequest))
		f.dial(alice)
		f.rua(false, ruaTransfer, PacketDomain, Initiating(iuRelease, Element(causeElement, NormalRelease)))
		f.rua(true, ruaDisconnect, PacketDomain, Successful(iuRelease))
		f.answer()
	}, "iuh" + answered},
	"Iuh, the phone deregistered": {func(n *Network) {
		f := femtocell{n, 1}
		f.accept(alice)
		f.dial(alice)
		f.rua(false, ruaTransfer, CircuitDomain, CommonID(alice))
		f.hnbap(true, Initiating(4, Element(4, []byte{0, 0, 1}), Element(1, Hex("07"))))
	}, "iuh" + cutOff},
}

func init() { maps.Copy(transportCases, iuCases) }

func TestWhoTheSubscriberIsOn3G(t *testing.T) {
	t.Parallel()
	anonymous := func(n *Network) *UTRAN { return n.IuWith(InitialUE(CircuitDomain, alice.TemporaryRequest())) }
	for name, c := range map[string]struct {
		write func(*Network)
		want  []string
	}{
		"only a TMSI": {func(n *Network) { anonymous(n).Send(true, register) }, []string{""}},
		"Common ID after the request": {func(n *Network) {
			link := anonymous(n)
			link.Send(true, register)
			link.RANAP(false, CommonID(alice))
			link.Send(false, complete)
		}, []string{alice.IMSI}},
		"an earlier paging": {func(n *Network) {
			n.SCCP(22, 3, false, UDT(Party(HLRTitle, 142), Party(HLRTitle, 142), Paging(alice)))
			anonymous(n).Send(true, register)
		}, []string{alice.IMSI}},
		"two contexts at once": {func(n *Network) {
			one, other := femtocell{n, 1}, femtocell{n, 2}
			one.accept(alice)
			other.accept(bob)
			other.dial(bob)
			one.dial(alice)
		}, []string{bob.IMSI, alice.IMSI}},
		"a context given to another phone": {func(n *Network) {
			for _, p := range []Phone{alice, bob} {
				f := femtocell{n, 1}
				f.accept(p)
				f.dial(p)
				f.answer()
			}
		}, []string{alice.IMSI, bob.IMSI}},
	} {
		var got []string
		for _, tx := range transactions(index(t, record(c.write))) {
			got = append(got, tx.IMSI)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAReleaseOn3GGivesItsCause(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{
		"Iu, the radio connection lost": "radio connection with UE lost", "Iuh, the phone deregistered": "connection with UE lost",
	} {
		if got := index(t, record(iuCases[name].write)).TransactionAt(0).Cause; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestARelocationAbortsNothing(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		link := n.Iu(alice)
		link.Send(true, register)
		link.Cause = SuccessfulRelocation
		link.Close()
		n.Wait(time.Hour)
		n.Iu(bob).Close()
	}))
	if got, want := outline(capture), "iu open"+dialled+"unknown"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
