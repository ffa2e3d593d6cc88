package coding

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"testing"
	"unicode/utf8"
)

var alphabetCases = []struct {
	scheme    byte
	hex, want string
}{
	{0x0f, "aa180c3602", "*100#"},
	{0x0f, "aa986ca68a8d1a", "*123*1#"},   // seven spare bits hold a CR
	{0x0f, "c106", "A\r"},                 // any other last CR is text
	{0x01, "9b32", "€"},                   // the extension table
	{0x10, "657723980e", "Ai"},            // "en" and CR come first
	{0x11, "6537" + "06280644", "بل"},     // the language in two septets
	{0x48, "d83dde00", "😀"},               // a surrogate pair
	{0x44, "4772fcdf65", "Grüße"},         // 8-bit data that is not UTF-8
	{0x98, "03000102" + "00480069", "Hi"}, // a user data header
	{0xf4, "4f4b", "OK"},
	{0x60, "0102", ""}, // compressed
}

func TestUSSD(t *testing.T) {
	for _, c := range alphabetCases {
		octets, _ := hex.DecodeString(c.hex)
		if got := USSD(c.scheme, octets); got != c.want {
			t.Errorf("scheme %#x, %s: %q, want %q", c.scheme, c.hex, got, c.want)
		}
	}
}

func TestValuesReadAsPeopleWriteThem(t *testing.T) {
	for got, want := range map[string]string{
		Address([]byte{0x91, 0x94, 0x03, 0x21, 0xf3}):    "+4930123",
		Pack([]byte{0x00, 0x01, 0xf1}).String():          "00101",
		Area([]byte{0x62, 0xf2, 0x10, 0, 5, 1, 0}):       "network 262-01, LAC 5, cell 256",
		APN([]byte("\x03ims\x07example")):                "ims.example",
		IP([]byte{4, 192, 0, 2, 1}):                      "192.0.2.1",
		Pack(bytes.Repeat([]byte{0x21}, 9)).String()[:3]: "212",
	} {
		if got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func FuzzAlphabets(f *testing.F) {
	for _, c := range alphabetCases {
		octets, _ := hex.DecodeString(c.hex)
		f.Add(c.scheme, octets)
	}
	f.Fuzz(func(t *testing.T, scheme byte, octets []byte) {
		for _, text := range []string{USSD(scheme, octets), Address(octets), Area(octets), APN(octets), IP(octets), Position(octets), Geodetic(octets)} {
			if !utf8.ValidString(text) {
				t.Fatalf("%q is not UTF-8", text)
			}
		}
		units := UnitsOf(scheme, bytes.Clone(octets))
		for i := units.First; i < units.End; i++ {
			units.Set(i, 'a'+uint16(i%26))
		}
		for i := units.First; i < units.End; i++ {
			if units.At(i) != 'a'+uint16(i%26) {
				t.Fatalf("unit %d was disturbed by its neighbour", i)
			}
		}
	})
}

func TestWordsAtOnceAgreeWithUnitsOneByOne(t *testing.T) {
	random := rand.New(rand.NewPCG(23, 38))
	for range 20_000 {
		octets := make([]byte, random.IntN(24))
		for i := range octets {
			octets[i] = byte(random.Uint32())
		}
		if got, want := Pack(octets), AppendTBCD(0, octets); got != want {
			t.Fatalf("%x packs as %v, want %v", octets, got, want)
		}
		units := UnitsOf(0x0f, octets)
		want, _ := units.Characters()
		if got := USSD(0x0f, octets); got != string(want) {
			t.Fatalf("%x reads %q, want %q", octets, got, string(want))
		}
	}
}
