package render

import (
	"strings"
	"testing"
)

func TestAnUnprintableByteIsNoticedInAnyPlace(t *testing.T) {
	for _, filler := range []string{" ", "a", "~"} {
		for length := 1; length <= 25; length++ {
			for at := range length {
				for c := range 256 {
					text := strings.Repeat(filler, at) + string([]byte{byte(c)}) + strings.Repeat(filler, length-at-1)
					printable := length
					if c < ' ' || c > '~' {
						printable = at
					}
					if got := printablePrefix(text); got != printable {
						t.Fatalf("%q has %d printable bytes, want %d", text, got, printable)
					}
				}
			}
		}
	}
}
