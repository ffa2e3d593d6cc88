package paste

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
)

func ucs2(text string) (digits string) {
	for _, unit := range utf16.Encode([]rune(text)) {
		digits += fmt.Sprintf("%04X", unit)
	}
	return digits
}

// textOfNode gives the text of the first node with a name.
func textOfNode(decoded *dissect.Decoded, name string) (text string) {
	walk(decoded.Tree, func(node *dissect.Node) {
		if node.Name == name && text == "" {
			text = node.Text
		}
	})
	return text
}

func TestTheCodingOfAStringIsFoundAndNamed(t *testing.T) {
	t.Parallel()
	check := func(digits, text string, want coding, bare bool) {
		forms := []string{`+CUSD: 0,"` + digits + `",15`, `+CUSD: 1,"` + digits + `",0`, `AT+CUSD=1,"` + digits + `"`}
		if bare {
			forms = append(forms, digits)
		}
		for _, form := range forms {
			decoded, err := Decode(form, "")
			if err != nil {
				t.Errorf("%s: %v", text, err)
			} else if got, as := textOfNode(decoded, "ussd-String"), textOfNode(decoded, "Read as"); got != text || as != string(want) || len(decoded.Findings)+len(decoded.Components) > 0 {
				t.Errorf("%s: %q as %s %s, want %q as %s", form, got, decoded.Layer, as, text, want)
			}
		}
	}
	for _, text := range []string{
		"*100#", "*101*5550123412341234#", "*#21#", "Credit 5 EUR", "Your balance is 12.50 EUR.", "1. Balance\n2. Send money\n0. Back",
		"Saldo: R$ 10,00 valido ate 12/03", "UNKNOWN APPLICATION", "Vash balans 15.20r", "Ihr Guthaben: 7,42 Euro",
	} {
		long := len(text) > 10
		check(ucs2(text), text, codingUCS2, true)
		check(hex.EncodeToString([]byte(text)), text, codingOctets, true)
		check(hex.EncodeToString(pack([]byte(strings.ReplaceAll(text, "$", "\x02")))), text, codingPacked, long || text == "*100#")
	}
	for _, text := range []string{"Баланс 5 EUR", "رصيدك 15 دينار.", "Το υπόλοιπό σας είναι 8 €.", "您的话费余额为12.50元。", "ยอดเงินคงเหลือ 20 บาท", "잔액은 5000원입니다"} {
		check(ucs2(text), text, codingUCS2, true)
	}
	check("43720564697420657075697305", "Crédit epuisé", codingGSM, true)
	check(hex.EncodeToString([]byte("Crédit épuisé")), "Crédit épuisé", codingOctets, true)
	check("0031", "1", codingUCS2, false)
	for _, typed := range []string{"1", "12", "2500", "123456789012", "*100#", "Face"} {
		check(typed, typed, codingLiteral, false)
	}
}

func TestModemLinesAsLogsHaveThem(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"+CUSD: 2":                               "+CUSD · the network ended the session",
		"+CUSD:4,,15":                            "+CUSD · the operation is not supported",
		"at+cusd=2":                              "AT+CUSD · cancel the session",
		"AT+CUSD=1,*100#,15":                     "AT+CUSD · *100#",
		"+CUSD: 0,“Hello”,15":                    "+CUSD · Hello",
		`+CUSD: 0,"4F59989D",72`:                 "+CUSD · 余额",
		`+CUSD: 0,"E537` + ucs2("Да") + `",17`:   "+CUSD · Да",
		"+CUSD: 0,\"00480065006\nC006C006F\",72": "+CUSD · Hello",
		"+CUSD: 1,\"Say \"yes\", or\r\n1. No\",15\r\n\r\nOK":     "+CUSD · Say \"yes\", or\r\n1. No",
		`[ttyUSB2] <-- '<CR><LF>+CUSD: 0,"Hello",15<CR><LF>'`:    "+CUSD · Hello",
		`rx="\r\n+CUSD: 0,\"Hello\"\r\n"`:                        "+CUSD · Hello",
		"AT+CUSD=1,\"AA180C3602\",15\nOK\n+CUSD: 0,\"5 EUR\",15": "AT+CUSD · *100# → +CUSD · 5 EUR",
		`+CUSD: 1,"1. Balance`:                                   errOpenString.Error(),
	} {
		decoded, err := Decode(line, "")
		got := fmt.Sprint(err)
		if err == nil {
			got = decoded.Summary
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", line, got, want)
		}
	}
}

func TestAParameterWithoutItsComponent(t *testing.T) {
	t.Parallel()
	for digits, want := range map[string]string{
		"300a04010f0405aa180c3602":      "USSD-Arg · *100#",
		"3003040121":                    "SS-ForBS-Code",
		"300c04012a84049194032185 0114": "RegisterSS-Arg",
		"30069f7f0301 0203":             "BER of an unknown type",
	} {
		decoded, err := Decode(digits, "")
		if err != nil {
			t.Errorf("%s: %v", digits, err)
			continue
		}
		root := decoded.Tree[len(decoded.Tree)-1]
		if decoded.Summary != want || len(decoded.Components)+len(decoded.Findings) > 0 || root.Offset != 0 || root.Length != len(decoded.Sources[0].Data) {
			t.Errorf("%s: %+v, want %s", digits, decoded, want)
		}
	}
}

