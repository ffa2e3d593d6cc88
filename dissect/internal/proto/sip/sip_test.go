package sip_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/dissect/internal/prototest"
	"starhash/internal/capture/packet"
	"starhash/internal/report/explain"
	. "starhash/internal/synth"
)

var phone = Phone{IMSI: "001019876543217", MSISDN: "4915557391826"}

func record(write func(*Network)) []byte {
	var file bytes.Buffer
	write(NewNetwork(&file))
	return file.Bytes()
}

func index(tb testing.TB, file []byte) *dissect.Capture {
	tb.Helper()
	capture := dissect.NewCapture(bytes.NewReader(file), dissect.Options{})
	if err := capture.Index(tb.Context(), bytes.NewReader(file), nil); err != nil || capture.Summary().DecoderFaults > 0 {
		tb.Fatal(err, capture.Summary().DecoderFaults)
	}
	return capture
}

// outline gives each transaction's outcome, and the text and the answer of each operation.
func outline(capture *dissect.Capture) string {
	var lines []string
	for position := range capture.Summary().Transactions {
		t := capture.TransactionAt(position)
		line := t.Outcome
		for _, o := range t.Operations {
			line += fmt.Sprintf(" [%s|%s%s]", o.Text, o.AnswerText, o.Error)
		}
		for _, f := range t.Findings {
			line += " !" + f.Rule
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func masked(tb testing.TB, capture *dissect.Capture) []byte {
	tb.Helper()
	var file bytes.Buffer
	positions := make([]int, capture.Summary().Transactions)
	for i := range positions {
		positions[i] = i
	}
	var everyFrame []int
	for number := range capture.Summary().Frames {
		everyFrame = append(everyFrame, number+1)
	}
	if _, _, err := capture.IsolateShowing(tb.Context(), &file, positions, dissect.MaskOptions{}, everyFrame); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

const menuOutline = "ok [*100#|Done] [Which?|1]"

func menu(s *SIP) { s.Converse(nil, "*100#", "Which?", "1", "Done") }

func rewriting(s *SIP, pairs ...string) *SIP {
	carry := s.Carry
	s.Carry = func(route packet.Route, message []byte) {
		carry(route, []byte(strings.NewReplacer(pairs...).Replace(string(message))))
	}
	return s
}

// inESP puts the payload of an IPv4 packet into ESP in transport mode. A key other than 0 stands for a cipher.
func inESP(ip []byte, key byte) []byte {
	const ipHeader = 20
	content := slices.Concat(ip[ipHeader:], []byte{1, 2, 2, ip[9]})
	for i := range content {
		content[i] ^= key
	}
	out := slices.Concat(ip[:ipHeader], Hex("00001001 00000001"), content, bytes.Repeat([]byte{0xa5}, 12))
	out[2], out[3], out[9] = byte(len(out)>>8), byte(len(out)), 50
	return out
}

func inGTP(ip []byte) []byte {
	size := 8 + len(ip)
	return Route(60, 61, 2152, true).AppendUDP(nil, slices.Concat([]byte{0x34, 0xff, byte(size >> 8), byte(size)}, Hex("00000007 0000 00 85 01 1001 00"), ip))
}

func tunnelled(s *SIP, key byte) *SIP {
	s.Carry = func(route packet.Route, message []byte) { s.Packet(inGTP(inESP(route.AppendUDP(nil, message), key))) }
	return s
}

func TestDialogs(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		write       func(*SIP)
		want, story string
	}{
		"a menu":             {menu, menuOutline, "was told “Done”"},
		"through a proxy":    {func(s *SIP) { s.ViaProxy = true; menu(s) }, menuOutline, ""},
		"in ESP and GTP-U":   {func(s *SIP) { menu(tunnelled(s, 0)) }, menuOutline, ""},
		"with compact names": {func(s *SIP) { menu(rewriting(s, "Call-ID:", "i :", "From:", "F:\r\n", "Content-Length", "l")) }, menuOutline, ""},
		"all sent twice": {func(s *SIP) {
			once := s.Carry
			s.Carry = func(route packet.Route, message []byte) { once(route, message); once(route, message) }
			menu(s)
		}, menuOutline, ""},
		"an ordinary call": {func(s *SIP) { s.Request(true, "INVITE", ""); s.Accept(true); s.Tell(true, "BYE", "") }, "", ""},
		"refused": {func(s *SIP) {
			s.Dial("*1#")
			s.Respond(false, "403 No")
		}, "error [*1#|sip-403]", "The IMS refused: forbidden (sip-403)"},
		"a prompt refused": {func(s *SIP) {
			s.Dial("*1#")
			s.Accept(true)
			s.Request(false, "INFO", USSDBody("Which?"))
			s.Respond(true, "469 Bad Info Package")
			s.Tell(false, "BYE", "")
		}, "error [*1#|] [Which?|sip-469]", "The phone refused"},
		"ended by the server": {func(s *SIP) {
			s.Dial("*1#")
			s.Accept(true)
			s.Tell(false, "BYE", "")
		}, "unanswered [*1#|]", "The IMS ended it"},
		"challenged": {func(s *SIP) {
			s.Dial("*100#")
			s.Respond(false, "407 Proxy Authentication Required")
			menu(rewriting(s, "CSeq: 1 ", "CSeq: 7 "))
		}, "error [*100#|sip-407]; " + menuOutline, ""},
		"answered just in time": {func(s *SIP) {
			s.Dial("*1#")
			s.Wait(31900 * time.Millisecond)
			s.Respond(false, "408 Request Timeout")
		}, "error [*1#|sip-408]", ""},
		"answered after the phone gave up": {func(s *SIP) {
			s.Dial("*1#")
			s.Wait(32100 * time.Millisecond)
			s.Respond(false, "408 Request Timeout")
		}, "unanswered [*1#|]", "No answer came in 32"},
		"only the phone's direction": {func(s *SIP) {
			s.Dial("*1#")
			s.Request(true, "ACK", "")
			s.Wait(time.Minute)
			s.IMS(phone).Register()
		}, "open [*1#|]", ""},
		"typed text that is not escaped": {func(s *SIP) {
			s.Request(false, "INVITE", USSDBody("Name?", "<anyExt><UnstructuredSS-Request/></anyExt>"))
			s.Accept(false)
			s.Tell(true, "INFO", USSDBody("", "<ussd-string>R&D <3</ussd-string>"))
			s.Tell(false, "BYE", "")
		}, "ok [Name?|R&D <3]", ""},
	} {
		capture := index(t, record(func(n *Network) { c.write(n.IMS(phone)) }))
		if got := outline(capture); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		} else if c.story != "" {
			flow, leg, err := explain.Load(capture, capture.TransactionAt(0))
			if err != nil {
				t.Fatal(err)
			}
			if story := explain.Tell(flow, leg).Sentence; !strings.Contains(story, c.story) {
				t.Errorf("%s: the story is %q, want %q in it", name, story, c.story)
			}
		}
	}
}

func TestCipheredTrafficIsCountedByName(t *testing.T) {
	t.Parallel()
	summary := index(t, record(func(n *Network) {
		tunnelled(n.IMS(phone), 0x5a).Dial("*100#")
		n.Stream(Route(1, 2, 443, true), Hex("17 0303 0002 abcd"))
	})).Summary()
	for _, name := range []string{"IPsec (encrypted)", "TLS (encrypted)"} {
		if !slices.Contains(summary.Protocols, dissect.Count{Name: name, Count: 1}) || summary.Transactions > 0 {
			t.Errorf("%s is not among %v", name, summary.Protocols)
		}
	}
}

// Each round cuts every message and the keep-alive after it at one offset, and joins its tail to what the stream carries next.
func TestAStreamMayBeCutAtEveryOctet(t *testing.T) {
	t.Parallel()
	const rounds = 800
	capture := index(t, record(func(n *Network) {
		for cut := 1; cut <= rounds; cut++ {
			s := n.IMS(phone)
			s.Carry = func(route packet.Route, message []byte) {
				message = append([]byte("\r\n\r\n"), message...)
				if len(message) > rounds {
					t.Fatalf("a message has %d bytes", len(message))
				}
				at := 1 + cut%(len(message)-1)
				n.Stream(route, message[:at])
				n.Stream(route, append(message[at:], "\r\n"...))
			}
			menu(s)
		}
	}))
	if got := strings.Split(outline(capture), "; "); len(got) != rounds || len(slices.Compact(got)) != 1 || got[0] != menuOutline || len(capture.Summary().Losses) > 0 {
		t.Errorf("got %q, and the losses %v", got, capture.Summary().Losses)
	}
}

func TestTheMaskHidesWhatItDoesNotKnowAndKeepsTheFlow(t *testing.T) {
	t.Parallel()
	file := masked(t, index(t, record(func(n *Network) {
		n.IMS(phone).Register()
		s := rewriting(n.IMS(phone), "From: ", "X-Kimberly: hunter\r\nUser-Agent: Kimberly\r\nFrom: \"Kimberly\" ", "language>", "Kimberly>")
		s.Converse(n.MAP(phone, 19), "*100*4821#", "Word?", "hunter", "You typed hunter & 7391")
	})))
	for _, secret := range []string{"Kimberly", "hunter", "4821", "7391", "76543"} {
		if bytes.Contains(file, []byte(secret)) {
			t.Errorf("%s survives", secret)
		}
	}
	const want = "ok [*100*xxxx#|You typed xxxxxx & xxxx] [Word?|xxxxxx]"
	capture := index(t, file)
	if tx := capture.TransactionAt(0); outline(capture) != want+"; "+want || len(tx.Legs) != 2 || tx.IMSI != "001019999999999" {
		t.Errorf("got %q, with the legs %v and the IMSI %q", outline(capture), tx.Legs, tx.IMSI)
	}
}

func TestGoldenTrees(t *testing.T) {
	t.Parallel()
	prototest.Frames(t, "sip", "sip", func(n *Network) {
		n.IMS(phone).Register()
		s := n.IMS(phone)
		s.Dial("*100#")
		s.Dial("*100#")
		s.Request(false, "BYE", USSDBody("", "<error-code>2</error-code>"))
	})
	prototest.Frames(t, "tunnels", "gtp", func(n *Network) {
		for _, key := range []byte{0, 0x5a} {
			n.Packet(inGTP(inESP(Route(100, 40, 5060, true).AppendUDP(nil, []byte("\r\n\r\n")), key)))
		}
	})
}

// FuzzSIP puts two pieces of input in the middle of a dialog: as datagrams, in a stream, and as the contents of ESP and GTP-U.
func FuzzSIP(f *testing.F) {
	s := NewNetwork(new(bytes.Buffer)).IMS(phone)
	s.Carry = func(route packet.Route, message []byte) {
		f.Add(message[:30], message[30:])
		f.Add(inESP(route.AppendTCP(nil, 1, 1, message), 0), inGTP(route.AppendUDP(nil, message)))
	}
	menu(s)
	s.Register()
	f.Fuzz(func(t *testing.T, one, other []byte) {
		if len(one)+len(other) > 60000 {
			return
		}
		capture := index(t, record(func(n *Network) {
			route := Route(100, 42, 5060, true)
			n.IMS(phone).Dial("*100#")
			n.Packet(route.AppendUDP(nil, slices.Concat(one, other)))
			for _, piece := range [][]byte{one, other} {
				n.Stream(route, piece)
				n.Packet(piece)
			}
		}))
		for number := range capture.Summary().Frames {
			if _, err := capture.Frame(number+1, true); err != nil {
				t.Fatal(err)
			}
		}
		if masked(t, capture); capture.Summary().DecoderFaults > 0 {
			t.Fatal("a decoder panics")
		}
	})
}
