package ascii_test

import (
	"strings"
	"testing"

	"starhash/internal/ascii"
)

func TestAnyByteIsNoticedInAnyPlace(t *testing.T) {
	for _, filler := range []string{" ", "a", "~", "!", "]"} {
		for length := 1; length <= 25; length++ {
			for at := range length {
				for c := range 256 {
					text := strings.Repeat(filler, at) + string([]byte{byte(c)}) + strings.Repeat(filler, length-at-1)
					printable, quoted := length, `="`+text+`"`
					if c < ' ' || c > '~' {
						printable, quoted = at, "="
					} else if c == '"' || c == '\\' {
						quoted = "="
					}
					if got := ascii.PrintablePrefix(text); got != printable {
						t.Fatalf("%q has %d printable bytes, want %d", text, got, printable)
					}
					if got, ok := ascii.AppendQuoted([]byte("="), text); string(got) != quoted || ok != (quoted != "=") {
						t.Fatalf("%q is quoted as %q (%v), want %q", text, got, ok, quoted)
					}
				}
			}
		}
	}
}
