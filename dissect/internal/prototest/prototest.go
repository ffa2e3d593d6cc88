// Package prototest holds the trees of a protocol package against golden files in its testdata folder.
// After a deliberate change, rewrite them with "go test ./dissect/internal/proto/... -run Golden -update" and read the diff.
package prototest

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	"starhash/internal/synth"
)

var update = flag.Bool("update", false, "rewrite the golden trees")

// Frames compares the trees of the frames that write makes with testdata/NAME.tree.
// Each tree is shown from the layer on whose filter name is from, or whole if it has no such layer.
func Frames(t *testing.T, name, from string, write func(*synth.Network)) {
	t.Helper()
	var file bytes.Buffer
	var text strings.Builder
	write(synth.NewNetwork(&file))
	if _, err := dissect.ScanFrames(t.Context(), &file, dissect.Query{Tree: true}, func(f *dissect.Frame) error {
		fmt.Fprintf(&text, "== %d %s: %s\n", f.Number, f.Protocol, f.Summary)
		first := slices.IndexFunc(f.Tree, func(n *dissect.Node) bool { return n.Field == from })
		writeTree(&text, f.Tree[max(first, 0):], "")
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	compare(t, name, text.String())
}

// Messages is Frames for single messages of one of dissect.Layers.
func Messages(t *testing.T, name, layer string, messages ...[]byte) {
	t.Helper()
	var text strings.Builder
	for _, message := range messages {
		decoded, err := dissect.Decode(message, layer)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprintf(&text, "== %x: %s\n", message, decoded.Summary)
		writeTree(&text, decoded.Tree, "")
	}
	compare(t, name, text.String())
}

// writeTree gives each node a line: its text, its filter name, and its bytes as source:offset+length.
func writeTree(text *strings.Builder, nodes []*dissect.Node, indent string) {
	for _, n := range nodes {
		fmt.Fprintf(text, "%s%s  <%s %d:%d+%d>\n", indent, strings.TrimSuffix(n.Name+": "+n.Text, ": "), n.Field, n.Source, n.Offset, n.Length)
		for _, f := range n.Findings {
			fmt.Fprintf(text, "%s  ! %s (%s): %s\n", indent, f.Rule, f.Spec, f.Text)
		}
		writeTree(text, n.Children, indent+"  ")
	}
}

func compare(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name+".tree")
	if *update {
		if err := os.MkdirAll("testdata", 0o750); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if diff := cmp.Diff(string(want), got); diff != "" || err != nil {
		t.Errorf("%s differs; refresh it with -update (%v)\n%s", path, err, diff)
	}
}
