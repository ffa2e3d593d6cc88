package dissect_test

import (
	"bytes"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	"starhash/internal/synth"
)

func eachFrame(t *testing.T, in io.Reader, query dissect.Query, visit func(*dissect.Frame)) dissect.Summary {
	t.Helper()
	summary, err := dissect.ScanFrames(t.Context(), in, query, func(f *dissect.Frame) error {
		visit(f)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

// outlineOf gives all that Query.Outline keeps of a tree.
func outlineOf(nodes []*dissect.Node) string {
	var text strings.Builder
	for _, n := range nodes {
		fmt.Fprintf(&text, "%s %s %q %v {%s}\n", n.Name, n.Field, n.Text, n.Findings, outlineOf(n.Children))
	}
	return text.String()
}

// A file is scanned on several cores, and a stream is not. The frames of both are the caller's to keep.
func TestFramesOfAFileAndAStreamAgree(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, file []byte) {
		var want, got []*dissect.Frame
		eachFrame(t, bytes.NewBuffer(file), dissect.Query{Tree: true}, func(f *dissect.Frame) { want = append(want, f) })
		eachFrame(t, bytes.NewReader(file), dissect.Query{Tree: true}, func(f *dissect.Frame) { got = append(got, f) })
		if !reflect.DeepEqual(want, got) {
			t.Fatal(cmp.Diff(want, got))
		}
	})
}

func TestAnOutlineHasTheNodesOfFullTrees(t *testing.T) {
	t.Parallel()
	queries := map[string]dissect.Query{
		"alone":            {Tree: true},
		"beside columns":   {Tree: true, Fields: []string{"frame.number"}},
		"in a second pass": {Tree: true, Filter: mustParse(t, `frame || tx.outcome == "ok"`)},
	}
	treesOf := func(t *testing.T, file []byte, query dissect.Query) (trees []string) {
		eachFrame(t, bytes.NewReader(file), query, func(f *dissect.Frame) { trees = append(trees, outlineOf(f.Tree)) })
		return trees
	}
	eachSample(t, func(t *testing.T, file []byte) {
		for name, query := range queries {
			want := treesOf(t, file, query)
			query.Outline = true
			if diff := cmp.Diff(want, treesOf(t, file, query)); diff != "" || len(want) == 0 {
				t.Errorf("%s: of %d trees, these differ:\n%s", name, len(want), diff)
			}
		}
	})
}

func TestAnOutlineHasTheRowsOfFullFrames(t *testing.T) {
	t.Parallel()
	rowsOf := func(t *testing.T, file []byte, query dissect.Query) (rows []string) {
		eachFrame(t, bytes.NewReader(file), query, func(f *dissect.Frame) {
			rows = append(rows, fmt.Sprint(f.Number, f.Time, f.Length, []string{f.From, f.To, f.Protocol, f.Summary}))
		})
		return rows
	}
	compare := func(t *testing.T, file []byte) {
		want := rowsOf(t, file, dissect.Query{Tree: true})
		if diff := cmp.Diff(want, rowsOf(t, file, dissect.Query{Outline: true})); diff != "" || len(want) == 0 {
			t.Errorf("of %d rows, these differ:\n%s", len(want), diff)
		}
	}
	eachSample(t, compare)
	for name, c := range transportCases {
		t.Run(name, func(t *testing.T) { compare(t, record(c.write)) })
	}
}

func TestRowsTellManyAddressesApart(t *testing.T) {
	t.Parallel()
	const hosts = 200
	file := record(func(n *synth.Network) {
		for i := range 2 * hosts {
			n.Packet(synth.Route(byte(1+i%hosts), 250, 53, true).AppendUDP(nil, []byte("query")))
		}
	})
	summary := eachFrame(t, bytes.NewReader(file), dissect.Query{Outline: true}, func(f *dissect.Frame) {
		if want := fmt.Sprint("192.0.2.", 1+(f.Number-1)%hosts); f.From != want || f.To != "192.0.2.250" {
			t.Errorf("frame %d goes from %s to %s, want it from %s", f.Number, f.From, f.To, want)
		}
	})
	if summary.Frames != 2*hosts {
		t.Errorf("%d frames", summary.Frames)
	}
}

func TestALimitCountsTheFramesThatDoNotMatch(t *testing.T) {
	t.Parallel()
	file := generate(t, "core", 5000)
	for _, filter := range []string{"frame.number in {2 10 11 4000}", "frame.number in {2 10 11 4000} || tx.id == 0"} {
		var got []int
		query := dissect.Query{Filter: mustParse(t, filter), Limit: 10}
		eachFrame(t, bytes.NewReader(file), query, func(f *dissect.Frame) { got = append(got, f.Number) })
		if !slices.Equal(got, []int{2, 10}) {
			t.Errorf("%s gives the frames %v, want 2 and 10", filter, got)
		}
	}
	if read := eachFrame(t, bytes.NewReader(file), dissect.Query{Limit: 10}, func(*dissect.Frame) {}).Frames; read != 10 {
		t.Errorf("%d frames were read, want 10", read)
	}
}
