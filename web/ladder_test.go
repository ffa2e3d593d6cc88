package web

import (
	"testing"

	"starhash/dissect"
)

func TestAHeadingWithoutRoomKeepsTheNameAndDropsTheRole(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{"": "application", "Bank": "application · Bank", "Bank app Berlin": "Bank app Berlin"} {
		node := LadderNode{Endpoint: dissect.Endpoint{Role: "application", Name: name}, X: 100}
		l := Ladder{Nodes: []LadderNode{node, {X: 260}}, Width: 300}
		if got, _ := l.Heading(node); got != want {
			t.Errorf("%q is headed %q, want %q", name, got, want)
		}
	}
}
