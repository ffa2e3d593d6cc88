package dissect_test

import (
	"bytes"
	"cmp"
	"slices"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	. "starhash/internal/synth"
)

func writePackets(t *testing.T, packets []capfile.Packet) []byte {
	var file bytes.Buffer
	out, err := capfile.NewWriter(&file)
	for i := 0; i < len(packets) && err == nil; i++ {
		err = out.Write(&packets[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// mapOpen encodes a Begin whose MAP-open has the given elements.
func mapOpen(id byte, open, component []byte) []byte {
	external := func(syntax string, value []byte) []byte { return TLV(0x28, TLV(6, Hex(syntax)), TLV(0xa0, value)) }
	request := TLV(0x60, Hex("a1 09 06 07 04000001001302"), TLV(0xbe, external("04 00 00 01 01 01 01", TLV(0xa0, open))))
	return TLV(0x62, Octet(0x48, id), TLV(0x6b, external("00 11 86 05 01 01 01", request)), TLV(0x6c, component))
}

func TestAReturnedMessageAbortsItsDialogue(t *testing.T) {
	t.Parallel()
	called, calling := Parties(true)
	for name, back := range map[string]func(tcap []byte) []byte{
		"whole": func(tcap []byte) []byte { return append(Hex("0a 01"), UDT(called, calling, tcap)[2:]...) },
		"cut":   func(tcap []byte) []byte { return append(Hex("0a 01"), UDT(called, calling, tcap[:16])[2:]...) },
		"first segment": func(tcap []byte) []byte {
			return append(Hex("12 01"), XUDT(called, calling, tcap[:16], true, 1)[2:]...)
		},
		"from the STP's own address": func(tcap []byte) []byte {
			return append(Hex("0a 01"), UDT(called, Party("4915550004444", 7), tcap)[2:]...)
		},
	} {
		for _, stage := range []Stage{Continues, Ends, Aborts} {
			capture := index(t, record(func(n *Network) {
				d := n.MAP(alice, 19)
				d.Send(true, Begins, ask)
				answer := d.TCAP(false, stage, map[Stage][]byte{Continues: Invoke(2, 60, USSD("PIN?")), Ends: tell}[stage])
				n.SCCP(3, 5, false, UDT(calling, called, answer))
				n.SCCP(3, 5, true, back(answer))
			}))
			all := transactions(capture)
			if tx := all[0]; len(all) != 1 || tx.Outcome != "aborted" || tx.Cause != "no translation for this address" || len(tx.Frames) != 3 || tx.Findings != nil {
				t.Errorf("%s, stage %d: %q, %q", name, stage, outline(capture), tx.Cause)
			}
		}
	}
}

func TestSegmentsNeverJoinUnderAStaleReference(t *testing.T) {
	t.Parallel()
	for _, pause := range []time.Duration{time.Second, time.Minute} {
		capture := index(t, record(func(n *Network) {
			called, calling := Parties(false)
			for _, phone := range []Phone{alice, bob} {
				d := n.MAP(phone, 19)
				d.Send(true, Begins, ask)
				answer := d.TCAP(false, Ends, Result(1, 59, USSD("For "+phone.IMSI)))
				if n.SCCP(3, 5, false, XUDT(called, calling, answer[:30], true, 1)); phone == bob {
					n.SCCP(3, 6, false, XUDT(called, calling, answer[30:], false, 0))
				}
				n.Wait(pause)
			}
		}))
		if all := transactions(capture); textsOf(all[0]) != "*100#|" || textsOf(all[1]) != "*100#|For "+bob.IMSI {
			t.Errorf("after %v: %q and %q", pause, textsOf(all[0]), textsOf(all[1]))
		}
	}
}

func TestAnInvokeInTheClosingMessageNeedsNoAnswer(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		d := n.MAP(alice, 19)
		d.Send(true, Begins, ask)
		d.Send(false, Ends, slices.Concat(tell, Invoke(2, 61, USSD("Goodbye"))))
	}))
	if got, want := outline(capture), "map"+answered+" unstructuredSS-Notify=none"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWhoADialogueIsFor(t *testing.T) {
	t.Parallel()
	imsi, number := TLV(0x80, []byte{0x96}, TBCD(alice.IMSI)), Number(alice.MSISDN)
	stated := Invoke(1, 59, Sequence(USSD("*100#")[2:], TLV(0x80, number)))
	for name, c := range map[string]struct {
		open, component []byte
		imsi            string
	}{
		"Ericsson's extension":              {slices.Concat(imsi, TLV(0x81, Number(MSCTitle)), TLV(0x82, number), TLV(0x83, Number(MSCTitle))), ask, alice.IMSI},
		"an IMSI that claims to be E.164":   {TLV(0x80, Number(alice.IMSI)), stated, alice.IMSI},
		"a reference that is another title": {TLV(0x80, Number(HLRTitle)), stated, ""},
	} {
		called, calling := Parties(true)
		tx := index(t, record(func(n *Network) { n.SCCP(3, 5, true, UDT(called, calling, mapOpen(1, c.open, c.component))) })).TransactionAt(0)
		if tx.IMSI != c.imsi || tx.MSISDN != alice.MSISDN {
			t.Errorf("%s: IMSI %s, MSISDN %s", name, tx.IMSI, tx.MSISDN)
		}
	}
}

func TestAPushJoinsAcrossTheHLR(t *testing.T) {
	t.Parallel()
	gateway, hlr, msc := Party("4915550007000", 147), Party(HLRTitle, 6), Party(MSCTitle, 7)
	for name, argument := range map[string][]byte{
		"with the number on both legs": Sequence(USSD("Hello")[2:], TLV(0x80, Number(alice.MSISDN))), "with only the text in common": USSD("Hello"),
	} {
		capture := index(t, record(func(n *Network) {
			n.SCCP(7, 5, true, UDT(hlr, gateway, mapOpen(1, TLV(0x80, Number(alice.MSISDN)), Invoke(1, 61, argument))))
			n.SCCP(5, 3, true, UDT(msc, hlr, mapOpen(2, TLV(0x80, []byte{0x96}, TBCD(alice.IMSI)), Invoke(1, 61, argument))))
			n.SCCP(5, 3, false, UDT(hlr, msc, TLV(0x64, Octet(0x49, 2), TLV(0x6c, Result(1, 61)))))
			n.SCCP(7, 5, false, UDT(gateway, hlr, TLV(0x64, Octet(0x49, 1), TLV(0x6c, Result(1, 61)))))
		}))
		if legs := capture.TransactionAt(0).Legs; len(legs) != 2 {
			t.Errorf("%s: the legs are %v", name, legs)
		}
	}
}

func TestTheReasonOfAUserAbortIsShown(t *testing.T) {
	t.Parallel()
	abort := Hex("67 2b 49 01 01 6b 26 28 24 06 07 00118605010101 a0 19 64 17 80 01 00 be 12 28 10 06 07 04000001010101 a0 05 a4 03 83 01 01")
	capture := index(t, record(func(n *Network) {
		called, calling := Parties(true)
		n.SCCP(3, 5, true, UDT(called, calling, mapOpen(1, nil, ask)))
		n.SCCP(3, 5, false, UDT(calling, called, abort))
	}))
	if messages, err := capture.Messages(0, 2); err != nil || messages[1].Cause.Diagnostic != "radioChannelRelease" {
		t.Errorf("%+v, %v", messages, err)
	}
}

func TestInterfacesOutOfOrderGiveTheSameTransactions(t *testing.T) {
	t.Parallel()
	sorted := sample(t, "interworking.pcapng")
	packets := packetsOf(t, sorted)
	for i := range packets {
		if packets[i].Data[15] == 3 { // what the MSC sends is on an interface of its own
			packets[i].Link = capfile.LinkIPv4
		}
	}
	described := slices.IndexFunc(packets, func(p capfile.Packet) bool { return p.Link == capfile.LinkIPv4 })
	slices.SortStableFunc(packets[described+1:], func(a, b capfile.Packet) int { return cmp.Compare(a.Link, b.Link) })
	file := writePackets(t, packets)
	checkScans(t, file)
	capture := index(t, file)
	if got, want := outline(capture), outline(index(t, sorted)); got != want {
		t.Fatalf("got  %s\nwant %s", got, want)
	}
	var positions []int
	for _, tx := range transactions(capture) {
		if found := capture.Transaction(tx.ID); found == nil || found.Position != tx.Position || packets[tx.Operations[0].InvokeFrame-1].Time < tx.Start.UnixNano() {
			t.Errorf("%s does not have the file's frame numbers", tx.ID)
		}
		positions = append(positions, tx.Position)
	}
	var exported bytes.Buffer
	if err := capture.Export(t.Context(), &exported, dissect.Selection{Transactions: positions}); err != nil {
		t.Fatal(err)
	}
	for _, again := range [][]byte{exported.Bytes(), isolate(t, capture, positions, true)} {
		if got := outline(index(t, again)); got != outline(capture) {
			t.Errorf("exported, it is %s", got)
		}
	}
	next := 1
	if _, err := dissect.ScanFrames(t.Context(), bytes.NewReader(file), dissect.Query{}, func(f *dissect.Frame) error {
		if f.Number != next || f.Time.UnixNano() != packets[next-1].Time {
			t.Fatalf("frame %d comes in the place of %d", f.Number, next)
		}
		next++
		return nil
	}); err != nil || next != len(packets)+1 {
		t.Errorf("%d frames, %v", next-1, err)
	}
}

// fromTwoProbes records a sample with MAP on a probe of its own, whose packets arrive late and whose clock is off.
func fromTwoProbes(t *testing.T, file []byte, late, clockError time.Duration) []byte {
	packets, overMAP := packetsOf(t, file), matchingFrames(t, index(t, file), "tcap")
	for i := range packets {
		if packets[i].Probe = "near"; slices.Contains(overMAP, i+1) {
			packets[i].Probe, packets[i].Time = "far", packets[i].Time+int64(clockError)
		}
	}
	arrival := func(p capfile.Packet) int64 {
		return p.Time + map[string]int64{"far": int64(late - clockError)}[p.Probe]
	}
	slices.SortStableFunc(packets, func(a, b capfile.Packet) int { return cmp.Compare(arrival(a), arrival(b)) })
	return writePackets(t, packets)
}

func TestAProbeThatIsLateOrHasAWrongClockStillJoinsItsFlows(t *testing.T) {
	t.Parallel()
	file := sample(t, "interworking.pcapng")
	count := func(file []byte) (legs, findings int) {
		for _, tx := range transactions(index(t, file)) {
			legs, findings = legs+len(tx.Legs), findings+len(tx.Findings)
		}
		return legs, findings
	}
	wantLegs, wantFindings := count(file)
	for _, late := range []time.Duration{2 * time.Second, 30 * time.Second, -30 * time.Second} {
		if legs, findings := count(fromTwoProbes(t, file, late, 0)); legs != wantLegs || findings != wantFindings {
			t.Errorf("%v late: %d legs and %d findings, want %d and %d", late, legs, findings, wantLegs, wantFindings)
		}
	}
	if legs, _ := count(fromTwoProbes(t, file, 0, time.Hour)); legs != wantLegs {
		t.Errorf("an hour ahead: %d legs, want %d", legs, wantLegs)
	}
}

func TestOneProbesClockEndsNoOthersTransaction(t *testing.T) {
	t.Parallel()
	packets := packetsOf(t, record(func(n *Network) { n.Exchange([]Link{n.Um(alice)}, nil, 0, Menu("*100#", "PIN?", "1234", "Done")...) }))
	var mixed []capfile.Packet
	for i, p := range packets {
		p.Probe = "good"
		mixed = append(mixed, p, capfile.Packet{Time: p.Time + int64(i)*int64(7*time.Hour), Link: p.Link, Probe: "bad", Data: p.Data[:20]})
	}
	if got, want := outline(index(t, writePackets(t, mixed))), "um"+answered+" unstructuredSS-Request=result"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
