package dissect_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/goleak"

	"starhash/dissect"
	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

// checkScans holds a file, which is scanned on several cores, and a stream, which is not, against the index.
func checkScans(t *testing.T, file []byte) {
	t.Helper()
	capture := index(t, file)
	want := transactions(capture)
	for name, in := range map[string]io.Reader{"file": bytes.NewReader(file), "stream": bytes.NewBuffer(file)} {
		var got []*dissect.Transaction
		summary, err := dissect.ScanTransactions(t.Context(), in, dissect.Query{}, func(tx *dissect.Transaction) error {
			got = append(got, tx)
			return nil
		})
		if err != nil || len(got) != len(want) || !cmp.Equal(summary, capture.Summary()) {
			t.Fatalf("%s: %d transactions, want %d; %v\n%s", name, len(got), len(want), err, cmp.Diff(capture.Summary(), summary))
		}
		for i := range want {
			checkSame(t, name, want[i], got[i])
		}
	}
	if _, err := dissect.ScanTransactions(t.Context(), bytes.NewReader(file), dissect.Query{Reuse: true}, func(tx *dissect.Transaction) error {
		checkSame(t, "reused", want[tx.Position], tx)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	checkFilterOnFrames(t, file, capture)
}

// checkFilterOnFrames uses a filter whose result changes if a transaction gets one frame or one fragment too few or too many.
func checkFilterOnFrames(t *testing.T, file []byte, capture *dissect.Capture) {
	t.Helper()
	filter := mustParse(t, "count(frame.number) in {1 3 5 7 9 11 13} ^^ count(fragment) in {1 3 5 7}")
	want, err := capture.MatchTransactions(t.Context(), filter, 0, capture.Summary().Transactions)
	if err != nil {
		t.Fatal(err)
	}
	for name, in := range map[string]io.Reader{"file": bytes.NewReader(file), "stream": bytes.NewBuffer(file)} {
		var got []int
		_, err := dissect.ScanTransactions(t.Context(), in, dissect.Query{Filter: filter, Reuse: true}, func(tx *dissect.Transaction) error {
			got = append(got, tx.Position)
			return nil
		})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("%s: the filter on frames finds other transactions than in the index; %v\n%s", name, err, cmp.Diff(want, got))
		}
	}
}

func TestAFilterSeesASegmentThatCameLongBeforeTheRest(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) {
		n.Hop = time.Microsecond
		route := Route(1, 2, 2775, false)
		request := SMPP(DeliverSM, 0, 1, ShortMessage("4915112345678", "150", "*150#"), SMPPOption(0x0501, PSSR))
		n.Stream(route, request[:20])
		for range 40_000 {
			n.Packet(Route(3, 4, 9, true).AppendUDP(nil, nil))
		}
		n.Stream(route, request[20:])
	})
	found := 0
	query := dissect.Query{Filter: mustParse(t, "frame.number == 1 && count(frame.number) == 2")}
	if _, err := dissect.ScanTransactions(t.Context(), bytes.NewReader(file), query, func(*dissect.Transaction) error {
		found++
		return nil
	}); err != nil || found != 1 {
		t.Errorf("%d transactions, want 1; %v", found, err)
	}
}

func checkSame(t *testing.T, name string, want, got *dissect.Transaction) {
	if !reflect.DeepEqual(want, got) {
		t.Fatalf("%s, transaction %s:\n%s", name, want.ID, cmp.Diff(want, got))
	}
}

func TestScansAndIndexAgree(t *testing.T) {
	t.Parallel()
	eachSample(t, checkScans)
	// These are long enough for batches, dialogues and transactions to be used again.
	for load := range Loads {
		t.Run(load, func(t *testing.T) { checkScans(t, generate(t, load, 30_000)) })
	}
}

// bundle gives one frame that begins a dialogue for each run of components.
func bundle(components ...[]byte) []byte {
	return record(func(n *Network) {
		var chunks []packet.Chunk
		for i, component := range components {
			called, calling := Parties(true)
			begin := n.MAP(Subscriber(i), 19).TCAP(true, Begins, component)
			chunks = append(chunks, packet.Chunk{TSN: uint32(i), PPID: 3, Payload: M3UA(1, 2, UDT(called, calling, begin))})
		}
		n.Packet(sctpPacket(true, chunks...))
	})
}

func TestTheFindingsOfABundleAreBoundedTogether(t *testing.T) {
	t.Parallel()
	damaged, mistyped := bytes.Repeat(Hex("01 00"), 20), Invoke(1, 59, Hex("04 00"))
	for _, components := range [][]byte{damaged, mistyped} {
		file := bundle(slices.Repeat([][]byte{components}, 40)...)
		checkScans(t, file)
		frame, err := index(t, file).Frame(1, true)
		if err != nil {
			t.Fatal(err)
		}
		if len(frame.Findings) != 32 {
			t.Errorf("%x: %d findings, want 32", components, len(frame.Findings))
		}
	}
}

