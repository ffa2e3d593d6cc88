package sip

import (
	"bytes"
	"strconv"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/mime"
)

// maxBodyDepth bounds the multipart bodies within each other. One that lies deeper is not divided.
const maxBodyDepth = 2

// body is that of a message or of a part.
type body struct {
	contentType, content []byte
	ussd                 *ussd
	// parts, boundary and closing belong to a multipart body.
	parts             []part
	boundary, closing []byte
}

type part struct {
	mime.Part
	head mime.Head
	body body
}

func (m *message) readBody(contentType, content []byte, depth int) body {
	b := body{contentType: contentType, content: content}
	mediaType := mime.MediaType(contentType)
	family, _, _ := bytes.Cut(mediaType, []byte{'/'})
	switch {
	case len(content) == 0:
	case mime.Is(mediaType, "application/vnd.3gpp.ussd+xml") && m.ussd == nil:
		b.ussd = m.readUSSD(content)
		m.ussd = b.ussd
	case mime.Is(family, "multipart") && depth < maxBodyDepth:
		m.readParts(&b, depth)
	}
	return b
}

func (m *message) readParts(b *body, depth int) {
	const spec = "RFC 2046 5.1.1"
	b.boundary = mime.Parameter(b.contentType, "boundary")
	pieces, closing, err := mime.Parts(b.content, b.boundary)
	if b.closing = closing; err != nil {
		m.fail(spec, err.At, err.Text)
	}
	b.parts = make([]part, len(pieces))
	for i, piece := range pieces {
		p := &b.parts[i]
		p.Part = piece
		// A part may end with its headers, so only one that has a body can be faulted for them.
		if err := p.head.ReadHeaders(piece.Content); err != nil && len(p.head.Body) > 0 {
			m.fail(spec, err.At, err.Text)
		}
		p.body = m.readBody(p.head.Get("Content-Type"), p.head.Body, depth+1)
	}
}

var (
	bodyField  = field.Group("sip.msg_body", "Body")
	mediaField = field.Bytes("media.type", "Content", field.HiddenText).
			Described(func(item *field.Item) string { return strconv.Itoa(len(item.Raw)) + " bytes" })

	multipartField = field.Group("mime_multipart", "Parts")
	partField      = field.Group("mime_multipart.part", "Part")
	partHeaders    = []*field.Def{
		textField("mime_multipart.header.content-type", "Content-Type", field.Words).Knowing(mediaWords),
		textField("mime_multipart.header.content-disposition", "Content-Disposition", field.Words).Knowing(mediaWords),
		textField("mime_multipart.header.content-length", "Content-Length", field.Count),
		textField("mime_multipart.header.content-id", "Content-ID", field.HiddenText),
	}

	sdpField = field.Group("sdp", "Session description")
	sdpLines = map[string]*field.Def{
		"v=": sdpLine("version", "Version"), "o=": sdpLine("owner", "Owner"), "s=": sdpLine("session_name", "Name"),
		"c=": sdpLine("connection_info", "Connection"), "b=": sdpLine("bandwidth", "Bandwidth"), "t=": sdpLine("time", "Time"),
		"m=": sdpLine("media", "Media"), "a=": sdpLine("media_attr", "Attribute").Also("sdp.session_attr"),
	}
)

func sdpLine(name, label string) *field.Def {
	return textField("sdp."+name, label, field.Words).
		Knowing("- in ip4 ip6 as rs rr audio video rtp avp avpf rtpmap fmtp ptime maxptime amr amr-wb evs telephone-event sendrecv inactive")
}

// showBody gives the index of the item that holds the USSD, or 0.
func (m *message) showBody(cx *decode.Context, meant meaning) (ussdItem int) {
	if len(m.body.content) > 0 {
		cx.Open(bodyField, m.body.content)
		ussdItem = m.body.show(cx, m.author(meant))
		cx.Close()
	}
	cx.AddAny(continuation, m.excess)
	return ussdItem
}

func (b *body) show(cx *decode.Context, author *field.Def) (ussdItem int) {
	switch {
	case b.ussd != nil:
		return b.ussd.show(cx, author)
	case len(b.parts) > 0:
		return b.showParts(cx, author)
	case mime.Is(mime.MediaType(b.contentType), "application/sdp"):
		showSDP(cx, b.content)
	default:
		cx.AddAny(mediaField, b.content)
	}
	return 0
}

func (b *body) showParts(cx *decode.Context, author *field.Def) (ussdItem int) {
	keepDelimiter := func(line []byte) {
		if len(line) > 0 {
			cx.Add(field.Syntax, line)
			cx.Add(field.Opaque, line[len("--"):][:len(b.boundary)])
		}
	}
	cx.Open(multipartField, b.content)
	for i := range b.parts {
		p := &b.parts[i]
		keepDelimiter(p.Delimiter)
		cx.Open(partField, p.Content)
		for _, h := range p.head.Headers {
			showPartHeader(cx, h)
		}
		ussdItem = max(ussdItem, p.body.show(cx, author))
		cx.Close()
	}
	keepDelimiter(b.closing)
	cx.Close()
	return ussdItem
}

func showPartHeader(cx *decode.Context, h mime.Header) {
	for _, def := range partHeaders {
		if mime.Is(h.Name, def.Label) {
			keepName(cx, h)
			cx.Value(def, mime.Trim(h.Line), h.Value, 0)
			cx.AddAny(field.Opaque, mime.Parameter(h.Value, "boundary"))
			return
		}
	}
	showUnknown(cx, h)
}

// showSDP lists the lines of a session description (RFC 8866 5), without reading them.
func showSDP(cx *decode.Context, b []byte) {
	cx.Open(sdpField, b)
	for rest := b; len(rest) > 0; {
		var line []byte
		line, rest, _ = mime.Line(rest)
		name := line[:min(len(line), len("v="))]
		if def := sdpLines[string(name)]; def != nil {
			cx.Add(field.Syntax, name)
			cx.Value(def, line, line[len(name):], 0)
		}
	}
	cx.Close()
}
