package dissect_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

// serviceRequest is the first message of a connection, with the subscriber's IMSI.
func serviceRequest(imsi string) []byte {
	return slices.Concat(Hex("05 24 08 03 5758a6 08"), []byte{(imsi[0]-'0')<<4 | 9}, TBCD(imsi[1:]))
}

// overLayer3 writes a connection with one request, leaving to carry how each message travels.
func overLayer3(carry func(n *Network, up bool, message []byte)) func(*Network) {
	return func(n *Network) {
		carry(n, true, serviceRequest(alice.IMSI))
		carry(n, true, register)
		carry(n, false, complete)
	}
}

func pick[T any](up bool, ifUp, ifDown T) T {
	if up {
		return ifUp
	}
	return ifDown
}

func rsl(up bool, message []byte) []byte {
	kind := pick[byte](up, 2, 1)
	if message[0] == 5 {
		kind = 6 // ESTABLISH INDICATION
	}
	return slices.Concat([]byte{3, kind}, Hex("01 41 02 00 0b 00"), []byte{byte(len(message))}, message)
}

func lapd(n *Network, up bool, message []byte) []byte {
	return append([]byte{pick[byte](up, 0, 2), 0x51, byte(n.Frames << 1), 0}, rsl(up, message)...)
}

func exportedPDU(n *Network, dissector, tags string, pdu []byte) {
	name := append([]byte(dissector), make([]byte, -len(dissector)&3)...)
	n.Frame(capfile.LinkExportedPDU, slices.Concat([]byte{0, 12, 0, byte(len(name))}, name, Hex(tags+"0000 0000"), pdu))
}

func annexA(sequence byte, message []byte) []byte {
	return append(binary.LittleEndian.AppendUint16([]byte{0, 0x80, sequence, 0x81}, uint16(len(message))), message...)
}

// airChannel writes the LAPDm frames of a connection on timeslot 1, each under the ARFCN that carrier gives.
type airChannel struct {
	*Network
	carrier  func(up bool, frames int) uint16
	number   uint32
	frames   int
	sequence map[bool]byte
}

func (c *airChannel) frame(up bool, control, more byte, info []byte) {
	c.frames, c.number = c.frames+1, c.number+51
	header := binary.BigEndian.AppendUint16(Hex("02 04 01 01"), c.carrier(up, c.frames)|pick[uint16](up, 0x4000, 0))
	header = append(binary.BigEndian.AppendUint32(append(header, 0, 0), c.number), 8, 0, 2, 0)
	c.Packet(Route(1, 2, 4729, true).AppendUDP(nil, slices.Concat(header, []byte{1, control, byte(len(info))<<2 | more<<1 | 1}, info)))
}

func (c *airChannel) open(imsi string) {
	c.frame(true, 0x3f, 0, serviceRequest(imsi))
	c.frame(false, 0x73, 0, serviceRequest(imsi))
}

func (c *airChannel) send(up bool, message []byte) {
	for len(message) > 0 {
		size := min(len(message), 20)
		c.frame(up, c.sequence[!up]<<5|c.sequence[up]&7<<1, pick[byte](size < len(message), 1, 0), message[:size])
		c.sequence[up]++
		message = message[size:]
	}
}

// twoCells interleaves a request that is answered with one that fails, on the same slot.
func twoCells(one, other func(up bool, frames int) uint16, clockOffset uint32) func(*Network) {
	return func(n *Network) {
		a := &airChannel{Network: n, carrier: one, number: 1000, sequence: map[bool]byte{}}
		b := &airChannel{Network: n, carrier: other, number: 1000 + clockOffset, sequence: map[bool]byte{}}
		a.open(alice.IMSI)
		b.open(bob.IMSI)
		a.send(true, register)
		b.send(true, register)
		b.send(false, SS(false, ReleaseComplete, Facility(Error(1, 34))))
		a.send(false, complete)
	}
}

func on(arfcns ...uint16) func(bool, int) uint16 {
	return func(_ bool, frames int) uint16 { return arfcns[frames%len(arfcns)] }
}

func byDirection(uplink, downlink uint16) func(bool, int) uint16 {
	return func(up bool, _ int) uint16 { return pick(up, uplink, downlink) }
}

const inBothCells = "um" + answered + "; um error processUnstructuredSS-Request=error"

