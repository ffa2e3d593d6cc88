package paste

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const message = "0b7b1c0da10b02010502010e3003040121"

var forms = []string{
	message, strings.ToUpper(message), "0x" + message, "\ufeff" + message + "\r\n", "“" + message + "”", "'" + message + "'",
	"0b 7b 1c 0d a1 0b 02 01\r\n05 02 01 0e 30 03 04 01\u00a021", "0b:7b:1c:0d:a1:0b:02:01:05:02:01:0e:30:03:04:01:21",
	"{0xb, 0x7B, 0x1c, 0xd, 0xa1, 0xb, 0x2, 0x1, 0x5, 0x2, 0x1, 0xe, 0x30, 0x3, 0x4, 0x1, 0x21};",
	`\x0b\x7b\x1c\x0d\xa1\x0b\x02\x01\x05\x02\x01\x0e\x30\x03\x04\x01\x21`, message[:11] + "\n" + message[11:],
	"0000   0b 7b 1c 0d a1 0b 02 01 05 02 01 0e 30 03 04 01   .{..........0...\n0010   21                                                !",
	"12:00:00.1 IP a > b: UDP\n\t0x0000:  0b7b 1c0d a10b 0201 0502 010e 3003 0401  .{..........0...\n\t0x0010:  21                                       !",
	"00000000  0b 7b 1c 0d a1 0b 02 01  05 02 01 0e 30 03 04 01  |.{..........0...|\n00000010  21                                                |!|\n00000011",
	"0000 0b 7b 1c 0d a1 0b 02 01 05 02 01 0e 30 03 04 01 ab cd\n0010 21",
	"20260131120000123 DLSS DEBUG gsm_04_80.c:45 Rx SS, len=17: " + message, "[12:00:00] l3 data=0x" + message, "payload:\u00a0" + message,
}

func TestHexAsPeopleHaveIt(t *testing.T) {
	t.Parallel()
	for _, form := range forms {
		if got, err := Hex(form); hex.EncodeToString(got) != message {
			t.Errorf("%q: %x, %v", form, got, err)
		}
	}
	if got, _ := Hex("0000 1234"); len(got) != 4 {
		t.Errorf("hex in groups was taken for a dump: %x", got)
	}
}

func TestFaultsAreNamedWithTheirPosition(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"0b 7b 1":     "a hex digit without its pair at line 1, column 7",
		"0b\n“7b” 1g": "'g' is no hex digit at line 2, column 7",
		"Rx: 0b 7g":   "'g' is no hex digit at line 1, column 9",
		"0b: 7g: 1c":  "'g' is no hex digit at line 1, column 6",
		" \r\n":       ErrEmpty.Error(),
	} {
		if _, err := Hex(text); fmt.Sprint(err) != want {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
}

func TestMessagesOfAStream(t *testing.T) {
	t.Parallel()
	text := "0b2a\r\n\r\n" + forms[11] + "\n" + forms[12] + "\n8b2a"
	utf16 := []byte{0xff, 0xfe}
	for _, b := range []byte(text) {
		utf16 = append(utf16, b, 0)
	}
	for _, input := range [][]byte{[]byte(text), utf16} {
		var got []string
		err := Messages(bytes.NewReader(input), func(line int, text string) error {
			data, err := Hex(text)
			got = append(got, fmt.Sprintf("%d %x", line, data))
			return err
		})
		if diff := cmp.Diff([]string{"1 0b2a", "3 " + message, "6 " + message, "8 8b2a"}, got); diff != "" || err != nil {
			t.Error(err, diff)
		}
	}
}

func FuzzHex(f *testing.F) {
	for _, form := range forms {
		f.Add([]byte(form))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		if data, err := Hex(Text(raw)); err == nil && len(data) > 0 {
			if again, _ := Hex(hex.Dump(data)); !bytes.Equal(again, data) {
				t.Fatalf("%x does not survive as a dump: %x", data, again)
			}
		}
		_ = Messages(bytes.NewReader(raw), func(int, string) error { return nil })
	})
}