func TestRandomBytesAreNotTakenForTextOrAParameter(t *testing.T) {
	t.Parallel()
	random, guessed := rand.NewChaCha8([32]byte{}), 0
	const tries = 2000
	for i := range tries {
		data := make([]byte, 2+i%40)
		_, _ = random.Read(data)
		if decoded, err := detect(data); err == nil && !slices.Contains(dissect.Layers(), decoded.Layer) {
			guessed++
		}
	}
	if guessed > tries/1000 {
		t.Errorf("%d of %d were", guessed, tries)
	}
}

// messagesOf gives the first line, the layer and the bytes of each message.
func messagesOf(t *testing.T, input []byte) (got []string) {
	err := Messages(bytes.NewReader(input), "", func(m Message) error {
		if m.Err != nil {
			got = append(got, fmt.Sprint(m.Line, " error"))
		} else {
			got = append(got, fmt.Sprintf("%d %s %x", m.Line, m.Decoded.Layer, []byte(m.Decoded.Sources[0].Data)))
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
	return got
}

func TestMessagesOfAStream(t *testing.T) {
	t.Parallel()
	text := "0b2a\r\n\r\n" + forms[11] + "\n" + forms[12] + "\n8b2a"
	utf16 := []byte{0xff, 0xfe}
	for _, b := range []byte(text) {
		utf16 = append(utf16, b, 0)
	}
	for _, input := range [][]byte{[]byte(text), utf16} {
		if diff := cmp.Diff([]string{"1 l3 0b2a", "3 l3 " + message, "6 l3 " + message, "8 l3 8b2a"}, messagesOf(t, input)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestBytesThatAreNoTextAreToldHowToBeSaved(t *testing.T) {
	t.Parallel()
	for _, raw := range []string{"0\x00b\x002\x00a\x00", "0b\xa02a"} {
		if _, err := Decode(Text([]byte(raw)), ""); err == nil || !strings.Contains(err.Error(), "save the file as UTF-8") {
			t.Errorf("%q: %v", raw, err)
		}
	}
}

func TestWhichLinesMakeOneMessage(t *testing.T) {
	t.Parallel()
	const component = "a11202010102013b300a04010f0405aa180c3602"
	whole, cut := "l3 "+message, message[:24]
	for input, want := range map[string][]string{
		message[:16] + "\n" + message[16:32] + "\n" + message[32:] + "\n" + message:     {"1 " + whole, "4 " + whole},
		message[:19] + "\n" + message[19:]:                                              {"1 " + whole},
		strings.Repeat("data: "+component[:20]+"\n  "+component[20:]+"\n", 2):           {"1 component " + component, "3 component " + component},
		cut + "\n" + cut + "\n" + message:                                               {"1 l3 " + cut, "2 l3 " + cut, "3 " + whole},
		component[:30] + "\n" + component[:8] + "aa180c3602":                            {"1 component " + component[:30], "2 component " + component[:8] + "aa180c3602"},
		component[:30] + "\n0b2a1c030201":                                               {"1 component " + component[:30], "2 l3 0b2a1c030201"},
		cut + "\n\n" + message[24:]:                                                     {"1 l3 " + cut, "3 parameter " + message[24:]},
		"<<11,123,28,13,161,11,2,1,5,\n  2,1,14,48,3,4,1,33>>\n0b2a":                    {"1 " + whole, "3 l3 0b2a"},
		"<l3>\n" + message + "\n</l3>":                                                  {"1 " + whole},
		"AT+CSCS=\"GSM\"\nOK\n+CUSD: 1,\"A\n\nB\",15\nOK\n+CUSD: 1,\"C\n+CUSD: 0,\"D\"": {"3 ussd 410a0a42", "7 error", "8 ussd 44"},
	} {
		if diff := cmp.Diff(want, messagesOf(t, []byte(input))); diff != "" {
			t.Errorf("%q: %s", input, diff)
		}
	}
}

func TestADamagedLineIsAnsweredWhileTheInputStaysOpen(t *testing.T) {
	t.Parallel()
	reader, writer := io.Pipe()
	defer writer.Close()
	answered := errors.New("answered")
	if err := Messages(io.MultiReader(strings.NewReader(message[:24]+"\n"), reader), "", func(Message) error { return answered }); !errors.Is(err, answered) {
		t.Error(err)
	}
}

func FuzzMessages(f *testing.F) {
	for _, form := range append([]string{"+CUSD: 1,\"0031\n0032\",72", "AT+CUSD=1,AA180C3602,15", "3003040121", "437265646974203520455552"}, forms...) {
		f.Add([]byte(form), uint8(0))
	}
	f.Fuzz(func(t *testing.T, raw []byte, layer uint8) {
		layers := []string{"", layerParameter, layerUSSD}
		_ = Messages(bytes.NewReader(raw), layers[int(layer)%len(layers)], func(m Message) error {
			if m.Decoded == nil || slices.Contains(dissect.Layers(), m.Decoded.Layer) {
				return nil
			}
			walk(m.Decoded.Tree, func(node *dissect.Node) {
				if node.Offset < 0 || node.Length > 0 && node.Offset+node.Length > len(m.Decoded.Sources[node.Source].Data) {
					t.Errorf("%+v lies outside its bytes", node)
				}
			})
			return nil
		})
	})
}
