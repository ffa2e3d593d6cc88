package smpp

import (
	"fmt"

	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
)

// The sides of every dialogue, whichever of them opened the connection.
const (
	gateway     = model.Uplink
	application = model.Downlink
)

// firstVendorOperation and those above it are taken for releases, which most of them are.
const firstVendorOperation = 32

// operationNames holds the values of ussd_service_op (SMPP 3.4 5.3.2.44).
var operationNames = field.Names{
	0: "PSSD indication", 1: "PSSR indication", 2: "USSR request", 3: "USSN request",
	16: "PSSD response", 17: "PSSR response", 18: "USSR confirm", 19: "USSN confirm",
}

// operation gives one of MAP's, but for its list of errors: here any status may refuse it.
func operation(name string) *model.OperationType {
	described := *schema.Operations.Named(name).AsOperation
	described.Errors = nil
	return &described
}

var (
	dial         = operation("processUnstructuredSS-Request")
	prompt       = operation("unstructuredSS-Request")
	notification = operation("unstructuredSS-Notify")
)

// step is what a value of ussd_service_op does in a dialogue. It is zero for those that neither ask nor answer.
type step struct {
	kind      model.ComponentKind
	operation *model.OperationType
	sender    model.Side
}

var steps = [256]step{
	1: {model.Invoke, dial, gateway}, 2: {model.Invoke, prompt, application}, 3: {model.Invoke, notification, application},
	17: {model.Result, dial, application}, 18: {model.Result, prompt, gateway}, 19: {model.Result, notification, gateway},
}

type stepKey struct {
	command, value uint32
}

// stepNames holds what a message is called after its command and its step, such as "deliver_sm PSSR".
var stepNames = func() map[stepKey]string {
	names := map[stepKey]string{}
	for _, command := range [...]uint32{submitSM, deliverSM, dataSM} {
		for value, name := range operationNames {
			names[stepKey{command, uint32(value)}] = commands[command].name + " " + name[:len("PSSR")]
		}
	}
	return names
}()

func (s step) dials() bool { return s.kind == model.Invoke && s.operation == dial }

var (
	requestFields = model.ComponentFields{Whole: operationField.Name, Code: operationField.Name}
	refusalFields = model.ComponentFields{Whole: failureStatus.Name, Code: failureStatus.Name}

	refusesAnswer = decode.NewDecision("the SMPP response refuses a USSD answer")
)

// message begins the one that a PDU is handed up as.
func (d *Decoder) message(cx *decode.Context, p *pdu) *model.Message {
	m, components := &d.delivered, d.delivered.Components[:0]
	*m = model.Message{}
	m.Name, m.Components = commandID.Names[int64(p.command)], components
	m.Header, m.HeaderField = cx.Place(p.bytes[4:8]), commandID.Name
	return m
}

// request hands up a PDU that has ussd_service_op.
func (d *Decoder) request(cx *decode.Context, p *pdu) {
	value := p.operation[0]
	m, step := d.message(cx, p), steps[value]
	switch at := cx.Place(p.operation); {
	case step.operation != nil:
		m.Name, m.Side, m.Components = stepNames[stepKey{p.command, uint32(value)}], step.sender, append(m.Components, model.Component{})
		c := &m.Components[0]
		c.Kind, c.Operation, c.At, c.CodeAt, c.Fields, c.Damaged = step.kind, step.operation, at, at, &requestFields, len(cx.UnitFaults()) > 0
		c.Text, c.Digest = p.ussdText(), digest.Bytes(uint32(value), p.text)
		if step.dials() {
			c.MMI = c.Text
		}
	case value >= firstVendorOperation:
		m.Name, m.Act = fmt.Sprintf("%s release (%d)", m.Name, value), model.Ends
	default:
		return
	}
	if cx.Tracking() && m.Act == model.Ends {
		d.release(cx, p, m)
	} else if cx.Tracking() {
		d.advance(cx, p, step, m)
	}
	cx.Deliver(m)
}

// response hands up one that refuses a PDU. One that accepts it is no answer, and no message.
func (d *Decoder) response(cx *decode.Context, p *pdu) {
	var sent sentPDU
	if cx.Tracking() {
		sent = d.acknowledge(cx, p)
	}
	if p.status == 0 {
		return
	}
	m, name := d.message(cx, p), fmt.Sprintf("smpp-0x%08x", p.status)
	if cx.DecideFlag(refusesAnswer, sent.dialogue != nil && sent.key == 0) {
		m.Cause = model.Cause{Protocol: "smpp", Value: int(p.status), Name: name}
	} else {
		at := cx.Place(p.bytes[8:12])
		m.Components = append(m.Components, model.Component{Kind: model.Error, Key: sent.key, Error: &model.ErrorType{Name: name}, At: at, CodeAt: at, Fields: &refusalFields})
	}
	if sent.dialogue != nil {
		d.refuse(cx, sent, m)
	}
	cx.Deliver(m)
}
