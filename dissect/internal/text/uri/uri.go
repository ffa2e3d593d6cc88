// Package uri reads the sip:, sips: and tel: URIs that name subscribers (RFC 3261 19.1, RFC 3966).
package uri

import (
	"bytes"
	"regexp"
	"strings"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/text/mime"
)

// URI holds plain sub-slices of the input. A part that is absent is empty.
type URI struct {
	Whole, Scheme []byte
	// User is the number of a tel: URI too. It has no parameters.
	User, Password, Host, Port []byte
}

// Parse reads a URI as SIP writes it. One of another scheme has only Whole.
func Parse(b []byte) URI { return parse(b, false) }

// ParseEscaped reads a URI within the path of another, where its separators may be percent-encoded too.
func ParseEscaped(b []byte) URI { return parse(b, true) }

func parse(b []byte, escaped bool) URI {
	u := URI{Whole: b}
	scheme, rest, _ := cut(b, ":", escaped)
	switch strings.ToLower(coding.PercentDecoded(scheme)) {
	case "tel":
		u.Scheme = scheme
		u.User, _, _ = cut(rest, ";", escaped)
	case "sip", "sips":
		u.Scheme = scheme
		if userInfo, after, found := cut(rest, "@", escaped); found {
			userInfo, u.Password, _ = cut(userInfo, ":", escaped)
			u.User, _, _ = cut(userInfo, ";", escaped)
			rest = after
		}
		hostPort, _, _ := cut(rest, ";?", escaped)
		u.Host, u.Port = SplitHost(hostPort, escaped)
	}
	return u
}

// SplitHost takes the port off a name or an address.
func SplitHost(b []byte, escaped bool) (host, port []byte) {
	address := bytes.LastIndexByte(b, ']') + 1
	host, port, _ = cut(b[address:], ":", escaped)
	return b[:address+len(host)], port
}

// cut divides b at the first of some separators.
func cut(b []byte, separators string, escaped bool) (before, after []byte, found bool) {
	if !escaped {
		if at := bytes.IndexAny(b, separators); at >= 0 {
			return b[:at], b[at+1:], true
		}
		return b, nil, false
	}
	for at := 0; at < len(b); {
		octet, size := coding.PercentOctet(b[at:])
		if strings.IndexByte(separators, octet) >= 0 {
			return b[:at], b[at+size:], true
		}
		at += size
	}
	return b, nil, false
}

// Identity gives the IMSI or the number that the user part is, if it is either.
func (u URI) Identity() model.Identity {
	digits := u.digits()
	if u.networkCodeSize(digits) > 0 {
		return model.Identity{IMSI: model.ParseDigits(digits)}
	}
	return model.Identity{MSISDN: model.ParseDigits(digits)}
}

// digits gives the user part without its plus sign and visual separators, or nothing if it is no number.
func (u URI) digits() string {
	var digits []byte
	for i, character := range coding.PercentDecoded(u.User) {
		switch {
		case character >= '0' && character <= '9':
			digits = append(digits, byte(character))
		case !strings.ContainsRune("-.()", character) && (i > 0 || character != '+'):
			return ""
		}
	}
	return string(digits)
}

// homeDomain matches a domain that is derived from an IMSI (TS 23.003 13.2).
var homeDomain = regexp.MustCompile(`(?i)mnc([0-9]{3})\.mcc([0-9]{3})\.3gppnetwork\.org$`)

// homeCodes gives the codes in such a domain, or nothing.
func (u URI) homeCodes() (country, network string) {
	if codes := homeDomain.FindStringSubmatch(coding.PercentDecoded(u.Host)); codes != nil {
		return codes[2], codes[1]
	}
	return "", ""
}

// networkCodeSize counts the digits of the MNC, if the user part is an IMSI of its own domain (TS 23.003 13.4B). Else it is 0.
func (u URI) networkCodeSize(digits string) int {
	if len(digits) != coding.IMSIDigits || strings.HasPrefix(coding.PercentDecoded(u.User), "+") {
		return 0
	}
	switch country, network := u.homeCodes(); {
	case country == "":
	case network[0] == '0' && strings.HasPrefix(digits, country+network[1:]):
		return 2
	case strings.HasPrefix(digits, country+network):
		return 3
	}
	return 0
}

// OfAddress gives the URI in the value of a header such as From, and the display name before it (RFC 3261 20.10).
func OfAddress(value []byte) (uri, displayName []byte) {
	if at := mime.Index(value, '<'); at >= 0 {
		uri, _, _ = bytes.Cut(value[at+1:], []byte{'>'})
		return mime.Trim(uri), mime.Trim(value[:at])
	}
	uri, _, _ = bytes.Cut(value, []byte{';'})
	return mime.Trim(uri), nil
}
