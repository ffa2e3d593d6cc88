package dissect_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/captures"
	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/report/explain"
	"starhash/internal/report/subscriber"
	"starhash/web"
)

// checkPlaces holds every node within its buffer.
func checkPlaces(t *testing.T, nodes []*dissect.Node, sources []dissect.Source) {
	for _, n := range nodes {
		if n.Source >= len(sources) || n.Offset < 0 || n.Offset+n.Length > len(sources[n.Source].Data) {
			t.Fatalf("%s lies outside its buffer: %d+%d in source %d", n.Name, n.Offset, n.Length, n.Source)
		}
		checkPlaces(t, n.Children, sources)
	}
}

// exercise does all that the product does with a file.
func exercise(t *testing.T, file []byte) {
	if reader, err := capfile.NewReader(bytes.NewReader(file)); err != nil || reader.Packed {
		return
	}
	capture := index(t, file)
	for number := range capture.Summary().Frames {
		frame, err := capture.Frame(number+1, true)
		if err != nil {
			t.Fatal(err)
		}
		checkPlaces(t, frame.Tree, frame.Sources)
	}
	checkScans(t, file)
	var positions []int
	for _, tx := range transactions(capture) {
		flow, leg, err := explain.Load(capture, tx)
		if err != nil || web.Ticket(flow, leg) == "" || !json.Valid(tx.AppendJSON(nil)) {
			t.Fatalf("transaction %s cannot be shown: %v", tx.ID, err)
		}
		positions = append(positions, tx.Position)
	}
	_, err := capture.Isolate(t.Context(), io.Discard, positions, true)
	_, failure := subscriber.Describe(capture, positions)
	if err = errors.Join(err, failure, capture.Export(t.Context(), io.Discard, dissect.Selection{Transactions: positions})); err != nil {
		t.Fatal(err)
	}
}

// seeds gives each sample's flows as small files, and a file for each transport.
func seeds(tb testing.TB) (files [][]byte) {
	for _, s := range captures.Samples() {
		capture := index(tb, sample(tb, s.File))
		for _, tx := range transactions(capture) {
			var file bytes.Buffer
			if tx.Flow == tx.ID && capture.Export(tb.Context(), &file, dissect.Selection{Transactions: tx.Legs}) == nil {
				files = append(files, file.Bytes())
			}
		}
	}
	for _, c := range transportCases {
		files = append(files, record(c.write))
	}
	return append(files, snap(tb, record(transportCases["SCTP fragments, bundled"].write), 1, 60))
}

func FuzzCapture(f *testing.F) {
	for _, file := range seeds(f) {
		f.Add(file)
	}
	f.Add(sample(f, "network.pcap")[:2000])
	f.Fuzz(exercise)
}

// sampleMessages gives the frames of transactions, and the bytes from each of their upper layers on.
func sampleMessages(tb testing.TB) map[string]string {
	layers := map[string]string{"ip": "ip", "gsmtap": "gsmtap", "sccp": "sccp", "tcap": "tcap", "gsm_map": "component", "gsm_a.dtap": "l3", "gsup": "gsup", "m3ua": "m3ua",
		"ranap": "ranap", "rua": "rua"}
	messages := map[string]string{}
	for _, s := range captures.Samples() {
		capture := index(tb, sample(tb, s.File))
		for _, number := range matchingFrames(tb, capture, "tx.id") {
			frame, err := capture.Frame(number, true)
			if err != nil {
				tb.Fatal(err)
			}
			for _, n := range frame.Tree {
				if data := frame.Sources[n.Source].Data[n.Offset:]; layers[n.Field] != "" {
					if n.Field != "ip" && n.Field != "gsmtap" {
						data = data[:n.Length]
					}
					messages[string(data)] = layers[n.Field]
				}
			}
		}
	}
	return messages
}

func TestEveryMessageCutAtEveryLength(t *testing.T) {
	t.Parallel()
	for message, layer := range sampleMessages(t) {
		if layer == "ip" || layer == "m3ua" && testing.Short() {
			continue
		}
		for length := 1; length < len(message); length++ {
			decoded, err := dissect.Decode([]byte(message[:length]), layer)
			if err != nil {
				t.Fatalf("%x as %s: %v", message[:length], layer, err)
			}
			checkPlaces(t, decoded.Tree, decoded.Sources)
			if selfDelimiting := layer == "tcap" || layer == "component"; selfDelimiting && len(decoded.Findings) == 0 {
				t.Fatalf("%x as %s: the cut went unnoticed", message[:length], layer)
			}
		}
	}
}

func TestDecodeDetectsTheLayer(t *testing.T) {
	t.Parallel()
	for message, layer := range sampleMessages(t) {
		if decoded, err := dissect.Decode([]byte(message), ""); err != nil || decoded.Layer != layer {
			t.Errorf("%x is %s, but was read as %+v (%v)", message, layer, decoded, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	layers, seen := dissect.Layers(), map[[2]int]bool{}
	for message, layer := range sampleMessages(f) {
		if key := [2]int{slices.Index(layers, layer), len(message)}; !seen[key] {
			seen[key] = true
			f.Add([]byte(message), byte(key[0]))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, layer byte) {
		if decoded, err := dissect.Decode(data, layers[int(layer)%len(layers)]); err == nil {
			checkPlaces(t, decoded.Tree, decoded.Sources)
			if len(decoded.Findings) > 0 && decoded.Findings[0].Rule == "decoder-fault" {
				t.Fatal(decoded.Findings[0].Text)
			}
		}
	})
}

func FuzzFilter(f *testing.F) {
	for text := range filterCases {
		f.Add(text)
	}
	capture := index(f, sample(f, "interworking.pcapng"))
	f.Fuzz(func(t *testing.T, text string) {
		filter, err := dissect.ParseFilter(text)
		if fault := new(dissect.FilterError); errors.As(err, &fault) {
			if fault.Position < 0 || fault.Message == "" {
				t.Fatalf("%q: %+v", text, fault)
			}
			return
		}
		found, err := capture.MatchTransactions(t.Context(), filter, 0, 4)
		again, _ := capture.MatchTransactions(t.Context(), mustParse(t, filter.String()), 0, 4)
		_, ofFrames := capture.MatchFrames(t.Context(), filter, 1, 12)
		if err != nil || ofFrames != nil || !cmp.Equal(found, again) {
			t.Fatalf("%q and its expression %q differ: %v", text, filter, err)
		}
	})
}

func TestDamageInsidePacketsCostsNoFrame(t *testing.T) {
	t.Parallel()
	for i, file := range seeds(t) {
		reader, err := capfile.NewReader(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		damaged, frames := bytes.Clone(file), 0
		for p := new(capfile.Packet); reader.Next(p) == nil; frames++ {
			damaged[int(p.Offset)+(i+frames*31)%len(p.Data)] ^= byte(0x80 >> (frames % 8))
		}
		exercise(t, damaged)
		if found, _ := index(t, damaged).MatchFrames(t.Context(), nil, 1, math.MaxInt); len(found) != frames {
			t.Errorf("seed %d: %d of %d frames", i, len(found), frames)
		}
	}
}
