package sip

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/text/mime"
	"starhash/dissect/internal/text/uri"
)

var (
	requestLine = textField("sip.Request-Line", "Request line", field.NoValue)
	methodField = textField("sip.Method", "Method", field.Words).Knowing(methods).Headline(field.RankMessage)
	requestURI  = &addressFields{
		uri: textField("sip.r-uri", "Request URI", field.NoValue), user: textField("sip.r-uri.user", "User", field.NoValue),
		host: textField("sip.r-uri.host", "Host", field.NoValue), port: textField("sip.r-uri.port", "Port", field.NoValue),
	}
	statusLine  = textField("sip.Status-Line", "Status line", field.NoValue)
	statusField = field.Uint("sip.Status-Code", "Status", field.Count).Headline(field.RankMessage).
			Described(func(item *field.Item) string { return statusName(item.Number) })
	// startLineMark keeps the version, and a reason as far as it has the usual words.
	startLineMark = field.ForMaskOnly("start line", field.Words).Knowing("SIP 2.0").Knowing(slices.Collect(maps.Values(reasons))...)

	headersField = field.Group("sip.msg_hdr", "Headers")
	unknownField = textField("sip.unrecognized_header", "Other header", field.NoValue)
	colonMark    = field.ForMaskOnly("colon", field.Words)

	sequenceNumber = field.Uint("sip.CSeq.seq", "Number", field.Count)
	sequenceMethod = textField("sip.CSeq.method", "Method", field.NoValue)
	tagFields      = [kindCount]*field.Def{
		fromHeader: textField("sip.from.tag", "Tag", field.Token).Also("sip.tag"), toHeader: textField("sip.to.tag", "Tag", field.Token).Also("sip.tag"),
	}
	viaTransport = textField("sip.Via.transport", "Transport", field.NoValue)
	viaAddress   = textField("sip.Via.sent-by.address", "Address", field.NoValue)
	viaPort      = field.Uint("sip.Via.sent-by.port", "Port", field.Count)
	viaBranch    = textField("sip.Via.branch", "Branch", field.Token)

	// uri.URI.Claim says how these two are masked.
	imsiField   = field.Text("e212.imsi", "IMSI", field.NoValue, digitsOf)
	numberField = field.Text("e164.msisdn", "Number", field.NoValue, digitsOf)
)

func digitsOf(item *field.Item) string { return model.Digits(item.Number).String() }

// addressFields holds those for the parts of an address. Where Wireshark has none, they are nil.
type addressFields struct{ displayName, uri, user, host, port *field.Def }

func newAddressFields(prefix, uriName string) *addressFields {
	part := func(name, label string) *field.Def { return textField(prefix+"."+name, label, field.NoValue) }
	return &addressFields{part("display.info", "Display name"), part(uriName, "URI"), part("user", "User"), part("host", "Host"), part("port", "Port")}
}

func (m *message) showHead(cx *decode.Context) {
	line := m.head.StartLine
	cx.Add(startLineMark, line)
	if m.status == 0 {
		cx.OpenValue(requestLine, line, line, 0)
		cx.Add(methodField, m.first)
		requestURI.showURI(cx, m.second)
	} else {
		cx.OpenValue(statusLine, line, line, 0)
		showNumber(cx, statusField, m.second)
	}
	cx.Close()
	if cx.WantsAny(headerFields) {
		m.showHeaders(cx)
	}
}

// headerFields holds all that the headers can add to a tree. Dividing them up takes as long as all the rest of a message.
var headerFields = field.FamilyWhere(func(def *field.Def) bool {
	ofStartLine := def == requestLine || def == statusLine || def.Rank != 0 || strings.HasPrefix(def.Name, requestURI.uri.Name)
	return strings.HasPrefix(def.Name, "sip.") && !ofStartLine || def == imsiField || def == numberField
})

func (m *message) showHeaders(cx *decode.Context) {
	cx.Open(headersField, m.head.Block)
	for _, h := range m.head.Headers {
		if known := headerNamed(h.Name); known != nil {
			known.show(cx, h)
		} else {
			showUnknown(cx, h)
		}
	}
	cx.Close()
}

// showUnknown claims only the colon, so the mask hides all the rest, and it is still a header.
func showUnknown(cx *decode.Context, h mime.Header) {
	cx.Add(unknownField, mime.Trim(h.Line))
	cx.Add(field.Syntax, h.Line[bytes.IndexByte(h.Line, ':'):][:1])
}

func showNumber(cx *decode.Context, def *field.Def, b []byte) {
	if n, ok := mime.Decimal(b); ok {
		cx.Number(def, b, n)
	}
}

// keepName lets the mask keep the name of a known header, and the colon and spaces around its value.
func keepName(cx *decode.Context, h mime.Header) {
	cx.Add(colonMark, h.Line[:cap(h.Line)-cap(h.Value)])
	cx.AddAny(colonMark, h.Line[cap(h.Line)-cap(h.Value)+len(h.Value):])
	cx.Add(field.Syntax, h.Name)
}

func (known *header) show(cx *decode.Context, h mime.Header) {
	keepName(cx, h)
	number, isNumber := mime.Decimal(h.Value)
	if known.def.Kind == field.KindNumber && !isNumber {
		showUnknown(cx, h)
		return
	}
	cx.OpenValue(known.def, mime.Trim(h.Line), h.Value, number)
	switch {
	case known.address != nil:
		for address := range mime.Split(h.Value, ',') {
			known.address.show(cx, address)
		}
		showPart(cx, tagFields[known.kind], mime.Parameter(h.Value, "tag"))
	case known.kind == viaHeader:
		for via := range mime.Split(h.Value, ',') {
			showVia(cx, via)
		}
	case known.kind == sequenceHeader:
		sequence, method := splitAtSpace(h.Value)
		showNumber(cx, sequenceNumber, sequence)
		cx.AddAny(sequenceMethod, method)
	case known.kind == typeHeader:
		cx.AddAny(field.Opaque, mime.Parameter(h.Value, "boundary"))
	}
	cx.Close()
}

func showPart(cx *decode.Context, def *field.Def, b []byte) {
	if def != nil {
		cx.AddAny(def, b)
	}
}

func (f *addressFields) show(cx *decode.Context, address []byte) {
	written, displayName := uri.OfAddress(address)
	showPart(cx, f.displayName, displayName)
	cx.AddAny(field.Secret, displayName)
	f.showURI(cx, written)
}

func (f *addressFields) showURI(cx *decode.Context, written []byte) {
	u := uri.Parse(written)
	showPart(cx, f.uri, written)
	showPart(cx, f.user, u.User)
	if identity := u.Identity(); identity.IMSI != 0 {
		cx.Number(imsiField, u.User, int64(identity.IMSI))
	} else if identity.MSISDN != 0 {
		cx.Number(numberField, u.User, int64(identity.MSISDN))
	}
	showPart(cx, f.host, u.Host)
	showPart(cx, f.port, u.Port)
	u.Claim(&cx.Tree)
}

// showVia reads one such as "SIP/2.0/UDP host:port;branch=id".
func showVia(cx *decode.Context, via []byte) {
	sender, _, _ := bytes.Cut(via, []byte{';'})
	protocol, sentBy := splitAtSpace(mime.Trim(sender[bytes.LastIndexByte(sender, '/')+1:]))
	host, port := uri.SplitHost(sentBy, false)
	cx.AddAny(viaTransport, protocol)
	cx.AddAny(viaAddress, host)
	showNumber(cx, viaPort, port)
	cx.AddAny(viaBranch, mime.Parameter(via, "branch"))
}
