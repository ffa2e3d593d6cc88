package dissect_test

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

// resegment writes a capture of TCP over IPv4 again, with the payload of each packet divided by cut.
func resegment(packets []capfile.Packet, cut func(payload []byte) [][]byte) []byte {
	const headers = 40
	return record(func(n *Network) {
		n.Hop = 0
		for _, p := range packets {
			if n.Now = time.Unix(0, p.Time); len(p.Data) == headers {
				n.Packet(p.Data)
				continue
			}
			end := func(address, port int) netip.AddrPort {
				return netip.AddrPortFrom(netip.AddrFrom4([4]byte(p.Data[address:])), uint16(p.Data[port])<<8|uint16(p.Data[port+1]))
			}
			for _, piece := range cut(p.Data[headers:]) {
				n.Stream(packet.Route{From: end(12, 20), To: end(16, 22)}, piece)
			}
		}
	})
}

// substance gives all of each transaction that does not depend on frame numbers.
func substance(capture *dissect.Capture) (lines []string) {
	for _, tx := range transactions(capture) {
		lines = append(lines, fmt.Sprint(tx.IMSI, tx.MSISDN, tx.MMI, tx.Request, tx.Answer, tx.Initiator, tx.Start, tx.Duration, textsOf(tx)))
	}
	return append(lines, outline(capture))
}

func TestSMPPAndUtCutAtEveryOctet(t *testing.T) {
	t.Parallel()
	cases := maps.Clone(smppCases)
	maps.Copy(cases, utCases)
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := record(c.write)
			packets, want := packetsOf(t, file), substance(index(t, file))
			longest := len(slices.MaxFunc(packets, func(a, b capfile.Packet) int { return len(a.Data) - len(b.Data) }).Data)
			// Every message is cut at the same offset in one run, so the runs together cut each at every octet.
			for at := 1; at < min(longest, 900); at++ {
				got := substance(index(t, resegment(packets, func(payload []byte) [][]byte {
					if at >= len(payload) {
						return [][]byte{payload}
					}
					return [][]byte{payload[:at], payload[at:]}
				}), smppOnItsPorts...))
				if diff := cmp.Diff(want, got); diff != "" {
					t.Fatalf("cut at %d: %s", at, diff)
				}
			}
			// A message may have 256 segments, which is too few for HTTP in single octets.
			for size := 1 + 3*strings.Count(name, "Ut,"); size < 20; size++ {
				got := substance(index(t, resegment(packets, func(payload []byte) [][]byte { return slices.Collect(slices.Chunk(payload, size)) }), smppOnItsPorts...))
				if diff := cmp.Diff(want, got); diff != "" {
					t.Fatalf("in pieces of %d: %s", size, diff)
				}
			}
		})
	}
}

// smppOnItsPorts is needed since a stream on another port is only recognised by a whole header.
var smppOnItsPorts = []string{"tcp.port==9000,smpp", "tcp.port==2776,smpp"}

func TestMaskingChangesNoVerdictOnSMPPAndUt(t *testing.T) {
	t.Parallel()
	for _, cases := range []map[string]transportCase{smppCases, utCases} {
		for name, c := range cases {
			if got := outline(index(t, maskAll(t, record(c.write), dissect.MaskOptions{}))); got != c.want {
				t.Errorf("%s: masked, it is %q", name, got)
			}
		}
	}
}

func TestNoMutationLetsASecretThroughSMPPOrUt(t *testing.T) {
	t.Parallel()
	phone := Phone{IMSI: "001019876543217", MSISDN: "4915558264739"}
	secrets := [][]byte{[]byte("58264739"), []byte("9876543217"), []byte("7391826"), []byte("4821*55"), []byte("correct horse"), []byte("hunter")}
	for _, write := range []func(*Network){
		overSMPP(func(b *Bind) {
			b.Request(true, DeliverSM, 0, ShortMessage(phone.MSISDN, "150", "*150*4821*55#"), SMPPOption(0x1502, []byte(phone.IMSI)...), ussdOption(PSSR))
			b.Send(phone, USSRConfirm, "correct horse")
			b.Send(phone, PSSRResponse, "No 7391826")
		}),
		overUt(func(u *Ut) {
			u.Request("PUT", XCAPPath("+"+phone.MSISDN+":"+barringPassword, forwardingRule), Rule("hunter", "", toVoicemail), Chunked, "X-Id: "+phone.IMSI)
			u.Respond("409 Conflict", `<xcap-error><constraint-failure phrase="Not 7391826"/></xcap-error>`)
		}),
	} {
		e := exposure{record(write), secrets}
		for i, p := range packetsOf(t, e.file) {
			for at := 20; at < len(p.Data)-20; at++ {
				// Each place gets the octet that ends a string in SMPP, and one of those that divide HTTP.
				for _, octet := range []byte{0, " \n:<\"/@%5\x0e"[at%10]} {
					e.checkMutation(t, uint32(i<<16|at), octet)
				}
			}
		}
	}
}
