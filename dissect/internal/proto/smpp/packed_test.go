package smpp

import (
	"math/rand/v2"
	"strings"
	"testing"

	"starhash/internal/synth"
)

// packed gives the string of a USSD argument, which follows the sequence's header, the coding scheme and its own header.
func packed(text string) []byte { return synth.USSD(text)[7:] }

func TestPackedSeptetsAreToldFromOctets(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"*100#", "*150*1#", "10", "1234", "Balance", "Your balance is 12.50 EUR.", "1. Send\n2. Buy"} {
		if !isPacked(packed(text)) || isPacked([]byte(text)) || isPacked([]byte(text+"\x00")) {
			t.Errorf("%q is misread", text)
		}
	}
	for _, octets := range []string{"1", "S\xed", "N\xe3o", "Solde \xe9puis\xe9", "Solde \x05puis\x05", "Спасибо", "\xd1\xef\xe0\xf1\xe8\xe1\xee \xe7\xe0"} {
		if isPacked([]byte(octets)) {
			t.Errorf("%q is taken for packed", octets)
		}
	}
	words := strings.Fields("your balance is 12.50 EUR enter PIN send money 1. 2. back menu reply with amount to *150# Thanks")
	random, missed := rand.New(rand.NewPCG(1, 1)), 0
	const texts = 5000
	for range texts {
		var text []string
		for range 2 + random.IntN(10) {
			text = append(text, words[random.IntN(len(words))])
		}
		if !isPacked(packed(strings.Join(text, " "))) {
			missed++
		}
		text[0] += "\xe9"
		if latin := strings.Join(text, " "); isPacked([]byte(latin)) {
			t.Fatalf("%q is taken for packed", latin)
		}
	}
	if missed > texts/200 {
		t.Errorf("%d of %d packed texts were missed", missed, texts)
	}
}
