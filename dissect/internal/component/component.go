// Package component decodes the components of GSM 04.80 3.6 and Q.773. One
// decoder serves layer 3, TCAP and GSUP.
package component

import (
	"slices"

	"starhash/dissect/internal/ber"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/rule"
	"starhash/dissect/internal/schema"
)

// Type is the number of a component's context tag.
type Type uint8

// The component types.
const (
	Invoke        Type = 1
	Result        Type = 2
	Error         Type = 3
	Reject        Type = 4
	ResultNotLast Type = 7
)

var typeNames = [...]string{
	Invoke: "invoke", Result: "returnResult", Error: "returnError", Reject: "reject", ResultNotLast: "returnResultNotLast",
}

func (t Type) String() string { return typeNames[t] }

// Number is a small integer that may be absent.
type Number struct {
	Value   int32
	Present bool
}

// Head is all of a component but its parameter.
type Head struct {
	Type Type
	// Damaged tells that some of the component could not be parsed.
	Damaged            bool
	Problem            Problem
	ID, LinkedID, Code Number
	// At places the whole component, and the others the element of each number.
	At, IDAt, LinkedIDAt, CodeAt field.Place
	// Known describes Code, if any release defines it.
	Known *schema.Operation
}

// Component is a decoded component. Its slices alias the input.
type Component struct {
	// Of Gist, the Values are known only after Distil.
	Gist
	distilled bool
	// Whole is the component and Parameter its parameter, with tag and length.
	Whole, Parameter []byte
	// ParameterItem is the index of the parameter in the items of a full tree.
	ParameterItem int
	facts
}

// Name names the operation, the error or the problem.
func (c *Head) Name() string {
	switch {
	case c.Type == Reject:
		return c.Problem.Name()
	case c.Known != nil:
		return c.Known.Name
	}
	return ""
}

// Syntax says which form of the types is tried first.
type Syntax uint8

// The syntaxes.
const (
	Current Syntax = iota
	// Older is that of MAP versions 1 and 2.
	Older
)

func declareType(t Type, name string) *field.Def {
	return field.Group(name, t.String()).Headline(field.RankMessage).AlsoAs(field.Alias{Name: Layer.Name})
}

// Layer is the protocol that Wireshark counts every component to, on the radio side too.
var Layer = field.Protocol("gsm_map", "GSM MAP")

// The fields of a component.
var (
	TypeFields = [...]*field.Def{
		Invoke: declareType(Invoke, "gsm_old.invoke"), Result: declareType(Result, "gsm_old.returnResultLast"),
		Error: declareType(Error, "gsm_old.returnError"), Reject: declareType(Reject, "gsm_old.reject"),
		ResultNotLast: declareType(ResultNotLast, "gsm_old.returnResultNotLast"),
	}
	InvokeIDField  = field.Uint("gsm_old.invokeID", "invokeID", field.Structural).Sized(1, 2)
	LinkedIDField  = field.Uint("gsm_old.linkedID", "linkedID", field.Structural).Sized(1, 2)
	OperationField = field.Uint("gsm_old.localValue", "opCode", field.Structural).Sized(1, 2).Named(schema.Operations.Names()).
			Headline(field.RankMessage).Also("gsm_map.operation")
	ErrorField = field.Uint("gsm_old.localValue", "errorCode", field.Structural).Sized(1, 2).Named(schema.Errors.Names()).
			Headline(field.RankMessage).Also("gsm_map.error")

	rejectedID   = field.Uint("gsm_old.derivable", "invokeID", field.Structural).Sized(1, 2)
	notDerivable = field.Group("gsm_old.not_derivable", "not-derivable")
	globalCode   = field.Text("gsm_old.globalValue", "globalValue", field.Hidden, func(item *field.Item) string { return ber.FormatOID(item.Raw) })
)

const structure = "GSM 04.80 3.6.1"

