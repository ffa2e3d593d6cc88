package dissect_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"starhash/dissect"
	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
	"starhash/internal/testenv"
)

// sameButForNumbering leaves out what depends on the other frames and transactions of a capture.
var sameButForNumbering = cmp.Options{
	cmpopts.IgnoreFields(dissect.Transaction{}, "ID", "Flow", "Frames", "FailedFrame", "Position", "Legs", "FlowOutcome", "Verdict", "FlowNode"),
	cmpopts.IgnoreFields(dissect.Operation{}, "InvokeFrame", "AnswerFrame", "WrongPasswords"),
	cmpopts.IgnoreFields(dissect.Finding{}, "Frame"),
	cmpopts.IgnoreFields(dissect.FallbackStep{}, "Frame"),
	// Alone, a transaction cannot know how many wrong passwords came before it.
	cmp.FilterPath(func(p cmp.Path) bool { return p.String() == "Answer" }, cmp.Comparer(func(a, b string) bool {
		return a == b || strings.HasPrefix(a, "Wrong password") && strings.HasPrefix(b, "Wrong password")
	})),
	cmpopts.EquateEmpty(),
}

func needsOthers(f dissect.Finding) bool {
	return strings.HasPrefix(f.Rule, "interworking") || f.Rule == "password-lockout"
}

// timedOut tells that only the time after a transaction's last frame decided its outcome. An export ends before then.
func timedOut(t *testing.T, capture *dissect.Capture, tx *dissect.Transaction) bool {
	t.Helper()
	last, err := capture.Frame(slices.Max(tx.Frames), false)
	if err != nil {
		t.Fatal(err)
	}
	return tx.Outcome == "unanswered" && tx.Duration == 0 && tx.WaitingSince.Add(tx.Waited).After(last.Time)
}

func TestEachTransactionExportedAloneIsTheSame(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, file []byte) {
		capture := index(t, file)
		for _, want := range transactions(capture) {
			var exported bytes.Buffer
			if err := capture.Export(t.Context(), &exported, dissect.Selection{Transactions: []int{want.Position}}); err != nil {
				t.Fatal(err)
			}
			again := transactions(index(t, exported.Bytes()))
			at := slices.IndexFunc(again, func(tx *dissect.Transaction) bool { return tx.Start.Equal(want.Start) })
			if at < 0 {
				t.Fatalf("%s is missing from its export", want.ID)
			}
			if timedOut(t, capture, want) {
				if got := again[at].Outcome; got != "open" {
					t.Errorf("%s is %s in an export that ends before its timer", want.ID, got)
				}
				continue
			}
			// A leg in the core has its fallback from the leg on the radio side.
			if want.Findings = slices.DeleteFunc(want.Findings, needsOthers); want.Interface == "map" {
				want.Fallback = nil
			}
			if diff := cmp.Diff(want, again[at], sameButForNumbering); diff != "" || len(again[at].Frames) != len(want.Frames) {
				t.Errorf("%s:\n%s", want.ID, diff)
			}
		}
	})
}

func isolate(t *testing.T, capture *dissect.Capture, positions []int, masked bool) []byte {
	t.Helper()
	var file bytes.Buffer
	if _, err := capture.Isolate(t.Context(), &file, positions, masked); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func shapes(list ...*dissect.Transaction) (all []string) {
	for _, tx := range list {
		shape := tx.Interface + " " + tx.Outcome
		for _, o := range tx.Operations {
			shape += " " + o.Name + "=" + o.Outcome + o.Error
		}
		all = append(all, shape)
	}
	return all
}

func TestAMaskedFlowKeepsItsShapeAndHoldsNoOther(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, file []byte) {
		capture := index(t, file)
		for _, tx := range transactions(capture) {
			if timedOut(t, capture, tx) {
				continue
			}
			var legs []*dissect.Transaction
			for _, position := range tx.Legs {
				legs = append(legs, capture.TransactionAt(position))
			}
			masked := transactions(index(t, isolate(t, capture, tx.Legs, true)))
			if diff := cmp.Diff(shapes(legs...), shapes(masked...)); diff != "" {
				t.Errorf("%s:\n%s", tx.ID, diff)
			}
			for _, leg := range masked {
				if leg.IMSI != "" && leg.IMSI != "001019999999999" {
					t.Errorf("%s shows the IMSI %s", tx.ID, leg.IMSI)
				}
			}
		}
	}
	eachSample(t, check)
	for name, c := range transportCases {
		t.Run(name, func(t *testing.T) { check(t, record(c.write)) })
	}
}

func TestIsolateLeavesOutWhatSharesAPacket(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		called, calling := Parties(true)
		var chunks []packet.Chunk
		for i, phone := range []Phone{alice, bob} {
			chunks = append(chunks, packet.Chunk{TSN: uint32(i), PPID: 3, Payload: M3UA(1, 2, UDT(called, calling, n.MAP(phone, 19).TCAP(true, Begins, ask)))})
		}
		n.Packet(sctpPacket(true, chunks...))
	}))
	file := isolate(t, capture, []int{capture.Transaction("1.2").Position}, false)
	if bytes.Contains(file, TBCD(alice.IMSI)) || !bytes.Contains(file, TBCD(bob.IMSI)) {
		t.Errorf("the wrong subscribers are in %x", file)
	}
}

func TestTsharkDecodesAMaskedFile(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "tshark")
	capture := index(t, sample(t, "ussd-menus.pcapng"))
	masked := maskShowingAll(t, capture, capture.Transaction("13").Legs, dissect.MaskOptions{})
	got := tshark(t, masked, "-Y", "tcap || _ws.malformed", "-T", "fields", "-e", "gsm_map.ussd_string")
	want := `*150#|Welcome to Example Bank\n1. Balance\n2. Send money\n3. Help|x|Number to send to:|xxxxxxxxxxxx|Amount:|xx|Enter your PIN:|xxxxx|` +
		`Sent xx EUR to xxxxxxxxxxxx. Reference xxxxxxxx.|`
	if got = strings.NewReplacer("\n", "|", `\r`, "").Replace(got); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
