package mask

import (
	"bytes"
	"testing"

	"starhash/dissect/internal/decode/field"
	"starhash/internal/screen"
)

var (
	wordsField  = field.ForMaskOnly("words", field.Words).Knowing("SIP 2.0 UDP branch")
	countField  = field.ForMaskOnly("count", field.Count)
	numberField = field.ForMaskOnly("number", field.NumberText)
	tbcdField   = field.ForMaskOnly("digits", field.Digits)
	xmlField    = field.ForMaskOnly("XML", field.XMLText)
)

// maskWritten masks a message of the network that is one value, after the marks given before its field.
func maskWritten(m *Masker, text string, defs ...*field.Def) string {
	var tree field.Tree
	tree.Want(field.ForMask())
	b := tree.Reset([]byte(text))
	tree.NextUnit()
	tree.Add(field.Printable, b)
	for _, def := range defs {
		tree.Add(def, b)
	}
	return string(m.Apply(Message{Tree: &tree, Flow: new(Flow), FromNetwork: true})[0])
}

func TestWrittenValuesStayPrintableAndKeepTheirLength(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		text, want string
		defs       []*field.Def
	}{
		{"A: b\r\n c\xff\r\n", "xxxx\r\n xx\r\n", nil},
		{"SIP/2.0/udp host:5060;branch%3Dz9", "SIP/2.0/udp xxxx:0000;branch%3Dxx", []*field.Def{wordsField}},
		{"UDP;", "xxxx", []*field.Def{field.Secret, wordsField}},
		{"1234", "1234", []*field.Def{countField}},
		{"4915550123", "0000000001", []*field.Def{countField}},
		{"*100*4821&#35;", "*100*xxxx&#35;", []*field.Def{field.DialledText, xmlField}},
		{"R&amp;D <![CDATA[has 1]]>&#50; €<!--Kim-->", "R&amp;D <![CDATA[has x]]>xxxxx €<!--xxx-->", []*field.Def{field.NetworkText, xmlField}},
		{"Kim", "xxx", []*field.Def{xmlField}},
	} {
		if got := maskWritten(&Masker{Screens: map[screen.Screen]bool{"R&D has  €": true}}, c.text, c.defs...); got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}

func TestPseudonymsHoldAcrossMessagesAndEncodings(t *testing.T) {
	t.Parallel()
	var m Masker
	if a, b, again := maskWritten(&m, "a@1", field.Opaque), maskWritten(&m, "a@2", field.Opaque), maskWritten(&m, "a@1", field.Opaque); a == b || a != again {
		t.Errorf("the tokens became %q, %q and %q", a, b, again)
	}
	maskWritten(&m, "55501111", numberField)
	written, packed := maskWritten(&m, "+4955501234", numberField), maskWritten(&m, "\x94\x55\x05\x21\x43", tbcdField)
	if written != "+0000000002" || !bytes.Equal([]byte(packed), []byte{0, 0, 0, 0, 0x20}) {
		t.Errorf("one number became %q and %x", written, packed)
	}
}
