package paste

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"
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
	"facility '" + message[:11] + "\n   " + message[11:] + "'H,", "{ opcode '0e'H, payload ‘" + message + "’H }",
	`<l3 enc="hex" id="1">` + message + "</l3>", "<m><id>12</id><data>\n  " + message + "\n</data></m>", `<field size="17" value="` + message + `"/>`,
	`b'\x0b{\x1c\r\xa1\x0b\x02\x01\x05\x02\x01\x0e0\x03\x04\x01!'`, "12:00:00 rx=b'" + message + "'",
	`bytearray(b"\v{\34\r\xa1\x0b\2\1"` + "\n" + `  b'\x05\x02\x01\x0e0\x03\x04\x01!')`,
	"[main] data=[11, 123, 28, 13, -95, 11, 2, 1, 5, 2, 1, 14, 48, 3, 4, 1, 33]", "[11 123 28 13 161 11 2 1 5 2 1 14 48 3 4 1 33]",
	"byte[] b = new byte[] {0x0b, 123, 28, 13, (byte) 0xA1, 11, 2, 1,\n 5, 2, 1, 14, 48, 3, 4, 1, (byte)33};",
	"<0.97.0> {l3,[1,2],<<11,123,28,13,16#A1,11,2,1,5,\n      2,1,14,48,3,4,1,33>>}", "[1, 2] data: " + message,
	"[0b, 7b, 1c, 0d, a1, 0b], [02, 01, 05, 02, 01], [0e, 30, 03, 04, 01, 21]",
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
	if got, _ := Hex("[30, 10, 21]"); hex.EncodeToString(got) != "301021" {
		t.Errorf("pairs of hex digits were taken for decimals: %x", got)
	}
}

func TestFaultsAreNamedWithTheirPosition(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"0b 7b 1":       "a hex digit without its pair at line 1, column 7",
		"0b\n“7b” 1g":   "'g' is no hex digit at line 2, column 7",
		"Rx: 0b 7g":     "'g' is no hex digit at line 1, column 9",
		"0b: 7g: 1c":    "'g' is no hex digit at line 1, column 6",
		"[1, 2,\n 300]": "300 does not fit in a byte at line 2, column 2",
		"x '0b7'H":      "a hex digit without its pair at line 1, column 6",
		`b'\x0b\xg1'`:   "a character or escape that Python's bytes cannot have at line 1, column 7",
		" \r\n":         ErrEmpty.Error(),
	} {
		if _, err := Hex(text); fmt.Sprint(err) != want {
			t.Errorf("%q: %v, want %s", text, err, want)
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
	})
}