var linkCases = map[string]transportCase{
	"LAPD, sent again": {overLayer3(func(n *Network, up bool, message []byte) {
		frame := lapd(n, up, message)
		n.Frame(capfile.LinkLAPD, frame)
		n.Frame(capfile.LinkLAPD, frame)
	}), "abis" + answered},
	"Linux LAPD": {overLayer3(func(n *Network, up bool, message []byte) {
		n.Frame(capfile.LinkLinuxLAPD, slices.Concat(make([]byte, 15), Hex("30"), lapd(n, up, message)))
	}), "abis" + answered},
	"MTP2 on two links, sent again": {overSCCP(func(n *Network, _ bool, sccp []byte) {
		for _, header := range []string{"00 00 0001 8081 3f", "00 00 0001 8201 3f", "01 00 0002 8087 3f"} {
			n.Frame(capfile.LinkMTP2Header, append(Hex(header), mtp3(sccp)...))
		}
	}), "map" + answered},
	"MTP2 annex A, as the pseudo-header says": {overSCCP(func(n *Network, _ bool, sccp []byte) {
		n.Frame(capfile.LinkMTP2Header, append(Hex("00 01 0001"), annexA(7, mtp3(sccp))...))
	}), "map" + answered},
	"MTP2 annex A with a checksum, unannounced": {overSCCP(func(n *Network, _ bool, sccp []byte) {
		n.Frame(capfile.LinkMTP2, append(annexA(0x3f, mtp3(sccp)), 0xab, 0xcd))
	}), "map" + answered},
	"Japanese MTP3": {overSCCP(func(n *Network, up bool, sccp []byte) {
		n.Frame(capfile.LinkMTP3, append(Hex(pick(up, "83 01c0 02c0 06", "83 02c0 01c0 09")), sccp...))
	}), "map" + answered},
	"M3UA over TCP, split and joined": {overSCCP(func(n *Network, up bool, sccp []byte) {
		route, message := Route(3, 5, 8012, up), M3UA(1, 2, sccp)
		n.Stream(route, Sigtran(3, 1))
		n.Stream(route, message[:5])
		n.Stream(route, append(message[5:], Sigtran(3, 3)...))
	}), "map" + answered},
	"exported M3UA, on both sides of an STP": {overSCCP(func(n *Network, up bool, sccp []byte) {
		for _, ends := range pick(up, [][]any{{3, 4}, {4, 5}}, [][]any{{5, 4}, {4, 3}}) {
			exportedPDU(n, "m3ua", fmt.Sprintf("0014 0004 0a0b0c%02x 0015 0004 0a0b0c%02x", ends...), M3UA(1, 2, sccp))
		}
	}), "map" + answered},
	"exported TCAP": {overTCAP(func(n *Network, _ bool, tcap []byte) { exportedPDU(n, "tcap", "", tcap) }), "map" + answered},
	"exported layer 3, as the network sees it": {overLayer3(func(n *Network, up bool, message []byte) {
		exportedPDU(n, "gsm_a_dtap", pick(up, "0023 0004 00000001", "0023 0004 00000000"), message)
	}), "um" + answered},
	"layer 3 on a user link type": {overLayer3(func(n *Network, _ bool, message []byte) { n.Frame(147, message) }), "um" + answered},
	"RSL on a user link type":     {overLayer3(func(n *Network, up bool, message []byte) { n.Frame(148, rsl(up, message)) }), "abis" + answered},
	"TCAP on a user link type":    {overTCAP(func(n *Network, _ bool, tcap []byte) { n.Frame(162, tcap) }), "map" + answered},
	"MTP3 on a user link type, with ISUP that resembles call control": {overSCCP(func(n *Network, _ bool, sccp []byte) {
		n.Frame(150, mtp3(sccp))
		n.Frame(150, Hex("05 01 80 00 00 0100 1000"))
	}), "map" + answered},
	"IP on a user link type": {overIP(func(n *Network, ip []byte) { n.Frame(149, ip) }), "map" + answered},

	"two cells in step":                    {twoCells(on(10), on(20), 0), inBothCells},
	"a hopping cell beside a steady one":   {twoCells(on(10, 46, 34), on(20), 0), inBothCells},
	"two hopping cells":                    {twoCells(on(10, 46, 34), on(46, 22, 10), 500_000), inBothCells},
	"two cells with an ARFCN by direction": {twoCells(byDirection(11, 10), byDirection(21, 20), 0), inBothCells},
	"two cells whose uplink has ARFCN 0":   {twoCells(byDirection(0, 10), byDirection(0, 20), 500_000), inBothCells},
}

