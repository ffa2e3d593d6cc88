package ascii_test

import (
	"strings"
	"testing"

	"starhash/internal/ascii"
)

func TestAPrefixEndsAtAnyByteInAnyPlace(t *testing.T) {
	for _, filler := range []string{" ", "a", "~", "!", "]"} {
		for length := 1; length <= 25; length++ {
			for at := range length {
				for c := range 256 {
					text := strings.Repeat(filler, at) + string([]byte{byte(c)}) + strings.Repeat(filler, length-at-1)
					printable, quotable := length, length
					if c < ' ' || c > '~' {
						printable, quotable = at, at
					} else if c == '"' || c == '\\' {
						quotable = at
					}
					if got := ascii.PrintablePrefix(text); got != printable {
						t.Fatalf("%q has %d printable bytes, want %d", text, got, printable)
					}
					if got := ascii.QuotablePrefix(text); got != quotable {
						t.Fatalf("%q has %d quotable bytes, want %d", text, got, quotable)
					}
				}
			}
		}
	}
}
