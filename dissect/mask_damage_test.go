package dissect_test

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"starhash/captures"
	"starhash/dissect"
	"starhash/internal/capture/capfile"
	. "starhash/internal/synth"
)

// exposure is a small capture with the secrets that its packets hold.
type exposure struct {
	file    []byte
	secrets [][]byte
}

// secretOf gives the private octets of a node, or nil.
func secretOf(n *dissect.Node) []byte {
	switch {
	case n.Hex == nil:
	case n.Field == "e212.imsi" && string(*n.Hex) == n.Value: // written in characters
		return (*n.Hex)[5:]
	case strings.HasPrefix(n.Filter, "e212.imsi"):
		return (*n.Hex)[4:] // after the network code
	case strings.HasPrefix(n.Filter, "e164.msisdn"):
		return (*n.Hex)[1:]
	case strings.HasSuffix(n.Field, "bcd_num"), strings.HasSuffix(n.Field, ".digits"), strings.HasSuffix(n.Field, "Password"), n.Field == "3gpp.tmsi":
		return *n.Hex
	}
	return nil
}

func secretsIn(nodes []*dissect.Node) (secrets [][]byte) {
	for _, n := range nodes {
		if secret := secretOf(n); secret != nil {
			secrets = append(secrets, secret)
		}
		secrets = append(secrets, secretsIn(n.Children)...)
	}
	return secrets
}

// exposures gives each flow of the samples, and requests whose text is a secret on each interface.
func exposures(tb testing.TB) (all []exposure) {
	add := func(file []byte, secrets ...[]byte) {
		capture := index(tb, file)
		for number := range capture.Summary().Frames {
			frame, err := capture.Frame(number+1, true)
			if err != nil {
				tb.Fatal(err)
			}
			secrets = append(secrets, secretsIn(frame.Tree)...)
		}
		all = append(all, exposure{file, secrets})
	}
	for _, s := range captures.Samples() {
		capture := index(tb, sample(tb, s.File))
		for _, tx := range transactions(capture) {
			var file bytes.Buffer
			if tx.Flow != tx.ID {
				continue
			}
			if _, err := capture.Isolate(tb.Context(), &file, tx.Legs, false); err != nil {
				tb.Fatal(err)
			}
			add(file.Bytes())
		}
	}
	phone, packed := Phone{IMSI: "001019876543217", MSISDN: "4915557391826"}, func(text string) []byte { return USSD(text)[7:] }
	const dialled, typed, told = "*100*4821*5550143388#", "correct horse", "No 7391826450918273"
	for _, components := range [][][]byte{
		Menu(dialled, "Word?", typed, told),
		{Invoke(1, 10, Sequence(Octet(4, 0x21), TLV(0x84, Number("49155501437788")))), Result(1, 10)},
	} {
		for _, write := range []func(n *Network){
			func(n *Network) { n.Exchange([]Link{n.Um(phone), n.Abis(phone)}, nil, 0, components...) },
			func(n *Network) { n.Exchange([]Link{n.A(phone)}, n.GSUP(phone), 0, components...) },
			func(n *Network) { n.Exchange(nil, n.MAP(phone, 19), 0, components...) },
		} {
			add(record(write), packed(dialled)[4:], packed(typed), packed(told)[3:])
		}
	}
	add(record(func(n *Network) {
		n.IMS(phone).Register()
		n.IMS(phone).Converse(nil, dialled, "Word?", typed, told)
	}), []byte("4821"), []byte("5550143388"), []byte("correct"), []byte("horse"), []byte(told[3:]))
	return all
}

// checkMutation overwrites one octet above the IP header, and looks for four octets of any secret in the masked packets.
func (e exposure) checkMutation(t *testing.T, place uint32, octet byte) {
	const window = 4
	packets, damaged := packetsOf(t, e.file), bytes.Clone(e.file)
	p := packets[int(place>>16)%len(packets)]
	offset := ipHeader + int(place&0xffff)%(len(p.Data)-ipHeader)
	damaged[int(p.Offset)+offset] = octet
	before, after := p.Data, damaged[p.Offset:][:len(p.Data)]
	for _, masked := range packetsOf(t, maskAll(t, damaged, dissect.MaskOptions{})) {
		for _, secret := range e.secrets {
			for at := 0; at+window <= len(secret); at++ {
				part := secret[at : at+window]
				// Pseudonyms are mostly zeros, so runs of zeros prove nothing.
				if bytes.Contains(part, []byte{0, 0}) || bytes.Contains(part, []byte("00")) || !bytes.Contains(payloadOf(masked), part) {
					continue
				}
				// The mutation itself may spell a part of a secret, as when a port becomes four digits of a number.
				if bytes.Count(after, part) <= bytes.Count(before, part) {
					t.Fatalf("with %02x at %d of %x,\n%x of the secret %x is in %x", octet, offset, p.Data, part, secret, masked.Data)
				}
			}
		}
	}
}