// Decode appends the components in b to list. memo may be nil.
func Decode(t *field.Tree, memo *field.Memo[Values], b []byte, syntax Syntax, list []Component) []Component {
	var d decoder
	d.tree, d.memo, d.syntax, d.all = t, memo, syntax, t.Place(b)
	var e ber.Element
	e.Begin(t, b)
	for before := len(t.Faults); e.Next(); before = len(t.Faults) {
		number := e.Tag ^ ber.Context
		if number >= ber.Tag(len(TypeFields)) || TypeFields[number] == nil || !e.Constructed {
			t.Add(field.UnknownStructure, e.Header())
			t.Malformed("GSM 04.80 3.6.2", e.Whole(), "Expected an invoke, a result, an error or a reject, but found the tag %v.", e.Tag)
			continue
		}
		list = slices.Grow(list, 1)[:len(list)+1]
		d.component = &list[len(list)-1]
		*d.component = Component{}
		d.component.Type, d.component.Whole, d.component.At = Type(number), e.Whole(), e.Place(d.all)
		e.Open(TypeFields[number])
		d.next.Enter(&e)
		d.decode()
		t.Close()
		d.component.Damaged = slices.ContainsFunc(t.Faults[before:], field.Fault.IsMalformed)
	}
	return list
}

type decoder struct {
	tree      *field.Tree
	memo      *field.Memo[Values]
	component *Component
	syntax    Syntax
	// next is the element at hand, if more.
	next ber.Element
	more bool
	// all is the place of the run of components.
	all field.Place
}

func (d *decoder) advance() { d.more = d.next.Next() }

func (d *decoder) at(tag ber.Tag) bool { return d.more && d.next.Tag == tag }

func (d *decoder) decode() {
	c := d.component
	d.advance()
	switch c.Type {
	case Invoke:
		if d.number(ber.Integer, InvokeIDField, &c.ID, &c.IDAt) && d.linkedID() && d.code(OperationField, schema.Operations) {
			d.parameter()
		}
	case Result, ResultNotLast:
		if d.number(ber.Integer, InvokeIDField, &c.ID, &c.IDAt) && d.more {
			d.result()
		}
	case Error:
		if d.number(ber.Integer, InvokeIDField, &c.ID, &c.IDAt) && d.code(ErrorField, schema.Errors) {
			d.parameter()
		}
	case Reject:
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
	at := d.component.Whole
	if d.more {
		at = d.next.Whole()
	}
	d.tree.Fault(rule.Malformed, structure, TypeFields[d.component.Type], at, "Expected the %s of the %v.", what, d.component.Type)
	return false
}

func (d *decoder) number(tag ber.Tag, def *field.Def, into *Number, at *field.Place) bool {
	if !d.at(tag) {
		return d.missing(def.Label)
	}
	n, ok := ber.Int(d.next.Content())
	if !ok || d.next.Constructed || n != int64(int32(n)) {
		return d.missing(def.Label)
	}
	*into, *at = Number{int32(n), true}, d.next.Place(d.all)
	d.next.Record(def, n)
	if (def == InvokeIDField || def == LinkedIDField) && n != int64(int8(n)) {
		d.tree.Fault(rule.ValueOutOfRange, "GSM 04.80 3.6.3", def, d.next.Whole(), "Expected %s to fit one octet, but it is %d.", def.Label, n)
	}
	d.advance()
	return true
}

func (d *decoder) linkedID() bool {
	return !d.at(ber.Context) || d.number(ber.Context, LinkedIDField, &d.component.LinkedID, &d.component.LinkedIDAt)
}

func (d *decoder) code(def *field.Def, table *schema.Table) bool {
	if d.at(ber.OID) {
		d.next.Record(globalCode, 0)
		d.advance()
		return true
	}
	if !d.number(ber.Integer, def, &d.component.Code, &d.component.CodeAt) {
		return false
	}
	d.component.Known = table.Find(int(d.component.Code.Value))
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
	if d.advance(); d.more && d.code(OperationField, schema.Operations) {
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
	var code Number
	if d.number(d.next.Tag, problemFields[class], &code, new(field.Place)) {
		d.component.Problem = Problem{uint8(class) + 1, uint8(code.Value)}
	}
}