func init() { maps.Copy(transportCases, linkCases) }

func allPositions(capture *dissect.Capture) (positions []int) {
	for _, tx := range transactions(capture) {
		positions = append(positions, tx.Position)
	}
	return positions
}

func TestEveryLinkKeepsItsVerdictsAndSecretsWhenMasked(t *testing.T) {
	t.Parallel()
	for name, c := range linkCases {
		capture := index(t, record(c.write))
		masked := isolate(t, capture, allPositions(capture), true)
		if got := outline(index(t, masked)); got != c.want {
			t.Errorf("%s: masked, it reads %q", name, got)
		}
		for _, secret := range [][]byte{TBCD(alice.IMSI)[3:7], TBCD(alice.IMSI[1:])[3:], Hex("0a0b0c")} {
			if bytes.Contains(masked, secret) {
				t.Errorf("%s: %x is still there", name, secret)
			}
		}
	}
}

func TestACellThatWasJoinedLateStaysApart(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		a := &airChannel{Network: n, carrier: on(10), number: 1000, sequence: map[bool]byte{}}
		b := &airChannel{Network: n, carrier: on(20), number: 900_000, sequence: map[bool]byte{}}
		a.open(alice.IMSI)
		b.send(true, register)
		b.send(false, complete)
	}))
	if all := transactions(capture); len(all) != 1 || all[0].IMSI != "" {
		t.Errorf("got %+v, want one transaction without an IMSI", all)
	}
}

func TestANSILabelsInEveryCluster(t *testing.T) {
	t.Parallel()
	for cluster := range 256 {
		file := record(overTCAP(func(n *Network, up bool, tcap []byte) {
			one, other := []byte{2, byte(cluster), 0xf5}, []byte{40, byte(cluster), 9}
			n.Frame(capfile.LinkMTP3, slices.Concat(Hex("83"), pick(up, one, other), pick(up, other, one), Hex("05"), UDT(Hex("c1 06"), Hex("c1 07"), tcap)))
		}))
		if got := outline(index(t, file)); got != "map"+answered {
			t.Errorf("cluster %d: %q", cluster, got)
		}
	}
}

func TestAnUnknownLinkTypeIsNamedAndCanBeRuled(t *testing.T) {
	t.Parallel()
	file := record(overTCAP(func(n *Network, _ bool, tcap []byte) { n.Frame(300, tcap) }))
	if got := index(t, file).Summary().Protocols; !slices.Equal(got, []dissect.Count{{Name: "Unsupported link type 300", Count: 2}}) {
		t.Errorf("protocols: %v", got)
	}
	if got := outline(index(t, file, "link==300,tcap")); got != "map"+answered {
		t.Errorf("with a rule: %q", got)
	}
	if err := (dissect.Options{DecodeAs: []string{"link==1,tcap"}}).Validate(); err == nil {
		t.Error("a rule that can have no effect is accepted")
	}
}

// snap cuts one frame of a capture short, as a snap length does. It gives nil if the frame is no longer than that.
func snap(tb testing.TB, file []byte, frame, length int) []byte {
	tb.Helper()
	var out bytes.Buffer
	reader, err := capfile.NewReader(bytes.NewReader(file))
	writer, _ := capfile.NewWriter(&out)
	if err != nil {
		tb.Fatal(err)
	}
	var p capfile.Packet
	for number := 1; reader.Next(&p) == nil; number++ {
		if number == frame && len(p.Data) <= length {
			return nil
		} else if number == frame {
			p.Data = p.Data[:length]
		}
		if err := writer.Write(&p); err != nil {
			tb.Fatal(err)
		}
	}
	return out.Bytes()
}

