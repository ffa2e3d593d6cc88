package synth

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"starhash/internal/capture/packet"
)

// The last octets of the addresses of a phone on VoLTE and its XCAP server.
const (
	utPhone    = 30
	xcapServer = 31
)

const (
	homeDomain = "ims.mnc001.mcc001.3gppnetwork.org"
	namespaces = ` xmlns="http://uri.etsi.org/ngn/params/xml/simservs/xcap" xmlns:cp="urn:ietf:params:xml:ns:common-policy"`

	// Challenge is the header that asks for digest authentication.
	Challenge = `WWW-Authenticate: Digest realm="3GPP-bootstrapping@xcap.example.net", nonce="5c1e77a0d2", qop="auth"`
	// Credentials answers it, and is a format that takes the path.
	Credentials = `Authorization: Digest username="7be1c40d@bsf.example.net", nonce="5c1e77a0d2", uri="%s", response="0a4f61b3"`
	// Chunked is a header that has HTTP write the body in chunks.
	Chunked = "Transfer-Encoding: chunked"
)

// HTTP encodes a message. It adds the length and the type of a body.
func HTTP(startLine, body string, headers ...string) []byte {
	lines := append([]string{startLine}, headers...)
	switch {
	case strings.Contains(body, "<xcap-error"):
		lines = append(lines, "Content-Type: application/xcap-error+xml")
	case strings.HasPrefix(body, "<"):
		lines = append(lines, "Content-Type: application/xcap-el+xml")
	case body != "":
		lines = append(lines, "Content-Type: application/xcap-att+xml")
	}
	if slices.Contains(headers, Chunked) {
		const chunkSize = 120
		chunks := ""
		for chunk := range slices.Chunk([]byte(body), chunkSize) {
			chunks += fmt.Sprintf("%x\r\n%s\r\n", len(chunk), chunk)
		}
		body = chunks + "0\r\n\r\n"
	} else if body != "" || !strings.HasPrefix(startLine, "GET") {
		lines = append(lines, fmt.Sprint("Content-Length: ", len(body)))
	}
	return []byte(strings.Join(lines, "\r\n") + "\r\n\r\n" + body)
}

// XCAPPath gives the path of a part of a user's document, or with no selector of the whole. user may have a password after a colon.
func XCAPPath(user, selector string) string {
	path := "/simservs.ngn.etsi.org/users/sip:" + user + "@" + homeDomain + "/simservs.xml"
	if selector != "" {
		path += "/~~/simservs/" + selector
	}
	if strings.Contains(selector, "cp:") {
		path += "?xmlns(cp=urn:ietf:params:xml:ns:common-policy)"
	}
	return path
}

// RuleSelector selects a rule of a service.
func RuleSelector(service, id string) string {
	return service + "/cp:ruleset/cp:rule%5B@id=%22" + id + "%22%5D"
}

// Rule encodes one from the XML of its conditions and actions.
func Rule(id, conditions, actions string) string {
	return `<cp:rule id="` + id + `"` + namespaces + "><cp:conditions>" + conditions + "</cp:conditions><cp:actions>" + actions + "</cp:actions></cp:rule>"
}

// ForwardTo encodes the action of a forwarding rule.
func ForwardTo(target string) string {
	return "<forward-to><target>" + target + "</target></forward-to>"
}

// Service encodes the element of an active service.
func Service(name string, content ...string) string {
	return "<" + name + ` active="true"` + namespaces + ">" + strings.ReplaceAll(strings.Join(content, ""), namespaces, "") + "</" + name + ">"
}

// Ruleset encodes a set of rules.
func Ruleset(rules ...string) string {
	return "<cp:ruleset>" + strings.Join(rules, "") + "</cp:ruleset>"
}

// Ut is a connection from a phone to its XCAP server.
type Ut struct {
	*Network
	// Route leads to the server.
	Route packet.Route
}

