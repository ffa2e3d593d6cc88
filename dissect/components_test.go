package dissect_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
)

func TestAComponentReaderFindsTheElementsThatMessagesHas(t *testing.T) {
	t.Parallel()
	texts, octets := []string{"forwardedToNumber", "ussd-String"}, []string{"ss-Code", "ss-Status"}
	var walk func(path string, n *dissect.Node) []string
	walk = func(path string, n *dissect.Node) (found []string) {
		switch path += "/" + n.Name; {
		case slices.Contains(texts, n.Name):
			return []string{path + " " + n.Text}
		case slices.Contains(octets, n.Name) && n.Hex != nil && len(*n.Hex) > 0:
			return []string{fmt.Sprint(path, (*n.Hex)[0])}
		}
		for _, child := range n.Children {
			found = append(found, walk(path, child)...)
		}
		return found
	}
	eachSample(t, func(t *testing.T, file []byte) {
		capture := index(t, file)
		reader := capture.ComponentReader(texts, octets)
		elementsOf := func(messages []dissect.Message, err error) (all []string) {
			if err != nil {
				t.Fatal(err)
			}
			for _, m := range messages {
				for _, c := range m.Components {
					all = append(all, fmt.Sprint(m.Frame, c.Type, c.Name))
					if c.Parameter != nil {
						all = append(all, walk("", c.Parameter)...)
					}
				}
			}
			return all
		}
		for position := range capture.Summary().Transactions {
			want := elementsOf(capture.Messages(position, math.MaxInt))
			got := elementsOf(reader.Messages(position, math.MaxInt, func(int) bool { return true }))
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("transaction %d: %s", position, diff)
			}
		}
	})
}
