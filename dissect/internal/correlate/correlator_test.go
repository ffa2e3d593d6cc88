package correlate

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
)

// These tests use operations of their own, so they show that the correlator needs no protocol.
var (
	ask    = &model.OperationType{Name: "ask", Invoker: model.ByMS, Scope: model.CallIndependent, Timer: 30 * time.Second, Errors: []string{"busy"}}
	prompt = &model.OperationType{Name: "prompt", Invoker: model.ByNetwork, Scope: model.CallIndependent, Timer: time.Minute}
	fields = new(model.ComponentFields)
)

func id(n int32) model.Number { return model.Number{Value: n, Present: true} }

func invoke(n int32, operation *model.OperationType) model.Component {
	return model.Component{Kind: model.Invoke, ID: id(n), Operation: operation, Fields: fields}
}

func result(n int32) model.Component {
	return model.Component{Kind: model.Result, ID: id(n), Fields: fields}
}

func failure(name string) model.Component {
	return model.Component{Kind: model.Error, ID: id(1), Error: &model.ErrorType{Name: name}, Fields: fields}
}

// network plays the decoders: each message is a frame, 10 ms after the last.
type network struct {
	cx         decode.Context
	feed       *Feed
	correlator *Correlator
	now        time.Duration
	all        []*Transaction
}

func newNetwork() *network {
	n := &network{correlator: New(false)}
	n.cx.State = decode.NewState(false)
	n.cx.Want(nil)
	n.correlator.OnStart = func(t *Transaction) { n.all = append(n.all, t) }
	n.feed = NewFeed(&n.cx)
	n.feed.CatchUp = func() {
		n.correlator.Process(n.feed.Batch)
		n.feed.Batch.Reset()
	}
	return n
}

func (n *network) session(over *model.Interface, imsi string) *model.Conn {
	return &model.Conn{ConnInfo: model.ConnInfo{
		Interface: over, Seen: [2]bool{true, true}, Paths: [2]uint64{1, 2}, Identity: model.Identity{IMSI: model.ParseDigits(imsi)},
		Ends: [2]model.Node{{Role: over.Roles[0]}, {Role: over.Roles[1]}},
	}}
}

func (n *network) send(conn *model.Conn, side model.Side, act model.Act, components ...model.Component) {
	n.now += 10 * time.Millisecond
	n.cx.Begin(n.cx.Frame+1, int64(n.now), nil, nil)
	n.feed.Tick()
	n.cx.Traffic(conn.Paths[side])
	n.cx.Deliver(&model.Message{Conn: conn, Envelope: model.Envelope{Act: act, Side: side, FromOriginator: side == model.Uplink}, Components: components})
	n.feed.CatchUp()
}

// outline ends the capture, and gives each transaction as "flow outcome operation=answer... !rule...".
func (n *network) outline() string {
	n.correlator.Finish(n.cx.State)
	var lines []string
	for _, t := range n.all {
		line := fmt.Sprint(t.Head().Position, " ", Outcomes[t.Outcome])
		for _, o := range t.Operations {
			line += " " + o.Name() + "=" + Answers[o.Answer]
		}
		for _, f := range t.Findings {
			line += " !" + f.Rule.Name
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func TestCorrelation(t *testing.T) {
	t.Parallel()
	const up, down = model.Uplink, model.Downlink
	asked := func(n *network, over *model.Interface, imsi string) *model.Conn {
		conn := n.session(over, imsi)
		n.send(conn, up, model.Opens, invoke(1, ask))
		return conn
	}
	for name, c := range map[string]struct {
		play func(n *network)
		want string
	}{
		"each side has its own IDs": {func(n *network) {
			s := asked(n, model.GSUP, "1")
			n.send(s, down, model.Continues, invoke(1, prompt))
			n.send(s, up, model.Continues, result(1))
			n.send(s, down, model.Ends, failure("busy"))
		}, "0 error ask=error prompt=result"},
		"keys pair where there are no IDs": {func(n *network) {
			s := n.session(model.GSUP, "1")
			n.send(s, up, model.Opens, model.Component{Key: 7, Operation: ask, Fields: fields}, model.Component{Key: 8, Operation: ask, Fields: fields})
			n.send(s, down, model.Ends, model.Component{Kind: model.Result, Key: 8, Fields: fields})
		}, "0 unanswered ask=unanswered ask=result"},
		"an error that the operation does not allow": {func(n *network) {
			n.send(asked(n, model.GSUP, "1"), down, model.Ends, failure("other"))
		}, "0 error ask=error !unexpected-error"},
		"an answer under another ID": {func(n *network) {
			n.send(asked(n, model.GSUP, "1"), down, model.Ends, result(2))
		}, "0 unanswered ask=unanswered =result !unknown-invoke-id"},
		"an abort outranks the rest": {func(n *network) {
			n.send(asked(n, model.GSUP, "1"), down, model.Aborts, failure("busy"))
		}, "0 aborted ask=error"},
		"the capture ends first": {func(n *network) { asked(n, model.GSUP, "1") }, "0 open ask=unknown"},
		"the timer runs out": {func(n *network) {
			asked(n, model.GSUP, "1")
			n.now += 31 * time.Second
			n.send(asked(n, model.GSUP, "2"), down, model.Ends, result(1))
		}, "0 unanswered ask=unanswered !no-answer; 1 ok ask=result"},
		"legs of one subscriber join, and no others": {func(n *network) {
			radio, other, core := asked(n, model.A, "1"), asked(n, model.GSUP, "2"), asked(n, model.GSUP, "1")
			for _, leg := range []*model.Conn{core, other, radio} {
				n.send(leg, down, model.Ends, result(1))
			}
		}, "0 ok ask=result; 1 ok ask=result; 0 ok ask=result"},
		"an answer that changes between legs": {func(n *network) {
			radio, core := asked(n, model.A, "1"), asked(n, model.GSUP, "1")
			n.send(core, down, model.Ends, failure("busy"))
			n.send(radio, down, model.Ends, result(1))
		}, "0 ok ask=result !interworking-changed; 0 error ask=error"},
		"the same request a minute later is another action": {func(n *network) {
			n.send(asked(n, model.A, "1"), down, model.Ends, result(1))
			n.now += time.Minute
			n.send(asked(n, model.GSUP, "1"), down, model.Ends, result(1))
		}, "0 ok ask=result; 1 ok ask=result"},
	} {
		n := newNetwork()
		c.play(n)
		if got := n.outline(); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
