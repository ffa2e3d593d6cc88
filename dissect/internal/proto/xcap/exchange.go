package xcap

import (
	"bytes"
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
	"starhash/dissect/internal/text/mime"
)

const (
	// patience is how long a request may wait. The correlator gives its transaction up then.
	patience = int64(15 * time.Minute)
	// retryWindow is how long after a challenge the next try may come. Bootstrapping may run in between (TS 24.109 5.2).
	retryWindow = int64(30 * time.Second)
	// mostPipelined bounds the requests that wait on one connection.
	mostPipelined = 32
)

// exchange is a request on Ut with all its tries.
type exchange struct {
	model.Conn
	// key stands for the client, the method and the path.
	key uint64
	question
	// frame is that of the latest try, and heard the time of the latest message.
	frame uint32
	heard int64
	// asked is the invoke of the latest try.
	asked model.Component
}

// connection holds the requests that wait for a response, the oldest first. One that is not Ut's is nil.
type connection struct {
	waiting []*exchange
	// gaps is decode.State.StreamGaps as the oldest was sent.
	gaps uint32
}

func codeGaps(c *record.Coder, held **connection) {
	if *held != nil {
		record.Uint(c, &(*held).gaps)
	}
}

// challenge is a 401 for the try in a frame.
type challenge struct {
	*exchange
	try uint32
}

// hostPath names the way from one host to another, over any of their connections.
func hostPath(cx *decode.Context, from, to *decode.Socket) uint64 {
	return digest.Mix(decode.Hop(from.Host, to.Host), uint64(cx.Probe)<<1|1)
}

// ask begins an exchange, or takes up the one whose challenge the request answers.
func (d *Decoder) ask(cx *decode.Context, m *model.Message, p path, hasCredentials bool) {
	request := []byte(m.Name + p.decoded)
	key := digest.Mix(digest.Mix(cx.From.Host, uint64(cx.Probe)), uint64(digest.Bytes(1, request))<<32|uint64(digest.Bytes(2, request)))
	e := d.challenged.Get(key)
	if e != nil && hasCredentials && cx.State.Now-e.heard <= retryWindow {
		d.challenged.Delete(key)
		if m.Components[0].Operation == nil { // the earlier try may have shown more
			m.Components[0] = e.asked
		}
		m.Components[0].Restates = true
	} else {
		e, m.Act = &exchange{key: key, question: question{p.selection, m.Name == "GET"}}, model.Opens
		e.Interface, e.OverStream, e.Identity, e.Seen[model.Uplink] = model.Ut, true, p.user.Identity(), true
		e.Ends = [2]model.Node{model.IPNode(model.Ut.Roles[0], cx.From.Addr()), model.IPNode(model.Ut.Roles[1], cx.To.Addr())}
	}
	e.Paths = [2]uint64{hostPath(cx, &cx.From, &cx.To), hostPath(cx, &cx.To, &cx.From)}
	e.frame, e.heard, m.Conn = cx.Frame, cx.State.Now, &e.Conn
	e.asked = m.Components[0]
	d.enqueue(cx, e)
}

// overtakes tells a final response to a request on Ut that is not whole. A server may refuse one
// as soon as it has the head (RFC 9112 9.5), and the body may then never come.
func (d *Decoder) overtakes(cx *decode.Context, response, request []byte) bool {
	from, to := cx.Ends()
	if d.connections.Get(decode.Hop(to, from)) != nil {
		return false // it is for an earlier request
	}
	statusLine, _, isWhole := mime.Line(response)
	version, written, _ := mime.SplitStartLine(statusLine)
	status, _ := mime.Decimal(written)
	if !isWhole || !bytes.HasPrefix(version, []byte(versionPrefix)) || status < statusOK || mime.HeadSize(request) == 0 {
		return false
	}
	requestLine, _, _ := mime.Line(request)
	_, target, _ := mime.SplitStartLine(requestLine)
	_, isUt := parsePath(target)
	return isUt
}

