// Package xcap decodes HTTP/1.1, and in it the Ut interface: the XCAP requests by which
// a phone reads and changes its supplementary services (TS 24.623). Other HTTP is only shown.
package xcap

import (
	"bytes"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/text/mime"
)

// Decoder holds the requests of a first pass that wait for a response, or for another try.
type Decoder struct {
	head mime.Head
	// connections holds the requests that wait on each, by the hop from the client.
	connections container.Table[uint64, *connection]
	challenged  container.Table[uint64, *exchange]
	challenges  container.DelayQueue[challenge]
}

// Register adds HTTP. It claims no port: Ut may be on any, and the web's own is mostly something else.
func Register(r *decode.Registry) {
	d := new(Decoder)
	d.connections.Life = patience
	r.Remember(func() []memory.Topic {
		return []memory.Topic{memory.Of("ut connection", &d.connections, codeGaps).OnlyCorrecting()}
	})
	r.Add(decode.Protocol{
		Name: "http", Label: "HTTP", Over: decode.OverTCP, Recognize: recognize, Framer: new(framer), Decode: d.decode, Closed: d.closed,
		Dissectors: []string{"http"}, Detect: decode.CertainIf(beginsMessage), PasteOrder: 14, Resembles: beginsMessage,
		Overtakes: d.overtakes,
	})
}

var (
	requestFrame = decode.NewDecision("the HTTP response is for a request on Ut")
	requestAsked = decode.NewDecision("the request on Ut selected a service")

	componentFields = model.ComponentFields{Whole: layer.Name}
)

func (d *Decoder) decode(cx *decode.Context, b []byte) {
	cx.BeginPDU(b)
	cx.Layer(layer, b)
	cx.Add(field.Printable, b)
	if cx.Tracking() {
		d.expireChallenges(cx)
	}
	switch {
	case !beginsMessage(b):
		cx.Add(continuation, b)
	case bytes.HasPrefix(b, []byte(versionPrefix)):
		d.response(cx, b)
	default:
		d.request(cx, b)
	}
}

func (d *Decoder) request(cx *decode.Context, b []byte) {
	line, _, _ := mime.Line(b)
	method, target, _ := mime.SplitStartLine(line)
	path, isUt := parsePath(target)
	isUt = isUt && (string(method) == "GET" || string(method) == "PUT" || string(method) == "DELETE")
	showRequestLine(cx, line, path, isUt)
	if !isUt {
		// A response to HEAD announces a body that never comes, so it cannot be framed, and none is waited for.
		if cx.Tracking() && string(method) != "HEAD" {
			d.enqueue(cx, nil)
		}
		d.showOther(cx, b, requestHeader)
		return
	}
	written := readContents(cx, d.readMessage(cx, b, requestHeader), path.selection)
	c := describeRequest(string(method), path.selection, written)
	if string(method) == "PUT" && cx.Missing > 0 {
		c = describeUnseenChange(path.selection)
	}
	if string(method) == "DELETE" {
		written = deletion(path.selection, method)
	}
	c.At, c.Damaged, c.ParameterItem = cx.Place(line), len(cx.UnitFaults()) > 0, showMeaning(cx, b, c.Phrase, written)
	m := &model.Message{Name: string(method), Components: []model.Component{c}}
	m.Header, m.HeaderField = cx.Place(method), methodField.Name
	if cx.Tracking() {
		d.ask(cx, m, path, d.head.Get("Authorization") != nil)
	}
	cx.Deliver(m)
}

func (d *Decoder) response(cx *decode.Context, b []byte) {
	line, _, _ := mime.Line(b)
	status, code := showStatusLine(cx, line)
	var waiting exchange
	var answered *exchange
	if cx.Tracking() && status >= statusOK {
		if answered = d.dequeue(cx); answered != nil {
			waiting = *answered
		}
	}
	request := cx.DecideFrame(requestFrame, waiting.frame)
	asked := unpackQuestion(cx.Decide(requestAsked, waiting.pack()))
	// Pasted text has no request before it, and is taken for Ut if it names XCAP's types.
	if isPastedUt := cx.Frame == 0 && namesXCAP(b); request == 0 && !isPastedUt {
		d.showOther(cx, b, responseHeader)
		return
	}
	if request != 0 {
		cx.Number(requestIn, line[:0], int64(request))
	}
	told := readContents(cx, d.readMessage(cx, b, responseHeader), asked.selection)
	c := describeResponse(status, asked, told)
	c.At, c.Damaged, c.ParameterItem = cx.Place(line), len(cx.UnitFaults()) > 0, showMeaning(cx, b, c.Phrase, told)
	m := &model.Message{Name: statusWords(status), Components: []model.Component{c}}
	m.Side, m.Header, m.HeaderField = model.Downlink, cx.Place(code), statusField.Name
	if answered != nil {
		if restated, known := restateRequest(asked, told); known && c.Kind == model.Result {
			m.Components = []model.Component{restated, c}
		}
		d.answer(cx, m, answered, status)
	}
	cx.Deliver(m)
}

func namesXCAP(message []byte) bool {
	return bytes.Contains(message, []byte("application/xcap-")) || bytes.Contains(message, []byte("simservs"))
}

// showOther shows a message that is not Ut's. Nothing in it is judged, so a first pass need not read it.
func (d *Decoder) showOther(cx *decode.Context, b []byte, otherHeader *field.Def) {
	if cx.On() {
		_ = d.head.Read(b) // lines that are no headers are left out
		showHeaders(cx, &d.head, otherHeader)
		cx.AddAny(fileData, d.head.Body)
	}
}

// readMessage reads the headers of a message on Ut, and gives its body.
func (d *Decoder) readMessage(cx *decode.Context, b []byte, otherHeader *field.Def) body {
	err := d.head.Read(b)
	showHeaders(cx, &d.head, otherHeader)
	if err != nil {
		cx.Malformed("RFC 9112 2.1", err.At, "%s", err.Text)
	}
	return readBody(cx, &d.head)
}
