package synth

import (
	"cmp"
	"fmt"
	"html"
	"net/netip"
	"slices"
	"strings"
	"time"

	"starhash/internal/capture/packet"
)

// The last octets of the addresses of IMS.
const (
	handset   = 100
	cscf      = 40
	imsServer = 42
)

// HomeDomain is that of the test network.
const HomeDomain = "ims.mnc001.mcc001.3gppnetwork.org"

// SIP is a dialog between a phone and a USSD server in IMS.
type SIP struct {
	*Network
	// ViaProxy shows each message on both sides of a proxy.
	ViaProxy bool
	// Carry writes a message on one hop. It is UDP unless it is set.
	Carry func(route packet.Route, message []byte)

	phone  Phone
	callID string
	// addresses, sequences and last hold the phone's value at 1 and the network's at 0. last is the head of a side's latest request.
	addresses, last [2]string
	sequences       [2]int
}

// IMS prepares a dialog.
func (n *Network) IMS(p Phone) *SIP {
	s := &SIP{Network: n, phone: p, callID: fmt.Sprintf("%08x@192.0.2.%d", n.next()*0x9e3779b1, handset)}
	s.addresses = [2]string{"<sip:ussd@" + HomeDomain + ">", "<sip:+" + p.MSISDN + "@" + HomeDomain + ">"}
	s.Carry = func(route packet.Route, message []byte) { n.Packet(route.AppendUDP(nil, message)) }
	return s
}

// USSDBody encodes a body of TS 24.390 from its text, which may be empty, and further elements.
func USSDBody(text string, more ...string) string {
	if text != "" {
		text = "<ussd-string>" + html.EscapeString(text) + "</ussd-string>"
	}
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\r\n<ussd-data><language>en</language>" + text + strings.Join(more, "") + "</ussd-data>"
}

const ussdType = "Content-Type: application/vnd.3gpp.ussd+xml\r\n"

func side(up bool) int {
	if up {
		return 1
	}
	return 0
}

func (s *SIP) send(up bool, startLine, headers, body string) {
	hops := [][2]byte{{handset, imsServer}}
	if s.ViaProxy {
		hops = [][2]byte{{handset, cscf}, {cscf, imsServer}}
	}
	if !up {
		slices.Reverse(hops)
	}
	for _, hop := range hops {
		route := Route(hop[0], hop[1], 5060, true)
		if route.From = netip.AddrPortFrom(route.From.Addr(), 5060); !up {
			route = route.Reverse()
		}
		s.Carry(route, fmt.Appendf(nil, "%s\r\n%sContent-Length: %d\r\n\r\n%s", startLine, headers, len(body), body))
	}
}

func (s *SIP) request(up bool, method, target, headers, body string) {
	from, to := side(up), side(!up)
	if method != "ACK" && method != "CANCEL" {
		s.sequences[from]++
	}
	tagged := func(i int) string { return s.addresses[i] + ";tag=" + [...]string{"n", "p"}[i] + s.callID[:6] }
	called := tagged(to)
	if method == "INVITE" || method == "REGISTER" {
		called = s.addresses[to]
	}
	head := fmt.Sprintf("Via: SIP/2.0/UDP 192.0.2.%d:5060;branch=z9hG4bK%s%d\r\nFrom: %s\r\nTo: %%s\r\nCall-ID: %s\r\nCSeq: %d %s\r\n",
		[...]int{imsServer, handset}[from], s.callID[:4], s.sequences[from], tagged(from), s.callID, s.sequences[from], method)
	if method != "ACK" {
		s.last[from] = strings.Replace(head, "To: %s", "To: "+tagged(to), 1)
	}
	target = cmp.Or(target, strings.Trim(s.addresses[to], "<>"))
	s.send(up, method+" "+target+" SIP/2.0", strings.Replace(head, "To: %s", "To: "+called, 1)+headers, body)
}

// Request sends one, with a USSD body unless that is empty.
func (s *SIP) Request(up bool, method, body string) {
	headers := ""
	if body != "" {
		headers = "Info-Package: g.3gpp.ussd\r\n" + ussdType
	}
	s.request(up, method, "", headers, body)
}

// Respond answers the other side's latest request with a status such as "200 OK".
func (s *SIP) Respond(up bool, status string) { s.send(up, "SIP/2.0 "+status, s.last[side(!up)], "") }

// Tell is Request with its 200.
func (s *SIP) Tell(up bool, method, body string) {
	s.Request(up, method, body)
	s.Respond(!up, "200 OK")
}