// answer ends an exchange, unless the response is a challenge. That is the answer until another try takes it back.
func (d *Decoder) answer(cx *decode.Context, m *model.Message, e *exchange, status int64) {
	e.heard, e.Seen[model.Downlink], m.Conn = cx.State.Now, true, &e.Conn
	if status != statusUnauthorized {
		m.Act = model.Ends
		return
	}
	d.challenged.Put(cx, e.key, e)
	d.challenges.Add(cx.State.Common.Now+retryWindow+1, challenge{e, e.frame})
}

// expireChallenges closes the exchanges that were not tried again in time.
func (d *Decoder) expireChallenges(cx *decode.Context) {
	for c, due := d.challenges.Due(cx.State.Common.Now); due; c, due = d.challenges.Due(cx.State.Common.Now) {
		if c.try != c.frame {
			continue
		}
		if cx.Release(&c.Conn, false); d.challenged.Get(c.key) == c.exchange {
			d.challenged.Delete(c.key)
		}
	}
}

func (d *Decoder) enqueue(cx *decode.Context, e *exchange) {
	c := d.connections.Get(cx.Hop())
	if c == nil {
		c = &connection{gaps: cx.State.StreamGaps}
		d.connections.Put(cx, cx.Hop(), c)
	}
	if len(c.waiting) == mostPipelined {
		c.waiting = c.waiting[1:]
	}
	c.waiting = append(c.waiting, e)
}

// dequeue gives the exchange that a final response is for, or nil. Responses come in the order of their requests (RFC 9112 9.3.2).
func (d *Decoder) dequeue(cx *decode.Context) *exchange {
	if d.connections.Empty() {
		return nil
	}
	cx.Traffic(hostPath(cx, &cx.From, &cx.To))
	from, to := cx.Ends()
	hop := decode.Hop(to, from)
	c := d.connections.Get(hop)
	if c == nil {
		return nil
	}
	// Phones seldom pipeline. So after a gap, earlier requests have most likely had their responses in it.
	if c.gaps != cx.State.StreamGaps {
		c.waiting = c.waiting[len(c.waiting)-1:]
	}
	e := c.waiting[0]
	if c.waiting = c.waiting[1:]; len(c.waiting) == 0 {
		d.connections.Delete(hop)
	}
	if e != nil && cx.State.Now-e.heard > patience {
		return nil
	}
	return e
}

var (
	closingNames = map[decode.Closing]string{decode.Finished: "TCP FIN", decode.Reset: "TCP RST"}
	closingWords = map[decode.Closing]string{decode.Finished: "connection closed", decode.Reset: "connection reset"}
)

// closed aborts the exchanges that wait on a connection. A client that only stops sending may still get its response.
func (d *Decoder) closed(cx *decode.Context, how decode.Closing) {
	m := model.Message{Name: closingNames[how], Cause: model.Cause{Protocol: "tcp", Name: closingWords[how]}}
	if m.Act = model.Aborts; !cx.Tracking() {
		cx.Deliver(&m)
		return
	}
	from, to := cx.Ends()
	d.abort(cx, decode.Hop(to, from), model.Downlink, m)
	if how == decode.Reset {
		d.abort(cx, decode.Hop(from, to), model.Uplink, m)
	}
}

func (d *Decoder) abort(cx *decode.Context, hop uint64, sender model.Side, m model.Message) {
	c := d.connections.Get(hop)
	if c == nil {
		return
	}
	d.connections.Delete(hop)
	for _, e := range c.waiting {
		switch {
		case e == nil:
		case c.gaps != cx.State.StreamGaps:
			cx.Release(&e.Conn, false) // its response may have been in the gap
		default:
			e.Seen[model.Downlink], m.Conn, m.Side = true, &e.Conn, sender
			cx.Deliver(&m)
		}
	}
}
