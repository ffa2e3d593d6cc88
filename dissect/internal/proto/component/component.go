// Package component decodes the components of GSM 04.80 3.6 and Q.773. One
// decoder serves layer 3, TCAP and GSUP.
package component

import (
	"slices"
	"strconv"

	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// kindOf gives the kind of component that a tag stands for (GSM 04.80 table 3.7).
func kindOf(tag ber.Tag) (kind model.ComponentKind, ok bool) {
	switch tag ^ ber.Context {
	case 1:
		return model.Invoke, true
	case 2:
		return model.Result, true
	case 3:
		return model.Error, true
	case 4:
		return model.Reject, true
	case 7:
		return model.PartialResult, true
	}
	return 0, false
}

// Syntax says which form of the types is tried first.
type Syntax uint8

// The syntaxes.
const (
	Current Syntax = iota
	// Older is that of MAP versions 1 and 2.
	Older
)

func declareKind(kind model.ComponentKind, name string) *field.Def {
	return field.Group(name, kind.String()).Headline(field.RankMessage).AlsoAs(field.Alias{Name: Layer.Name})
}

// Layer is the protocol that Wireshark counts every component to, on the radio side too.
var Layer = field.Protocol("gsm_map", "GSM MAP")

// The fields of a component.
var (
	kindFields = [...]*field.Def{
		model.Invoke: declareKind(model.Invoke, "gsm_old.invoke"), model.Result: declareKind(model.Result, "gsm_old.returnResultLast"),
		model.Error: declareKind(model.Error, "gsm_old.returnError"), model.Reject: declareKind(model.Reject, "gsm_old.reject"),
		model.PartialResult: declareKind(model.PartialResult, "gsm_old.returnResultNotLast"),
	}
	invokeIDField  = field.Uint("gsm_old.invokeID", "invokeID", field.Structural).Sized(1, 2)
	linkedIDField  = field.Uint("gsm_old.linkedID", "linkedID", field.Structural).Sized(1, 2)
	operationField = field.Uint("gsm_old.localValue", "opCode", field.Structural).Sized(1, 2).Named(schema.Operations.Names()).
			Headline(field.RankMessage).Also("gsm_map.operation")
	errorField = field.Uint("gsm_old.localValue", "errorCode", field.Structural).Sized(1, 2).Named(schema.Errors.Names()).
			Headline(field.RankMessage).Also("gsm_map.error")

	rejectedID   = field.Uint("gsm_old.derivable", "invokeID", field.Structural).Sized(1, 2)
	notDerivable = field.Group("gsm_old.not_derivable", "not-derivable")
	globalCode   = field.Text("gsm_old.globalValue", "globalValue", field.Hidden, func(item *field.Item) string { return ber.FormatOID(item.Raw) })
)

// fieldNames tells the correlator what the parts of each kind of component are called.
var fieldNames = func() (names [len(kindFields)]model.ComponentFields) {
	for kind, def := range kindFields {
		names[kind] = model.ComponentFields{Whole: def.Name, ID: invokeIDField.Name, LinkedID: linkedIDField.Name, Code: operationField.Name}
	}
	return names
}()

// structure cites both definitions of a component, since the decoder does not know its carrier.
const structure = "GSM 04.80 3.6, Q.773 3.1"

// Decode appends the components in b to list. It works out their Facts only if someone listens to messages.
func Decode(cx *decode.Context, b []byte, syntax Syntax, list []model.Component) []model.Component {
	var d decoder
	t := &cx.Tree
	all, located := t.Locate(b)
	d.tree, d.memo, d.syntax, d.all = t, cx.Parameters, syntax, all
	d.wantsFacts, d.skims, d.postpones = cx.OnMessage != nil, cx.Skims, cx.Postpones && located && cx.Missing == 0
	var e ber.Element
	e.Begin(t, b)
	for before := len(t.Faults); e.Next(); before = len(t.Faults) {
		kind, ok := kindOf(e.Tag)
		if !ok || !e.Constructed {
			t.Add(field.UnknownStructure, e.Header())
			t.Malformed(structure, e.Whole(), "Expected an invoke, a result, an error or a reject, but found the tag %v.", e.Tag)
			continue
		}
		list = append(list, model.Component{})
		d.component, d.whole, d.known = &list[len(list)-1], e.Whole(), nil
		d.component.Kind, d.component.At, d.component.Fields = kind, e.Place(d.all), &fieldNames[kind]
		e.Open(kindFields[kind])
		d.next.Enter(&e)
		d.decode()
		t.Close()
		d.component.Damaged = len(t.Faults) > before && slices.ContainsFunc(t.Faults[before:], field.Fault.IsMalformed)
	}
	return list
}

type decoder struct {
	tree *field.Tree
	memo *field.Memo[model.Facts]
	// skims and postpones are as in decode.Context.
	wantsFacts, skims, postpones bool
	syntax                       Syntax
	// all is the place of the run of components.
	all model.Place

	// component is the one at hand, and whole its bytes. known describes its code, if any release defines it.
	component *model.Component
	whole     []byte
	known     *schema.Operation
	// next is the element at hand, if there are more.
	next ber.Element
	more bool
}

func (d *decoder) advance() { d.more = d.next.Next() }

func (d *decoder) at(tag ber.Tag) bool { return d.more && d.next.Tag == tag }

func (d *decoder) decode() {
	c := d.component
	d.advance()
	switch c.Kind {
	case model.Invoke:
		if d.number(ber.Integer, invokeIDField, &c.ID, &c.IDAt) && d.linkedID() && d.readCode(operationField) {
			d.parameter()
		}
	case model.Result, model.PartialResult:
		if d.number(ber.Integer, invokeIDField, &c.ID, &c.IDAt) && d.more {
			d.result()
		}
	case model.Error:
		if d.number(ber.Integer, invokeIDField, &c.ID, &c.IDAt) && d.readCode(errorField) {
			d.parameter()
		}
	case model.Reject:
		d.reject()
	}
	d.skipRest()
}

func (d *decoder) skipRest() {
	for ; d.more; d.advance() {
		d.next.Unknown()
	}
}

func (d *decoder) missing(what string) bool {
	at := d.whole
	if d.more {
		at = d.next.Whole()
	}
	d.tree.Fault(rule.Malformed, structure, kindFields[d.component.Kind], at, "Expected the %s of the %v.", what, d.component.Kind)
	return false
}

func (d *decoder) number(tag ber.Tag, def *field.Def, into *model.Number, at *model.Place) bool {
	if !d.at(tag) {
		return d.missing(def.Label)
	}
	n, ok := ber.Int(d.next.Content())
	if !ok || d.next.Constructed || n != int64(int32(n)) {
		return d.missing(def.Label)
	}
	*into, *at = model.Number{Value: int32(n), Present: true}, d.next.Place(d.all)
	d.next.Record(def, n)
	if (def == invokeIDField || def == linkedIDField) && n != int64(int8(n)) {
		d.tree.Fault(rule.ValueOutOfRange, structure, def, d.next.Whole(), "Expected %s to fit one octet, but it is %d.", def.Label, n)
	}
	d.advance()
	return true
}

func (d *decoder) linkedID() bool {
	return !d.at(ber.Context) || d.number(ber.Context, linkedIDField, &d.component.LinkedID, &d.component.LinkedIDAt)
}

// readCode reads the code of an operation or an error. A global one is shown, but means nothing here.
func (d *decoder) readCode(def *field.Def) bool {
	if d.at(ber.OID) {
		d.next.Record(globalCode, 0)
		d.advance()
		return true
	}
	c := d.component
	var code model.Number
	if !d.number(ber.Integer, def, &code, &c.CodeAt) {
		return false
	}
	table := schema.Operations
	if def == errorField {
		table = schema.Errors
	}
	switch d.known = table.Find(int(code.Value)); {
	case d.known != nil:
		c.Operation, c.Error = d.known.AsOperation, d.known.AsError
	case def == errorField:
		c.Error = &model.ErrorType{Name: "error " + strconv.Itoa(int(code.Value)), Code: code, Unknown: true}
	default:
		c.Operation = &model.OperationType{Name: "operation " + strconv.Itoa(int(code.Value)), Code: code, Unknown: true}
	}
	return true
}

func (d *decoder) result() {
	if !d.at(ber.Sequence) || !d.next.Constructed {
		d.missing("sequence")
		return
	}
	sequence := d.next
	sequence.Accept()
	d.next.Enter(&sequence)
	if d.advance(); d.more && d.readCode(operationField) {
		d.parameter()
	}
	d.skipRest()
	d.next = sequence
	d.advance()
}

func (d *decoder) reject() {
	if d.at(ber.Null) {
		d.next.Record(notDerivable, 0)
		d.advance()
	} else if !d.number(ber.Integer, rejectedID, &d.component.ID, &d.component.IDAt) {
		return
	}
	class := d.next.Tag ^ ber.Context
	if !d.more || class >= ber.Tag(len(problemFields)) {
		d.missing("problem code")
		return
	}
	var code model.Number
	if d.number(d.next.Tag, problemFields[class], &code, new(model.Place)) {
		d.component.Problem, d.component.RejectsAnswer = problemFields[class].Names.Of(int64(uint8(code.Value))), class >= firstAnswerProblem
	}
}
