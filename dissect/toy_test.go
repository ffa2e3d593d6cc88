package dissect_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"starhash/dissect"
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/internal/report/explain"
	. "starhash/internal/synth"
	"starhash/web"
)

// TOY is an invented protocol in which an HLR hands USSD to an application. docs/extending.md walks through this file.
// A datagram is a type (1 asks, 2 answers), a session number, an IMSI in eight octets of TBCD, and a text.

var toyInterface = model.AddInterface(model.Interface{
	Name: "toy", Label: "TOY", Depth: 60, Roles: [2]model.Role{model.HLR, model.AddRole("application")}, UDPPorts: []uint16{7070}, Encoding: "plain text",
})

const toyAsks, toyAnswers, toyHeaderSize = 1, 2, 10

var (
	toyLayer  = field.Protocol("toy", "TOY")
	toyType   = field.Uint("toy.type", "Type", field.Structural).Named(field.Names{toyAsks: "ASK", toyAnswers: "ANSWER"}).Headline(field.RankMessage)
	toyHeader = field.Layout{
		field.At(0, 1, toyType),
		field.At(1, 1, field.Uint("toy.session", "Session", field.Structural)),
		field.At(2, 8, field.Text("toy.imsi", "IMSI", field.IMSI, func(item *field.Item) string { return coding.TBCD(item.Raw) })),
	}
	toyText = field.Text("toy.text", "Text", field.CodedText, func(item *field.Item) string { return coding.Latin(item.Raw) })

	toyFields    = model.ComponentFields{Whole: toyText.Name}
	toyOperation = schema.Operations.Named("processUnstructuredSS-Request").AsOperation
)

type toyDecoder struct {
	sessions container.Table[uint64, *model.Conn]
}

func registerToy(r *decode.Registry) {
	r.Add(decode.Protocol{Name: "toy", Over: decode.OverUDP, Ports: toyInterface.UDPPorts, Decode: new(toyDecoder).decode})
}

func init() { dissect.AddFamily(registerToy) }

func (d *toyDecoder) decode(cx *decode.Context, b []byte) {
	cx.BeginPDU(b)
	cx.Layer(toyLayer, b)
	if cx.Lay(b, toyHeader); !cx.Need(b, toyHeaderSize, "header", "TOY 1") {
		return
	}
	text := b[toyHeaderSize:]
	c := model.Component{Kind: model.Result, Key: 1, Operation: toyOperation, At: cx.Place(text), Fields: &toyFields}
	m := model.Message{Name: toyType.Names.Of(int64(b[0]))}
	c.Text, m.Header, m.HeaderField = coding.Latin(text), cx.Place(b[:1]), toyType.Name
	if b[0] == toyAsks {
		c.Kind, c.MMI, m.Act = model.Invoke, c.Text, model.Opens
		cx.Add(field.DialledText, text)
	} else {
		m.Act, m.Side = model.Ends, model.Downlink
		cx.Add(field.NetworkText, text)
	}
	cx.Number(toyText, text, coding.IA5)
	if cx.Tracking() {
		m.Conn = d.session(cx, b)
	}
	m.Components = []model.Component{c}
	cx.Deliver(&m)
}

func (d *toyDecoder) session(cx *decode.Context, b []byte) *model.Conn {
	if b[0] == toyAsks {
		conn := new(model.Conn)
		conn.Interface, conn.IMSI, conn.Seen = toyInterface, coding.Pack(b[2:toyHeaderSize]), [2]bool{true, true}
		conn.Ends = [2]model.Node{model.IPNode(toyInterface.Roles[0], cx.From.Addr()), model.IPNode(toyInterface.Roles[1], cx.To.Addr())}
		d.sessions.Put(cx, uint64(b[1]), conn)
	}
	return d.sessions.Get(uint64(b[1]))
}

func TestAProtocolFromOneFileWorksEverywhere(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		send := func(kind byte, text string) {
			n.Packet(Route(5, 9, 7070, kind == toyAsks).AppendUDP(nil, slices.Concat([]byte{kind, 7}, TBCD(alice.IMSI), []byte(text))))
		}
		dialogue := n.MAP(alice, 19)
		dialogue.Send(true, Begins, Invoke(1, 59, USSD("*100*4821#")))
		send(toyAsks, "*100*4821#")
		send(toyAnswers, "You have 12.50 EUR")
		dialogue.Send(false, Ends, Result(1, 59, USSD("You have 12.50 EUR")))
	}))
	if got, want := outline(capture), "map"+answered+"; toy"+answered; got != want {
		t.Fatalf("got %q, want %q", got, want)
	}
	toy := capture.TransactionAt(1)
	if len(toy.Legs) != 2 || toy.FlowNode.Role != "application" {
		t.Errorf("the flow has the legs %v and reaches %v", toy.Legs, toy.FlowNode)
	}

	flow, leg, err := explain.Load(capture, toy)
	if err != nil {
		t.Fatal(err)
	}
	var roles []string
	for _, node := range web.NewLadder(flow).Nodes {
		roles = append(roles, node.Role)
	}
	if who := explain.Who(leg, &leg.Messages[1]); !slices.Equal(roles, []string{"MSC", "HLR", "application"}) || who != "the application" {
		t.Errorf("the ladder has %v, and %s answers", roles, who)
	}

	if found := matchingFrames(t, capture, `toy.text contains "EUR" && tx.interface == "toy"`); !slices.Equal(found, []int{3}) {
		t.Errorf("the filter finds %v", found)
	}

	masked := maskShowingAll(t, capture, toy.Legs, dissect.MaskOptions{})
	again := index(t, masked).TransactionAt(1)
	if got := textsOf(again); got != "*100*xxxx#|You have xx.xx EUR" || len(again.Legs) != 2 || bytes.Contains(masked, TBCD(alice.IMSI)) || !strings.HasPrefix(again.IMSI, "00101") {
		t.Errorf("masked, it reads %q, with the legs %v and the IMSI %s", got, again.Legs, again.IMSI)
	}
}
