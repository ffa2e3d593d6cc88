package dissect_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	. "starhash/internal/synth"
)

// A scan skips what holds none of the fields that it was asked for. These tests hold it against one that reads everything.

func addFieldNames(names map[string]bool, nodes []*dissect.Node) {
	for _, n := range nodes {
		names[n.Field] = true
		addFieldNames(names, n.Children)
	}
}

// columnsOf gives, for each field of a query, its values by frame.
func columnsOf(t *testing.T, file []byte, query dissect.Query) []map[int][]string {
	columns := make([]map[int][]string, len(query.Fields))
	for i := range columns {
		columns[i] = map[int][]string{}
	}
	eachFrame(t, bytes.NewReader(file), query, func(f *dissect.Frame) {
		for i, values := range f.Values {
			if values != nil {
				columns[i][f.Number] = values
			}
		}
	})
	return columns
}

func TestAFieldAloneHasTheValuesOfTheFullTree(t *testing.T) {
	t.Parallel()
	file, seen := generate(t, "map", 300), map[string]bool{}
	eachFrame(t, bytes.NewReader(file), dissect.Query{Tree: true}, func(f *dissect.Frame) { addFieldNames(seen, f.Tree) })
	var names []string
	for _, f := range dissect.Fields() {
		if seen[f.Name] {
			names = append(names, f.Name)
		}
	}
	if !slices.Contains(names, "sccp.called.digits") || !slices.Contains(names, "gsm_map.ss.ss_Code") {
		t.Fatalf("the capture has only the fields %v", names)
	}
	want := columnsOf(t, file, dissect.Query{Fields: names, Tree: true})
	for i, name := range names {
		got := columnsOf(t, file, dissect.Query{Fields: []string{name}, Filter: mustParse(t, name)})[0]
		if diff := cmp.Diff(want[i], got); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestEveryScanCountsTheSameMalformedFrames(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(21, 773))
	file := record(func(n *Network) {
		n.ViaSTP = true
		for range 200 {
			request := Invoke(1, 10, TLV(0x30, Hex("04 01 21"), TLV(0x84, Number("4915112345678")), TLV(0xa9, Hex("80 01 01"))))
			request[random.IntN(len(request))] = byte(random.Uint32())
			n.Exchange(nil, n.MAP(alice, 18), 0, request, Error(1, 34))
		}
	})
	want := eachFrame(t, bytes.NewReader(file), dissect.Query{Tree: true}, func(*dissect.Frame) {}).Losses
	if len(want) != 1 || want[0].Count < 50 {
		t.Fatalf("the losses are %v", want)
	}
	ofField := eachFrame(t, bytes.NewReader(file), dissect.Query{Fields: []string{"gsm_map.ussd_string"}}, func(*dissect.Frame) {})
	ofListing, err := dissect.ScanTransactions(t.Context(), bytes.NewReader(file), dissect.Query{}, func(*dissect.Transaction) error { return nil })
	if err != nil || !slices.Equal(ofField.Losses, want) || !slices.Equal(ofListing.Losses, want) {
		t.Errorf("one field gives %v and a listing %v, want %v; %v", ofField.Losses, ofListing.Losses, want, err)
	}
}

// A listing reads parameters later than the rest of their message. Its findings must keep their order, their places and their causes.
func TestAListingFindsTheFaultsOfParametersThatTheIndexFinds(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(4, 80))
	file := record(func(n *Network) {
		for range 400 {
			request := slices.Concat(
				Invoke(1, 10, TLV(0x30, Hex("04 01 21"), TLV(0x84, Number("4915112345678")), Hex("85 01 63"))),
				Invoke(2, 14, TLV(0x30, Hex("04 02 21 21"))))
			request[random.IntN(len(request))] = byte(random.Uint32())
			n.Exchange(nil, n.MAP(alice, 18), 0, request, Result(2, 14, Hex("80 01 01")))
		}
	})
	checkScans(t, file)
	found := map[string]bool{}
	for _, tx := range transactions(index(t, file)) {
		for _, f := range tx.Findings {
			found[f.Rule] = true
		}
	}
	if !found["malformed"] || !found["mistyped-parameter"] || !found["value-out-of-range"] || !found["ss-status-inconsistent"] {
		t.Errorf("the capture has only the findings %v", found)
	}
}

func TestASummaryIsTheSameWithAndWithoutItsTree(t *testing.T) {
	t.Parallel()
	for _, file := range seeds(t) {
		var want, got []dissect.Frame
		eachFrame(t, bytes.NewReader(file), dissect.Query{Tree: true}, func(f *dissect.Frame) {
			f.Tree, f.Sources = nil, nil
			want = append(want, *f)
		})
		eachFrame(t, bytes.NewReader(file), dissect.Query{}, func(f *dissect.Frame) { got = append(got, *f) })
		if diff := cmp.Diff(want, got); diff != "" {
			t.Fatal(diff)
		}
	}
}

func TestAFilterThatNeedsNoFieldFindsFramesWithoutAny(t *testing.T) {
	t.Parallel()
	file := generate(t, "core", 300)
	with := columnsOf(t, file, dissect.Query{Fields: []string{"frame.number"}, Filter: mustParse(t, "tcap")})[0]
	without := columnsOf(t, file, dissect.Query{Fields: []string{"frame.number"}, Filter: mustParse(t, "!tcap")})[0]
	if frames := index(t, file).Summary().Frames; len(with) == 0 || len(without) == 0 || len(with)+len(without) != frames {
		t.Errorf("%d frames with TCAP and %d without, of %d", len(with), len(without), frames)
	}
}