// Ut prepares a new connection to a port.
func (n *Network) Ut(port uint16) *Ut {
	route := Route(utPhone, xcapServer, port, true)
	route.From = netip.AddrPortFrom(route.From.Addr(), 41000+uint16(n.next()%20000))
	return &Ut{n, route}
}

// Request writes one.
func (u *Ut) Request(method, path, body string, headers ...string) {
	u.Stream(u.Route, HTTP(method+" "+path+" HTTP/1.1", body, append([]string{"Host: xcap.example.net", "User-Agent: 3gpp-gba"}, headers...)...))
}

// Respond writes a response, such as "200 OK".
func (u *Ut) Respond(status, body string, headers ...string) {
	u.Wait(40 * time.Millisecond)
	u.Stream(u.Route.Reverse(), HTTP("HTTP/1.1 "+status, body, headers...))
}

// Authenticated writes a first try without a body, its challenge, and a second try with credentials.
func (u *Ut) Authenticated(method, path, body string, headers ...string) {
	u.Request(method, path, "")
	u.Respond("401 Unauthorized", "", Challenge)
	u.Request(method, path, body, append(headers, fmt.Sprintf(Credentials, path))...)
}

// Close writes a FIN or a reset of the server, or else of the phone.
func (u *Ut) Close(byServer, reset bool) {
	route := u.Route
	if byServer {
		route = route.Reverse()
	}
	u.Packet(route.AppendClosing(nil, 1+u.sent[route], 1+u.sent[route.Reverse()], reset))
}

// settings writes a phone that reads and changes its services, and three ways for that to fail.
func settings(n *Network) {
	const diversion, barring, off = "communication-diversion", "outgoing-communication-barring", "<rule-deactivated/>"
	user, other, voicemail := Subscriber(51).IMSI, "+"+Subscriber(52).MSISDN, ForwardTo("tel:+4915550100999")
	u := n.Ut(80)
	u.Authenticated("GET", XCAPPath(user, diversion), "")
	u.Respond("200 OK", Service(diversion, Ruleset(Rule("cfu", off, ForwardTo("")), Rule("cfb", "<busy/>", voicemail), Rule("cfnry", "<no-answer/>"+off, voicemail))),
		`ETag: "a1"`, Chunked)
	n.Wait(6 * time.Second)
	u.Authenticated("PUT", XCAPPath(user, RuleSelector(diversion, "cfu")), Rule("cfu", "", ForwardTo("tel:+4915550100777")), `If-Match: "a1"`)
	u.Respond("200 OK", "", `ETag: "a2"`)
	n.Wait(6 * time.Second)
	u.Authenticated("GET", XCAPPath(user, RuleSelector(diversion, "cfu")), "")
	u.Respond("200 OK", Rule("cfu", "", ForwardTo("tel:+4915550100777")), `ETag: "a2"`)
	n.Wait(6 * time.Second)
	u.Authenticated("PUT", XCAPPath(user, "communication-waiting"), Service("communication-waiting"))
	u.Respond("200 OK", "", `ETag: "a3"`)

	n.Wait(6 * time.Second)
	u.Authenticated("PUT", XCAPPath(user+":7391", RuleSelector(barring, "boic")), Rule("boic", "<international/>", "<allow>false</allow>"))
	u.Respond("409 Conflict", `<xcap-error xmlns="urn:ietf:params:xml:ns:xcap-error"><constraint-failure phrase="Incorrect password"/></xcap-error>`)
	u.Close(true, false)

	n.Wait(6 * time.Second)
	u = n.Ut(80)
	u.Authenticated("GET", XCAPPath(other, "originating-identity-presentation-restriction"), "")
	u.Respond("403 Forbidden", "")
	n.Wait(6 * time.Second)
	u.Authenticated("PUT", XCAPPath(other, RuleSelector(diversion, "cfb")), Rule("cfb", "<busy/>"+off, voicemail))
	n.Wait(8 * time.Second)
	u.Close(true, true)
}