// Register ties the phone's number to its IMSI. It uses the dialog up.
func (s *SIP) Register() {
	own := "<sip:" + s.phone.IMSI + "@" + HomeDomain + ">"
	s.addresses = [2]string{own, own}
	s.request(true, "REGISTER", "sip:"+HomeDomain, "Expires: 600000\r\n", "")
	s.send(false, "SIP/2.0 200 OK", s.last[1]+"P-Associated-URI: <sip:+"+s.phone.MSISDN+"@"+HomeDomain+">, <tel:+"+s.phone.MSISDN+">\r\n", "")
}

// Dial sends the phone's INVITE. Called again, it repeats it.
func (s *SIP) Dial(code string) {
	s.addresses[0], s.sequences[1] = "<sip:"+strings.ReplaceAll(code, "#", "%23")+"@"+HomeDomain+";user=dialstring>", 0
	const session = "v=0\r\no=- 1 1 IN IP4 192.0.2.100\r\ns=-\r\nc=IN IP4 192.0.2.100\r\nt=0 0\r\nm=audio 0 RTP/AVP 97\r\n"
	s.request(true, "INVITE", "", "Recv-Info: g.3gpp.ussd\r\nContent-Type: multipart/mixed;boundary=next\r\n",
		"--next\r\nContent-Type: application/sdp\r\n\r\n"+session+"\r\n--next\r\n"+ussdType+"\r\n"+USSDBody(code)+"\r\n--next--\r\n")
}

// Accept answers the INVITE of the phone, or if not up of the network, and acknowledges that.
func (s *SIP) Accept(up bool) {
	s.Respond(!up, "200 OK")
	s.Request(up, "ACK", "")
}

// Converse writes a whole dialog from its texts, as Menu takes them. If core is not nil, the server passes each on.
func (s *SIP) Converse(core Core, texts ...string) {
	for i, component := range Menu(texts...) {
		stage, method, up := Continues, "INFO", i%2 == 0
		switch {
		case i == 0:
			s.Dial(texts[0])
			s.Accept(true)
			stage = Begins
		case i == len(texts)-1:
			stage, method = Ends, "BYE"
		case up:
			s.Wait(3 * time.Second)
			s.Tell(true, method, USSDBody(texts[i]))
		}
		if core != nil {
			s.Wait(40 * time.Millisecond)
			core.Send(up, stage, component)
		}
		if !up {
			s.Tell(false, method, USSDBody(texts[i]))
		}
	}
}

func volte(n *Network) {
	dialog := func(subscriber int) *SIP {
		n.Wait(2 * time.Second)
		s := n.IMS(Subscriber(subscriber))
		s.ViaProxy = true
		return s
	}
	for subscriber := range 3 {
		dialog(subscriber).Register()
	}
	dialog(0).Converse(n.MAP(Subscriber(0), ussdContext), "*100#", "Your balance is 12.50 EUR.")
	dialog(1).Converse(n.MAP(Subscriber(1), ussdContext), "*150#", "1. Balance\n2. Bundles", "2", "Enter your PIN:", "48213", "Your bundle is active.")

	// The HLR's error reaches the phone as an error code.
	s, core := dialog(2), n.MAP(Subscriber(2), ussdContext)
	s.Dial("*101*5550123412341234#")
	s.Accept(true)
	core.Send(true, Begins, Invoke(1, dial, USSD("*101*5550123412341234#")))
	core.Send(false, Ends, Error(1, 36))
	s.Tell(false, "BYE", USSDBody("", "<error-code>3</error-code>"))

	// The server is silent, so the proxy answers.
	s = dialog(0)
	s.Dial("*130#")
	s.ViaProxy, s.Carry = false, func(route packet.Route, message []byte) {
		route.From = netip.AddrPortFrom(Route(cscf, handset, 0, true).From.Addr(), 5060)
		n.Packet(route.AppendUDP(nil, message))
	}
	s.Respond(false, "100 Trying")
	n.Wait(30 * time.Second)
	s.Respond(false, "408 Request Timeout")

	// Nothing answers, and the phone gives up.
	s = dialog(1)
	s.ViaProxy = false
	for pause := 500 * time.Millisecond; pause < time.Minute; pause *= 2 {
		s.Dial("*120#")
		n.Wait(pause)
	}

	s = dialog(2)
	s.Request(false, "INVITE", USSDBody("Your bundle ends today.", "<anyExt><UnstructuredSS-Notify/></anyExt>"))
	s.Accept(false)
	s.Tell(true, "INFO", USSDBody("", "<anyExt><UnstructuredSS-Notify/></anyExt>"))
	s.Tell(false, "BYE", "")
}