func TestACutAtAnyLengthIsNoFaultOfTheSender(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"LAPDm segments", "Abis", "A", "GSUP", "both sides of an STP", "SCTP fragments, bundled", "IP fragments out of order", "MTP2"} {
		file := record(transportCases[name].write)
		for frame := range index(t, file).Summary().Frames {
			// The fragments share an ID, so one whose header is lost would be replaced by another datagram's.
			for length := frame%7 + pick(strings.HasPrefix(name, "IP"), 21, 1); ; length += 7 {
				cut := snap(t, file, frame+1, length)
				if cut == nil {
					break
				}
				capture := index(t, cut)
				verdict := outline(capture)
				if blamed := matchingFrames(t, capture, "_ws.malformed"); len(blamed) > 0 || strings.Contains(verdict, "!") {
					t.Fatalf("%s, frame %d cut at %d: %q, and the frames %v are malformed", name, frame+1, length, verdict, blamed)
				}
				if !slices.Contains(matchingFrames(t, capture, "tx.id"), frame+1) {
					continue
				}
				if masked := outline(index(t, isolate(t, capture, allPositions(capture), true))); masked != verdict {
					t.Errorf("%s, frame %d cut at %d: %q, but masked %q", name, frame+1, length, verdict, masked)
					break
				}
			}
		}
	}
}

func TestACutSparesNoFaultOfAnEarlierChunk(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) {
		called, calling := Parties(true)
		chunk := func(tsn uint32, component []byte) packet.Chunk {
			return packet.Chunk{TSN: tsn, PPID: 3, Payload: M3UA(1, 2, UDT(called, calling, n.MAP(alice, 19).TCAP(true, Begins, component)))}
		}
		n.Packet(sctpPacket(true, chunk(1, Hex("a1 03 02 05 01")), chunk(2, ask)))
	})
	whole, _ := index(t, file).Frame(1, false)
	frame, err := index(t, snap(t, file, 1, whole.Length-8)).Frame(1, false)
	if err != nil || len(frame.Findings) != 1 || !strings.HasSuffix(frame.Summary, "[cut short by the snap length]") {
		t.Errorf("got %+v (%v)", frame, err)
	}
}

func TestOneDamagedLengthGivesOneFinding(t *testing.T) {
	t.Parallel()
	var tcap []byte
	record(func(n *Network) { tcap = n.MAP(alice, 19).TCAP(true, Begins, ask) })
	for at := range tcap {
		for _, change := range []byte{1, 0xff, 0xfa} {
			damaged := bytes.Clone(tcap)
			damaged[at] += change
			capture := index(t, record(func(n *Network) { n.SCCP(3, 5, true, UDT(Party(HLRTitle, 6), Party(MSCTitle, 7), damaged)) }))
			frame, err := capture.Frame(1, false)
			if err != nil {
				t.Fatal(err)
			}
			malformed := slices.ContainsFunc(frame.Findings, func(f dissect.Finding) bool { return f.Rule == "malformed" })
			marked := strings.Contains(frame.Summary, "[malformed]") || strings.Contains(frame.Summary, "[bad length]")
			if matches := matchingFrames(t, capture, "_ws.malformed") != nil; matches != malformed || marked != malformed || malformed && len(frame.Findings) != 1 {
				t.Errorf("%x: the filter gives %v for %q with %+v", damaged, matches, frame.Summary, frame.Findings)
			}
		}
	}
}

func TestLAPDLinesWithOneTEIAreToldApartByTheirInterfaces(t *testing.T) {
	t.Parallel()
	refusal := SS(false, ReleaseComplete, Facility(Error(1, 34)))
	// Each function gives the interface of a line's message: its first, its request, or its answer.
	for name, c := range map[string]struct {
		lines       int
		interfaceOf func(line, step int) int
	}{
		"a line on each":      {2, func(line, _ int) int { return line }},
		"a direction on each": {1, func(_, step int) int { return step / 2 }},
		"one after another":   {1, func(_, step int) int { return step }},
	} {
		var file bytes.Buffer
		out, _ := capfile.NewWriter(&file)
		n := new(Network)
		for step, messages := range [][2][]byte{{serviceRequest(alice.IMSI), serviceRequest(bob.IMSI)}, {register, register}, {complete, refusal}} {
			for line := range c.lines {
				n.Frames++
				frame := lapd(n, step < 2, messages[line])
				_ = out.Write(&capfile.Packet{Time: int64(n.Frames) * 1e6, Link: capfile.LinkLAPD, Interface: uint16(c.interfaceOf(line, step)), Data: frame})
			}
		}
		var got []string
		for _, tx := range transactions(index(t, file.Bytes())) {
			got = append(got, tx.IMSI+" "+tx.Outcome)
		}
		if want := []string{alice.IMSI + " ok", bob.IMSI + " error"}[:c.lines]; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
