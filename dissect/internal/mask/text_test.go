package mask

import (
	"testing"
	"unicode/utf16"

	"starhash/internal/synth"
)

func TestWordsOfTheNetwork(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"No 06 - 12 - 34 - 56 - 78":                "No xx - xx - xx - xx - xx",
		"No +1 (202) 555-0143":                     "No +x (xxx) xxx-xxxx",
		"06\n12\n34\n56":                           "xx\nxx\nxx\nxx",
		"رقم ٠٥٥٥":                                 "رقم xxxx",
		"Voucher K7Q-9XF-2MB":                      "Voucher xxx-xxx-xxx",
		"Sent to kim@example.org":                  "Sent to xxx@xxxxxxx.xxx",
		"12.50 EUR left":                           "xx.xx EUR left",
		"7 EUR left":                               "x EUR left",
		"Your PIN ends in 4. Thank you":            "Your PIN ends in x. Thank you",
		"Dial *100*secret# now":                    "Dial *xxx*xxxxxx# now",
		"您的余额为12.50元，号码一三八":                        "您的余额为xx.xx元，号码xxx",
		"Bank\n1. Balance\n2. Send money\n0. Back": "Bank\n1. Balance\n2. Send money\n0. Back",
		"1.Data 2.Voice 3)Help":                    "1.Data 2.Voice 3)Help",
		"1 Data\n2 Voice\n0 Back":                  "1 Data\n2 Voice\n0 Back",
		"10. 500 MB\n11. 2GB for 5 EUR\n98. More":  "10. xxx MB\n11. xxx for x EUR\n98. More",
		"١. الرصيد\n٢. تحويل":                      "١. الرصيد\n٢. تحويل",
	} {
		characters := []rune(text)
		hide := make([]bool, len(characters))
		markPrivateWords(characters, hide)
		for i := range characters {
			if hide[i] {
				characters[i] = 'x'
			}
		}
		if got := string(characters); got != want {
			t.Errorf("%q became %q, want %q", text, got, want)
		}
	}
}

func septets(text string) []byte { return synth.USSD(text)[7:] }

func ucs2(text string) (octets []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		octets = append(octets, byte(unit>>8), byte(unit))
	}
	return octets
}

func TestATextFitsItsOwnSchemeOnly(t *testing.T) {
	t.Parallel()
	const gsm7, eightBit, wide = 0x0f, 0x44, 0x48
	check := func(text string, own byte, octets []byte) {
		for _, scheme := range []byte{gsm7, eightBit, wide} {
			if got := fitsScheme(scheme, octets); got != (scheme == own) {
				t.Errorf("%q in scheme %#x, read as %#x: fits is %v", text, own, scheme, got)
			}
		}
	}
	for _, text := range []string{"No 5550143388", "Your balance is 12.50 EUR.", "Welcome to MoMo\n1. Send money\n2. Help", "PIN 4821 was reset", "Enter your PIN:"} {
		check(text, gsm7, septets(text))
		check(text, eightBit, []byte(text))
		check(text, wide, ucs2(text))
	}
	for _, text := range []string{"Ваш баланс 12,50 руб.", "رقم ٠٥٥٥١٢٣٤٥٦", "您的余额为12.50元", "残高は1250円です", "잔액은 1250원입니다", "ยอดเงิน 12 บาท"} {
		check(text, eightBit, []byte(text))
		check(text, wide, ucs2(text))
	}
	if littleEndian := append(ucs2("No 5550143388")[1:], 0); fitsScheme(wide, littleEndian) {
		t.Error("UCS-2 in the wrong byte order fits")
	}
}
