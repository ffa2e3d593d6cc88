package sip

import (
	"strings"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/mime"
	"starhash/dissect/internal/text/uri"
)

// headerKind names the headers that the first pass reads.
type headerKind uint8

const (
	otherHeader headerKind = iota
	callIDHeader
	fromHeader
	toHeader
	sequenceHeader
	viaHeader
	routeHeader
	typeHeader
	lengthHeader
	assertedHeader
	preferredHeader
	associatedHeader
	kindCount
)

// header describes those of one name.
type header struct {
	name string
	kind headerKind
	def  *field.Def
	// address, if set, holds the fields for the addresses in its value.
	address *addressFields
}

// headersBySize holds the headers by the length of their names, since that spares most comparisons. Compact names are among them.
var headersBySize [32][]header

func headerNamed(name []byte) *header {
	if len(name) < len(headersBySize) {
		for i := range headersBySize[len(name)] {
			if h := &headersBySize[len(name)][i]; mime.Is(name, h.name) {
				return h
			}
		}
	}
	return nil
}

func kindOf(name []byte) headerKind {
	if h := headerNamed(name); h != nil {
		return h.kind
	}
	return otherHeader
}

// compactNames is from RFC 3261 7.3.3 and the registry of IANA.
var compactNames = map[string]string{
	"Accept-Contact": "a", "Content-Type": "c", "Content-Encoding": "e", "From": "f", "Call-ID": "i", "Supported": "k", "Content-Length": "l",
	"Contact": "m", "Event": "o", "Refer-To": "r", "Subject": "s", "To": "t", "Allow-Events": "u", "Via": "v", "Session-Expires": "x",
}

func declare(kind headerKind, def *field.Def, address *addressFields) {
	for _, name := range []string{def.Label, compactNames[def.Label]} {
		if name != "" {
			headersBySize[len(name)] = append(headersBySize[len(name)], header{name, kind, def, address})
		}
	}
}

func textField(name, label string, privacy field.Privacy) *field.Def {
	return field.Text(name, label, privacy, unfolded)
}

// unfolded gives a value on one line.
func unfolded(item *field.Item) string {
	text := strings.ToValidUTF8(string(item.Raw), "\ufffd")
	if strings.Contains(text, "\n") {
		return strings.Join(strings.Fields(text), " ")
	}
	return text
}

// The words of header values that the mask keeps.
const (
	mediaWords = "application multipart text message sdp mixed related alternative plain boundary charset utf-8 " +
		"vnd.3gpp.ussd+xml vnd.3gpp.sms 3gpp-ims+xml reginfo+xml pidf+xml render session signal handling optional required info-package"
	optionWords = "g.3gpp.ussd 100rel timer precondition replaces path gruu sec-agree histinfo norefersub outbound " +
		"refresher uac uas none id header user reg presence active pending terminated supported sip q.850 cause text"
	addressWords = uri.Words + " tag expires q * +sip.instance +g.3gpp.icsi-ref +g.3gpp.smsip audio video"
	viaWords     = "sip 2.0 udp tcp tls sctp branch rport received alias keep"
)

func init() {
	words := func(name, known string) *field.Def { return textField("sip."+name, name, field.Words).Knowing(known) }
	count := func(name string) *field.Def { return field.Uint("sip."+name, name, field.Count) }

	declare(callIDHeader, textField("sip.Call-ID", "Call-ID", field.Token), nil)
	declare(sequenceHeader, words("CSeq", methods), nil)
	declare(viaHeader, words("Via", viaWords), nil)
	declare(typeHeader, words("Content-Type", mediaWords), nil)
	declare(lengthHeader, count("Content-Length"), nil)
	declare(fromHeader, words("From", addressWords), newAddressFields("sip.from", "addr"))
	declare(toHeader, words("To", addressWords), newAddressFields("sip.to", "addr"))
	declare(assertedHeader, words("P-Asserted-Identity", addressWords), newAddressFields("sip.pai", "addr"))
	declare(preferredHeader, words("P-Preferred-Identity", addressWords), newAddressFields("sip.ppi", "addr"))
	declare(associatedHeader, words("P-Associated-URI", addressWords), new(addressFields))
	declare(routeHeader, words("Route", addressWords), newAddressFields("sip.Route", "uri"))
	declare(otherHeader, words("Contact", addressWords), newAddressFields("sip.contact", "uri"))
	for _, name := range strings.Fields("Record-Route Service-Route Path") {
		declare(otherHeader, words(name, addressWords), newAddressFields("sip."+name, "uri"))
	}
	for _, name := range strings.Fields("Expires Max-Forwards RSeq") {
		declare(otherHeader, count(name), nil)
	}
	for _, name := range strings.Fields(`Accept Allow Allow-Events Content-Disposition Event Info-Package Min-Expires Min-SE P-Early-Media
		Privacy Proxy-Require RAck Reason Recv-Info Require Retry-After Session-Expires Subscription-State Supported Unsupported`) {
		declare(otherHeader, words(name, methods+" "+mediaWords+" "+optionWords), nil)
	}
	for _, name := range strings.Fields(`Accept-Contact Accept-Language Alert-Info Authentication-Info Authorization Call-Info
		Cellular-Network-Info Content-Encoding Content-Language Date Diversion Error-Info Feature-Caps Geolocation History-Info MIME-Version
		P-Access-Network-Info P-Asserted-Service P-Called-Party-ID P-Charging-Function-Addresses P-Charging-Vector P-Preferred-Service
		P-Served-User P-Visited-Network-ID Proxy-Authenticate Proxy-Authorization Refer-To Security-Client Security-Server Security-Verify
		Server Session-ID Subject Timestamp User-Agent Warning WWW-Authenticate`) {
		declare(otherHeader, textField("sip."+name, name, field.HiddenText), nil)
	}
}