// payloadOf leaves out the headers that the mask builds anew, since their checksums may equal a secret by chance.
func payloadOf(masked capfile.Packet) []byte {
	if masked.Link != capfile.LinkRaw || masked.Data[0]>>4 != 4 {
		return masked.Data
	}
	const tcp, udp, sctp = 6, 17, 132
	return masked.Data[ipHeader+map[byte]int{tcp: 20, udp: 8, sctp: 28}[masked.Data[9]]:]
}

func TestNoMutationLetsASecretThrough(t *testing.T) {
	t.Parallel()
	all, random := exposures(t), rand.New(rand.NewPCG(23, 38))
	for range 1500 {
		octets := []byte{0, 1, 2, 4, 0x80, 0x84, 0xff, byte(random.IntN(32)), byte(random.Uint32()), byte(random.Uint32())}
		all[random.IntN(len(all))].checkMutation(t, random.Uint32(), octets[random.IntN(len(octets))])
	}
}

func TestASecretUnderAMissingOrWrongHeaderIsHidden(t *testing.T) {
	t.Parallel()
	keys, number := USSD("*100*4821*5550143388#")[7:], Number("49155501437788")
	for name, c := range map[string]struct {
		request, secret []byte
		rule            string
	}{
		"no coding scheme":                              {Invoke(1, 59, Sequence(TLV(4, keys))), keys, "mistyped-parameter"},
		"a length too long":                             {Invoke(1, 10, Sequence(Hex("04 0b 21"), TLV(0x84, number))), number, "value-out-of-range"},
		"a length too short":                            {Invoke(1, 10, Sequence(Hex("04 01 21 84 01"), number)), number, "malformed"},
		"a wrong tag that makes it look like elements":  {Invoke(1, 10, Sequence(Hex("b5 09 91 00 37 01 94 51 02 55 10"))), Hex("37 01 94 51 02 55 10"), "mistyped-parameter"},
		"a length that leaves what looks like elements": {Invoke(1, 10, Sequence(Hex("84 01 91 51 00 52 00 53 00 54 00"))), Hex("51 00 52 00 53 00 54"), "mistyped-parameter"},
		"a wrong tag":                                   {Invoke(1, 10, Sequence(Hex("04 01 21"), TLV(0x85, number))), number, "value-out-of-range"},
	} {
		masked := maskAll(t, record(func(n *Network) { n.GSUP(alice).Send(true, Begins, c.request) }), dissect.MaskOptions{})
		if bytes.Contains(masked, c.secret[3:6]) || !strings.Contains(outline(index(t, masked)), "!"+c.rule) {
			t.Errorf("%s: the secret stays, or the fault is gone: %s", name, outline(index(t, masked)))
		}
	}
}

// What follows a length that is too short is read as the next element, so a part of a secret becomes a tag and a length.
func TestASecretThatIsReadAsAHeaderIsHidden(t *testing.T) {
	t.Parallel()
	phone, text := Phone{IMSI: "001019876543217", MSISDN: "4915557391826"}, "*100*4821*5550143388#"
	secret := USSD(text)[7+4:]
	for name, write := range map[string]func(n *Network){
		"Um":   func(n *Network) { n.Exchange([]Link{n.Um(phone)}, nil, 0, Menu(text, "Done")...) },
		"A":    func(n *Network) { n.Exchange([]Link{n.A(phone)}, nil, 0, Menu(text, "Done")...) },
		"GSUP": func(n *Network) { n.Exchange(nil, n.GSUP(phone), 0, Menu(text, "Done")...) },
		"MAP":  func(n *Network) { n.Exchange(nil, n.MAP(phone, 19), 0, Menu(text, "Done")...) },
	} {
		t.Run(name, func(t *testing.T) {
			e, tried := exposure{record(write), [][]byte{secret}}, 0
			for number, p := range packetsOf(t, e.file) {
				for at, length := range p.Data[ipHeader:] {
					// Only a length that reaches about to the end of the packet can hold the secret.
					if left := len(p.Data) - ipHeader - at; int(length) < left-8 || int(length) > left+4 {
						continue
					}
					for cut := byte(1); cut <= min(length, byte(len(secret)+4)); cut++ {
						e.checkMutation(t, uint32(number<<16|at), length-cut)
						tried++
					}
				}
			}
			if tried == 0 {
				t.Error("no length was found")
			}
		})
	}
}