func TestBundledMessagesAreJudgedEachAlone(t *testing.T) {
	t.Parallel()
	damaged, lacksArgument := Hex("a1 03 02 01 01"), Invoke(1, 59)
	file := bundle(damaged, lacksArgument, damaged)
	checkScans(t, file)
	capture := index(t, file)
	var rules []string
	for _, tx := range transactions(capture) {
		for _, f := range tx.Findings {
			rules = append(rules, f.Rule)
		}
	}
	if losses := capture.Summary().Losses; !slices.Equal(rules, []string{"malformed", "mistyped-parameter", "malformed"}) || len(losses) != 1 || losses[0].Count != 1 {
		t.Errorf("findings %v, losses %v", rules, losses)
	}
}

// In a phone's log, whether a service request begins a connection depends on what the correlator holds at that frame.
func TestTheDecodersWaitForTheCorrelatorWhereTheyNeedIt(t *testing.T) {
	t.Parallel()
	const rounds = 700
	file := record(func(n *Network) {
		log := func(message []byte) {
			n.Packet(Route(1, 2, 4729, true).AppendUDP(nil, append(Hex("02 04 02 00 00 00 00 00 00 00 00 00 00 00 00 00"), message...)))
			n.Wait(100 * time.Millisecond)
		}
		for range rounds {
			request := Hex("05 24 78 03 33 19 81 05 f4 01 02 03 04")
			log(request)
			log(Hex("03 05 04 01 a0 5e 02 81 21")) // SETUP
			log(request)
			log(Hex("83 2a")) // the call's RELEASE COMPLETE
			n.Wait(5 * time.Second)
		}
	})
	checkScans(t, file)
	all := transactions(index(t, file))
	if len(all) != rounds || slices.ContainsFunc(all, func(tx *dissect.Transaction) bool { return tx.Outcome != "ok" }) {
		t.Errorf("a request during a call must not end it: %d calls, the first %s", len(all), all[0].Outcome)
	}
}

func TestATransactionThatOutlastsThousandsComesWhenItEnds(t *testing.T) {
	t.Parallel()
	const others = 17_000
	file := record(func(n *Network) {
		n.Hop = time.Millisecond
		slow := n.GSUP(Subscriber(0))
		slow.Send(true, Begins, Invoke(1, 59, USSD("*100#")))
		for i := range others {
			n.Exchange(nil, n.GSUP(Subscriber(1+i)), 0, Menu("*101#", "Done")...)
		}
		n.Wait(5 * time.Second)
		slow.Send(false, Ends, Result(1, 59, USSD("At last")))
	})
	var positions []int
	_, err := dissect.ScanTransactions(t.Context(), bytes.NewReader(file), dissect.Query{Reuse: true}, func(tx *dissect.Transaction) error {
		positions = append(positions, tx.Position)
		return nil
	})
	if err != nil || len(positions) != others+1 || positions[others] != 0 || !slices.IsSorted(positions[:others]) {
		t.Errorf("%d transactions, the slow one at %d; %v", len(positions), slices.Index(positions, 0), err)
	}
}

func TestAScanThatEndsEarlyLeavesNothingRunning(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	file, enough := generate(t, "core", 40_000), errors.New("enough")
	scan := func(ctx context.Context, visit func() error) (visits int, err error) {
		defer func() {
			if reason := recover(); reason != nil {
				err = reason.(error)
			}
		}()
		_, err = dissect.ScanTransactions(ctx, bytes.NewReader(file), dissect.Query{}, func(*dissect.Transaction) error {
			visits++
			return visit()
		})
		return visits, err
	}
	for name, visit := range map[string]func() error{"error": func() error { return enough }, "panic": func() error { panic(enough) }} {
		if visits, err := scan(t.Context(), visit); visits != 1 || !errors.Is(err, enough) {
			t.Errorf("%s: %d visits, %v", name, visits, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := scan(ctx, func() error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if _, err := dissect.ScanFrames(t.Context(), bytes.NewReader(file), dissect.Query{}, func(*dissect.Frame) error { return enough }); !errors.Is(err, enough) {
		t.Errorf("frames: %v", err)
	}
}

func TestJSONReadsBackAsItWasWritten(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(4, 80))
	characters := []rune("a*#\"\\\n\r\x00\x7f\u0085é€\u2028😀")
	for range 5000 {
		number, text := int(random.Int64N(int64(math.Pow10(1+random.IntN(10)))))-3, []rune{'x'}
		for range random.IntN(12) {
			text = append(text, characters[random.IntN(len(characters))])
		}
		tx := dissect.Transaction{MMI: string(text), Frames: []int{number}, Duration: time.Duration(number) * time.Microsecond, Start: time.UnixMicro(int64(number))}
		var got struct {
			MMI      string
			Frames   []int
			Duration json.Number
			Start    time.Time
		}
		line := tx.AppendJSON(nil)
		if err := json.Unmarshal(line, &got); err != nil || got.MMI != tx.MMI || got.Frames[0] != number || !got.Start.Equal(tx.Start) ||
			got.Duration.String() != strconv.FormatFloat(float64(number)/1e6, 'f', -1, 64) {
			t.Fatalf("%d and %q give %s: %v", number, tx.MMI, line, err)
		}
	}
}