func TestALengthThatOverrunsStaysOnlyIfItIsASlip(t *testing.T) {
	t.Parallel()
	for element, want := range map[string]string{"7f 03 1e d3": "7f 03 00 00", "7f 5e 1e d3": "7f 7f 00 00"} {
		file := record(func(n *Network) { n.A(alice).Send(true, slices.Concat(register, Hex(element))) })
		masked := maskAll(t, file, dissect.MaskOptions{})
		if !bytes.Contains(masked, Hex(want)) || !strings.Contains(outline(index(t, masked)), "!malformed") {
			t.Errorf("%s does not become %s, or the fault is gone: %s in %x", element, want, outline(index(t, masked)), masked)
		}
	}
}

func TestTheRestOfASecretIsNoTagInAMalformedMessage(t *testing.T) {
	t.Parallel()
	for rest, want := range map[string]string{"5c 03 1e d3": "00 ff 00 00", "c5 72 58 91": "ff 00 ff 00", "61 01 35 72": "00 01 00 00"} {
		file := record(func(n *Network) { n.A(alice).Send(true, slices.Concat(register, Hex(rest))) })
		masked := maskAll(t, file, dissect.MaskOptions{})
		got := masked[bytes.Index(masked, register[:4])+len(register):][:4]
		if !bytes.Equal(got, Hex(want)) || !strings.Contains(outline(index(t, masked)), "!malformed") {
			t.Errorf("%s becomes %x and not %s, or the fault is gone: %s", rest, got, want, outline(index(t, masked)))
		}
	}
}

func TestANumberThatCallsItselfAnIMSIKeepsNoDigits(t *testing.T) {
	t.Parallel()
	request := Invoke(1, 10, Sequence(Octet(4, 0x21), TLV(0x84, Hex("96"), TBCD("49155501437788"))))
	masked := maskAll(t, record(func(n *Network) { n.GSUP(alice).Send(true, Begins, request) }), dissect.MaskOptions{})
	if bytes.Contains(masked, TBCD("4915")) {
		t.Errorf("its first digits are in %x", masked)
	}
}

func TestTheLengthOfAnEnvelopeIsDoubtedToo(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) { n.A(alice).Send(true, register) })
	at := bytes.Index(file, register) - 1 // BSSAP's length
	for excess, want := range map[byte]byte{2: file[at] + 2, 9: 0x7f} {
		damaged := bytes.Clone(file)
		damaged[at] += excess
		masked := maskAll(t, damaged, dissect.MaskOptions{})
		if got := masked[bytes.Index(masked, register[:4])-1]; got != want || !strings.Contains(outline(index(t, masked)), "!malformed") {
			t.Errorf("a length that is %d too long becomes %#x and not %#x, or the fault is gone", excess, got, want)
		}
	}
}

func TestAnOptionalPartThatIsOutOfStepIsHidden(t *testing.T) {
	t.Parallel()
	// The pointer leads into the digits of the calling address, which look like parameters there.
	digits := Hex("51 01 52 53 01 54 55 01 56")
	file := record(func(n *Network) {
		n.SCCP(1, 2, true, slices.Concat(Hex("01 000001 02 02 0b 02 42 fe 04 0e 12 fe 00 12 04"), digits, Hex("0f"),
			[]byte{byte(3 + len(register)), 1, 0, byte(len(register))}, register, Hex("00")))
	})
	if masked := maskAll(t, file, dissect.MaskOptions{}); len(packetsOf(t, masked)) != 1 || bytes.Contains(masked, digits[:2]) {
		t.Errorf("the message is gone, or its digits stay: %x", masked)
	}
}

func TestOnlyTheFirstOfARunOfIndicatorsStays(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) { n.A(alice).Send(true, slices.Concat(register, Hex("a1 c2 ee cf"))) })
	if masked := maskAll(t, file, dissect.MaskOptions{}); !bytes.Contains(masked, Hex("a1 ff ff ff")) {
		t.Errorf("the run is not hidden in %x", masked)
	}
}

func FuzzMask(f *testing.F) {
	all := exposures(f)
	for i := range all {
		f.Add(byte(i), uint32(i<<16|40), byte(0x80))
	}
	f.Fuzz(func(t *testing.T, which byte, place uint32, octet byte) {
		all[int(which)%len(all)].checkMutation(t, place, octet)
	})
}
